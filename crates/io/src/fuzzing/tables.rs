//! The ways into our own parsers, for the targets in fuzz/. Each takes any bytes and must return.

use crate::bind::{Binding, ColumnSpec};
use crate::columns::{FileSet, InputTable};
use crate::crs;
use crate::parse::place_headings::place_word;
use crate::parse::{
    AfterYear, Cell, Decimal, Evidence, Numbering, TimeReading, TimeScale, headings, number, position, time, well_known,
};
use crate::places::region_sets::{SETS, built_in};
use crate::places::{Key, look_up, match_keys};
use crate::table::{ColumnRequest, Hints, Opening, ReadAs};
use roundel_core::calendar::TimeKind;
use roundel_core::progress::Progress;

/// A number, an angle, a position or a heading.
fn number(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for mark in [Decimal::Point, Decimal::Comma] {
        assert!(number::parse(&text, mark, &mut Evidence::default()).is_none_or(f64::is_finite));
        number::name(&text, mark);
    }
    let _ = (number::integer(&text), position::degrees(&text), position::pair(&text, true), position::srid(&text));
    let _ = (headings::likeness(&text, 0), headings::angle_part(&text, 1));
}

/// A time, in the format on its second line if it has one.
fn time(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (text, format) = text.split_once('\n').map_or((&*text, None), |(text, format)| (text, Some(format.to_owned())));
    let last_byte = bytes.last().copied().unwrap_or(0);
    let _ = (time::may_be_time(text), time::periods::year_span(text), time::periods::are_days(text.split(';')));
    let reading = TimeReading {
        step: None,
        order: format.as_deref().and_then(time::order_in_format),
        format: format.filter(|format| time::fault_in_format(format).is_none()),
        zone: time::zone_named(text).or(time::zone_named("Europe/Paris")),
        numbering: number::with_either_mark(text).and_then(Numbering::of),
        after_year: [AfterYear::Month, AfterYear::Week, AfterYear::NextYear][usize::from(last_byte) % 3],
        kind: if bytes.len() < 6 { TimeKind::ClockOnly } else { TimeKind::Dates },
        scale: [TimeScale::Clock, TimeScale::Utc, TimeScale::Years][bytes.len() % 3],
    };
    for moment in [reading.moment(&Cell::Text(text.into()), &mut Evidence::default()), reading.operand(text)] {
        let _ = moment.map(|moment| (reading.span(moment), reading.name(moment)));
    }
}

/// The key of a place, in every built-in set.
fn key(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for gazetteer in SETS.map(built_in) {
        let lookup = &look_up(gazetteer, &text);
        match_keys(gazetteer, &[Key { text: &text, lookup, areas: &[] }], None);
    }
    place_word(&text);
}

/// WKB, or hex WKB, WKT or GeoJSON.
fn geometry(bytes: &[u8]) {
    let _ = well_known::from_wkb(bytes).map(|geometry| geometry.anchor());
    position::geometry_in(&String::from_utf8_lossy(bytes));
}

/// A coordinate system.
fn system(bytes: &[u8]) {
    if let Ok(crs) = crs::parse(&String::from_utf8_lossy(bytes)) {
        let _ = (crs.convert([4e5, 5e6].into()), crs.convert([9.0, 48.0].into()), crs.is_like(&crs), crs.domain());
    }
}

/// A file of any format.
fn table(bytes: &[u8]) {
    read_files(&[("a", bytes)], &Opening::default());
}

/// A wide table, with periods for headings and keys for regions.
fn wide_table(bytes: &[u8]) {
    read_files(&[("a", bytes)], &Opening { unpivot: true, ..Opening::default() });
}

/// The length of a .shp in one byte, counted in fours, then that and its .dbf.
fn shapefile(bytes: &[u8]) {
    let parts = bytes.split_first().and_then(|(fours, rest)| rest.split_at_checked(4 * usize::from(*fours)));
    if let Some((shapes, attributes)) = parts {
        read_files(&[("a.shp", shapes), ("a.dbf", attributes)], &Opening::default());
    }
}

fn read_files(files: &[(&str, &[u8])], opening: &Opening) {
    let (folder, progress) = (tempfile::tempdir().expect("a scratch folder"), Progress::default());
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).expect("a scratch file"));

    let Ok(files) = FileSet::open(&[folder.path().join(files[0].0)], opening, &Hints::default(), &progress) else {
        return;
    };
    let table = InputTable::streamed(files);
    let (_, files) = (Binding::new(&table, &ColumnSpec::default(), &progress), &table.files);
    // Numbers alone take the quick way through delimited text.
    for readings in
        [[ReadAs::Degrees, ReadAs::Number(Decimal::Point)], [ReadAs::Text, ReadAs::Position { y_first: true }]]
    {
        let request = |column: usize| ColumnRequest { column, read_as: readings[column % 2].clone() };
        let requests: Vec<ColumnRequest> = (0..files.columns.len().min(6)).map(request).collect();
        let _ = files.scan(&requests, &|_, _| true, &progress, &|_, _| Ok(()));
    }
}

/// The way in for a folder of fuzz/seeds.
pub fn table_parser(name: &str) -> fn(&[u8]) {
    match name {
        "number" => number,
        "time" => time,
        "key" => key,
        "geometry" => geometry,
        "system" => system,
        "wide" => wide_table,
        "shapefile" => shapefile,
        _ => table,
    }
}
