//! The grids, ticks and histograms of a scatterplot matrix.

use super::axes::Axis;
use crate::color::Color;
use crate::geo::{Camera, Path, Projector};
use crate::rect::Rect;
use crate::scale::Bins;
use crate::scale::ticks::Domain;
use crate::scene::item::{Group, Item, Text};
use crate::scene::layout::Layout;
use crate::scene::theme::ThemeColors;
use glam::{DVec2, dvec2};

/// One column. Its domain runs from 0 to 1 on the plane.
pub struct MatrixAxis {
    pub axis: Axis,
    pub domain: Domain,
}

pub struct Matrix<'a> {
    pub axes: &'a [MatrixAxis],
    pub layout: &'a Layout,
    pub camera: Camera,
    pub projector: &'a Projector,
    pub theme: &'a ThemeColors,
}

impl Matrix<'_> {
    /// How far from a cell's corner a column's number lies, along x or y.
    fn offset(&self, column: usize, along: usize, number: f64) -> f64 {
        let world = self.projector.world_from_data(DVec2::splat(self.axes[column].domain.share(number)));
        self.camera.px_from_world(Rect::sized(DVec2::ZERO, self.layout.cells[0].size()), world.unwrap_or_default())
            [along]
    }

    /// The offsets and labels of each column's ticks.
    fn ticks(&self, along: usize) -> Vec<Vec<(f64, Text)>> {
        let (unit, length) = (self.layout.unit, self.layout.cells[0].size()[along]);
        let wanted = (length / ([80.0, 55.0][along] * unit) + 1.0).clamp(2.5, 7.0);
        let of_column = |(column, MatrixAxis { axis, domain }): (usize, &MatrixAxis)| {
            let label = self.layout.text("", 11.5, self.theme.faint_text);
            let mut ticks = axis.ticks(*domain, wanted, along, (&label, self.layout.locale), |number| {
                self.offset(column, along, number)
            });
            ticks.retain(|tick| (0.0..=length).contains(&tick.offset));
            ticks.into_iter().map(|tick| (tick.offset, tick.label)).collect()
        };
        self.axes.iter().enumerate().map(of_column).collect()
    }

    fn cell(&self, [x, y]: [usize; 2]) -> Rect {
        self.layout.cells[y * self.axes.len() + x]
    }

    pub fn grids(&self) -> Vec<Group> {
        let (ticks, count) = ([0, 1].map(|along| self.ticks(along)), self.axes.len());
        let grid = |place: [usize; 2]| {
            let (viewport, line) =
                (self.cell(place), |points| Item::line(points, self.theme.grid, self.layout.unit.max(1.0)));
            let [a, b, c, d] = viewport.grown(-0.5).corners();
            let mut items = vec![line(vec![a, b, c, d, a])];
            for along in 0..2 {
                for (offset, _) in &ticks[along][place[along]] {
                    let (mut start, mut end) = (viewport.min, viewport.max);
                    start[along] = (viewport.min[along] + offset).floor() + 0.5;
                    end[along] = start[along];
                    items.push(line(vec![start, end]));
                }
            }
            Group { name: "grid", items }
        };
        (0..count * count).map(|index| [index % count, index / count]).filter(|[x, y]| x != y).map(grid).collect()
    }

    /// Labels under the last row and beside the first column.
    pub fn captions(&self) -> [Group; 2] {
        let (unit, last, mut below, mut beside) = (self.layout.unit, self.axes.len() - 1, Vec::new(), Vec::new());
        for (column, (xs, ys)) in self.ticks(0).into_iter().zip(self.ticks(1)).enumerate() {
            let (foot, side) = (self.cell([column, last]), self.cell([0, column]));
            let placed =
                xs.into_iter().map(|(x, label)| label.placed(dvec2(foot.min.x + x, foot.max.y + 11.0 * unit), 0.5));
            // One that reached past its cell could be read as the next one's.
            let is_within = |label: &Text| {
                label.bounds().min.x > foot.min.x - 3.0 * unit && label.bounds().max.x < foot.max.x + 3.0 * unit
            };
            below.extend(placed.filter(is_within).map(Item::Text));
            for (y, label) in ys {
                let right = (side.min.x - 6.0 * unit).max(2.0 + label.width());
                beside.push(Item::Text(label.placed(dvec2(right, side.min.y + y), 1.0)));
            }
        }
        [Group { name: "x axis", items: below }, Group { name: "y axis", items: beside }]
    }

    /// A column's name over its histograms, the first of which has all the rows.
    pub fn diagonal(&self, column: usize, bins: Bins, histograms: &[(&[u64], Color)]) -> Vec<Item> {
        let (unit, cell, variable) = (self.layout.unit, self.cell([column; 2]), &self.axes[column]);
        let title = format!("{}{}", variable.axis.title, if variable.domain.is_log { " (log scale)" } else { "" });
        let title = Text {
            size: (14.0 * unit).min(cell.height() / 5.0).max(8.0),
            ..self.layout.text(&title, 1.0, self.theme.text)
        }
        .bold();
        let most = histograms[0].0.iter().copied().max().unwrap_or(0).max(1) as f64;
        let height = (cell.height() - 1.9 * title.size).max(0.0);
        let bars = |(counts, color): &(&[u64], Color)| {
            let bar = |(bin, count): (usize, &u64)| {
                let [left, right] =
                    [bin, bin + 1].map(|edge| self.offset(column, 0, bins.edge(edge as f64)).clamp(0.0, cell.width()));
                // A bin with any row in it can be seen.
                let top = cell.max.y - (height * *count as f64 / most).max(1.0);
                let gap = if right - left > 4.0 { 0.5 } else { 0.0 };
                Path::new(
                    Rect::new(cell.min.x + left + gap, top, cell.min.x + right - gap, cell.max.y).corners().to_vec(),
                )
            };
            Item::Area {
                rings: counts.iter().enumerate().filter(|(_, count)| **count > 0).map(bar).collect(),
                color: *color,
            }
        };
        let place = dvec2(cell.center().x, cell.min.y + 0.8 * title.size);
        histograms.iter().map(bars).chain([Item::Text(title.fitted(cell.width()).placed(place, 0.5))]).collect()
    }
}
