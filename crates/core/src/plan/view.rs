//! The world that all layers share, and the views of it.

use crate::geo::{Camera, Projector};
use crate::rect::Rect;
use glam::{DVec2, dvec2};

#[derive(Clone)]
pub struct ViewPlan {
    pub projector: Projector,
    /// The view that was asked for, and that of all the data.
    pub first: Camera,
    pub whole: Camera,
    /// Whether the first was given as a camera.
    pub is_exact: bool,
    pub place_names: PlaceNameCount,
    /// Without it, harsh raster tiles are muted.
    pub raster_opacity: Option<f32>,
    /// The insets that no row lies in.
    pub empty_insets: Vec<Rect>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PlaceNameCount {
    AtMost(usize),
    /// A few, where the view is regional.
    ByRoom,
    /// The same, but only from tiles.
    ByRoomOnTiles,
}

/// No closer than positions can be told apart.
pub fn greatest_zoom(center: DVec2) -> f64 {
    2f64.powi(44) / center.abs().max_element().max(1e-130)
}

impl ViewPlan {
    /// Whether it is the view that was asked for, and none that a user has moved to.
    pub fn is_still(&self, camera: Camera) -> bool {
        camera == self.first && !self.is_exact
    }

    /// The camera that shows the same ground as one did in a picture of another size.
    pub fn carried_over(&self, camera: Camera, from: &Self) -> Camera {
        if camera == from.first && !from.is_exact {
            return self.first;
        }
        let center = camera.center * dvec2(1.0, self.projector.stretch() / from.projector.stretch());
        Camera::new(center, camera.zoom * self.whole.zoom / from.whole.zoom)
    }

    /// The nearest zoom that a user may reach over a place.
    pub fn zoom_within_reach(&self, zoom: f64, place: DVec2) -> f64 {
        const FARTHEST_OUT: f64 = 256.0;
        const FARTHEST_IN: f64 = 1e15 / FARTHEST_OUT;
        // The margin keeps a pan away from the place within `greatest_zoom`.
        zoom.min(greatest_zoom(place) / 16.0).min(self.whole.zoom * FARTHEST_IN).max(self.whole.zoom / FARTHEST_OUT)
    }
}
