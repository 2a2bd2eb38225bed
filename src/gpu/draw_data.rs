//! A scene on the device. It is made once, on any thread, and drawn for any camera.

use super::context::Gpu;
use super::hidden;
use super::instances::Culling;
use super::lettering::Sprite;
use super::marks::MarkList;
use super::specks::{SpeckColor, SpeckList};
use super::tiles::{TileBlock, TileCache};
use super::toolkit::Layouts;
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::counting_sort::counting_sort;
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;
use roundel_core::scene::{GREATEST_SPECK_RADIUS_PX, Item, Mark, Panel, Region, Scene, Speck};
use std::borrow::Cow;
use std::sync::Arc;

/// Half floats round away a layer this faint on a strong one.
const FAINT_ALPHA: f32 = 0.04;
/// The side of the squares by which specks are grouped for culling.
const SPECK_BIN_PX: f32 = 64.0;

pub struct DrawData {
    pub scene: Arc<Scene>,
    /// One for each of the scene's.
    pub(super) panels: Vec<PanelData>,
    /// The headings and the legend.
    pub(super) sprites: Vec<Sprite>,
    /// `None` if there are no specks to add up.
    pub(super) speck_color: Option<SpeckColor>,
    pub(super) is_faint: bool,
}

pub(super) struct PanelData {
    pub marks: MarkList,
    pub specks: SpeckList,
    pub tiles: Option<TileBlock>,
    pub labels: Vec<Sprite>,
}

impl DrawData {
    /// What it holds on the device, counting tiles that it shares.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub fn bytes(&self) -> u64 {
        let of_panel = |panel: &PanelData| {
            let tiles: u64 = panel.tiles.iter().map(TileBlock::bytes).sum();
            let labels: u64 = panel.labels.iter().map(Sprite::bytes).sum();
            panel.marks.bytes() + panel.specks.bytes() + tiles + labels
        };
        self.panels.iter().map(of_panel).chain(self.sprites.iter().map(Sprite::bytes)).sum()
    }
}

/// The marks of one panel that slide from one place to another, under the panel's own.
#[cfg_attr(not(feature = "viewer"), allow(dead_code))]
pub struct MovingMarks {
    pub(super) marks: MarkList,
    /// How many of the panel's first marks they stand in for.
    pub(super) replaced: u32,
}

/// A moment in the motion of each panel's marks.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub panels: &'a [MovingMarks],
    /// From 0 to 1.
    pub progress: f32,
    pub opacity: f32,
}

/// What to draw.
#[derive(Clone, Copy)]
pub struct Redraw<'a> {
    pub data: &'a DrawData,
    pub camera: Camera,
    pub moment: Option<Moment<'a>>,
}

impl<'a> Redraw<'a> {
    pub fn new(data: &'a DrawData, camera: Camera) -> Self {
        Self { data, camera, moment: None }
    }

    pub(super) fn is_zoomed(&self) -> bool {
        self.camera.zoom != self.data.scene.camera.zoom
    }
}

/// Puts maps on the device of the [`Renderer`](crate::Renderer) that it came from.
///
/// It only queues copies and never submits, so it can work on any thread, beside the one that draws.
#[derive(Clone)]
pub struct Uploader {
    pub(super) gpu: Gpu,
    pub(super) layouts: Layouts,
    pub(super) tiles: Arc<TileCache>,
    pub(super) mark_culling: Culling,
    pub(super) speck_culling: Culling,
}

impl std::fmt::Debug for Uploader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Uploader").finish_non_exhaustive()
    }
}

impl Uploader {
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tiles, &other.tiles)
    }

    pub(crate) fn upload(&self, scene: &Arc<Scene>) -> DrawData {
        self.upload_within(scene, Rect::EVERYTHING)
    }

    /// Only what shows within an area of the picture, for the scene's own camera.
    pub(crate) fn upload_within(&self, scene: &Arc<Scene>, area: Rect) -> DrawData {
        let _span = tracing::info_span!("upload").entered();
        let within_picture = area.intersection(Rect::sized(DVec2::ZERO, scene.size));
        let mut pieces: Vec<&[Item]> = scene.headings.iter().flat_map(|group| group.items.chunks(1)).collect();
        pieces.extend(scene.legend.iter().map(|legend| &legend.items[..]));
        let (panels, sprites) = rayon::join(
            || scene.panels.par_iter().map(|panel| self.panel(scene, panel, area.intersection(panel.extent))).collect(),
            || self.sprites(&pieces, scene.ratio, within_picture),
        );
        let mut colors = scene.panels.iter().flat_map(Panel::specks).map(|speck| speck.paint.color().rgb);
        let first = colors.next().filter(|_| self.layouts.specks.is_some());
        let speck_color = first
            .map(|first| if colors.all(|rgb| rgb == first) { SpeckColor::One(first) } else { SpeckColor::Several });
        let is_faint = scene
            .panels
            .iter()
            .flat_map(|panel| &panel.layers)
            .filter_map(|layer| layer.marks.first())
            .any(|mark| mark.fill.alpha < FAINT_ALPHA);
        DrawData { scene: scene.clone(), panels, sprites, speck_color, is_faint }
    }

    /// Paints the scene's base map. For as long as what it gives is kept, a scene of the same view finds that done.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub(crate) fn paint_ground(&self, scene: &Scene) -> impl Send + use<> {
        let tiles = |panel: &Panel| {
            self.tiles.tiles(&self.gpu, &self.layouts, scene, panel.viewport, Region::of(panel.extent, scene.ratio))
        };
        Vec::from_iter(
            scene.panels.iter().filter(|panel| Region::of(panel.extent, scene.ratio).pixels() > 0).map(tiles),
        )
    }

    /// The same marks at two places, in the px of the scene that they will be drawn with.
    #[cfg(feature = "viewer")]
    pub(crate) fn moving_marks(&self, from: &[Mark], to: &[Mark], replaced: usize) -> MovingMarks {
        MovingMarks { marks: MarkList::moving(&self.gpu, from, to), replaced: replaced as u32 }
    }

    fn sprites(&self, pieces: &[&[Item]], ratio: f64, area: Rect) -> Vec<Sprite> {
        pieces.par_iter().flat_map_iter(|items| Sprite::paint(&self.gpu, &self.layouts, items, ratio, area)).collect()
    }

    fn panel(&self, scene: &Scene, panel: &Panel, area: Rect) -> PanelData {
        let region = Region::of(area, scene.ratio);
        let tiles = || match region.pixels() {
            0 => None,
            _ => self.tiles.tiles(&self.gpu, &self.layouts, scene, panel.viewport, region),
        };
        let ((marks, specks), tiles) = rayon::join(|| self.instances(panel, area, scene.ratio), tiles);
        let labels: Vec<&[Item]> = panel.lettering().flat_map(|group| group.items.chunks(1)).collect();
        PanelData { marks, specks, tiles, labels: self.sprites(&labels, scene.ratio, area) }
    }

    fn instances(&self, panel: &Panel, area: Rect, ratio: f64) -> (MarkList, SpeckList) {
        let mut marks = panel.marks();
        let mut specks = Cow::from(panel.specks());
        if area != panel.extent {
            let near = area.grown(1.0 / ratio);
            marks = marks.iter().copied().filter(|mark| mark.bounds().meets(near)).collect();
            let near = near.grown(GREATEST_SPECK_RADIUS_PX / ratio);
            specks = specks.iter().copied().filter(|speck| near.contains(speck.center.as_dvec2())).collect();
        } else if panel.extent != panel.viewport {
            specks = binned(&specks, panel.extent).into();
        }
        let mut marks: Cow<[Mark]> = hidden::visible(&marks, Region::of(area, ratio), ratio).map_or(marks, Cow::from);
        let Some(layout) = &self.layouts.specks else {
            marks.to_mut().extend(specks.iter().map(Speck::mark));
            return (MarkList::upload(&self.gpu, &marks, self.mark_culling), SpeckList::default());
        };
        (
            MarkList::upload(&self.gpu, &marks, self.mark_culling),
            SpeckList::upload(&self.gpu, layout, &specks, self.speck_culling),
        )
    }
}

/// The specks square by square, so that neighbours in the list can be culled together.
fn binned(specks: &[Speck], extent: Rect) -> Vec<Speck> {
    let bins = (extent.size().as_vec2() / SPECK_BIN_PX).ceil().as_uvec2();
    let bin_of = |speck: &Speck| {
        let bin = ((speck.center - extent.min.as_vec2()) / SPECK_BIN_PX).as_uvec2().min(bins - 1);
        (bin.y * bins.x + bin.x) as usize
    };
    counting_sort(specks, bins.element_product() as usize, bin_of, |speck| *speck).0
}
