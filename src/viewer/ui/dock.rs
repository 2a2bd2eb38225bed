//! The strip under the map: histograms whose brushes filter it, and below those the time bar.

use super::histogram::{Drag, Gesture, Histogram, color32};
use super::overlays::{choice, display_text};
use crate::map::Map;
use crate::settings::Settings;
use crate::spec::Brush;
use crate::viewer::state::{Explorer, HISTOGRAMS_HEIGHT, TIME_BAR_HEIGHT, brushes, dock_height};
use egui::{Align2, Context, FontId, Rect, Ui, UiBuilder, pos2, vec2};
use roundel_core::compose::matrix_axis;
use roundel_core::scale::ticks::Domain;
use roundel_core::scene::{Text, ThemeColors};
use roundel_core::select::{BrushColumn, Selection};

const MARGIN: f32 = 14.0;
const LABEL_SIZE: f32 = 11.0;
/// The room for the buttons of the time bar.
const BUTTONS_WIDTH: f32 = 140.0;
const GREATEST_HISTOGRAM_WIDTH: f32 = 420.0;

#[derive(Default)]
pub struct Dock {
    drag: Option<Drag>,
}

fn label(ui: &Ui, at: egui::Pos2, align: Align2, text: &str, theme: &ThemeColors) {
    ui.painter().text(at, align, text, FontId::proportional(LABEL_SIZE), color32(theme.faint_text));
}

impl Dock {
    pub fn show(&mut self, context: &Context, explorer: &mut Explorer, now: f64) {
        let (Some(open), Some(view)) = (&explorer.open, &explorer.views.shown) else { return };
        let (map, selection, before) = (view.map.clone(), open.asked.clone(), open.request.settings.clone());
        let window = context.content_rect();
        let area = window.with_min_y(window.bottom() - dock_height(&before) as f32);
        // The histograms of another table must not edit this one's brushes.
        let is_current = std::sync::Arc::ptr_eq(map.data().index(), open.data.index());
        if area.height() == 0.0 {
            return;
        }
        let area_of = |id| egui::Area::new(egui::Id::unique(id)).fixed_pos(area.min).constrain(false).fade_in(false);
        area_of("dock").show(context, |ui| {
            let theme = &map.page().theme;
            ui.set_min_size(area.size());
            ui.painter().rect_filled(area, 0.0, color32(theme.paper));
            ui.painter().hline(area.x_range(), area.top(), egui::Stroke::new(1.0, color32(theme.context)));
            if is_current {
                self.histograms(ui, area.with_max_y(area.top() + HISTOGRAMS_HEIGHT as f32), explorer, &map, &selection);
                self.time_bar(
                    ui,
                    area.with_min_y(area.bottom() - TIME_BAR_HEIGHT as f32),
                    explorer,
                    &map,
                    &selection,
                    now,
                );
            }
        });
        if explorer.request().is_some_and(|request| request.settings != before) {
            context.request_repaint();
        }
    }

    fn time_bar(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        explorer: &mut Explorer,
        map: &Map,
        selection: &Selection,
        now: f64,
    ) {
        let Some((timeline, [first, last])) = map.data().index().timeline().zip(selection.window) else { return };
        let (theme, count) = (&map.page().theme, timeline.len());
        let mut left = area.left() + MARGIN;
        let mut is_pressed = |text: &str, width: f32| {
            let place = Rect::from_min_size(pos2(left, area.top() + 18.0), vec2(width, 26.0));
            left += width + 4.0;
            ui.put(place, egui::Button::new(text)).clicked()
        };
        let [back, play, on] = [("←", 26.0), (if explorer.is_playing() { "Pause" } else { "Play" }, 54.0), ("→", 26.0)]
            .map(|(text, width)| is_pressed(text, width));
        if play {
            explorer.toggle_play(now);
        } else if back || on {
            explorer.step(if on { 1 } else { -1 });
        }

        let plot = Rect::from_min_max(area.min + vec2(BUTTONS_WIDTH, 8.0), area.max - vec2(MARGIN, 20.0));
        let x = |step: usize| plot.left() + plot.width() * step as f32 / count as f32;
        let room = 30.0 + 6.0 * timeline.caption([0, 0]).chars().count() as f32;
        let every = (room / (x(1) - x(0))).ceil().max(1.0) as usize;
        for step in (0..count).step_by(every).filter(|step| x(*step) + room - 30.0 < plot.right()) {
            ui.painter().vline(
                x(step),
                plot.bottom()..=plot.bottom() + 14.0,
                egui::Stroke::new(1.0, color32(theme.context)),
            );
            label(ui, pos2(x(step) + 4.0, plot.bottom() + 3.0), Align2::LEFT_TOP, &timeline.caption([step; 2]), theme);
        }
        let range = Some([first, last + 1].map(|edge| edge as f64 / count as f64));
        let histogram = Histogram {
            all: &timeline.counts,
            selected: &map.top().index.histograms.steps,
            range,
            theme,
            fill: map.top().plan.paint.fill,
        };
        let step_at = |place: f64| ((place * count as f64) as usize).min(count - 1);
        let window = match histogram.show(ui, plot, "time", &mut self.drag) {
            None => return,
            Some(Gesture::Click(place)) => [step_at(place); 2],
            Some(Gesture::Drawn(range)) => range.map(step_at),
            Some(Gesture::Moved(_)) if map.is_cumulative() => {
                let pointer = ui.input(|input| input.pointer.latest_pos()).unwrap_or(plot.min);
                [step_at(f64::from((pointer.x - plot.left()) / plot.width())); 2]
            }
            Some(Gesture::Moved([from, _])) => {
                let start = ((from * count as f64).round() as usize).min(count - 1 - (last - first));
                [start, start + last - first]
            }
        };
        explorer.set_window(window);
    }

    fn histograms(&mut self, ui: &mut Ui, area: Rect, explorer: &mut Explorer, map: &Map, selection: &Selection) {
        let Some(before) = explorer.request().map(|request| request.settings.clone()) else { return };
        let (mut settings, first) = (before.clone(), map.data().index().matrix_columns().len());
        let columns = &map.data().index().brushes.columns[first..];
        let width = ((area.width() - MARGIN) / columns.len() as f32).min(GREATEST_HISTOGRAM_WIDTH);
        for (index, column) in (first..).zip(columns) {
            let corner = area.min + vec2(MARGIN + width * (index - first) as f32, 6.0);
            let card = Rect::from_min_size(corner, vec2(width - MARGIN, area.height() - 6.0));
            let range = selection.brushes.iter().find(|(brushed, _)| *brushed == index).map(|(_, range)| *range);
            ui.scope_builder(UiBuilder::new().max_rect(card), |ui| {
                ui.set_clip_rect(card.expand(6.0));
                ui.horizontal(|ui| heading(ui, &column.name, map, &mut settings));
            });
            let plot = Rect::from_min_max(card.min + vec2(0.0, 24.0), card.max - vec2(0.0, 18.0));
            let (bins, theme) = (column.bins, &map.page().theme);
            let shown = Domain { least: bins.edge(0.0), greatest: bins.edge(bins.count as f64), ..column.domain };
            ticks(ui, plot, column, shown, theme);
            let range = range.map(|range| range.map(|end| shown.share(end).clamp(0.0, 1.0)));
            let [all, selected] =
                [map.data().index(), &map.top().index].map(|rows| &rows.histograms.columns[index][..]);
            match (Histogram { all, selected, range, theme, fill: map.top().plan.paint.fill }).show(
                ui,
                plot,
                &format!("column {index}"),
                &mut self.drag,
            ) {
                Some(Gesture::Click(_)) => brushes::set(&mut settings, column, None),
                Some(Gesture::Drawn(range) | Gesture::Moved(range)) => {
                    brushes::set(&mut settings, column, Some(range.map(|place| shown.at(place))));
                }
                None => {}
            }
        }
        if settings != before {
            explorer.change_or_tell(settings);
        }
    }
}

/// The column, which can be changed or closed, and its range.
fn heading(ui: &mut Ui, name: &str, map: &Map, settings: &mut Settings) {
    let Some(at) = settings.brush.iter().position(|text| brushes::is_of(text, name)) else { return };
    let [from, to] = Brush::parse(&settings.brush[at]).ends.map(str::to_owned);
    let spare = brushes::spare_columns(settings, map.data());
    if let Some(other) = choice(ui, &format!("brush {at}"), name, 110.0, spare.iter().map(String::as_str)) {
        settings.brush[at] = format!("{other}=..");
    }
    if ui.small_button("×").clicked() {
        brushes::remove(settings, name);
    }
    if !from.is_empty() || !to.is_empty() {
        ui.add(egui::Label::new(display_text(ui.ctx(), &format!("{from} – {to}"))).selectable(false).truncate());
    }
}

fn ticks(ui: &Ui, plot: Rect, column: &BrushColumn, shown: Domain, theme: &ThemeColors) {
    let (width, like) = (f64::from(plot.width()), Text::new("", LABEL_SIZE.into(), theme.faint_text));
    for tick in matrix_axis(column).axis.ticks(
        shown,
        (width / 70.0).max(2.0),
        0,
        (&like, roundel_core::format::Locale::english()),
        |number| width * shown.share(number),
    ) {
        let at = pos2(plot.left() + tick.offset as f32, plot.bottom() + 2.0);
        label(ui, at, Align2::CENTER_TOP, &tick.label.text, theme);
    }
}
