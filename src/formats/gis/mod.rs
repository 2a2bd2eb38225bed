//! Shapefile, GeoPackage, FlatGeobuf, KML and GPX.

mod dbf;
mod flatgeobuf;
mod geopackage;
mod gpx;
mod kml;
mod shapefile;
mod xml_table;

#[cfg(feature = "gis")]
pub use flatgeobuf::FlatGeobuf;
#[cfg(feature = "gis")]
pub use geopackage::GeoPackage;
#[cfg(feature = "gis")]
pub use gpx::GPX;
#[cfg(feature = "gis")]
pub use kml::KML;
#[cfg(feature = "gis")]
pub use shapefile::Shapefile;
#[cfg(feature = "gis")]
pub use xml_table::XmlTable;
