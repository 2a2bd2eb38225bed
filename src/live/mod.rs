//! A map that moves: what the viewer and the frame-time benchmark share.
//!
//! A [`PreparedView`] is a view made ready with some slack around it. The [`Compositor`] keeps what it has drawn of one,
//! so a pan draws only the strip that it uncovers.

mod compositor;

pub use compositor::{Compositor, Frame};

use crate::geo::Camera;
use crate::map::data::MapData;
use crate::map::panel::Panel;
use crate::map::scene_builder::SceneBuilder;
use crate::map::style::Style;
pub use crate::map::symbolizer::ViewRequest;
use crate::map::symbolizer::{Symbolization, Symbolizer};
use crate::scene::{Group, Scene};
use std::sync::Arc;

pub(crate) use crate::map::SLACK_PX;

pub struct PreparedView {
    pub data: Arc<MapData>,
    pub style: Arc<Style>,
    pub symbolization: Symbolization,
    pub slack_px: f64,
    /// Each with a scene of its own, since their slack overlaps.
    pub panels: Vec<(Panel, Scene)>,
    pub legend: Option<Group>,
}

impl PreparedView {
    /// `None` if the work went stale meanwhile.
    pub fn new(order: ViewRequest, symbolizer: &mut Symbolizer, is_stale: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let ViewRequest { data, style, camera, slack_px, .. } = order.clone();

        let (symbolization, ()) = rayon::join(
            || symbolizer.symbolize(&order, is_stale),
            || data.basemap.iter().for_each(|basemap| basemap.prepare(camera)),
        );
        let scene_builder = (!is_stale()).then(|| SceneBuilder::new(&data, &style, &symbolization, slack_px))?;
        let legend = scene_builder.legend();
        // A chart's grid lies under its symbols and does not move with them.
        let background = style.theme.background.faded(if style.settings.is_plane() { 0.0 } else { 1.0 });
        let scene = |panel: &Panel| Scene {
            size: style.layout.size,
            ratio: style.settings.ratio(),
            background,
            under: scene_builder.basemap(panel).into_iter().collect(),
            layers: vec![panel.layer.clone()],
            over: scene_builder.labels(panel, legend.as_ref()).into_iter().collect(),
        };
        let scenes: Vec<Scene> = scene_builder.panels.iter().map(scene).collect();
        let panels = scene_builder.panels.into_iter().zip(scenes).collect();
        (!is_stale()).then_some(Self { data, style, symbolization, slack_px, panels, legend })
    }

    pub fn camera(&self) -> Camera {
        self.symbolization.camera
    }

    pub fn max_value(&self) -> f64 {
        self.symbolization.rules.scale.max_value
    }

    /// How far the camera can pan before it leaves the spread; negative if it has, or if it has zoomed.
    pub fn room_px(&self, camera: Camera) -> f64 {
        let own = self.camera();
        let moved = (camera.center - own.center).abs() * own.zoom;
        if camera.zoom == own.zoom { self.slack_px - moved.max_element() } else { f64::NEG_INFINITY }
    }

    /// Whether it has too many symbols to draw in every frame of a zoom, so that its picture is stretched instead.
    pub fn is_heavy(&self) -> bool {
        self.symbol_count() > 200_000
    }

    pub fn symbol_count(&self) -> usize {
        self.panels.iter().map(|(panel, _)| panel.layer.marks.len() + panel.layer.specks.len()).sum()
    }
}
