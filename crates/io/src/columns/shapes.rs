//! Reads whole polygons and lines, with their properties: TopoJSON, or any table that has a geometry.

use super::file_set::FileSet;
use crate::formats::{JsonStream, json_table};
use crate::parse::kind::Kind;
use crate::parse::{Cell, Json, position};
use crate::source::{Charset, HEAD_BYTES, Source, damaged, parts, read_more};
use crate::table::{ColumnRequest, Hints, Opening, ReadAs, Schema};
use glam::{DVec2, dvec2};
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Crs, Geometry};
use roundel_core::progress::Progress;
use roundel_core::rows::Place;
use roundel_core::spelling::OptionName;
use std::path::Path;
use std::sync::Mutex;

/// The features of a file.
#[derive(Default)]
pub struct Features {
    pub columns: Vec<String>,
    /// Each geometry, with its text in each column.
    pub rows: Vec<(Geometry, Vec<String>)>,
}

/// Everything in the file as one geometry. `option` names it in an error.
pub fn read_shapes(path: &Path, option: OptionName) -> Result<Geometry> {
    let mut all = Geometry::default();
    read_features(path, option)?.rows.into_iter().for_each(|(geometry, _)| all.append(geometry));
    Ok(all)
}

/// In degrees.
pub fn read_features(path: &Path, option: OptionName) -> Result<Features> {
    let (mut features, crs) = read_native_features(path, option)?;
    for (Geometry { points, lines, polygons }, _) in &mut features.rows {
        for point in polygons.iter_mut().flatten().chain(lines).flatten().chain(points) {
            *point = in_degrees(*point, crs.as_ref()).map_err(|error| error.at(parts::name(path)).of_option(option))?;
        }
    }
    Ok(features)
}

/// In the file's own coordinate system, and with that.
pub fn read_native_features(path: &Path, option: OptionName) -> Result<(Features, Option<Crs>)> {
    let name = parts::name(path);
    let read = || {
        let of_json = if path.is_file() { plain_json(path).map_err(|error| error.at(&name))? } else { None };
        let (features, crs) = of_json.map_or_else(|| of_table(path), Ok)?;
        if features.rows.iter().all(|(geometry, _)| geometry.polygons.is_empty() && geometry.lines.is_empty()) {
            return Err(Error::data("there are no polygons or lines in it; points belong in the input").at(&name));
        }
        Ok((features, Schema { crs, ..Schema::default() }.system().map_err(|error| error.at(&name))?))
    };
    read().map_err(|error: Error| error.of_option(option))
}

pub fn in_degrees(point: DVec2, crs: Option<&Crs>) -> Result<DVec2> {
    crs.map_or(Some(point), |crs| Some(crs.convert(point)?.degrees))
        .filter(|DVec2 { x: lon, y: lat }| lon.abs() <= 360.1 && lat.abs() <= 90.1)
        .map(|DVec2 { x: lon, y: lat }| dvec2(lon, lat.clamp(-90.0, 90.0)))
        .ok_or_else(|| {
            Error::data(format!("{}, {} is not in degrees; convert the file to EPSG:4326", point.x, point.y))
        })
}

impl Features {
    /// Adds a JSON feature or TopoJSON object, with its `id` and its properties.
    fn push(&mut self, geometry: Geometry, json: &Json) {
        let properties =
            json.get("properties").map_or(&[][..], Json::members).iter().map(|(name, value)| (&**name, value));
        let mut texts = Vec::new();
        for (name, value) in json.get("id").map(|id| ("id", id)).into_iter().chain(properties).take(MAX_PROPERTIES) {
            let column = self.columns.iter().position(|column| column == name).unwrap_or(self.columns.len());
            if column < MAX_PROPERTIES {
                self.columns.extend((column == self.columns.len()).then(|| name.to_owned()));
                texts.resize(texts.len().max(column + 1), String::new());
                texts[column] = value.cell().text().into_owned();
            }
        }
        self.rows.push((geometry, texts));
    }
}

/// Later ones cannot serve as a key.
const MAX_PROPERTIES: usize = 500;

/// With the file's coordinate system.
fn of_table(path: &Path) -> Result<(Features, Option<String>)> {
    let progress = Progress::default();
    let files = FileSet::open(&[path.to_owned()], &Opening::default(), &Hints::default(), &progress)?;
    let of_positions = || (0..files.columns.len()).find(|column| files.kind(*column) == Kind::Position);
    let geometry = files.schema().geometry.or_else(of_positions).ok_or_else(|| {
        Error::data("it has no geometry; give GeoJSON, TopoJSON, a shapefile or another GIS format").at(&files.name)
    })?;
    let others: Vec<usize> =
        (0..files.columns.len()).filter(|column| *column != geometry).take(MAX_PROPERTIES).collect();
    let mut requests = vec![ColumnRequest { column: geometry, read_as: ReadAs::Shape }];
    requests.extend(others.iter().map(|column| ColumnRequest { column: *column, read_as: ReadAs::Text }));
    let found = Mutex::new(Vec::new());
    files.scan(&requests, &|_, _| true, &progress, &|part, mut batch| {
        let shapes = std::mem::take(&mut batch.columns[0].as_is);
        let row = |(row, cell): (usize, Cell)| {
            let geometry = match cell {
                Cell::Shape(shape) => *shape,
                cell => position::whole_geometry_in(&cell.text()).unwrap_or_default(),
            };
            let texts = batch.columns[1..].iter().map(|cells| cells.texts.get(row).to_owned()).collect();
            (Place { part, line: batch.lines.get(row) }, (geometry, texts))
        };
        let mut rows: Vec<_> = shapes.into_iter().enumerate().map(row).collect();
        found.lock().expect("no holder panics").append(&mut rows);
        Ok(())
    })?;
    let mut found = found.into_inner().expect("no holder panics");
    found.sort_by_key(|(place, _)| *place);
    let columns = others.iter().map(|column| files.columns[*column].clone()).collect();
    Ok((Features { columns, rows: found.into_iter().map(|(_, row)| row).collect() }, files.schema().crs.clone()))
}

/// GeoJSON or TopoJSON, with its coordinate system. `None` for a file of another kind.
fn plain_json(path: &Path) -> Result<Option<(Features, Option<String>)>> {
    let (source, progress, mut head) = (Source::at(path)?, Progress::default(), Vec::new());
    read_more(&mut source.unpacked(&progress)?.0, &mut head, HEAD_BYTES)?;
    let text = String::from_utf8_lossy(&head);
    if !text.trim_start_matches('\u{feff}').trim_start().starts_with(['{', '[']) {
        return Ok(None);
    }
    let mut stream = JsonStream::new(source.text(Charset::UTF_8, &progress)?, json_table::is_line_delimited(&text));
    let (mut features, mut record) = (Features::default(), Vec::new());
    while stream.next_into(&mut record)? {
        let json = json_table::parse(&record, stream.records)?;
        match json.kind() {
            Some("Topology") => {
                topology(&json, &mut features).ok_or_else(|| damaged("its TopoJSON arcs are garbled"))?;
            }
            _ => features.push(json.get("geometry").unwrap_or(&json).geometry().unwrap_or_default(), &json),
        }
        record.clear();
    }
    Ok(Some((features, json_table::crs_in(&stream.envelope))))
}

fn topology(json: &Json, features: &mut Features) -> Option<()> {
    let transform = json.get("transform").and_then(|t| Some((t.get("scale")?.point()?, t.get("translate")?.point()?)));
    let mut arcs: Vec<Vec<DVec2>> = json.get("arcs")?.items().iter().map(Json::path).collect::<Option<_>>()?;
    for (arc, (scale, translate)) in arcs.iter_mut().zip(transform.into_iter().cycle()) {
        let mut sum = DVec2::ZERO;
        for point in arc {
            sum += *point;
            *point = sum * scale + translate;
        }
    }
    let mut budget = 4 * arcs.iter().map(Vec::len).sum::<usize>() * json.get("objects")?.members().len() + 1000;
    for (_, layer) in json.get("objects")?.members() {
        let is_collection = layer.kind() == Some("GeometryCollection");
        for object in if is_collection { layer.get("geometries")?.items() } else { std::slice::from_ref(layer) } {
            let mut geometry = Geometry::default();
            add_object(object, &arcs, &mut budget, &mut geometry)?;
            features.push(geometry, object);
        }
    }
    Some(())
}

/// `budget` bounds the points, since a few bytes can name a long arc any number of times.
fn add_object(object: &Json, arcs: &[Vec<DVec2>], budget: &mut usize, geometry: &mut Geometry) -> Option<()> {
    let mut path = |indices: &Json| {
        let mut points = Vec::new();
        for index in indices.numbers() {
            let arc = arcs.get(if index < 0.0 { -index - 1.0 } else { index } as usize)?;
            *budget = budget.checked_sub(arc.len())?;
            if index < 0.0 { points.extend(arc.iter().rev()) } else { points.extend(arc) }
        }
        Some(points)
    };
    let object_arcs = object.get("arcs").unwrap_or(&Json::Null);
    let mut paths = |list: &Json| list.items().iter().map(&mut path).collect::<Option<Vec<_>>>();
    match object.kind() {
        Some("Polygon") => geometry.polygons.push(paths(object_arcs)?),
        Some("MultiPolygon") => {
            object_arcs.items().iter().try_for_each(|rings| paths(rings).map(|rings| geometry.polygons.push(rings)))?
        }
        Some("MultiLineString") => geometry.lines.extend(paths(object_arcs)?),
        Some("LineString") => geometry.lines.push(path(object_arcs)?),
        Some("GeometryCollection") => {
            object.get("geometries")?.items().iter().try_for_each(|part| add_object(part, arcs, budget, geometry))?
        }
        _ => {}
    }
    Some(())
}
