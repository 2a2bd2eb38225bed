//! Finds the marks near a place. It is made anew for each view and asked little, so it is a grid: quick to make.

use super::Mark;
use crate::counting_sort::counting_sort;
use crate::rect::Rect;
use glam::{DVec2, UVec2};

const LEAST_CELL_PX: f64 = 32.0;
const MOST_CELLS_ACROSS: f64 = 256.0;

/// Marks by size, so that a few large ones do not widen the search among the many small.
pub struct MarkIndex([Grid; 2]);

/// Marks by the cell of their centre, row after row.
struct Grid {
    cells: Cells,
    marks: Vec<Mark>,
    starts: Vec<usize>,
    greatest_reach_px: f64,
}

#[derive(Clone, Copy)]
struct Cells {
    corner: DVec2,
    side_px: f64,
    count: UVec2,
}

impl MarkIndex {
    pub fn new(marks: impl Iterator<Item = Mark>) -> Self {
        let (small, large): (Vec<Mark>, Vec<Mark>) = marks.partition(|mark| mark.reach_px() <= LEAST_CELL_PX / 2.0);
        Self([Grid::new(&small), Grid::new(&large)])
    }

    /// Those whose bounds meet the area.
    pub fn meeting(&self, area: Rect) -> impl Iterator<Item = &Mark> {
        self.0.iter().flat_map(move |grid| grid.near(area)).filter(move |mark| mark.bounds().meets(area))
    }
}

impl Grid {
    fn new(marks: &[Mark]) -> Self {
        let cells = Cells::over(Rect::bounding(marks.iter().map(|mark| mark.center.as_dvec2())));
        let greatest_reach_px = marks.iter().map(Mark::reach_px).fold(0.0, f64::max);
        let key = |mark: &Mark| cells.number(cells.at(mark.center.as_dvec2()));
        let (marks, starts) = counting_sort(marks, cells.count.element_product() as usize, key, |mark| *mark);
        Self { cells, marks, starts, greatest_reach_px }
    }

    fn near(&self, area: Rect) -> impl Iterator<Item = &Mark> {
        let (cells, centres) = (self.cells, area.grown(self.greatest_reach_px));
        let (first, last) = (cells.at(centres.min), cells.at(centres.max));
        (first.y..=last.y).flat_map(move |row| {
            let [from, to] = [first, last].map(|cell| cells.number(cell.with_y(row)));
            &self.marks[self.starts[from]..self.starts[to + 1]]
        })
    }
}

impl Cells {
    fn over(area: Rect) -> Self {
        let size = area.size().max(DVec2::ZERO);
        let side_px = LEAST_CELL_PX.max(size.max_element() / MOST_CELLS_ACROSS);
        Self { corner: area.min, side_px, count: (size / side_px).as_uvec2() + 1 }
    }

    /// The nearest cell, for a point outside.
    fn at(self, point: DVec2) -> UVec2 {
        ((point - self.corner) / self.side_px).as_uvec2().min(self.count - 1)
    }

    fn number(self, cell: UVec2) -> usize {
        (cell.y * self.count.x + cell.x) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bytemuck::Zeroable;
    use glam::dvec2;

    #[test]
    fn it_finds_what_a_look_at_every_mark_finds() {
        let (mut rng, mut found_in_all) = (fastrand::Rng::with_seed(3), 0);
        for (count, span) in [(0, 100.0), (1, 100.0), (400, 20.0), (2000, 900.0), (2000, 50_000.0)] {
            let mut mark = || Mark {
                center: (dvec2(rng.f64() - 0.5, rng.f64() - 0.5) * span).as_vec2(),
                radius: 0.6 + 300.0 * rng.f32().powi(20),
                shape: rng.u32(..3),
                ..Mark::zeroed()
            };
            let marks: Vec<Mark> = (0..count).map(|_| mark()).collect();
            let index = MarkIndex::new(marks.iter().copied());
            for _ in 0..200 {
                let corner = dvec2(rng.f64() - 0.5, rng.f64() - 0.5) * span * 1.5;
                let area = Rect::sized(corner, dvec2(rng.f64() * 120.0, rng.f64() * 20.0));
                let found: Vec<&Mark> = index.meeting(area).collect();
                let expected: Vec<&Mark> = marks.iter().filter(|mark| mark.bounds().meets(area)).collect();
                assert!(found.len() == expected.len() && expected.iter().all(|mark| found.contains(mark)));
                found_in_all += found.len();
            }
        }
        assert!(found_in_all > 1000);
    }
}
