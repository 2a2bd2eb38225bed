//! Where rows go: into which projection, which panel, and which group to merge within.

use crate::geo::Projector;
use crate::scale::Categories;
use serde::{Deserialize, Serialize};

/// With the same rows, the same arrangement gives the same index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrangement {
    pub projector: Projector,
    pub facets: Categories,
    pub groups: Categories,
    /// Of x and of y, where that has a band for each category. Rows merge only within one.
    pub bands: [Option<Categories>; 2],
    /// Whether all the rows at one position make one symbol, whatever their signs.
    pub is_gathered: bool,
    /// How many of the brush columns are those of a matrix.
    pub matrix_side: usize,
}
