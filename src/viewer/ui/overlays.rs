//! What egui draws over the map: tooltip, pinned rows, notices, progress, keys and timings.

use crate::live::Members;
use crate::map::Map;
use crate::viewer::state::{Explorer, Loading, WARNING};
use crate::viewer::work::saving;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Align2, Color32, Context, RichText, Ui};
use glam::{DVec2, dvec2};
use roundel_core::compose::Bubble;
use roundel_core::compose::tooltip;
use roundel_core::scene::type_setting;
use roundel_core::spelling::Spelling;
use roundel_core::text::{counted, grouped, printable, shortened};
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

const KEYS: [(&str, &str); 23] = [
    ("drag, arrows", "pan"),
    ("wheel, pinch, + and -", "zoom"),
    ("double click", "zoom in; with Shift, out"),
    ("F", "fit all the data"),
    ("click", "pin a symbol and list its rows"),
    ("Shift-drag", "total a rectangle"),
    ("Ctrl-drag", "total a lasso"),
    ("R", "save the rows of the lasso or the pinned symbol"),
    ("H", "add a histogram; drag in it to filter"),
    ("drag in a matrix", "highlight rows in all panels"),
    ("Space", "play or pause time"),
    (", and .", "step back or on"),
    ("O", "options"),
    ("P", "switch between Equal Earth and Mercator"),
    ("L", "lock the scale"),
    ("S", "save the view as PNG"),
    ("Ctrl-S", "save the view as a map file"),
    ("1 to 9", "switch a layer off or on"),
    ("C", "copy the render command"),
    ("T", "timings"),
    ("Esc", "close what is open"),
    ("Q", "quit"),
    ("drop a file", "open it"),
];
const NOTICE_SECONDS: f64 = 5.0;
const ERROR_SECONDS: f64 = 20.0;
const PAGE_ROWS: usize = 12;

#[derive(Default)]
pub struct Overlays {
    adapter: String,
    pub shows_keys: bool,
    pub shows_timings: bool,
    notices: Vec<Notice>,
    page: usize,
    last: RedrawTimes,
    longest: RedrawTimes,
}

struct Notice {
    text: String,
    is_error: bool,
    until: f64,
}

#[derive(Clone, Copy, Default)]
struct RedrawTimes {
    /// Handling a redraw's events, before any drawing.
    update_ms: f64,
    redraw_ms: f64,
    merge_ms: f64,
}

pub fn pos(DVec2 { x, y }: DVec2) -> egui::Pos2 {
    egui::pos2(x as f32, y as f32)
}

/// A user's text, cut short if it is long.
pub fn display_text(context: &Context, text: &str) -> String {
    display_line(context, &shortened(text, tooltip::MAX_LETTERS))
}

/// A line with a user's text in it. Any system font that it needs is handed to egui.
fn display_line(context: &Context, text: &str) -> String {
    let text = printable(text);
    let line = type_setting::Typeface::default().line(if text.is_ascii() { "" } else { &text }, false);
    line.glyphs.iter().for_each(|glyph| add_font(context, glyph.font, FontPriority::Lowest));
    text
}

/// Sets the controls in the map's own type.
pub fn use_map_font(context: &Context) {
    add_font(context, type_setting::Typeface::default().line("a", false).glyphs[0].font, FontPriority::Highest);
}

fn add_font(context: &Context, font: &'static type_setting::Font, priority: FontPriority) {
    let data = egui::FontData { index: font.index, ..egui::FontData::from_static(font.data) };
    let family = InsertFontFamily { family: egui::FontFamily::Proportional, priority };
    context.add_font(FontInsert::new(&format!("{font:p}"), data, vec![family]));
}

pub fn card(
    context: &Context,
    name: &str,
    place: impl FnOnce(egui::Area) -> egui::Area,
    contents: impl FnOnce(&mut Ui),
) {
    place(egui::Area::new(egui::Id::unique(name)).interactable(false).fade_in(false).order(egui::Order::Foreground))
        .show(context, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            ui.style_mut().interaction.selectable_labels = false;
            egui::Frame::popup(ui.style()).show(ui, contents);
        });
}

pub fn choice<'a>(
    ui: &mut Ui,
    name: &str,
    present: &str,
    width: f32,
    choices: impl Iterator<Item = &'a str>,
) -> Option<String> {
    let shown = |ui: &Ui, text: &str| if text.is_empty() { "—".to_owned() } else { display_text(ui.ctx(), text) };
    let mut chosen = present;
    egui::ComboBox::from_id_salt(name).width(width).selected_text(shown(ui, present)).show_ui(ui, |ui| {
        choices.for_each(|choice| _ = ui.selectable_value(&mut chosen, choice, shown(ui, choice)));
    });
    (chosen != present).then(|| chosen.to_owned())
}

pub fn headline(ui: &mut Ui, map: &Map, value: f64, count: u64) {
    let [value, meaning] = tooltip::headline(map.top(), value, count);
    ui.label(RichText::new(value).strong().size(17.0));
    ui.label(display_line(ui.ctx(), &meaning));
}

fn rows(ui: &mut Ui, members: &Members, skipped: usize, count: usize) {
    egui::Grid::new("rows").show(ui, |ui| {
        for (name, value) in members.rows.iter().skip(skipped).take(count).map(|row| members.describe(row)) {
            ui.label(display_text(ui.ctx(), &name));
            ui.label(value);
            ui.end_row();
        }
    });
}

impl Overlays {
    pub fn new(adapter: String) -> Self {
        let hint = Notice { text: "press ? for the keys".to_owned(), is_error: false, until: NOTICE_SECONDS };
        Self { adapter, notices: vec![hint], ..Self::default() }
    }

    /// Says whether there was anything to close.
    pub fn dismiss(&mut self) -> bool {
        std::mem::take(&mut self.shows_keys) | !std::mem::take(&mut self.notices).is_empty()
    }

    pub fn record(&mut self, update: Duration, redraw: Duration, merge_ms: f64) {
        let (update_ms, redraw_ms) = (update.as_secs_f64() * 1000.0, redraw.as_secs_f64() * 1000.0);
        self.last = RedrawTimes { update_ms, redraw_ms, merge_ms };
        self.longest = match self.shows_timings {
            true => RedrawTimes {
                update_ms: self.longest.update_ms.max(update_ms),
                redraw_ms: self.longest.redraw_ms.max(redraw_ms),
                merge_ms: self.longest.merge_ms.max(merge_ms),
            },
            false => RedrawTimes::default(),
        };
    }

    /// Prints the longest times, if timings are on show.
    pub fn report(&self) {
        let RedrawTimes { update_ms: update, redraw_ms: redraw, merge_ms: merge } = self.longest;
        if self.shows_timings {
            writeln!(
                std::io::stderr(),
                "roundel: longest update {update:.1} ms, frame {redraw:.1} ms, merge {merge:.1} ms"
            )
            .ok();
        }
    }

    pub fn show(&mut self, context: &Context, explorer: &mut Explorer, now: f64) {
        self.show_notices(context, explorer, now);
        if let Some(Loading { progress, .. }) = &explorer.loading {
            card(
                context,
                "progress",
                |area| area.anchor(Align2::CENTER_CENTER, [0.0; 2]),
                |ui| {
                    ui.label(if progress.share() < 1.0 { "Reading…" } else { "Ordering…" });
                    ui.add(egui::ProgressBar::new(progress.share()).desired_width(240.0).desired_height(6.0));
                },
            );
        }
        if self.shows_keys {
            card(
                context,
                "keys",
                |area| area.anchor(Align2::CENTER_CENTER, [0.0; 2]),
                |ui| {
                    egui::Grid::new("keys").spacing([18.0, 5.0]).show(ui, |ui| {
                        for (key, effect) in KEYS {
                            ui.strong(key);
                            ui.label(effect);
                            ui.end_row();
                        }
                    });
                },
            );
        }
        let (Some(view), Some(camera)) =
            (explorer.views.shown.clone(), explorer.open.as_ref().map(|open| open.navigator.camera))
        else {
            return;
        };
        let map = &view.map;
        if self.shows_timings {
            let RedrawTimes { redraw_ms: redraw, merge_ms: merge, .. } = self.last;
            let symbols = counted(view.symbol_count() as u64, "symbol");
            let text = format!("frame {redraw:.1} ms · merge {merge:.1} ms · {symbols}\n{}", self.adapter);
            card(context, "timings", |area| area.anchor(Align2::RIGHT_BOTTOM, [-10.0, -26.0]), |ui| _ = ui.label(text));
        }
        let [r, g, b] = map.page().theme.text.rgb;
        let (painter, stroke) =
            (context.layer_painter(egui::LayerId::background()), egui::Stroke::new(1.5, Color32::from_rgb(r, g, b)));
        let ring = |layer: &Map, bubble: &Bubble| {
            let facet = layer.top().index.sets.get(bubble.set)?.facet;
            let pointed = explorer.pointer.cursor.and_then(|cursor| map.page().layout.panel_at(cursor));
            // A layer with no facet is in every panel.
            let facet = pointed.filter(|_| !layer.top().plan.columns.has_panels).map_or(facet, |(facet, _)| facet);
            let center = camera.px_from_world(*map.page().layout.viewports.get(facet)?, bubble.center);
            let radius = bubble.radius_px * layer.top().rules.shape_reach + 1.5;
            Some(painter.circle_stroke(pos(center), radius.min(1e4) as f32, stroke))
        };
        let pointer = &explorer.pointer;
        pointer
            .pinned
            .as_ref()
            .filter(|it| it.map.camera().zoom == camera.zoom)
            .and_then(|it| ring(&it.map, &it.bubble));
        if let Some(cursor) = pointer.cursor {
            let is_right = cursor.x > map.page().layout.size.x - 280.0;
            let place = |area: egui::Area| {
                area.pivot(if is_right { Align2::RIGHT_TOP } else { Align2::LEFT_TOP })
                    .fixed_pos(pos(dvec2(cursor.x + if is_right { -14.0 } else { 16.0 }, cursor.y + 14.0)))
            };
            if let Some((layer, bubble)) = &pointer.hovered {
                ring(layer, bubble);
                card(context, "tooltip", place, |ui| tooltip(ui, layer, bubble, pointer.hovered_members()));
            } else if let Some(area) = &pointer.hovered_area {
                card(context, "tooltip", place, |ui| lines(ui, area));
            }
        }
        self.show_pinned(context, explorer);
    }

    fn show_notices(&mut self, context: &Context, explorer: &mut Explorer, now: f64) {
        for notice in explorer.notices.drain(..) {
            let (text, is_error) =
                notice.map_or_else(|error| (error.to_string(), true), |text| (Spelling::Command.spell(&text), false));
            writeln!(std::io::stderr(), "roundel: {}{text}", if is_error { "error: " } else { "" }).ok();
            let is_error = is_error || text.starts_with(WARNING);
            let until = now + if is_error { ERROR_SECONDS } else { NOTICE_SECONDS };
            self.notices.push(Notice { text, is_error, until });
        }
        self.notices.retain(|notice| notice.until > now);
        let Some(first_to_go) = self.notices.iter().map(|notice| notice.until).reduce(f64::min) else { return };
        context.request_repaint_after(Duration::from_secs_f64(first_to_go - now + 0.05));
        card(
            context,
            "news",
            |area| area.anchor(Align2::CENTER_TOP, [0.0, 10.0]),
            |ui| {
                for Notice { text, is_error, .. } in self.notices.iter().rev().take(6).rev() {
                    let color = if *is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
                    let width = (context.content_rect().width() * 0.6).max(100.0);
                    ui.label(ui.painter().layout(text.clone(), egui::FontId::proportional(13.0), color, width));
                }
            },
        );
    }

    fn show_pinned(&mut self, context: &Context, explorer: &mut Explorer) {
        let Some(pinned) = explorer.pointer.pinned.clone() else { return self.page = 0 };
        let (mut is_open, last_page) = (true, pinned.rows.len().saturating_sub(1) / PAGE_ROWS);
        egui::Window::new("Pinned")
            .default_pos([10.0, 10.0])
            .auto_sized()
            .collapsible(false)
            .fade_in(false)
            .open(&mut is_open)
            .show(context, |ui| {
                headline(ui, &pinned.map, pinned.bubble.value, pinned.bubble.count);
                ui.horizontal(|ui| {
                    if ui.button("Save as CSV").clicked() {
                        let pinned = pinned.clone();
                        saving::start_rows(&explorer.post, pinned.map.data().clone(), move || pinned.ids());
                    }
                    if last_page > 0 {
                        let mut number = self.page + 1
                            - usize::from(ui.add_enabled(self.page > 0, egui::Button::new("←")).clicked());
                        ui.add(
                            egui::DragValue::new(&mut number)
                                .range(1..=last_page + 1)
                                .suffix(format!(" of {}", grouped(last_page as f64 + 1.0))),
                        );
                        self.page = number - 1
                            + usize::from(ui.add_enabled(self.page < last_page, egui::Button::new("→")).clicked());
                    }
                });
                rows(ui, &pinned, self.page.min(last_page) * PAGE_ROWS, PAGE_ROWS);
                if pinned.count > pinned.rows.len() {
                    ui.weak(format!("Only the first {} are listed; all are saved.", grouped(pinned.rows.len() as f64)));
                }
            });
        explorer.pointer.pinned.take_if(|_| !is_open);
    }
}

/// The first stands out.
fn lines(ui: &mut Ui, lines: &[String]) {
    for (index, line) in lines.iter().enumerate() {
        let text = RichText::new(display_line(ui.ctx(), line));
        ui.label(if index == 0 { text.strong().size(15.0) } else { text });
    }
}

fn tooltip(ui: &mut Ui, map: &Map, bubble: &Bubble, members: Option<&Arc<Members>>) {
    if map.top().plan.tooltip.is_some() {
        let filled =
            members.and_then(|members| tooltip::by_template(members.map.top(), &members.bubble, &members.rows));
        return lines(ui, &filled.unwrap_or(vec!["…".to_owned()]));
    }
    headline(ui, map, bubble.value, bubble.count);
    for line in tooltip::details(map.page(), map.top(), bubble) {
        ui.label(display_line(ui.ctx(), &line));
    }
    if let Some(members) = members.filter(|_| map.top().plan.columns.label.is_some()) {
        ui.add_space(4.0);
        rows(ui, members, 0, tooltip::NAMED_ROWS);
    }
}
