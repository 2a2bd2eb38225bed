//! Divides the picture among the title, the panels, the axes and the foot.

use super::item::{Group, Item, Text};
use super::theme::ThemeColors;
use super::type_setting::Typeface;
use crate::choices::Corner;
use crate::color::Color;
use crate::format::Locale;
use crate::rect::Rect;
use crate::scale::ticks::round_below;
use glam::{DVec2, dvec2};

/// The names of their groups.
pub const CREDIT: &str = "credit";
pub const SCALE_BAR: &str = "scale bar";
/// The type of legend and labels, in layout units.
const TEXT_SIZE: f64 = 13.0;
/// From the sides of the picture to its title and caption, in layout units.
pub const PAGE_MARGIN: f64 = 22.0;

/// All that a layout depends on.
pub struct LayoutSpec<'a> {
    pub size: DVec2,
    pub theme: ThemeColors,
    pub typeface: Typeface,
    /// Of legend and labels, in px. Without it, it follows the picture's size.
    pub font_size: Option<f64>,
    pub locale: &'static Locale,
    pub is_bare: bool,
    pub title: Option<&'a str>,
    pub subtitle: Option<&'a str>,
    pub caption: Option<&'a str>,
    pub has_legend: bool,
    pub legend_corner: Option<Corner>,
    /// Whether it is of small multiples or a matrix, even if that makes one panel.
    pub has_panels: bool,
    pub panel_titles: Vec<&'a str>,
    /// Zero unless it is a matrix.
    pub matrix_side: usize,
    /// The width over the height that suits a panel.
    pub aspect: f64,
    /// On a chart, the room for the labels of y.
    pub tick_ems: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: DVec2,
    /// What type sizes and spaces are multiplied by.
    pub unit: f64,
    pub typeface: Typeface,
    pub locale: &'static Locale,
    /// Whether there is room, and a wish, for anything but symbols and base map.
    pub has_text: bool,
    /// One for each panel, all of one size and on whole pixels.
    pub viewports: Vec<Rect>,
    /// Of a matrix, the viewports and the diagonal, row by row.
    pub cells: Vec<Rect>,
    pub columns: usize,
    /// In whose corners the legend may stand.
    pub legend_area: Rect,
    /// Whether that is a column of its own, or a strip.
    pub is_legend_apart: bool,
    pub is_legend_strip: bool,
    /// All between the title and the caption, without any strip.
    pub body: Rect,
    /// The strip of the credit and the scale bar, unless they lie on the map.
    pub foot: Option<Rect>,
    /// The title, the caption and the panels' titles.
    pub headings: Vec<Group>,
}

impl Layout {
    pub fn new(spec: &LayoutSpec) -> Self {
        let LayoutSpec { size, theme, typeface, locale, has_panels, matrix_side, aspect, .. } = *spec;
        let is_matrix = matrix_side > 0;
        let by_size = ((size.x * size.y).sqrt() / 1200.0).min(size.y / 500.0).max(0.8);
        let unit = spec.font_size.map_or(by_size, |px| px / TEXT_SIZE);
        let has_text = !spec.is_bare && size.x >= 200.0 && size.y >= 140.0;
        let styled = |text: &str, size: f64, color| Text { typeface, ..Text::new(text, size * unit, color) };
        let (pad, mut body, mut headings) = (PAGE_MARGIN * unit, Rect::sized(DVec2::ZERO, size), Vec::new());
        let mut block = |name, text: Option<&str>, style: &dyn Fn(&str) -> Text, is_foot: bool| {
            let paragraphs = text.iter().filter(|_| has_text).flat_map(|text| text.lines());
            let mut lines: Vec<Text> = paragraphs.flat_map(|line| style(line).wrapped(size.x - 2.0 * pad)).collect();
            let Some(step) = lines.first().map(|line| 1.3 * line.size) else { return };
            let room = ((0.3 * size.y.max(size.x) / step) as usize).min((0.4 * size.y / step) as usize).max(1);
            if lines.len() > room {
                lines.truncate(room);
                lines[room - 1].text.push('…');
            }
            let height = step * lines.len() as f64 + 0.9 * pad;
            // A subtitle follows its title closely.
            let start = if body.min.y > 0.0 { body.min.y - 0.8 * pad } else { 0.0 };
            let top = if is_foot { size.y - height + 0.3 * pad } else { start + 0.7 * pad };
            if is_foot {
                body.max.y -= height
            } else {
                body.min.y = start + height
            }
            let place = |(index, line): (usize, Text)| {
                Item::Text(line.placed(dvec2(pad, top + step * (index as f64 + 0.5)), 0.0))
            };
            headings.push(Group { name, items: lines.into_iter().enumerate().map(place).collect() });
        };
        block("title", spec.title, &|line| styled(line, 27.0, theme.text).bold(), false);
        block("subtitle", spec.subtitle, &|line| styled(line, 16.5, theme.faint_text), false);
        block("caption", spec.caption, &|line| styled(line, 13.5, theme.faint_text), true);
        let whole_body = body;

        let mut legend_area = None;
        if has_text && !has_panels && spec.legend_corner == Some(Corner::Outside) {
            body.max.x -= (200.0 * unit).min(size.x / 3.0).round();
            legend_area = Some(Rect::new(body.max.x, body.min.y, size.x, body.max.y));
        }
        if has_text && (has_panels || spec.tick_ems.is_some()) {
            body = Rect::new(body.min.x + pad, body.min.y + 0.6 * pad, body.max.x - pad, body.max.y - 0.6 * pad);
            if has_panels && spec.has_legend && !spec.legend_corner.is_some_and(Corner::is_strip) {
                let width = (190.0 * unit).min(body.width() / 3.0);
                let is_left = matches!(spec.legend_corner, Some(Corner::BottomLeft | Corner::TopLeft));
                legend_area = Some(Rect::sized(
                    dvec2(if is_left { 0.0 } else { size.x - width - pad }, body.min.y),
                    dvec2(width + pad, body.height()),
                ));
                if is_left { body.min.x += width } else { body.max.x -= width }
            }
            if let Some(tick_ems) = spec.tick_ems {
                // A matrix has the titles of its axes on its diagonal.
                let [above, below] = if is_matrix { [0.0, 22.0] } else { [26.0, 44.0] }.map(|space| space * unit);
                body = Rect::new(
                    body.min.x + (13.0 * tick_ems + 8.0) * unit,
                    body.min.y + above,
                    body.max.x,
                    body.max.y - below,
                );
            }
        }
        let count = spec.panel_titles.len().max(1).max(matrix_side * matrix_side);
        let (gap, heading) = match has_text && has_panels {
            true if is_matrix => (9.0 * unit, 0.0),
            true => (18.0 * unit, 24.0 * unit),
            false => (0.0, 0.0),
        };
        let panel_size = |columns: usize| {
            let share = |length: f64, parts: usize| (length + gap) / parts as f64 - gap;
            dvec2(share(body.width(), columns), share(body.height(), count.div_ceil(columns)) - heading)
                .floor()
                .max(DVec2::ONE)
        };
        let shown_height = |columns: &usize| (panel_size(*columns).x / aspect).min(panel_size(*columns).y);
        let best = (1..=count).rev().max_by(|a, b| shown_height(a).total_cmp(&shown_height(b)));
        let columns = if is_matrix { matrix_side } else { best.unwrap_or(1) };
        let panel = panel_size(columns);
        let corner = |index: usize| {
            let (column, row) = ((index % columns) as f64, (index / columns) as f64);
            dvec2(body.min.x + column * (panel.x + gap), body.min.y + heading + row * (panel.y + gap + heading)).round()
        };
        let cells: Vec<Rect> = (0..count).map(|index| Rect::sized(corner(index), panel)).collect();
        let is_panel = |index: &usize| !is_matrix || index % columns != index / columns;
        let viewports: Vec<Rect> = (0..count).filter(is_panel).map(|index| cells[index]).collect();
        let title = |(text, viewport): (&&str, &Rect)| {
            Item::Text(
                styled(text, 15.0, theme.text)
                    .bold()
                    .fitted(panel.x)
                    .placed(dvec2(viewport.min.x, viewport.min.y - heading / 2.0), 0.0),
            )
        };
        headings.extend((heading > 0.0).then(|| Group {
            name: "panel titles",
            items: spec.panel_titles.iter().zip(&viewports).map(title).collect(),
        }));
        let is_legend_apart = legend_area.is_some();
        Self {
            size,
            unit,
            typeface,
            locale,
            has_text,
            is_legend_strip: false,
            body: whole_body,
            foot: None,
            legend_area: legend_area.unwrap_or(viewports[0]),
            is_legend_apart,
            viewports,
            cells,
            columns,
            headings,
        }
    }

    /// The index and the viewport of the panel under the point.
    pub fn panel_at(&self, px: DVec2) -> Option<(usize, Rect)> {
        self.viewports.iter().copied().enumerate().find(|(_, viewport)| viewport.contains(px))
    }

    /// `size` is in layout units.
    pub fn text(&self, text: &str, size: f64, color: Color) -> Text {
        Text { typeface: self.typeface, ..Text::new(text, size * self.unit, color) }
    }

    pub fn legend_label(&self, text: &str, theme: &ThemeColors) -> Text {
        self.text(text, TEXT_SIZE, theme.text)
    }

    /// A frame's date: in a top corner of its panel, or at the foot of the legend's column if there are several.
    pub fn date(&self, text: &str, legend: Option<Corner>, theme: &ThemeColors) -> Group {
        let margin = 14.0 * self.unit;
        let is_apart = self.is_legend_apart && self.viewports.len() > 1;
        let area = if is_apart { self.legend_area } else { self.viewports[0] };
        let mut text =
            Text { halo: Some(theme.paper.faded(0.8)), ..self.text(&self.locale.dates(text), 30.0, theme.text).bold() };
        let room = if is_apart { area.width() - 2.0 * margin } else { 0.6 * area.width() };
        // By its length, so that the dates of all frames are of one size.
        let longest =
            [4, 8, 11, 21, 25, 45].into_iter().find(|length| *length >= text.text.chars().count()).unwrap_or(48);
        text.size = text.size.min(room / (0.6 * longest as f64));
        let y = if is_apart { area.max.y - margin - text.size } else { area.min.y + margin + text.size / 2.0 };
        let is_right = !is_apart && legend == Some(Corner::TopLeft);
        let text = if is_right {
            text.placed(dvec2(area.max.x - margin, y), 1.0)
        } else {
            text.placed(dvec2(area.min.x + margin, y), 0.0)
        };
        Group { name: "date", items: vec![Item::Text(text)] }
    }

    /// The sources, small, at the foot of the last panel or of the picture.
    pub fn credit(&self, text: &str, theme: &ThemeColors) -> Group {
        let last = if self.is_legend_apart { self.size.y } else { self.viewports[self.viewports.len() - 1].max.y };
        let bottom = self.foot.map_or(last, |foot| foot.max.y);
        let text = Text { halo: Some(theme.paper.faded(0.7)), ..self.text(text, 10.5, theme.faint_text) };
        // A long one stays clear of the scale bar, and is never cut.
        let width = match self.foot {
            _ if self.size.x < 500.0 => self.size.x - 20.0 * self.unit,
            Some(_) => 0.8 * self.size.x - 70.0 * self.unit,
            None => self.size.x / 2.0 - 80.0 * self.unit,
        };
        let lines = text.wrapped(width);
        let top = bottom - (11.0 + 12.5 * lines.len().saturating_sub(1) as f64) * self.unit;
        let place = |(index, line): (usize, Text)| {
            Item::Text(line.placed(dvec2(self.size.x - 10.0 * self.unit, top + 12.5 * self.unit * index as f64), 1.0))
        };
        Group { name: CREDIT, items: lines.into_iter().enumerate().map(place).collect() }
    }

    /// A bar of round length, for views so close that the scale is the same all over.
    pub fn scale_bar(&self, metres_per_px: f64, theme: &ThemeColors) -> Group {
        let metres = round_below(metres_per_px * (130.0 * self.unit).min(self.viewports[0].width() / 5.0));
        let (number, name) = if metres >= 1000.0 { (metres / 1000.0, "km") } else { (metres, "m") };
        let (half, bottom) = (metres / metres_per_px / 2.0, self.foot.unwrap_or(self.viewports[0]).max.y);
        let x = self.foot.map_or(self.viewports[0].center().x, |_| PAGE_MARGIN * self.unit + half).round();
        let y = (bottom - if self.foot.is_some() { 7.0 } else { 12.0 } * self.unit).round() + 0.5;
        let (tick, number) = (y - 4.0 * self.unit, self.locale.digits(&crate::text::grouped(number)));
        let label = self.text(&format!("{number} {name}"), 11.5, theme.faint_text);
        let items = vec![
            Item::line(
                vec![dvec2(x - half, tick), dvec2(x - half, y), dvec2(x + half, y), dvec2(x + half, tick)],
                theme.faint_text,
                self.unit.max(1.0),
            ),
            Item::Text(
                Text { halo: Some(theme.paper.faded(0.8)), ..label }.placed(dvec2(x, y - 10.0 * self.unit), 0.5),
            ),
        ];
        Group { name: SCALE_BAR, items }
    }
}
