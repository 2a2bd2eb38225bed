//! Rectangles of whole output pixels.

use crate::rect::Rect;
use glam::{DVec2, IVec2, UVec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub origin: IVec2,
    pub size: UVec2,
}

impl Region {
    pub fn sized(size: UVec2) -> Self {
        Self { origin: IVec2::ZERO, size }
    }

    /// The output pixels whose centres lie in the rectangle.
    pub fn of(rect: Rect, ratio: f64) -> Self {
        let pixel = |corner: DVec2| (corner * ratio).round().clamp(DVec2::splat(-1e9), DVec2::splat(1e9)).as_ivec2();
        Self::between(pixel(rect.min), pixel(rect.max))
    }

    fn between(origin: IVec2, end: IVec2) -> Self {
        Self { origin, size: (end - origin).max(IVec2::ZERO).as_uvec2() }
    }

    fn end(self) -> IVec2 {
        self.origin + self.size.as_ivec2()
    }

    /// In output pixels.
    pub fn rect(self) -> Rect {
        Rect::sized(self.origin.as_dvec2(), self.size.as_dvec2())
    }

    pub fn moved(self, by: IVec2) -> Self {
        Self { origin: self.origin + by, ..self }
    }

    pub fn grown(self, margin: u32) -> Self {
        Self { origin: self.origin - margin as i32, size: self.size + 2 * margin }
    }

    pub fn within(self, other: Self) -> Option<Self> {
        let shared = Self::between(self.origin.max(other.origin), self.end().min(other.end()));
        (shared.pixels() > 0).then_some(shared)
    }

    /// What is left without the other, in up to four pieces.
    pub fn without(self, other: Self) -> Vec<Self> {
        let Some(hole) = self.within(other) else { return vec![self] };
        let above = Self::between(self.origin, self.end().with_y(hole.origin.y));
        let below = Self::between(self.origin.with_y(hole.end().y), self.end());
        let left = Self::between(hole.origin.with_x(self.origin.x), hole.end().with_x(hole.origin.x));
        let right = Self::between(hole.origin.with_x(hole.end().x), hole.end().with_x(self.end().x));
        [above, below, left, right].into_iter().filter(|piece| piece.pixels() > 0).collect()
    }

    pub fn pixels(self) -> usize {
        self.size.x as usize * self.size.y as usize
    }

    /// Pieces of at most that size, row by row.
    pub fn tiles(self, size: UVec2) -> impl Iterator<Item = Self> {
        let columns = (self.origin.x..self.end().x).step_by(size.x as usize);
        let rows = (self.origin.y..self.end().y).step_by(size.y as usize);
        let corners = rows.flat_map(move |y| columns.clone().map(move |x| IVec2::new(x, y)));
        corners.filter_map(move |origin| Self { origin, size }.within(self))
    }

    /// The region's pieces in a texture of that size which wraps round, each with the place of its corner there.
    pub fn wrapped(self, size: UVec2) -> impl Iterator<Item = (Self, IVec2)> {
        let corner = move |piece: Self| piece.origin.rem_euclid(size.as_ivec2());
        let laps = Self { origin: self.origin - corner(self), size: 2 * size }.tiles(size);
        laps.filter_map(move |lap| self.within(lap)).map(move |piece| (piece, corner(piece)))
    }
}
