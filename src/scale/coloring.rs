//! A category or a number to a colour.

use super::categories::Categories;
use super::classes;
use super::palette::{Backdrop, Palette, RAMP_STEPS};
use super::ticks::Domain;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::option::{COLOR, COLOR_SCALE};
use crate::settings::{ColorScale, Settings, Theme};
use crate::stats::Survey;

/// Numbers diverge only if the shorter side of zero is more than this share of the longer.
const NEGLIGIBLE_SIDE: f64 = 0.1;
/// Its middle is straw, since grey is the land, and the rows without a number.
const DIVERGING: [u32; 5] = [0x1b5899, 0x5b9fcc, 0xdcc06a, 0xe0794f, 0xa81529];

#[derive(Clone, Debug, PartialEq)]
pub enum Coloring {
    /// The fill, or the second colour for negatives.
    Plain,
    /// The colours of the leading categories. The rest are "other".
    Categories(Vec<Color>),
    Ramp(Ramp),
    Classed {
        breaks: Vec<f64>,
        colors: Vec<Color>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ramp {
    pub palette: Palette,
    pub domain: Domain,
}

impl Coloring {
    /// A blank gets no colour of its own.
    pub fn of_categories(settings: &Settings, categories: &Categories, backdrop: Backdrop) -> Result<Self> {
        let count = categories.names.iter().filter(|name| !name.is_empty()).count();
        let mut colors = Palette::parse(settings.palette.as_deref().unwrap_or("okabe-ito"), count.min(12), backdrop)?.0;
        colors.truncate(count);
        Ok(Self::Categories(colors))
    }

    pub fn of_numbers(settings: &Settings, survey: &Survey, backdrop: Backdrop) -> Result<Self> {
        let (least, greatest) = (survey.color_values.least, survey.color_values.greatest);
        let is_log = settings.color_scale == ColorScale::Log;
        if least > greatest || is_log && greatest <= 0.0 {
            return Err(Error::data(format!("the {COLOR} column has no usable number; try {COLOR_SCALE}=category")));
        }
        let is_classed = settings.color_scale == ColorScale::Classed || !settings.color_breaks.is_empty();
        let has_two_sides = (-least).min(greatest) > NEGLIGIBLE_SIDE * (-least).max(greatest);
        let is_diverging = settings.color_scale == ColorScale::Diverging
            || settings.color_scale == ColorScale::Auto && has_two_sides && !is_classed;
        let named = |name: &str| Palette::parse(name, RAMP_STEPS, backdrop);
        // Each default stops short of the end that is faint on the land.
        let palette = match (&settings.palette, settings.theme) {
            (Some(name), _) => named(name)?,
            (None, _) if is_diverging => {
                backdrop.legible(Palette(DIVERGING.map(Color::hex).to_vec()).resampled(RAMP_STEPS))
            }
            (None, Theme::Dark) => Palette(named("viridis")?.0.split_off(7)),
            (None, Theme::Light) => Palette(named("viridis-reversed")?.0.split_off(2)),
        };
        if is_classed {
            let found = || {
                classes::breaks(
                    &survey.color_histogram,
                    1.0,
                    settings.classes.unwrap_or(5),
                    settings.classify.unwrap_or_default(),
                )
            };
            let breaks = if settings.color_breaks.is_empty() { found() } else { settings.color_breaks.clone() };
            let colors =
                (0..=breaks.len()).map(|class| palette.at(class as f64 / breaks.len().max(1) as f64)).collect();
            return Ok(Self::Classed { breaks, colors });
        }
        let farthest = least.abs().max(greatest.abs());
        let (least, greatest) = if is_diverging {
            (-farthest, farthest)
        } else if is_log {
            (survey.positive_color_values.least, greatest)
        } else {
            (least, greatest)
        };
        Ok(Self::Ramp(Ramp {
            palette,
            domain: Domain { least, greatest, is_log, is_whole: !survey.has_fractional_color },
        }))
    }

    /// How many categories have a colour of their own.
    pub fn category_count(&self) -> usize {
        if let Self::Categories(colors) = self { colors.len() } else { 0 }
    }

    /// `None` for a plain symbol, a lesser category, or a number that is missing or off a log scale.
    pub fn color(&self, category: usize, color_value: Option<f64>) -> Option<Color> {
        match self {
            Self::Plain => None,
            Self::Categories(colors) => colors.get(category).copied(),
            Self::Ramp(ramp) => color_value
                .filter(|color_value| !ramp.domain.is_log || *color_value > 0.0)
                .map(|color_value| ramp.palette.at(ramp.domain.share(color_value))),
            Self::Classed { breaks, colors } => {
                color_value.map(|color_value| colors[breaks.partition_point(|limit| *limit <= color_value)])
            }
        }
    }
}
