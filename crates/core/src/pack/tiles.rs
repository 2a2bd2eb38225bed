//! What street tiles show, as one sheet for each doubling of the zoom.

use super::paths::PackedPaths;
use crate::geo::{Camera, Path};
use crate::ground::{Class, PlaceName, TileContents, TileRequest, TileView, paths_within};
use crate::rect::Rect;
use glam::DVec2;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

/// A sheet's shapes are fine enough for this many times its zoom.
const FINENESS: f64 = 2.0;

#[derive(Serialize, Deserialize)]
pub struct TileLevel {
    pub zoom: f64,
    pub area: Rect,
    /// The level of the pyramid that its zoom suits.
    tile_zoom: f64,
    /// For each class.
    shapes: Vec<PackedPaths>,
    names: Vec<PlaceName>,
    /// Of raster tiles, its area as a PNG.
    pub picture: Option<Vec<u8>>,
    #[serde(skip)]
    unpacked: OnceLock<Vec<Vec<Path>>>,
}

impl TileLevel {
    pub fn new(view: &TileView, picture: Option<Vec<u8>>) -> Self {
        let TileRequest { camera, size_px, .. } = view.request;
        let (fine, all) =
            (Camera { zoom: FINENESS * camera.zoom, ..camera }, Rect::sized(DVec2::ZERO, FINENESS * size_px));
        let shapes =
            Class::ALL.map(|class| PackedPaths::of_px(&view.contents.shapes(class, fine, all, all), fine, all));
        let (area, mut names) = (view.request.area(), view.contents.names());
        names.retain(|name| area.contains(name.world));
        Self {
            zoom: camera.zoom,
            area,
            tile_zoom: view.zoom,
            shapes: shapes.into(),
            names,
            picture,
            unpacked: OnceLock::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        let shapes: usize = self.shapes.iter().map(PackedPaths::bytes).sum();
        shapes + 30 * self.names.len() + self.picture.as_ref().map_or(0, Vec::len)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Tiles {
    /// There is at least one, and the coarsest comes first.
    pub levels: Vec<Arc<TileLevel>>,
    pub credit: Option<String>,
}

impl Tiles {
    /// The index of the level that is nearest in zoom, among those that cover the view.
    pub fn level_for(&self, request: TileRequest) -> usize {
        let misfit = |index: &usize| (self.levels[*index].zoom / request.camera.zoom).ln().abs();
        let area = request.area().grown(-1.0 / request.camera.zoom);
        let covering = (0..self.levels.len()).filter(|index| self.levels[*index].area.covers(area));
        covering.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(0)
    }

    pub fn view(&self, request: TileRequest) -> TileView {
        let level = self.levels[self.level_for(request)].clone();
        TileView {
            request,
            zoom: level.tile_zoom + (request.camera.zoom / level.zoom).log2(),
            is_complete: true,
            is_blank: false,
            is_raster: level.picture.is_some(),
            credit: self.credit.clone(),
            arrivals: 0,
            contents: Box::new(level),
        }
    }
}

/// The browser decodes and draws a picture, so no pixel of one is found here.
impl TileContents for Arc<TileLevel> {
    fn shapes(&self, class: Class, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        let all = self.unpacked.get_or_init(|| self.shapes.iter().map(PackedPaths::unpacked).collect());
        paths_within(&all[class as usize], class.is_area(), camera, viewport, clip)
    }

    fn names(&self) -> Vec<PlaceName> {
        self.names.clone()
    }

    fn unit(&self, _: DVec2) -> Option<DVec2> {
        None
    }

    fn color_at(&self, _: DVec2) -> [u8; 4] {
        [0; 4]
    }
}
