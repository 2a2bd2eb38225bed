//! The command line: arguments to settings, then one file for each command.

mod arguments;
mod bench;
mod flight;
mod inspect;
mod render;
mod run;
mod signals;
pub mod stages;
mod synthetic;
mod terminal;

pub use run::cli_main;
#[cfg(feature = "bindings")]
pub use run::run_command;
