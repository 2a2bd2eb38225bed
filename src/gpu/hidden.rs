//! Finds marks that lie under so many others that they cannot change a pixel.
//!
//! From the top down, each mark adds its optical depth to the small cells that it wholly covers. A mark is
//! hidden once every cell that it touches lets through less than an eighth of an 8-bit step.

use roundel_core::scene::{Mark, Region};
use std::ops::Range;

const CELL_PX: f32 = 2.0;
const HALF_DIAGONAL: f32 = 0.71;
const UNITS_PER_DEPTH: f32 = 4096.0;
/// ln 2048 in those units.
const OPAQUE: u16 = 31_231;
/// The search pays only where the average pixel is drawn this many times over.
const WORTHWHILE_OVERDRAW: f64 = 50.0;

/// The marks that are not hidden within the region; `None` if that is not worth finding out.
pub fn visible(marks: &[Mark], region: Region, ratio: f64) -> Option<Vec<Mark>> {
    let area = region.rect().scaled(1.0 / ratio);
    let inked = marks.iter().map(|mark| mark.bounds().intersection(area)).filter(|shared| !shared.is_empty());
    if inked.map(|shared| shared.width() * shared.height()).sum::<f64>()
        <= WORTHWHILE_OVERDRAW * area.width() * area.height()
    {
        return None;
    }
    let (mut depths, mut visible) = (Depths::new(region), Vec::new());
    for mark in marks.iter().rev() {
        let in_cells = |px: f32| px * ratio as f32 / CELL_PX;
        let center = ((mark.center * ratio as f32 - region.origin.as_vec2()) / CELL_PX).to_array();
        // Half a cell's diagonal, and the antialiased rim.
        let (rim, shape) = (HALF_DIAGONAL + HALF_DIAGONAL / CELL_PX, mark.shape());
        if depths.hides(center, in_cells(mark.radius) * shape.reach() as f32 + rim) {
            continue;
        }
        visible.push(*mark);
        if mark.wedge == Mark::WHOLE {
            let depth = (-(1.0 - mark.fill.alpha.min(mark.ring.alpha)).ln() * UNITS_PER_DEPTH) as u16;
            depths.add(center, (in_cells(mark.radius) * shape.apothem() as f32 - rim).max(0.0), depth);
        }
    }
    visible.reverse();
    Some(visible)
}

/// The optical depth of each cell. Lengths are in cells.
struct Depths {
    size: [usize; 2],
    depths: Vec<u16>,
    /// How far around each cell's centre everything is known to be opaque. That only ever grows.
    opaque_radii: Vec<f32>,
}

impl Depths {
    fn new(region: Region) -> Self {
        let size = region.size.to_array().map(|side| (side as f32 / CELL_PX).ceil() as usize);
        Self { size, depths: vec![0; size[0] * size[1]], opaque_radii: vec![0.0; size[0] * size[1]] }
    }

    /// For each row, the cells whose centres lie within the disc.
    fn spans(&self, [x, y]: [f32; 2], radius: f32) -> impl Iterator<Item = Range<usize>> + use<> {
        let [columns, rows] = self.size;
        let within = |middle: f32, half: f32, count: usize| {
            ((middle - half + 0.5) as usize).min(count)..((middle + half + 0.5) as usize).min(count)
        };
        within(y, radius, rows).map(move |row| {
            let cells = within(x, (radius * radius - (row as f32 + 0.5 - y).powi(2)).max(0.0).sqrt(), columns);
            row * columns + cells.start..row * columns + cells.end
        })
    }

    fn is_opaque(&self, center: [f32; 2], radius: f32) -> bool {
        let least = |cells: Range<usize>| self.depths[cells].iter().fold(u16::MAX, |least, depth| least.min(*depth));
        self.spans(center, radius).all(|cells| least(cells) >= OPAQUE)
    }

    /// The same as `is_opaque`, but in a deep pile one answer serves every mark of the cell.
    fn hides(&mut self, center: [f32; 2], radius: f32) -> bool {
        if (0..2).all(|i| (0.0..self.size[i] as f32).contains(&center[i])) {
            let ([column, row], wider) = (center.map(|v| v as usize), (radius + HALF_DIAGONAL) as u32 as f32 + 1.0);
            let cell = row * self.size[0] + column;
            if self.opaque_radii[cell] >= wider || self.is_opaque([column as f32 + 0.5, row as f32 + 0.5], wider) {
                self.opaque_radii[cell] = self.opaque_radii[cell].max(wider);
                return true;
            }
        }
        self.is_opaque(center, radius)
    }

    fn add(&mut self, center: [f32; 2], radius: f32, depth: u16) {
        for cells in self.spans(center, radius) {
            self.depths[cells].iter_mut().for_each(|sum| *sum = sum.saturating_add(depth));
        }
    }
}
