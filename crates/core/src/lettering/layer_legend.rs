//! One layer's blocks of the legend: size, colour and shape.

use super::legend_pen::LegendPen;
use super::size_legend::{LegendFacts, SizeLegend};
use super::stack::Stack;
use crate::choices::{Aggregate, Shape};
use crate::color::Color;
use crate::plan::LayerPlan;
use crate::rect::Rect;
use crate::scale::{Coloring, Ramp, SizeScale, ticks};
use crate::scene::{Item, Switch, Text};
use crate::text::rounded;
use glam::{DVec2, dvec2};

#[derive(Clone, Copy)]
pub struct LayerLegend<'a> {
    pub pen: LegendPen<'a>,
    pub layer: &'a LayerPlan,
    pub scale: &'a SizeScale,
    pub facts: LegendFacts,
    pub is_one_of_several: bool,
}

impl LayerLegend<'_> {
    /// `sharers` are the other layers that have its size scale.
    pub fn size_block(&self, sharers: &[Self]) -> Stack {
        let Self { pen, layer, scale, .. } = *self;
        let facts = sharers.iter().fold(self.facts, |all, sharer| all.union(sharer.facts));
        let (unit, quantity) = (pen.unit(), layer.quantity(facts.has_merged));
        let mut stack = self.headed(quantity, sharers.is_empty());
        // A key in the colour of one layer, or of one sign, would seem to be for that alone.
        let is_for_one = sharers.is_empty() && self.signs().len() < 2;
        let fill = if is_for_one { self.neutral() } else { layer.paint.other };
        let sizes = SizeLegend { page: pen.page, layer, scale, facts, fill, is_shared: !sharers.is_empty() };
        stack.push(7.0 * unit, sizes.items());
        if let Some(tones) = sizes.tones().filter(|_| facts.has_dust) {
            pen.paragraph(&mut stack, 8.0 * unit, pen.label("In one pixel"), 1);
            stack.push(4.0 * unit, tones);
        }
        let all = || [self].into_iter().chain(sharers);
        let plain = all().filter(|it| !sharers.is_empty() && it.layer.paint.coloring == Coloring::Plain);
        let named = plain.clone().map(|it| (it.swatch(it.neutral(), None), it.layer.caption().to_owned()));
        pen.list(&mut stack, named.chain(all().flat_map(Self::signs)).collect());
        stack.switch_last(plain.map(|it| it.switch(None)).chain(all().flat_map(Self::signs).map(|_| None)));
        pen.list(&mut stack, Vec::from_iter(self.no_data()));
        let floor = scale.floor_value().filter(|_| facts.has_enlarged && sizes.only_value().is_none());
        pen.notes(&mut stack, self.given_note().unwrap_or_else(|| self.sentences(facts, floor)));
        stack
    }

    /// Under the layer's name, if that has one and may take the title.
    fn headed(&self, title: &str, takes_name: bool) -> Stack {
        let name = self.layer.name.as_deref().filter(|_| takes_name).unwrap_or(title);
        let mut stack = self.pen.headed(name);
        if let Some(heading) = stack.texts().next().filter(|_| takes_name && self.is_one_of_several) {
            heading.switch = self.switch(None);
        }
        if !name.eq_ignore_ascii_case(title) {
            self.pen.paragraph(&mut stack, 1.5 * self.pen.unit(), self.pen.label(title), 4);
        }
        stack
    }

    fn switch(&self, category: Option<usize>) -> Option<Switch> {
        Some(Switch { layer: self.layer.number, category })
    }

    fn given_note(&self) -> Option<Vec<String>> {
        Some(self.layer.legend.note.as_ref()?.lines().map(str::to_owned).collect())
    }

    fn sentences(&self, facts: LegendFacts, floor: Option<f64>) -> Vec<String> {
        let layer = self.layer;
        let merging = || match &layer.columns.group {
            Some(column) => format!("Symbols of the same {column} that touch are merged"),
            None => "Symbols that touch are merged".to_owned(),
        };
        let is_merged = facts.has_merged && layer.merges();
        let has_plus = is_merged && layer.is_of_regions && layer.labels.are_written() && layer.columns.count.is_none();
        let sentences = [
            is_merged.then(merging),
            has_plus.then(|| "“+N” counts the other rows in a symbol".to_owned()),
            facts.has_cores.then(|| "A strong core is the highlighted share".to_owned()),
            facts.has_moved.then(|| "Symbols are moved apart".to_owned()),
            facts.has_dust.then(|| "The ink of tiny symbols adds up".to_owned()),
            floor.map(|value| format!("Values under {} are enlarged", layer.legend.numbers.short(value, 2))),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn swatch(&self, color: Color, shape: Option<Shape>) -> Item {
        let (paint, radius) = (&self.layer.paint, if self.layer.is_areas { 6.6 } else { 5.5 } * self.pen.unit());
        Item::Mark(paint.marks.mark(DVec2::ZERO, radius, color, shape.or(paint.shape).unwrap_or_default()))
    }

    fn no_data(&self) -> Option<(Item, String)> {
        let (page, half) = (self.pen.page, 5.85 * self.pen.unit());
        let swatch = Item::rectangle(Rect::around(DVec2::ZERO, half), page.theme.no_data);
        self.layer.legend.has_empty_region.then(|| (swatch, page.layout.locale.no_data().to_owned()))
    }

    /// The signs that it has, if one is the negative.
    fn signs(&self) -> Vec<(Item, String)> {
        let LayerPlan { paint, legend, aggregate, .. } = self.layer;
        // Only sums are kept apart by sign, so a mean may be positive wherever it is in view.
        let is_by_sign = *aggregate == Aggregate::Sum && (self.layer.merges() || self.layer.is_blended());
        let has_negative = if is_by_sign { legend.has_negative } else { self.facts.has_negative };
        let (locale, is_plain) = (self.pen.page.layout.locale, paint.coloring == Coloring::Plain);
        let [positive, mut negative] = legend.sign_labels.clone().unwrap_or(locale.signs().map(str::to_owned));
        let mut of_negative = self.swatch(if is_plain { paint.negative_fill } else { paint.other }, None);
        if let (Item::Mark(mark), false) = (&mut of_negative, is_plain) {
            *mark = mark.hollow();
            negative += if legend.sign_labels.is_none() && locale.is_english() { " (hollow)" } else { "" };
        }
        let has_positive = legend.has_positive && (has_negative || legend.sign_labels.is_some());
        let positive = has_positive.then(|| (self.swatch(self.neutral(), None), positive));
        positive.into_iter().chain(has_negative.then_some((of_negative, negative))).collect()
    }

    /// How a merged symbol gets its colour or shape from a column whose values it may mix.
    fn mixing_rule(&self, column: &str, what: &str, is_number: bool) -> Option<String> {
        let LayerPlan { columns, paint, aggregate, labels, .. } = self.layer;
        if !self.facts.has_merged
            || self.layer.legend.note.is_some()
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
        let is_named = labels.count > 0 && !is_number && !aggregate.is_extreme() && self.layer.merges();
        let symbols = if self.layer.merges() { "Merged symbols" } else { "Symbols" };
        Some(format!("{symbols} take the {what} {rule}{}", if is_named { ", and a name from it" } else { "" }))
    }

    /// `is_first` says that no size block carries the layer's name.
    pub fn color_block(&self, is_first: bool) -> Stack {
        let (Self { pen, layer, .. }, locale) = (*self, self.pen.page.layout.locale);
        let (paint, legend) = (&layer.paint, &layer.legend);
        if paint.coloring == Coloring::Plain {
            return Stack::default();
        }
        let mut stack = self.headed(&legend.color_title, is_first);
        let mut entries: Vec<(Color, String)> = match &paint.coloring {
            Coloring::Plain => Vec::new(),
            Coloring::Categories(colors) => {
                let named = (0..).zip(colors).map(|(index, color)| (*color, paint.colors.caption(index).to_owned()));
                let rest = remainder(&paint.colors.names[colors.len()..]);
                let rest = rest.map(|name| if locale.is_english() { name } else { locale.other() });
                named.chain(rest.map(|name| (paint.other, name.to_owned()))).collect()
            }
            Coloring::Classed { breaks, colors } => {
                let names = legend.color_numbers.class_names(breaks, ticks::scale_labels(breaks, 4));
                colors.iter().copied().zip(names).rev().collect()
            }
            Coloring::Ramp(ramp) => {
                stack.push(7.0 * pen.unit(), self.ramp(ramp));
                Vec::new()
            }
        };
        let missing = if locale.is_english() { "no usable number" } else { locale.no_data() };
        entries.extend(legend.has_missing_color.then(|| (paint.other, missing.to_owned())));
        let entry = |(index, (color, name))| (self.swatch(color, self.has_one_key().then(|| Shape::ALL[index])), name);
        let no_data = self.no_data().filter(|_| layer.is_areas);
        let categories = if paint.has_color_categories() && !layer.is_areas { entries.len() } else { 0 };
        pen.list(&mut stack, entries.into_iter().enumerate().map(entry).chain(no_data).collect());
        stack.switch_last((0..categories).map(|category| self.switch(Some(category))));
        let is_number = !matches!(paint.coloring, Coloring::Categories(_));
        pen.notes(&mut stack, layer.columns.color.as_ref().and_then(|it| self.mixing_rule(it, "colour", is_number)));
        pen.notes(&mut stack, self.given_note().filter(|_| layer.is_areas).unwrap_or_default());
        stack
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
        let (width, height) = (self.pen.width.min(160.0 * self.pen.unit()), 10.0 * self.pen.unit());
        let step = |index: u32| {
            let share = f64::from(index) / f64::from(STEPS);
            // Each step runs to the end, so that no seam shows between two.
            let color = ramp
                .palette
                .at(share + 0.5 / f64::from(STEPS))
                .faded(self.layer.paint.marks.opacity.max(0.5))
                .over(self.pen.page.theme.paper);
            Item::rectangle(Rect::new(share * width, 0.0, width, height), color)
        };
        let labels = |values: &[f64]| -> Vec<Text> {
            let place = |(value, label): (&f64, String)| {
                self.pen.label(&label).placed(dvec2(ramp.domain.share(*value) * width, 2.1 * height), 0.5)
            };
            values
                .iter()
                .zip(self.layer.legend.color_numbers.each(values, ticks::scale_labels(values, 14)))
                .map(place)
                .collect()
        };
        let fits =
            |values: &[f64]| labels(values).windows(2).all(|pair| !pair[0].bounds().grown(5.0).meets(pair[1].bounds()));
        let values = Some(ramp.domain.ticks(4.0, fits)).filter(|values| !values.is_empty());
        let tick = |label: Text| {
            [
                Item::line(
                    vec![dvec2(label.at.x, height), dvec2(label.at.x, 1.35 * height)],
                    self.pen.page.theme.faint_text,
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

    pub fn shape_block(&self) -> Stack {
        let Some(column) = self.layer.columns.shape.as_ref().filter(|_| !self.has_one_key()) else {
            return Stack::default();
        };
        let (shapes, mut stack) = (&self.layer.paint.shapes, self.pen.headed(column));
        let entry = |(index, shape): (usize, &Shape)| {
            let is_other = index + 1 == Shape::ALL.len() && shapes.names.len() > Shape::ALL.len();
            let name = if is_other { self.pen.page.layout.locale.other() } else { shapes.caption(index) };
            (self.swatch(self.neutral(), Some(*shape)), name.to_owned())
        };
        self.pen.list(&mut stack, Shape::ALL.iter().enumerate().take(shapes.names.len()).map(entry).collect());
        self.pen.notes(&mut stack, self.mixing_rule(column, "shape", false));
        stack
    }

    /// The colour of symbols that stand for no colour in particular.
    fn neutral(&self) -> Color {
        if self.layer.paint.coloring == Coloring::Plain { self.layer.paint.fill } else { self.layer.paint.other }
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
