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
}
