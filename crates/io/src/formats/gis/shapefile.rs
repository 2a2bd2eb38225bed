//! Shapefiles with their .dbf, .prj and .cpg.

use super::dbf::Dbf;
use crate::parse::Cell;
use crate::source::{Charset, Source, damaged, guarded, read_more};
use crate::table::{Feeder, Opening, Scan, Schema, Table};
use glam::{DVec2, dvec2};
use roundel_core::error::Result;
use roundel_core::geo::{Geometry, polygons_of_rings};
use roundel_core::option::ENCODING;
use roundel_core::text::quoted;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

pub struct Shapefile {
    source: Source,
    attributes: Option<Dbf>,
    schema: Schema,
}

fn companion(path: &Path, ending: &str) -> Option<PathBuf> {
    [ending.to_owned(), ending.to_uppercase()]
        .into_iter()
        .map(|ending| path.with_extension(ending))
        .find(|path| path.is_file())
}

fn companion_text(path: &Path, ending: &str) -> Option<String> {
    let mut bytes = Vec::new();
    read_more(&mut File::open(companion(path, ending)?).ok()?, &mut bytes, 1 << 16).ok()?;
    Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().to_owned())
        .filter(|text| !text.is_empty())
}

pub fn crs_of(path: &Path) -> Option<String> {
    companion_text(path, "prj")
}

/// Walks the record headers first: the reader allocates whatever counts they declare. Gives the records.
fn check_layout(source: &Source) -> std::io::Result<u64> {
    let mut file = BufReader::new(source.file().map_err(std::io::Error::other)?);
    let mut header = [0; 100];
    file.read_exact(&mut header)?;
    let word = |bytes: &[u8], at: usize| [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
    let end = 2 * u64::from(u32::from_be_bytes(word(&header, 24)));
    let (mut at, mut records) = (100, 0);
    while at < end {
        file.read_exact(&mut header[..8])?;
        let length = 2 * u64::from(u32::from_be_bytes(word(&header, 4)));
        let mut start = [0; 44];
        file.read_exact(&mut start[..length.min(44) as usize])?;
        file.seek_relative(length.saturating_sub(44) as i64)?;
        let [kind, first, second] = [0, 36, 40].map(|at| u64::from(u32::from_le_bytes(word(&start, at))));
        let needed = match kind {
            0 | 1 | 11 | 21 => 0,
            8 | 18 | 28 => 16 * first,
            _ => 4 * first + 16 * second,
        };
        (at, records) = (at + 8 + length, records + 1);
        if needed > length || at > source.size() {
            return Err(std::io::Error::other(format!("shape {records} runs past its end")));
        }
    }
    Ok(records)
}

/// Calls `each` with every geometry, for as long as it returns `true`.
pub fn geometries(source: &Source, mut each: impl FnMut(Geometry) -> Result<bool>) -> Result<()> {
    check_layout(source).map_err(damaged)?;
    let file = BufReader::new(source.file()?);
    let mut reader = guarded(|| ShapeReader::new(file))?;
    let mut shapes = reader.iter_shapes();
    while let Some(shape) = guarded(|| shapes.next().transpose())? {
        if !each(geometry(shape))? {
            break;
        }
    }
    Ok(())
}

fn geometry(shape: Shape) -> Geometry {
    fn path(points: &[impl HasXY]) -> Vec<DVec2> {
        points.iter().map(|point| dvec2(point.x(), point.y())).collect()
    }
    fn polygons<P: HasXY>(rings: &[PolygonRing<P>]) -> Vec<Vec<Vec<DVec2>>> {
        let paths = |are_holes: bool| {
            let such = rings.iter().filter(|ring| matches!(ring, PolygonRing::Inner(_)) == are_holes);
            such.map(|ring| path(ring.points())).collect()
        };
        polygons_of_rings(paths(false), paths(true))
    }
    let mut geometry = Geometry::default();
    match shape {
        Shape::Point(point) => geometry.points = path(&[point]),
        Shape::PointM(point) => geometry.points = path(&[point]),
        Shape::PointZ(point) => geometry.points = path(&[point]),
        Shape::Multipoint(shape) => geometry.points = path(shape.points()),
        Shape::MultipointM(shape) => geometry.points = path(shape.points()),
        Shape::MultipointZ(shape) => geometry.points = path(shape.points()),
        Shape::Polyline(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::PolylineM(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::PolylineZ(shape) => geometry.lines = shape.parts().iter().map(|part| path(part)).collect(),
        Shape::Polygon(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::PolygonM(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::PolygonZ(shape) => geometry.polygons = polygons(shape.rings()),
        Shape::Multipatch(shape) => {
            geometry.points = shape.patches().iter().flat_map(|patch| path(patch.points())).collect()
        }
        Shape::NullShape => {}
    }
    geometry
}

/// The charset that `encoding` or the .cpg names.
fn stated_charset(path: &Path, opening: &Opening, notes: &mut Vec<String>) -> Result<Option<Charset>> {
    if let Some(label) = &opening.encoding {
        return Charset::named(label).map(Some);
    }
    let Some(label) = companion_text(path, "cpg") else { return Ok(None) };
    let charset = Charset::from_label(&label);
    if charset.is_none() {
        notes.push(format!(
            "the .cpg names {}, which is no known encoding, so one is guessed ({ENCODING} overrides)",
            quoted(&label)
        ));
    }
    Ok(charset)
}

impl Shapefile {
    pub fn open(source: Source, opening: &Opening) -> Result<Self> {
        let (shapes, mut notes) = (check_layout(&source).map_err(damaged)?, Vec::new());
        let charset = stated_charset(&source.path, opening, &mut notes)?;
        let attributes = companion(&source.path, "dbf").map(|path| Dbf::open(&path, charset)).transpose()?;
        if let Some(dbf) = attributes.as_ref().filter(|dbf| dbf.records != shapes) {
            return Err(damaged(format!("{shapes} shapes, but {} records in the .dbf", dbf.records)));
        }
        let names = attributes.iter().flat_map(|dbf| &dbf.fields).map(|field| field.name.clone());
        let mut schema = Schema { notes, ..Schema::new("Shapefile", names.chain(["geometry".to_owned()]))? };
        (schema.geometry, schema.crs, schema.rows) =
            (Some(schema.columns.len() - 1), crs_of(&source.path), Some(shapes));
        match &attributes {
            Some(dbf) => schema.details.push(("encoding", dbf.charset.name())),
            None => schema.notes.push("there is no .dbf beside the .shp, so the shapes have no columns".to_owned()),
        }
        Ok(Self { source, attributes, schema })
    }
}

impl Table for Shapefile {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let mut records = self.attributes.as_ref().map(Dbf::reader).transpose()?;
        let (mut feeder, mut number) = (Feeder::new(scan), 0);
        geometries(&self.source, |geometry| {
            number += 1;
            let Some(record) = records.as_mut().map_or(Ok(Some(&[][..])), |records| records.next())? else {
                return Ok(true);
            };
            feeder.row(number, |column| match &self.attributes {
                Some(dbf) if column < dbf.fields.len() => Ok(dbf.cell(record, column)),
                _ => Ok(Cell::from(geometry.clone())),
            })
        })?;
        scan.progress.advance(self.source.size());
        feeder.finish()
    }
}
