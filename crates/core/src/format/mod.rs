//! How numbers, dates and a row's cells are written for readers.

mod locale;
mod number_format;
mod numbers;
mod template;

pub use locale::Locale;
pub use number_format::NumberFormat;
pub use numbers::Numbers;
pub use template::{Fields, Template};
