//! The columns of countries or states that say where another column's keys lie.

use super::census::{Census, Distinct};
use crate::parse::number::is_missing;
use crate::places::Area;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct AreaColumn {
    pub column: usize,
    pub holds_countries: bool,
    /// Whether it is believed even where it speaks against most keys of a very small table.
    pub is_sure: bool,
    /// For each of the column's different texts, those that it may name.
    pub areas: Vec<Vec<Area>>,
}

/// For each entry of a census, the areas that its key may lie in. None stands for anywhere.
pub struct Context {
    lists: Vec<Vec<Area>>,
    of_entry: Vec<u32>,
}

impl Context {
    /// `columns` are the coarser first.
    pub fn new(census: &Census, within: &[Area], columns: &[&AreaColumn]) -> Self {
        let mut context = Self { lists: vec![within.to_vec()], of_entry: vec![0; census.len()] };
        for (index, column) in columns.iter().enumerate() {
            context = context.narrowed(census.column(column.column), &column.areas, index > 0);
        }
        context
    }

    pub fn areas(&self, entry: usize) -> &[Area] {
        &self.lists[self.of_entry[entry] as usize]
    }

    /// The first entry with each different pair of a cell and areas, and which of those each entry is like.
    pub fn different(&self, cells: &Distinct) -> (Vec<usize>, Vec<u32>) {
        let (mut firsts, mut known) =
            (Vec::new(), FxHashMap::with_capacity_and_hasher(cells.texts.len(), FxBuildHasher));
        let index = |(entry, pair): (usize, (&u32, &u32))| {
            *known.entry((*pair.0, *pair.1)).or_insert_with(|| {
                firsts.push(entry);
                firsts.len() as u32 - 1
            })
        };
        let like = cells.of_entry.iter().zip(&self.of_entry).enumerate().map(index).collect();
        (firsts, like)
    }

    /// A state that is not known leaves its country, if the row has one.
    fn narrowed(&self, cells: &Distinct, areas: &[Vec<Area>], has_country: bool) -> Self {
        let (mut lists, mut known) = (Vec::new(), FxHashMap::default());
        let index = |(outer, cell): (&u32, &u32)| {
            *known.entry((*outer, *cell)).or_insert_with(|| {
                let (outer, named) = (&self.lists[*outer as usize], &areas[*cell as usize]);
                let common = |area: &Area| {
                    let around = outer.iter().filter(|other| area.may_lie_in(**other));
                    Vec::from_iter(around.map(|other| *area.max(other)).chain(outer.is_empty().then_some(*area)))
                };
                let inner = Vec::from_iter(named.iter().flat_map(common));
                let is_blank = named.is_empty() && is_missing(cells.texts.get(*cell as usize));
                lists.push(match inner.is_empty() {
                    false => inner,
                    true if is_blank || has_country && !outer.is_empty() => outer.clone(),
                    true => vec![Area::NOWHERE],
                });
                lists.len() as u32 - 1
            })
        };
        let of_entry = self.of_entry.iter().zip(&cells.of_entry).map(index).collect();
        Self { lists, of_entry }
    }
}
