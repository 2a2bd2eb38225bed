//! Where rows go: into which projection, which panel, and which group to merge within.

use crate::geo::Projector;
use crate::scale::Categories;

/// With the same rows, the same arrangement gives the same index.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrangement {
    pub projector: Projector,
    pub facets: Categories,
    pub groups: Categories,
    /// How many of the brush columns are those of a matrix.
    pub matrix_side: usize,
}
