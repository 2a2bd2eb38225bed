//! Counts the rows that were skipped or are suspect, by cause.

use crate::columns::FileSet;
use roundel_core::calendar::{DAY_US, iso_name};
use roundel_core::geo::Limit;
use roundel_core::option::{BY_REGION, COUNT, ENCODING, FILTER, PER, TIME};
use roundel_core::rows::Place;
use roundel_core::text::{counted, quoted};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Ragged,
    /// With the column of a filter.
    Uncompared(u32),
    NoPosition,
    RegionGroup,
    SeveralRegions,
    StrayTown,
    NotOfItsCode,
    NoRegion,
    BadPosition,
    OffGlobe,
    Unprojected(Limit),
    NoPolygon,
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
}

const PLACES_SHOWN: usize = 3;

impl Cause {
    /// Whether a row has a key, and would have been drawn if that gave one place.
    pub fn is_a_lost_key(self) -> bool {
        matches!(self, Self::SeveralRegions | Self::StrayTown | Self::NotOfItsCode | Self::NoRegion)
    }
}

impl Report {
    /// Of so many rows, the first of which is there.
    pub fn of(cause: Cause, rows: u64, first: Place) -> Self {
        Self { counts: BTreeMap::from([(cause, (rows, vec![first]))]) }
    }

    /// Places must be noted in reading order.
    pub fn note(&mut self, cause: Cause, place: impl FnOnce() -> Place) {
        let (count, first) = self.counts.entry(cause).or_default();
        *count += 1;
        if first.len() < PLACES_SHOWN {
            first.push(place());
        }
    }

    /// The same of many rows, by their ids.
    pub fn note_all(&mut self, cause: Cause, mut ids: impl Iterator<Item = u32>, place: impl Fn(u32) -> Place) {
        ids.by_ref().take(PLACES_SHOWN).for_each(|id| self.note(cause, || place(id)));
        let more = ids.count() as u64;
        self.counts.entry(cause).and_modify(|(count, _)| *count += more);
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn add(&mut self, other: Self) {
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

    /// `keys_of` gives the end of the sentence for a cause.
    pub fn sentences(&self, file_set: &FileSet, keys_of: impl Fn(Cause) -> String) -> Vec<String> {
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
                Cause::StrayTown => skipped("whose name is only that of a small town in another country than the rest"),
                Cause::NotOfItsCode => skipped("whose name is not that of the region with its code"),
                Cause::NoRegion => skipped("whose key matches no region"),
                Cause::BadPosition => skipped("whose position is unreadable"),
                Cause::OffGlobe => skipped("whose position is not on the globe"),
                Cause::Unprojected(why) => skipped(&why.to_string()),
                Cause::NoPolygon => skipped(&format!("in no polygon of {BY_REGION}")),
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
            format!("{what} ({}{more}){}", file_set.places(first), keys_of(*cause))
        };
        self.counts
            .iter()
            .filter(|(cause, (count, _))| **cause != Cause::AtOrigin || *count >= 3)
            .map(sentence)
            .collect()
    }
}
