//! A symbol with everything that is known of it, still in world units.

use crate::format::Template;
use crate::geo::Projector;
use crate::index::{Arrangement, Sum, Tree};
use crate::merge::Rules;
use crate::place::PlacedLayer;
use crate::plan::{CategoryIndices, LayerPlan, Paint, RegionName};
use crate::rows::Row;
use crate::scale::Coloring;
use crate::scene::{Mark, SPECK_RADIUS_PX, Tag};
use crate::symbol::Symbol;
use crate::text::rounded;
use glam::DVec2;
use std::cmp::Ordering;

#[derive(Clone, Debug, Default)]
pub struct Bubble {
    pub center: DVec2,
    pub radius_px: f64,
    /// With its sign, and multiplied by `times`.
    pub value: f64,
    pub count: u64,
    pub per: Option<f64>,
    pub color_value: Option<f64>,
    pub categories: CategoryIndices,
    /// Of a pale symbol, the share of its rows' weight that is highlighted, and their colour category.
    pub core_share: f32,
    pub core_color: u32,
    /// For a pie, each colour category and its share.
    pub slices: Box<[(usize, f32)]>,
    /// The id of the row that gives it its name.
    pub label_row: Option<u32>,
    /// Whether some of its rows have another label than that one.
    pub has_other_labels: bool,
    /// Stacks blended rows of equal value as if at random: by position, they would overlap like roof tiles.
    pub(super) shuffle: u32,
    pub set: usize,
    /// Its index among the point set's merged symbols, or its row's id.
    pub source: usize,
}

impl Bubble {
    pub fn of_sum(sum: &Sum, rules: &Rules, is_negative: bool, set: usize, source: usize) -> Self {
        let value = sum.value() * if is_negative { -rules.times } else { rules.times };
        Self {
            center: sum.center(),
            radius_px: rules.scale.radius(value.abs()),
            value,
            count: sum.count,
            per: sum.per(),
            color_value: sum.color_value(),
            set,
            source,
            ..Self::default()
        }
    }

    /// One of the symbols of a point set that is not blended.
    pub fn of_symbol(layer: &PlacedLayer, set: usize, source: usize) -> Self {
        let (merged, is_negative) = (&layer.merged[set], layer.index.sets[set].is_negative);
        let (sum, rules) = (&merged.sums[source], &layer.rules);
        match merged.spots.get(source) {
            Some(spot) => Self { center: spot.center, ..Self::of_sum(sum, rules, spot.is_negative, set, source) },
            None => Self::of_sum(sum, rules, is_negative, set, source),
        }
    }

    pub fn of_row(row: &Row, tree: &Tree, rules: &Rules, paint: &Paint, set: usize) -> Self {
        let summed = Self::of_sum(&tree.store.sum_of(row), rules, row.value < 0.0, set, row.id as usize);
        let color_value = summed.color_value.and(tree.store.extras.color_value.get(row.id as usize).copied());
        let mixed =
            (row.position.x.to_bits() ^ row.position.y.to_bits().rotate_left(27)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self {
            shuffle: (mixed >> 32) as u32,
            center: row.position,
            categories: paint.categories(row.combination),
            color_value,
            label_row: Some(row.id),
            ..summed
        }
    }

    /// Largest first, and the same for any order of rows.
    pub fn drawing_order(&self, other: &Self) -> Ordering {
        let rest = |bubble: &Self| {
            (bubble.center.to_array(), bubble.value, bubble.categories, bubble.color_value, bubble.count, bubble.set)
        };
        other
            .value
            .abs()
            .total_cmp(&self.value.abs())
            .then(self.shuffle.cmp(&other.shuffle))
            .then_with(|| rest(self).partial_cmp(&rest(other)).unwrap_or(Ordering::Equal))
            // Twins look alike, but may have other labels.
            .then(self.source.cmp(&other.source))
    }

    /// The whole symbol, in its leading colour.
    pub fn mark(&self, center_px: DVec2, paint: &Paint) -> Mark {
        paint.mark(center_px, self.radius_px, self.categories, self.color_value, self.value < 0.0)
    }

    /// Adds the symbol or the slices of its pie, and any core.
    #[inline]
    pub fn push_marks(&self, center_px: DVec2, paint: &Paint, marks: &mut Vec<Mark>) {
        self.push_whole(center_px, paint, marks);
        if self.core_share > 0.0 {
            let radius_px = self.radius_px * f64::from(self.core_share).sqrt();
            let categories = CategoryIndices { color: self.core_color as usize, is_pale: false, ..self.categories };
            marks.push(paint.mark(center_px, radius_px, categories, self.color_value, self.value < 0.0));
        }
    }

    #[inline]
    fn push_whole(&self, center_px: DVec2, paint: &Paint, marks: &mut Vec<Mark>) {
        if self.slices.len() < 2 || self.radius_px < 0.6 * SPECK_RADIUS_PX {
            return marks.push(self.mark(center_px, paint));
        }
        let mut from = 0.0;
        for (category, share) in self.slices.iter().copied() {
            let slice = paint.mark(
                center_px,
                self.radius_px,
                CategoryIndices { color: category, shape: 0, ..self.categories },
                None,
                self.value < 0.0,
            );
            marks.push(Mark { wedge: [from, (from + share).min(1.0)], ..slice });
            from += share;
        }
    }

    /// Its true place, from which it may have been moved.
    pub fn home(&self, layer: &PlacedLayer) -> DVec2 {
        let spot = layer.merged.get(self.set).and_then(|merged| merged.spots.get(self.source));
        spot.map_or(self.center, |spot| spot.home)
    }

    pub fn region<'a>(&self, layer: &'a PlacedLayer) -> Option<&'a RegionName> {
        layer.plan.regions.as_ref()?.at(self.home(layer))
    }

    pub fn name<'a>(&self, layer: &'a PlacedLayer) -> Option<&'a str> {
        if layer.plan.columns.label.is_none() {
            return self.region(layer).map(|region| region.name.as_str());
        }
        Some(layer.index.sets[self.set].tree.store.extras.labels.get(self.label_row? as usize))
    }

    /// What a template makes of it. `row` is the id of its largest row.
    pub fn filled(&self, template: &Template, layer: &PlacedLayer, row: Option<u32>) -> String {
        let extras = &layer.index.sets[self.set].tree.store.extras;
        let label = Self { label_row: row, ..self.clone() }.name(layer).unwrap_or_default();
        layer.plan.filled(template, (self.value, self.count, label), extras, row)
    }

    pub fn tag(&self, layer: &PlacedLayer) -> Tag {
        let paint = &layer.plan.paint;
        let category = match paint.has_color_categories() {
            true => paint.colors.names.get(self.categories.color),
            false => layer.plan.columns.shape.as_ref().and(paint.shapes.names.get(self.categories.shape)),
        };
        Tag { name: self.name(layer).map(str::to_owned), category: category.cloned(), value: self.value }
    }

    /// `ratio` is the pixel ratio.
    pub fn symbol(&self, center_px: DVec2, ratio: f64, layer: &PlacedLayer) -> Symbol {
        let (LayerPlan { paint, columns, .. }, index) = (&*layer.plan, &layer.index);
        // The last digits are only the projection's rounding.
        let tidy = |ordinate: f64| match index.projector() {
            Projector::Plane { .. } => rounded(ordinate, if index.is_matrix() { 12 } else { 14 }),
            _ => (ordinate * 1e11).round() / 1e11 + 0.0,
        };
        let (set, Arrangement { facets, groups, bands, .. }) = (&index.sets[self.set], &*index.arrangement);
        let DVec2 { x, y } = index.data_from_world(set.facet, self.home(layer)).unwrap_or(DVec2::NAN).map(tidy);
        let [x, y] =
            [(x, &bands[0]), (y, &bands[1])].map(|(at, bands)| bands.as_ref().map_or(at, |_| at.round() + 0.0));
        let category = |axis: usize, band: f64| bands[axis].as_ref()?.names.get(band as usize).cloned();
        let color = match paint.coloring {
            Coloring::Categories(_) => paint.colors.names.get(self.categories.color).cloned(),
            _ => self.color_value.map(|color_value| rounded(color_value, 14).to_string()),
        };
        Symbol {
            px: center_px.x * ratio,
            py: center_px.y * ratio,
            radius: self.radius_px * ratio,
            value: self.value,
            count: self.count,
            x,
            y,
            per: self.per,
            color,
            shape: columns.shape.as_ref().and_then(|_| paint.shapes.names.get(self.categories.shape).cloned()),
            facet: columns.has_panels.then(|| facets.names[set.facet].clone()),
            label: self.name(layer).map(str::to_owned),
            group: columns.group.as_ref().and_then(|_| groups.names.get(set.group).cloned()),
            time: None,
            region: self.region(layer).map(|region| region.code.clone()),
            layer: columns.has_layers.then(|| layer.plan.name_or_number()),
            x_category: category(0, x),
            y_category: category(1, -y),
        }
    }
}
