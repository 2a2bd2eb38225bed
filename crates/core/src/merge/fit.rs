//! Fits the scale to a view: finds a `max_value` at which the largest symbol is at most `max_radius`, and not much
//! less.
//!
//! Merging keeps ink, so too small a `max_value` snowballs into one disc. `max_value` is estimated from the heaviest
//! spot in view and then tried, so that most views are merged once.

use super::rules::Rules;
use crate::index::{Node, Square, Tree, power_of_two_below};
use crate::rect::Rect;
use crate::text::rounded;
use std::f64::consts::PI;

/// Bounds the census where `max_radius` is small beside the view.
const CENSUS_CELLS_PER_SIDE: f64 = 300.0;
/// A symbol swallows neighbours as it grows, so it ends heavier than its spot, and more so in a dense district.
const SPOT_GROWTH: f64 = 1.25;
const DISTRICT_GROWTH: f64 = 2.5;
/// A new `max_value` lies this far above the largest symbol, since that changes a little with `max_value`.
const HEADROOM: f64 = 1.05;
/// Another try is not worth a `max_value` that is at least this share of one known to fit.
const WORTHWHILE_CUT: f64 = 0.85;
/// A snowball says little of the right `max_value`. A slow search follows this power of its first excess, and any other
/// the root of this multiple of it.
const SLOW_EXCESS_POWER: f64 = 0.4;
const EXCESS_FACTOR: f64 = 1.7;
/// Until some `max_value` fits, each try overshoots by this much more, so that the search ends.
const OVERSHOOT: f64 = 1.03;

/// To be a round number, the `max_value` of a range may lie this share of it past its end.
const SPAN_SLACK: f64 = 0.002;
/// Unless `max_radius` is given, symbols cover at most this share of the view.
const MAX_INK_SHARE: f64 = 0.16;

/// How hard a search tries.
struct Effort {
    /// The largest symbol is near enough at this share of `max_value`.
    close_share: f64,
    /// One step lowers `max_value` to no less than this share.
    least_step: f64,
    /// After this many tries, any `max_value` that fits will do.
    tries: i32,
}

const THOROUGH: Effort = Effort { close_share: 0.55, least_step: 0.0, tries: 8 };
const HASTY: Effort = Effort { close_share: 0.25, least_step: 0.8, tries: 2 };

/// What lies in a view, in magnitudes before `times`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    pub weight: f64,
    /// The weight beyond that of as many of the least row, which is what a range gives ink to.
    pub surplus: f64,
    pub count: u64,
    pub peak: f64,
    /// The most weight within one `max_radius` of any point.
    pub heaviest_spot: f64,
    /// The most weight for each such disc within three `max_radius`.
    pub heaviest_district: f64,
}

impl Census {
    pub fn of(tree: &Tree, rules: &Rules, view: Rect) -> Self {
        let radius = rules.scale.max_radius / rules.zoom;
        let side = power_of_two_below((radius / 2.0).max(view.width().max(view.height()) / CENSUS_CELLS_PER_SIDE))
            .max(rules.cell_side());
        // Whole cells are counted, so that rows and their sums give the same census.
        let view = view.intersection(tree.bounds().grown(side));
        if view.is_empty() {
            return Self::default();
        }
        let area = Square::holding(view.min, side).rect().union(Square::holding(view.max, side).rect());
        let [columns, rows] = area.size().to_array().map(|length| (length / side).round().max(1.0) as usize);
        let (mut grid, mut census) = (vec![0.0; columns * rows], Self::default());
        tree.nodes(area, side, |node| {
            let [column, row] = ((node.position() - area.min) / side).to_array().map(|index| index as usize);
            grid[row.min(rows - 1) * columns + column.min(columns - 1)] += match node {
                Node::Branch(branch) => branch.sum.get().weight(),
                Node::Rows(batch) => batch.rows.iter().map(|row| row.value.abs()).sum(),
            };
        });
        let sum = tree.total(area).sum;
        (census.weight, census.count, census.peak) = (sum.weight(), sum.count, sum.peak);
        census.surplus = (census.weight - census.count as f64 * rules.scale.min_value).max(0.0);
        [census.heaviest_spot, census.heaviest_district] = [1.0, 3.0].map(|radii| {
            // The square with the disc's area.
            let wanted = radii * radius * PI.sqrt() / side;
            let width = wanted.round().max(1.0);
            heaviest_window(&grid, columns, width as usize) * (wanted / width).min(1.2) / (radii * radii)
        });
        census
    }

    /// With another group of the same panel, whose ink adds to this one's.
    pub fn beside(self, other: Self) -> Self {
        Self { weight: self.weight + other.weight, surplus: self.surplus + other.surplus, ..self.or_heavier(other) }
    }

    /// Point sets do not merge with each other, so the heaviest of them decides.
    pub fn or_heavier(self, other: Self) -> Self {
        Self {
            weight: self.weight.max(other.weight),
            surplus: self.surplus.max(other.surplus),
            count: self.count + other.count,
            peak: self.peak.max(other.peak),
            heaviest_spot: self.heaviest_spot.max(other.heaviest_spot),
            heaviest_district: self.heaviest_district.max(other.heaviest_district),
        }
    }

    /// A first `max_value` for merged sums.
    pub fn estimate(&self) -> f64 {
        self.peak.max(SPOT_GROWTH * self.heaviest_spot).max(DISTRICT_GROWTH * self.heaviest_district).min(self.weight)
    }
}

/// The greatest sum over a square of cells, by a summed-area table.
pub fn heaviest_window(grid: &[f64], columns: usize, width: usize) -> f64 {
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

/// The least `max_value` at which that weight leaves a viewport readable.
pub fn least_value_by_ink(weight: f64, max_radius: f64, viewport: Rect) -> f64 {
    weight * PI * max_radius * max_radius / (MAX_INK_SHARE * viewport.width() * viewport.height())
}

/// Three digits, so that `max_value` is easy to pass back.
pub fn rounded_up(value: f64) -> f64 {
    rounded_up_to(value, 3)
}

fn rounded_up_to(value: f64, digits: usize) -> f64 {
    let near = rounded(value, digits);
    if near >= value { near } else { rounded(near + 10f64.powf(near.log10().floor() + 1.0 - digits as f64), digits) }
}

/// Tries the `max_value` at which the `peak` row of a range is drawn at `max_radius`, since the range's legend shows
/// its ends; or `lowest`, if that is more. `None` if merging makes a symbol larger than that, or all of them much
/// smaller.
pub fn span<T>(least: f64, peak: f64, lowest: f64, attempt: impl FnOnce(f64) -> (T, f64)) -> Option<(f64, T)> {
    let end = peak.max(lowest);
    let mut near = (3..17).map(|digits| rounded_up_to(end, digits));
    let value = near.find(|value| value - end <= SPAN_SLACK * (end - least)).unwrap_or(end).max(end);
    let (result, largest) = attempt(value);
    (largest <= value && largest >= THOROUGH.close_share * peak).then_some((value, result))
}

/// Tries values of `max_value` from `first`, never below `lowest`, until the largest symbol is at most `max_value` and
/// near it. `attempt` gives the symbols for a `max_value`, and the largest value among those in view. Where a try
/// `is_slow`, a looser fit will do: such views are dense, and close to snowballing.
pub fn search<T>(first: f64, lowest: f64, is_slow: bool, mut attempt: impl FnMut(f64) -> (T, f64)) -> (f64, T) {
    let effort = if is_slow { HASTY } else { THOROUGH };
    let mut value = rounded_up(rounded(first.max(lowest), 9));
    let mut too_small = 0.0;
    let mut fitting: Option<(f64, T)> = None;
    for tries in 1.. {
        let (result, largest) = attempt(value);
        let mut next = value;
        if largest <= value {
            fitting = Some((value, result));
            if largest < effort.close_share * value && largest != 0.0 {
                let halfway_down = (too_small * value).sqrt();
                next = (largest * HEADROOM).max(lowest).max(effort.least_step * value).max(halfway_down);
            }
        } else {
            too_small = value;
            let part_way = if is_slow && tries == 1 {
                value * (largest / value).powf(SLOW_EXCESS_POWER)
            } else {
                (largest * value * EXCESS_FACTOR).sqrt()
            };
            let higher = (largest * HEADROOM).min(part_way);
            next = match &fitting {
                Some((known, _)) => higher.min((known * value).sqrt()),
                None => higher * OVERSHOOT.powi(tries),
            };
        }
        value = rounded_up(next.min(1e250));
        if let Some(found) = fitting.take_if(|(known, _)| value > *known * WORTHWHILE_CUT || tries >= effort.tries) {
            return found;
        }
    }
    unreachable!("a large enough max_value always fits")
}
