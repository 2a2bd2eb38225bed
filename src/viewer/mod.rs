//! The native viewer: its `ui` acts on its `state`, which hands slow `work` to other threads.

#[cfg(test)]
mod apart_tests;
#[cfg(test)]
mod driver;
#[cfg(test)]
mod layer_tests;
mod run;
#[cfg(test)]
mod selection_tests;
mod state;
#[cfg(test)]
mod tests;
mod ui;
mod work;

#[cfg(feature = "cli")]
pub use run::run;
