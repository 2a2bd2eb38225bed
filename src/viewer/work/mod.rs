//! Slow work, which runs on other threads and comes back as messages.

mod lasso;
mod latest;
mod profile;
pub mod saving;
pub mod tile_loader;
pub mod totals;
pub mod worker;

pub use lasso::{Lasso, LassoSelection};
pub use latest::Requests;
pub use profile::Profile;
