//! Turns a spec and its tables' statistics into a plan. Every default that depends on the data is decided here.
//!
//! It takes four steps, since each needs more to be known: what to `survey`, how to `arrange` the rows, the `plan`,
//! and `finish_plan` with the rows at hand.

mod arrangements;
pub mod bounds;
mod framing;
mod layer;
mod page;
mod paint;
mod projection;
mod radii;
mod selection;
mod steps;
mod unmerged;
mod with_rows;

pub use radii::{Radii, SMALL_TABLE_ROWS};
pub use selection::selection_of;
pub use steps::{arrange, plan, survey, view_without_rows};
pub use with_rows::{LayerRows, finish_plan};
