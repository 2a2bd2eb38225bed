//! Parquet, Arrow IPC and data frames, which all come as Arrow arrays.

mod arrow_columns;
mod arrow_ipc;
mod arrow_memory;
mod arrow_numbers;
mod parquet;

pub use arrow_ipc::ArrowIpc;
pub use arrow_memory::{ArrowMemory, DataFrame};
pub use parquet::Parquet;
