//! Values to radii and colours, and the round numbers that explain them.

mod bins;
mod categories;
pub mod classes;
mod coloring;
mod natural_order;
mod palette;
mod shape;
mod size;
pub mod ticks;
pub mod time_ticks;

pub use bins::Bins;
pub use categories::Categories;
pub use coloring::{Coloring, Ramp};
pub use palette::{Backdrop, Palette, RAMP_STEPS, colors_by_name};
pub use size::SizeScale;
