//! xlsx, xls and ods, by calamine. The sheet is held in memory, without its empty cells.

use super::header;
use crate::error::{Error, Result};
use crate::input::cell::Cell;
use crate::input::damage::damaged;
use crate::input::source::{Source, unreadable};
use crate::input::table::{Feeder, Scan, Schema, Table, check_width};
use crate::settings::Settings;
use crate::text::{listed, quoted};
use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};
use std::io::Cursor;

struct Entry {
    row: u32,
    column: u32,
    cell: Cell<'static>,
}

pub struct Workbook {
    entries: Vec<Entry>,
    first_column: u32,
    schema: Schema,
}

impl Workbook {
    pub fn open(source: &Source, settings: &Settings) -> Result<Self> {
        let bytes = std::fs::read(&source.path).map_err(unreadable)?;
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(damaged)?;
        let names = book.sheet_names();
        let candidates: Vec<String> = match &settings.sheet {
            Some(wanted) => vec![names[super::choose(&names, Some(wanted), "sheet")?].clone()],
            None => (book.sheets_metadata().iter())
                .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
                .map(|sheet| sheet.name.clone())
                .collect(),
        };
        for name in candidates {
            let mut entries = entries_of(&mut book, &name)?;
            entries.retain(|entry| entry.row as usize >= settings.skip_rows.unwrap_or(0));
            if let Some(mut sheet) = Self::from_entries(entries, settings)? {
                if names.len() > 1 && settings.sheet.is_none() {
                    sheet.schema.notes.push(format!(
                        "reading sheet {}; --sheet chooses among {}",
                        quoted(&name),
                        listed(&names)
                    ));
                }
                sheet.schema.details.push(("sheet", name));
                return Ok(sheet);
            }
        }
        Err(Error::data(format!("the sheet has no table; choose one with --sheet: {}", listed(&names))))
    }

    fn from_entries(mut entries: Vec<Entry>, settings: &Settings) -> Result<Option<Self>> {
        entries.sort_by_key(|entry| (entry.row, entry.column));
        let first_column = entries.iter().map(|entry| entry.column).min().unwrap_or(0);
        let width = entries.iter().map(|entry| (entry.column - first_column) as usize + 1).max().unwrap_or(0);
        check_width(width)?;
        let head: Vec<&[Entry]> = entries.chunk_by(|a, b| a.row == b.row).take(200).collect();
        let texts = |row: &&[Entry]| {
            (0..width).map(|column| cell_in(row, first_column + column as u32).text().into()).collect()
        };
        let rows: Vec<Vec<String>> = head.iter().map(texts).collect();
        let Some(header) = header::find(&rows, settings.skip_rows.is_some()).filter(|_| width > 1 || rows.len() > 1)
        else {
            return Ok(None);
        };
        let header_row = head[header.row][0].row;
        let mut schema = Schema::new("spreadsheet", header.names.iter().cloned())?;
        schema.notes = header.notes(u64::from(header_row) + 1, settings.skip_rows.is_some());
        entries.retain(|entry| entry.row > header_row || entry.row == header_row && !header.is_present);
        Ok(Some(Self { entries, first_column, schema }))
    }
}

fn cell_in(row: &[Entry], column: u32) -> Cell<'static> {
    row.binary_search_by_key(&column, |entry| entry.column).map_or(Cell::Missing, |at| row[at].cell.clone())
}

fn entries_of(book: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    // Cell by cell, one stray entry far from the table does not make a grid of billions.
    if let Sheets::Xlsx(xlsx) = book {
        let mut reader = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            entries.extend(content(cell.get_value().clone().into()).map(|cell| Entry { row, column, cell }));
        }
        return Ok(entries);
    }
    let range = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or((0, 0));
    let entry = |(row, column, data): (usize, usize, &Data)| {
        Some(Entry { row: top + row as u32, column: left + column as u32, cell: content(data.clone())? })
    };
    Ok(range.used_cells().filter_map(entry).collect())
}

fn content(data: Data) -> Option<Cell<'static>> {
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Cell::Number(number as f64),
        Data::Float(number) => Cell::Number(number),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = format!("T{hour:02}:{minute:02}:{second:02}");
            Cell::Text(format!("{year}-{month:02}-{day:02}{}", if time == "T00:00:00" { "" } else { &time }).into())
        }
        other => Cell::Text(other.to_string().into()),
    })
}

impl Table for Workbook {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let mut feeder = Feeder::new(scan);
        for row in self.entries.chunk_by(|a, b| a.row == b.row) {
            if !feeder.row(u64::from(row[0].row) + 1, |column| Ok(cell_in(row, self.first_column + column as u32)))? {
                break;
            }
        }
        feeder.finish()
    }
}
