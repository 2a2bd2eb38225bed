//! Which base maps are tiles, and opening them.

use super::pmtiles::{self, PmTiles};
use super::provider::{Provider, RASTER_FORMATS};
use crate::source::url;
use roundel_core::error::{Error, Result};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

const STREETS_URL: &str = "https://tiles.openfreemap.org/planet";
const STREETS_VARIABLE: &str = "ROUNDEL_STREETS_URL";
/// A URL with one of these endings is a file of shapes.
const SHAPE_ENDINGS: [&str; 10] =
    ["geojson", "geojsonl", "shp", "zip", "gpkg", "fgb", "kml", "kmz", "parquet", "arrow"];

pub enum Address {
    PmTiles(PathBuf),
    MbTiles(PathBuf),
    Url(String),
}

impl Address {
    pub fn of_streets() -> Self {
        let path = PathBuf::from(std::env::var_os(STREETS_VARIABLE).unwrap_or(STREETS_URL.into()));
        Self::of(&path).unwrap_or(Self::PmTiles(path))
    }

    /// `None` if what is there is not tiles.
    pub fn of(path: &Path) -> Option<Self> {
        if let Some(address) = url::of(path) {
            let is_tiles = address.contains("{z}") || !SHAPE_ENDINGS.contains(&url::ending(address).as_str());
            return is_tiles.then(|| Self::Url(address.to_owned()));
        }
        let mut head = [0; pmtiles::MAGIC.len()];
        let is_pmtiles = path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
            && head == pmtiles::MAGIC;
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("mbtiles") if !is_pmtiles => Some(Self::MbTiles(path.to_owned())),
            ending if is_pmtiles || ending == Some("pmtiles") => Some(Self::PmTiles(path.to_owned())),
            _ => None,
        }
    }

    /// As far as is known without asking a server.
    pub fn is_raster(&self) -> bool {
        match self {
            Self::Url(address) => RASTER_FORMATS.contains(&url::ending(address).as_str()),
            _ => self.open().is_ok_and(|provider| provider.description().is_raster),
        }
    }

    /// For messages. Of a URL only the server is named, since a key may be anywhere in the rest.
    pub(super) fn name(&self) -> String {
        match self {
            Self::PmTiles(path) | Self::MbTiles(path) => path.display().to_string(),
            Self::Url(address) => url::server(address),
        }
    }

    /// For a credit, where the source gives none.
    pub(super) fn short_name(&self) -> String {
        let name = self.name();
        name.rsplit(['/', '\\']).next().unwrap_or(&name).to_owned()
    }

    pub(super) fn open(&self) -> Result<Box<dyn Provider>> {
        let file = |path: &Path| File::open(path).map_err(crate::source::unreadable);
        match self {
            Self::PmTiles(path) => Ok(Box::new(PmTiles::open(Box::new(Mutex::new(file(path)?)))?)),
            #[cfg(feature = "gis")]
            Self::MbTiles(path) => Ok(Box::new(file(path).and_then(|_| super::mbtiles::MbTiles::open(path))?)),
            #[cfg(feature = "http")]
            Self::Url(address) => super::server::open(address),
            #[allow(unreachable_patterns, reason = "it is reached only where a feature is off")]
            _ => Err(Error::data("MBTiles need roundel's `gis` feature, and a URL its `http` feature; build with it")),
        }
    }
}
