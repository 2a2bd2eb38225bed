//! What the Python package needs beyond the library's interface, of which this is no part. It knows no Python.

mod calls;
mod job;
mod symbols;
mod view;

pub use crate::cli::run_command;
pub use crate::export::html::widget_script;
pub use crate::fault::{caught, silence_panics};
pub use crate::settings::options::Given;
pub use calls::{data_frame, given, layer, message, notes, options, size_px, skipped, warnings};
pub use job::Job;
pub use roundel_core::compose::tooltip::Tooltip;
pub use view::{Change, View};
