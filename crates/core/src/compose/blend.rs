//! Rows as symbols of their own. With very many, the tiny ones become specks without first being bubbles.

use super::bubble::Bubble;
use super::speck_sums::SpeckSums;
use crate::geo::Camera;
use crate::index::Tree;
use crate::merge::Rules;
use crate::parallel;
use crate::plan::Paint;
use crate::rect::Rect;
use crate::rows::Row;
use crate::scale::Coloring;
use crate::scene::{SPECK_RADIUS_PX, Speck};
use glam::DVec2;
use rayon::prelude::*;

/// With more rows than this, specks are never made into bubbles.
pub const MANY_ROWS: usize = 100_000;
/// With more rows than this in all panels, specks are summed. It is well over what a vector file takes.
pub const SUMMED_ROWS: usize = 500_000;
const PIECE_ROWS: usize = 1 << 14;
const SIZE_GROUPS: usize = 5;

/// What becomes of the rows that are too small to have an outline.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Bubbles,
    /// A speck for each, if they are many.
    Specks,
    /// A speck for all that share a cell.
    Sums,
}

/// One point set of rows in one panel.
pub struct Blend<'a> {
    pub tree: &'a Tree,
    pub set: usize,
    pub rules: &'a Rules,
    pub paint: &'a Paint,
    pub ratio: f64,
    pub camera: Camera,
    pub viewport: Rect,
    /// The part of the world that symbols must touch.
    pub area: Rect,
}

impl Blend<'_> {
    pub fn symbols(&self, detail: Detail) -> (Vec<Bubble>, Vec<Speck>) {
        let rules = self.rules;
        let is_near = |bounds: Rect, peak| bounds.gap_to(self.area) * rules.zoom < rules.extent_px(peak);
        let pieces: Vec<&[Row]> =
            self.tree.runs(self.area, is_near).into_iter().flat_map(|run| run.chunks(PIECE_ROWS)).collect();
        let count: usize = pieces.iter().map(|rows| rows.len()).sum();
        // Below a pixel, no shape can be told from a circle.
        let speck_below = if rules.shape_reach == 1.0 { SPECK_RADIUS_PX } else { 1.0 } / self.ratio;
        let (specks, larger) = match detail {
            Detail::Sums => {
                let sums = || SpeckSums::new(self.area, rules.zoom, self.ratio, rules.scale.min_radius);
                let (specks, larger): (Vec<_>, _) =
                    pieces.par_iter().map_init(sums, |sums, rows| self.summed(rows, speck_below, sums)).unzip();
                (specks.concat(), larger)
            }
            Detail::Specks if count > MANY_ROWS => {
                let with_room = pieces.into_iter().map(|rows| (rows.len(), rows)).collect();
                parallel::filled(with_room, |rows, room| self.grouped(rows, speck_below, room))
            }
            _ => (Vec::new(), pieces.par_iter().map(|rows| self.sort_out(rows, 0.0, |_, _| {})).collect()),
        };
        let bubble = |row: &Row| Bubble::of_row(row, self.tree, rules, self.paint, self.set);
        (larger.concat().into_par_iter().map(bubble).collect(), specks)
    }

    fn summed<'r>(&self, rows: &'r [Row], speck_below: f64, sums: &mut SpeckSums) -> (Vec<Speck>, Vec<&'r Row>) {
        let larger = self.sort_out(rows, speck_below, |row, speck| sums.add(row.position, speck));
        (sums.take(), larger)
    }

    /// Puts the specks at the front of `room` and counts them. They are grouped by size, so that a shader's lanes
    /// loop over as many pixels each.
    fn grouped<'r>(&self, rows: &'r [Row], speck_below: f64, room: &mut [Speck]) -> (usize, Vec<&'r Row>) {
        let mut groups = [const { Vec::new() }; SIZE_GROUPS];
        let groups_per_px = SIZE_GROUPS as f32 / speck_below as f32;
        let larger = self.sort_out(rows, speck_below, |_, speck| {
            groups[((speck.radius * groups_per_px) as u32 as usize).min(SIZE_GROUPS - 1)].push(speck);
        });
        let mut used = 0;
        for group in groups {
            room[used..used + group.len()].copy_from_slice(&group);
            used += group.len();
        }
        (used, larger)
    }

    /// Of the rows that touch the area, visits the specks and gives those that are too large to be any.
    #[inline]
    fn sort_out<'r>(&self, rows: &'r [Row], speck_below: f64, mut visit: impl FnMut(&Row, Speck)) -> Vec<&'r Row> {
        let Self { tree, rules, paint, area, .. } = *self;
        let extras = &tree.store.extras;
        let color_of = |row: &Row, radius: f64| {
            let color_value = extras.color_value.get(row.id as usize).copied().filter(|value| value.is_finite());
            paint
                .mark(DVec2::ZERO, radius, paint.categories(row.combination), color_value, row.value < 0.0)
                .speck()
                .paint
        };
        // A point set has one sign, so in one colour and with no outline all its specks have one paint.
        let is_uniform = matches!(paint.coloring, Coloring::Plain) && !paint.marks.has_ring(speck_below);
        let shared_paint =
            rows.iter().find(|row| row.value != 0.0).filter(|_| is_uniform).map(|row| color_of(row, speck_below));
        let mut larger = Vec::new();
        for row in rows {
            let radius = rules.scale.radius(extras.magnitude(row) * rules.times);
            let is_outside = || area.distance_to(row.position) * rules.zoom >= radius * rules.shape_reach;
            if radius == 0.0 || !area.contains(row.position) && is_outside() {
                continue;
            } else if radius >= speck_below {
                larger.push(row);
                continue;
            }
            let center = self.camera.px_from_world(self.viewport, row.position).as_vec2();
            let color = shared_paint.unwrap_or_else(|| color_of(row, radius));
            visit(row, Speck { center, radius: radius as f32, paint: color, count: 1.0, spread: 0.0 });
        }
        larger
    }
}
