//! Places rows by a code or a name.
//!
//! The sample shows which columns may hold keys, and a census lists their cells in all the rows. Each column is read
//! against each likely set, the best reading is chosen, and every different key is placed once.

mod census;
mod choice;
mod context;
mod description;
mod file;
mod partner;
mod placed_keys;
mod reading;
mod refusals;
mod row_entries;
mod screening;
#[cfg(test)]
mod tests;
mod winner;

pub use choice::find_regions;
pub use file::regions_file;
pub use placed_keys::{Outcome, PlacedKey, Regions, Remark};
