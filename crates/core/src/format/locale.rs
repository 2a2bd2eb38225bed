//! A language's separators, month names and the few words that a legend cannot do without.
//!
//! Numbers and dates are first written in English, and then respelled here.

use crate::error::{Error, Result};
use crate::text::quoted;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Debug, PartialEq)]
pub struct Locale {
    /// The tags that choose it, separated by spaces.
    tags: &'static str,
    group: &'static str,
    decimal: char,
    language: &'static Language,
}

/// Each list is separated by `|`.
#[derive(Debug, PartialEq)]
struct Language {
    months: &'static str,
    /// What follows the number of a day.
    after_day: &'static str,
    /// For a thousand, a million, a billion and a trillion.
    multiples: &'static str,
    /// Other, no data, positive and negative.
    words: &'static str,
}

const fn language(months: &'static str, after_day: &'static str, rest: [&'static str; 2]) -> Language {
    Language { months, after_day, multiples: rest[0], words: rest[1] }
}

const ENGLISH: Language =
    language("Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec", "", ["k|M|B|T", "other|No data|Positive|Negative"]);
const CZECH: Language = language(
    "led|úno|bře|dub|kvě|čvn|čvc|srp|zář|říj|lis|pro",
    ".",
    ["tis.|mil.|mld.|bil.", "ostatní|Bez údajů|Kladné|Záporné"],
);
const DANISH: Language = language(
    "jan.|feb.|mar.|apr.|maj|jun.|jul.|aug.|sep.|okt.|nov.|dec.",
    ".",
    ["|mio.|mia.|bio.", "andre|Ingen data|Positiv|Negativ"],
);
const DUTCH: Language = language(
    "jan|feb|mrt|apr|mei|jun|jul|aug|sep|okt|nov|dec",
    "",
    ["|mln|mld|bln", "overig|Geen gegevens|Positief|Negatief"],
);
const FRENCH: Language = language(
    "janv.|févr.|mars|avr.|mai|juin|juil.|août|sept.|oct.|nov.|déc.",
    "",
    ["|M|Md|Bn", "autres|Pas de données|Positif|Négatif"],
);
const GERMAN: Language = language(
    "Jan.|Feb.|März|Apr.|Mai|Juni|Juli|Aug.|Sept.|Okt.|Nov.|Dez.",
    ".",
    ["|Mio.|Mrd.|Bio.", "andere|Keine Daten|Positiv|Negativ"],
);
const ITALIAN: Language = language(
    "gen|feb|mar|apr|mag|giu|lug|ago|set|ott|nov|dic",
    "",
    ["|mln|mld|bln", "altri|Nessun dato|Positivo|Negativo"],
);
const NORWEGIAN: Language = language(
    "jan.|feb.|mars|apr.|mai|juni|juli|aug.|sep.|okt.|nov.|des.",
    ".",
    ["|mill.|mrd.|bill.", "andre|Ingen data|Positiv|Negativ"],
);
const POLISH: Language = language(
    "sty|lut|mar|kwi|maj|cze|lip|sie|wrz|paź|lis|gru",
    "",
    ["tys.|mln|mld|bln", "inne|Brak danych|Dodatnie|Ujemne"],
);
const PORTUGUESE: Language = language(
    "jan.|fev.|mar.|abr.|mai.|jun.|jul.|ago.|set.|out.|nov.|dez.",
    "",
    ["mil|mi|bi|tri", "outros|Sem dados|Positivo|Negativo"],
);
/// Its billion is a million millions.
const EUROPEAN_PORTUGUESE: Language = Language { multiples: "mil|M|mil M|Bi", ..PORTUGUESE };
const RUSSIAN: Language = language(
    "янв.|февр.|мар.|апр.|мая|июн.|июл.|авг.|сент.|окт.|нояб.|дек.",
    "",
    ["тыс.|млн|млрд|трлн", "другие|Нет данных|Положительные|Отрицательные"],
);
const SPANISH: Language = language(
    "ene|feb|mar|abr|may|jun|jul|ago|sept|oct|nov|dic",
    "",
    ["mil|M|mil M|B", "otros|Sin datos|Positivo|Negativo"],
);
const SWEDISH: Language = language(
    "jan.|feb.|mars|apr.|maj|juni|juli|aug.|sep.|okt.|nov.|dec.",
    "",
    ["|mn|md|bn", "övriga|Inga data|Positiv|Negativ"],
);

const SPACE: &str = "\u{A0}";

const fn locale(tags: &'static str, group: &'static str, decimal: char, language: &'static Language) -> Locale {
    Locale { tags, group, decimal, language }
}

static LOCALES: [Locale; 17] = [
    locale("en en-US en-GB en-AU en-CA en-IE en-NZ", ",", '.', &ENGLISH),
    locale("cs cs-CZ", SPACE, ',', &CZECH),
    locale("da da-DK", ".", ',', &DANISH),
    locale("de de-DE de-AT de-LU", ".", ',', &GERMAN),
    locale("de-CH de-LI", "’", '.', &GERMAN),
    locale("es es-ES es-AR es-CL es-CO", ".", ',', &SPANISH),
    locale("es-MX es-US", ",", '.', &SPANISH),
    locale("fr fr-FR fr-BE fr-CA fr-CH", SPACE, ',', &FRENCH),
    locale("it it-IT", ".", ',', &ITALIAN),
    locale("it-CH", "’", '.', &ITALIAN),
    locale("nb nb-NO no", SPACE, ',', &NORWEGIAN),
    locale("nl nl-NL nl-BE", ".", ',', &DUTCH),
    locale("pl pl-PL", SPACE, ',', &POLISH),
    locale("pt pt-BR", ".", ',', &PORTUGUESE),
    locale("pt-PT", SPACE, ',', &EUROPEAN_PORTUGUESE),
    locale("ru ru-RU", SPACE, ',', &RUSSIAN),
    locale("sv sv-SE sv-FI", SPACE, ',', &SWEDISH),
];

fn entry(list: &'static str, index: usize) -> &'static str {
    list.split('|').nth(index).unwrap_or_default()
}

impl Serialize for Locale {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.tag().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for &'static Locale {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Locale::find(&String::deserialize(deserializer)?).map_err(|_| de::Error::custom("an unknown locale"))
    }
}

impl Locale {
    pub fn tag(&self) -> &'static str {
        self.tags.split(' ').next().unwrap_or_default()
    }

    pub fn english() -> &'static Self {
        &LOCALES[0]
    }

    pub fn find(tag: &str) -> Result<&'static Self> {
        let wanted = tag.replace('_', "-");
        let is_it = |locale: &&Self| locale.tags.split(' ').any(|known| known.eq_ignore_ascii_case(&wanted));
        LOCALES.iter().find(is_it).ok_or_else(|| {
            let tags = Vec::from_iter(LOCALES.iter().map(Self::tag));
            Error::usage(format!("{} is not one of {}", quoted(tag), tags.join(", ")))
        })
    }

    pub fn is_english(&self) -> bool {
        *self.language == ENGLISH
    }

    /// With its own separators.
    pub fn digits(&self, english: &str) -> String {
        let mut spelled = String::new();
        for character in english.chars() {
            match character {
                ',' => spelled.push_str(self.group),
                '.' => spelled.push(self.decimal),
                other => spelled.push(other),
            }
        }
        spelled
    }

    /// The same, for a number that may end in `k`, `M`, `B` or `T`.
    pub fn number(&self, english: &str) -> String {
        let multiple = ['k', 'M', 'B', 'T'].iter().position(|letter| english.ends_with(*letter));
        let Some(multiple) = multiple.filter(|_| !self.is_english()) else { return self.digits(english) };
        let (digits, word) = (&english[..english.len() - 1], entry(self.language.multiples, multiple));
        match digits.replace('−', "-").parse::<f64>() {
            // Its newspapers write thousands out.
            Ok(thousands) if word.is_empty() => self.digits(&crate::text::grouped(thousands * 1e3).replace('-', "−")),
            _ => format!("{}{SPACE}{word}", self.digits(digits)),
        }
    }

    /// With its own names of months.
    pub fn dates(&self, english: &str) -> String {
        let mut words: Vec<String> = Vec::new();
        for word in english.split(' ') {
            let name = word.trim_end_matches(',');
            let Some(month) = ENGLISH.months.split('|').position(|known| known == name) else {
                words.push(word.to_owned());
                continue;
            };
            if let Some(day) = words.last_mut().filter(|day| day.parse::<u8>().is_ok()) {
                day.push_str(self.language.after_day);
            }
            words.push(format!("{}{}", entry(self.language.months, month), &word[name.len()..]));
        }
        words.join(" ")
    }

    pub fn other(&self) -> &'static str {
        entry(self.language.words, 0)
    }

    pub fn no_data(&self) -> &'static str {
        entry(self.language.words, 1)
    }

    /// The positive one first.
    pub fn signs(&self) -> [&'static str; 2] {
        [2, 3].map(|index| entry(self.language.words, index))
    }

    /// `under 10`, `10 to 50` and `50 or more`, or the same in signs that any language has.
    pub fn class_name(&self, low: Option<&String>, high: Option<&String>) -> String {
        match (low, high, self.is_english()) {
            (None, None, true) => "all".to_owned(),
            (None, None, false) => "–".to_owned(),
            (None, Some(high), true) => format!("under {high}"),
            (None, Some(high), false) => format!("< {high}"),
            (Some(low), Some(high), true) => format!("{low} to {high}"),
            (Some(low), Some(high), false) => format!("{low} – {high}"),
            (Some(low), None, true) => format!("{low} or more"),
            (Some(low), None, false) => format!("≥ {low}"),
        }
    }

    /// A credit such as `Base map: Natural Earth`, without the English.
    pub fn credit(&self, english: &'static str) -> &'static str {
        english.split_once(": ").filter(|_| !self.is_english()).map_or(english, |(_, source)| source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_dates_are_respelled() {
        let [german, swiss, spanish] = ["de_de", "de-CH", "es"].map(|tag| Locale::find(tag).unwrap());
        let respelled = ["1,234.5", "2.5k", "−45k", "1.2B"].map(|number| german.number(number).replace(SPACE, " "));
        assert_eq!(respelled, ["1.234,5", "2.500", "−45.000", "1,2 Mrd."]);
        assert_eq!([swiss.number("1,234.5"), spanish.number("3B").replace(SPACE, " ")], ["1’234.5", "3 mil M"]);
        assert_eq!(german.dates("3 Mar 2026, 10:00 – Dec 2026"), "3. März 2026, 10:00 – Dez. 2026");
        assert_eq!(Locale::english().dates("3 Mar, 10:00"), "3 Mar, 10:00");
        for Locale { language, .. } in &LOCALES {
            let lengths = [language.months, language.multiples, language.words].map(|list| list.split('|').count());
            assert_eq!(lengths, [12, 4, 4]);
        }
    }
}
