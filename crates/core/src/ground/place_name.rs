//! The name of a town that a base map can show.

use glam::DVec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlaceName {
    pub name: String,
    pub world: DVec2,
    /// Its kind, and its size or rank within that. The greatest is written first.
    pub importance: [i64; 2],
    /// A town's place is marked unless its streets show it.
    pub has_dot: bool,
}
