//! Where the camera is, and where it is gliding to. Time is in seconds.

use glam::DVec2;
use roundel_core::geo::Camera;
use roundel_core::geo::clip::between;

const GLIDE_SECONDS: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub struct Navigator {
    pub camera: Camera,
    pub goal: Camera,
    /// Where and when the glide began.
    start: Camera,
    started_at: f64,
}

/// Fast at first and slow at the end.
pub fn eased(share: f64) -> f64 {
    1.0 - (1.0 - share.clamp(0.0, 1.0)).powi(3)
}

impl Navigator {
    pub fn new(camera: Camera) -> Self {
        Self { camera, goal: camera, start: camera, started_at: 0.0 }
    }

    pub fn is_gliding(&self) -> bool {
        self.camera != self.goal
    }

    pub fn glide_to(&mut self, goal: Camera, now: f64) {
        // A trackpad sends several goals for each redraw. The glide so far must count, or it would never get going.
        self.advance(now);
        *self = Self { goal, started_at: now, ..Self::new(self.camera) };
    }

    pub fn drag(&mut self, by_px: DVec2) {
        let before = self.camera.center;
        self.camera = self.camera.panned(by_px);
        self.goal.center = self.camera.center + (self.goal.center - before);
        self.start.center = self.camera.center + (self.start.center - before);
    }

    pub fn advance(&mut self, now: f64) {
        let (from, to) = (self.start, self.goal);
        let share = eased((now - self.started_at) / GLIDE_SECONDS);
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
        self.camera = Camera { center: between(from.center, to.center, along), zoom };
    }
}
