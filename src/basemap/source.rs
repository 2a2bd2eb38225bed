//! One base map in one projection.

use super::built_in::BuiltIn;
use super::outlines::Outlines;
use crate::geo::{Camera, Geometry, Projector};
use crate::rect::Rect;

pub struct BasemapSource {
    projector: Projector,
    shapes: Shapes,
}

enum Shapes {
    BuiltIn(BuiltIn),
    Own(Outlines),
}

impl BasemapSource {
    /// The user's own shapes, in degrees, or else the built-in ones.
    pub fn new(projector: Projector, own: Option<&Geometry>) -> Self {
        let shapes = own.map_or(Shapes::BuiltIn(BuiltIn::default()), |own| Shapes::Own(Outlines::of(own, &projector)));
        Self { projector, shapes }
    }

    pub fn credit(&self) -> Option<&'static str> {
        let credit = if self.projector == Projector::AlbersUsa {
            "Base map: US Census Bureau"
        } else {
            "Base map: Natural Earth"
        };
        matches!(self.shapes, Shapes::BuiltIn(_)).then_some(credit)
    }

    pub fn has_land(&self) -> bool {
        !matches!(&self.shapes, Shapes::Own(outlines) if outlines.rings.is_empty())
    }

    /// How strongly it shows, from 0 to 1.
    pub fn strength(&self, camera: Camera) -> f32 {
        match self.shapes {
            Shapes::BuiltIn(_) => BuiltIn::strength(self.metres_per_px(camera)),
            Shapes::Own(_) => 1.0,
        }
    }

    /// Unpacks ahead of time what that view will need.
    pub fn prepare(&self, camera: Camera) {
        if self.strength(camera) > 0.0 {
            self.in_world(camera);
        }
    }

    /// In px, where `frame` is centred on the camera.
    pub fn outlines_within(&self, camera: Camera, frame: Rect, clip: Rect) -> Outlines {
        self.in_world(camera).within(camera, frame, clip)
    }

    fn in_world(&self, camera: Camera) -> &Outlines {
        match &self.shapes {
            Shapes::BuiltIn(built_in) => built_in.outlines(self.metres_per_px(camera), &self.projector),
            Shapes::Own(outlines) => outlines,
        }
    }

    fn metres_per_px(&self, camera: Camera) -> f64 {
        self.projector.metres_per_unit() / camera.zoom
    }
}
