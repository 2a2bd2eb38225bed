//! One column of a census, matched to one set.

use super::census::{Census, Distinct};
use super::context::{AreaColumn, Context};
use crate::parse::number::is_missing;
use crate::parse::place_headings::PlaceWord;
use crate::places::{Area, Gazetteer, Key, Level, Lookup, Match, Matches, Place, Set, keys, look_up, match_keys};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Fewer keys than this cannot show that a column of states is about something else.
const FEW_KEYS: usize = 5;

pub struct Reading {
    pub column: usize,
    pub word: Option<PlaceWord>,
    pub gazetteer: Arc<Gazetteer>,
    /// The columns that say where its keys lie, the coarser first.
    pub area_columns: Vec<usize>,
    pub context: Context,
    /// For each of the column's different texts.
    lookups: Vec<Lookup>,
    /// For each entry of the census.
    pub matches: Matches,
    /// The column's different keys, those that match something, and those that are placed.
    pub keys: usize,
    pub matched_keys: usize,
    pub placed_keys: usize,
    pub matched_rows: u64,
}

pub struct Reader<'a> {
    pub census: &'a Census,
    pub within: &'a [Area],
    pub area_columns: &'a [AreaColumn],
    /// Whether the user has named them, so that they are used whatever they say.
    pub are_named: bool,
}

impl Reader<'_> {
    pub fn read(&self, column: usize, word: Option<PlaceWord>, gazetteer: &Arc<Gazetteer>) -> Reading {
        let (census, cells) = (self.census, self.census.column(column));
        let look = |index: usize| look_up(gazetteer, cells.texts.get(index));
        let lookups: Vec<Lookup> = (0..cells.texts.len()).into_par_iter().with_min_len(256).map(look).collect();
        let chosen =
            Vec::from_iter([true, false].into_iter().filter_map(|it| self.best(column, gazetteer, &lookups, it)));
        let context = Context::new(census, self.within, &chosen);
        let (firsts, like) = context.different(cells);
        let keys = Vec::from_iter(firsts.into_iter().map(|entry| key(census, column, &lookups, &context, entry)));
        let level = match word {
            Some(PlaceWord::Region | PlaceWord::State) => Some(Level::Upper),
            Some(PlaceWord::Province) => Some(Level::Lower),
            _ => None,
        };
        let mut matches = match_keys(gazetteer, &keys, level);
        matches.found = like.into_iter().map(|index| matches.found[index as usize]).collect();
        let (mut is_matched, mut is_placed) = (vec![false; lookups.len()], vec![false; lookups.len()]);
        let mut matched_rows = 0;
        for ((found, text), rows) in matches.found.iter().zip(&cells.of_entry).zip(&census.rows) {
            if !matches!(found, Match::Nothing | Match::Stray) {
                is_matched[*text as usize] = true;
                is_placed[*text as usize] |= found.candidate().is_some();
                matched_rows += rows;
            }
        }
        let count = |flags: &[bool]| flags.iter().filter(|flag| **flag).count();
        Reading {
            column,
            word,
            gazetteer: gazetteer.clone(),
            area_columns: chosen.iter().map(|it| it.column).collect(),
            keys: count(&is_matched) + different_failures(cells, &is_matched),
            matched_keys: count(&is_matched),
            placed_keys: count(&is_placed),
            context,
            lookups,
            matches,
            matched_rows,
        }
    }

    /// The column of countries, or of provinces, that most keys lie within. One that speaks against most of them is
    /// about something else, such as where a firm was founded.
    fn best(
        &self,
        column: usize,
        gazetteer: &Gazetteer,
        lookups: &[Lookup],
        of_countries: bool,
    ) -> Option<&AreaColumn> {
        let (census, set) = (self.census, gazetteer.set);
        let is_coarser = |other: &&AreaColumn| {
            let has_fewer = other.areas.len() < lookups.len() || self.are_named;
            let takes_it = match set {
                Set::Provinces => other.holds_countries || has_fewer,
                Set::UsStates => other.holds_countries,
                Set::UsCounties | Set::Towns | Set::UsZips => true,
                Set::Countries | Set::File => false,
            };
            other.column != column && other.holds_countries == of_countries && takes_it
        };
        let judged = |other: &'_ AreaColumn| {
            let context = Context::new(census, &[], &[other]);
            let keys = (0..census.len()).into_par_iter().map(|entry| key(census, column, lookups, &context, entry));
            let tried = keys.filter(|key| !key.lookup.candidates.is_empty() && !key.areas.is_empty());
            let counts = tried.map(|key| (1, usize::from(key.candidates(gazetteer).next().is_some())));
            let (tried, kept) = counts.reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
            let is_believed = match set {
                // These are in one country, so a column that names several is about something else.
                Set::UsStates | Set::UsCounties if of_countries => kept == tried,
                _ => 2 * kept >= tried || tried < FEW_KEYS && other.is_sure,
            };
            (self.are_named || tried > 0 && is_believed).then_some(kept)
        };
        let usable = self.area_columns.iter().filter(is_coarser).filter_map(|other| Some((judged(other)?, other)));
        usable.min_by_key(|(kept, _)| std::cmp::Reverse(*kept)).map(|(_, other)| other)
    }
}

/// How many keys match nothing. One that is spelled in two ways counts once, so that it weighs no more against the set.
fn different_failures(cells: &Distinct, is_matched: &[bool]) -> usize {
    let failed = cells.texts.iter().zip(is_matched).filter(|(text, is_matched)| !**is_matched && !is_missing(text));
    FxHashSet::from_iter(failed.map(|(text, _)| keys::identity(text))).len()
}

fn key<'a>(census: &'a Census, column: usize, lookups: &'a [Lookup], context: &'a Context, entry: usize) -> Key<'a> {
    let cells = census.column(column);
    Key { text: cells.get(entry), lookup: &lookups[cells.of_entry[entry] as usize], areas: context.areas(entry) }
}

impl Reading {
    pub fn set(&self) -> Set {
        self.gazetteer.set
    }

    /// Of its different keys, those that match.
    pub fn share(&self) -> f64 {
        self.matched_keys as f64 / self.keys.max(1) as f64
    }

    pub fn key<'a>(&'a self, census: &'a Census, entry: usize) -> Key<'a> {
        key(census, self.column, &self.lookups, &self.context, entry)
    }

    pub fn place(&self, entry: usize) -> Option<&Place> {
        Some(self.gazetteer.place(&self.matches.found[entry].candidate()?))
    }

    pub fn places(&self) -> impl Iterator<Item = &Place> {
        (0..self.matches.found.len()).filter_map(|entry| self.place(entry))
    }

    pub fn context_has_states(&self) -> bool {
        let is_state = |area: &Area| area.depth() == 2 && area.lies_in(Area::UNITED_STATES);
        (0..self.matches.found.len()).any(|entry| self.context.areas(entry).iter().any(is_state))
    }

    /// Whether most of its places lie in those of another reading, row by row.
    pub fn lies_within(&self, outer: &Self) -> bool {
        let pairs = || (0..self.matches.found.len()).filter_map(|entry| self.place(entry).zip(outer.place(entry)));
        let within = pairs().filter(|(inner, outer)| inner.area.may_lie_in(outer.area)).count();
        within > 0 && 2 * within >= pairs().count()
    }
}
