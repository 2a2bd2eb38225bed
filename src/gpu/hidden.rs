//! Finds marks that lie under so many others that they cannot change a pixel.
//!
//! From the top down, each mark adds its optical depth to the small cells that it wholly covers. A mark is
//! hidden once every cell that it touches lets through less than an eighth of an 8-bit step.

use crate::scene::{Mark, Region};

const CELL_PX: f32 = 2.0;
const UNITS_PER_DEPTH: f32 = 4096.0;
/// ln 2048 in those units.
const OPAQUE: u16 = 31_231;
/// The search pays only where the average pixel is drawn this many times over.
const WORTHWHILE_OVERDRAW: f64 = 50.0;

/// For each mark, whether it is hidden within the region; empty if that is not worth finding out.
pub fn among(marks: &[Mark], region: Region, ratio: f64) -> Vec<bool> {
    let area = region.rect().scaled(1.0 / ratio);
    let inked = marks.iter().map(|mark| mark.bounds().intersection(area)).filter(|shared| !shared.is_empty());
    if inked.map(|shared| shared.width() * shared.height()).sum::<f64>()
        < WORTHWHILE_OVERDRAW * area.width() * area.height()
    {
        return Vec::new();
    }
    let [columns, rows] = region.size.map(|side| (side as f32 / CELL_PX).ceil() as usize);
    let (mut depths, mut hidden) = (vec![0u16; columns * rows], vec![false; marks.len()]);
    for (mark, is_hidden) in marks.iter().zip(&mut hidden).rev() {
        let in_cells = |px: f32| px * ratio as f32 / CELL_PX;
        let [x, y] = [0, 1].map(|i| in_cells(mark.center[i]) - region.origin[i] as f32 / CELL_PX);
        // For each row, the cells whose centres lie within the radius.
        let spans = move |radius: f32| {
            let within = |middle: f32, half: f32, count: usize| {
                ((middle - half + 0.5) as usize).min(count)..((middle + half + 0.5) as usize).min(count)
            };
            within(y, radius, rows).map(move |row| {
                let cells = within(x, (radius * radius - (row as f32 + 0.5 - y).powi(2)).max(0.0).sqrt(), columns);
                row * columns + cells.start..row * columns + cells.end
            })
        };
        // Half a cell's diagonal, and the antialiased rim.
        let (rim, shape) = (0.71 + 0.71 / CELL_PX, mark.shape());
        *is_hidden = spans(in_cells(mark.radius) * shape.reach() as f32 + rim)
            .all(|cells| depths[cells].iter().fold(u16::MAX, |least, depth| least.min(*depth)) >= OPAQUE);
        if !*is_hidden && mark.wedge == Mark::WHOLE {
            let depth = (-(1.0 - mark.fill.alpha.min(mark.ring.alpha)).ln() * UNITS_PER_DEPTH) as u16;
            let covered = spans((in_cells(mark.radius) * shape.apothem() as f32 - rim).max(0.0));
            covered.for_each(|cells| depths[cells].iter_mut().for_each(|sum| *sum = sum.saturating_add(depth)));
        }
    }
    hidden
}
