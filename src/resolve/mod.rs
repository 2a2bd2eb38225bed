//! Turns a spec and its tables' statistics into a plan. Every default that depends on the data is decided here, or
//! in the core's `framing` if it also depends on the picture's size.
//!
//! It takes four steps, since each needs more to be known: what to `survey`, how to `arrange` the rows, the `plan`,
//! and `finish_plan` with the rows at hand.

mod arrangements;
mod layer;
mod paint;
mod projection;
mod selection;
mod steps;
mod with_rows;

pub use selection::selection_of;
pub use steps::{arrange, draft, plan, survey, view_without_rows};
pub use with_rows::{LayerRows, finish_plan};
