//! Rows as symbols of their own. With very many, the tiny ones become specks without first being bubbles.

use super::bubble::Bubble;
use super::style::Style;
use crate::geo::Camera;
use crate::input::Row;
use crate::merge::Rules;
use crate::parallel;
use crate::points::Tree;
use crate::rect::Rect;
use crate::scale::Coloring;
use crate::scene::{SPECK_RADIUS_PX, Speck};
use glam::DVec2;
use rayon::prelude::*;

/// With more rows than this, specks are never made into bubbles.
pub const MANY_ROWS: usize = 100_000;
const PIECE_ROWS: usize = 1 << 14;
const SIZE_GROUPS: usize = 5;

/// One point set of rows in one panel.
pub struct Blend<'a> {
    pub tree: &'a Tree,
    pub set: usize,
    pub rules: &'a Rules,
    pub style: &'a Style,
    pub camera: Camera,
    pub frame: Rect,
    /// The part of the world that symbols must touch.
    pub area: Rect,
}

impl Blend<'_> {
    /// Without `may_speck`, every row is a bubble.
    pub fn symbols(&self, may_speck: bool) -> (Vec<Bubble>, Vec<Speck>) {
        let rules = self.rules;
        let is_near = |bounds: Rect, peak| bounds.gap_to(self.area) * rules.zoom < rules.extent_px(peak);
        let pieces: Vec<&[Row]> =
            self.tree.runs(self.area, is_near).into_iter().flat_map(|run| run.chunks(PIECE_ROWS)).collect();
        let count: usize = pieces.iter().map(|rows| rows.len()).sum();
        let may_speck = may_speck && count > MANY_ROWS;
        let speck_below_px = if !may_speck {
            0.0
        } else if rules.shape_reach == 1.0 {
            SPECK_RADIUS_PX
        } else {
            // Below a pixel, no shape can be told from a circle.
            1.0
        };
        let with_room = pieces.into_iter().map(|rows| (if may_speck { rows.len() } else { 0 }, rows)).collect();
        let (specks, larger) = parallel::filled(with_room, |rows, room| {
            let (groups, larger) = self.sort_out(rows, speck_below_px / self.style.settings.ratio());
            let used = groups.iter().fold(0, |start, group| {
                room[start..start + group.len()].copy_from_slice(group);
                start + group.len()
            });
            (used, larger)
        });
        let bubble = |row: &Row| Bubble::of_row(row, self.tree, rules, self.style, self.set);
        (larger.concat().into_par_iter().map(bubble).collect(), specks)
    }

    /// The specks, and the rows that are too large to be any. Specks are grouped by size, so that a shader's lanes
    /// loop over as many pixels each.
    fn sort_out<'r>(&self, rows: &'r [Row], speck_below: f64) -> ([Vec<Speck>; SIZE_GROUPS], Vec<&'r Row>) {
        let Self { tree, rules, style, area, .. } = *self;
        let (extras, mut groups, mut larger) = (&tree.store.extras, [const { Vec::new() }; SIZE_GROUPS], Vec::new());
        let speck = |row: &Row, radius: f64| {
            let color_value =
                extras.color_value.get(row.id as usize).copied().filter(|color_value| color_value.is_finite());
            style.mark(DVec2::ZERO, radius, style.categories(row.combination), color_value, row.value < 0.0).speck()
        };
        // A point set has one sign, so in one colour and with no outline all its specks have one paint.
        let is_uniform = matches!(style.coloring, Coloring::Plain) && !style.theme.marks.has_ring(speck_below);
        let shared_paint =
            rows.iter().find(|row| row.value != 0.0).filter(|_| is_uniform).map(|row| speck(row, speck_below).paint);
        let groups_per_px = SIZE_GROUPS as f64 / speck_below;
        for row in rows {
            let radius = rules.scale.radius(extras.magnitude(row) * rules.times);
            let is_outside = || area.distance_to(row.position) * rules.zoom >= radius * rules.shape_reach;
            if radius == 0.0 || !area.contains(row.position) && is_outside() {
                continue;
            } else if radius >= speck_below {
                larger.push(row);
                continue;
            }
            groups[((radius * groups_per_px) as u32 as usize).min(SIZE_GROUPS - 1)].push(Speck {
                center: self.camera.px_from_world(self.frame, row.position).as_vec2(),
                radius: radius as f32,
                paint: shared_paint.unwrap_or_else(|| speck(row, radius).paint),
            });
        }
        (groups, larger)
    }
}
