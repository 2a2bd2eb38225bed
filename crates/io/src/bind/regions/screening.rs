//! Which columns may hold the keys of which sets, by their headings and their first rows.

use crate::columns::FileSet;
use crate::parse::kind::Kind;
use crate::parse::place_headings::{PlaceWord, place_word};
use crate::places::region_sets::{SETS, built_in};
use crate::places::{Gazetteer, KeyKind, Set, hash, keys, look_up};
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
        Kind::Number => place_word(heading).is_some_and(|word| word != PlaceWord::Town),
        _ => false,
    }
}

/// `named` columns are kept whatever they hold, and are tried on the `asked` set or else on all. Of the other
/// sets, only those that can say where a key lies are tried when one is asked for.
pub fn of_built_in(files: &FileSet, columns: &[usize], named: &[usize], asked: Option<Set>) -> Vec<Screened> {
    let screen = |column: &usize| {
        let (all, word, is_named) =
            (sample_keys(files, *column), place_word(&files.columns[*column]), named.contains(column));
        let tried = Vec::from_iter(all.iter().step_by(all.len().div_ceil(MAX_KEYS_TRIED).max(1)));
        let are_numbers = files.kind(*column) == Kind::Number;
        let is_postal = matches!(word, Some(PlaceWord::Zip | PlaceWord::Postcode));
        let is_tried = |set: &&Set| match (**set, asked) {
            (set, Some(asked)) if set == asked => is_named || set == Set::UsZips || !is_postal,
            (set, Some(asked)) => set <= Set::Provinces && set < asked && !is_postal,
            (Set::UsZips, None) => {
                is_postal || is_named || tried.iter().any(|key| key.len() >= 10 && keys::is_code(key))
            }
            (Set::Towns, None) => !are_numbers,
            (_, None) => !(is_postal && are_numbers),
        };
        let share = |set: &Set| {
            let gazetteer = built_in(*set);
            let matches = |key: &&&String| {
                let needs_state = |kind: KeyKind| *set == Set::UsCounties && matches!(kind, KeyKind::LocalCode(_));
                let may_have_state = is_named
                    || files.columns[*column].to_lowercase().contains("fips")
                    || word == Some(PlaceWord::County);
                look_up(gazetteer, key).candidates.iter().any(|it| may_have_state || !needs_state(it.kind))
            };
            (gazetteer.clone(), tried.iter().filter(matches).count() as f64 / tried.len().max(1) as f64)
        };
        let mut sets = Vec::from_iter(SETS[..2].iter().filter(is_tried).map(share));
        // Towns and provinces take long to load, so neither is tried where it would lose.
        let is_broad = asked.is_none() && word != Some(PlaceWord::Town) && sets.iter().any(|(_, share)| *share == 1.0);
        let is_of_countries =
            word == Some(PlaceWord::Country) && sets.first().is_some_and(|(_, share)| *share >= SURE_SHARE);
        sets.extend([Set::Towns].iter().filter(is_tried).filter(|_| !is_broad && !is_of_countries).map(share));
        let is_of_towns = word == Some(PlaceWord::Town)
            && sets.iter().any(|(it, share)| it.set == Set::Towns && *share >= SURE_SHARE);
        let others = [Set::Provinces, Set::UsCounties, Set::UsZips];
        let may_win =
            |set: &&Set| Some(**set) == asked || !is_of_countries && (!is_of_towns || **set == Set::UsCounties);
        sets.extend(others.iter().filter(is_tried).filter(may_win).map(share));
        sets.sort_by_key(|(gazetteer, _)| gazetteer.set);
        let best = sets.iter().map(|(_, share)| *share).fold(0.0, f64::max);
        // The first rows may be unlike the rest.
        let least =
            if is_named || word.is_some_and(|word| word != PlaceWord::Code) { best * LEAST_SHARE } else { LEAST_SHARE };
        sets.retain(|(gazetteer, share)| {
            *share >= least && (*share > 0.0 || is_named) || is_named && Some(gazetteer.set) == asked
        });
        Screened { column: *column, word, sets, keys: all.len() }
    };
    best(columns.iter().map(screen).collect(), named, |it| it.best_share() + f64::from(it.word.is_some()) / 2.0)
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
        Screened { column: *column, word: None, sets, keys: all.len() }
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
