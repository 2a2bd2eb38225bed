//! One view of some points, as the library gives it.

use super::dataset::{Dataset, Loading};
use super::input::Input;
use super::single_view::RowLimits;
use super::{data, notes};
use crate::compose::SceneBuilder;
use crate::error::Result;
use crate::export::Rasteriser;
use crate::geo::Camera;
use crate::place::{Selector, StaleTest, Symbolization, Symbolized, ViewRequest};
use crate::plan::style;
use crate::progress::Progress;
use crate::resolve::framing;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::spelling::Spelling;
use crate::symbol::Symbol;
use crate::tiles::TileView;
use glam::DVec2;
use std::sync::{Arc, OnceLock};

/// How far beyond its frames a map reaches if it is to be panned.
pub const MARGIN_PX: f64 = 384.0;

/// One view of some points, read, scaled and merged. Making one needs no GPU.
///
/// With a `time` it has several [frames](Self::frame), which share its view and its scales.
pub struct Map {
    /// The rows of its frame and its brushes, and all the rows.
    pub(crate) data: Arc<data::MapData>,
    pub(crate) whole: Arc<data::MapData>,
    /// What a matrix shows behind its brushes.
    pub(super) context: Option<Symbolized>,
    pub(crate) style: Arc<style::Style>,
    pub(crate) symbolization: Symbolization,
    /// How far beyond its frames it has symbols.
    pub(crate) margin_px: f64,
    /// Where to read another view from, if `data` may lack the rows for one.
    pub(super) streamed_from: Option<Dataset>,
    /// Those of a base map of tiles, once they have been waited for.
    pub(super) tiles: OnceLock<Arc<TileView>>,
    pub(super) scene: OnceLock<Arc<Scene>>,
}

/// A picture in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Four bytes of sRGB for each pixel, row by row from the top, not multiplied by alpha.
    pub rgba: Vec<u8>,
}

impl Map {
    /// Reads the input, and works out the symbols that the settings ask for. A large table is streamed, and only
    /// what this view needs is kept. For several maps of one input, load a [`Dataset`].
    pub fn new(input: &Input, settings: &Settings) -> Result<Self> {
        Self::reporting(input, settings, &Progress::default(), RowLimits::default())
    }

    pub(crate) fn reporting(
        input: &Input,
        settings: &Settings,
        progress: &Progress,
        limits: RowLimits,
    ) -> Result<Self> {
        Dataset::open(input, settings, Loading::Streamed(limits), progress)?.map_reporting(settings, progress)
    }

    /// It has no symbols if the work went stale meanwhile.
    pub(crate) fn symbolized(request: ViewRequest, selector: &mut Selector, is_stale: &StaleTest) -> Self {
        let (symbolized, context) = selector.symbolize(&request, is_stale);
        Self::of(request, symbolized, context)
    }

    pub(super) fn of(
        request: ViewRequest,
        Symbolized { data, symbolization }: Symbolized,
        context: Option<Symbolized>,
    ) -> Self {
        let ViewRequest { data: whole, style, margin_px, .. } = request;
        Self {
            data,
            whole,
            context,
            style,
            symbolization,
            margin_px,
            streamed_from: None,
            tiles: OnceLock::new(),
            scene: OnceLock::new(),
        }
    }

    /// The view that the map was made for.
    pub fn camera(&self) -> Camera {
        self.symbolization.camera
    }

    /// The camera after a zoom that keeps the place under a point still. The point is in pixels from the
    /// picture's top left, before the pixel ratio. A factor above 1 zooms in.
    pub fn zoomed(&self, camera: Camera, factor: f64, about_px: [f64; 2]) -> Camera {
        let about_px = DVec2::from(about_px);
        let is_sound = factor > 0.0 && about_px.is_finite();
        if is_sound { self.style.zoomed(&self.data.summary, camera, camera.zoom * factor, about_px) } else { camera }
    }

    /// The same map, merged again for another view. A pan keeps the scale, and a zoom fits it again unless
    /// `max_value` is set.
    ///
    /// A map of a [`Dataset`] reads nothing for this, and gets a margin of symbols and base map to pan into.
    /// One from [`Map::new`] reads its input again.
    pub fn with_camera(&self, camera: Camera) -> Result<Self> {
        let request = self.request_for(camera);
        let Some(dataset) = &self.streamed_from else {
            return Ok(rayon::scope(|_| Self::symbolized(request, &mut Selector::default(), &|| false)));
        };
        let pinned = framing::pinned(&request.style.settings, self.data.projector(), camera);
        let map = dataset.map(&Settings { max_value: request.max_value, ..pinned.clone() })?;
        // A scale that was kept for this pan is not the user's own, and must not hold through the next zoom.
        Ok(Self { style: Arc::new(style::Style::new(&pinned, &map.data.summary)?), ..map })
    }

    pub(crate) fn request_for(&self, camera: Camera) -> ViewRequest {
        let kept = (camera.zoom == self.camera().zoom).then(|| self.max_value());
        ViewRequest {
            data: self.whole.clone(),
            style: self.style.clone(),
            camera,
            max_value: kept.or(self.style.settings.max_value),
            margin_px: MARGIN_PX,
        }
    }

    /// The symbols that touch the picture, in drawing order. Those of several frames follow one another.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.each_symbol().collect()
    }

    pub(super) fn frame_symbols(&self) -> impl Iterator<Item = Symbol> {
        (0..self.style.layout.frames.len()).flat_map(move |facet| {
            let (maker, time) = (SceneBuilder { margin_px: 0.0, ..self.scene_builder() }.panel(facet), self.time());
            maker.all_bubbles().into_iter().map(move |bubble| Symbol {
                time: time.clone(),
                ..bubble.symbol(maker.px(bubble.center), &self.data, &self.style)
            })
        })
    }

    /// The value drawn at [`max_radius`](Self::max_radius). Given as a setting, it makes the same picture.
    pub fn max_value(&self) -> f64 {
        self.symbolization.rules.scale.max_value
    }

    /// The radius of [`max_value`](Self::max_value), before the pixel ratio.
    pub fn max_radius(&self) -> f64 {
        self.symbolization.rules.scale.max_radius
    }

    /// The radius that smaller symbols are enlarged to, before the pixel ratio.
    pub fn min_radius(&self) -> f64 {
        self.symbolization.rules.scale.min_radius
    }

    /// The least space between merged symbols, before the pixel ratio.
    pub fn gap(&self) -> f64 {
        self.symbolization.rules.gap_px
    }

    /// The picture's width and height in output pixels.
    pub fn size(&self) -> [u32; 2] {
        self.style.settings.output_px()
    }

    /// Sentences for the user about what was guessed, skipped or doubted, in reading and in this view.
    pub fn notes(&self) -> Vec<String> {
        self.unspelled_notes().iter().map(|note| Spelling::Command.spell(note)).collect()
    }

    pub(crate) fn unspelled_notes(&self) -> Vec<String> {
        let mut notes = self.data.notes();
        notes.extend(self.style.notes.iter().cloned());
        notes.extend(notes::of_strays(&self.style.settings, &self.data.summary, self.style.layout.frames[0].size()));
        let fullest = self.fullest_frame();
        let Self { data, style, symbolization, .. } = fullest.as_ref().unwrap_or(self);
        notes.extend(notes::of_floor(data, style, symbolization));
        notes
    }

    /// Draws the picture, with wgpu if there is an adapter.
    pub fn image(&self) -> Result<Image> {
        self.image_by(&mut Rasteriser::new(self.style.settings.backend)?)
    }

    pub(crate) fn image_by(&self, rasteriser: &mut Rasteriser) -> Result<Image> {
        let ([width, height], scene) = (self.size(), self.whole_scene()?);
        Ok(Image { width, height, rgba: rasteriser.pixels(scene, scene.region())? })
    }

    pub(crate) fn scene_builder(&self) -> SceneBuilder<'_> {
        SceneBuilder {
            data: &self.data,
            context: self.context.as_ref(),
            style: &self.style,
            symbolization: &self.symbolization,
            margin_px: self.margin_px,
            tiles: self.tiles.get(),
        }
    }

    /// Waits for the base map's tiles, if it has any.
    pub(crate) fn load_tiles(&self) -> Result<()> {
        if let Some(store) =
            self.data.basemap.as_ref().and_then(|basemap| basemap.tiles()).filter(|_| self.tiles.get().is_none())
        {
            let view = store.load(self.style.tile_request(self.camera(), self.margin_px))?;
            self.tiles.get_or_init(|| Arc::new(view));
        }
        Ok(())
    }

    /// With no hole in its base map.
    pub(crate) fn whole_scene(&self) -> Result<&Arc<Scene>> {
        self.load_tiles().map(|()| self.scene())
    }

    pub(super) fn scene(&self) -> &Arc<Scene> {
        self.scene.get_or_init(|| Arc::new(self.scene_builder().build().0))
    }
}

impl std::fmt::Debug for Map {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Map")
            .field("rows", &self.data.survey().rows)
            .field("max_value", &self.max_value())
            .finish_non_exhaustive()
    }
}
