//! The places that one key may mean, once footnotes, words such as "Province" and a state after a comma are allowed for.

use super::area::Area;
use super::gazetteer::{Candidate, Gazetteer, KeyKind, Set};
use super::keys::{self, normalised};
use super::region_sets::built_in;

const PROVINCE_WORDS: &str = include_str!("../../assets/province_words.txt");
const TOWN_WORDS: &str = "city town village borough township municipality cdp of stadt landeshauptstadt hansestadt \
    kreisfreie freie und universitatsstadt stadtkreis gemeinde kota shi si";
const AREA_SETS: [Set; 3] = [Set::Countries, Set::UsStates, Set::Provinces];
/// The most words that the name of a state has, where no comma comes before it.
const MAX_AREA_WORDS: usize = 3;
/// That of `MX-EDOMEX`.
const MAX_CODE_BYTES: usize = 9;

#[derive(Clone, Default)]
pub struct Lookup {
    pub candidates: Vec<Candidate>,
    /// Whether the key itself says which state or country it is in.
    pub has_area: bool,
}

pub fn look_up(gazetteer: &Gazetteer, key: &str) -> Lookup {
    let candidates = plain(gazetteer, key);
    if candidates.is_empty() && matches!(gazetteer.set, Set::Provinces | Set::UsCounties | Set::Towns) {
        let candidates = with_area(gazetteer, key.trim(), MAX_AREA_WORDS);
        return Lookup { has_area: !candidates.is_empty(), candidates };
    }
    Lookup { candidates, has_area: false }
}

/// Every country and province that a text may name.
pub fn areas_named(text: &str) -> Vec<Area> {
    areas_among(text, &AREA_SETS)
}

fn areas_among(text: &str, sets: &[Set]) -> Vec<Area> {
    let of_set = |set: Set| {
        let gazetteer = built_in(set);
        let found = plain(gazetteer, text).into_iter();
        let is_a_number = keys::number(text).is_some() && set != Set::UsStates;
        found.map(|it| gazetteer.place(&it).area).filter(move |area| area.depth() > 0 && !is_a_number)
    };
    let mut areas = Vec::from_iter(sets.iter().copied().flat_map(of_set));
    areas.sort_unstable();
    areas.dedup();
    areas
}

/// Of a key with no state after it.
fn plain(gazetteer: &Gazetteer, key: &str) -> Vec<Candidate> {
    let key = key.trim();
    if key.len() > keys::MAX_KEY_BYTES {
        return Vec::new();
    }
    let shorter: &[fn(&str) -> Option<&str>] = match gazetteer.set {
        Set::Countries => &[without_footnote, without_raised_number],
        Set::Provinces => &[without_footnote, without_leading_code, |key| without_words(key, PROVINCE_WORDS)],
        Set::Towns => &[without_footnote, without_leading_code, |key| without_words(key, TOWN_WORDS)],
        Set::UsZips => &[without_footnote, five_digits],
        _ => &[without_footnote],
    };
    let mut found = gazetteer.find(key);
    if gazetteer.set == Set::Provinces && found.iter().any(|candidate| candidate.kind == KeyKind::Code) {
        // Uşak is not US-AK, and RU-SE is not Ruse.
        let is_a_code = key.contains(['-', '.', '_']) && key.len() <= MAX_CODE_BYTES
            || found.len() == 1 && !key.contains(char::is_lowercase);
        found.retain(|candidate| (candidate.kind == KeyKind::Code) == is_a_code);
    }
    let mut rest = key;
    for shorten in shorter {
        if found.is_empty()
            && let Some(short) = shorten(rest).filter(|short| !short.is_empty())
        {
            (rest, found) = (short, gazetteer.find(short));
            found.retain(|candidate| !matches!(candidate.kind, KeyKind::LocalCode(_)));
        }
    }
    if found.is_empty() && rest.contains('/') && gazetteer.set != Set::File {
        return in_several_languages(gazetteer, rest);
    }
    found
}

/// Of "Graubünden / Grigioni / Grischun". Two of the names must be known, and all that are must agree.
fn in_several_languages(gazetteer: &Gazetteer, key: &str) -> Vec<Candidate> {
    let known = Vec::from_iter(key.split('/').map(|name| gazetteer.find(name)).filter(|found| !found.is_empty()));
    let [first, _, ..] = &known[..] else { return Vec::new() };
    let is_in_all =
        |candidate: &Candidate| known.iter().all(|found| found.iter().any(|it| it.place == candidate.place));
    first.iter().copied().filter(is_in_all).collect()
}

/// Of "Portland, OR, USA", "Paris (Texas)" or "Autauga AL".
fn with_area(gazetteer: &Gazetteer, key: &str, depth: usize) -> Vec<Candidate> {
    let marked = key.rfind([',', '(']).into_iter();
    let spaces = key.rmatch_indices(' ').map(|(at, _)| at).take(MAX_AREA_WORDS).filter(|_| !key.contains([',', '(']));
    for (head, tail) in marked.chain(spaces).map(|at| (key[..at].trim(), key[at + 1..].trim_end_matches(')'))) {
        let mut found = plain(gazetteer, head);
        if found.is_empty() && depth > 1 && key.contains([',', '(']) {
            found = with_area(gazetteer, head, depth - 1);
        }
        if !found.is_empty() {
            // Loading the provinces for every name of two words would be slow.
            let is_marked = key.contains([',', '(']) || keys::is_code(tail);
            let areas = areas_among(tail, &AREA_SETS[..if is_marked { 3 } else { 2 }]);
            found.retain(|candidate| areas.iter().any(|area| gazetteer.place(candidate).area.lies_in(*area)));
        }
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// Of `Kosovo[1]`, `Kosovo (a)` or `Kosovo 2/`.
fn without_footnote(key: &str) -> Option<&str> {
    let (name, mark) = match key.as_bytes().last()? {
        b']' => key[..key.len() - 1].rsplit_once('[')?,
        b')' => key[..key.len() - 1].rsplit_once('(').or_else(|| key[..key.len() - 1].rsplit_once(' '))?,
        b'/' => key[..key.len() - 1].rsplit_once(' ')?,
        _ => {
            return Some(key.trim_end_matches(['¹', '²', '³', '⁰', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹']))
                .filter(|name| *name != key);
        }
    };
    let mark = normalised(mark.trim_start_matches("note").trim_start_matches("nb"));
    let is_mark = mark.len() == 1 || mark.starts_with('#') && mark.bytes().all(|byte| b"#0123456789".contains(&byte));
    is_mark.then(|| without_footnote(name.trim_end()).unwrap_or(name.trim_end()))
}

/// Of `China4`, whose number was raised before it was copied.
fn without_raised_number(key: &str) -> Option<&str> {
    let name = key.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
    (name.len() < key.len() && name.ends_with(|c: char| c.is_lowercase() || c == ')')).then_some(name)
}

/// Of `01 Andalucía`.
fn without_leading_code(key: &str) -> Option<&str> {
    let (code, name) = key.split_once([' ', '-', '_'])?;
    keys::number(code).map(|_| name.trim_start_matches([' ', '-'])).filter(|name| !keys::is_code(name))
}

/// Of `Province of Ontario`, `Houston city` or `横浜市`.
fn without_words<'a>(key: &'a str, words: &str) -> Option<&'a str> {
    const BREAKS: [char; 4] = [' ', '-', ',', '\''];
    let is_type = |word: &str| {
        let word = normalised(word);
        word.is_empty() || words.split_ascii_whitespace().any(|known| known == word)
    };
    let mut name = key.strip_suffix(['県', '府', '都', '省', '市', '시']).unwrap_or(key);
    while let Some((_, rest)) = name.split_once(BREAKS).filter(|(first, _)| is_type(first)) {
        name = rest;
    }
    while let Some((rest, _)) = name.rsplit_once(BREAKS).filter(|(_, last)| is_type(last)) {
        name = rest;
    }
    (name != key).then_some(name)
}

/// Of `02134-1234`, `021341234`, `ZCTA5 02134` or `8600000US02134`.
fn five_digits(key: &str) -> Option<&str> {
    let key = key.rsplit("US").next()?.trim_start_matches("ZCTA5").trim_start().trim_end_matches(".0");
    let zip = key.get(..key.len().checked_sub(4)?).filter(|zip| keys::number(&key[zip.len()..]).is_some());
    let zip = zip.filter(|_| key.len() > 6).map(|zip| zip.trim_end_matches(['-', ' '])).unwrap_or(key);
    (zip.len() <= 5).then_some(zip)
}
