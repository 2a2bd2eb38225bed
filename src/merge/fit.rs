//! Fits the scale to a view: finds a V at which the largest symbol is at most R, and not much less.
//!
//! Merging keeps ink, so too small a V snowballs into one disc. V is estimated from the heaviest spot in view
//! and then tried, so that most views are merged once.

use super::Rules;
use crate::points::{Node, Square, Tree, power_of_two_below};
use crate::rect::Rect;
use crate::text::rounded;
use std::f64::consts::PI;

/// What lies in a view, in magnitudes before `--times`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    pub weight: f64,
    pub count: u64,
    pub peak: f64,
    /// The most weight within one R of a point, and the most per such disc within three.
    pub heaviest: [f64; 2],
}

impl Census {
    pub fn of(tree: &Tree, rules: &Rules, view: Rect) -> Self {
        let radius = rules.scale.max_radius / rules.zoom;
        let side =
            power_of_two_below((radius / 2.0).max(view.width().max(view.height()) / 300.0)).max(rules.cell_side());
        // Whole cells are counted, so that rows and their sums give the same census.
        let area = Square::holding(view.min, side).rect().union(Square::holding(view.max, side).rect());
        let [columns, rows] = area.size().map(|length| (length / side).round().max(1.0) as usize);
        let (mut grid, mut census) = (vec![0.0; columns * rows], Self::default());
        tree.nodes(area, side, |node| {
            let [column, row] = [0, 1].map(|i| ((node.position()[i] - area.min[i]) / side) as usize);
            grid[row.min(rows - 1) * columns + column.min(columns - 1)] += match node {
                Node::Branch(sum, _) => sum.weight(),
                Node::Row(row) => row.value.abs(),
            };
        });
        let (sum, _) = tree.total(area);
        (census.weight, census.count, census.peak) = (sum.weight(), sum.count, sum.peak);
        census.heaviest = [1.0, 3.0].map(|radii| {
            // The square with the disc's area.
            let wanted = radii * radius * PI.sqrt() / side;
            let width = wanted.round().max(1.0);
            heaviest_window(&grid, columns, width as usize) * (wanted / width).min(1.2) / (radii * radii)
        });
        census
    }

    /// Layers do not merge with each other, so the heaviest of them decides.
    pub fn or_heavier(self, other: Self) -> Self {
        let heaviest = [0, 1].map(|i| self.heaviest[i].max(other.heaviest[i]));
        Self {
            weight: self.weight.max(other.weight),
            count: self.count + other.count,
            peak: self.peak.max(other.peak),
            heaviest,
        }
    }

    /// A first V for merged sums.
    pub fn estimate(&self) -> f64 {
        self.peak.max(1.25 * self.heaviest[0]).max(2.5 * self.heaviest[1]).min(self.weight)
    }
}

/// The greatest sum over a square of cells, by a summed-area table.
fn heaviest_window(grid: &[f64], columns: usize, width: usize) -> f64 {
    let mut table = vec![vec![0.0; columns + 1]];
    let mut heaviest: f64 = 0.0;
    for (row, cells) in grid.chunks(columns).enumerate() {
        let (mut sums, mut along) = (vec![0.0; columns + 1], 0.0);
        let top = &table[(row + 1).saturating_sub(width)];
        for (column, cell) in cells.iter().enumerate() {
            along += cell;
            sums[column + 1] = table[row][column + 1] + along;
            let left = (column + 1).saturating_sub(width);
            heaviest = heaviest.max(sums[column + 1] - sums[left] - top[column + 1] + top[left]);
        }
        table.push(sums);
    }
    heaviest
}

/// Three digits, so that V is easy to pass back.
fn rounded_up(value: f64) -> f64 {
    let near = rounded(value, 3);
    if near >= value { near } else { rounded(near + 10f64.powf(near.log10().floor() - 2.0), 3) }
}

/// Tries values of V from `first`, never below `lowest`, until the largest symbol is at most V and near it.
/// `attempt` gives the symbols for a V, and the largest value among those in view. Where a try `is_slow`, a
/// looser fit will do: such views are dense, and close to snowballing.
pub fn search<T>(first: f64, lowest: f64, is_slow: bool, mut attempt: impl FnMut(f64) -> (T, f64)) -> (f64, T) {
    let (close_share, greatest_cut, patience) = if is_slow { (0.25, 0.8, 2) } else { (0.55, 0.0, 8) };
    let (mut value, mut too_small) = (rounded_up(rounded(first.max(lowest), 9)), 0.0);
    let mut good: Option<(f64, T)> = None;
    for tries in 1.. {
        let (result, largest) = attempt(value);
        let next = if largest <= value {
            good = Some((value, result));
            let is_close = largest >= close_share * value || largest == 0.0;
            if is_close {
                value
            } else {
                (largest * 1.05).max(lowest).max(greatest_cut * value).max((too_small * value).sqrt())
            }
        } else {
            too_small = value;
            // A snowball says little of the right V, so an excess is followed only part of the way.
            let part_way = if is_slow && tries == 1 {
                value * (largest / value).powf(0.4)
            } else {
                (largest * value * 1.7).sqrt()
            };
            let higher = (largest * 1.05).min(part_way);
            good.as_ref().map_or(higher * 1.03f64.powi(tries), |(known, _)| higher.min((known * value).sqrt()))
        };
        value = rounded_up(next.min(1e250));
        if let Some(found) = good.take_if(|(known, _)| value > *known * 0.85 || tries >= patience) {
            return found;
        }
    }
    unreachable!("a large enough V always fits")
}
