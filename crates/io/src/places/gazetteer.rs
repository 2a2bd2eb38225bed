//! Regions by their codes and names.
//!
//! Keys are compared without case, accents, punctuation and spaces. Beyond that a key matches exactly or not at all.

use glam::DVec2;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

const MAX_KEY_BYTES: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Match {
    Region(DVec2),
    /// Of regions that have rows of their own, as "World" is.
    Group,
    /// More than one region has that name.
    Several,
}

#[derive(Debug, Default)]
pub struct Gazetteer {
    /// As `regions` gives it.
    pub title: String,
    /// One for each region, to suggest.
    pub names: Vec<String>,
    keys: FxHashMap<String, Match>,
}

/// Numbers lose their leading zeros, and stay apart from each other.
pub fn normalised(key: &str) -> String {
    let key = key.trim();
    if key.len() > MAX_KEY_BYTES {
        return String::new();
    }
    let whole = key.strip_suffix(".0").filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit()));
    let plain = deunicode::deunicode(whole.unwrap_or(key)).to_ascii_lowercase().replace('&', " and ").replace('\'', "");
    let words: Vec<&str> = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut normal = String::from(if plain.starts_with('-') { "-" } else { "" });
    for word in &words {
        match *word {
            // Alone, these are the codes of countries.
            "the" if words.len() > 1 => {}
            "st" if words.len() > 1 => normal.push_str("saint"),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => normal.extend(["#", word.trim_start_matches('0')]),
            _ => normal.push_str(word),
        }
    }
    normal
}

impl Gazetteer {
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), ..Self::default() }
    }

    pub fn add(&mut self, key: &str, found: Match) {
        match self.keys.entry(normalised(key)) {
            Entry::Vacant(entry) if entry.key().is_empty() => {}
            Entry::Vacant(entry) => _ = entry.insert(found),
            Entry::Occupied(mut entry) if *entry.get() != found => _ = entry.insert(Match::Several),
            Entry::Occupied(_) => {}
        }
    }

    /// Adds the keys that are not yet taken.
    pub fn fall_back_on(&mut self, lesser: Self) {
        lesser.keys.into_iter().for_each(|(key, found)| _ = self.keys.entry(key).or_insert(found));
    }

    pub fn find(&self, key: &str) -> Option<Match> {
        self.keys.get(&normalised(key)).copied()
    }

    /// As [`normalised`] gives them.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.keys.keys().map(String::as_str)
    }

    /// A county by its name or number within a state, or by its whole code.
    pub fn find_within(&self, key: &str, state: &str) -> Option<Match> {
        let [key, state] = [key, state].map(|text| text.strip_suffix(".0").unwrap_or(text));
        // A name alone must not be taken for the only county of that name, in another state.
        let is_whole = || state.is_empty() || key.contains(',') || key.bytes().filter(u8::is_ascii_digit).count() > 3;
        self.find(&format!("{key} {state}")).or_else(|| self.find(key).filter(|_| is_whole()))
    }
}
