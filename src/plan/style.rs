//! The settings with every default resolved against the data. Nothing here needs the rows to be read again.

use super::spacing::Spacing;
use crate::bind::ByRole;
use crate::error::{Error, Result};
use crate::geo::Camera;
use crate::map::Summary;
use crate::merge::Rules;
use crate::option::PALETTE;
use crate::resolve::{framing, radii};
use crate::scale::{Categories, Coloring, SizeScale, classes, colors_by_name};
use crate::scene::{Layout, Mark, ThemeColors};
use crate::select::{Selection, Timeline};
use crate::settings::{Aggregate, Scaling, Settings, Shape};
use crate::text::{grouped, quoted};
use crate::tiles::TileRequest;
use glam::DVec2;
use std::sync::Arc;

const SMALL_TABLE_GAP_PX: f64 = 0.8;

/// A symbol's indices into the colour and the shape categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct CategoryIndices {
    pub color: usize,
    pub shape: usize,
}

#[derive(Clone)]
pub struct Style {
    pub settings: Settings,
    pub theme: ThemeColors,
    pub layout: Layout,
    pub coloring: Coloring,
    pub colors: Categories,
    pub shapes: Categories,
    /// Of x and y, on a chart.
    pub has_whole_positions: [bool; 2],
    /// What the user should hear of the settings.
    pub notes: Vec<String>,
    /// Where the gap follows the zoom.
    pub spacing: Option<Spacing>,
    pub selection: Selection,
    /// Shared by the styles that differ only in their selection.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    look: Arc<()>,
    /// With `max_value` and the zoom still to be set.
    rules: Rules,
}

impl Style {
    pub fn new(settings: &Settings, summary: &Summary) -> Result<Self> {
        let settings = &summary.page().resolved(settings)?;
        let (survey, binding) = (&summary.surveyed.survey, &summary.surveyed.binding);
        let layout = framing::layout(settings, survey, &summary.facets, &summary.projector);
        let categories = |role: fn(&ByRole<String>) -> &str| {
            let names: Vec<&str> = summary.combination_names.iter().map(role).collect();
            Categories::by_weight(&names, &survey.combination_weights)
        };
        let (mut colors, theme, mut notes) = (categories(|names| &names.color), ThemeColors::new(settings), Vec::new());
        let coloring = match (binding.categories.color, binding.color_value) {
            (Some(_), _) if settings.has_colors_by_name() => named_coloring(settings, &mut colors, &mut notes)?,
            (Some(_), _) => Coloring::of_categories(settings, &colors, theme.backdrop())?,
            (_, Some(_)) => Coloring::of_numbers(settings, survey, theme.backdrop())?,
            _ => Coloring::Plain,
        };
        let shares_colors = settings.shape_by == settings.color && binding.categories.color.is_some();
        let shapes = if shares_colors { colors.clone() } else { categories(|names| &names.shape) };
        let (times, max_radius) = (settings.times.unwrap_or(1.0), radii::max_radius(settings, survey, &layout));
        let found = || {
            classes::breaks(
                &survey.magnitude_histogram,
                times,
                settings.classes.unwrap_or(5),
                settings.classify.unwrap_or_default(),
            )
        };
        let scale = SizeScale {
            scaling: settings.scaling,
            max_radius,
            max_value: Some(survey.magnitudes.greatest * times).filter(|value| *value > 0.0).unwrap_or(1.0),
            min_radius: radii::min_radius(settings, survey, max_radius),
            min_value: Some(survey.magnitudes.least * times).filter(|value| value.is_finite()).unwrap_or(0.0),
            breaks: if settings.scaling == Scaling::Graded && settings.breaks.is_empty() {
                found()
            } else {
                settings.breaks.clone()
            },
            draws_zero: settings.aggregate != Aggregate::Sum,
        };
        let gap_px = settings.gap.unwrap_or(SMALL_TABLE_GAP_PX);
        let rules = Rules {
            scale,
            times,
            is_additive: settings.is_additive(),
            shape_reach: framing::shape_reach(settings),
            gap_px,
            zoom: 1.0,
        };
        let spacing = (settings.gap.is_none() && radii::is_large_merge(settings, survey))
            .then(|| Spacing::new(settings, survey, &summary.projector, layout.frames[0], &rules));
        let sample = if settings.is_plane() { survey.sample.weighted() } else { Vec::new() };
        Ok(Self {
            has_whole_positions: [0, 1].map(|axis| sample.iter().all(|(position, _)| position[axis].fract() == 0.0)),
            spacing,
            settings: settings.clone(),
            theme,
            notes,
            layout,
            coloring,
            colors,
            shapes,
            rules,
            selection: Selection::new(settings, &summary.surveyed)?,
            look: Arc::default(),
        })
    }

    /// The same look, with the window and the brushes of other settings.
    #[cfg(feature = "viewer")]
    pub fn with_selection_of(&self, other: &Settings, summary: &Summary) -> Result<Self> {
        let settings = Settings { window: other.window.clone(), brush: other.brush.clone(), ..self.settings.clone() };
        Ok(Self { selection: Selection::new(&settings, &summary.surveyed)?, settings, ..self.clone() })
    }

    /// Of one frame.
    pub fn at_step(&self, timeline: &Timeline, step: usize) -> Self {
        let mut style = self.clone();
        style.settings.window = Some(timeline.name(step));
        style.selection.window = Some([if self.settings.cumulative { 0 } else { step }, step]);
        style
    }

    /// Whether `max_value` is fitted alike for the two.
    #[cfg(feature = "viewer")]
    pub fn shares_scale_with(&self, other: &Self) -> bool {
        let length = |style: &Self| {
            style.selection.window.filter(|_| !self.settings.cumulative).map(|[first, last]| last - first)
        };
        Arc::ptr_eq(&self.look, &other.look) && length(self) == length(other)
    }

    /// For the rows of a matrix that lie outside its brushes.
    pub fn pale(&self) -> Self {
        let mut style = Self { coloring: Coloring::Plain, ..self.clone() };
        (style.theme.fill, style.theme.negative_fill) = (self.theme.context, self.theme.context);
        (style.theme.marks.stroke_width, style.settings.pies, style.settings.labels) = (Some(0.0), false, None);
        style
    }

    pub fn camera(&self, summary: &Summary) -> Camera {
        framing::camera(&self.settings, &summary.surveyed.survey, &summary.projector, &self.layout)
    }

    /// The view of all the data.
    pub fn whole_view(&self, summary: &Summary) -> Camera {
        let settings = Settings { bbox: None, camera: None, ..self.settings.clone() };
        framing::camera(&settings, &summary.surveyed.survey, &summary.projector, &self.layout)
    }

    /// The camera at a zoom, or as near to it as a user may go, with the place that `shown` has under `px` kept there.
    pub fn zoomed(&self, summary: &Summary, shown: Camera, zoom: f64, px: DVec2) -> Camera {
        let frame = self.layout.panel_at(px).map_or(self.layout.frames[0], |(_, frame)| frame);
        let reachable = framing::zoom_within_reach(zoom, shown.world_from_px(frame, px), self.whole_view(summary));
        // A view that was given from beyond that reach stays, and does not jump into it.
        shown.zoomed_to(reachable.clamp(zoom.min(shown.zoom), zoom.max(shown.zoom)), frame, px)
    }

    /// For a panel and a margin around it.
    pub fn tile_request(&self, camera: Camera, margin_px: f64) -> TileRequest {
        TileRequest { camera, size_px: self.layout.frames[0].size() + 2.0 * margin_px, ratio: self.settings.ratio() }
    }

    /// Without `max_value`, `max_value` is the largest row's value.
    pub fn rules(&self, zoom: f64, max_value: Option<f64>) -> Rules {
        let scale =
            SizeScale { max_value: max_value.unwrap_or(self.rules.scale.max_value), ..self.rules.scale.clone() };
        let gap_px = self.spacing.map_or(self.rules.gap_px, |spacing| spacing.gap_px(zoom));
        Rules { zoom, scale, gap_px, ..self.rules.clone() }
    }

    #[inline]
    pub fn categories(&self, combination: u32) -> CategoryIndices {
        let index = |categories: &Categories| {
            categories.of_combination.get(combination as usize).copied().unwrap_or(usize::MAX)
        };
        CategoryIndices { color: index(&self.colors), shape: index(&self.shapes) }
    }

    #[inline]
    pub fn mark(
        &self,
        center_px: DVec2,
        radius_px: f64,
        categories: CategoryIndices,
        color_value: Option<f64>,
        is_negative: bool,
    ) -> Mark {
        // The last shape also serves for all lesser categories.
        let shape = self.settings.shape.unwrap_or(Shape::ALL[categories.shape.min(Shape::ALL.len() - 1)]);
        let with = |fill| self.theme.marks.mark(center_px, radius_px, fill, shape);
        match &self.coloring {
            Coloring::Plain => with(if is_negative { self.theme.negative_fill } else { self.theme.fill }),
            coloring => {
                let mark = with(coloring.color(categories.color, color_value).unwrap_or(self.theme.other));
                if is_negative { mark.hollow() } else { mark }
            }
        }
    }

    /// What area shows, in words.
    pub fn quantity(&self, is_merged: bool) -> String {
        let settings = &self.settings;
        let value = settings.value.as_deref().or(settings.count.as_deref()).unwrap_or("rows");
        let named = match (&settings.per, settings.times.filter(|times| *times != 1.0)) {
            (Some(per), Some(times)) => format!("{value} per {} {per}", grouped(times)),
            (Some(per), None) => format!("{value} per {per}"),
            (None, _) if is_merged && settings.value.is_some() => format!("{} of {value}", settings.aggregate.name()),
            (None, _) => value.to_owned(),
        };
        settings.legend_title.clone().unwrap_or(named)
    }
}

/// Puts the categories that the palette names first, in its order. The rest are "other".
fn named_coloring(settings: &Settings, categories: &mut Categories, notes: &mut Vec<String>) -> Result<Coloring> {
    let (mut named, mut colors, mut absent) = (Vec::new(), Vec::new(), Vec::new());
    for (name, color) in colors_by_name(settings.palette.as_deref().unwrap_or(""))? {
        match categories.find(name) {
            Some(index) if named.contains(&index) => {
                return Err(Error::usage(format!("{PALETTE} gives {} two colours; drop one", quoted(name))));
            }
            Some(index) => {
                named.push(index);
                colors.push(color);
            }
            None => absent.push(name),
        }
    }
    // A filter is meant to leave some out.
    notes.extend(categories.absence(PALETTE, &absent).filter(|_| settings.filter.is_empty() || named.is_empty()));
    *categories = categories.led_by(&named);
    Ok(Coloring::Categories(colors))
}
