//! Land and lines, projected once and then cut to each view.

use crate::geo::{Camera, Geometry, Path, Projector, clip, signed_area};
use crate::rect::Rect;
use glam::DVec2;
use rayon::prelude::*;

/// A ring with less width and height together is left out, and so is a step shorter than `LEAST_STEP_PX`.
const LEAST_EXTENT_PX: f64 = 0.5;
const LEAST_STEP_PX: f64 = 1.0;

#[derive(Default)]
pub struct Outlines {
    /// Filled by the non-zero rule.
    pub rings: Vec<Path>,
    pub lines: Vec<Path>,
}

impl Outlines {
    /// From degrees to the world.
    pub fn of(geometry: &Geometry, projector: &Projector) -> Self {
        let mut outlines = Self::default();
        for (index, ring) in geometry.polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
            for mut path in projected(projector, ring, true) {
                // Holes run against their outer ring, whichever way the file has them.
                if (signed_area(&path.points) > 0.0) != (index == 0) {
                    path.points.reverse();
                }
                outlines.rings.push(path);
            }
            let closed: Vec<DVec2> = ring.iter().chain(ring.first()).copied().collect();
            outlines.lines.extend(projected(projector, &closed, false));
        }
        outlines.lines.extend(geometry.lines.iter().flat_map(|line| projected(projector, line, false)));
        outlines
    }

    /// From the world to the px within `clip`, where `viewport` is centred on the camera.
    pub fn within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Self {
        Self {
            rings: paths_within(&self.rings, true, camera, viewport, clip),
            lines: paths_within(&self.lines, false, camera, viewport, clip),
        }
    }
}

/// Rings or lines, from the world to the px within `clip`.
pub fn paths_within(paths: &[Path], are_rings: bool, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
    let area = camera.world_under(viewport, clip);
    // A road is made of many short lines, and would be left with gaps.
    let least_extent = if are_rings { LEAST_EXTENT_PX / camera.zoom } else { 0.0 };
    let is_seen = |path: &&Path| path.bounds.meets(area) && path.bounds.size().element_sum() > least_extent;
    let in_px = |path: &Path| {
        let points =
            thinned(&path.points, LEAST_STEP_PX / camera.zoom).map(|point| camera.px_from_world(viewport, point));
        let pieces = match are_rings {
            _ if area.covers(path.bounds) => vec![points.collect()],
            true => vec![clip::ring_within(clip.essential(points), clip)],
            false => clip::line_within(&clip.essential(points), clip),
        };
        pieces.into_iter().filter(|piece| piece.len() > if are_rings { 2 } else { 1 }).map(Path::new)
    };
    paths.par_iter().with_min_len(256).filter(is_seen).flat_map_iter(in_px).collect()
}

/// The points without short steps, and with both ends. It does not depend on the clip, so tiles agree.
fn thinned(points: &[DVec2], least_step: f64) -> impl Iterator<Item = DVec2> {
    let mut last_kept = DVec2::INFINITY;
    points.iter().enumerate().filter_map(move |(index, point)| {
        let is_kept = (*point - last_kept).abs().element_sum() >= least_step || index + 1 == points.len();
        is_kept.then(|| {
            last_kept = *point;
            *point
        })
    })
}

pub fn projected(projector: &Projector, degrees: &[DVec2], is_ring: bool) -> Vec<Path> {
    let in_world = |piece: Vec<DVec2>| {
        Path::new(piece.into_iter().filter_map(|point| projector.world_of_outline(point)).collect())
    };
    projector.domains().into_iter().flat_map(|domain| clip::on_globe(degrees, is_ring, domain)).map(in_world).collect()
}

/// The part of `clip` that is on the globe.
pub fn globe_within(projector: &Projector, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
    let is_on_globe = |px| projector.data_from_world(camera.world_from_px(viewport, px)).is_some();
    if clip.corners().into_iter().all(is_on_globe) {
        return vec![Path::new(clip.corners().to_vec())];
    }
    let outline = |domain: Rect| projected(projector, &clip::in_short_steps(&domain.corners(), true), true);
    let rings: Vec<Path> = projector.domains().into_iter().flat_map(outline).collect();
    paths_within(&rings, true, camera, viewport, clip)
}
