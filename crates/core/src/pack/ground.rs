//! The part of a base map that a page's views can show, at each of its scales.

use super::paths::PackedPaths;
use crate::geo::{Camera, Path, Projector};
use crate::ground::{Ground, Outlines, PlaceName, ScaleLimits, globe_within, paths_within, strength_within};
use crate::rect::Rect;
use glam::DVec2;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// A phone shows the whole map at about this share of the zoom of a wide page, and may zoom out from there.
const LEAST_ZOOM_SHARE: f64 = 1.0 / 12.0;
/// The built-in outlines fade out between these multiples of the zoom that they were packed for.
const FADING_ZOOMS: [f64; 2] = [6.0, 24.0];
const BYTES_PER_TOWN: usize = 300;

/// The views that a page starts from.
#[derive(Clone, Copy)]
pub struct GroundRequest {
    pub first: Camera,
    pub whole: Camera,
    pub viewport: Rect,
    /// What shapes may take, beyond those that the first view needs.
    pub bytes: usize,
}

impl GroundRequest {
    pub fn area_of(&self, camera: Camera) -> Rect {
        camera.world_under(self.viewport, self.viewport)
    }

    pub fn least_zoom(&self) -> f64 {
        LEAST_ZOOM_SHARE * self.whole.zoom.min(self.first.zoom)
    }

    /// All that can be seen from that zoom on.
    pub fn reach(&self, zoom: f64) -> Rect {
        let zoom = zoom.max(self.whole.zoom.min(self.first.zoom) / 2.0);
        self.area_of(self.whole).union(self.area_of(self.first)).grown(0.7 * self.viewport.size().max_element() / zoom)
    }

    /// What is packed for the highest zoom that fits, from `least` up to `greatest` by halves of doublings.
    pub fn finest<T>(&self, least: f64, greatest: f64, pack: impl Fn(f64) -> T, bytes: impl Fn(&T) -> usize) -> T {
        let zoom = |step: u32| least * f64::from(step).exp2().sqrt();
        let steps = Vec::from_iter((1..).take_while(|step| zoom(*step) <= greatest));
        pack(zoom(steps.partition_point(|step| bytes(&pack(zoom(*step))) <= self.bytes) as u32))
    }
}

/// Rings and lines within an area, for views up to a zoom.
#[derive(Serialize, Deserialize)]
struct Level {
    zoom: f64,
    area: Rect,
    paths: [PackedPaths; 2],
    #[serde(skip)]
    unpacked: OnceLock<Outlines>,
}

/// The coarsest level first.
#[derive(Serialize, Deserialize)]
struct Pyramid(Vec<Level>);

impl Pyramid {
    /// It has a level for each scale of the source up to `finest`, and one for a first view that is closer still.
    fn new(
        request: GroundRequest,
        mut zooms: Vec<f64>,
        finest: f64,
        shapes: impl Fn(Camera, Rect) -> Outlines,
    ) -> Self {
        zooms.retain(|zoom| (request.least_zoom()..finest).contains(zoom));
        zooms.push(finest);
        let starts = [0.0].into_iter().chain(zooms.clone());
        let mut wanted = Vec::from_iter(zooms.into_iter().zip(starts.map(|zoom| request.reach(zoom))));
        let near = request.area_of(request.first);
        wanted.extend(
            (request.first.zoom > finest).then(|| (4.0 * request.first.zoom, near.grown(near.size().max_element()))),
        );
        let level = |(zoom, area): (f64, Rect)| {
            let (camera, viewport) =
                (Camera { center: area.center(), zoom }, Rect::sized(DVec2::ZERO, area.size() * zoom));
            let Outlines { rings, lines } = shapes(camera, viewport);
            let paths = [rings, lines].map(|paths| PackedPaths::of_px(&paths, camera, viewport));
            Level { zoom, area, paths, unpacked: OnceLock::new() }
        };
        Self(wanted.into_iter().map(level).collect())
    }

    fn bytes(&self) -> usize {
        self.0.iter().flat_map(|level| &level.paths).map(PackedPaths::bytes).sum()
    }

    fn level(&self, camera: Camera, area: Rect) -> &Level {
        let mut covering = self.0.iter().filter(|level| level.area.covers(area));
        covering.clone().find(|level| level.zoom >= camera.zoom).or(covering.next_back()).unwrap_or(&self.0[0])
    }

    fn outlines(&self, camera: Camera, viewport: Rect) -> &Outlines {
        let Level { paths: [rings, lines], unpacked, .. } = self.level(camera, camera.world_under(viewport, viewport));
        unpacked.get_or_init(|| Outlines { rings: rings.unpacked(), lines: lines.unpacked() })
    }
}

#[derive(Serialize, Deserialize)]
pub struct PackedGround {
    projector: Projector,
    land: Pyramid,
    state_lines: Pyramid,
    focus: Option<Pyramid>,
    towns: Vec<PlaceName>,
    credit: Option<String>,
    /// Of the built-in one.
    fading: Option<[f64; 2]>,
    has_land: bool,
    is_blank: bool,
}

impl PackedGround {
    pub fn new(source: &dyn Ground, projector: &Projector, request: GroundRequest, has_towns: bool) -> Self {
        let (limits, zoom_at) = (source.limits(), |metres_per_px: f64| projector.metres_per_unit() / metres_per_px);
        // Just short of where the next scale takes over.
        let zooms = |of: fn(ScaleLimits) -> &'static [f64]| {
            limits.map_or(&[][..], of).iter().map(|it| zoom_at(*it) * 0.999_999).collect()
        };
        let pack = |finest: f64| {
            let lines =
                |camera, all| Outlines { rings: Vec::new(), lines: source.state_lines_within(camera, all, all) };
            let focus = |camera, all| source.focus_within(camera, all, all).unwrap_or_default();
            [
                Pyramid::new(request, zooms(|it| it.land), finest, |camera, all| {
                    source.outlines_within(camera, all, all)
                }),
                Pyramid::new(request, zooms(|it| it.state_lines), finest, lines),
                Pyramid::new(request, Vec::new(), finest, focus),
            ]
        };
        let least = request.whole.zoom.min(request.first.zoom);
        let greatest = limits.map_or(1024.0 * least, |limits| zoom_at(limits.fading[0]));
        let [land, state_lines, focus] =
            request.finest(least, greatest, pack, |all| all.iter().map(Pyramid::bytes).sum());
        let (first, viewport) = (request.first, request.viewport);
        let count = if has_towns { request.bytes / BYTES_PER_TOWN } else { 0 };
        let mut towns = source.towns_within(request.area_of(request.whole), count);
        towns.extend(source.towns_within(request.area_of(first), if has_towns { count.max(6000) / 10 } else { 0 }));
        towns.sort_by(|a, b| b.importance.cmp(&a.importance).then(a.name.cmp(&b.name)));
        towns.dedup_by(|a, b| (a.world, &a.name) == (b.world, &b.name));
        Self {
            projector: projector.clone(),
            land,
            state_lines,
            focus: source.focus_within(first, viewport, viewport).map(|_| focus),
            towns,
            credit: source.credit().map(str::to_owned),
            fading: limits.map(|limits| limits.fading),
            has_land: source.has_land(),
            is_blank: limits.is_none() && source.strength(first) == 0.0,
        }
    }

    pub fn unpacked(mut self) -> UnpackedGround {
        UnpackedGround { credit: self.credit.take().map(|credit| &*credit.leak()), packed: self }
    }
}

pub struct UnpackedGround {
    packed: PackedGround,
    credit: Option<&'static str>,
}

impl Ground for UnpackedGround {
    fn is_built_in(&self) -> bool {
        self.packed.fading.is_some()
    }

    fn credit(&self) -> Option<&'static str> {
        self.credit
    }

    fn has_land(&self) -> bool {
        self.packed.has_land
    }

    fn strength(&self, camera: Camera) -> f32 {
        let Some(fading) = self.packed.fading else { return f32::from(!self.packed.is_blank) };
        let packed_for = self.packed.land.level(camera, Rect::around(camera.center, 0.0)).zoom;
        let coarseness = FADING_ZOOMS.map(|times| self.metres_per_px(Camera { zoom: times * packed_for, ..camera }));
        [fading, coarseness]
            .map(|range| strength_within(range, self.metres_per_px(camera)))
            .into_iter()
            .fold(1.0, f32::min)
    }

    fn limits(&self) -> Option<ScaleLimits> {
        None
    }

    fn metres_per_px(&self, camera: Camera) -> f64 {
        self.packed.projector.metres_per_unit() / camera.zoom
    }

    fn prepare(&self, _: Camera) {}

    fn outlines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Outlines {
        self.packed.land.outlines(camera, viewport).within(camera, viewport, clip)
    }

    fn state_lines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        paths_within(&self.packed.state_lines.outlines(camera, viewport).lines, false, camera, viewport, clip)
    }

    fn focus_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Option<Outlines> {
        Some(self.packed.focus.as_ref()?.outlines(camera, viewport).within(camera, viewport, clip))
    }

    fn globe_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        globe_within(&self.packed.projector, camera, viewport, clip)
    }

    fn towns_within(&self, area: Rect, count: usize) -> Vec<PlaceName> {
        self.packed.towns.iter().filter(|town| area.contains(town.world)).take(count).cloned().collect()
    }
}
