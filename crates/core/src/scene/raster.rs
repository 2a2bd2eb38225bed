//! Raster tiles as one picture, resampled for any projection and any part of the output.

use super::region::Region;
use crate::color::Color;
use crate::geo::Camera;
use crate::ground::TileView;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use rayon::prelude::*;
use std::sync::Arc;

/// Along a row, the projection is undone at every so many pixels and interpolated between.
const EXACT_EVERY: i32 = 8;
/// Black on white ground is faded to 1 / (1 + this) of its strength.
const MUTING: f32 = 3.2;

#[derive(Clone)]
pub struct Raster {
    pub tiles: Arc<TileView>,
    pub camera: Camera,
    /// Centred on the camera.
    pub viewport: Rect,
    pub clip: Rect,
    /// Without it, a pixel is faded the more the farther it is from the ground's lightness. Harsh tiles then stay
    /// behind the symbols, and quiet ones hardly change.
    pub opacity: Option<f32>,
    pub ground_color: Color,
}

impl Raster {
    /// Premultiplied, row by row.
    pub fn pixels(&self, region: Region, ratio: f64) -> Vec<[u8; 4]> {
        let mut pixels = vec![[0; 4]; region.pixels()];
        pixels.par_chunks_mut(region.size.x.max(1) as usize).enumerate().for_each(|(line, row)| {
            let y = f64::from(region.origin.y) + line as f64 + 0.5;
            let unit = |x: i32| {
                self.tiles.contents.unit(self.camera.world_from_px(self.viewport, dvec2(f64::from(x) + 0.5, y) / ratio))
            };
            let mut ends: Option<(i32, Option<(DVec2, DVec2)>)> = None;
            for (x, pixel) in (region.origin.x..).zip(row) {
                let start = x - x.rem_euclid(EXACT_EVERY);
                ends.take_if(|(known, _)| *known != start);
                // Not across the edge of the map, or the antimeridian.
                let smooth =
                    || unit(start).zip(unit(start + EXACT_EVERY)).filter(|(from, to)| from.distance(*to) < 0.02);
                let share = f64::from(x - start) / f64::from(EXACT_EVERY);
                let between = ends.get_or_insert_with(|| (start, smooth())).1.map(|(from, to)| from.lerp(to, share));
                *pixel =
                    between.or_else(|| unit(x)).map_or([0; 4], |unit| self.faded(self.tiles.contents.color_at(unit)));
            }
        });
        pixels
    }

    fn faded(&self, pixel: [u8; 4]) -> [u8; 4] {
        let [r, g, b, alpha] = pixel;
        let lightness = Color { rgb: [r, g, b], alpha: 1.0 }.lightness();
        let contrast = (lightness - self.ground_color.lightness() * f32::from(alpha) / 255.0).abs();
        let opacity = self.opacity.unwrap_or(1.0 / (1.0 + MUTING * contrast));
        pixel.map(|channel| (f32::from(channel) * opacity + 0.5) as u8)
    }
}

impl PartialEq for Raster {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tiles, &other.tiles)
            && (self.camera, self.viewport, self.clip) == (other.camera, other.viewport, other.clip)
    }
}

impl std::fmt::Debug for Raster {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Raster").field("clip", &self.clip).finish_non_exhaustive()
    }
}
