//! The picture for a width.

use glam::{DVec2, dvec2};
use roundel_core::framing::{Draft, PageSpec};
use roundel_core::plan::Plan;

/// A narrower picture does not keep the shape that was asked for, which would leave its legend no room.
const LEAST_SHAPED_WIDTH_PX: f64 = 600.0;
/// Such a picture is at most this many times as high as wide, without its strips.
const GREATEST_TALLNESS: f64 = 1.5;
/// A narrower one is scaled down.
const LEAST_WIDTH_PX: f64 = 240.0;

/// Sets the draft's page, and says whether strips may be added to it.
pub fn plan_for(draft: &mut Draft, asked: &PageSpec, width: f64, ratio: f64) -> (Plan, bool) {
    let width = width.max(LEAST_WIDTH_PX.min(asked.size.x));
    let is_as_asked = (width - asked.size.x).abs() < 1.0;
    let mut plan_on = |size: DVec2, has_auto_height: bool| {
        draft.page = PageSpec { size, has_auto_height, ratio, ..asked.clone() };
        draft.plan(&draft.projector())
    };
    if is_as_asked {
        return (plan_on(asked.size, asked.has_auto_height), asked.has_auto_height);
    } else if !asked.has_auto_height && (width >= LEAST_SHAPED_WIDTH_PX || width > asked.size.x) {
        return (plan_on(dvec2(width, (asked.size.y * width / asked.size.x).round().max(1.0)), false), false);
    }
    let (plan, tallest) =
        (plan_on(dvec2(width, (width / 8.0).floor() * 5.0), true), (GREATEST_TALLNESS * width).round());
    let is_too_tall =
        !asked.has_auto_height && plan.page.layout.size.y > tallest && plan.page.layout.viewports.len() == 1;
    (if is_too_tall { plan_on(dvec2(width, tallest), false) } else { plan }, true)
}
