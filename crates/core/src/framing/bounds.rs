//! The part of the data, and of the world, that a view is to show.

use super::view_spec::{PlaneSpec, ProjectionSpec, ViewSpec};
use crate::choices::Fit;
use crate::geo::{Projector, albers_usa};
use crate::rect::Rect;
use crate::stats::{Strays, TableStats};
use glam::{DVec2, dvec2};

/// The strays that the view leaves out.
pub fn left_out<'a>(view: &ViewSpec, stats: &'a TableStats) -> Option<&'a Strays> {
    stats.strays.as_ref().filter(|_| view.fit == Fit::Bulk)
}

/// The bounds of the rows that the view is fitted to. On a map, east may run past 180.
pub fn of_fitted_rows(view: &ViewSpec, stats: &TableStats) -> Rect {
    let extent = left_out(view, stats).map_or(stats.extent, |strays| strays.bulk);
    if view.is_plane() { extent.bounds } else { extent.on_globe() }
}

/// The view in data units. On a map, east may run past 180.
pub fn in_data(view: &ViewSpec, stats: &TableStats) -> Rect {
    let extent = of_fitted_rows(view, stats);
    match (view.bbox(), view.plane()) {
        (Some([x0, y0, x1, y1]), Some(_)) => Rect::new(x0, y0, x1, y1),
        (Some([west, south, east, north]), None) => {
            let turns = 360.0 * ((west + 180.0) / 360.0).floor();
            Rect::new(west - turns, south, east - turns + if west > east { 360.0 } else { 0.0 }, north)
        }
        (None, Some(_)) if extent.is_empty() => Rect::new(1.0, 1.0, 10.0, 10.0),
        (None, None) if extent.is_empty() => Rect::new(-180.0, -60.0, 180.0, 80.0),
        (None, Some(plane)) => {
            let origin = |axis: usize| if plane.includes_zero && !plane.is_log[axis] { 0.0 } else { extent.min[axis] };
            extent.including(dvec2(origin(0), origin(1)))
        }
        (None, None) => extent,
    }
}

/// The view in the world, with some extent each way even for a single point.
pub fn in_world(view: &ViewSpec, stats: &TableStats, projector: &Projector) -> Rect {
    let shows_all = view.bbox().is_none() && left_out(view, stats).is_none();
    let mut world = match projector {
        Projector::AlbersUsa if view.bbox().is_none() => albers_usa::bounds(),
        Projector::Crs(_) if shows_all && !stats.world_extent.is_empty() => stats.world_extent,
        _ => Some(projector.world_bounds(in_data(view, stats)))
            .filter(|world| !world.is_empty())
            .unwrap_or(Rect::around(DVec2::ZERO, 1e6)),
    };
    let is_point = world.size() == DVec2::ZERO;
    for axis in (0..2).filter(|axis| world.size()[*axis] == 0.0).collect::<Vec<_>>() {
        let half = match projector {
            Projector::Plane { stretch, .. } => (world.min[axis].abs() * 0.1).max([0.5, 0.5 * stretch][axis]),
            _ if is_point => 150_000.0 / projector.metres_per_unit(),
            _ => 0.0,
        };
        (world.min[axis], world.max[axis]) = (world.min[axis] - half, world.max[axis] + half);
    }
    world
}

/// The part of the world that holds the data, or its bulk.
pub fn of_data_in_world(fit: Fit, stats: &TableStats, projector: &Projector) -> Rect {
    let projection = match projector {
        Projector::Plane { .. } => ProjectionSpec::Plane(PlaneSpec::default()),
        _ => ProjectionSpec::Auto,
    };
    in_world(&ViewSpec { projection, fit, ..ViewSpec::default() }, stats, projector)
}
