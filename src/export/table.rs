//! Symbols as CSV or GeoJSON.

use rayon::prelude::*;
use roundel_core::compose::{extras, properties};
use roundel_core::error::{Error, Result};
use roundel_core::plan::ColumnNames;
use roundel_core::symbol::Symbol;
use roundel_core::text::printable;
use serde_json::json;
use std::borrow::Cow;
use std::io::{self, Write};

/// Quotes the text if it must be, and keeps a spreadsheet from running it as a formula.
pub fn csv_field(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite);
    if !is_formula && !text.contains(|c: char| matches!(c, ',' | '"' | ';' | '\u{202A}'..='\u{2069}') || c.is_control())
    {
        return text.into();
    }
    let lines: Vec<String> = text.lines().map(printable).collect();
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, lines.join("\n").replace('"', "\"\"")).into()
}

pub fn write_csv(columns: &ColumnNames, mut symbols: impl Iterator<Item = Symbol>, out: &mut dyn Write) -> Result<()> {
    let names: String = extras(columns, &Symbol::default()).map(|(name, _)| format!(",{name}")).collect();
    writeln!(out, "px,py,radius,value,count,x,y{names}").map_err(Error::write)?;
    loop {
        let batch: Vec<Symbol> = symbols.by_ref().take(1 << 15).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let texts: io::Result<Vec<Vec<u8>>> = batch.par_chunks(512).map(|some| csv_lines(columns, some)).collect();
        texts.and_then(|texts| texts.iter().try_for_each(|text| out.write_all(text))).map_err(Error::write)?;
    }
}

fn csv_lines(columns: &ColumnNames, symbols: &[Symbol]) -> io::Result<Vec<u8>> {
    let mut text = Vec::with_capacity(128 * symbols.len());
    for symbol in symbols {
        let Symbol { px, py, radius, value, count, x, y, x_category, y_category, .. } = symbol;
        write!(text, "{px},{py},{radius},{value},{count}")?;
        for (number, category) in [(x, x_category), (y, y_category)] {
            match category {
                Some(name) => write!(text, ",{}", csv_field(name))?,
                None => write!(text, ",{number}")?,
            }
        }
        for (_, extra) in extras(columns, symbol) {
            match extra.as_f64() {
                Some(number) => write!(text, ",{number}")?,
                None => write!(text, ",{}", csv_field(extra.as_str().unwrap_or("")))?,
            }
        }
        text.push(b'\n');
    }
    Ok(text)
}

pub fn write_geojson(columns: &ColumnNames, symbols: impl Iterator<Item = Symbol>, out: &mut dyn Write) -> Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","features":["#).map_err(Error::write)?;
    for (index, symbol) in symbols.enumerate() {
        let properties = properties(columns, &symbol);
        let feature = json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": [symbol.x, symbol.y]}, "properties": properties});
        write!(out, "{}\n{feature}", if index > 0 { "," } else { "" }).map_err(Error::write)?;
    }
    writeln!(out, "\n]}}").map_err(Error::write)
}
