//! The size legend's symbols: nested, in a row, or one for each graded class.

use crate::choices::{Legend, Scaling};
use crate::color::Color;
use crate::plan::{LayerPlan, PagePlan};
use crate::rect::Rect;
use crate::scale::SizeScale;
use crate::scale::ticks::{labels, round_below, scale_labels};
use crate::scene::{Item, Layout, Mark, MarkStyle, Text, bounds_of};
use crate::text::rounded;
use glam::{DVec2, dvec2};
use std::f64::consts::PI;

/// From one label of a nested legend to the next, in layout units.
const LABEL_STEP: f64 = 15.0;
/// The margins of the legend's column, and the labels beside its symbols, in layout units.
const BESIDE_KEY: f64 = 76.0;
/// A smaller symbol cannot be made out in a legend.
const LEAST_KEY_RADIUS_PX: f64 = 0.7;
/// The optical depths of a light, a middle and a nearly solid tone, before their values are rounded down.
const TONE_DEPTHS: [f64; 3] = [0.25, 1.0, 4.0];

/// What the symbols in view are like, which decides what the legend must tell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LegendFacts {
    pub largest: f64,
    pub has_enlarged: bool,
    /// Whether any stands for several rows.
    pub has_merged: bool,
    pub has_moved: bool,
    pub has_negative: bool,
    /// Whether any is highlighted in part.
    pub has_cores: bool,
    /// Whether many are too small to be seen one by one.
    pub has_dust: bool,
}

impl LegendFacts {
    pub fn union(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            has_enlarged: self.has_enlarged || other.has_enlarged,
            has_merged: self.has_merged || other.has_merged,
            has_moved: self.has_moved || other.has_moved,
            has_negative: self.has_negative || other.has_negative,
            has_cores: self.has_cores || other.has_cores,
            has_dust: self.has_dust || other.has_dust,
        }
    }
}

pub struct SizeLegend<'a> {
    pub page: &'a PagePlan,
    pub layer: &'a LayerPlan,
    pub scale: &'a SizeScale,
    pub facts: LegendFacts,
    pub fill: Color,
    /// Whether it is that of several layers.
    pub is_shared: bool,
}

impl SizeLegend<'_> {
    /// The value of every symbol, where they are single rows that are all alike.
    pub fn only_value(&self) -> Option<f64> {
        let are_rows = self.layer.is_blended() || !self.layer.merges() && !self.facts.has_merged;
        let is_open = are_rows && self.layer.legend.values.is_empty() && !self.is_shared;
        Some(self.layer.legend.row_values.greatest).filter(|value| is_open && *value == self.scale.min_value)
    }

    /// One symbol as it is drawn, and its value.
    fn dot(&self, value: f64) -> Vec<Item> {
        let (radius, unit) = (self.scale.radius(value), self.page.layout.unit);
        let is_one_row = self.layer.columns.value.is_none() && value == 1.0 && self.page.layout.locale.is_english();
        let name = if is_one_row { "1 row".into() } else { self.layer.legend.numbers.short(value, 14) };
        if radius < LEAST_KEY_RADIUS_PX {
            return vec![Item::Text(self.label(&format!("Each dot is {name}")))];
        }
        let reach = radius * self.unit_bounds().max.x;
        let label = self.label(&name).placed(dvec2(2.0 * reach + 8.0 * unit, 0.0), 0.0);
        vec![Item::Mark(self.symbol(dvec2(reach, 0.0), radius)), Item::Text(label)]
    }

    /// Tones, each with the value in a pixel that gives it. `None` where ink is not in proportion to value.
    pub fn tones(&self) -> Option<Vec<Item>> {
        let (scale, unit) = (self.scale, self.page.layout.unit);
        let is_proportional =
            scale.scaling == Scaling::Area && self.layer.placing.base_rules.is_additive && !self.facts.has_enlarged;
        let value = self.only_value().or(is_proportional.then_some(scale.max_value))?;
        let depth_per_value = PI * scale.radius(value).powi(2) * f64::from(self.layer.paint.marks.opacity) / value;
        let values = TONE_DEPTHS.map(|depth| round_below(depth / depth_per_value));
        let tone = |(index, (value, name)): (usize, (&f64, String))| {
            let place = Rect::sized(dvec2(44.0 * unit * index as f64, 0.0), dvec2(42.0, 11.0) * unit);
            let color = self.fill.faded(-(-value * depth_per_value).exp_m1() as f32).over(self.page.theme.paper);
            let label = self.label(&name).placed(dvec2(place.center().x, 21.0 * unit), 0.5);
            [Item::rectangle(place, color), Item::Text(label)]
        };
        let tones = || values.iter().zip(self.labels(&values, 3)).enumerate().flat_map(tone).collect();
        depth_per_value.is_normal().then(tones)
    }

    pub fn items(&self) -> Vec<Item> {
        let scale = self.scale;
        if let Some(value) = self.only_value() {
            return self.dot(value);
        }
        let entries: Vec<(f64, String)> = match scale.scaling {
            Scaling::Graded => self
                .layer
                .legend
                .numbers
                .class_names(&scale.breaks, scale_labels(&scale.breaks, 4))
                .into_iter()
                .enumerate()
                .map(|(class, name)| (scale.class_radius(class), name))
                .rev()
                .collect(),
            _ => {
                let values = self.values();
                let digits = match scale.scaling {
                    _ if !self.layer.legend.values.is_empty() => 14,
                    // Three digits of the range's own length.
                    Scaling::Range => {
                        3 + (scale.max_value / (scale.max_value - scale.min_value)).log10().clamp(0.0, 11.0) as usize
                    }
                    _ => 3,
                };
                values.iter().map(|value| scale.radius(*value)).zip(self.labels(&values, digits)).collect()
            }
        };
        match self.layer.legend.form {
            _ if entries.is_empty() => Vec::new(),
            Legend::Linear => self.in_a_row(&entries),
            _ if scale.scaling == Scaling::Graded => self.in_a_column(&entries),
            _ => self.nested(&entries),
        }
    }

    /// Largest first.
    fn values(&self) -> Vec<f64> {
        let scale = self.scale;
        let mut values = self.layer.legend.values.clone();
        if values.is_empty() && scale.scaling == Scaling::Range {
            let length = (scale.max_value - scale.min_value).max(0.0);
            let step = round_below(0.2 * length);
            let middle = ((scale.min_value + 0.35 * length) / step).round() * step;
            values = [scale.max_value, middle, scale.min_value].into_iter().filter(|value| value.is_finite()).collect();
        } else if values.is_empty() {
            let Layout { legend_area, size, unit, is_legend_apart, is_legend_strip, .. } = self.page.layout;
            let height = if is_legend_strip { self.page.viewport() } else { legend_area }.height();
            let in_column = (legend_area.width() - BESIDE_KEY * unit) / self.unit_bounds().width();
            let room = (height.min(size.x) / 5.0).min(if is_legend_apart { in_column.max(8.0) } else { f64::INFINITY });
            // `max_value` holds still under a pan, so it is preferred unless every symbol in view is far smaller.
            let facts = if self.facts.has_dust { self.layer.legend.row_values.greatest } else { self.facts.largest };
            let far_smaller = if self.layer.merges() || self.layer.is_blended() { 0.25 } else { 0.7 };
            let largest = if facts > 0.0 && facts < far_smaller * scale.max_value { facts } else { scale.max_value };
            if self.facts.has_dust && scale.radius(largest) < LEAST_KEY_RADIUS_PX {
                return values;
            }
            values = round_values(scale, largest, room, LABEL_STEP * self.page.layout.unit);
        }
        values.sort_by(|a, b| b.total_cmp(a));
        values.dedup();
        values
    }

    fn symbol(&self, center: DVec2, radius: f64) -> Mark {
        self.layer.paint.marks.mark(center, radius, self.fill, self.layer.paint.shape.unwrap_or_default())
    }

    /// How far the shape reaches from its centre, for a radius of 1.
    fn unit_bounds(&self) -> Rect {
        let corners = self.layer.paint.shape.unwrap_or_default().corners(DVec2::ZERO, 1.0);
        if corners.is_empty() { Rect::around(DVec2::ZERO, 1.0) } else { Rect::bounding(corners) }
    }

    fn nested(&self, entries: &[(f64, String)]) -> Vec<Item> {
        let (unit, shape) = (self.page.layout.unit, self.unit_bounds());
        let style = MarkStyle {
            opacity: 1.0,
            stroke: Some(self.page.theme.faint_text),
            stroke_width: Some(0.9),
            ..self.layer.paint.marks
        };
        let fill = self.fill.faded(0.22).over(self.page.theme.paper);
        let (middle, right) = (entries[0].0 * shape.max.x, entries[0].0 * shape.width());
        let (mut symbols, mut captions, mut free_below) = (Vec::new(), Vec::new(), f64::INFINITY);
        for (radius, name) in entries.iter().rev() {
            let top = -radius * shape.height();
            let height = top.min(free_below);
            free_below = height - LABEL_STEP * unit;
            symbols.push(Item::Mark(style.mark(
                dvec2(middle, -radius * shape.max.y),
                *radius,
                fill,
                self.layer.paint.shape.unwrap_or_default(),
            )));
            let leader = vec![
                dvec2(middle, top),
                dvec2(right + 3.0 * unit, top),
                dvec2(right + 10.0 * unit, height),
                dvec2(right + 13.0 * unit, height),
            ];
            captions.extend([
                Item::line(leader, self.page.theme.faint_text, 0.6),
                Item::Text(self.label(name).placed(dvec2(right + 17.0 * unit, height), 0.0)),
            ]);
        }
        symbols.into_iter().rev().chain(captions).collect()
    }

    fn in_a_row(&self, entries: &[(f64, String)]) -> Vec<Item> {
        let (unit, shape, mut items) = (self.page.layout.unit, self.unit_bounds(), Vec::new());
        for (radius, name) in entries.iter().rev() {
            let label = self.label(name);
            let left = if items.is_empty() { 0.0 } else { bounds_of(&items).max.x + 10.0 * unit };
            let middle = left + (radius * shape.width()).max(label.width()) / 2.0;
            items.extend([
                Item::Mark(self.symbol(dvec2(middle, -radius * shape.max.y), *radius)),
                Item::Text(label.placed(dvec2(middle, 11.0 * unit), 0.5)),
            ]);
        }
        items
    }

    fn in_a_column(&self, entries: &[(f64, String)]) -> Vec<Item> {
        let (unit, shape, mut top) = (self.page.layout.unit, self.unit_bounds(), 0.0);
        let middle = entries[0].0 * shape.max.x;
        let row = |(radius, name): &(f64, String)| {
            let height = (radius * shape.height()).max(14.0 * unit);
            let level = top + height / 2.0;
            top += height + 4.0 * unit;
            let center = dvec2(middle, level - radius * shape.center().y);
            [
                Item::Mark(self.symbol(center, *radius)),
                Item::Text(self.label(name).placed(dvec2(2.0 * middle + 9.0 * unit, level), 0.0)),
            ]
        };
        entries.iter().flat_map(row).collect()
    }

    fn labels(&self, values: &[f64], least_digits: usize) -> Vec<String> {
        self.layer.legend.numbers.each(values, labels(values, least_digits))
    }

    fn label(&self, text: &str) -> Text {
        self.page.layout.legend_label(text, &self.page.theme)
    }
}

/// Up to three, from about the largest down, and `step_px` apart in diameter if they can be.
fn round_values(scale: &SizeScale, largest: f64, greatest_radius: f64, step_px: f64) -> Vec<f64> {
    let near = rounded(largest, 1);
    let is_round = format!("{near:e}").starts_with(['1', '2', '3', '4', '5']) && near <= 1.1 * largest;
    let top = if is_round { near } else { round_below(largest) };
    let descending = std::iter::successors(Some(top), |value| Some(round_below(value * 0.99))).take(120);
    let mut candidates = descending.skip_while(|value| scale.radius(*value) > greatest_radius);
    let mut values: Vec<f64> = candidates.next().into_iter().collect();
    let is_real =
        |value: &f64| *value >= round_below(scale.min_value) && scale.radius(*value) > scale.min_radius.max(1.2);
    let candidates: Vec<f64> = candidates.filter(is_real).collect();
    while let Some(&last) = values.last().filter(|_| values.len() < 3) {
        let mut smaller = candidates.iter().copied().filter(|value| *value <= last / 2.4);
        let is_apart = |value: &f64| 2.0 * (scale.radius(last) - scale.radius(*value)) >= step_px;
        let Some(next) = smaller.clone().take(3).find(is_apart).or_else(|| smaller.nth(1)) else { break };
        values.push(next);
    }
    // Values as alike as magnitudes leave no room for three, and their two ends say more than one round number.
    let ends = [rounded(largest, 2), rounded(scale.min_value, 2)];
    let are_ends_apart = scale.radius(ends[0]) <= greatest_radius && ends[1] < 0.9 * ends[0] && is_real(&ends[1]);
    if values.len() == 1 && are_ends_apart {
        return ends.to_vec();
    }
    values
}
