//! What a spec leaves to the shape of the data: a height of `auto`, and a legend that needs its own column or must keep
//! its place from frame to frame.
//!
//! Both are settled from the statistics, before any symbol is made, so that neither depends on `max_value`.

use super::bounds;
use super::frame::Framing;
use super::page_spec::{MAX_SIDE_PX, PageSpec};
use super::view_spec::Scope;
use crate::choices::Corner;
use crate::lettering::legend_place;
use crate::rect::Rect;
use glam::dvec2;

/// The width over the height of a chart whose axes have units of their own.
const CHART_ASPECT: f64 = 1.6;
/// A picture is not made more than this many times as wide as high, or as high as wide.
const GREATEST_ASPECT: f64 = 5.0;
/// A lower picture has no room for a legend.
const LEAST_HEIGHT_PX: u32 = 200;
/// In a narrower picture a column for the legend would take too much of the map.
const LEAST_WIDTH_FOR_COLUMN_PX: f64 = 600.0;

/// The page with a height, and with the legend's place if that cannot wait for the symbols.
pub fn settled(framing: Framing) -> PageSpec {
    let asked = framing.page;
    let has_column = framing.layer.has_panels && asked.has_legend && asked.legend_corner.is_none();
    if asked.has_auto_height && has_column && asked.size.x < LEAST_WIDTH_FOR_COLUMN_PX {
        return with_height(Framing {
            page: &PageSpec { legend_corner: Some(Corner::Bottom), ..asked.clone() },
            ..framing
        });
    }
    let page = with_height(framing);
    let sized = Framing { page: &page, ..framing };
    // A picture that can grow gets a strip instead, once its symbols are known.
    if !asked.has_auto_height && fills_every_corner(sized) {
        let page = &PageSpec { legend_corner: Some(Corner::Outside), ..framing.page.clone() };
        return with_height(Framing { page, ..framing });
    }
    if !framing.layer.has_time || !has_free_legend(framing) {
        return page;
    }
    // The date has the top left.
    let corners = legend_place::CORNERS.into_iter().zip(rows_in_corners(sized));
    let emptiest = corners.filter(|(corner, _)| *corner != Corner::TopLeft).min_by_key(|(_, rows)| *rows);
    PageSpec { legend_corner: emptiest.map(|(corner, _)| corner), ..page }
}

/// With the least height at which the view is as wide as its viewport.
fn with_height(framing: Framing) -> PageSpec {
    let Framing { page, view, stats, facets, .. } = framing;
    if !page.has_auto_height {
        return page.clone();
    }
    let width = page.size.x as u32;
    let at = |height: u32| PageSpec { size: page.size.with_y(height.into()), has_auto_height: false, ..page.clone() };
    if framing.layer.is_matrix() {
        return at(
            width - if page.has_legend && !page.legend_corner.is_some_and(Corner::is_strip) { width / 6 } else { 0 }
        );
    }
    let projector = framing.projector();
    let world = bounds::in_world(view, stats, &projector).size();
    let aspect = if view.is_stretched() { CHART_ASPECT } else { world.x / world.y };
    let aspect = aspect.clamp(1.0 / GREATEST_ASPECT, GREATEST_ASPECT);
    // Panels are set so that together they are about as wide as a chart.
    let panels = facets.names.len().max(1);
    let columns = ((CHART_ASPECT * panels as f64 / aspect).sqrt().round() as usize).clamp(1, panels);
    let columns = panels.div_ceil(panels.div_ceil(columns));
    let mut least = if page.is_bare || width < LEAST_HEIGHT_PX { 1 } else { LEAST_HEIGHT_PX };
    let mut greatest = (MAX_SIDE_PX / page.ratio.max(1.0)).min(2.0 * GREATEST_ASPECT * f64::from(width)) as u32;
    while least < greatest {
        let height = least.midpoint(greatest);
        let tried = Framing { page: &at(height), ..framing };
        let layout = tried.layout(&projector);
        let room = tried.room(&layout);
        if layout.columns < columns || layout.columns == columns && room.y * aspect >= room.x {
            greatest = height;
        } else {
            least = height + 1;
        }
    }
    at(greatest)
}

/// Whether even a small legend would hide a row or a band wherever it stood. A map's given view is left as it is, so that a pan
/// cannot change its viewport.
fn fills_every_corner(framing: Framing) -> bool {
    let shows_all = match framing.view.scope {
        Scope::Data => true,
        Scope::Bbox([x0, y0, x1, y1]) => {
            framing.view.is_plane() && Rect::new(x0, y0, x1, y1).covers(framing.stats.extent.bounds)
        }
        Scope::Exact(_) => false,
    };
    let has_room = framing.page.size.x >= LEAST_WIDTH_FOR_COLUMN_PX;
    has_free_legend(framing) && shows_all && has_room && (framing.has_bands() || !rows_in_corners(framing).contains(&0))
}

/// How many rows of the sample a small legend would hide in each corner.
fn rows_in_corners(framing: Framing) -> [usize; 4] {
    let mut layer = framing.layer.clone();
    layer.size.max_value = None;
    let framing = Framing { layer: &layer, ..framing };
    let projector = framing.projector();
    let layout = framing.layout(&projector);
    let camera = framing.camera(&projector, &layout);
    let color_block = if layer.has_color { 60.0 } else { 0.0 };
    let size = framing.max_radius(&layout) * 1.5 + dvec2(80.0, 50.0 + color_block) * layout.unit;
    let sample = framing.stats.sample.weighted();
    let worlds = sample.into_iter().filter_map(|(position, _)| projector.world_from_data(position));
    let rows_px: Vec<_> = worlds.map(|world| camera.px_from_world(layout.viewports[0], world)).collect();
    let hidden = |corner: Rect| rows_px.iter().filter(|px| layout.has_text && corner.contains(**px)).count();
    legend_place::corners(&layout, size).map(hidden)
}

/// Whether there is a legend whose corner is ours to choose.
fn has_free_legend(Framing { page, layer, .. }: Framing) -> bool {
    page.has_legend && page.legend_corner.is_none() && !layer.has_panels
}
