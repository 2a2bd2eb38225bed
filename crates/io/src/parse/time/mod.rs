//! Dates and times: how they are spelled, and what a column of them means.

mod format;
pub mod periods;
mod reading;
mod spelling;
#[cfg(test)]
mod tests;
mod year_and_number;

pub use format::{YEAR_SPAN, by_format, fault_in_format, order_in_format};
pub use reading::{Moment, Numbering, TimeReading, TimeScale, may_be_time, zone_named};
pub use spelling::{Offset, Precision, parse};
pub use year_and_number::AfterYear;
