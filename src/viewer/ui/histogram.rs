//! A histogram with a range that the mouse draws, moves or stretches. Places run from 0 to 1 across it.

use egui::{Color32, Rect, Sense, Ui, pos2};
use roundel_core::color::Color;
use roundel_core::scene::ThemeColors;

/// A press this near to an end of the range takes hold of it.
const GRIP_PX: f32 = 4.0;

pub struct Histogram<'a> {
    pub all: &'a [u64],
    pub selected: &'a [u64],
    pub range: Option<[f64; 2]>,
    pub theme: &'a ThemeColors,
    /// Of the selected rows.
    pub fill: Color,
}

pub enum Gesture {
    Click(f64),
    Drawn([f64; 2]),
    /// The range keeps its length.
    Moved([f64; 2]),
}

/// What is being dragged, in whichever histogram.
#[derive(Clone, Copy)]
pub enum Drag {
    /// With the end that stays.
    End(f64),
    /// With the range as it was, and where it is held.
    Range([f64; 2], f64),
}

pub fn color32(Color { rgb: [r, g, b], alpha }: Color) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, (255.0 * alpha) as u8)
}

impl Histogram<'_> {
    pub fn show(&self, ui: &mut Ui, rect: Rect, name: &str, drag: &mut Option<Drag>) -> Option<Gesture> {
        self.paint(ui, rect);
        let response = ui.interact(rect, egui::Id::unique(("histogram", name)), Sense::CLICK | Sense::DRAG);
        let place = |px: egui::Pos2| f64::from((px.x - rect.left()) / rect.width()).clamp(0.0, 1.0);
        let at = place(response.interact_pointer_pos()?);
        if response.clicked() {
            return Some(Gesture::Click(at));
        } else if response.drag_started() {
            let (start, grip) =
                (ui.input(|input| input.pointer.press_origin()).map_or(at, place), f64::from(GRIP_PX / rect.width()));
            *drag = Some(match self.range {
                Some([from, to]) if to - from > 4.0 * grip && (start - from).abs() < grip => Drag::End(to),
                Some([from, to]) if to - from > 4.0 * grip && (start - to).abs() < grip => Drag::End(from),
                Some([from, to]) if (from - grip..to + grip).contains(&start) => Drag::Range([from, to], start),
                _ => Drag::End(start),
            });
        }
        drag.filter(|_| response.dragged() || response.drag_stopped()).map(|drag| match drag {
            Drag::End(other) => Gesture::Drawn([at.min(other), at.max(other)]),
            Drag::Range([from, to], held) => {
                Gesture::Moved([from, to].map(|end| end + (at - held).clamp(-from, 1.0 - to)))
            }
        })
    }

    fn paint(&self, ui: &Ui, rect: Rect) {
        let (painter, theme) = (ui.painter(), self.theme);
        let x = |place: f64| rect.left() + place as f32 * rect.width();
        // More bins than pixels are drawn as the highest of each few.
        let group = (self.all.len() as f32 / rect.width()).ceil().max(1.0) as usize;
        let most = self.all.iter().copied().max().unwrap_or(0).max(1) as f32;
        for (counts, color) in [(self.all, theme.context), (self.selected, self.fill)] {
            for (index, some) in
                counts.chunks(group).enumerate().filter(|(_, some)| some.iter().any(|count| *count > 0))
            {
                let [left, right] = [0, some.len()].map(|edge| x((index * group + edge) as f64 / counts.len() as f64));
                let height = (some.iter().copied().max().unwrap_or(0) as f32 / most * rect.height()).max(1.0);
                let gap = if right - left > 4.0 { 0.5 } else { 0.0 };
                let bar =
                    Rect::from_min_max(pos2(left + gap, rect.bottom() - height), pos2(right - gap, rect.bottom()));
                painter.rect_filled(bar, 0.0, color32(color));
            }
        }
        if let Some([from, to]) = self.range {
            let outline = Rect::from_x_y_ranges(x(from)..=x(to).max(x(from) + 2.0), rect.y_range());
            let stroke = egui::Stroke::new(1.0, color32(theme.text));
            painter.rect(outline, 0.0, color32(theme.text.faded(0.07)), stroke, egui::StrokeKind::Middle);
        }
    }
}
