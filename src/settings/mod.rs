//! Everything a user can ask for, as plain data. `options` ties each field to its command-line name.

mod change;
mod check;
mod choices;
mod fields;
pub mod options;
mod selection;
mod text;
mod to_spec;

pub use check::MAX_SIDE_PX;
pub use choices::{
    Aggregate, Backend, Basemap, Classify, ColorScale, Corner, Decimal, Fit, Legend, Overlap, Projection, Scaling,
    Shape, Step, Theme,
};
pub use fields::Settings;
pub use selection::{Brush, ends};
