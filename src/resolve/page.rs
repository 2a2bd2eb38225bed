//! What the settings leave to the shape of the data: a height of `auto`, and a legend that needs its own column or must
//! keep its place from frame to frame.
//!
//! Both are settled from the survey, before any symbol is made, so that neither depends on `max_value`.

use super::{framing, radii};
use crate::error::Result;
use crate::geo::Projector;
use crate::lettering::legend_place;
use crate::rect::Rect;
use crate::scale::Categories;
use crate::settings::{Corner, Legend, MAX_SIDE_PX, Settings};
use crate::stats::Survey;
use glam::dvec2;

/// The width over the height of a chart whose axes have units of their own.
const CHART_ASPECT: f64 = 1.6;
/// A picture is not made more than this many times as wide as high, or as high as wide.
const GREATEST_ASPECT: f64 = 5.0;
/// A lower picture has no room for a legend.
const LEAST_HEIGHT_PX: u32 = 200;
/// In a narrower picture a column for the legend would take too much of the map.
const LEAST_WIDTH_FOR_COLUMN_PX: f64 = 600.0;

#[derive(Clone, Copy)]
pub struct Page<'a> {
    pub survey: &'a Survey,
    pub facets: &'a Categories,
}

impl Page<'_> {
    pub fn projector(&self, settings: &Settings) -> Result<Projector> {
        framing::projector(&self.resolved(settings)?, self.survey, self.facets)
    }

    pub fn resolved(&self, settings: &Settings) -> Result<Settings> {
        let sized = self.with_height(settings)?;
        if self.fills_every_corner(&sized)? {
            return self.with_height(&Settings { legend_position: Some(Corner::Outside), ..settings.clone() });
        } else if settings.time.is_none() || !has_free_legend(settings) {
            return Ok(sized);
        }
        // The date has the top left.
        let corners = legend_place::CORNERS.into_iter().zip(self.rows_in_corners(&sized)?);
        let emptiest = corners.filter(|(corner, _)| *corner != Corner::TopLeft).min_by_key(|(_, rows)| *rows);
        Ok(Settings { legend_position: emptiest.map(|(corner, _)| corner), ..sized })
    }

    /// With the least height at which the view is as wide as its frame.
    fn with_height(&self, settings: &Settings) -> Result<Settings> {
        if !settings.auto_height {
            return Ok(settings.clone());
        }
        let (Self { survey, facets }, width) = (*self, settings.size_px().x as u32);
        let at = |height: u32| Settings { size: Some([width, height]), auto_height: false, ..settings.clone() };
        if settings.is_matrix() {
            return Ok(at(width - if settings.bare || settings.legend == Legend::None { 0 } else { width / 6 }));
        }
        let projector = framing::projector(settings, survey, facets)?;
        let view = framing::world_view(settings, survey, &projector).size();
        let aspect = if settings.is_plane() && !settings.equal_aspect { CHART_ASPECT } else { view.x / view.y };
        let aspect = aspect.clamp(1.0 / GREATEST_ASPECT, GREATEST_ASPECT);
        // Panels are set so that together they are about as wide as a chart.
        let panels = facets.names.len().max(1);
        let columns = ((CHART_ASPECT * panels as f64 / aspect).sqrt().round() as usize).clamp(1, panels);
        let columns = panels.div_ceil(panels.div_ceil(columns));
        let mut least = if settings.bare || width < LEAST_HEIGHT_PX { 1 } else { LEAST_HEIGHT_PX };
        let mut greatest =
            (MAX_SIDE_PX / settings.ratio().max(1.0)).min(2.0 * GREATEST_ASPECT * f64::from(width)) as u32;
        while least < greatest {
            let tried = at(least.midpoint(greatest));
            let layout = framing::layout(&tried, survey, facets, &projector);
            let room = framing::room(&tried, survey, &layout);
            if layout.columns < columns || layout.columns == columns && room.y * aspect >= room.x {
                greatest = least.midpoint(greatest);
            } else {
                least = least.midpoint(greatest) + 1;
            }
        }
        Ok(at(greatest))
    }

    /// Whether even a small legend would hide a row wherever it stood. A map's given view is left as it is, so that
    /// a pan cannot change its frame.
    fn fills_every_corner(&self, settings: &Settings) -> Result<bool> {
        let shows_all = settings.bbox.is_none_or(|[x0, y0, x1, y1]| {
            settings.is_plane() && Rect::new(x0, y0, x1, y1).covers(self.survey.extent.bounds)
        });
        let has_room = settings.size_px().x >= LEAST_WIDTH_FOR_COLUMN_PX;
        let may_move = has_free_legend(settings) && shows_all && has_room && settings.camera.is_none();
        Ok(may_move && !self.rows_in_corners(settings)?.contains(&0))
    }

    /// How many rows of the sample a small legend would hide in each corner.
    fn rows_in_corners(&self, settings: &Settings) -> Result<[usize; 4]> {
        let Self { survey, facets } = *self;
        let settings = &Settings { max_value: None, ..settings.clone() };
        let projector = framing::projector(settings, survey, facets)?;
        let layout = framing::layout(settings, survey, facets, &projector);
        let camera = framing::camera(settings, survey, &projector, &layout);
        let color_block = if settings.color.is_some() { 60.0 } else { 0.0 };
        let size = radii::max_radius(settings, survey, &layout) * 1.5 + dvec2(80.0, 50.0 + color_block) * layout.unit;
        let worlds =
            survey.sample.weighted().into_iter().filter_map(|(position, _)| projector.world_from_data(position));
        let rows_px: Vec<_> = worlds.map(|world| camera.px_from_world(layout.frames[0], world)).collect();
        let hidden = |corner: Rect| rows_px.iter().filter(|px| layout.has_text && corner.contains(**px)).count();
        Ok(legend_place::corners(&layout, size).map(hidden))
    }
}

/// Whether there is a legend whose corner is ours to choose.
fn has_free_legend(settings: &Settings) -> bool {
    settings.legend_position.is_none() && settings.legend != Legend::None && !settings.has_panels() && !settings.bare
}
