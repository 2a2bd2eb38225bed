//! Arrow's arrays and its geometry metadata, for both Parquet and Arrow IPC.

use super::arrow_numbers::{doubles, ticks};
use crate::parse::well_known::from_wkb;
use crate::parse::{Cell, Moment, Offset, zone_named};
use crate::source::{damaged, guarded};
use crate::table::{Batch, ColumnData, ColumnRequest, ReadAs, Schema, check_width};
use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Int64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, StructArray};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{DataType, TimeUnit};
use arrow_select::take::take;
use glam::{DVec2, dvec2};
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Geometry, wrapped};
use roundel_core::rows::Lines;
use roundel_core::text::quoted;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::collections::BTreeSet;

/// Deeper structs stay whole.
const MAX_STRUCT_DEPTH: usize = 8;

/// Where a column of the table lies among Arrow's.
#[derive(Clone, Debug)]
pub struct ArrowColumn {
    pub root: usize,
    /// The names that lead from there down through structs.
    pub path: Vec<String>,
    pub data_type: DataType,
    /// Its GeoArrow encoding (`wkb`, `point`, `multipolygon`…) if it is a geometry.
    pub encoding: Option<String>,
}

/// The fields of structs follow the other columns, under names such as `names.primary`.
pub fn describe(format: &str, arrow: &arrow_schema::Schema) -> Result<(Schema, Vec<ArrowColumn>)> {
    let json =
        |text: Option<&String>| text.and_then(|text| serde_json::from_str::<Value>(text).ok()).unwrap_or_default();
    let geo = json(arrow.metadata().get("geo"));
    let (mut columns, mut geometry, mut crs) = (Vec::new(), None, None);
    for (root, field) in arrow.fields().iter().enumerate() {
        let column = &geo["columns"][field.name()];
        let extension = field.metadata().get("ARROW:extension:name").and_then(|name| name.strip_prefix("geoarrow."));
        let encoding = column["encoding"].as_str().or(extension).map(str::to_lowercase);
        if encoding.is_some() && (geometry.is_none() || geo["primary_column"] == **field.name()) {
            geometry = Some(root);
            crs = crs_from(&column["crs"])
                .or_else(|| crs_from(&json(field.metadata().get("ARROW:extension:metadata"))["crs"]));
        }
        columns.push(ArrowColumn { root, path: Vec::new(), data_type: field.data_type().clone(), encoding });
    }
    let mut next = 0;
    while let Some(parent) = columns.get(next).cloned() {
        if let (DataType::Struct(fields), None, 0..MAX_STRUCT_DEPTH) =
            (&parent.data_type, &parent.encoding, parent.path.len())
        {
            columns.extend(fields.iter().map(|field| ArrowColumn {
                root: parent.root,
                path: [&parent.path[..], &[field.name().clone()]].concat(),
                data_type: field.data_type().clone(),
                encoding: None,
            }));
        }
        check_width(columns.len())?;
        next += 1;
    }
    let name = |column: &ArrowColumn| [&[arrow.field(column.root).name().clone()], &column.path[..]].concat().join(".");
    let mut schema = Schema { geometry, crs, ..Schema::new(format, columns.iter().map(name))? };
    for (column, name) in columns.iter().zip(&schema.columns) {
        if let DataType::Timestamp(_, Some(zone)) = &column.data_type
            && zone_named(zone).is_none()
        {
            schema.notes.push(format!(
                "the zone {} of {} is unknown, so its times are in UTC",
                quoted(zone),
                quoted(name)
            ));
        }
    }
    Ok((schema, columns))
}

/// A coordinate system as its PROJJSON or its plain text.
pub fn crs_from(crs: &Value) -> Option<String> {
    crs.as_str().map(str::to_owned).or_else(|| crs.is_object().then(|| crs.to_string()))
}

/// The roots of the wanted columns, each once and in order.
pub fn roots(columns: &[ArrowColumn], requests: &[ColumnRequest]) -> Vec<usize> {
    requests.iter().map(|request| columns[request.column].root).collect::<BTreeSet<_>>().into_iter().collect()
}

/// `records` holds the [`roots`], and of those that are structs perhaps only the wanted fields.
pub fn batch(
    columns: &[ArrowColumn],
    records: &RecordBatch,
    first_row: u64,
    requests: &[ColumnRequest],
) -> Result<Batch> {
    let (mut batch, roots) = (Batch::new(requests, records.num_rows()), roots(columns, requests));
    batch.lines = Lines::consecutive(first_row, records.num_rows());
    for (request, cells) in requests.iter().zip(&mut batch.columns) {
        let column = &columns[request.column];
        let root = records.columns().get(roots.partition_point(|other| *other < column.root)).cloned();
        let array = column.path.iter().fold(root, |parent, name| {
            // Flattening makes a field null where its struct is.
            let (fields, arrays) = parent?.as_struct_opt()?.flatten();
            arrays.get(fields.find(name)?.0).cloned()
        });
        fill(cells, &array.ok_or_else(|| damaged("a column is missing"))?, column.encoding.as_deref())?;
    }
    Ok(batch)
}

fn fill(cells: &mut ColumnData, array: &ArrayRef, encoding: Option<&str>) -> Result<()> {
    let rows = 0..array.len();
    match array.data_type() {
        DataType::Dictionary(_, values) if values.is_string() => fill_categories(cells, array)?,
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            fill(cells, &guarded(|| take(dictionary.values(), dictionary.keys(), None))?, encoding)?;
        }
        DataType::Int64 if cells.read_as == ReadAs::AsIs => array
            .as_primitive::<Int64Type>()
            .iter()
            .for_each(|integer| cells.push(integer.map_or(Cell::Missing, Cell::integer))),
        kind if kind.is_numeric() && !cells.read_as.gives_text() => {
            let numbers = doubles(array)?;
            match cells.read_as {
                ReadAs::Number(_) | ReadAs::Degrees if numbers.null_count() == 0 => {
                    cells.numbers.extend(numbers.values())
                }
                _ => numbers.iter().for_each(|number| cells.push(number.map_or(Cell::Missing, Cell::Number))),
            }
        }
        DataType::Binary => fill_bytes(cells, array.as_binary::<i32>().iter(), encoding.is_some())?,
        DataType::LargeBinary => fill_bytes(cells, array.as_binary::<i64>().iter(), encoding.is_some())?,
        DataType::BinaryView => fill_bytes(cells, array.as_binary_view().iter(), encoding.is_some())?,
        DataType::Struct(_) if encoding == Some("box") => fill_boxes(cells, array.as_struct())?,
        kind if kind.is_nested() && encoding.is_some() => {
            let (points, levels) = nested_points(array)?;
            let geometry = |row| native_geometry(&points, &levels, encoding.unwrap_or_default(), row);
            rows.for_each(|row| cells.push(if array.is_valid(row) { geometry(row).into() } else { Cell::Missing }));
        }
        DataType::Timestamp(unit, zone) => fill_times(cells, array, *unit, zone.as_deref()),
        DataType::Utf8 => fill_texts(cells, array.as_string::<i32>().iter()),
        DataType::LargeUtf8 => fill_texts(cells, array.as_string::<i64>().iter()),
        DataType::Utf8View => fill_texts(cells, array.as_string_view().iter()),
        DataType::Date32 if cells.read_as.gives_text() || matches!(cells.read_as, ReadAs::Time(_)) => {
            // Few days recur often, and spelling and reading one takes long.
            let (push, mut first_rows) = (as_text(array), FxHashMap::default());
            for (row, day) in array.as_primitive::<Date32Type>().iter().enumerate() {
                match *first_rows.entry(day).or_insert(row) {
                    first if first < row => cells.repeat(first),
                    _ => push(cells, row),
                }
            }
        }
        _ => {
            let push = as_text(array);
            rows.for_each(|row| push(cells, row));
        }
    }
    Ok(())
}

/// Adds any one row to a column, as Arrow spells it.
fn as_text(array: &ArrayRef) -> impl Fn(&mut ColumnData, usize) {
    static OPTIONS: FormatOptions = FormatOptions::new();
    let formatter = guarded(|| ArrayFormatter::try_new(array, &OPTIONS)).ok();
    move |cells, row| {
        // One odd cell, such as a date past the calendar's end, is no reason to refuse the file.
        let text = formatter.as_ref().and_then(|formatter| guarded(|| formatter.value(row).try_to_string()).ok());
        let text = text.as_deref().unwrap_or("(unreadable)");
        let text = text.strip_suffix(".0").filter(|_| array.data_type().is_floating()).unwrap_or(text);
        cells.push(text_cell(Some(text)));
    }
}

fn fill_bytes<'a>(
    cells: &mut ColumnData,
    all: impl Iterator<Item = Option<&'a [u8]>>,
    is_geometry: bool,
) -> Result<()> {
    for bytes in all {
        cells.push(match bytes {
            Some(bytes) if is_geometry => from_wkb(bytes)?.into(),
            Some(bytes) => from_wkb(bytes).map_or(Cell::Text(String::from_utf8_lossy(bytes)), Cell::from),
            None => Cell::Missing,
        });
    }
    Ok(())
}

/// Each stands at its middle.
fn fill_boxes(cells: &mut ColumnData, boxes: &StructArray) -> Result<()> {
    let side = |name| doubles(boxes.column_by_name(name).ok_or_else(|| damaged(format!("a box lacks its {name}")))?);
    let sides = [side("xmin")?, side("ymin")?, side("xmax")?, side("ymax")?];
    for row in 0..boxes.len() {
        let [west, south, east, north] = sides.each_ref().map(|side| side.value(row));
        // One that runs from east to west crosses the antimeridian.
        let x = if west > east { wrapped((west + east) / 2.0 + 180.0, 0.0) } else { (west + east) / 2.0 };
        let is_there = boxes.is_valid(row) && sides.iter().all(|side| side.is_valid(row)) && south <= north;
        cells.push(is_there.then_some(dvec2(x, (south + north) / 2.0)).into());
    }
    Ok(())
}

fn fill_texts<'a>(cells: &mut ColumnData, texts: impl Iterator<Item = Option<&'a str>>) {
    cells.push_texts(texts.map(|text| (text.unwrap_or(""), text_cell(text))));
}

/// Looks each text up in the dictionary, without first copying it for every row.
fn fill_categories(cells: &mut ColumnData, array: &dyn Array) -> Result<()> {
    let (dictionary, rows) = (array.as_any_dictionary(), 0..array.len());
    let values = dictionary.values();
    if values.is_empty() {
        fill_texts(cells, rows.map(|_| None));
        return Ok(());
    }
    let (keys, nulls) = (dictionary.normalized_keys(), array.logical_nulls());
    let keys = rows.map(|row| nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then_some(keys[row]));
    let text: &dyn Fn(usize) -> _ = match values.data_type() {
        DataType::Utf8 => &|key| values.as_string::<i32>().value(key),
        DataType::LargeUtf8 => &|key| values.as_string::<i64>().value(key),
        DataType::Utf8View => &|key| values.as_string_view().value(key),
        _ => return Err(damaged("a dictionary has the wrong type")),
    };
    if !cells.read_as.can_repeat() || values.len() > array.len() {
        fill_texts(cells, keys.map(|key| key.map(text)));
        return Ok(());
    }
    // For each key, and then for none.
    let mut entries = vec![None; values.len() + 1];
    for key in keys {
        match &mut entries[key.unwrap_or(values.len())] {
            Some(entry) => cells.texts.repeat(*entry),
            unknown => {
                cells.push(text_cell(key.map(text)));
                *unknown = Some(cells.texts.entry_count() as u32 - 1);
            }
        }
    }
    Ok(())
}

fn text_cell(text: Option<&str>) -> Cell<'_> {
    text.filter(|text| !text.is_empty()).map_or(Cell::Missing, |text| Cell::Text(text.into()))
}

fn fill_times(cells: &mut ColumnData, array: &dyn Array, unit: TimeUnit, zone: Option<&str>) {
    let zone = zone.map(|name| zone_named(name).unwrap_or(jiff::tz::TimeZone::UTC));
    let moment = |ticks: i64| {
        let microseconds = match unit {
            TimeUnit::Second => ticks.checked_mul(1_000_000)?,
            TimeUnit::Millisecond => ticks.checked_mul(1_000)?,
            TimeUnit::Microsecond => ticks,
            TimeUnit::Nanosecond => ticks.div_euclid(1_000),
        };
        let moment = Moment::of_instant(microseconds, zone.as_ref().unwrap_or(&jiff::tz::TimeZone::UTC))?;
        Some(if zone.is_some() { moment } else { Moment { offset: Offset::Unstated, ..moment } })
    };
    for ticks in &ticks(array, unit) {
        match (ticks.map(moment), &cells.read_as) {
            (None, _) => cells.push(Cell::Missing),
            (Some(moment), ReadAs::Time(reading)) => {
                cells.numbers.push(moment.and_then(|moment| reading.number(moment)).unwrap_or(f64::INFINITY))
            }
            (Some(moment), _) => {
                cells.push(Cell::Text(moment.and_then(Moment::text).unwrap_or("(unreadable)".into()).into()))
            }
        }
    }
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
