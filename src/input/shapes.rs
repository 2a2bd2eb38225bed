//! Reads the polygons and lines of a base map: GeoJSON, TopoJSON or a shapefile.

use super::charset::Charset;
use super::damage::damaged;
use super::formats::json_stream::JsonStream;
use super::formats::json_table;
use super::json::Json;
use super::source::{HEAD_BYTES, Source, read_more};
use super::table::Schema;
use crate::error::{Error, Result};
use crate::geo::Geometry;
use crate::progress::Progress;
use glam::{DVec2, dvec2};
use std::path::Path;

/// Everything in the file as one geometry, in degrees.
pub fn read_shapes(path: &Path) -> Result<Geometry> {
    Source::at(path)
        .and_then(|source| in_degrees(&source))
        .map_err(|error| error.at(format!("--basemap {}", path.display())))
}

fn in_degrees(source: &Source) -> Result<Geometry> {
    let (progress, mut head, mut all) = (Progress::default(), Vec::new(), Geometry::default());
    read_more(&mut source.unpacked(&progress)?.0, &mut head, HEAD_BYTES)?;
    let text = String::from_utf8_lossy(&head);
    let crs = match head[..] {
        #[cfg(feature = "gis")]
        [0, 0, 0x27, 0x0a, ..] => {
            super::formats::shapefile::geometries(source, |geometry| {
                all.append(geometry);
                Ok(true)
            })?;
            super::formats::shapefile::crs_of(&source.path)
        }
        _ if text.trim_start_matches('\u{feff}').trim_start().starts_with(['{', '[']) => {
            let mut stream =
                JsonStream::new(source.text(Charset::UTF_8, &progress)?, json_table::is_line_delimited(&text));
            let mut record = Vec::new();
            while stream.next_into(&mut record)? {
                let json = json_table::parse(&record, stream.records)?;
                all.append(match json.kind() {
                    Some("Topology") => topology(&json).ok_or_else(|| damaged("its TopoJSON arcs are garbled"))?,
                    _ => json.get("geometry").unwrap_or(&json).geometry().unwrap_or_default(),
                });
                record.clear();
            }
            json_table::crs_in(&stream.envelope)
        }
        _ => return Err(Error::data("this is not GeoJSON, TopoJSON or a .shp file; convert it to one")),
    };
    if all.polygons.is_empty() && all.lines.is_empty() {
        return Err(Error::data("there are no polygons or lines in it; points belong in the input"));
    }
    let crs = Schema { crs, ..Schema::default() }.system()?;
    for point in all.polygons.iter_mut().flatten().chain(&mut all.lines).flatten() {
        let degrees = crs.as_ref().map_or(Some(*point), |crs| Some(crs.convert(*point)?.degrees));
        *point = degrees
            .filter(|DVec2 { x: lon, y: lat }| lon.abs() <= 360.1 && lat.abs() <= 90.1)
            .map(|DVec2 { x: lon, y: lat }| dvec2(lon, lat.clamp(-90.0, 90.0)))
            .ok_or_else(|| {
                Error::data(format!("{}, {} is not in degrees; convert the file to EPSG:4326", point.x, point.y))
            })?;
    }
    Ok(all)
}

fn topology(json: &Json) -> Option<Geometry> {
    let transform = json.get("transform").and_then(|t| Some((t.get("scale")?.point()?, t.get("translate")?.point()?)));
    let mut arcs: Vec<Vec<DVec2>> = json.get("arcs")?.items().iter().map(Json::path).collect::<Option<_>>()?;
    for (arc, (scale, translate)) in arcs.iter_mut().zip(transform.into_iter().cycle()) {
        let mut sum = DVec2::ZERO;
        for point in arc {
            sum += *point;
            *point = sum * scale + translate;
        }
    }
    let mut geometry = Geometry::default();
    let mut budget = 4 * arcs.iter().map(Vec::len).sum::<usize>() * json.get("objects")?.members().len() + 1000;
    json.get("objects")?
        .members()
        .iter()
        .try_for_each(|(_, object)| add_object(object, &arcs, &mut budget, &mut geometry))?;
    Some(geometry)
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
    let own = object.get("arcs").unwrap_or(&Json::Null);
    let mut paths = |list: &Json| list.items().iter().map(&mut path).collect::<Option<Vec<_>>>();
    match object.kind() {
        Some("Polygon") => geometry.polygons.push(paths(own)?),
        Some("MultiPolygon") => {
            own.items().iter().try_for_each(|rings| paths(rings).map(|rings| geometry.polygons.push(rings)))?
        }
        Some("MultiLineString") => geometry.lines.extend(paths(own)?),
        Some("LineString") => geometry.lines.push(path(own)?),
        Some("GeometryCollection") => {
            object.get("geometries")?.items().iter().try_for_each(|part| add_object(part, arcs, budget, geometry))?
        }
        _ => {}
    }
    Some(())
}
