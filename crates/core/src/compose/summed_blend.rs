//! A blended view of very many rows, at a cost that follows the screen.
//!
//! A branch within one cell stands for its rows where their ink follows from its sums: from their number if all have
//! the least radius, or from their weight if all are dust that none enlarges. The other rows are read.

use super::blend::{Blend, Drawn};
use super::bubble::Bubble;
use super::speck_sums::{DUST_RADIUS_PX, SpeckSum, SpeckSums, ink};
use crate::choices::Scaling;
use crate::index::{Branch, Counter, Fields, RowReader, Square, runs};
use crate::rect::Rect;
use crate::rows::Row;
use crate::scale::Coloring;
use crate::scene::{PackedColor, Speck};
use glam::{DVec2, Vec2, Vec4};
use rayon::prelude::*;

/// With more combinations, their paints are worked out row by row.
const MAX_INKS: usize = 4096;

pub fn symbols(blend: &Blend) -> (Vec<Bubble>, Vec<Speck>) {
    let shortcuts = Shortcuts::new(blend);
    let summer = || Summer {
        blend,
        shortcuts: &shortcuts,
        shared_paint: blend.shared_paint(),
        sums: SpeckSums::new(blend.rules.zoom, blend.ratio, blend.rules.scale.min_radius),
        larger: Vec::new(),
    };
    let room = || (summer(), blend.reader(), blend.set.tree.counter());
    let of_piece = |(summer, reader, counter): &mut (Summer, RowReader, Counter), piece: &Branch| {
        piece.descend(&mut |branch| summer.enter(branch, reader, counter));
        (summer.sums.take(), std::mem::take(&mut summer.larger))
    };
    let (specks, larger): (Vec<_>, _) = blend.pieces().into_par_iter().map_init(room, of_piece).unzip();
    (blend.bubbles(larger), specks.concat())
}

/// Which rows can be added up without their radii. A bound is negative where none can.
struct Shortcuts {
    /// Up to this magnitude a row has the least radius.
    least_up_to: f64,
    /// Up to this magnitude a row is dust whose area shows its value.
    dust_up_to: f64,
    /// The squared radius for each unit of magnitude.
    area_per_unit: f64,
    /// That of each combination. There is one if all have the same.
    inks: Vec<Vec4>,
}

impl Shortcuts {
    fn new(blend: &Blend) -> Self {
        let Blend { set, rules, paint, .. } = *blend;
        let (scale, tallies) = (&rules.scale, set.tree.tallies());
        let combinations = match (&paint.coloring, tallies.only) {
            _ if paint.is_plain() => 0..1,
            (Coloring::Plain | Coloring::Categories(_), Some(only)) => only..only + 1,
            (Coloring::Plain | Coloring::Categories(_), None) if tallies.width <= MAX_INKS => 0..tallies.width as u32,
            _ => 0..0,
        };
        let dust_radius = f64::from(DUST_RADIUS_PX) / blend.ratio;
        let radius = if scale.min_radius > 0.0 { scale.min_radius } else { dust_radius };
        let ink_of = |combination| ink(blend.speck_paint(radius, combination, None, set.is_negative));
        let inks: Vec<Vec4> = combinations.map(ink_of).collect();

        let is_usable = set.tree.store.is_plain() && !inks.is_empty() && scale.min_radius < blend.speck_below;
        let floor = scale.floor_value().filter(|_| is_usable && scale.min_radius > 0.0);
        let area_per_unit = scale.max_radius.powi(2) * rules.times / scale.max_value;
        // Outlines would make the paint follow the radius.
        let has_one_paint = !paint.marks.has_ring(dust_radius) && (!set.is_negative || blend.shared_paint().is_some());
        let is_by_value = is_usable && scale.scaling == Scaling::Area && scale.min_radius == 0.0 && has_one_paint;
        Self {
            least_up_to: floor.map_or(-1.0, |value| value / rules.times),
            dust_up_to: if is_by_value { 0.999 * dust_radius.powi(2) / area_per_unit } else { -1.0 },
            area_per_unit,
            inks,
        }
    }

    #[inline(always)]
    fn ink(&self, combination: u32) -> Vec4 {
        self.inks[(combination as usize).min(self.inks.len() - 1)]
    }
}

/// The work of one core.
struct Summer<'a> {
    blend: &'a Blend<'a>,
    shortcuts: &'a Shortcuts,
    shared_paint: Option<PackedColor>,
    sums: SpeckSums,
    /// The rows that are too large to be specks.
    larger: Vec<Row>,
}

impl Summer<'_> {
    /// Says whether the branch's halves must be entered in its place.
    fn enter(&mut self, branch: &Branch, reader: &mut RowReader, counter: &mut Counter) -> bool {
        let (&Shortcuts { least_up_to, dust_up_to, .. }, side) = (self.shortcuts, self.sums.cell_side);
        let is_within = self.blend.area.covers(branch.bounds);
        if branch.sum.peak <= least_up_to.max(dust_up_to) && is_within && Square::holds_all(branch.bounds, side) {
            self.add_branch(branch, counter);
            return false;
        } else if branch.is_leaf() && is_within && least_up_to > 0.0 {
            // Unless some row is larger, none needs its value or its id.
            let has_larger = branch.sum.peak > least_up_to;
            let combination = has_larger || self.shortcuts.inks.len() > 1;
            reader.fields = Fields { position: true, value: has_larger, id: has_larger, combination };
            reader.read(&branch.span, |batch| {
                runs(batch, Rect::EVERYTHING, side, |run| self.add_cell(run.rows, has_larger))
            });
        } else if branch.is_leaf() {
            reader.fields = Fields::ALL;
            reader.read(&branch.span, |batch| batch.rows.iter().for_each(|row| self.add_row(row)));
        }
        true
    }

    #[inline(always)]
    fn enter_cell(&mut self, world: DVec2) {
        self.sums.enter(world, |corner| self.blend.px(corner));
    }

    #[inline(always)]
    fn add_row(&mut self, row: &Row) {
        match self.blend.drawn(row, self.blend.speck_below, self.shared_paint) {
            Drawn::Nothing => {}
            Drawn::Bubble => self.larger.push(*row),
            Drawn::Speck(speck) => {
                self.enter_cell(row.position);
                self.sums.add_speck(speck);
            }
        }
    }

    /// The rows lie in one cell, and most have the least radius.
    #[inline(always)]
    fn add_cell(&mut self, rows: &[Row], has_larger: bool) {
        self.enter_cell(rows[0].position);
        let (corner, least_up_to) = (self.sums.corner, self.shortcuts.least_up_to);
        let (mut count, mut ink, mut offsets, mut squares) = (0, Vec4::ZERO, DVec2::ZERO, DVec2::ZERO);
        for row in rows.iter().filter(|row| !has_larger || row.value.abs() <= least_up_to) {
            let offset = row.position - corner;
            count += 1;
            ink += self.shortcuts.ink(row.combination);
            offsets += offset;
            squares += offset * offset;
        }
        if count < rows.len() {
            rows.iter().filter(|row| row.value.abs() > least_up_to).for_each(|row| self.add_row(row));
        }
        if count > 0 {
            let (count, radius) = (count as f64, self.blend.rules.scale.min_radius);
            let (area, ink) = (count * radius * radius, ink * (radius * radius) as f32);
            self.add(radius, SpeckSum { count, area, ink, ..SpeckSum::default() }, offsets / count, squares / count);
        }
    }

    fn add_branch(&mut self, branch: &Branch, counter: &mut Counter) {
        let (shortcuts, sum, count) = (self.shortcuts, branch.sum.get(), f64::from(branch.len));
        let (is_least, min_radius) = (sum.peak <= shortcuts.least_up_to, self.blend.rules.scale.min_radius);
        let area_of = |rows: f64, weight: f64| match is_least {
            true => rows * min_radius * min_radius,
            false => weight * shortcuts.area_per_unit,
        };
        let (area, mut ink) = (area_of(count, sum.weight()), Vec4::ZERO);
        if let [only] = shortcuts.inks[..] {
            ink = only * area as f32;
        } else {
            counter.add(&branch.span);
            counter.take(|combination, tally| {
                ink += shortcuts.ink(combination) * area_of(tally.rows as f64, tally.weight) as f32;
            });
        }
        self.enter_cell(branch.bounds.min);
        // The rows are taken to fill their bounds evenly.
        let offset = sum.center() - self.sums.corner;
        let squares = offset * offset + branch.bounds.size() * branch.bounds.size() / 12.0;
        let radius = if is_least { min_radius } else { (sum.peak * shortcuts.area_per_unit).sqrt() };
        self.add(radius, SpeckSum { count, area, ink, ..SpeckSum::default() }, offset, squares);
    }

    /// With the mean of their offsets from the cell's corner, and of the squares of those, in the world.
    #[inline(always)]
    fn add(&mut self, radius: f64, sum: SpeckSum, offset: DVec2, squares: DVec2) {
        let zoom = self.blend.rules.zoom;
        // The world's y runs up, and the picture's down.
        let offset = (offset * zoom).as_vec2() * Vec2::new(1.0, -1.0) * sum.ink.w;
        let squared_offset = (squares.element_sum() * zoom * zoom) as f32 * sum.ink.w;
        self.sums.add(radius as f32, SpeckSum { offset, squared_offset, ..sum });
    }
}
