//! What the controls of a page and of the widget need.

use super::bubble::Bubble;
use super::layer_builder::LayerBuilder;
use crate::format::Locale;
use crate::place::PlacedLayer;
use crate::plan::PagePlan;
use crate::select::{Timeline, Window};
use serde_json::{Value, json};

/// `Time` in web/types.d.ts.
pub fn slider(timeline: &Timeline, window: Window, is_cumulative: bool, fps: f64, locale: &Locale) -> Value {
    let slid = |step| timeline.slid(window, step, is_cumulative);
    let captions = Vec::from_iter((0..timeline.len()).map(|step| locale.dates(&timeline.caption(slid(step)))));
    json!({"captions": captions, "least": slid(0)[1], "step": window[1], "fps": fps})
}

/// Among the symbols whose centres are in view, counted round from the topmost layer's largest. With the indices of
/// its layer and its panel.
pub fn ranked(page: &PagePlan, layers: &[&PlacedLayer], rank: i32) -> Option<(usize, usize, Bubble)> {
    let mut all = Vec::new();
    for (layer, placed) in layers.iter().enumerate().filter(|(_, layer)| layer.plan.has_symbols()) {
        for (facet, viewport) in page.layout.viewports.iter().enumerate() {
            let builder = LayerBuilder { page, placed, facet, margin_px: 0.0 };
            let seen = builder.all_bubbles().into_iter().filter(|it| viewport.contains(builder.px(it.center)));
            all.extend(seen.map(|bubble| (layer, facet, bubble)));
        }
    }
    all.sort_by(|a, b| b.0.cmp(&a.0).then(a.2.drawing_order(&b.2)));
    Some(all.swap_remove(rank.checked_rem_euclid(all.len() as i32)? as usize))
}
