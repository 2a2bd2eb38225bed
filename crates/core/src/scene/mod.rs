//! A picture as plain data, laid out once for every output. Lengths are px before the pixel ratio.
//!
//! Symbols are in the px of the scene's own camera, which are small offsets from a place in the world. Base map,
//! grid and axes are worked out for whatever camera they are asked for.

mod basemap;
mod guides;
mod item;
mod layout;
mod mark;
pub mod mark_parts;
mod panel;
mod picture;
mod raster;
mod region;
mod shading;
mod street_style;
mod strip;
mod theme;
pub mod type_setting;

pub use basemap::SceneBasemap;
pub use guides::{Axis, Chart, Guides, MAX_BAND_CAPTION_EMS, MatrixAxis};
pub use item::{Group, Item, Switch, Text, bounds_of};
pub use layout::{CREDIT, Layout, LayoutSpec, PAGE_MARGIN, SCALE_BAR};
pub use mark::{GREATEST_SPECK_RADIUS_PX, Mark, MarkStyle, PackedColor, SPECK_RADIUS_PX, Speck};
pub use panel::{Layer, Panel, Tag};
pub use picture::Scene;
pub use raster::Raster;
pub use region::Region;
pub use shading::Shading;
pub use theme::ThemeColors;
