//! Options that are one of a few named things, and are settled before there is a plan.

use roundel_core::choice;
use std::path::PathBuf;

choice! {
    /// Which symbols that were moved apart have a line to their true place.
    Leaders {
        /// Those that are far from it.
        Auto = "auto",
        /// None.
        None = "none",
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
