//! The pyramid of Web Mercator tiles. *Unit* positions run from 0 to 1 across it, with y downward.

use glam::{DVec2, dvec2};
use std::f64::consts::{PI, TAU};

pub const MAX_ZOOM: u8 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TileId {
    pub zoom: u8,
    pub x: u32,
    pub y: u32,
}

pub fn unit_from_degrees(degrees: DVec2) -> DVec2 {
    dvec2(degrees.x / 360.0 + 0.5, 0.5 - degrees.y.clamp(-89.9, 89.9).to_radians().tan().asinh() / TAU)
}

pub fn degrees_from_unit(unit: DVec2) -> DVec2 {
    dvec2(360.0 * (unit.x - 0.5), (PI - TAU * unit.y).sinh().atan().to_degrees())
}

impl TileId {
    /// How many tiles lie across the world.
    pub fn count(self) -> f64 {
        f64::from(1u32 << self.zoom)
    }

    /// Of a place within the tile, whose own sides run from 0 to 1.
    pub fn unit(self, within: DVec2) -> DVec2 {
        (dvec2(self.x.into(), self.y.into()) + within) / self.count()
    }

    /// Itself, and then each coarser tile that holds it.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        (0..=self.zoom).map(move |up| Self { zoom: self.zoom - up, x: self.x >> up, y: self.y >> up })
    }

    /// Its row where rows are counted from the south.
    #[cfg(any(feature = "gis", feature = "http"))]
    pub fn flipped_y(self) -> u32 {
        (1 << self.zoom) - 1 - self.y
    }

    /// Its place in a PMTiles archive: after all coarser tiles, along a Hilbert curve.
    pub fn hilbert(self) -> u64 {
        let (mut x, mut y, mut place) = (self.x, self.y, ((1u64 << (2 * self.zoom)) - 1) / 3);
        for level in (0..self.zoom).rev() {
            let (right, down) = (x >> level & 1, y >> level & 1);
            place += u64::from((3 * right) ^ down) << (2 * level);
            if down == 0 {
                (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
            }
        }
        place
    }
}

impl std::fmt::Display for TileId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "tile {}/{}/{}", self.zoom, self.x, self.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_have_the_numbers_of_the_pmtiles_specification() {
        let ids = [(0, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 1), (1, 1, 0), (2, 0, 0), (12, 3423, 1763)];
        assert_eq!(ids.map(|(zoom, x, y)| TileId { zoom, x, y }.hilbert()), [0, 1, 2, 3, 4, 5, 19_078_479]);
    }
}
