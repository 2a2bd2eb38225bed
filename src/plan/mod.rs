//! What to draw, with every default settled. Each stage takes its part of a [`Plan`], and never sees an option.

mod spacing;
pub mod style;
