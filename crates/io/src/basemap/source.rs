//! One base map in one projection.

use super::built_in::BuiltIn;
use super::towns::ProjectedTowns;
use crate::places::{Area, province_outlines};
use crate::tiles::{Address, TileStore};
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::error::Result;
use roundel_core::geo::{Camera, Geometry, Path, Projector};
use roundel_core::ground::{
    Ground, Outlines, PlaceName, ScaleLimits, globe_within, paths_within, projected, strength_within,
};
use roundel_core::rect::Rect;

pub struct BasemapSource {
    projector: Projector,
    shapes: Shapes,
    /// The land and the borders of the countries that the map is about.
    focus: Option<Outlines>,
    towns: ProjectedTowns,
}

enum Shapes {
    BuiltIn(Box<BuiltIn>),
    File(Outlines),
    Tiles(Box<TileStore>),
}

impl BasemapSource {
    /// The user's own shapes, in degrees, or else the built-in ones.
    pub fn new(projector: Projector, geometry: Option<&Geometry>) -> Self {
        let shapes = geometry
            .map_or(Shapes::BuiltIn(Box::default()), |geometry| Shapes::File(Outlines::of(geometry, &projector)));
        Self { projector, shapes, focus: None, towns: ProjectedTowns::default() }
    }

    pub fn of_provinces(projector: Projector, provinces: &[Area]) -> Self {
        let [land, borders] = province_outlines::land_and_borders(provinces);
        let closed = |ring: &Vec<DVec2>| Vec::from_iter(ring.iter().chain(ring.first()).copied());
        let focus = Outlines {
            rings: land.par_iter().flat_map_iter(|ring| projected(&projector, ring, true)).collect(),
            lines: borders.par_iter().flat_map_iter(|ring| projected(&projector, &closed(ring), false)).collect(),
        };
        // That has the states already, and no other land.
        let focus = (projector != Projector::AlbersUsa && !land.is_empty()).then_some(focus);
        Self { focus, ..Self::new(projector, None) }
    }

    pub fn of_tiles(projector: Projector, address: Address) -> Result<Self> {
        let shapes = Shapes::Tiles(Box::new(TileStore::new(address, projector.clone())?));
        Ok(Self { projector, shapes, focus: None, towns: ProjectedTowns::default() })
    }

    pub fn tiles(&self) -> Option<&TileStore> {
        if let Shapes::Tiles(store) = &self.shapes { Some(store) } else { None }
    }

    fn in_world(&self, camera: Camera) -> Option<&Outlines> {
        match &self.shapes {
            Shapes::BuiltIn(built_in) => Some(built_in.outlines(self.metres_per_px(camera), &self.projector)),
            Shapes::File(outlines) => Some(outlines),
            Shapes::Tiles(_) => None,
        }
    }

    fn state_lines_in_world(&self, camera: Camera) -> &[Path] {
        let (Shapes::BuiltIn(built_in), None) = (&self.shapes, &self.focus) else { return &[] };
        built_in.state_lines(self.metres_per_px(camera), &self.projector)
    }
}

impl Ground for BasemapSource {
    fn is_built_in(&self) -> bool {
        matches!(self.shapes, Shapes::BuiltIn(_))
    }

    fn credit(&self) -> Option<&'static str> {
        let is_census = self.projector == Projector::AlbersUsa;
        self.is_built_in().then_some(if is_census { "Base map: US Census Bureau" } else { "Base map: Natural Earth" })
    }

    fn has_land(&self) -> bool {
        !matches!(&self.shapes, Shapes::File(outlines) if outlines.rings.is_empty())
    }

    fn strength(&self, camera: Camera) -> f32 {
        match &self.shapes {
            Shapes::BuiltIn(_) => strength_within(BuiltIn::LIMITS.fading, self.metres_per_px(camera)),
            Shapes::File(outlines) if outlines.rings.is_empty() && outlines.lines.is_empty() => 0.0,
            _ => 1.0,
        }
    }

    fn limits(&self) -> Option<ScaleLimits> {
        self.is_built_in().then_some(BuiltIn::LIMITS)
    }

    fn metres_per_px(&self, camera: Camera) -> f64 {
        self.projector.metres_per_unit() / camera.zoom
    }

    fn prepare(&self, camera: Camera) {
        if self.strength(camera) > 0.0 {
            rayon::join(|| self.in_world(camera), || self.state_lines_in_world(camera));
        }
    }

    fn outlines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Outlines {
        self.in_world(camera).map(|outlines| outlines.within(camera, viewport, clip)).unwrap_or_default()
    }

    fn state_lines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        paths_within(self.state_lines_in_world(camera), false, camera, viewport, clip)
    }

    fn focus_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Option<Outlines> {
        Some(self.focus.as_ref()?.within(camera, viewport, clip))
    }

    fn globe_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        globe_within(&self.projector, camera, viewport, clip)
    }

    fn towns_within(&self, area: Rect, count: usize) -> Vec<PlaceName> {
        self.towns.within(&self.projector, area, count)
    }
}
