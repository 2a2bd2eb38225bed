//! Background jobs other than loading and merging: a symbol's rows, a column's range, and saving.

use crate::error::{Error, Result};
use crate::export::table::csv_field;
use crate::export::{Output, Rasteriser};
use crate::input::{ColumnRequest, ColumnTypes, Findings, InputTable, Kind, Place, ReadAs, Row};
use crate::map::Map;
use crate::map::bubble::Bubble;
use crate::map::symbolizer::{Symbolizer, ViewRequest};
use crate::progress::Progress;
use crate::settings::{Aggregate, Settings};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

const MAX_CHOICES: usize = 200;

/// The rows of one symbol, largest first, or from its max or min.
pub struct Members {
    pub map: Arc<Map>,
    pub bubble: Bubble,
    pub rows: Vec<Row>,
}

impl Members {
    pub fn of(map: Arc<Map>, bubble: Bubble) -> Self {
        let (tree, mut rows) = (&map.data.points.sets[bubble.set].tree, Vec::new());
        match map.symbolization.merged.get(bubble.set) {
            Some(merged) => merged.members(tree, |symbol| symbol == bubble.source, |_, row| rows.push(*row)),
            None => tree.rows_within(crate::rect::Rect::around(bubble.center, 0.0), |row| {
                rows.extend((row.id as usize == bubble.source).then_some(*row))
            }),
        }
        let aggregate = map.style.settings.aggregate;
        let key = |row: &Row| match aggregate {
            Aggregate::Max => -row.value,
            Aggregate::Min => row.value,
            Aggregate::Sum | Aggregate::Mean => -row.value.abs(),
        };
        rows.par_sort_unstable_by(|a, b| key(a).total_cmp(&key(b)).then(a.id.cmp(&b.id)));
        Self { map, bubble, rows }
    }

    /// A row's label, or where it is in the input; and its value or rate.
    pub fn describe(&self, row: &Row) -> (String, f64) {
        let (data, store) = (&self.map.data, &self.map.data.points.sets[self.bubble.set].tree.store);
        let label = Some(store.extras.labels.get(row.id as usize)).filter(|label| !label.is_empty());
        let name = label.map_or_else(|| data.files().places(&[store.place(row.id)]), str::to_owned);
        (name, (store.extras.magnitude(row) * self.map.symbolization.rules.times).copysign(row.value) + 0.0)
    }

    /// Reads the input again, to write these rows with all their columns.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (data, output) = (&self.map.data, Output::create(path)?);
        let (file_set, store) = (data.files(), &data.points.sets[self.bubble.set].tree.store);
        let mut places: Vec<Place> = self.rows.iter().map(|row| store.place(row.id)).collect();
        places.sort_unstable();
        let requests: Vec<ColumnRequest> =
            (0..file_set.columns.len()).map(|column| ColumnRequest { column, read_as: ReadAs::Text }).collect();
        let joined = |fields: &mut dyn Iterator<Item = &str>| fields.map(csv_field).collect::<Vec<_>>().join(",");
        let found = Mutex::new(Vec::new());
        file_set.scan(&requests, &|_, _| true, &Progress::default(), &|part, batch| {
            let numbered = (0..batch.lines.len()).map(|row| (Place { part, line: batch.lines.get(row) }, row));
            let own = numbered.filter(|(place, _)| places.binary_search(place).is_ok());
            let mut lines: Vec<_> = own
                .map(|(place, row)| (place, joined(&mut batch.columns.iter().map(|cells| cells.texts.get(row)))))
                .collect();
            found.lock().expect("no holder panics").append(&mut lines);
            Ok(())
        })?;
        let mut found = found.into_inner().expect("no holder panics");
        if found.len() != places.len() {
            return Err(Error::data("it has changed since it was opened; open it again").at(&file_set.name));
        }
        found.sort_unstable();
        let header = joined(&mut file_set.columns.iter().map(String::as_str));
        output.write(|out| {
            [&header]
                .into_iter()
                .chain(found.iter().map(|(_, line)| line))
                .try_for_each(|line| writeln!(out, "{line}"))
                .map_err(Error::write)
        })
    }
}

/// What a filter control offers for a column: its range, or its first categories.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub column: String,
    pub range: Option<[f64; 2]>,
    pub has_fractions: bool,
    pub categories: BTreeSet<String>,
}

impl Profile {
    pub fn of(table: &InputTable, settings: &Settings, column: usize) -> Result<Self> {
        let (file_set, findings) = (&table.files, Findings::default());
        let mut types = ColumnTypes::new(file_set, settings, &findings)?;
        let read_as = if types.kind(column) == Kind::Number { types.number(column) } else { ReadAs::Text };
        let profile = Mutex::new(Self { column: file_set.columns[column].clone(), ..Self::default() });
        table.scan(&[ColumnRequest { column, read_as }], &|_, _| true, &Progress::default(), &|_, batch| {
            let (cells, mut profile) = (&batch.columns[0], profile.lock().expect("no holder panics"));
            for number in cells.numbers.iter().copied().filter(|number| number.is_finite()) {
                profile.range = Some(
                    profile.range.map_or([number; 2], |[least, greatest]| [least.min(number), greatest.max(number)]),
                );
                profile.has_fractions |= number.fract() != 0.0;
            }
            for text in (0..batch.lines.len()).map(|row| cells.texts.get(row)).filter(|text| !text.is_empty()) {
                if profile.categories.len() < MAX_CHOICES && !profile.categories.contains(text) {
                    profile.categories.insert(text.to_owned());
                }
            }
            Ok(())
        })?;
        Ok(profile.into_inner().expect("no holder panics"))
    }
}

/// The first of `roundel-1.png`, `roundel-2.png`… that does not exist.
pub fn free_name(stem: &str, ending: &str) -> PathBuf {
    (1u64..)
        .map(|number| PathBuf::from(format!("{stem}-{number}.{ending}")))
        .find(|path| !path.exists())
        .unwrap_or_default()
}

/// Draws the view as `render` would.
pub fn save_picture(request: &ViewRequest, mut rasteriser: Rasteriser, path: &Path) -> Result<()> {
    let map = Map::symbolized(request.clone(), &mut Symbolizer::default(), &|| false);
    Output::create(path)?.write(|out| crate::export::png::write(map.whole_scene()?, &mut rasteriser, out))
}
