//! The legend: blocks for size, colour and shape, one under another.

use super::legend_place;
use super::size_legend::{LegendFacts, SizeLegend};
use crate::choices::{Aggregate, Shape};
use crate::color::Color;
use crate::plan::{LayerPlan, PagePlan};
use crate::rect::Rect;
use crate::scale::{Coloring, Ramp, SizeScale, ticks};
use crate::scene::{Group, Item, Panel, Text, bounds_of};
use crate::text::{compact, rounded};
use glam::dvec2;

pub struct LegendBuilder<'a> {
    pub page: &'a PagePlan,
    pub layer: &'a LayerPlan,
    pub scale: &'a SizeScale,
    pub facts: LegendFacts,
    pub has_backing: bool,
}

/// Items laid one under another from the origin.
#[derive(Default)]
struct Stack {
    items: Vec<Item>,
    height: f64,
}

impl Stack {
    fn push(&mut self, space: f64, mut items: Vec<Item>) {
        let bounds = bounds_of(&items);
        if !bounds.is_empty() {
            let top = if self.items.is_empty() { 0.0 } else { self.height + space };
            items.iter_mut().for_each(|item| {
                item.reposition(|point| point - dvec2(bounds.min.x.min(0.0), bounds.min.y) + dvec2(0.0, top))
            });
            self.height = top + bounds.height();
            self.items.append(&mut items);
        }
    }
}

impl LegendBuilder<'_> {
    fn label(&self, text: &str) -> Text {
        self.page.layout.legend_label(text, &self.page.theme)
    }

    fn width(&self) -> f64 {
        (180.0 * self.page.layout.unit).min(self.page.layout.legend_area.width() - 30.0 * self.page.layout.unit)
    }

    fn paragraph(&self, stack: &mut Stack, space: f64, text: Text) {
        for (index, line) in text.wrapped(self.width()).into_iter().take(4).enumerate() {
            stack.push(if index == 0 { space } else { 0.12 * text.size }, vec![Item::Text(line)]);
        }
    }

    fn heading(&self, stack: &mut Stack, text: &str) {
        self.paragraph(stack, 14.0 * self.page.layout.unit, self.label(text).bold());
    }

    fn swatches(&self, stack: &mut Stack, entries: Vec<(Color, Shape, String)>) {
        let unit = self.page.layout.unit;
        for (index, (color, shape, name)) in entries.into_iter().enumerate() {
            let swatch = Item::Mark(self.layer.paint.marks.mark(dvec2(7.0 * unit, 0.0), 5.5 * unit, color, shape));
            let name = self.label(&name).fitted(self.width() - 19.0 * unit).placed(dvec2(19.0 * unit, 0.0), 0.0);
            stack.push(if index == 0 { 6.0 } else { 3.0 } * unit, vec![swatch, Item::Text(name)]);
        }
    }

    fn size_block(&self, stack: &mut Stack) {
        let unit = self.page.layout.unit;
        let Self { page, layer, scale, facts, .. } = *self;

        self.heading(stack, layer.quantity(facts.has_merged));

        let sizes = SizeLegend { page, layer, scale, facts, fill: self.neutral() };
        stack.push(7.0 * unit, sizes.items());
        if let Some(tones) = sizes.tones().filter(|_| facts.has_dust) {
            self.paragraph(stack, 8.0 * unit, self.label("In one pixel"));
            stack.push(4.0 * unit, tones);
        }
        // Only sums are kept apart by sign, so a mean may be positive wherever it is in view.
        let is_by_sign = layer.aggregate == Aggregate::Sum && (layer.merges() || layer.is_blended());
        let has_negative = if is_by_sign { layer.legend.has_negative } else { facts.has_negative };
        if has_negative {
            self.negative_swatch(stack);
        }
        let floor = self.scale.floor_value().filter(|_| facts.has_enlarged && sizes.only_value().is_none());
        let merging = || match &layer.columns.group {
            Some(column) => format!("Symbols of the same {column} that touch are merged"),
            None => "Symbols that touch are merged".to_owned(),
        };
        let is_merged = facts.has_merged && layer.merges();
        let has_plus = is_merged && layer.is_of_regions && layer.labels > 0 && layer.columns.count.is_none();
        let notes = [
            is_merged.then(merging),
            has_plus.then(|| "“+N” counts the other rows in a symbol".to_owned()),
            facts.has_moved.then(|| "Symbols are moved apart".to_owned()),
            self.facts.has_dust.then(|| "The ink of tiny symbols adds up".to_owned()),
            floor.map(|value| format!("Values under {} are enlarged", compact(value, 2))),
        ];
        self.notes(stack, notes.into_iter().flatten());
    }

    fn negative_swatch(&self, stack: &mut Stack) {
        let (paint, shape) = (&self.layer.paint, self.layer.paint.shape.unwrap_or_default());
        if paint.coloring == Coloring::Plain {
            return self.swatches(stack, vec![(paint.negative_fill, shape, "Negative".to_owned())]);
        }
        self.swatches(stack, vec![(paint.other, shape, "Negative (hollow)".to_owned())]);
        if let [.., Item::Mark(swatch), _name] = &mut stack.items[..] {
            *swatch = swatch.hollow();
        }
    }

    fn notes(&self, stack: &mut Stack, notes: impl IntoIterator<Item = String>) {
        let unit = self.page.layout.unit;
        for (index, note) in notes.into_iter().enumerate() {
            let space = if index == 0 { 7.0 } else { 1.5 } * unit;
            self.paragraph(stack, space, Text::new(&note, 11.0 * unit, self.page.theme.faint_text));
        }
    }

    /// How a merged symbol gets its colour or shape from a column whose values it may mix.
    fn mixing_rule(&self, column: &str, what: &str, is_number: bool) -> Option<String> {
        let LayerPlan { columns, paint, aggregate, labels, .. } = self.layer;
        if !self.facts.has_merged
            || [&columns.group, &columns.facet].iter().any(|other| other.as_deref() == Some(column))
        {
            return None;
        }
        let rule = match aggregate {
            _ if paint.has_pies && *aggregate == Aggregate::Sum => return None,
            _ if paint.has_pies => return Some("Slices show the shares of rows".to_owned()),
            Aggregate::Max => "of their highest row",
            Aggregate::Min => "of their lowest row",
            Aggregate::Sum if is_number && columns.value.is_some() => "of their weighted mean",
            _ if is_number => "of their mean",
            Aggregate::Sum if columns.value.is_some() => "with the largest total",
            _ => "with the most rows",
        };
        let is_named = *labels > 0 && !is_number && !aggregate.is_extreme() && self.layer.merges();
        let symbols = if self.layer.merges() { "Merged symbols" } else { "Symbols" };
        Some(format!("{symbols} take the {what} {rule}{}", if is_named { ", and a name from it" } else { "" }))
    }

    fn color_block(&self, stack: &mut Stack) {
        let Some(column) = &self.layer.columns.color else { return };
        self.heading(stack, &self.layer.legend.color_title);
        let mut entries: Vec<(Color, String)> = match &self.layer.paint.coloring {
            Coloring::Plain => Vec::new(),
            Coloring::Categories(colors) => {
                let named = colors
                    .iter()
                    .enumerate()
                    .map(|(index, color)| (*color, self.layer.paint.colors.caption(index).to_owned()));
                let rest = remainder(&self.layer.paint.colors.names[colors.len()..]);
                named.chain(rest.map(|name| (self.layer.paint.other, name.to_owned()))).collect()
            }
            Coloring::Classed { breaks, colors } => {
                colors.iter().copied().zip(ticks::class_names(breaks)).rev().collect()
            }
            Coloring::Ramp(ramp) => {
                stack.push(7.0 * self.page.layout.unit, self.ramp(ramp));
                Vec::new()
            }
        };
        entries.extend(
            self.layer.legend.has_missing_color.then(|| (self.layer.paint.other, "no usable number".to_owned())),
        );
        let shape = |index: usize| {
            if self.has_one_key() { Shape::ALL[index] } else { self.layer.paint.shape.unwrap_or_default() }
        };
        self.swatches(
            stack,
            entries.into_iter().enumerate().map(|(index, (color, name))| (color, shape(index), name)).collect(),
        );
        let is_number = !matches!(self.layer.paint.coloring, Coloring::Categories(_));
        self.notes(stack, self.mixing_rule(column, "colour", is_number));
    }

    /// Whether colour and shape show the same categories, so that one list explains both.
    fn has_one_key(&self) -> bool {
        let count = self.layer.paint.coloring.category_count();
        self.layer.columns.color == self.layer.columns.shape
            && count == self.layer.paint.shapes.names.len()
            && (1..=Shape::ALL.len()).contains(&count)
    }

    fn ramp(&self, ramp: &Ramp) -> Vec<Item> {
        const STEPS: u32 = 64;
        let (width, height) = (self.width().min(160.0 * self.page.layout.unit), 10.0 * self.page.layout.unit);
        let step = |index: u32| {
            let share = f64::from(index) / f64::from(STEPS);
            // Each step runs to the end, so that no seam shows between two.
            let color = ramp
                .palette
                .at(share + 0.5 / f64::from(STEPS))
                .faded(self.layer.paint.marks.opacity.max(0.5))
                .over(self.page.theme.paper);
            Item::rectangle(Rect::new(share * width, 0.0, width, height), color)
        };
        let labels = |values: &[f64]| -> Vec<Text> {
            let place = |(value, label): (&f64, String)| {
                self.label(&label).placed(dvec2(ramp.domain.share(*value) * width, 2.1 * height), 0.5)
            };
            values.iter().zip(ticks::scale_labels(values, 14)).map(place).collect()
        };
        let fits =
            |values: &[f64]| labels(values).windows(2).all(|pair| !pair[0].bounds().grown(5.0).meets(pair[1].bounds()));
        let values = Some(ramp.domain.ticks(4.0, fits)).filter(|values| !values.is_empty());
        let tick = |label: Text| {
            [
                Item::line(
                    vec![dvec2(label.at.x, height), dvec2(label.at.x, 1.35 * height)],
                    self.page.theme.faint_text,
                    1.0,
                ),
                Item::Text(label),
            ]
        };
        (0..STEPS)
            .map(step)
            .chain(labels(&values.unwrap_or(vec![rounded(ramp.domain.least, 10)])).into_iter().flat_map(tick))
            .collect()
    }

    fn shape_block(&self, stack: &mut Stack) {
        let Some(column) = self.layer.columns.shape.as_ref().filter(|_| !self.has_one_key()) else { return };
        self.heading(stack, column);
        let is_other =
            |index: usize| index + 1 == Shape::ALL.len() && self.layer.paint.shapes.names.len() > Shape::ALL.len();
        let entry = |(index, shape): (usize, &Shape)| {
            (
                self.neutral(),
                *shape,
                if is_other(index) { "other" } else { self.layer.paint.shapes.caption(index) }.to_owned(),
            )
        };
        self.swatches(
            stack,
            Shape::ALL.iter().enumerate().take(self.layer.paint.shapes.names.len()).map(entry).collect(),
        );
        self.notes(stack, self.mixing_rule(column, "shape", false));
    }

    /// The colour of symbols that stand for no colour in particular.
    fn neutral(&self) -> Color {
        if self.layer.paint.coloring == Coloring::Plain { self.layer.paint.fill } else { self.layer.paint.other }
    }

    /// The legend, where it was asked for or where it hides the least ink.
    pub fn group(&self, panels: &[Panel]) -> Group {
        let mut stack = Stack::default();
        self.size_block(&mut stack);
        self.color_block(&mut stack);
        self.shape_block(&mut stack);
        let bounds = bounds_of(&stack.items).grown(10.0 * self.page.layout.unit);
        let place = legend_place::chosen(&self.page.layout, bounds.size(), self.page.legend_corner, panels);
        stack.items.iter_mut().for_each(|item| item.reposition(|point| point - bounds.min + place.min));
        let opacity = if self.has_backing { 0.92 * self.page.theme.background.alpha } else { 0.0 };
        let backing = Item::rectangle(place, self.page.theme.paper.faded(opacity));
        Group { name: "legend", items: [backing].into_iter().chain(stack.items).collect() }
    }
}

/// What to call the categories that have no colour of their own. A blank is the last.
fn remainder(names: &[String]) -> Option<&'static str> {
    Some(match (names.len(), names.last()?.is_empty()) {
        (1, true) => "(blank)",
        (_, true) => "other, or blank",
        (_, false) => "other",
    })
}
