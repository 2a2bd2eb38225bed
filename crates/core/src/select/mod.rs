//! Which rows one picture has: steps of time and brushes. A selection is one bit for each row.

mod brush_columns;
mod mask;
mod selection;
mod timeline;

pub use brush_columns::{BrushColumn, BrushColumns, Histograms};
pub use mask::Mask;
pub use selection::Selection;
pub use timeline::{Timeline, Window};
