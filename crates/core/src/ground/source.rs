//! One base map in one projection.

use super::outlines::Outlines;
use super::place_name::PlaceName;
use crate::geo::{Camera, Path};
use crate::rect::Rect;

/// In metres for each px, the coarsest first.
#[derive(Clone, Copy)]
pub struct ScaleLimits {
    /// Below each of these, finer shapes take over.
    pub land: &'static [f64],
    pub state_lines: &'static [f64],
    /// Where it starts to fade out, and where it is gone.
    pub fading: [f64; 2],
}

pub fn strength_within([full, gone]: [f64; 2], metres_per_px: f64) -> f32 {
    ((metres_per_px / gone).ln() / (full / gone).ln()).clamp(0.0, 1.0) as f32
}

/// Shapes are in px, within `clip`, where `viewport` is centred on the camera.
pub trait Ground: Send + Sync {
    fn is_built_in(&self) -> bool;
    /// Tiles bring their own.
    fn credit(&self) -> Option<&'static str>;
    fn has_land(&self) -> bool;
    /// How strongly it shows, from 0 to 1.
    fn strength(&self, camera: Camera) -> f32;
    /// `None` if it is the same at every scale.
    fn limits(&self) -> Option<ScaleLimits>;
    fn metres_per_px(&self, camera: Camera) -> f64;
    /// Unpacks ahead of time what that view will need.
    fn prepare(&self, camera: Camera);
    fn outlines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Outlines;
    fn state_lines_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path>;
    /// The land and the borders of the countries that the map is about, if it is about some.
    fn focus_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Option<Outlines>;
    /// The part of `clip` that is on the globe.
    fn globe_within(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path>;
    /// Up to that many of the largest towns within an area of the world.
    fn towns_within(&self, area: Rect, count: usize) -> Vec<PlaceName>;
}
