//! A category or a number to a colour.

use super::palette::Palette;
use super::ticks::Domain;
use crate::color::Color;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ramp {
    pub palette: Palette,
    pub domain: Domain,
}

impl Coloring {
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
