//! What a page asks. web/types.d.ts has the same, and the answers.

use roundel_core::scene::Switch;
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    View(Change),
    /// At a point, in px from the picture's top left.
    Hover([f64; 2]),
    /// The symbol of that rank in the view, counted round from the largest.
    Rank(i32),
    Symbols,
    Names,
}

/// They are applied in this order.
#[derive(Deserialize)]
pub struct Change {
    /// In CSS px.
    pub width: f64,
    pub ratio: f64,
    pub step: Option<usize>,
    pub off: Vec<Switch>,
    pub target: Option<Target>,
    /// A zoom, and the new centre in px from the old one.
    pub factor: f64,
    pub center: [f64; 2],
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Target {
    First,
    Camera([f64; 4]),
    Name(String),
}

/// JSON, and then any binary ones.
pub type Parts = Vec<Vec<u8>>;

pub fn parts(json: &Value, binary: impl IntoIterator<Item = Vec<u8>>) -> Parts {
    [json.to_string().into_bytes()].into_iter().chain(binary).collect()
}
