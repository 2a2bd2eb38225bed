//! Which tiles lie under a view.

use super::id::{TileId, unit_from_degrees};
use super::provider::Description;
use glam::{DVec2, dvec2};
use roundel_core::geo::Projector;
use roundel_core::ground::TileRequest;
use roundel_core::rect::Rect;

/// The sides that tiles are made to be seen at.
const VECTOR_SIDE_PX: f64 = 512.0;
pub const RASTER_SIDE_PX: f64 = 256.0;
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

/// A square of the view, and the tile that is drawn there.
#[derive(Clone, Copy)]
pub struct Cover {
    pub square: TileId,
    pub tile: TileId,
}

/// How wide the whole pyramid is at this scale.
fn world_px(request: TileRequest, projector: &Projector) -> f64 {
    if matches!(projector, Projector::Mercator { .. }) {
        return request.camera.zoom;
    }
    let latitude = projector.data_from_world(request.camera.center).map_or(0.0, |center| center.y.clamp(-75.0, 75.0));
    request.camera.zoom * EQUATOR_M * latitude.to_radians().cos() / projector.metres_per_unit()
}

/// In unit positions, whose x may run past 0 or 1.
fn unit_bounds(request: TileRequest, projector: &Projector) -> Rect {
    const STEPS: u32 = 24;
    let area = request.area();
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
pub fn covers(request: TileRequest, projector: &Projector, source: &Description, coarser: u8) -> Option<Vec<Cover>> {
    let (side_px, last) = if source.is_raster {
        (source.raster_side_px.map_or(RASTER_SIDE_PX, |side| RASTER_SIDE_PX.max(side as f64)), RASTER_MAX_ZOOM)
    } else {
        (VECTOR_SIDE_PX, VECTOR_MAX_ZOOM)
    };
    let suited = ((world_px(request, projector) / side_px).log2().round() as u8).min(source.max_zoom.unwrap_or(last));
    let covered = source.bounds.map_or(Rect::new(0.0, 0.0, 1.0, 1.0), |degrees| {
        Rect::bounding([degrees.min, degrees.max].map(unit_from_degrees))
    });
    let (covered, bounds) = (covered.intersection(Rect::new(0.0, 0.0, 1.0, 1.0)), unit_bounds(request, projector));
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

/// The level of the pyramid that the view's scale suits, with its fraction.
pub fn suited_zoom(request: TileRequest, projector: &Projector) -> f64 {
    (world_px(request, projector) / VECTOR_SIDE_PX).log2()
}
