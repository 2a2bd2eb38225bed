//! Which options belong to the whole map, and which to each kind of layer.

use roundel_core::choice;

choice! {
    /// What a layer draws.
    LayerKind {
        /// A symbol for each row, or for each group of rows.
        Symbols = "symbols",
        /// Regions that are filled.
        Areas = "areas",
        /// The shapes of a file.
        Outlines = "outlines",
    }
}

const OF_MAP: &str = "step cumulative window fps strict background theme land water border style title subtitle caption \
    credit font font-size locale x-title y-title legend-position projection basemap raster-opacity place-names bbox fit \
    camera log-x log-y zero equal-aspect size pixel-ratio dpi bare page-size alt backend";
const OF_AREAS: &str = "x y region regions region-key within value per times count filter time crs delimiter encoding \
    decimal date-format time-zone skip-rows sheet layer unpivot classes classify by-region aggregate color palette \
    color-scale color-breaks opacity stroke stroke-width legend legend-title color-title legend-note tooltip number-format";
const OF_OUTLINES: &str = "fill opacity stroke stroke-width";

fn lists(names: &str, option: &str) -> bool {
    names.split(' ').any(|name| name == option)
}

pub fn is_of_map(option: &str) -> bool {
    lists(OF_MAP, option)
}

impl LayerKind {
    pub(crate) fn takes(self, option: &str) -> bool {
        match self {
            Self::Symbols => !is_of_map(option),
            Self::Areas => lists(OF_AREAS, option),
            Self::Outlines => lists(OF_OUTLINES, option),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_option_exists() {
        for name in [OF_MAP, OF_AREAS, OF_OUTLINES].iter().flat_map(|names| names.split(' ')) {
            assert!(crate::settings::options::find(name).is_ok(), "{name}");
        }
    }
}
