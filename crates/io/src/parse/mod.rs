//! Text to values: numbers, times, positions, geometries and conditions. All the mess of real cells ends here.

mod cell;
mod decimal;
mod evidence;
mod filter;
pub mod headings;
mod json;
pub mod kind;
pub mod number;
pub mod place_headings;
pub mod plain;
pub mod position;
pub mod time;
pub mod well_known;

pub use cell::{Cell, MAX_EXACT};
pub use decimal::Decimal;
pub use evidence::{DateOrder, Evidence};
pub use filter::Filter;
pub use json::Json;
pub use time::{AfterYear, Moment, Numbering, Offset, Precision, TimeReading, TimeScale, zone_named};
