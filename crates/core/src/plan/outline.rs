//! A layer that draws a file's shapes, and has no rows.

use crate::color::Color;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct OutlinePlan {
    /// Its place among all layers, from 1.
    pub number: usize,
    /// With one, the legend lists it.
    pub name: Option<String>,
    pub is_hidden: bool,
    pub fill: Option<Color>,
    pub stroke: Color,
    pub stroke_width: f64,
}
