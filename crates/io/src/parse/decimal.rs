//! The decimal mark.

use roundel_core::choice;

choice! {
    /// The decimal mark of numbers in text.
    Decimal {
        /// `1,234.5`
        Point = ".",
        /// `1.234,5`
        Comma = ",",
    }
}
