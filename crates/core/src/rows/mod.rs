//! What the core is given: usable rows, their further columns, and where they were read.

mod chunk;
mod lines;
mod row;
mod texts;

pub use chunk::Chunk;
pub use lines::{Lines, Place};
pub use row::{Extras, Row};
pub use texts::{FieldBytes, KnownFields, Texts};
