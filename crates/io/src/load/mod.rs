//! Two passes over a table: the first gives its statistics, and the second its index.

mod bands;
mod bound_table;
mod checks;
mod chunk_builder;
mod combinations;
mod key_areas;
mod key_log;
mod key_notes;
mod load_options;
mod loaded_rows;
mod memory;
mod packed_rows;
mod placeholders;
mod read_log;
mod reader;
mod region_shapes;
mod report;
mod row_cache;
mod second_pass;
mod summed_times;
mod survey_spec;

pub use bound_table::BoundTable;
pub use key_notes::Listing;
pub use load_options::LoadOptions;
pub use loaded_rows::{LoadedRows, PendingRows};
pub use report::Report;
pub use row_cache::RowCache;
pub use survey_spec::SurveySpec;
