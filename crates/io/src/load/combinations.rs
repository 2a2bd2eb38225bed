//! Numbers for the rows' categories.

use crate::bind::ByRole;
use roundel_core::error::{Error, Result};
use roundel_core::option::{COLOR, FACET, MERGE_WITHIN, SHAPE_BY};
use roundel_core::rows::{Row, Texts};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Mutex;

const MAX_COMBINATIONS: usize = 200_000;

/// Numbers each combination of categories, in the order met.
#[derive(Debug, Default)]
pub struct Combinations(Mutex<FxHashMap<ByRole<String>, u32>>);

impl Combinations {
    fn number(&self, names: ByRole<&str>) -> Result<u32> {
        let mut numbers = self.0.lock().expect("no holder panics");
        let next = numbers.len();
        if next > MAX_COMBINATIONS {
            return Err(Error::data(format!(
                "{COLOR}, {SHAPE_BY}, {FACET} and {MERGE_WITHIN} make more than 200,000 categories; use coarser columns"
            )));
        }
        Ok(*numbers.entry(names.map(str::to_owned)).or_insert(next as u32))
    }

    /// Gives each row its number, from the column of each role.
    pub(super) fn assign(&self, rows: &mut [Row], columns: ByRole<Option<&Texts>>) -> Result<()> {
        let ByRole { facet, color, shape, group, pale, bands: [x, y] } = columns;
        let mut used = [facet, color, shape, group, pale, x, y].into_iter().flatten();
        let Some(first) = used.next() else { return Ok(()) };
        // With one column, its entry tells the combination, and few rows need their names looked up.
        let is_single = used.all(|other| std::ptr::eq(other, first));
        let mut of_entry = vec![None; if is_single { first.entry_count() } else { 0 }];
        let mut known: FxHashMap<ByRole<&str>, u32> = FxHashMap::default();
        for row in rows {
            let remembered = of_entry.get_mut(first.entry(row.id as usize));
            if let Some(Some(number)) = remembered {
                row.combination = *number;
                continue;
            }
            let names = columns.map(|texts| texts.map_or("", |texts| texts.get(row.id as usize)));
            row.combination = match known.entry(names) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => *entry.insert(self.number(names)?),
            };
            remembered.into_iter().for_each(|number| *number = Some(row.combination));
        }
        Ok(())
    }

    /// The names of each combination, by its number.
    pub fn names(&self) -> Vec<ByRole<String>> {
        let numbers = self.0.lock().expect("no holder panics");
        let mut names = vec![Default::default(); numbers.len().max(1)];
        numbers.iter().for_each(|(combination, number)| names[*number as usize] = combination.clone());
        names
    }
}
