//! What a column's heading says of positions, periods and rates, in the common languages. Axis 0 is x, and axis 1 is y.

use super::number::plain_forms;

const LONGITUDES: &[&str] = &[
    "longitude",
    "lon",
    "lng",
    "long",
    "longitud",
    "longitudine",
    "langengrad",
    "laengengrad",
    "lange",
    "laenge",
    "lengtegraad",
    "dlugosc",
    "долгота",
    "经度",
    "経度",
    "경도",
    "經度",
    "東経",
];
const LATITUDES: &[&str] = &[
    "latitude",
    "lat",
    "latitud",
    "latitudine",
    "breitengrad",
    "breite",
    "breedtegraad",
    "szerokosc",
    "широта",
    "纬度",
    "緯度",
    "위도",
    "lattitude",
    "北緯",
];
const EASTINGS: [&str; 6] = ["x", "easting", "eastings", "xcoord", "rechtswert", "east"];
const NORTHINGS: [&str; 6] = ["y", "northing", "northings", "ycoord", "hochwert", "north"];

/// The lower-case words of a name, split at punctuation, digits and capitals, without accents.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in plain_forms(name).chars() {
        spaced.extend((c.is_uppercase() && last.is_lowercase()).then_some(' '));
        spaced.extend(c.to_lowercase().map(|c| {
            "äaéeèełlóośsćc".chars().skip_while(|from| *from != c).nth(1).filter(|_| !c.is_ascii()).unwrap_or(c)
        }));
        last = c;
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// How surely the name means the axis, from 0 to 4, and what is left of it, by which partners are matched.
pub fn likeness(name: &str, axis: usize) -> Option<(u8, String)> {
    let (strong, weak, stem) = [(LONGITUDES, EASTINGS, "lon"), (LATITUDES, NORTHINGS, "lat")][axis];
    let words = words(name);
    let whole = words.concat();
    let without = |word: &str| whole.replacen(word, "", 1) + &name.replace(|c: char| !c.is_ascii_digit(), "");
    let among = |known: &[&str]| words.iter().find(|word| known.contains(&word.as_str())).map(|word| without(word));
    // Chinese, Japanese and Korean do not part their words.
    let affixes = [strong[0], ["long", "lat"][axis], stem]
        .into_iter()
        .chain(strong.iter().copied().filter(|word| !word.is_ascii()));
    let affixed =
        || affixes.clone().find(|affix| whole.starts_with(affix) || whole.ends_with(affix)).map(|_| (1, String::new()));
    let by_word = among(strong).map(|rest| (3, rest)).or_else(|| among(&weak).map(|rest| (2, rest)));
    by_word.map(|(score, rest)| (score + u8::from(score == 3 && rest.is_empty()), rest)).or_else(affixed)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AnglePart {
    Degrees,
    Minutes,
    Seconds,
    /// The heading names the axis, and no part of it.
    Unnamed,
}

const PARTS: [(AnglePart, &str); 3] = [
    (
        AnglePart::Degrees,
        "degrees degree degres degre deg grados grado graden gradi graus grau grad gra stopnie градусы град 度 도 gr d g",
    ),
    (AnglePart::Minutes, "minutes minutos minuten minute minuto minuti minuty mins min минуты мин 分 분 mn m"),
    (
        AnglePart::Seconds,
        "seconds second secondes secondi segundos sekunden sekunde sekundy seconden secs sec seg sek секунды сек 秒 초 s",
    ),
];

/// Which part of a longitude or latitude the heading names, and what is left of it, by which parts are matched.
pub fn angle_part(name: &str, axis: usize) -> Option<(AnglePart, String)> {
    let words = words(name);
    let has_word = |wanted: &str| words.iter().any(|word| word == wanted);
    let whole = words.concat();
    let known = [LONGITUDES, LATITUDES][axis].iter().filter(|word| whole.contains(**word));
    let letter = Some(["x", "y"][axis]).filter(|letter| has_word(letter));
    // "Lon Grad" also holds "long".
    let axis_word = known.max_by_key(|word| (has_word(word), word.len())).copied().or(letter)?;
    let rest = whole.replacen(axis_word, "", 1);
    let by_sign = [
        ('°', AnglePart::Degrees),
        ('″', AnglePart::Seconds),
        ('"', AnglePart::Seconds),
        ('′', AnglePart::Minutes),
        ('\'', AnglePart::Minutes),
    ];
    let digits = name.replace(|c: char| !c.is_ascii_digit(), "");
    if let Some((_, part)) = by_sign.iter().find(|(sign, _)| name.contains(*sign)) {
        return Some((*part, rest + &digits));
    }
    let rest = rest.replace("decimal", "");
    let without = |unit: &str| {
        // A single letter is a unit only as a word, or as all that is left.
        let is_letter = unit.len() <= 2 && unit.is_ascii();
        let is_alone = rest == unit || has_word(unit);
        rest.strip_suffix(unit).or_else(|| rest.strip_prefix(unit)).filter(|_| !is_letter || is_alone)
    };
    let units = PARTS.iter().flat_map(|(part, units)| units.split(' ').map(move |unit| (*part, unit)));
    let named = units.filter_map(|(part, unit)| Some((part, without(unit)?))).min_by_key(|(_, rest)| rest.len());
    let (part, rest) = named.unwrap_or((AnglePart::Unnamed, &rest));
    Some((part, format!("{rest}{digits}")))
}

/// The part that a heading such as `min` names without its axis.
pub fn bare_part(name: &str) -> Option<AnglePart> {
    let whole = words(name).concat();
    PARTS.iter().find(|(_, units)| units.split(' ').any(|unit| unit == whole)).map(|(part, _)| *part)
}

/// Whether the heading is of a column that says east or west, or north or south.
pub fn may_name_hemisphere(name: &str, axis: usize) -> bool {
    let pairs = [["ew", "we", "eo", "eastwest"], ["ns", "sn", "ns", "northsouth"]][axis];
    angle_part(name, axis).is_some() || pairs.contains(&words(name).concat().as_str())
}

/// The shortest of weeks, months and years that the heading names.
pub fn period(name: &str) -> Option<Period> {
    const WORDS: [(Period, &str); 3] = [
        (Period::Week, "week weeks wk woche kalenderwoche kw semaine semana settimana tydzien vecka uke uge 週 周"),
        (Period::Month, "month months mon monat mois mes mese maand miesiac 月"),
        (Period::Year, "year years yr fy sy season saison temporada jahr annee ano año anno jaar rok 年 年度"),
    ];
    let words = words(name);
    // Such as yearweek and Schuljahr.
    let is_said = |known: &str| words.iter().any(|word| word == known || known.len() >= 4 && word.ends_with(known));
    WORDS.iter().find(|(_, known)| known.split(' ').any(is_said)).map(|(period, _)| *period)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Period {
    Week,
    Month,
    Year,
}

/// Whether the heading is of a rate, a share, a mean or an index, none of which can be added.
pub fn names_a_rate(name: &str) -> bool {
    const WORDS: &str = "rate rates ratio share proportion percent percentage pct perc pc mean average avg median index \
        density expectancy prevalence percapita taux pourcentage moyenne indice índice tasa porcentaje promedio taxa \
        tasso percentuale prozent mittelwert";
    const GERMAN_ENDINGS: [&str; 4] = ["quote", "anteil", "durchschnitt", "dichte"];
    // Trips per day still add up.
    const TIMES: &str = "second minute hour day week month quarter year annum yr";
    let (words, is_among) = (words(name), |word: &str, known: &str| known.split(' ').any(|it| it == word));
    let is_rate = |(at, word): (usize, &String)| {
        is_among(word, WORDS) && (word != "pc" || at > 0)
            || GERMAN_ENDINGS.iter().any(|ending| word.ends_with(ending) && word != "quote")
            || word == "per" && at > 0 && words.get(at + 1).is_none_or(|unit| !is_among(unit, TIMES))
    };
    plain_forms(name).contains(['%', '‰', '率']) || words.iter().enumerate().any(is_rate)
}
