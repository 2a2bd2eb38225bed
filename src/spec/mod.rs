//! What is asked for, in parts: a page, a view and a list of layers.
//!
//! A spec is free of contradictions, but leaves open whatever depends on the data.

mod annotation;
mod choices;
mod layer;
mod map_spec;
mod page;
mod ranges;
mod source;
mod time;
mod view;

pub use annotation::{Anchor, Annotation};
pub use choices::{Basemap, ColorScale, Fit, Leaders, Overlap};
pub use layer::{LayerSpec, PaintSpec, SizeSpec, has_colors_by_name};
pub use map_spec::{OutlineSpec, Spec};
pub use page::{MAX_SIDE_PX, PageSpec};
pub use ranges::{Brush, ends};
pub use source::{Origin, Source};
pub use time::TimeSpec;
pub use view::{ExactView, PlaneSpec, ProjectionSpec, Scope, ViewSpec};
