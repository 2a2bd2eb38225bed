//! As much of the base map, the regions and the outlines as a page's views need.

use crate::export::html::small_png;
use crate::map::view::Map;
use glam::DVec2;
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::ground::{Ground, Outlines, TileRequest, TileView};
use roundel_core::pack::{GroundRequest, PackedGround, PackedOutlines, TileLevel, Tiles};
use roundel_core::plan::PlaceNameCount;
use roundel_core::progress::Progress;
use roundel_core::rect::Rect;
use roundel_core::scene::{Raster, Region};
use roundel_io::tiles::TileStore;
use std::sync::Arc;

/// Shares of the page's size. A table of few rows is not zoomed far into.
const SHAPES_SHARE: f64 = 1.0 / 14.0;
const SHAPES_SHARE_OF_FEW_ROWS: f64 = 1.0 / 110.0;
const FEW_ROWS: u64 = 1000;
const TILES_SHARE: f64 = 0.25;
/// Of one level: about a hundred vector tiles, or as many raster ones.
const MAX_VECTOR_PX: f64 = 26e6;
const MAX_RASTER_PX: f64 = 9e6;
const MAX_DOUBLINGS: i32 = 16;

pub struct GroundPacker<'a> {
    map: &'a Map,
    request: GroundRequest,
    page_bytes: f64,
}

impl<'a> GroundPacker<'a> {
    pub fn new(map: &'a Map, page_bytes: f64) -> Self {
        let has_many = map.data().members().any(|data| data.layer().legend.rows > FEW_ROWS);
        let bytes = (page_bytes * if has_many { SHAPES_SHARE } else { SHAPES_SHARE_OF_FEW_ROWS }) as usize;
        let request = GroundRequest {
            first: map.camera(),
            whole: map.data().plan.view.whole,
            viewport: map.page().viewport(),
            bytes,
        };
        Self { map, request, page_bytes }
    }

    pub fn ground(&self) -> Option<PackedGround> {
        let data = self.map.data();
        let has_towns = match data.plan.view.place_names {
            PlaceNameCount::AtMost(count) => count > 0,
            PlaceNameCount::ByRoom => data.basemap().is_some_and(|it| it.is_built_in()),
            PlaceNameCount::ByRoomOnTiles => false,
        };
        Some(PackedGround::new(&**data.basemap()?, data.projector(), self.request, has_towns))
    }

    pub fn shapes(&self, shapes: &[Outlines]) -> PackedOutlines {
        let (least, area) = (self.request.first.zoom.max(self.request.whole.zoom), self.request.reach(0.0));
        self.request.finest(least, 64.0 * least, |zoom| PackedOutlines::new(shapes, area, zoom), PackedOutlines::bytes)
    }

    /// Every level out from the first view, and then as many closer ones as fit.
    pub fn tiles(&self, progress: &Progress) -> Result<Option<Tiles>> {
        let Some(store) = self.map.tile_store() else { return Ok(None) };
        let first = store.load(self.map.page().tile_request(self.request.first, 0.0))?;
        let farthest = (self.request.least_zoom() / self.request.first.zoom).log2().ceil() as i32;
        let (mut levels, mut bytes) = (Vec::new(), 0);
        for doublings in farthest..=MAX_DOUBLINGS {
            progress.check()?;
            let zoom = self.request.first.zoom * f64::from(doublings).exp2();
            let Some(view) = self.loaded(store, zoom, first.is_raster, doublings)? else { continue };
            let level = self.level(view)?;
            bytes += level.bytes();
            if doublings > 0 && bytes as f64 > TILES_SHARE * self.page_bytes {
                break;
            }
            levels.push(Arc::new(level));
        }
        Ok(Some(Tiles { levels, credit: first.credit }))
    }

    /// The widest area that is not too much at that zoom: all within reach, the rows, or the first view.
    fn loaded(&self, store: &TileStore, zoom: f64, is_raster: bool, doublings: i32) -> Result<Option<TileView>> {
        let (half, first) =
            (0.55 * self.request.viewport.size().max_element() / zoom, self.request.area_of(self.request.first));
        let sets = self.map.data().members().flat_map(|data| &data.index().sets);
        let rows = sets.fold(Rect::EMPTY, |all, set| all.union(set.tree.bounds()));
        let around_first = if doublings > 0 { rows.intersection(first) } else { first };
        let areas = [
            (doublings <= 0).then(|| self.request.reach(zoom)),
            Some(rows.union(around_first).grown(half)),
            Some(around_first.grown(half)),
        ];
        let most = if is_raster { MAX_RASTER_PX } else { MAX_VECTOR_PX };
        let fitting =
            areas.into_iter().flatten().find(|area| !area.is_empty() && (area.size() * zoom).element_product() <= most);
        let Some(area) = fitting.or((doublings == 0).then_some(first)) else { return Ok(None) };
        // Its pixels are those of the first view.
        let middle = self.request.first.center + ((area.center() - self.request.first.center) * zoom).round() / zoom;
        let parity = self.request.viewport.size() % 2.0;
        let size_px = (area.size() * zoom / 2.0).ceil() * 2.0 + parity;
        match store.load(TileRequest { camera: Camera { center: middle, zoom }, size_px, ratio: 1.0 }) {
            // A source may have no tiles that coarse.
            Err(_) if doublings < 0 => Ok(None),
            view => view.map(Some),
        }
    }

    fn level(&self, view: TileView) -> Result<TileLevel> {
        if !view.is_raster {
            return Ok(TileLevel::new(&view, None));
        }
        let (tiles, theme) = (Arc::new(view), &self.map.page().theme);
        let (camera, all) = (tiles.request.camera, Rect::sized(DVec2::ZERO, tiles.request.size_px));
        let opacity = self.map.data().plan.view.raster_opacity;
        let raster =
            Raster { tiles: tiles.clone(), camera, viewport: all, clip: all, opacity, ground_color: theme.land };
        let (region, mut pixels) = (Region::of(all, 1.0), raster.pixels(Region::of(all, 1.0), 1.0));
        // On its ground it is opaque, and so can have a palette.
        for pixel in &mut pixels {
            let ground = (if pixel[3] > 0 { theme.land.over(theme.paper) } else { theme.paper }).rgb;
            let laid = |channel: usize| {
                pixel[channel].saturating_add((u16::from(ground[channel]) * u16::from(255 - pixel[3]) / 255) as u8)
            };
            *pixel = [laid(0), laid(1), laid(2), 255];
        }
        Ok(TileLevel::new(&tiles, Some(small_png(region.size, &pixels)?)))
    }
}
