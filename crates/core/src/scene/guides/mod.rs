//! What follows the camera but not the symbols: grid, axes, scale bar and credit.

mod axes;
mod guide_set;
mod matrix;

pub use axes::{Axis, MAX_BAND_CAPTION_EMS};
pub use guide_set::{Chart, Guides};
pub use matrix::MatrixAxis;
