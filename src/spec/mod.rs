//! What is asked for, in parts: a page, a view and a list of layers.
//!
//! A spec is free of contradictions, but leaves open whatever depends on the data.

mod annotation;
mod choices;
mod layer;
mod map_spec;
mod ranges;
mod source;
mod time;

pub use annotation::{Anchor, Annotation};
pub use choices::{Basemap, ColorScale, Leaders};
pub use layer::{LayerSpec, PaintSpec, has_colors_by_name};
pub use map_spec::{OutlineSpec, Spec, WebSpec};
pub use ranges::{Brush, ends};
pub use roundel_core::choices::{Fit, Overlap};
pub use roundel_core::framing::{
    ExactView, MAX_SIDE_PX, PageSpec, PlaneSpec, ProjectionSpec, Scope, SizeSpec, ViewSpec,
};
pub use source::{Origin, Source};
pub use time::TimeSpec;
