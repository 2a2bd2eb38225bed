//! A few words that point at a place or a symbol.

use glam::DVec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AnnotationPlan {
    pub text: String,
    pub target: Target,
    /// From the target to the text, in px. Without it, a free place is found.
    pub offset: Option<DVec2>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Target {
    /// In the world.
    Place(DVec2),
    /// The largest symbol of that name, in the topmost layer that has one.
    Name(String),
}
