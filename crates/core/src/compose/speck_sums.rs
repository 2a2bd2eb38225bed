//! Lets one speck stand for all of its size in a lattice cell about a pixel wide.
//!
//! Optical depth adds, so the picture hardly changes, and the specks are no more than the screen can hold.

use crate::color::Color;
use crate::index::{Square, power_of_two_below};
use crate::scene::{PackedColor, Speck};
use glam::{DVec2, Vec2, Vec4};
use std::f32::consts::PI;
use std::f64::consts::SQRT_2;

/// Below this radius in output pixels, ink is all that tells specks apart.
pub const DUST_RADIUS_PX: f32 = 0.35;
/// The least radius, dust, and each doubling of area from there up to the largest speck.
const SIZE_CLASSES: usize = 10;

/// Some specks of about one size. Offsets are in px.
#[derive(Clone, Copy, Default)]
pub struct SpeckSum {
    pub count: f64,
    /// Of squared radii.
    pub area: f64,
    /// Of areas times [`ink`].
    pub ink: Vec4,
    /// From the cell's corner. Both are weighted by the last lane of `ink`.
    pub offset: Vec2,
    pub squared_offset: f32,
}

/// Red, green and blue, each times alpha, and alpha.
#[inline]
pub fn ink(paint: PackedColor) -> Vec4 {
    let Color { rgb: [red, green, blue], alpha } = paint.color();
    Vec4::new(red.into(), green.into(), blue.into(), 1.0) * alpha
}

/// Specks must come cell by cell.
pub struct SpeckSums {
    pub cell_side: f64,
    ratio: f32,
    min_radius: f32,
    /// The corner of the present cell, in the world and in px.
    pub corner: DVec2,
    corner_px: Vec2,
    sums: [SpeckSum; SIZE_CLASSES],
    /// A bit for each class that the cell has.
    filled: u32,
    finished: [Vec<Speck>; SIZE_CLASSES],
}

impl SpeckSums {
    pub fn new(zoom: f64, ratio: f64, min_radius: f64) -> Self {
        Self {
            cell_side: power_of_two_below(SQRT_2 / (zoom * ratio)),
            ratio: ratio as f32,
            min_radius: min_radius as f32,
            corner: DVec2::NAN,
            corner_px: Vec2::ZERO,
            sums: Default::default(),
            filled: 0,
            finished: Default::default(),
        }
    }

    /// Makes the cell that holds a place in the world the present one.
    #[inline]
    pub fn enter(&mut self, world: DVec2, px: impl Fn(DVec2) -> Vec2) {
        let corner = Square::holding(world, self.cell_side).min;
        if corner != self.corner {
            self.finish_cell();
            (self.corner, self.corner_px) = (corner, px(corner));
        }
    }

    #[inline]
    fn size_class(&self, radius: f32) -> usize {
        if radius <= self.min_radius {
            return 0;
        }
        let doubled_area = 2.0 * (radius * self.ratio / DUST_RADIUS_PX).powi(2);
        (1 + (doubled_area as u32).max(1).ilog2() as usize).min(SIZE_CLASSES - 1)
    }

    #[inline]
    pub fn add_speck(&mut self, speck: Speck) {
        let (offset, ink) = (speck.center - self.corner_px, ink(speck.paint) * speck.radius * speck.radius);
        let area = f64::from(speck.radius).powi(2);
        let (offset, squared_offset) = (offset * ink.w, offset.length_squared() * ink.w);
        self.add(speck.radius, SpeckSum { count: 1.0, area, ink, offset, squared_offset });
    }

    /// None of them is larger than `radius`, nor of a smaller class.
    #[inline]
    pub fn add(&mut self, radius: f32, more: SpeckSum) {
        let class = self.size_class(radius);
        let sum = &mut self.sums[class];
        sum.count += more.count;
        sum.area += more.area;
        sum.ink += more.ink;
        sum.offset += more.offset;
        sum.squared_offset += more.squared_offset;
        self.filled |= 1 << class;
    }

    #[inline]
    fn finish_cell(&mut self) {
        while self.filled != 0 {
            let class = self.filled.trailing_zeros() as usize;
            self.finished[class].push(std::mem::take(&mut self.sums[class]).speck(self.corner_px));
            self.filled &= self.filled - 1;
        }
    }

    /// Empties it for more. They come by size, so that a shader's lanes loop over as many pixels each.
    pub fn take(&mut self) -> Vec<Speck> {
        self.finish_cell();
        let specks = self.finished.concat();
        self.finished.iter_mut().for_each(Vec::clear);
        specks
    }
}

impl SpeckSum {
    #[inline]
    fn speck(&self, corner_px: Vec2) -> Speck {
        let per_ink = if self.ink.w.is_normal() { self.ink.w.recip() } else { 0.0 };
        let (offset, [red, green, blue, _]) = (self.offset * per_ink, (self.ink * per_ink + 0.5).to_array());
        let variance = (self.squared_offset * per_ink - offset.length_squared()).max(0.0);
        let alpha = if per_ink > 0.0 { (self.ink.w / self.area as f32).min(1.0) } else { 0.0 };
        Speck {
            center: corner_px + offset,
            radius: (self.area / self.count).sqrt() as f32,
            paint: Color { rgb: [red as u8, green as u8, blue as u8], alpha }.into(),
            count: self.count as f32,
            // A speck this small is drawn as the square of its area, and that square has this variance.
            spread: if self.count > 1.0 { (6.0 / PI * variance).sqrt() } else { 0.0 },
        }
    }
}
