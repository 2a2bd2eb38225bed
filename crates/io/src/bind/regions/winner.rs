//! Which set one column's keys are of.

use super::census::Census;
use super::context::AreaColumn;
use super::reading::Reading;
use super::screening::Screened;
use crate::parse::place_headings::PlaceWord;
use crate::places::region_sets::built_in;
use crate::places::{Area, Reliance, Set, keys, narrow};
use rustc_hash::FxHashSet;

/// A column is taken unasked only if at least this share of its different keys match.
const FOUND_SHARE: f64 = 0.6;
/// Almost any list of words has some towns in it, and any list of numbers some ZIP codes.
const TOWN_SHARE: f64 = 0.8;
/// A column that is named needs over half.
const MOST: f64 = 0.501;
/// Many other countries' postal codes are ZIP codes too.
const POSTCODE_SHARE: f64 = 0.95;
const LEAST_POSTCODES: usize = 8;
/// The set that a heading names is taken though another has this much more of the keys.
const HEADING_MARGIN: f64 = 0.2;
const NEARLY_ALL: f64 = 0.9;
/// Keys that are this share of a country's provinces are no towns, though each has a town's name.
const MOST_PROVINCES: f64 = 0.7;

/// How far the user has pointed to a column.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Asked {
    Not,
    /// As the label, or by naming its set.
    Partly,
    ByName,
    /// By its name and by its set.
    Wholly,
}

/// The readings of one column that are best, of which there is one unless the keys leave it open.
pub struct Winner<'a> {
    pub tied: Vec<&'a Reading>,
    /// Whether its keys are bare codes that may fit by chance.
    pub is_doubtful: bool,
}

impl<'a> Winner<'a> {
    pub fn of(screened: &Screened, readings: &'a [Reading], census: &Census, asked: Asked) -> Option<Self> {
        let all_rows: u64 = census.rows.iter().sum();
        let is_enough = |reading: &&Reading| {
            let least = least_share(reading, asked);
            // A long tail of misspellings has few rows.
            let has_rows =
                reading.matched_rows as f64 >= least * all_rows as f64 && screened.share_of(reading.set()) >= least;
            reading.matched_keys > 0 && (reading.share() >= least || has_rows)
        };
        let mut tied = Vec::from_iter(readings.iter().filter(is_enough));
        let word = screened.word;
        if !screened.is_set_named {
            let has_states = readings.iter().any(|it| it.set() == Set::UsStates && it.share() >= NEARLY_ALL);
            // Many counties are named after towns and states.
            let are_counties = word == Some(PlaceWord::County) || word != Some(PlaceWord::Town) && !has_states;
            tied.retain(|reading| reading.set() != Set::UsCounties || are_counties);
        }
        let top = tied.iter().map(|reading| reading.share()).fold(0.0, f64::max);
        let is_near_top = |reading: &Reading| reading.share() >= top - HEADING_MARGIN;
        narrow(&mut tied, |reading| is_near_top(reading) && is_named_by(word, reading));
        if tied.iter().any(|reading| is_near_top(reading) && has_most_provinces(reading)) {
            tied.retain(|reading| reading.set() != Set::Towns);
        }
        if let Some(states) = readings.iter().find(|it| it.set() == Set::UsStates && it.share() >= NEARLY_ALL) {
            // The states are among the provinces, and have a map of their own.
            let is_alike = |it: &Reading| it.set() == Set::Provinces && it.placed_keys > 0 && it.lies_within(states);
            tied.iter_mut().filter(|reading| is_alike(reading)).for_each(|reading| *reading = states);
            tied.dedup_by_key(|reading| reading.set());
        }
        let top = tied.iter().map(|reading| reading.share()).fold(0.0, f64::max);
        tied.retain(|reading| reading.share() == top);
        break_ties(&mut tied, word, census);
        let is_doubtful = match tied.first()?.matches.reliance {
            _ if asked != Asked::Not => false,
            Reliance::None => false,
            Reliance::Letters => !matches!(word, Some(PlaceWord::Province | PlaceWord::State | PlaceWord::Country)),
            Reliance::Numbers => word != Some(PlaceWord::Province),
        };
        Some(Self { tied, is_doubtful })
    }

    pub fn first(&self) -> &'a Reading {
        self.tied[0]
    }

    /// If its keys are countries or provinces.
    pub fn as_areas(&self, census: &Census) -> Option<AreaColumn> {
        let (first, cells) = (self.first(), census.column(self.first().column));
        let has_heading =
            matches!(first.word, Some(PlaceWord::Country | PlaceWord::State | PlaceWord::Province | PlaceWord::Region));
        let are_numbers = cells.texts.iter().any(|text| keys::number(text).is_some());
        let is_other = matches!(first.word, Some(PlaceWord::Town | PlaceWord::Zip)) || first.set() > Set::Provinces;
        if is_other || !has_heading && (are_numbers || self.is_doubtful) {
            return None;
        }
        let mut areas = vec![Vec::new(); cells.texts.len()];
        for (entry, reading) in (0..census.len()).flat_map(|entry| self.tied.iter().map(move |it| (entry, *it))) {
            let (known, place) = (&mut areas[cells.of_entry[entry] as usize], reading.place(entry));
            let others = reading.key(census, entry).lookup.candidates.iter().filter(|_| place.is_none());
            for area in place.into_iter().chain(others.map(|it| reading.gazetteer.place(it))).map(|place| place.area) {
                known.extend((area.depth() > 0 && !known.contains(&area)).then_some(area));
            }
        }
        let (holds_countries, is_sure) =
            (self.tied.iter().all(|it| it.set() == Set::Countries), has_heading || !cells.holds_codes());
        Some(AreaColumn {
            column: first.column,
            holds_countries,
            is_sure: (is_sure || first.set() == Set::UsStates) && !are_numbers,
            areas,
        })
    }
}

fn least_share(reading: &Reading, asked: Asked) -> f64 {
    match (reading.set(), reading.word) {
        (Set::Towns | Set::UsZips, word) if asked == Asked::ByName && !is_named_by(word, reading) => MOST,
        _ if asked >= Asked::ByName => f64::MIN_POSITIVE,
        _ if asked == Asked::Partly => FOUND_SHARE,
        (Set::Towns, Some(PlaceWord::Town)) => FOUND_SHARE,
        (Set::Countries, Some(PlaceWord::Country)) => 0.5,
        (Set::UsZips, Some(PlaceWord::Postcode)) if reading.keys < LEAST_POSTCODES => f64::INFINITY,
        (Set::UsZips, Some(PlaceWord::Postcode)) => POSTCODE_SHARE,
        (Set::Towns | Set::UsZips, _) => TOWN_SHARE,
        _ => FOUND_SHARE,
    }
}

fn is_named_by(word: Option<PlaceWord>, reading: &Reading) -> bool {
    match (word, reading.set()) {
        (Some(PlaceWord::Zip | PlaceWord::Postcode), set) => set == Set::UsZips,
        (Some(PlaceWord::County), set) => matches!(set, Set::UsCounties | Set::Provinces),
        (Some(PlaceWord::Town), set) => set == Set::Towns,
        (Some(PlaceWord::Country), set) => set == Set::Countries,
        (Some(PlaceWord::Province), set) => set == Set::Provinces,
        (Some(PlaceWord::State | PlaceWord::Region), set) => set != Set::Towns,
        _ => false,
    }
}

fn has_most_provinces(reading: &Reading) -> bool {
    let Some(home) = reading.matches.home.filter(|_| reading.set() == Set::Provinces) else { return false };
    let placed = FxHashSet::from_iter(reading.places().map(|place| place.area));
    let has_most = |depth: usize| {
        let is_of_level = |area: &Area| area.lies_in(home) && area.depth() == depth;
        let all = built_in(Set::Provinces).places.iter().filter(|place| is_of_level(&place.area)).count();
        all > 0 && placed.iter().filter(|area| is_of_level(area)).count() as f64 >= MOST_PROVINCES * all as f64
    };
    has_most(2) || has_most(3)
}

/// Among readings with the same share of the keys.
fn break_ties(tied: &mut Vec<&Reading>, word: Option<PlaceWord>, census: &Census) {
    narrow(tied, |reading| !reading.area_columns.is_empty());
    // The number of a county within its state is also that of some state or country.
    if tied.first().is_some_and(|first| census.column(first.column).holds_codes()) {
        narrow(tied, |reading| reading.set() == Set::UsCounties && reading.context_has_states());
    }
    if word == Some(PlaceWord::State) {
        narrow(tied, |reading| reading.set() == Set::UsStates);
    }
    // Few tables are of the towns called Georgia and Florida, but many are of those called Dallas and Houston.
    if !narrow(tied, |reading| reading.set() <= Set::UsStates) && tied.iter().any(|it| it.set() == Set::UsCounties) {
        tied.retain(|reading| matches!(reading.set(), Set::UsCounties | Set::Towns));
    }
    if tied.first().is_some_and(|first| first.set() == Set::File) {
        tied.truncate(1);
    }
}
