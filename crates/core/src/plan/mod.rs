//! What to draw, with every default settled. Each stage takes its part of a [`Plan`], and never sees an option.

mod annotation;
mod layer;
mod map_plan;
mod outline;
mod page;
mod paint;
mod placing;
mod region_names;
mod spacing;
mod view;

pub use annotation::{AnnotationPlan, Target};
pub use layer::{Borders, ColumnNames, LabelPlan, LayerPlan, LegendPlan};
pub use map_plan::Plan;
pub use outline::OutlinePlan;
pub use page::{PageKind, PagePlan, output_px};
pub use paint::{CategoryIndices, Paint};
pub use placing::{FitFloor, Method, Placing, Unmerged};
pub use region_names::{RegionName, RegionNames};
pub use spacing::Spacing;
pub use view::{PlaceNameCount, ViewPlan, greatest_zoom};
