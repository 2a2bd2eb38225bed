//! Options that are one of a few named things, to and from their text.

use super::scope::LayerKind;
use super::text::{Field, Text};
use crate::export::Backend;
use crate::spec::{Basemap, ColorScale, Fit, Leaders, Overlap};
use roundel_core::choices::{Aggregate, Classify, Corner, Legend, Scaling, Shape, Step, Theme};
use roundel_core::error::{Error, Result};
use roundel_core::text::{quoted, suggestion};
use roundel_io::parse::Decimal;

macro_rules! text_by_name {
    ($($choice:ty),*) => {$(
        impl Text for $choice {
            const CHOICES: &[&str] = Self::NAMES;

            fn parse(text: &str) -> Result<Self> {
                let named = Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(text));
                named.ok_or_else(|| unknown(text, Self::NAMES))
            }

            fn show(&self) -> String {
                self.name().to_owned()
            }
        }
    )*};
}

text_by_name!(
    Aggregate, Backend, Classify, ColorScale, Corner, Decimal, Fit, LayerKind, Leaders, Legend, Overlap, Scaling,
    Shape, Step, Theme
);

fn unknown(text: &str, choices: &[&str]) -> Error {
    let hint = suggestion(text, choices.iter().copied());
    Error::usage(format!("{} is not one of {}.{hint}", quoted(text), choices.join(", ")))
}

/// How positions are laid on the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Equal Earth for a world-wide view, Mercator for a regional one.
    #[default]
    Auto,
    /// The equal-area world map of Šavrič, Patterson and Jenny.
    EqualEarth,
    /// Web Mercator.
    Mercator,
    /// No map: a bubble chart with axes.
    Plane,
    /// The projected coordinate system with this EPSG or ESRI code.
    Epsg(u32),
    /// An equal-area projection centred on the view.
    Local,
    /// The United States, with Alaska, Hawaii and Puerto Rico as insets.
    AlbersUsa,
    /// Robinson's world map.
    Robinson,
    /// Mollweide's equal-area world map.
    Mollweide,
}

impl Text for Projection {
    const CHOICES: &[&str] =
        &["auto", "equal-earth", "mercator", "local", "albers-usa", "robinson", "mollweide", "plane"];

    fn parse(text: &str) -> Result<Self> {
        let lower = text.to_ascii_lowercase();
        let named = [
            Self::Auto,
            Self::EqualEarth,
            Self::Mercator,
            Self::Local,
            Self::AlbersUsa,
            Self::Robinson,
            Self::Mollweide,
            Self::Plane,
        ]
        .into_iter()
        .find(|p| p.show() == lower);
        named
            .or_else(|| Some(Self::Epsg(lower.strip_prefix("epsg:").or(lower.strip_prefix("esri:"))?.parse().ok()?)))
            .ok_or_else(|| unknown(text, &[<Self as Text>::CHOICES, &["EPSG:N", "+proj=…"]].concat()))
    }

    fn show(&self) -> String {
        match self {
            Self::Auto => "auto".into(),
            Self::EqualEarth => "equal-earth".into(),
            Self::Mercator => "mercator".into(),
            Self::Local => "local".into(),
            Self::AlbersUsa => "albers-usa".into(),
            Self::Robinson => "robinson".into(),
            Self::Mollweide => "mollweide".into(),
            Self::Plane => "plane".into(),
            Self::Epsg(code) => format!("EPSG:{code}"),
        }
    }
}

/// A projection, or a PROJ string in its place.
impl Field for (Projection, Option<String>) {
    const CHOICES: &[&str] = <Projection as Text>::CHOICES;

    fn set(&mut self, text: &str) -> Result<()> {
        let is_proj_string = text.trim_start().starts_with('+');
        *self = if is_proj_string { (Projection::Auto, Some(text.to_owned())) } else { (Text::parse(text)?, None) };
        Ok(())
    }

    fn get(&self) -> Vec<String> {
        vec![self.1.clone().unwrap_or_else(|| self.0.show())]
    }
}

impl Text for Basemap {
    fn parse(text: &str) -> Result<Self> {
        Ok(match text {
            "auto" => Self::Auto,
            "none" => Self::None,
            "streets" => Self::Streets,
            path => Self::File(path.into()),
        })
    }

    fn show(&self) -> String {
        match self {
            Self::Auto => "auto".into(),
            Self::None => "none".into(),
            Self::Streets => "streets".into(),
            Self::File(path) => path.display().to_string(),
        }
    }
}
