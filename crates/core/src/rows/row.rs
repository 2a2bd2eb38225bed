//! A usable row. Every number in it is finite.

use super::texts::Texts;
use crate::choices::Aggregate;
use glam::DVec2;

#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable)]
pub struct Row {
    pub position: DVec2,
    pub value: f64,
    /// The row's index into its [`Extras`].
    pub id: u32,
    /// Its categories in every role, as one number.
    pub combination: u32,
}

/// The columns that only some maps use. One that is not used is empty.
#[derive(Debug, Default)]
pub struct Extras {
    pub per: Vec<f64>,
    pub count: Vec<f64>,
    /// Not finite where a row has none.
    pub color_value: Vec<f64>,
    pub labels: Texts,
    /// The columns that templates show.
    pub cells: Vec<Texts>,
    pub aggregate: Aggregate,
}

impl Extras {
    pub fn append(&mut self, other: &Self) {
        self.per.extend(&other.per);
        self.count.extend(&other.count);
        self.color_value.extend(&other.color_value);
        self.labels.append(&other.labels);
        self.cells.resize_with(other.cells.len(), Texts::default);
        self.cells.iter_mut().zip(&other.cells).for_each(|(cells, more)| cells.append(more));
    }

    #[inline]
    pub fn has_numbers(&self) -> bool {
        !(self.per.is_empty() && self.count.is_empty() && self.color_value.is_empty())
    }

    /// Whether a row is no more than a value to add.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.aggregate == Aggregate::Sum && !self.has_numbers()
    }

    /// Whether a row whose value is zero changes the symbol that it is merged into.
    pub fn counts_zeros(&self) -> bool {
        !self.per.is_empty() || self.aggregate != Aggregate::Sum
    }

    /// How many originals the row stands for.
    #[inline]
    pub fn originals(&self, row: &Row) -> f64 {
        self.count.get(row.id as usize).copied().unwrap_or(1.0)
    }

    /// The row's say in a merged symbol's colour: by its value where values add, and else one for each original.
    #[inline]
    pub fn weight(&self, row: &Row) -> f64 {
        if self.aggregate == Aggregate::Sum { row.value.abs() } else { self.originals(row) }
    }

    /// What the row's area shows: its value without the sign, or its rate before `times`.
    #[inline]
    pub fn magnitude(&self, row: &Row) -> f64 {
        self.per.get(row.id as usize).map_or(row.value.abs(), |per| row.value.abs() / per)
    }
}
