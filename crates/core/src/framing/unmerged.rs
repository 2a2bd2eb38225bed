//! The view that symbols are fitted to and kept in, where each row or region has its own.

use super::bounds;
use super::frame::Framing;
use super::view_spec::Scope;
use crate::choices::Overlap;
use crate::plan::{Unmerged, ViewPlan};
use crate::rect::Rect;

pub fn unmerged(framing: Framing, plan: &ViewPlan, viewport: Rect) -> Unmerged {
    let Framing { view, layer, stats, .. } = framing;
    let shown = plan.first.world_under(viewport, viewport.grown(0.5));
    let (frame, fitted) = match view.scope {
        Scope::Data => (Some(plan.whole), plan.whole),
        // Walls that cut through the data would move with a pan.
        Scope::Bbox(_) => (Some(plan.first).filter(|_| shows_all(framing, plan, shown)), plan.first),
        // As the viewer has it, which fits the scale once and keeps it at every zoom.
        Scope::Exact(_) if layer.size.max_value.is_none() => (Some(plan.whole), plan.whole),
        Scope::Exact(_) => (Some(plan.whole), plan.first),
    };
    let shows_part = view.bbox().is_some() || bounds::left_out(view, stats).is_some();
    Unmerged {
        is_moved: layer.overlap == Overlap::Apart,
        frame,
        fitted,
        focus: if shows_part { fitted.world_under(viewport, viewport.grown(0.5)) } else { Rect::EVERYTHING },
        has_given_radius: layer.size.max_radius.is_some(),
        classes: layer.classes,
    }
}

/// Whether a box of the user's holds every row.
fn shows_all(Framing { view, stats, .. }: Framing, plan: &ViewPlan, shown: Rect) -> bool {
    bounds::in_data(view, stats).covers(bounds::of_fitted_rows(view, stats))
        || shown.covers(bounds::of_data_in_world(view.fit, stats, &plan.projector))
}
