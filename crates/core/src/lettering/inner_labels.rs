//! Names within symbols that nothing overlaps, in two lines or in smaller type where they need it.

use super::labels::{Label, inked};
use crate::rect::Rect;
use crate::scene::{Layout, Text, ThemeColors};
use glam::dvec2;

/// In layout units, the best first.
const SIZES: [f64; 3] = [13.0, 11.5, 10.0];
const LINE_STEP_EMS: f64 = 1.1;
const PADDING_PX: f64 = 1.5;

/// `None` if the name does not fit, or would not be seen whole.
pub fn lines(label: &Label, viewport: Rect, taken: &[Rect], layout: &Layout, theme: &ThemeColors) -> Option<Vec<Text>> {
    let (center, room) = (label.mark.center.as_dvec2(), f64::from(label.mark.radius) * label.mark.shape().apothem());
    let (name, middle) = (label.name.as_str(), label.name.len() / 2);
    let space = name.match_indices(' ').map(|(at, _)| at).min_by_key(|at| at.abs_diff(middle));
    let breaks = [Some(vec![name]), space.map(|at| vec![&name[..at], &name[at + 1..]])];
    let set = |size: f64, lines: &[&str]| {
        let line = |(index, words): (usize, &&str)| {
            let rise = (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_STEP_EMS * size * layout.unit;
            let plain = Text { halo: Some(theme.paper.faded(0.85)), ..layout.text(words, size, theme.text) };
            let text = inked(label, plain, theme).placed(center + dvec2(0.0, rise), 0.5);
            let fits = (text.width() / 2.0).hypot(rise.abs() + 0.4 * text.size) + PADDING_PX < room;
            let is_seen = viewport.covers(text.bounds()) && !taken.iter().any(|rect| rect.meets(text.bounds()));
            (fits && is_seen).then_some(text)
        };
        lines.iter().enumerate().map(line).collect::<Option<Vec<_>>>()
    };
    SIZES.iter().find_map(|size| breaks.iter().flatten().find_map(|lines| set(*size, lines)))
}
