//! Which base map is wanted.

use crate::places::Area;
use crate::tiles::Address;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub enum BasemapChoice {
    BuiltIn,
    /// The built-in one, with the countries of these provinces brought forward.
    Provinces(Vec<Area>),
    /// The built-in one, under the regions of a file.
    UnderRegions,
    /// Nothing, for areas and outlines to lie on.
    Blank,
    /// A file of shapes or of tiles, or a URL.
    Path(PathBuf),
    Streets,
}

impl BasemapChoice {
    /// `None` if it is not of tiles.
    pub(super) fn address(&self) -> Option<Address> {
        match self {
            Self::BuiltIn | Self::Provinces(_) | Self::UnderRegions | Self::Blank => None,
            Self::Path(path) => Address::of(path),
            Self::Streets => Some(Address::of_streets()),
        }
    }

    pub fn is_shape_file(&self) -> bool {
        matches!(self, Self::Path(_) | Self::UnderRegions) && self.address().is_none()
    }

    pub fn has_raster_tiles(&self) -> bool {
        self.address().is_some_and(|address| address.is_raster())
    }
}
