//! The polygons of a user's own file, with the columns that name them.

use super::region_polygons::{PolygonRegion, RegionPolygons, with_own_anchors};
use crate::columns::{Features, in_degrees, read_features, read_native_features};
use crate::places::{Area, Set};
use crate::source::parts;
use glam::DVec2;
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Crs, Geometry, Polygon, PolygonIndex};
use roundel_core::option::{BY_REGION, REGION_KEY};
use roundel_core::rect::Rect;
use roundel_core::text::{counted, listed, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

type Feature = (Geometry, Vec<String>);

/// Features that share a key are one region.
pub fn polygons(path: &Path, key: Option<&str>) -> Result<RegionPolygons> {
    let title = parts::name(path);
    let (Features { columns, mut rows }, crs) = read_native_features(path, BY_REGION)?;
    let (crs, count) = (crs.filter(|crs| !crs.is_wgs84()), rows.len());
    rows.retain(|(shape, _)| has_polygon(shape));
    let fault = |error: Error| error.at(&title).of_option(BY_REGION);
    if rows.is_empty() {
        return Err(fault(Error::data("there are no polygons in it")));
    }
    let key = key_column(&columns, &rows, key).map_err(fault)?;
    let name = name_column(&columns).or(key);
    let mut notes = Vec::from_iter(note_of_antimeridian(&title, &rows).filter(|_| crs.is_none()));
    let others = (count - rows.len()) as u64;
    notes.extend((others > 0).then(|| format!("{title}: left out {} with no polygon", counted(others, "feature"))));

    let (mut ids, mut polygons) = (FxHashMap::default(), Vec::new());
    // Each with the size of its largest part so far.
    let mut found: Vec<(f64, PolygonRegion)> = Vec::new();
    for (number, (shape, texts)) in (1..).zip(rows) {
        let [code, name] = [key, name].map(|column| text_or_number(&texts, column, number));
        let (size, (anchor, bounds)) = (shape.largest_area(), place(&shape, crs.as_ref()).map_err(fault)?);
        let id = *ids.entry(code.clone()).or_insert(found.len());
        match found.get_mut(id) {
            None => found.push((size, PolygonRegion { code, name, area: Area::default(), anchor, bounds })),
            Some((largest, region)) => {
                if size > *largest {
                    (*largest, region.anchor, region.bounds) = (size, anchor, bounds);
                }
                // The name of one feature is not that of several together.
                if region.name != name {
                    region.name = code;
                }
            }
        }
        polygons.extend(shape.polygons.into_iter().map(|rings| Polygon { rings, id: id as u32 }));
    }
    let regions = with_own_anchors(found.into_iter().map(|(_, region)| region).collect());
    Ok(RegionPolygons { set: Set::File, title, regions, index: PolygonIndex::new(polygons, 0.0), crs, notes })
}

/// Each feature that has a polygon, in degrees and with the code of its region.
pub fn coded_shapes(path: &Path, key: Option<&str>) -> Result<Vec<(String, Geometry)>> {
    let Features { columns, mut rows } = read_features(path, BY_REGION)?;
    rows.retain(|(shape, _)| has_polygon(shape));
    let key = key_column(&columns, &rows, key)?;
    let coded = |(number, (shape, texts)): (usize, Feature)| (text_or_number(&texts, key, number), shape);
    Ok((1..).zip(rows).map(coded).collect())
}

fn has_polygon(shape: &Geometry) -> bool {
    shape.polygons.iter().flatten().any(|ring| ring.len() > 2)
}

fn text_or_number(texts: &[String], column: Option<usize>, number: usize) -> String {
    column.map_or(number.to_string(), |column| cell(texts, column).to_owned())
}

fn cell(texts: &[String], column: usize) -> &str {
    texts.get(column).map_or("", String::as_str)
}

/// `None` if the file has no columns, and its features are to be numbered.
fn key_column(columns: &[String], rows: &[Feature], key: Option<&str>) -> Result<Option<usize>> {
    let all_differ = |column: &usize| {
        let mut met = FxHashSet::default();
        rows.iter().all(|(_, texts)| met.insert(cell(texts, *column)))
    };
    let exact = |key: &str| columns.iter().position(|column| column == key);
    let (found, fault) = match key {
        None if columns.is_empty() => return Ok(None),
        None => (
            (0..columns.len()).find(all_differ),
            format!("no column tells all its polygons apart; name one with {REGION_KEY}"),
        ),
        Some(key) => (
            exact(key).or_else(|| columns.iter().position(|column| column.eq_ignore_ascii_case(key))),
            format!("there is no column {} for {REGION_KEY}", quoted(key)),
        ),
    };
    found.map(Some).ok_or_else(|| Error::data(format!("{fault}. The columns are {}", listed(columns))))
}

/// One that is headed `name`, or else has that word.
fn name_column(columns: &[String]) -> Option<usize> {
    const WORDS: [&str; 6] = ["name", "nom", "nombre", "nome", "naam", "namn"];
    let headings = Vec::from_iter(columns.iter().map(|column| column.to_lowercase()));
    let has_word = |heading: &String| heading.split(['_', ' ', '-', ':']).any(|word| WORDS.contains(&word));
    headings.iter().position(|heading| WORDS.contains(&heading.as_str())).or_else(|| headings.iter().position(has_word))
}

/// A point within its largest part, and the bounds of that, in degrees.
fn place(shape: &Geometry, crs: Option<&Crs>) -> Result<(DVec2, Rect)> {
    let anchor = shape.anchor().unwrap_or_default();
    let outer_bounds = shape.polygons.iter().filter_map(|rings| Some(Rect::bounding(rings.first()?.iter().copied())));
    let part = outer_bounds.filter(|bounds| bounds.contains(anchor)).fold(Rect::around(anchor, 0.0), Rect::union);
    if crs.is_none() {
        part.corners().into_iter().try_for_each(|corner| in_degrees(corner, None).map(drop))?;
    }
    let bounds = Rect::bounding(part.corners().into_iter().filter_map(|corner| in_degrees(corner, crs).ok()));
    // Rows take less memory at a place with few digits.
    let decimals = (3.0 - bounds.size().min_element().log10().floor()).clamp(6.0, 12.0);
    let steps = 10f64.powi(decimals as i32);
    Ok(((in_degrees(anchor, crs)? * steps).round() / steps, bounds))
}

/// Some files mean an edge from 179 to -179 to go the short way.
fn note_of_antimeridian(title: &str, rows: &[Feature]) -> Option<String> {
    let is_jump = |edge: &[DVec2]| {
        let is_along_pole = edge[0].y == edge[1].y && edge[0].y.abs() > 84.0;
        (edge[0].x - edge[1].x).abs() > 300.0 && !is_along_pole
    };
    let has_jump = |(shape, _): &&Feature| shape.polygons.iter().flatten().any(|ring| ring.windows(2).any(is_jump));
    let count = rows.iter().filter(has_jump).count() as u64;
    (count > 0).then(|| {
        format!(
            "{title}: an edge runs the long way round the globe in {}; if it should cross the antimeridian, cut the polygon there",
            counted(count, "feature")
        )
    })
}
