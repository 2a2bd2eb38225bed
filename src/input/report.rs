//! Counts the rows that were skipped or are suspect, by cause.

use super::file_set::{FileSet, Place};
use crate::text::{counted, quoted};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Ragged,
    /// With the column of a filter.
    Uncompared(u32),
    NoPosition,
    BadPosition,
    OffGlobe,
    /// With the projection's own words for why.
    Unprojected(&'static str),
    NoValue,
    BadValue,
    BadPer,
    BadCount,
    Zero,
    AtOrigin,
    Miscoded,
    Filtered,
}

#[derive(Clone, Debug, Default)]
pub struct Report(BTreeMap<Cause, (u64, Vec<Place>)>);

const PLACES_SHOWN: usize = 3;

impl Report {
    /// Places must be noted in reading order.
    pub fn note(&mut self, cause: Cause, place: impl FnOnce() -> Place) {
        let (count, first) = self.0.entry(cause).or_default();
        *count += 1;
        if first.len() < PLACES_SHOWN {
            first.push(place());
        }
    }

    pub fn add(&mut self, other: Self) {
        for (cause, (more, places)) in other.0 {
            let (count, first) = self.0.entry(cause).or_default();
            *count += more;
            first.extend(places);
            first.sort();
            first.truncate(PLACES_SHOWN);
        }
    }

    pub fn count(&self, cause: Cause) -> u64 {
        self.0.get(&cause).map_or(0, |(count, _)| *count)
    }

    pub fn sentences(&self, file_set: &FileSet) -> Vec<String> {
        let sentence = |(cause, (count, first)): (&Cause, &(u64, Vec<Place>))| {
            let rows = counted(*count, "row");
            let skipped = |why: &str| format!("skipped {rows} {why}");
            let what = match cause {
                Cause::Ragged => skipped("whose fields do not match the header"),
                Cause::Uncompared(column) => {
                    skipped(&format!("whose {} --filter cannot compare", quoted(&file_set.columns[*column as usize])))
                }
                Cause::NoPosition => skipped("without a position"),
                Cause::BadPosition => skipped("whose position is unreadable"),
                Cause::OffGlobe => skipped("whose position is not on the globe"),
                Cause::Unprojected(why) => skipped(why),
                Cause::NoValue => skipped("without a value"),
                Cause::BadValue => skipped("whose value is not a usable number"),
                Cause::BadPer => skipped("whose --per is not a positive number"),
                Cause::BadCount => skipped("whose --count is not a positive whole number"),
                Cause::Zero => format!("nothing is drawn for {rows} whose value is zero"),
                Cause::AtOrigin => format!("drawing {rows} at 0,0, which often stands for an unknown place"),
                Cause::Miscoded => format!("read {rows} with stray bytes as windows-1252; --encoding overrides"),
                Cause::Filtered => return format!("--filter left out {rows}"),
            };
            format!("{what} ({}{})", file_set.places(first), if *count > first.len() as u64 { ", …" } else { "" })
        };
        self.0.iter().filter(|(cause, (count, _))| **cause != Cause::AtOrigin || *count >= 3).map(sentence).collect()
    }
}
