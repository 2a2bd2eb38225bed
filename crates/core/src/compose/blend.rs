//! Rows as symbols of their own. With very many, the tiny ones become specks without first being bubbles.

use super::bubble::Bubble;
use crate::choices::Aggregate;
use crate::geo::Camera;
use crate::index::{Branch, Fields, PointSet, RowReader};
use crate::merge::Rules;
use crate::parallel;
use crate::place::PlacedLayer;
use crate::plan::{LayerPlan, Paint};
use crate::rect::Rect;
use crate::rows::Row;
use crate::scene::{GREATEST_SPECK_RADIUS_PX, PackedColor, SPECK_RADIUS_PX, Speck};
use glam::{DVec2, Vec2};
use rayon::prelude::*;

/// With more rows than this, specks are never made into bubbles.
pub const MANY_ROWS: usize = 100_000;
/// With more rows than this in all panels, specks are summed. It is well over what a vector file takes.
pub const SUMMED_ROWS: usize = 500_000;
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
    pub set: &'a PointSet,
    pub set_index: usize,
    pub rules: &'a Rules,
    pub paint: &'a Paint,
    pub ratio: f64,
    /// The radius from which a row is too large to be a speck.
    pub speck_below: f64,
    pub camera: Camera,
    pub viewport: Rect,
    /// The part of the world that symbols must touch.
    pub area: Rect,
}

/// The radius from which a layer's rows are too large to be specks.
pub fn speck_below(layer: &PlacedLayer, ratio: f64) -> f64 {
    let (LayerPlan { paint, labels, aggregate, .. }, sets) = (&*layer.plan, &layer.index.sets);
    let has_one_sign = *aggregate == Aggregate::Sum && sets.iter().all(|set| set.is_negative == sets[0].is_negative);
    let is_uniform = paint.is_plain() && has_one_sign && !layer.index.is_matrix();
    let radius = if layer.rules.shape_reach != 1.0 {
        // Below a pixel, no shape can be told from a circle.
        1.0
    } else if is_uniform && labels.count == 0 && !paint.marks.has_ring(GREATEST_SPECK_RADIUS_PX / ratio) {
        GREATEST_SPECK_RADIUS_PX
    } else {
        SPECK_RADIUS_PX
    };
    radius / ratio
}

/// What one row is drawn as.
pub enum Drawn {
    Nothing,
    Speck(Speck),
    Bubble,
}

impl Blend<'_> {
    /// With every row by itself.
    pub fn symbols(&self, detail: Detail) -> (Vec<Bubble>, Vec<Speck>) {
        let pieces = self.pieces();
        let count: usize = pieces.iter().map(|piece| piece.len as usize).sum();
        let speck_below = if detail == Detail::Specks && count > MANY_ROWS { self.speck_below } else { 0.0 };
        let room = |piece: &Branch| if speck_below > 0.0 { piece.len as usize } else { 0 };
        let with_room = pieces.into_iter().map(|piece| (room(piece), piece)).collect();
        let (specks, larger) = parallel::filled(with_room, |piece, room| self.grouped(piece, speck_below, room));
        (self.bubbles(larger), specks)
    }

    /// The branches whose rows may touch the area.
    pub fn pieces(&self) -> Vec<&Branch> {
        let is_near = |bounds: Rect, peak| bounds.gap_to(self.area) * self.rules.zoom < self.rules.extent_px(peak);
        self.set.tree.pieces(self.area, is_near)
    }

    pub fn bubbles(&self, rows: Vec<Vec<Row>>) -> Vec<Bubble> {
        let bubble = |row: Row| Bubble::of_row(&row, &self.set.tree, self.rules, self.paint, self.set_index);
        rows.concat().into_par_iter().map(bubble).collect()
    }

    pub fn reader(&self) -> RowReader<'_> {
        self.set.tree.reader(Fields::ALL)
    }

    /// Puts the specks at the front of `room` and counts them, and gives the rows that are too large to be any. The
    /// specks are grouped by size, so that a shader's lanes loop over as many pixels each.
    fn grouped(&self, piece: &Branch, speck_below: f64, room: &mut [Speck]) -> (usize, Vec<Row>) {
        let (mut groups, mut larger) = ([const { Vec::new() }; SIZE_GROUPS], Vec::new());
        let (groups_per_px, shared_paint) = (SIZE_GROUPS as f32 / speck_below as f32, self.shared_paint());
        self.reader().read(&piece.span, |batch| {
            for row in batch.rows {
                match self.drawn(row, speck_below, shared_paint) {
                    Drawn::Nothing => {}
                    Drawn::Bubble => larger.push(*row),
                    Drawn::Speck(speck) => {
                        groups[((speck.radius * groups_per_px) as u32 as usize).min(SIZE_GROUPS - 1)].push(speck);
                    }
                }
            }
        });
        let mut used = 0;
        for group in groups {
            room[used..used + group.len()].copy_from_slice(&group);
            used += group.len();
        }
        (used, larger)
    }

    /// Specks of one sign and one colour have one paint, unless they have outlines.
    pub fn shared_paint(&self) -> Option<PackedColor> {
        let radius = self.speck_below;
        let is_uniform = self.paint.is_plain() && !self.paint.marks.has_ring(radius);
        let has_one_sign = self.set.tree.store.extras.aggregate == Aggregate::Sum;
        (is_uniform && has_one_sign).then(|| self.speck_paint(radius, 0, None, self.set.is_negative))
    }

    pub fn speck_paint(
        &self,
        radius: f64,
        combination: u32,
        color_value: Option<f64>,
        is_negative: bool,
    ) -> PackedColor {
        self.paint.mark(DVec2::ZERO, radius, self.paint.categories(combination), color_value, is_negative).speck().paint
    }

    #[inline(always)]
    pub fn drawn(&self, row: &Row, speck_below: f64, shared_paint: Option<PackedColor>) -> Drawn {
        let (&Self { rules, area, .. }, extras) = (self, &self.set.tree.store.extras);
        let radius = rules.scale.radius(extras.magnitude(row) * rules.times);
        let is_outside = || area.distance_to(row.position) * rules.zoom >= radius * rules.shape_reach;
        if radius == 0.0 || !area.contains(row.position) && is_outside() {
            return Drawn::Nothing;
        } else if radius >= speck_below {
            return Drawn::Bubble;
        }
        let paint = shared_paint.unwrap_or_else(|| {
            let color_value = extras.color_value.get(row.id as usize).copied().filter(|value| value.is_finite());
            self.speck_paint(radius, row.combination, color_value, row.value < 0.0)
        });
        Drawn::Speck(Speck { center: self.px(row.position), radius: radius as f32, paint, count: 1.0, spread: 0.0 })
    }

    #[inline(always)]
    pub fn px(&self, world: DVec2) -> Vec2 {
        self.camera.px_from_world(self.viewport, world).as_vec2()
    }
}
