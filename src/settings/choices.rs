//! Settings that are one of a few named things.

use super::text::{Field, Text};
use crate::calendar::{DAY_US, HOUR_US, Interval, WEEK_US};
use crate::error::{Error, Result};
use crate::option::BACKEND;
use crate::spelling::Wording;
use crate::text::{quoted, suggestion};
use std::path::PathBuf;

/// An enum whose variants have command-line names. The first is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $(#[$first_doc:meta])* $first:ident = $first_text:literal
        $(, $(#[$variant_doc:meta])* $variant:ident = $text:literal)* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[$first_doc])* #[default] $first,
            $($(#[$variant_doc])* $variant),*
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[Self::$first, $(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self { Self::$first => $first_text, $(Self::$variant => $text),* }
            }
        }

        impl Text for $name {
            const CHOICES: &[&str] = &[$first_text, $($text),*];

            fn parse(text: &str) -> Result<Self> {
                Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(text))
                    .ok_or_else(|| unknown(text, <Self as Text>::CHOICES))
            }

            fn show(&self) -> String {
                self.name().to_owned()
            }
        }
    };
}

fn unknown(text: &str, choices: &[&str]) -> Error {
    let hint = suggestion(text, choices.iter().copied());
    Error::usage(format!("{} is not one of {}.{hint}", quoted(text), choices.join(", ")))
}

choice! {
    /// How a value becomes a radius.
    Scaling {
        /// Twice the value is twice the area.
        Area = "area",
        /// The radius grows with the 0.57th power, because readers underestimate large circles.
        Flannery = "flannery",
        /// Area runs linearly from the least radius at the smallest value to the greatest at `max_value`.
        Range = "range",
        /// One size for each class of values.
        Graded = "graded",
    }
}

choice! {
    /// How much time a frame holds.
    Step {
        /// An hour of the clock.
        Hour = "hour",
        /// A day, from midnight.
        Day = "day",
        /// A week, from Monday.
        Week = "week",
        /// A month of the calendar.
        Month = "month",
        /// A year of the calendar.
        Year = "year",
    }
}

impl Step {
    pub(crate) fn interval(self) -> Interval {
        match self {
            Self::Hour => Interval::Microseconds(HOUR_US),
            Self::Day => Interval::Microseconds(DAY_US),
            Self::Week => Interval::Microseconds(WEEK_US),
            Self::Month => Interval::Months(1),
            Self::Year => Interval::YEAR,
        }
    }
}

choice! {
    /// How values are divided into classes.
    Classify {
        /// As many rows in each class.
        Quantile = "quantile",
        /// Classes of equal width.
        Equal = "equal",
        /// The least variance within classes.
        Jenks = "jenks",
    }
}

choice! {
    /// What happens where symbols overlap.
    Overlap {
        /// Symbols that touch become one, until none touch.
        Merge = "merge",
        /// Every row is drawn, translucent, largest first.
        Blend = "blend",
        /// Rows are grouped by k-means, and groups that touch are merged.
        Kmeans = "kmeans",
    }
}

choice! {
    /// What a merged symbol shows of its rows' values.
    Aggregate {
        /// Their total. Rows of opposite signs stay apart.
        Sum = "sum",
        /// Their mean, at the rows' mean position.
        Mean = "mean",
        /// The highest, at its own row.
        Max = "max",
        /// The lowest, at its own row.
        Min = "min",
    }
}

impl Aggregate {
    /// Whether one row stands for all.
    pub(crate) fn is_extreme(self) -> bool {
        matches!(self, Self::Max | Self::Min)
    }
}

choice! {
    /// How the colour column is read.
    ColorScale {
        /// Categories for text; for numbers, diverging if they reach well to both sides of zero and else sequential.
        Auto = "auto",
        /// A colour for each of the leading categories.
        Category = "category",
        /// A ramp from the least number to the greatest.
        Sequential = "sequential",
        /// Two ramps that meet at zero.
        Diverging = "diverging",
        /// A ramp over the logarithm.
        Log = "log",
        /// A colour for each class of numbers.
        Classed = "classed",
    }
}

choice! {
    /// The outline of a symbol. Equal values have equal areas in every shape.
    Shape {
        /// A circle.
        Circle = "circle",
        /// A square.
        Square = "square",
        /// A square on its corner.
        Diamond = "diamond",
        /// An equilateral triangle, pointing up.
        Triangle = "triangle",
        /// A regular hexagon, pointing up.
        Hexagon = "hexagon",
    }
}

choice! {
    /// A set of default colours.
    Theme {
        /// For paper.
        Light = "light",
        /// For dark pages.
        Dark = "dark",
    }
}

choice! {
    /// The form of the size legend.
    Legend {
        /// Symbols inside each other, with leader lines.
        Nested = "nested",
        /// Symbols side by side.
        Linear = "linear",
        /// No legend of any kind.
        None = "none",
    }
}

choice! {
    /// Where a legend stands.
    Corner {
        /// Bottom left.
        BottomLeft = "bottom-left",
        /// Bottom right.
        BottomRight = "bottom-right",
        /// Top right.
        TopRight = "top-right",
        /// Top left.
        TopLeft = "top-left",
        /// At the top of a column of its own, to the right of the map.
        Outside = "outside",
    }
}

choice! {
    /// Which rows the view is fitted to.
    Fit {
        /// Every row.
        All = "all",
        /// All but the few that lie far from all the rest.
        Bulk = "bulk",
    }
}

choice! {
    /// What draws the picture.
    Backend {
        /// wgpu if there is any adapter, else the CPU.
        Auto = "auto",
        /// wgpu, or an error.
        Gpu = "gpu",
        /// The CPU rasteriser, for machines with no adapter.
        Cpu = "cpu",
        /// A device that checks all and draws nothing, with which `bench` times the CPU's share of a frame.
        Null = "null",
    }
}

impl Backend {
    /// For whatever must draw.
    pub(crate) fn null_refusal() -> Error {
        let purpose = Wording { command: ", and is for `roundel bench`", python: "" };
        Error::usage(format!("{BACKEND}=null draws nothing{purpose}; drop it"))
    }
}

choice! {
    /// The decimal mark of numbers in text.
    Decimal {
        /// `1,234.5`
        Point = ".",
        /// `1.234,5`
        Comma = ",",
    }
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

/// What lies under the symbols of a map.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basemap {
    /// The built-in land, lakes and borders.
    #[default]
    Auto,
    /// Nothing.
    None,
    /// A file of polygons and lines, a PMTiles or MBTiles archive, or the URL of PMTiles, a TileJSON or a template.
    File(PathBuf),
    /// Street tiles from OpenFreeMap, over the network.
    Streets,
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
