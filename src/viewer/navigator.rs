//! Where the camera is, and where it is gliding to. Time is in seconds.

use crate::geo::Camera;
use crate::map::framing::greatest_zoom;
use crate::rect::Rect;
use glam::DVec2;

const GLIDE_SECONDS: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub struct Navigator {
    pub camera: Camera,
    pub goal: Camera,
    /// The camera and the time at which the glide began.
    start: (Camera, f64),
    least_zoom: f64,
}

/// Fast at first and slow at the end.
pub fn eased(share: f64) -> f64 {
    1.0 - (1.0 - share.clamp(0.0, 1.0)).powi(3)
}

impl Navigator {
    /// `whole` is the view of all the data.
    pub fn new(camera: Camera, whole: Camera) -> Self {
        Self { camera, goal: camera, start: (camera, 0.0), least_zoom: (whole.zoom / 256.0).min(camera.zoom) }
    }

    pub fn is_gliding(&self) -> bool {
        self.camera != self.goal
    }

    pub fn glide_to(&mut self, goal: Camera, now: f64) {
        (self.start, self.goal) = ((self.camera, now), goal);
    }

    /// The goal after a zoom that keeps what is under `px` there.
    pub fn zoomed(&self, factor: f64, frame: Rect, px: DVec2) -> Camera {
        let anchor = self.camera.world_from_px(frame, px);
        let zoom = (self.goal.zoom * factor)
            .min(greatest_zoom(anchor) / 16.0)
            .min(self.least_zoom * 1e15)
            .max(self.least_zoom);
        let around_origin = Camera::new(DVec2::ZERO, zoom);
        let offset = around_origin.world_from_px(frame, px);
        Camera { center: anchor - offset, ..around_origin }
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
