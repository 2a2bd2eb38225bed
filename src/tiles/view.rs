//! The tiles under one view: which they are, and what they show.

use super::id::{TileId, unit_from_degrees};
use super::picture::Picture;
use super::provider::Description;
use super::tile::{Placing, Tile};
use crate::basemap::PlaceName;
use crate::geo::{Camera, Path, Projector};
use crate::ground::{Class, paths_within};
use crate::rect::Rect;
use glam::{DVec2, Vec4, dvec2};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The sides that tiles are made to be seen at.
const VECTOR_SIDE_PX: f64 = 512.0;
const RASTER_SIDE_PX: f64 = 256.0;
/// Of a source that does not say. The three vector schemas all go this far.
const VECTOR_MAX_ZOOM: u8 = 14;
const RASTER_MAX_ZOOM: u8 = 19;
/// A view that would need more gets coarser ones.
pub const MAX_TILES: usize = 400;
/// For this many squares beyond the bounds of an extract, its coarser tiles carry on the coast and the main roads.
const SURROUNDING_SQUARES: f64 = 8.0;
/// Where the bounds end at the edge of a large tile, only a far coarser one reaches past them. Any coarser is too
/// crude.
const SURROUNDING_LEVELS: u8 = 7;
const EQUATOR_M: f64 = 40_075_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TileRequest {
    pub camera: Camera,
    /// Of the area that is centred on the camera.
    pub size_px: DVec2,
    pub ratio: f64,
}

/// A square of the view, and the tile that is drawn there.
#[derive(Clone, Copy)]
pub struct Cover {
    pub square: TileId,
    pub tile: TileId,
}

impl TileRequest {
    pub fn area(&self) -> Rect {
        let frame = Rect::sized(DVec2::ZERO, self.size_px);
        self.camera.world_under(frame, frame)
    }

    /// How wide the whole pyramid is at this scale.
    pub fn world_px(&self, projector: &Projector) -> f64 {
        if matches!(projector, Projector::Mercator { .. }) {
            return self.camera.zoom;
        }
        let latitude = projector.data_from_world(self.camera.center).map_or(0.0, |center| center.y.clamp(-75.0, 75.0));
        self.camera.zoom * EQUATOR_M * latitude.to_radians().cos() / projector.metres_per_unit()
    }

    /// In unit positions, whose x may run past 0 or 1.
    fn unit_bounds(&self, projector: &Projector) -> Rect {
        const STEPS: u32 = 24;
        let area = self.area();
        if matches!(projector, Projector::Mercator { .. }) {
            return Rect::bounding([area.min, area.max].map(|world| dvec2(world.x + 0.5, 0.5 - world.y)));
        }
        let unit = |world: DVec2| projector.data_from_world(world).map(unit_from_degrees);
        let samples: Option<Vec<DVec2>> = area.samples(STEPS).map(unit).collect();
        let Some((samples, center)) = samples.zip(unit(area.center())) else { return Rect::new(0.0, 0.0, 1.0, 1.0) };
        let bounds = Rect::bounding(samples.into_iter().map(|unit| unit.with_x(unit.x - (unit.x - center.x).round())));
        // Round a pole, the view reaches higher than any sample.
        let is_polar = bounds.width() > 0.9;
        if is_polar {
            Rect::new(0.0, 0.0, 1.0, 1.0)
        } else {
            bounds.grown(bounds.size().max_element() / f64::from(4 * STEPS))
        }
    }

    /// `coarser` levels above those that suit the scale. `None` if the source has none coarse enough for the view.
    pub fn tiles(&self, projector: &Projector, source: &Description, coarser: u8) -> Option<Vec<Cover>> {
        let (side_px, last) = if source.is_raster {
            (RASTER_SIDE_PX / self.ratio, RASTER_MAX_ZOOM)
        } else {
            (VECTOR_SIDE_PX, VECTOR_MAX_ZOOM)
        };
        let suited = ((self.world_px(projector) / side_px).log2().round() as u8).min(source.max_zoom.unwrap_or(last));
        let covered = source.bounds.map_or(Rect::new(0.0, 0.0, 1.0, 1.0), |degrees| {
            Rect::bounding([degrees.min, degrees.max].map(unit_from_degrees))
        });
        let (covered, bounds) = (covered.intersection(Rect::new(0.0, 0.0, 1.0, 1.0)), self.unit_bounds(projector));
        let pieces = [-1.0, 0.0, 1.0].map(|turns| bounds.moved(dvec2(turns, 0.0)));
        // Whole tiles, since those at the source's edge reach past its bounds.
        let held = |zoom: u8| {
            let count = f64::from(1u32 << zoom);
            Rect { min: (covered.min * count).floor() / count, max: (covered.max * count).ceil() / count }
        };
        let cover = |square: TileId| {
            let tile = square.lineage().find(|id| held(id.zoom).contains(id.unit(DVec2::splat(0.5))))?;
            Some(Cover { square, tile })
        };
        (source.min_zoom..=suited.saturating_sub(coarser).max(source.min_zoom)).rev().find_map(|zoom| {
            let count = f64::from(1u32 << zoom);
            let coarsest = held(zoom.saturating_sub(SURROUNDING_LEVELS).max(source.min_zoom)).scaled(count);
            let within = held(zoom).scaled(count).grown(SURROUNDING_SQUARES).intersection(coarsest);
            let of_piece = |piece: &Rect| {
                let Rect { min, max } = piece.scaled(count).intersection(within);
                let range =
                    |axis: usize| if min[axis] < max[axis] { min[axis] as u32..max[axis].ceil() as u32 } else { 0..0 };
                let (columns, rows) = (range(0), range(1));
                let rows = if columns.is_empty() { 0..0 } else { rows };
                rows.flat_map(move |y| columns.clone().map(move |x| TileId { zoom, x, y }))
            };
            let mut ids: Vec<TileId> = pieces.iter().flat_map(of_piece).take(3 * MAX_TILES).collect();
            ids.sort_unstable();
            ids.dedup();
            (ids.len() <= MAX_TILES).then(|| ids.into_iter().filter_map(cover).collect())
        })
    }
}

/// What was at hand for a view. It does not change when more tiles arrive.
pub struct TileView {
    pub request: TileRequest,
    pub(super) projector: Projector,
    /// For each square, its own tile or the coarser one that stands in for it.
    pub(super) tiles: BTreeMap<TileId, (TileId, Arc<Tile>)>,
    /// Whether nothing is missing or stood in for.
    pub is_complete: bool,
    pub is_raster: bool,
    pub credit: Option<String>,
    /// How many tiles the store had loaded by then.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub(super) arrivals: u64,
}

impl TileView {
    /// The level of the pyramid that the view's scale suits, with its fraction.
    pub fn zoom(&self) -> f64 {
        (self.request.world_px(&self.projector) / VECTOR_SIDE_PX).log2()
    }

    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn is_blank(&self) -> bool {
        self.is_complete && self.tiles.values().all(|(_, tile)| matches!(**tile, Tile::Absent))
    }

    /// In px, where `frame` is centred on the camera.
    pub fn shapes(&self, class: Class, camera: Camera, frame: Rect, clip: Rect) -> Vec<Path> {
        let mut shapes = Vec::new();
        for (wanted, (id, tile)) in &self.tiles {
            let Tile::Vector(tile) = &**tile else { continue };
            let mut clip = clip;
            if id != wanted {
                let outline = Placing { id: *wanted, projector: &self.projector }.outline();
                let corners = outline.iter().flat_map(|path| [path.bounds.min, path.bounds.max]);
                clip = clip.intersection(Rect::bounding(corners.map(|world| camera.px_from_world(frame, world))));
            }
            if !clip.is_empty() {
                shapes.extend(paths_within(&tile.shapes[class as usize], class.is_area(), camera, frame, clip));
            }
        }
        shapes
    }

    pub fn names(&self) -> Vec<PlaceName> {
        let of_tile = |(_, tile): &(TileId, Arc<Tile>)| {
            if let Tile::Vector(tile) = &**tile { tile.names.clone() } else { Vec::new() }
        };
        self.tiles.values().flat_map(of_tile).collect()
    }

    /// The unit position of a place in the world, if that is on the map.
    pub fn unit(&self, world: DVec2) -> Option<DVec2> {
        if let Projector::Mercator { meridian } = self.projector {
            return ((world.x - meridian / 360.0).abs() <= 0.5)
                .then(|| dvec2((world.x + 0.5).rem_euclid(1.0), 0.5 - world.y));
        }
        self.projector.data_from_world(world).map(unit_from_degrees)
    }

    fn picture_at(&self, unit: DVec2) -> Option<(TileId, &Picture)> {
        let zoom = self.tiles.first_key_value()?.0.zoom;
        let place = Some(unit * f64::from(1u32 << zoom)).filter(|place| place.min_element() >= 0.0)?.as_uvec2();
        let (id, tile) = self.tiles.get(&TileId { zoom, x: place.x, y: place.y })?;
        if let Tile::Raster(picture) = &**tile { Some((*id, picture)) } else { None }
    }

    /// The premultiplied colour at a unit position, between its four nearest texels, from whichever tiles have them.
    pub fn color_at(&self, unit: DVec2) -> [u8; 4] {
        let Some((id, picture)) = self.picture_at(unit) else { return [0; 4] };
        let (side, corner) = (picture.side as f64, id.unit(DVec2::ZERO));
        let place = (unit - corner) * id.count() * side - 0.5;
        let texel = |picture: &Picture, at: DVec2| {
            let [x, y] = at.to_array().map(|along| (along as usize).min(picture.side - 1));
            Vec4::from(picture.texels[y * picture.side + x].map(f32::from))
        };
        let first = (place + 1.0).as_ivec2().as_dvec2() - 1.0;
        let [a, b, c, d] = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| {
            let at = first + step;
            let of_neighbor = || {
                let unit = id.unit((at + 0.5) / side);
                let (id, picture) = self.picture_at(unit)?;
                Some(texel(picture, (unit - id.unit(DVec2::ZERO)) * id.count() * picture.side as f64))
            };
            let is_outside = at.min_element() < 0.0 || at.max_element() >= side;
            is_outside.then(of_neighbor).flatten().unwrap_or_else(|| texel(picture, at))
        });
        let share = (place - first).as_vec2();
        a.lerp(b, share.x).lerp(c.lerp(d, share.x), share.y).to_array().map(|channel| (channel + 0.5) as u8)
    }
}
