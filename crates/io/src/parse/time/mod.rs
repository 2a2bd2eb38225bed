//! Dates and times: how they are spelled, and what a column of them means.

mod reading;
mod spelling;
#[cfg(test)]
mod tests;

pub use reading::{Moment, Numbering, TimeReading, TimeScale, by_format, fault_in_format, order_in_format, zone_named};
pub use spelling::{Offset, Precision, parse};
