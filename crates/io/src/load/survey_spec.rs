//! What the first pass over a table is asked for.

use crate::bind::ColumnSpec;
use roundel_core::geo::Projector;

/// All that the statistics of an open table depend on.
#[derive(Clone, Debug, PartialEq)]
pub struct SurveySpec {
    pub columns: ColumnSpec,
    /// As far as it is known yet. The rows that it has no place for are left out.
    pub projector: Option<Projector>,
    pub with_histograms: bool,
}

impl SurveySpec {
    /// Whether what was found for this will do for another. Spare histograms do no harm.
    pub fn serves(&self, wanted: &Self) -> bool {
        *self == Self { with_histograms: wanted.with_histograms || self.with_histograms, ..wanted.clone() }
    }

    /// Whether the two differ only in what is shown of each row, and not in which rows there are or where.
    pub fn places_rows_as(&self, other: &Self) -> bool {
        let [these, others] = [self, other].map(|spec| {
            let ColumnSpec { position, rows, aggregate, facet, group, .. } = &spec.columns;
            (position, rows, aggregate, facet, group, &spec.projector)
        });
        these == others && !self.columns.position.is_matrix()
    }
}
