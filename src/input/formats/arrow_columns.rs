//! Arrow's arrays and its geometry metadata, for both Parquet and Arrow IPC.

use crate::error::{Error, Result};
use crate::geo::Geometry;
use crate::input::batch::{Batch, ColumnData, ColumnRequest, Lines, ReadAs};
use crate::input::cell::Cell;
use crate::input::damage::damaged;
use crate::input::table::Schema;
use crate::input::well_known::from_wkb;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Array, ArrayRef, Float64Array, RecordBatch};
use arrow_cast::cast;
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::DataType;
use glam::{DVec2, dvec2};
use serde_json::Value;

/// For each column, its GeoArrow encoding (`wkb`, `point`, `multipolygon`…) if it is a geometry.
pub struct Encodings(pub Vec<Option<String>>);

pub fn describe(format: &str, arrow: &arrow_schema::Schema) -> Result<(Schema, Encodings)> {
    let mut schema = Schema::new(format, arrow.fields().iter().map(|field| field.name().clone()))?;
    let json =
        |text: Option<&String>| text.and_then(|text| serde_json::from_str::<Value>(text).ok()).unwrap_or_default();
    let geo = json(arrow.metadata().get("geo"));
    let mut encodings = Vec::new();
    for (index, field) in arrow.fields().iter().enumerate() {
        let column = &geo["columns"][field.name()];
        let extension = field.metadata().get("ARROW:extension:name").and_then(|name| name.strip_prefix("geoarrow."));
        let encoding = column["encoding"].as_str().or(extension).map(str::to_lowercase);
        if encoding.is_some() && (schema.geometry.is_none() || geo["primary_column"] == **field.name()) {
            schema.geometry = Some(index);
            schema.crs = crs_from(&column["crs"])
                .or_else(|| crs_from(&json(field.metadata().get("ARROW:extension:metadata"))["crs"]));
        }
        encodings.push(encoding);
    }
    Ok((schema, Encodings(encodings)))
}

/// A coordinate system's name from its PROJJSON or its plain text.
pub fn crs_from(crs: &Value) -> Option<String> {
    if let Some(text) = crs.as_str() {
        return serde_json::from_str::<Value>(text)
            .ok()
            .filter(Value::is_object)
            .map_or(Some(text.to_owned()), |json| crs_from(&json));
    }
    let code = crs["id"]["code"].to_string();
    let by_id = crs["id"]["authority"].as_str().map(|authority| format!("{authority}:{}", code.trim_matches('"')));
    by_id.or_else(|| crs["name"].as_str().filter(|_| crs["type"] != "GeographicCRS").map(str::to_owned))
}

impl Encodings {
    /// `position_of` gives the place of a column in `records`, which may hold only some.
    pub fn batch(
        &self,
        records: &RecordBatch,
        first_row: u64,
        requests: &[ColumnRequest],
        position_of: impl Fn(usize) -> usize,
    ) -> Result<Batch> {
        let mut batch = Batch::new(requests, records.num_rows());
        batch.lines = Lines::consecutive(first_row, records.num_rows());
        for (request, cells) in requests.iter().zip(&mut batch.columns) {
            fill(cells, records.column(position_of(request.column)), self.0[request.column].as_deref())?;
        }
        Ok(batch)
    }
}

fn doubles(array: &dyn Array) -> Result<Float64Array> {
    Ok(cast(array, &DataType::Float64).map_err(damaged)?.as_primitive::<Float64Type>().clone())
}

fn fill(cells: &mut ColumnData, array: &ArrayRef, encoding: Option<&str>) -> Result<()> {
    let rows = 0..array.len();
    match array.data_type() {
        DataType::Dictionary(_, values) => return fill(cells, &cast(array, values).map_err(damaged)?, encoding),
        kind if kind.is_numeric() && cells.read_as != ReadAs::Text => {
            let numbers = doubles(array)?;
            match cells.read_as {
                ReadAs::Number(_) | ReadAs::Degrees if numbers.null_count() == 0 => {
                    cells.numbers.extend(numbers.values())
                }
                _ => numbers.iter().for_each(|number| cells.push(number.map_or(Cell::Missing, Cell::Number))),
            }
        }
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => {
            for bytes in cast(array, &DataType::LargeBinary).map_err(damaged)?.as_binary::<i64>() {
                cells.push(match bytes {
                    Some(bytes) if encoding.is_some() => from_wkb(bytes)?.anchor().into(),
                    Some(bytes) => from_wkb(bytes)
                        .map_or(Cell::Text(String::from_utf8_lossy(bytes)), |found| found.anchor().into()),
                    None => Cell::Missing,
                });
            }
        }
        kind if kind.is_nested() && encoding.is_some() => {
            let (points, levels) = nested_points(array)?;
            let geometry = |row| native_geometry(&points, &levels, encoding.unwrap_or_default(), row);
            rows.for_each(|row| cells.push(array.is_valid(row).then(|| geometry(row).anchor()).flatten().into()));
        }
        DataType::Timestamp(unit, Some(_)) => {
            let mut data = array.to_data().into_builder();
            // Named time zones need a database, so moments are given in UTC.
            data = data.data_type(DataType::Timestamp(*unit, None));
            return fill(cells, &arrow_array::make_array(data.build().map_err(damaged)?), None);
        }
        kind => {
            let formatter = ArrayFormatter::try_new(array, &FormatOptions::new()).map_err(damaged)?;
            for row in rows {
                let text = formatter.value(row).try_to_string().map_err(damaged)?;
                let text = if kind.is_floating() { text.strip_suffix(".0").unwrap_or(&text) } else { &text };
                cells.push(if text.is_empty() { Cell::Missing } else { Cell::Text(text.into()) });
            }
        }
    }
    Ok(())
}

/// The coordinates under any depth of lists, and each list's offsets, outermost first.
fn nested_points(array: &dyn Array) -> Result<(Vec<DVec2>, Vec<Vec<usize>>)> {
    let (values, offsets): (_, Vec<usize>) = match array.data_type() {
        DataType::Struct(fields) if fields.len() >= 2 => {
            let [xs, ys] = [0, 1].map(|axis| doubles(array.as_struct().column(axis)));
            return Ok((xs?.values().iter().zip(ys?.values()).map(|(x, y)| dvec2(*x, *y)).collect(), Vec::new()));
        }
        DataType::FixedSizeList(_, size @ 2..) => {
            let ordinates = doubles(array.as_fixed_size_list().values())?;
            return Ok((
                ordinates.values().chunks_exact(*size as usize).map(|point| DVec2::from_slice(point)).collect(),
                Vec::new(),
            ));
        }
        DataType::List(_) => {
            (array.as_list::<i32>().values(), array.as_list::<i32>().offsets().iter().map(|at| *at as usize).collect())
        }
        DataType::LargeList(_) => {
            (array.as_list::<i64>().values(), array.as_list::<i64>().offsets().iter().map(|at| *at as usize).collect())
        }
        other => return Err(Error::data(format!("a geometry of type {other} is not supported; save it as WKB"))),
    };
    let (points, mut levels) = nested_points(values)?;
    levels.insert(0, offsets);
    Ok((points, levels))
}

fn native_geometry(points: &[DVec2], levels: &[Vec<usize>], encoding: &str, row: usize) -> Geometry {
    let span = |level: &[usize], index: usize| level[index]..level[index + 1];
    let paths = |outer: &[usize], inner: &[usize], index| {
        span(outer, index).map(|path| points[span(inner, path)].to_vec()).collect()
    };
    let mut geometry = Geometry::default();
    match levels {
        [] => geometry.points.extend(Some(points[row]).filter(|point| !point.x.is_nan())),
        [list] if encoding == "multipoint" => geometry.points = points[span(list, row)].to_vec(),
        [list] => geometry.lines.push(points[span(list, row)].to_vec()),
        [outer, inner] if encoding == "polygon" => geometry.polygons.push(paths(outer, inner, row)),
        [outer, inner] => geometry.lines = paths(outer, inner, row),
        [parts, outer, inner, ..] => {
            geometry.polygons = span(parts, row).map(|part| paths(outer, inner, part)).collect()
        }
    }
    geometry
}
