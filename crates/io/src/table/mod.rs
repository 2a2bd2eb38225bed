//! What every format is to the rest: a [`Table`] that scans some of its columns in batches.

mod batch;
mod joined_keys;
mod memory;
mod opening;
mod scan;
mod unpivot;

pub use batch::{Batch, ColumnData, ColumnRequest, Naming, ReadAs};
pub use joined_keys::JoinedKeys;
pub use memory::{Column, MemoryTable};
pub use opening::{Hints, Opening};
pub use scan::{BATCH_ROWS, Feeder, GroupTest, MAX_COLUMNS, Scan, Schema, Span, Table, check_width};
pub use unpivot::{UNPIVOTED_TIME, UNPIVOTED_VALUE, Unpivoted};
