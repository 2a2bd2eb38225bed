//! One symbol for each row or region, where it belongs or moved apart from the others.
//!
//! The scale is fitted once, to all frames (`history`, `fit`), and holds at every zoom. A view then lists its symbols
//! (`gather`, `roster`) and moves them (`mover`).

mod fit;
mod gather;
mod history;
mod mover;
mod placer;
mod roster;
mod sizing;

pub use fit::{Fit, FitCache};
pub use history::{MAX_MOVED_SYMBOLS, too_many_to_move};
pub use placer::UnmergedPlacer;
