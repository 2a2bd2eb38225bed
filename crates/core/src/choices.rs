//! Options that are one of a few named things, and mean the same to every stage.

use crate::calendar::{DAY_US, HOUR_US, Interval, WEEK_US};
use serde::{Deserialize, Serialize};

/// An enum whose variants have names. The first is the default.
#[macro_export]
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

        #[doc(hidden)]
        impl $name {
            pub const ALL: &[Self] = &[Self::$first, $(Self::$variant),*];
            pub const NAMES: &[&str] = &[$first_text, $($text),*];

            pub fn name(self) -> &'static str {
                match self { Self::$first => $first_text, $(Self::$variant => $text),* }
            }
        }
    };
}

choice! {
    /// How a value becomes a radius.
    #[derive(Serialize, Deserialize)]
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
    /// What happens where symbols overlap.
    #[derive(Serialize, Deserialize)]
    Overlap {
        /// Symbols that touch become one, until none touch.
        Merge = "merge",
        /// Every row is drawn, translucent, largest first.
        Blend = "blend",
        /// Rows are grouped by k-means, and groups that touch are merged.
        Kmeans = "kmeans",
        /// Each row or region keeps a symbol of its own, and those are moved until none touch.
        Apart = "apart",
    }
}

choice! {
    /// Which rows the view is fitted to.
    #[derive(Serialize, Deserialize)]
    Fit {
        /// Every row.
        All = "all",
        /// All but the few that lie far from all the rest.
        Bulk = "bulk",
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
        /// Three months, from January, April, July or October.
        Quarter = "quarter",
    }
}

#[doc(hidden)]
impl Step {
    pub fn interval(self) -> Interval {
        match self {
            Self::Hour => Interval::Microseconds(HOUR_US),
            Self::Day => Interval::Microseconds(DAY_US),
            Self::Week => Interval::Microseconds(WEEK_US),
            Self::Month => Interval::Months(1),
            Self::Quarter => Interval::QUARTER,
            Self::Year => Interval::YEAR,
        }
    }
}

choice! {
    /// How values are divided into classes.
    #[derive(Serialize, Deserialize)]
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
    /// What a merged symbol shows of its rows' values.
    #[derive(Serialize, Deserialize)]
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

#[doc(hidden)]
impl Aggregate {
    /// Of a symbol's rows, that with the greatest rank leads: the largest, or its max or min.
    pub fn rank(self, value: f64) -> f64 {
        match self {
            Self::Max => value,
            Self::Min => -value,
            _ => value.abs(),
        }
    }

    /// Whether one row stands for all.
    pub fn is_extreme(self) -> bool {
        matches!(self, Self::Max | Self::Min)
    }
}

choice! {
    /// The outline of a symbol. Equal values have equal areas in every shape.
    #[derive(Serialize, Deserialize)]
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
    #[derive(Serialize, Deserialize)]
    Theme {
        /// For paper.
        Light = "light",
        /// For dark pages.
        Dark = "dark",
    }
}

choice! {
    /// The form of the size legend.
    #[derive(Serialize, Deserialize)]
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
    #[derive(Serialize, Deserialize)]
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
        /// In a strip above the map.
        Top = "top",
        /// In a strip under the map.
        Bottom = "bottom",
    }
}

#[doc(hidden)]
impl Corner {
    pub fn is_strip(self) -> bool {
        matches!(self, Self::Top | Self::Bottom)
    }
}
