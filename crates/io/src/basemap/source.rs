//! One base map in one projection.

use super::built_in::BuiltIn;
use super::towns::ProjectedTowns;
use crate::tiles::{Address, TileStore};
use roundel_core::error::Result;
use roundel_core::geo::{Camera, Geometry, Path, Projector, clip};
use roundel_core::ground::{Ground, Outlines, PlaceName, paths_within, projected};
use roundel_core::rect::Rect;

pub struct BasemapSource {
    projector: Projector,
    shapes: Shapes,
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
        Self { projector, shapes, towns: ProjectedTowns::default() }
    }

    pub fn of_tiles(projector: Projector, address: Address) -> Result<Self> {
        let shapes = Shapes::Tiles(Box::new(TileStore::new(address, projector.clone())?));
        Ok(Self { projector, shapes, towns: ProjectedTowns::default() })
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
        let Shapes::BuiltIn(built_in) = &self.shapes else { return &[] };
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
        if self.is_built_in() { BuiltIn::strength(self.metres_per_px(camera)) } else { 1.0 }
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

    fn globe_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        let is_on_globe = |px| self.projector.data_from_world(camera.world_from_px(viewport, px)).is_some();
        if clip.corners().into_iter().all(is_on_globe) {
            return vec![Path::new(clip.corners().to_vec())];
        }
        let outline = |domain: Rect| projected(&self.projector, &clip::in_short_steps(&domain.corners(), true), true);
        let rings: Vec<Path> = self.projector.domains().into_iter().flat_map(outline).collect();
        paths_within(&rings, true, camera, viewport, clip)
    }

    fn towns_within(&self, area: Rect, count: usize) -> Vec<PlaceName> {
        self.towns.within(&self.projector, area, count)
    }
}
