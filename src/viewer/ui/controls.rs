//! The options panel, built from the one list of options, and its filter control.

use super::overlays::{choice, display_text};
use crate::settings::Settings;
use crate::settings::options::{self, Definition};
use crate::spec::Overlap;
use crate::viewer::state::Explorer;
use crate::viewer::work::Profile;
use crate::viewer::work::worker::{self, Message};
use egui::{Context, Ui};
use roundel_core::choices::{Aggregate, Legend, Scaling};
use roundel_core::error::Result;
use roundel_core::option::FILTER;
use roundel_io::parse::Filter;
use std::collections::HashMap;

/// Shown first, outside the groups.
const MAIN: [&str; 9] =
    ["value", "aggregate", "overlap", "max-radius", "gap", "opacity", "color", "projection", "theme"];
/// Set by the window itself, by the filter control, or under the map.
const HIDDEN: [&str; 10] =
    ["style", "dpi", "filter", "brush", "window", "bbox", "camera", "size", "pixel-ratio", "backend"];
const CHOICE_WIDTH: f32 = 158.0;

#[derive(Default)]
pub struct Controls {
    pub is_open: bool,
    /// What is being typed, by option.
    drafts: HashMap<&'static str, String>,
    filtered_column: Option<String>,
}

/// What the widgets need to know of the map on show.
struct Facts {
    columns: Vec<String>,
    /// The range and the present value of each option that has a slider.
    sliders: [(&'static str, std::ops::RangeInclusive<f64>, f64); 6],
}

impl Controls {
    pub fn show(&mut self, context: &Context, explorer: &mut Explorer) {
        let (Some(open), Some(request)) = (&explorer.open, explorer.request()) else { return };
        let layer = open.data.layer();
        let (rules, marks) = (layer.placing.rules(open.navigator.goal.zoom, None), layer.paint.marks);
        let sliders = [
            ("max-radius", 2.0..=120.0, rules.scale.max_radius),
            ("min-radius", 0.0..=6.0, rules.scale.min_radius),
            ("gap", 0.0..=20.0, rules.gap_px),
            ("opacity", 0.0..=1.0, f64::from(marks.opacity)),
            ("stroke-width", 0.0..=5.0, marks.stroke_width.unwrap_or(0.8)),
            ("labels", 0.0..=200.0, 0.0),
        ];
        let (facts, before) =
            (Facts { columns: open.data.rows.files().columns.clone(), sliders }, request.settings.clone());
        let (mut settings, mut outcome) = (before.clone(), Ok(()));
        egui::Area::new(egui::Id::unique("options"))
            .anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0])
            .fade_in(false)
            .show(context, |ui| {
                egui::Frame::popup(ui.style()).show(ui, |ui| {
                    ui.style_mut().interaction.selectable_labels = false;
                    self.is_open ^=
                        ui.selectable_label(false, if self.is_open { "Hide options" } else { "Options" }).clicked();
                    if self.is_open {
                        let height = context.content_rect().height() - 90.0;
                        let area = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
                        outcome = area.show(ui, |ui| self.panel(ui, explorer, &facts, &mut settings)).inner;
                    }
                });
            });
        if settings != before {
            drop_contradictions(&before, &mut settings);
            outcome = outcome.and_then(|()| explorer.change(settings));
            context.request_repaint();
        }
        explorer.notices.extend(outcome.err().map(Err));
    }

    fn panel(&mut self, ui: &mut Ui, explorer: &mut Explorer, facts: &Facts, settings: &mut Settings) -> Result<()> {
        let main = MAIN.iter().filter_map(|name| options::all().find(|option| option.name == *name));
        let mut outcome = self.grid(ui, "main", main.collect(), facts, settings);
        if ui.checkbox(&mut explorer.locked_value.is_some(), "lock the scale").changed() {
            explorer.toggle_lock();
        }
        if ui.button("Add a histogram").clicked() {
            explorer.add_histogram();
        }
        ui.collapsing("Filter", |ui| self.filter(ui, explorer, facts, settings));
        for (heading, group) in options::GROUPS {
            let rest =
                group.iter().filter(|option| !MAIN.contains(&option.name) && !HIDDEN.contains(&option.name)).collect();
            outcome = outcome.and(
                ui.collapsing(*heading, |ui| self.grid(ui, heading, rest, facts, settings))
                    .body_returned
                    .unwrap_or(Ok(())),
            );
        }
        outcome
    }

    fn grid(
        &mut self,
        ui: &mut Ui,
        name: &str,
        options: Vec<&'static Definition>,
        facts: &Facts,
        settings: &mut Settings,
    ) -> Result<()> {
        let row = |ui: &mut Ui| {
            options.into_iter().try_for_each(|option| {
                ui.label(option.name).on_hover_text(option.help);
                let chosen = self.widget(ui, option, (option.get)(settings).pop(), facts);
                ui.end_row();
                chosen.map_or(Ok(()), |text| {
                    (option.reset)(settings);
                    if text.is_empty() { Ok(()) } else { settings.set(option.name, &text) }
                })
            })
        };
        egui::Grid::new(name).min_col_width(84.0).show(ui, row).inner
    }

    /// The option's new text, if the user has changed it. Blank means its default.
    fn widget(
        &mut self,
        ui: &mut Ui,
        option: &'static Definition,
        given: Option<String>,
        facts: &Facts,
    ) -> Option<String> {
        let given = given.unwrap_or_default();
        if option.placeholder.is_none() {
            let mut is_on = given == "true";
            return ui.checkbox(&mut is_on, "").changed().then(|| is_on.to_string());
        } else if let Some((_, range, present)) = facts.sliders.iter().find(|slider| slider.0 == option.name) {
            let mut number = given.parse().unwrap_or(*present);
            let slider = egui::Slider::new(&mut number, range.clone()).clamping(egui::SliderClamping::Edits);
            return ui
                .add(slider.max_decimals(if *range.end() > 100.0 { 0 } else { 2 }))
                .changed()
                .then(|| number.to_string());
        } else if option.placeholder == Some("COL") {
            return choice(
                ui,
                option.name,
                &given,
                CHOICE_WIDTH,
                [""].into_iter().chain(facts.columns.iter().map(String::as_str)),
            );
        } else if !option.choices.is_empty() {
            let can_be_blank = (option.get)(&Settings::default()).is_empty();
            let epsg = ["EPSG:5070", "EPSG:3035"].into_iter().filter(|_| option.name == "projection");
            return choice(
                ui,
                option.name,
                &given,
                CHOICE_WIDTH,
                can_be_blank.then_some("").into_iter().chain(option.choices.iter().copied()).chain(epsg),
            );
        }
        let mut text = self.drafts.remove(option.name).unwrap_or(given.clone());
        let response = ui.add(
            egui::TextEdit::singleline(&mut text).hint_text(option.placeholder.unwrap_or("")).desired_width(150.0),
        );
        self.drafts.extend(response.has_focus().then(|| (option.name, text.clone())));
        (response.lost_focus() && text != given).then_some(text)
    }

    fn filter(&mut self, ui: &mut Ui, explorer: &Explorer, facts: &Facts, settings: &mut Settings) {
        settings.filter.retain(|expression| !ui.button(format!("× {}", display_text(ui.ctx(), expression))).clicked());
        let chosen = choice(
            ui,
            "filtered column",
            self.filtered_column.as_deref().unwrap_or(""),
            CHOICE_WIDTH,
            facts.columns.iter().map(String::as_str),
        );
        if let (Some(column), Some(open)) = (chosen, &explorer.open) {
            let (table, notation) = (open.data.rows.table.table.clone(), settings.notation());
            self.filtered_column = Some(column.clone());
            worker::spawn(&explorer.post, move || {
                worker::in_background(|| Profile::of(&table, &notation, table.files.column(&column, FILTER)?))
                    .map(Message::Profile)
            });
        }
        let Some(profile) =
            explorer.profile.as_ref().filter(|profile| Some(&profile.column) == self.filtered_column.as_ref())
        else {
            return;
        };
        // The operands of this column's condition with that sign, and a way to replace them.
        let edit = |ui: &mut Ui,
                    settings: &mut Settings,
                    sign: &str,
                    widget: &dyn Fn(&mut Ui, Vec<String>) -> Option<String>| {
            let start = format!("{}{sign}", profile.column);
            let present = settings.filter.iter().find(|expression| expression.starts_with(&start));
            if let Some(operand) = widget(
                ui,
                present.and_then(|text| Filter::parse(text).ok()).map(|filter| filter.operands).unwrap_or_default(),
            ) {
                settings.filter.retain(|expression| !expression.starts_with(&start));
                settings.filter.extend((!operand.is_empty()).then(|| start + &operand));
            }
        };
        for (range, (end, sign, name)) in
            profile.range.iter().flat_map(|range| [(0, ">=", "from"), (1, "<=", "to")].map(|end| (range, end)))
        {
            edit(ui, settings, sign, &|ui, operands| {
                let mut number = operands.first().and_then(|text| text.parse().ok()).unwrap_or(range[end]);
                let slider = egui::Slider::new(&mut number, range[0]..=range[1])
                    .text(name)
                    .logarithmic(range[0] >= 0.0 && range[1] > 1e4 * range[0].max(1.0));
                let has_changed = ui.add(if profile.has_fractions { slider } else { slider.integer() }).changed();
                has_changed.then(|| if number == range[end] { String::new() } else { number.to_string() })
            });
        }
        edit(ui, settings, "=", &|ui, mut chosen| {
            let before = chosen.clone();
            for category in profile.categories.iter().filter(|category| !category.contains('|')) {
                if ui.checkbox(&mut before.contains(category), display_text(ui.ctx(), category)).changed() {
                    chosen.retain(|other| other != category);
                    chosen.extend((!before.contains(category)).then(|| category.clone()));
                }
            }
            (chosen != before).then(|| chosen.join("|"))
        });
    }
}

/// Where the command line would refuse two options, the panel keeps the one that was just changed.
pub fn drop_contradictions(before: &Settings, settings: &mut Settings) {
    let is_leaving = |was: bool, is: bool| was && !is;
    let needs_merging = settings.aggregate != before.aggregate && settings.aggregate != Aggregate::Sum
        || settings.merge_within != before.merge_within && settings.merge_within.is_some();
    let rows_blend = |settings: &Settings| settings.overlap == Overlap::Blend && settings.by_region.is_none();
    if needs_merging && rows_blend(settings) {
        settings.overlap = Overlap::Merge;
    }
    if rows_blend(settings) {
        (settings.pies, settings.aggregate, settings.merge_within) = Default::default();
    }
    settings.gap.take_if(|_| settings.overlap == Overlap::Blend);
    if settings.overlap_in_effect() != Overlap::Apart {
        settings.leaders = Default::default();
    }
    if settings.per.is_some() && before.per.is_none() || is_leaving(before.value.is_some(), settings.value.is_some()) {
        settings.aggregate = Aggregate::Sum;
    }
    settings.per.take_if(|_| settings.aggregate != Aggregate::Sum);
    if is_leaving(before.overlap == Overlap::Kmeans, settings.overlap == Overlap::Kmeans) {
        settings.groups = None;
    }
    if is_leaving(before.scaling == Scaling::Graded, settings.scaling == Scaling::Graded) {
        (settings.breaks, settings.classes, settings.classify) = (Vec::new(), None, None);
    }
    if is_leaving(before.color.is_some(), settings.color.is_some()) {
        (settings.palette, settings.color_title, settings.pies, settings.color_scale, settings.color_breaks) =
            Default::default();
    }
    if is_leaving(before.legend != Legend::None, settings.legend != Legend::None) {
        (settings.legend_values, settings.legend_title, settings.legend_position) = Default::default();
    }
    if settings.projection != before.projection {
        (settings.x_title, settings.y_title, settings.log_x, settings.log_y, settings.zero, settings.equal_aspect) =
            Default::default();
    }
    if is_leaving(before.time.is_some(), settings.time.is_some()) {
        (settings.step, settings.cumulative, settings.window, settings.fps) = Default::default();
    }
    if settings.matrix != before.matrix {
        (settings.x, settings.y, settings.facet, settings.brush, settings.projection) = Default::default();
        (settings.x_title, settings.y_title, settings.log_x, settings.log_y, settings.zero) = Default::default();
    }
    settings.fill.take_if(|_| settings.color.is_some() && before.color.is_none());
    settings.shape.take_if(|_| settings.shape_by.is_some() && before.shape_by.is_none());
    settings.facet_order.take_if(|_| settings.facet != before.facet);
    settings.times.take_if(|_| is_leaving(before.per.is_some(), settings.per.is_some()));
    let has_names = |settings: &Settings| settings.label.is_some() || settings.by_region.is_some();
    if is_leaving(has_names(before), has_names(settings)) {
        settings.labels = None;
    }
    settings.min_radius.take_if(|least| settings.max_radius.is_some_and(|greatest| greatest < *least));
}
