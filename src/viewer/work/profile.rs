//! Looks through a column for the filter control.

use roundel_core::error::Result;
use roundel_core::progress::Progress;
use roundel_io::bind::{ColumnTypes, Findings, Notation};
use roundel_io::columns::InputTable;
use roundel_io::parse::kind::Kind;
use roundel_io::table::{ColumnRequest, ReadAs};
use std::collections::BTreeSet;
use std::sync::Mutex;

const MAX_CHOICES: usize = 200;

/// What a filter control offers for a column: its range, or its first categories.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub column: String,
    pub range: Option<[f64; 2]>,
    pub has_fractions: bool,
    pub categories: BTreeSet<String>,
}

impl Profile {
    pub fn of(table: &InputTable, notation: &Notation, column: usize) -> Result<Self> {
        let (file_set, findings) = (&table.files, Findings::default());
        let mut types = ColumnTypes::new(file_set, notation, &findings)?;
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
            let texts = (0..cells.texts.entry_count()).map(|entry| cells.texts.entry_text(entry));
            for text in texts.filter(|text| !text.is_empty()) {
                if profile.categories.len() < MAX_CHOICES && !profile.categories.contains(text) {
                    profile.categories.insert(text.to_owned());
                }
            }
            Ok(())
        })?;
        Ok(profile.into_inner().expect("no holder panics"))
    }
}
