//! What the user should hear of the keys that place a table's rows.

use super::key_log::KeyLog;
use super::report::Cause;
use crate::bind::{Outcome, Regions, Remark};
use crate::places::region_sets::{SETS, built_in, name_of};
use crate::places::{Area, Set, keys, look_up};
use rayon::prelude::*;
use roundel_core::option::{FILTER, REGION, REGIONS, WITHIN};
use roundel_core::text::{NOTED, counted, grouped, quoted, rounded};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Losing more than this share of the rows, or of the value, gives a warning.
const TOLERATED_LOSS: f64 = 0.1;
const KEYS_TRIED_ON_OTHER_SETS: usize = 500;

/// How many keys a sentence names.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Few,
    All,
}

pub struct KeyNotes<'a> {
    pub regions: &'a Regions,
    /// The keys that are skipped as totals, in order.
    pub totals: &'a [u32],
    pub log: &'a KeyLog,
    pub listing: Listing,
}

/// Why a key's rows are skipped, if they are.
pub fn cause_of(outcome: Outcome) -> Option<Cause> {
    match outcome {
        Outcome::Placed(..) => None,
        Outcome::Blank => Some(Cause::NoPosition),
        Outcome::Group => Some(Cause::RegionGroup),
        Outcome::Several => Some(Cause::SeveralRegions),
        Outcome::Stray => Some(Cause::StrayTown),
        Outcome::NotOfItsCode => Some(Cause::NotOfItsCode),
        Outcome::Unknown => Some(Cause::NoRegion),
    }
}

impl KeyNotes<'_> {
    fn outcome(&self, key: u32) -> Outcome {
        if self.totals.binary_search(&key).is_ok() { Outcome::Group } else { self.regions.keys[key as usize].outcome }
    }

    /// Those with most rows first.
    fn keys(&self, is_wanted: impl Fn(Outcome) -> bool) -> Vec<u32> {
        let mut keys = Vec::from_iter(self.log.seen().filter(|key| is_wanted(self.outcome(*key))));
        let rank = |key: &u32| (Reverse(self.regions.keys[*key as usize].rows), self.regions.name(*key));
        keys.sort_unstable_by(|a, b| {
            rank(a).cmp(&rank(b)).then_with(|| self.regions.cells_of(*a).cmp(self.regions.cells_of(*b)))
        });
        keys
    }

    fn remarked(&self, remark: Remark) -> Vec<u32> {
        self.keys(|outcome| matches!(outcome, Outcome::Placed(_, Some(found)) if found == remark))
    }

    fn list<T: Sync>(&self, items: &[T], spell: impl Fn(&T) -> String + Send + Sync) -> String {
        let shown = if self.listing == Listing::All { items.len() } else { NOTED.min(items.len()) };
        let names = items[..shown].par_iter().map(spell).collect::<Vec<_>>().join(", ");
        if shown == items.len() { names } else { format!("{names} and {} more", grouped((items.len() - shown) as f64)) }
    }

    fn name(&self, key: &u32) -> String {
        quoted(&self.regions.full_name(*key))
    }

    fn with_code(&self, key: &u32) -> String {
        format!("{} ({})", quoted(self.regions.name(*key)), quoted(self.regions.code(*key)))
    }

    /// The end of the sentence on the rows that were skipped for a cause.
    pub fn of_cause(&self, cause: Cause) -> String {
        let keys = self.keys(|outcome| cause != Cause::NoPosition && cause_of(outcome) == Some(cause));
        let spell = |key: &u32| {
            let area =
                Some(self.regions.keys[*key as usize].area).filter(|area| area.depth() > 0 && *area != Area::NOWHERE);
            let nearest = || {
                self.regions
                    .gazetteer
                    .nearest_name(self.regions.name(*key), area.or(self.regions.home).unwrap_or_default())
            };
            let nearest = (cause == Cause::NoRegion).then(nearest).flatten();
            nearest.map_or(self.name(key), |name| format!("{} (nearest: {})", self.name(key), quoted(name)))
        };
        if keys.is_empty() { String::new() } else { format!(": {}", self.list(&keys, spell)) }
    }

    pub fn notes(&self) -> Vec<String> {
        let (at_home, largest) = (self.remarked(Remark::AtHome), self.remarked(Remark::Largest));
        let mut notes = Vec::from_iter(self.regions.offer.clone());
        if let Some(home) = self.regions.home.filter(|_| !at_home.is_empty()) {
            let (home, names) = (name_of(home), self.list(&at_home, |key| self.name(key)));
            notes.push(format!(
                "the other keys lie in {home}, so names that several places have are taken there too: {names}"
            ));
        }
        if !largest.is_empty() {
            let spell = |key: &u32| {
                let area = self.regions.place(*key).map(|place| place.area).unwrap_or_default();
                let is_said = self.regions.keys[*key as usize].area.depth() > 0;
                format!("{} in {}", self.name(key), name_of(area.at_depth(1 + usize::from(is_said))))
            };
            let names = self.list(&largest, spell);
            notes.push(format!(
                "names that several towns have are taken for by far the largest; a column of states or {WITHIN} settles it: {names}"
            ));
        }
        notes
    }

    /// `placed_rows` are the usable ones.
    pub fn warnings(&self, placed_rows: u64) -> Vec<String> {
        [self.of_losses(placed_rows), self.of_disagreement(), self.of_two_names()].into_iter().flatten().collect()
    }

    fn of_losses(&self, placed_rows: u64) -> Option<String> {
        let KeyLog { lost_rows, lost_value, placed_value, .. } = *self.log;
        let (of_rows, of_value) =
            (lost_rows as f64 / (lost_rows + placed_rows) as f64, lost_value / (lost_value + placed_value));
        if !(of_rows > TOLERATED_LOSS || of_value > TOLERATED_LOSS) {
            return None;
        }
        let percent = |share: f64| grouped(rounded(100.0 * share, 2).clamp(0.1, 99.0));
        let keys = self.keys(|outcome| cause_of(outcome).is_some_and(Cause::is_a_lost_key));
        let fix = match self.better_set() {
            Some(title) => format!("{REGIONS}={title} fits more of them"),
            None if keys.iter().any(|key| self.outcome(*key) == Outcome::Several) => {
                format!("mend those, add a column of states, or give {WITHIN}")
            }
            None => format!("mend those, or leave them out with {FILTER}"),
        };
        Some(format!(
            "{}% of the rows and {}% of the value are not drawn, since their keys match no region, or several, among {}: {}; {fix}",
            percent(of_rows),
            percent(of_value),
            self.regions.gazetteer.title,
            self.list(&keys, |key| self.name(key))
        ))
    }

    fn better_set(&self) -> Option<&str> {
        let keys = Vec::from_iter(self.log.seen().filter(|key| self.outcome(*key) != Outcome::Blank));
        let mut names = Vec::from_iter(keys.iter().map(|key| self.regions.name(*key)));
        names.sort_unstable();
        let tried = Vec::from_iter(names.iter().step_by(names.len().div_ceil(KEYS_TRIED_ON_OTHER_SETS).max(1)));
        let count = |gazetteer| tried.iter().filter(|name| !look_up(gazetteer, name).candidates.is_empty()).count();
        let (best, most) = SETS
            .map(|set| (built_in(set), count(built_in(set))))
            .into_iter()
            .min_by_key(|(_, count)| Reverse(*count))?;
        (most > count(&self.regions.gazetteer) && 2 * most > tried.len()).then_some(&best.title)
    }

    fn of_disagreement(&self) -> Option<String> {
        let kinds = [
            (self.remarked(Remark::AgainstCode), "placed by the name"),
            (self.remarked(Remark::AgainstName), "placed by the code, since the name is not known"),
            (self.keys(|outcome| outcome == Outcome::NotOfItsCode), "skipped"),
        ];
        let spell = |(keys, fate): &(Vec<u32>, &str)| {
            format!("{} {fate}: {}", counted(keys.len() as u64, "key"), self.list(keys, |key| self.with_code(key)))
        };
        let parts = Vec::from_iter(kinds.iter().filter(|(keys, _)| !keys.is_empty()).map(spell));
        (!parts.is_empty()).then(|| {
            format!(
                "some names and their codes disagree, with {}; mend them, or name one column with {REGION}",
                parts.join("; and ")
            )
        })
    }

    fn of_two_names(&self) -> Option<String> {
        let regions = self.regions;
        let (mut first, mut shared) = (FxHashMap::default(), Vec::new());
        for (key, place) in self.log.seen().filter_map(|key| Some((key, regions.candidate(key)?.place))) {
            let known = *first.entry(place).or_insert(key);
            if regions.name(known) != regions.name(key) {
                shared.extend(
                    [known, key].map(|key| (place, keys::normalised(regions.name(key)), regions.name(key), key)),
                );
            }
        }
        shared.sort_unstable();
        shared.dedup_by(|later, earlier| (later.0, &later.1) == (earlier.0, &earlier.1));
        let mut twice: Vec<Vec<u32>> =
            shared.chunk_by(|a, b| a.0 == b.0).map(|same| same.iter().map(|(.., key)| *key).collect()).collect();
        twice.retain(|same| same.len() > 1 && !same.iter().all(|key| keys::is_code(regions.name(*key))));
        let name = |key: &u32| {
            quoted(regions.name(*key)) + if self.totals.contains(key) { " (skipped as the total)" } else { "" }
        };
        let spell = |same: &Vec<u32>| Vec::from_iter(same.iter().take(NOTED).map(name)).join(" and ");
        (!twice.is_empty() && regions.gazetteer.set != Set::UsZips).then(|| {
            format!(
                "different names fall on one place: {}; use one name, or leave one out with {FILTER}",
                self.list(&twice, spell)
            )
        })
    }
}
