//! Which columns may hold the keys of which sets, by their headings and their first rows.

use crate::columns::FileSet;
use crate::parse::kind::Kind;
use crate::parse::place_headings::{PlaceWord, place_word};
use crate::places::region_sets::built_in;
use crate::places::{Candidate, Gazetteer, KeyKind, Set, hash, keys, look_up};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// More columns would make the census as long as the table.
const MAX_COLUMNS: usize = 8;
const MAX_KEYS_TRIED: usize = 200;
/// A set is read against all the rows only if it has this share of the sample's keys.
const LEAST_SHARE: f64 = 0.35;
/// With this share, the set that a heading names cannot lose.
const SURE_SHARE: f64 = 0.9;

pub struct Screened {
    pub column: usize,
    pub word: Option<PlaceWord>,
    /// Each with the share of the sample's different keys that it has.
    pub sets: Vec<(Arc<Gazetteer>, f64)>,
    pub keys: usize,
    /// Whether the user has said which set is meant.
    pub is_set_named: bool,
}

impl Screened {
    pub fn share_of(&self, set: Set) -> f64 {
        self.sets.iter().filter(|(gazetteer, _)| gazetteer.set == set).map(|(_, share)| *share).fold(0.0, f64::max)
    }

    fn best_share(&self) -> f64 {
        self.sets.iter().map(|(_, share)| *share).fold(0.0, f64::max)
    }
}

pub fn sample_keys(files: &FileSet, column: usize) -> Vec<String> {
    BTreeSet::from_iter(files.sample[column].iter().map(|cell| cell.text().trim().to_owned())).into_iter().collect()
}

/// Any small numbers would match some codes, so a column of them needs a heading that speaks of places or codes.
pub fn may_hold_keys(files: &FileSet, column: usize) -> bool {
    let heading = &files.columns[column];
    match files.kind(column) {
        Kind::Text => true,
        Kind::Number if heading.eq_ignore_ascii_case("id") => files.mostly(column, 0.9, |cell| cell.text().len() >= 4),
        Kind::Number => {
            place_word(heading).is_some_and(|word| word != PlaceWord::Town || heading.to_lowercase().contains("code"))
        }
        _ => false,
    }
}

/// `named` columns are kept whatever they hold. `asked` is the set that the user has named.
pub fn of_built_in(files: &FileSet, columns: &[usize], named: &[usize], asked: Option<Set>) -> Vec<Screened> {
    let screen = |column: &usize| {
        let (heading, keys) = (&files.columns[*column], sample_keys(files, *column));
        let spread = keys.iter().step_by(keys.len().div_ceil(MAX_KEYS_TRIED).max(1)).map(String::as_str);
        let mut met = BTreeSet::new();
        let sample = Sample {
            tried: spread.filter(|key| met.insert(keys::identity(key))).collect(),
            word: place_word(heading),
            are_numbers: files.kind(*column) == Kind::Number,
            is_named: named.contains(column),
            says_fips: heading.to_lowercase().contains("fips"),
            asked,
        };
        Screened {
            column: *column,
            word: sample.word,
            sets: sample.likely_sets(),
            keys: keys.len(),
            is_set_named: asked.is_some(),
        }
    };
    best(columns.iter().map(screen).collect(), named, |it| it.best_share() + f64::from(it.word.is_some()) / 2.0)
}

/// Some keys of one column, and what else is known of it.
struct Sample<'a> {
    tried: Vec<&'a str>,
    word: Option<PlaceWord>,
    are_numbers: bool,
    is_named: bool,
    says_fips: bool,
    asked: Option<Set>,
}

impl Sample<'_> {
    fn likely_sets(&self) -> Vec<(Arc<Gazetteer>, f64)> {
        let mut shares: Vec<(Set, f64)> = Vec::new();
        for set in [Set::Countries, Set::UsStates, Set::Towns, Set::Provinces, Set::UsCounties, Set::UsZips] {
            if self.may_be_of(set) && !self.would_lose(set, &shares) {
                shares.push((set, self.share(set)));
            }
        }
        // Under a telling heading, the first rows may just be unlike the rest.
        let is_telling = self.is_named || self.word.is_some_and(|word| word != PlaceWord::Code);
        let least =
            LEAST_SHARE * if is_telling { shares.iter().map(|(_, share)| *share).fold(0.0, f64::max) } else { 1.0 };
        let is_asked = |set: Set| self.is_named && Some(set) == self.asked;
        shares.retain(|(set, share)| *share >= least && (*share > 0.0 || self.is_named) || is_asked(*set));
        shares.sort_by_key(|(set, _)| *set);
        shares.into_iter().map(|(set, share)| (built_in(set).clone(), share)).collect()
    }

    fn may_be_of(&self, set: Set) -> bool {
        let is_postal = matches!(self.word, Some(PlaceWord::Zip | PlaceWord::Postcode));
        match (set, self.asked) {
            (_, Some(asked)) if set == asked => self.is_named || set == Set::UsZips || !is_postal,
            // It may say where the keys of the set that is asked for lie.
            (_, Some(asked)) => set <= Set::Provinces && set < asked && !is_postal,
            (Set::UsZips, None) => {
                is_postal || self.is_named || self.tried.iter().any(|key| key.len() >= 10 && keys::is_code(key))
            }
            _ if !self.are_numbers => true,
            (Set::Towns, None) => false,
            (Set::Provinces, None) => !is_postal && self.word != Some(PlaceWord::Town),
            // A region's number is no US state's.
            _ => {
                !is_postal
                    && (self.is_named
                        || self.says_fips
                        || !matches!(self.word, Some(PlaceWord::Region | PlaceWord::Province | PlaceWord::Town)))
            }
        }
    }

    /// Towns and provinces take long to load, so neither is tried where a set that has been is sure to win.
    fn would_lose(&self, set: Set, shares: &[(Set, f64)]) -> bool {
        let has = |set: Set, least: f64| shares.iter().any(|(tried, share)| *tried == set && *share >= least);
        match self.word {
            _ if Some(set) == self.asked || set == Set::UsStates => false,
            Some(PlaceWord::Country) => has(Set::Countries, SURE_SHARE),
            Some(PlaceWord::Town) => set != Set::UsCounties && has(Set::Towns, SURE_SHARE),
            _ => set == Set::Towns && (has(Set::Countries, 1.0) || has(Set::UsStates, 1.0)),
        }
    }

    fn share(&self, set: Set) -> f64 {
        let takes_numbers =
            set != Set::UsCounties || self.is_named || self.says_fips || self.word == Some(PlaceWord::County);
        let counts = |candidate: &Candidate| takes_numbers || !matches!(candidate.kind, KeyKind::LocalCode(_));
        let matches = |key: &&&str| look_up(built_in(set), key).candidates.iter().any(counts);
        self.tried.iter().filter(matches).count() as f64 / self.tried.len().max(1) as f64
    }
}

/// A file may have hundreds of columns, so each column of the table is tried on the two that have most of its keys.
pub fn of_file(files: &FileSet, columns: &[usize], named: &[usize], gazetteers: &[Arc<Gazetteer>]) -> Vec<Screened> {
    let mut of_key: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (index, gazetteer) in gazetteers.iter().enumerate() {
        gazetteer.hashes().for_each(|key| of_key.entry(key).or_default().push(index));
    }
    let screen = |column: &usize| {
        let all = sample_keys(files, *column);
        let mut counts = vec![0; gazetteers.len()];
        let known =
            |key: &String| [keys::normalised, keys::romanised].iter().find_map(|form| of_key.get(&hash(&form(key))?));
        all.iter().filter_map(known).flatten().for_each(|index| counts[*index] += 1);
        let mut ranked =
            Vec::from_iter((0..counts.len()).map(|index| (index, f64::from(counts[index]) / all.len().max(1) as f64)));
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked.retain(|(_, share)| *share >= LEAST_SHARE || named.contains(column));
        let sets = ranked.into_iter().take(2).map(|(index, share)| (gazetteers[index].clone(), share)).collect();
        Screened { column: *column, word: None, sets, keys: all.len(), is_set_named: true }
    };
    best(columns.iter().map(screen).collect(), named, |it| it.best_share() * it.keys as f64)
}

/// In the table's order.
fn best(mut screened: Vec<Screened>, named: &[usize], merit: impl Fn(&Screened) -> f64) -> Vec<Screened> {
    screened.retain(|it| !it.sets.is_empty());
    screened
        .sort_by(|a, b| named.contains(&b.column).cmp(&named.contains(&a.column)).then(merit(b).total_cmp(&merit(a))));
    screened.truncate(MAX_COLUMNS);
    screened.sort_by_key(|it| it.column);
    screened
}
