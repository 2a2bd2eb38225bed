//! Where the camera is, and where it is gliding to. Time is in seconds.

use crate::geo::Camera;
use glam::DVec2;

const GLIDE_SECONDS: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub struct Navigator {
    pub camera: Camera,
    pub goal: Camera,
    /// The camera and the time at which the glide began.
    start: (Camera, f64),
}

/// Fast at first and slow at the end.
pub fn eased(share: f64) -> f64 {
    1.0 - (1.0 - share.clamp(0.0, 1.0)).powi(3)
}

impl Navigator {
    pub fn new(camera: Camera) -> Self {
        Self { camera, goal: camera, start: (camera, 0.0) }
    }

    pub fn is_gliding(&self) -> bool {
        self.camera != self.goal
    }

    pub fn glide_to(&mut self, goal: Camera, now: f64) {
        (self.start, self.goal) = ((self.camera, now), goal);
    }

    pub fn drag(&mut self, by_px: DVec2) {
        let before = self.camera.center;
        self.camera = self.camera.panned(by_px);
        let shifted = |center: DVec2| self.camera.center + (center - before);
        (self.goal.center, self.start.0.center) = (shifted(self.goal.center), shifted(self.start.0.center));
    }

    pub fn advance(&mut self, now: f64) {
        let ((from, since), to) = (self.start, self.goal);
        let share = eased((now - since) / GLIDE_SECONDS);
        if share >= 1.0 || !self.is_gliding() {
            self.camera = to;
            return;
        }
        // Under a zoom about a point the centre moves in step with 1/zoom, so this keeps the point still.
        let zoom = from.zoom * (to.zoom / from.zoom).powf(share);
        let along = if (to.zoom / from.zoom - 1.0).abs() < 1e-6 {
            share
        } else {
            (1.0 / zoom - 1.0 / from.zoom) / (1.0 / to.zoom - 1.0 / from.zoom)
        };
        self.camera = Camera { center: crate::geo::clip::between(from.center, to.center, along), zoom };
    }
}
