//! Counts the rows that were skipped or are suspect, by cause.

use crate::columns::FileSet;
use crate::places::Gazetteer;
use roundel_core::calendar::{DAY_US, iso_name};
use roundel_core::geo::Limit;
use roundel_core::option::{COUNT, ENCODING, FILTER, PER, TIME};
use roundel_core::rows::Place;
use roundel_core::text::{NOTED, counted, grouped, nearest_name, quoted, shortened};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Ragged,
    /// With the column of a filter.
    Uncompared(u32),
    NoPosition,
    RegionGroup,
    SeveralRegions,
    NoRegion,
    BadPosition,
    OffGlobe,
    Unprojected(Limit),
    NoValue,
    BadValue,
    BadPer,
    BadCount,
    NoTime,
    /// With its day, counted from 1970.
    Placeholder(i64),
    /// With the column of a matrix or a brush, and whether it is on a log axis.
    NoNumber(u32, bool),
    Zero,
    AtOrigin,
    Miscoded,
    Filtered,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    counts: BTreeMap<Cause, (u64, Vec<Place>)>,
    /// The first keys, in the order of the alphabet, of rows that have no region.
    keys: BTreeMap<Cause, BTreeSet<String>>,
}

const PLACES_SHOWN: usize = 3;
/// More different keys than this are not told apart.
const KEPT_KEYS: usize = 5000;

/// How many keys a sentence names.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Few,
    All,
}

impl Report {
    /// Places must be noted in reading order.
    pub fn note(&mut self, cause: Cause, place: impl FnOnce() -> Place) {
        let (count, first) = self.counts.entry(cause).or_default();
        *count += 1;
        if first.len() < PLACES_SHOWN {
            first.push(place());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Adds the key of a row that has been noted.
    pub fn name(&mut self, cause: Cause, key: &str, state: &str) {
        let key = shortened(key, 100);
        self.add_key(cause, if state.is_empty() { key } else { format!("{key}, {}", shortened(state, 100)) });
    }

    fn add_key(&mut self, cause: Cause, key: String) {
        let keys = self.keys.entry(cause).or_default();
        keys.insert(key);
        if keys.len() > KEPT_KEYS + 1 {
            keys.pop_last();
        }
    }

    /// With the nearest name of each that matches nothing.
    fn keys_of(&self, cause: Cause, gazetteer: Option<&Gazetteer>, listing: Listing) -> String {
        let Some((keys, gazetteer)) = self.keys.get(&cause).zip(gazetteer) else { return String::new() };
        let spell = |key: &String| {
            let nearest = (cause == Cause::NoRegion).then(|| nearest_name(key, &gazetteer.names)).flatten();
            nearest.map_or(quoted(key), |name| format!("{} (nearest: {})", quoted(key), quoted(name)))
        };
        let limit = if listing == Listing::All { KEPT_KEYS } else { NOTED };
        let shown = Vec::from_iter(keys.iter().take(limit).map(spell)).join(", ");
        match keys.len().saturating_sub(limit) {
            0 => format!(": {shown}"),
            _ if keys.len() > KEPT_KEYS => format!(": {shown} and thousands more"),
            rest => format!(": {shown} and {} more", grouped(rest as f64)),
        }
    }

    pub fn add(&mut self, other: Self) {
        for (cause, keys) in other.keys {
            keys.into_iter().for_each(|key| self.add_key(cause, key));
        }
        for (cause, (more, places)) in other.counts {
            let (count, first) = self.counts.entry(cause).or_default();
            *count += more;
            first.extend(places);
            first.sort();
            first.truncate(PLACES_SHOWN);
        }
    }

    /// Without the rows that are drawn after all, or that were meant to be left out.
    pub fn of_skipped(mut self) -> Self {
        self.counts
            .retain(|cause, _| !matches!(cause, Cause::Zero | Cause::AtOrigin | Cause::Miscoded | Cause::Filtered));
        self
    }

    pub fn count(&self, cause: Cause) -> u64 {
        self.counts.get(&cause).map_or(0, |(count, _)| *count)
    }

    pub fn sentences(&self, file_set: &FileSet, gazetteer: Option<&Gazetteer>, listing: Listing) -> Vec<String> {
        let sentence = |(cause, (count, first)): (&Cause, &(u64, Vec<Place>))| {
            let rows = counted(*count, "row");
            let skipped = |why: &str| format!("skipped {rows} {why}");
            let what = match cause {
                Cause::Ragged => skipped("whose fields do not match the header"),
                Cause::Uncompared(column) => {
                    skipped(&format!("whose {} {FILTER} cannot compare", quoted(&file_set.columns[*column as usize])))
                }
                Cause::NoPosition => skipped("without a position"),
                Cause::RegionGroup => skipped("for groups of regions, which would count their members twice"),
                Cause::SeveralRegions => skipped("whose name several regions have; add the state, or use codes"),
                Cause::NoRegion => skipped("whose key matches no region"),
                Cause::BadPosition => skipped("whose position is unreadable"),
                Cause::OffGlobe => skipped("whose position is not on the globe"),
                Cause::Unprojected(why) => skipped(&why.to_string()),
                Cause::NoValue => skipped("without a value"),
                Cause::BadValue => skipped("whose value is not a usable number"),
                Cause::BadPer => skipped(&format!("whose {PER} is not a positive number")),
                Cause::BadCount => skipped(&format!("whose {COUNT} is not a positive whole number")),
                Cause::NoTime => skipped(&format!("whose {TIME} is missing or unreadable")),
                Cause::Placeholder(day) => {
                    let date = iso_name(day * DAY_US).unwrap_or_default();
                    skipped(&format!("whose {TIME} is {date}, a placeholder that lies far from all the rest"))
                }
                Cause::NoNumber(column, is_log) => format!(
                    "the panels and brushes of {} leave out {rows} with no {}number there",
                    quoted(&file_set.columns[*column as usize]),
                    if *is_log { "positive " } else { "" }
                ),
                Cause::Zero => format!("nothing is drawn for {rows} whose value is zero"),
                Cause::AtOrigin => format!("drawing {rows} at 0,0, which often stands for an unknown place"),
                Cause::Miscoded => format!("read {rows} with stray bytes as windows-1252; {ENCODING} overrides"),
                Cause::Filtered => return format!("{FILTER} left out {rows}"),
            };
            let more = if *count > first.len() as u64 { ", …" } else { "" };
            format!("{what} ({}{more}){}", file_set.places(first), self.keys_of(*cause, gazetteer, listing))
        };
        self.counts
            .iter()
            .filter(|(cause, (count, _))| **cause != Cause::AtOrigin || *count >= 3)
            .map(sentence)
            .collect()
    }
}
