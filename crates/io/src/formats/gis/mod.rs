//! Shapefile, GeoPackage, FlatGeobuf, KML and GPX.

mod dbf;
mod flatgeobuf;
mod geopackage;
mod gpx;
mod kml;
mod shapefile;
mod xml_table;

pub use flatgeobuf::FlatGeobuf;
pub use geopackage::GeoPackage;
pub use gpx::GPX;
pub use kml::KML;
pub use shapefile::Shapefile;
pub use xml_table::XmlTable;
