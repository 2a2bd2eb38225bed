//! GeoPackage layers, by SQLite.

use crate::crs;
use crate::parse::Cell;
use crate::parse::well_known::from_wkb;
use crate::source::{Source, choose, damaged};
use crate::table::{Feeder, Opening, Scan, Schema, Table};
use roundel_core::error::Result;
use roundel_core::option::LAYER;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

pub struct GeoPackage {
    source: Source,
    layer: String,
    fields: Vec<String>,
    /// For each field, whether its integers are truths.
    is_boolean: Vec<bool>,
    schema: Schema,
}

fn connect(source: &Source) -> Result<Connection> {
    Connection::open_with_flags(&source.path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(damaged)
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn texts(database: &Connection, query: &str, parameters: impl rusqlite::Params) -> Result<Vec<String>> {
    database
        .prepare(query)
        .and_then(|mut rows| rows.query_map(parameters, |row| row.get(0))?.collect())
        .map_err(damaged)
}

/// By its EPSG code if that is known, and else as the file defines it.
fn system(database: &Connection, layer: &str) -> Result<Option<String>> {
    let from =
        "FROM gpkg_spatial_ref_sys JOIN gpkg_geometry_columns USING (srs_id) WHERE table_name = ? AND srs_id > 0";
    let field = |name: &str| {
        database.query_row(&format!("SELECT {name} {from}"), [layer], |row| row.get::<_, String>(0)).optional()
    };
    let code = field("organization || ':' || organization_coordsys_id").map_err(damaged)?;
    if code.as_deref().is_none_or(|code| crs::parse(code).is_ok()) {
        return Ok(code);
    }
    // An extension keeps the systems that old WKT cannot spell.
    let definitions = ["definition_12_063", "definition"].map(|name| field(name).ok().flatten());
    let is_named = code.as_deref().is_some_and(|code| code.to_uppercase().starts_with("EPSG:"));
    Ok(definitions.into_iter().flatten().find(|text| text.contains('[')).or(code.filter(|_| is_named)))
}

impl GeoPackage {
    pub fn open(source: Source, opening: &Opening) -> Result<Self> {
        let database = connect(&source)?;
        // SQLite reads the missing end of a last page as zeros.
        let page_bytes: i64 = database.pragma_query_value(None, "page_size", |row| row.get(0)).map_err(damaged)?;
        if !source.size().is_multiple_of(page_bytes as u64) {
            return Err(damaged("its last page is incomplete"));
        }
        // Views are left out: one can compute rows for ever.
        let tables = "SELECT name FROM sqlite_master WHERE type = 'table'";
        let query = format!("SELECT table_name FROM gpkg_geometry_columns WHERE table_name IN ({tables}) ORDER BY 1");
        let layers = texts(&database, &query, [])?;
        let layer = layers[choose(&layers, opening.layer.as_deref(), LAYER)?].clone();
        let fields = texts(&database, "SELECT name FROM pragma_table_info(?)", [&layer])?;
        let types = texts(&database, "SELECT type FROM pragma_table_info(?)", [&layer])?;
        let is_boolean = types.iter().map(|name| name.eq_ignore_ascii_case("BOOLEAN")).collect();
        let geometry =
            texts(&database, "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?", [&layer])?;
        let mut schema = Schema::new("GeoPackage", fields.iter().cloned())?;
        schema.crs = system(&database, &layer)?;
        schema.geometry = fields.iter().position(|field| geometry.iter().any(|name| name.eq_ignore_ascii_case(field)));
        schema.details.push(("layer", layer.clone()));
        Ok(Self { source, layer, fields, is_boolean, schema })
    }
}

/// A GeoPackage geometry is WKB behind a header and an envelope.
fn position(blob: &[u8]) -> Result<Cell<'static>> {
    let envelope_bytes = blob.get(3).and_then(|flags| [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)));
    let wkb = envelope_bytes.and_then(|bytes| blob.get(8 + bytes..)).filter(|_| blob.starts_with(b"GP"));
    Ok(from_wkb(wkb.unwrap_or_default())?.into())
}

impl Table for GeoPackage {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let database = connect(&self.source)?;
        let is_wanted = |column: usize| scan.requests.iter().any(|request| request.column == column);
        let selected =
            self.fields.iter().enumerate().map(|(i, name)| if is_wanted(i) { identifier(name) } else { "NULL".into() });
        let query =
            format!("SELECT {} FROM {} NOT INDEXED", selected.collect::<Vec<_>>().join(","), identifier(&self.layer));
        let mut statement = database.prepare(&query).map_err(damaged)?;
        let mut rows = statement.query([]).map_err(damaged)?;
        let (mut feeder, mut number) = (Feeder::new(scan), 0);
        while let Some(row) = rows.next().map_err(damaged)? {
            number += 1;
            let cell = |column| match row.get_ref(column).map_err(damaged)? {
                ValueRef::Integer(number) if self.is_boolean[column] => Ok(Cell::truth(number != 0)),
                ValueRef::Integer(number) => Ok(Cell::integer(number)),
                ValueRef::Real(number) => Ok(Cell::Number(number)),
                ValueRef::Text(text) => Ok(Cell::Text(String::from_utf8_lossy(text))),
                ValueRef::Blob(blob) if self.schema.geometry == Some(column) => position(blob),
                ValueRef::Blob(_) | ValueRef::Null => Ok(Cell::Missing),
            };
            if !feeder.row(number, cell)? {
                break;
            }
        }
        scan.progress.advance(self.source.size());
        feeder.finish()
    }
}
