//! Fits a map to a picture of some size: its layout, its first view, its radii and its gap.
//!
//! A web page does this again for each width that it is given.

pub mod bounds;
mod draft;
mod frame;
mod layer_form;
mod page_spec;
mod placing;
mod radii;
mod settling;
mod unmerged;
mod view_spec;

pub use draft::{Draft, LayerDraft};
pub use frame::Framing;
pub use layer_form::{LayerForm, SizeSpec};
pub use page_spec::{MAX_SIDE_PX, PageSpec};
pub use radii::{Radii, SMALL_TABLE_ROWS};
pub use view_spec::{ExactView, PlaneSpec, ProjectionSpec, Scope, ViewSpec};
