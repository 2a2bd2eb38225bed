//! Lets one speck stand for all of its size in a lattice cell narrower than a pixel.
//!
//! Optical depth adds, so the picture hardly changes, and the specks are no more than the screen can hold.

use crate::color::Color;
use crate::counting_sort::counting_sort;
use crate::index::{Square, power_of_two_below};
use crate::rect::Rect;
use crate::scene::{SPECK_RADIUS_PX, Speck};
use glam::{DVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;

/// Below this radius in output pixels, ink is all that tells specks apart.
const DUST_RADIUS_PX: f32 = 0.35;
/// The least radius, dust, and each doubling of area from there up to the largest speck.
const SIZE_CLASSES: u64 = 8;

struct SpeckSum {
    /// The first speck, from whose centre the others are measured.
    first: Speck,
    size_class: u64,
    count: u32,
    /// Of squared radii.
    area: f64,
    /// Of areas times alphas. The rest are weighted by it.
    ink: f32,
    offset: Vec2,
    squared_offset: f32,
    rgb: Vec3,
}

pub struct SpeckSums {
    /// The corner of a cell beyond every speck.
    origin: DVec2,
    cells_per_unit: f64,
    ratio: f32,
    min_radius: f32,
    slots: FxHashMap<u64, u32>,
    sums: Vec<SpeckSum>,
}

impl SpeckSums {
    /// For specks that touch an area of the world.
    pub fn new(area: Rect, zoom: f64, ratio: f64, min_radius: f64) -> Self {
        let side = power_of_two_below(1.0 / (zoom * ratio));
        let origin = Square::holding(area.min - 2.0 * SPECK_RADIUS_PX / (zoom * ratio), side).min;
        Self {
            origin,
            cells_per_unit: 1.0 / side,
            ratio: ratio as f32,
            min_radius: min_radius as f32,
            slots: FxHashMap::default(),
            sums: Vec::new(),
        }
    }

    #[inline]
    fn size_class(&self, radius: f32) -> u64 {
        if radius <= self.min_radius {
            return 0;
        }
        let doubled_area = 2.0 * (radius * self.ratio / DUST_RADIUS_PX).powi(2);
        (1 + u64::from((doubled_area as u32).max(1).ilog2())).min(SIZE_CLASSES - 1)
    }

    #[inline]
    pub fn add(&mut self, world: DVec2, speck: Speck) {
        let cell = ((world - self.origin) * self.cells_per_unit).as_uvec2();
        let size_class = self.size_class(speck.radius);
        let key = (u64::from(cell.y) << 32 | u64::from(cell.x)) * SIZE_CLASSES + size_class;
        let slot = *self.slots.entry(key).or_insert(self.sums.len() as u32) as usize;
        if slot == self.sums.len() {
            self.sums.push(SpeckSum {
                first: speck,
                size_class,
                count: 0,
                area: 0.0,
                ink: 0.0,
                offset: Vec2::ZERO,
                squared_offset: 0.0,
                rgb: Vec3::ZERO,
            });
        }
        let sum = &mut self.sums[slot];
        let offset = speck.center - sum.first.center;
        let ink = speck.radius * speck.radius * speck.paint.alpha;
        sum.count += 1;
        sum.area += f64::from(speck.radius).powi(2);
        sum.ink += ink;
        sum.offset += offset * ink;
        sum.squared_offset += offset.length_squared() * ink;
        sum.rgb += Vec3::from(speck.paint.color().rgb.map(f32::from)) * ink;
    }

    /// Empties it for more. They come by size, so that a shader's lanes loop over as many pixels each.
    pub fn take(&mut self) -> Vec<Speck> {
        let (specks, _) =
            counting_sort(&self.sums, SIZE_CLASSES as usize, |sum| sum.size_class as usize, SpeckSum::speck);
        self.sums.clear();
        self.slots.clear();
        specks
    }
}

impl SpeckSum {
    fn speck(&self) -> Speck {
        if self.count == 1 || !self.ink.is_normal() {
            return Speck { count: self.count as f32, ..self.first };
        }
        let offset = self.offset / self.ink;
        let variance = (self.squared_offset / self.ink - offset.length_squared()).max(0.0);
        let rgb = (self.rgb / self.ink + 0.5).to_array().map(|channel| channel as u8);
        Speck {
            center: self.first.center + offset,
            radius: (self.area / f64::from(self.count)).sqrt() as f32,
            paint: Color { rgb, alpha: (self.ink / self.area as f32).min(1.0) }.into(),
            count: self.count as f32,
            // A speck this small is drawn as the square of its area, and that square has this variance.
            spread: (6.0 * variance / std::f32::consts::PI).sqrt(),
        }
    }
}
