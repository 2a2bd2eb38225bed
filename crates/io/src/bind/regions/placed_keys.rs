//! What has become of each different key of a table.

use super::census::{Census, Distinct, hash_of, hashes_of};
use super::reading::Reading;
use super::row_entries::RowEntries;
use crate::places::{Area, Candidate, Gazetteer, KeyKind, Match, Place, Set};
use crate::table::ColumnData;
use glam::DVec2;
use roundel_core::rows::{Lines, Texts};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Placed(Candidate, Option<Remark>),
    Blank,
    Group,
    Several,
    Stray,
    /// Its code matches, but its name shows that the code is of another kind.
    NotOfItsCode,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    AtHome,
    Largest,
    /// It is placed by its name, though its code is another place's.
    AgainstCode,
    /// It is placed by its code, though its name is nothing like that place's.
    AgainstName,
}

#[derive(Debug)]
pub struct PlacedKey {
    pub outcome: Outcome,
    /// The first of the areas that its row names.
    pub area: Area,
    /// In all the table, whatever the filters.
    pub rows: u64,
}

#[derive(Debug)]
pub struct Regions {
    pub gazetteer: Arc<Gazetteer>,
    /// The column of keys, that of their names if those are codes, and those that say where they lie.
    pub columns: Vec<usize>,
    /// Which of those has the name, if there is one, and from which on they say where.
    name_slot: usize,
    first_area_slot: usize,
    pub keys: Vec<PlacedKey>,
    /// For each of the columns, the cell of each key.
    cells: Vec<Texts>,
    by_hash: OnceLock<FxHashMap<u64, u32>>,
    row_entries: Option<Arc<RowEntries>>,
    /// The key of each entry of the census.
    of_entry: Vec<u32>,
    /// Of each key. Every row looks here, so they lie close together.
    positions: Vec<DVec2>,
    pub home: Option<Area>,
    /// Which columns and set were chosen, and why.
    pub description: String,
    pub reasons: Vec<String>,
    /// Of a finer column that could place the rows.
    pub offer: Option<String>,
}

impl Outcome {
    pub(super) fn of(reading: &Reading, census: &Census, entry: usize) -> Self {
        match reading.matches.found[entry] {
            Match::Place(place) => Self::Placed(place, None),
            Match::AtHome(place) => Self::Placed(place, Some(Remark::AtHome)),
            Match::Largest(place) => Self::Placed(place, Some(Remark::Largest)),
            Match::Group => Self::Group,
            Match::Several => Self::Several,
            Match::Stray => Self::Stray,
            Match::Nothing if census.column(reading.column).get(entry).is_empty() => Self::Blank,
            Match::Nothing => Self::Unknown,
        }
    }
}

/// The first entry with each different row of these columns, and which of those each entry is like.
fn different(columns: &[&Distinct], entries: usize) -> (Vec<usize>, Vec<u32>) {
    let (mut firsts, mut known) = (Vec::new(), FxHashMap::default());
    let index = |entry: usize| {
        *known.entry(hash_of(columns.iter().map(|cells| cells.get(entry)))).or_insert_with(|| {
            firsts.push(entry);
            firsts.len() as u32 - 1
        })
    };
    let like = (0..entries).map(index).collect();
    (firsts, like)
}

impl Regions {
    /// `readings` are one, or those of codes and then of names. `outcome` is of each entry of the census.
    pub(super) fn new(census: &Census, readings: &[&Reading], outcome: impl Fn(usize) -> Outcome) -> Self {
        let named = readings[readings.len() - 1];
        let mut columns = Vec::from_iter(readings.iter().map(|reading| reading.column));
        for column in readings.iter().flat_map(|reading| reading.area_columns.iter().rev()) {
            columns.extend((!columns.contains(column)).then_some(*column));
        }
        let distinct = Vec::from_iter(columns.iter().map(|column| census.column(*column)));
        let (firsts, of_entry) = match columns.len() == census.column_count() {
            true => ((0..census.len()).collect(), (0..census.len() as u32).collect()),
            false => different(&distinct, census.len()),
        };
        let key = |entry: &usize| {
            let area = named.context.areas(*entry).first().copied().unwrap_or_default();
            PlacedKey { outcome: outcome(*entry), area, rows: 0 }
        };
        let mut keys = Vec::from_iter(firsts.iter().map(key));
        of_entry.iter().zip(&census.rows).for_each(|(key, rows)| keys[*key as usize].rows += rows);
        let mut cells = vec![Texts::default(); columns.len()];
        for (cells, distinct) in cells.iter_mut().zip(&distinct) {
            firsts.iter().for_each(|entry| cells.push(distinct.get(*entry)));
        }
        let position = |key: &PlacedKey| match key.outcome {
            Outcome::Placed(place, _) => named.gazetteer.place(&place).position.unwrap_or(DVec2::NAN),
            _ => DVec2::NAN,
        };
        Self {
            positions: keys.iter().map(position).collect(),
            gazetteer: named.gazetteer.clone(),
            columns,
            name_slot: readings.len() - 1,
            first_area_slot: readings.len(),
            keys,
            cells,
            by_hash: OnceLock::new(),
            row_entries: census.row_entries.clone(),
            of_entry,
            home: named.matches.home,
            description: String::new(),
            reasons: Vec::new(),
            offer: None,
        }
    }

    /// Of each row, its key and its position, which is NaN if it has none. The keys' columns are the batch's first.
    pub fn place_rows(&self, batch: &[ColumnData], rows: usize) -> Vec<(Option<u32>, DVec2)> {
        let hashes = hashes_of(&batch[..self.columns.len()], rows);
        let by_hash = self
            .by_hash
            .get_or_init(|| (0..self.keys.len() as u32).map(|key| (hash_of(self.cells_of(key)), key)).collect());
        let keys = Vec::from_iter(hashes.iter().map(|hash| by_hash.get(hash).copied()));
        keys.into_iter().map(|key| (key, key.map_or(DVec2::NAN, |key| self.positions[key as usize]))).collect()
    }

    /// Whether [`place_known_rows`](Self::place_known_rows) can serve.
    pub fn knows_rows(&self) -> bool {
        self.row_entries.is_some()
    }

    /// The same without the keys' columns. `None` if the table had no such batch when its keys were listed.
    pub fn place_known_rows(&self, part: usize, lines: &Lines) -> Option<Vec<(Option<u32>, DVec2)>> {
        let entries = self.row_entries.as_ref()?.of_batch(part, lines)?;
        let keys = entries.iter().map(|entry| self.of_entry[*entry as usize]);
        Some(keys.map(|key| (Some(key), self.positions[key as usize])).collect())
    }

    /// Its name if it has one, and else its code.
    pub fn name(&self, key: u32) -> &str {
        Some(self.cells[self.name_slot].get(key as usize)).filter(|name| !name.is_empty()).unwrap_or(self.code(key))
    }

    pub fn code(&self, key: u32) -> &str {
        self.cells[0].get(key as usize)
    }

    pub fn cells_of(&self, key: u32) -> impl Iterator<Item = &str> {
        self.cells.iter().map(move |cells| cells.get(key as usize))
    }

    /// With its state and country.
    pub fn full_name(&self, key: u32) -> String {
        let areas = self.cells[self.first_area_slot..].iter().map(|cells| cells.get(key as usize));
        Vec::from_iter([self.name(key)].into_iter().chain(areas.filter(|text| !text.is_empty()))).join(", ")
    }

    pub fn candidate(&self, key: u32) -> Option<Candidate> {
        if let Outcome::Placed(place, _) = self.keys[key as usize].outcome { Some(place) } else { None }
    }

    pub fn place(&self, key: u32) -> Option<&Place> {
        Some(self.gazetteer.place(&self.candidate(key)?))
    }

    /// Those of some keys, in order, that are totals of others among them.
    pub fn totals_among(&self, keys: impl Iterator<Item = u32>) -> Vec<u32> {
        if !matches!(self.gazetteer.set, Set::Countries | Set::Provinces) {
            return Vec::new();
        }
        let placed = Vec::from_iter(keys.filter_map(|key| Some((key, self.candidate(key)?))));
        let area = |place: &Candidate| self.gazetteer.place(place).area;
        let parts =
            FxHashSet::from_iter(placed.iter().filter(|(_, it)| it.kind == KeyKind::Part).map(|(_, it)| it.place));
        let above = |(_, place): &(u32, Candidate)| {
            let area = area(place);
            (2..area.depth()).map(move |depth| area.at_depth(depth))
        };
        let divided = FxHashSet::from_iter(placed.iter().flat_map(above));
        let is_total =
            |it: &Candidate| it.kind != KeyKind::Part && parts.contains(&it.place) || divided.contains(&area(it));
        placed.iter().filter(|(_, place)| is_total(place)).map(|(key, _)| *key).collect()
    }
}
