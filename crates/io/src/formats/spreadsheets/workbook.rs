//! xlsx, xls and ods, by calamine.

use super::sheet::{Entry, Sheet};
use crate::parse::Cell;
use crate::source::{Source, guarded, unreadable};
use crate::table::{Hints, Opening};
use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};
use roundel_core::error::Result;
use std::io::Cursor;

pub fn open_workbook(source: &Source, opening: &Opening, hints: &Hints) -> Result<Sheet> {
    let bytes = std::fs::read(&source.path).map_err(unreadable)?;
    let mut book = guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])))?;
    let (names, sheets) = (book.sheet_names(), book.sheets_metadata().to_vec());
    let is_visible =
        |index: usize| sheets[index].typ == SheetType::WorkSheet && sheets[index].visible == SheetVisible::Visible;
    Sheet::choose(&names, is_visible, |index| entries_of(&mut book, &names[index]), opening, hints)
}

fn entries_of(book: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    // Cell by cell, one stray entry far from the table does not make a grid of billions.
    if let Sheets::Xlsx(xlsx) = book {
        let mut reader = guarded(|| xlsx.worksheet_cells_reader(name))?;
        while let Some(cell) = guarded(|| reader.next_cell())? {
            let (row, column) = cell.get_position();
            entries.extend(content(cell.get_value().clone().into()).map(|cell| Entry { row, column, cell }));
        }
        return Ok(entries);
    }
    let range = guarded(|| book.worksheet_range(name))?;
    let (top, left) = range.start().unwrap_or((0, 0));
    let entry = |(row, column, data): (usize, usize, &Data)| {
        Some(Entry { row: top + row as u32, column: left + column as u32, cell: content(data.clone())? })
    };
    Ok(range.used_cells().filter_map(entry).collect())
}

fn content(data: Data) -> Option<Cell<'static>> {
    /// The day after the year 9999.
    const MAX_SERIAL: f64 = 2_958_466.0;
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Cell::integer(number),
        Data::Float(number) => Cell::Number(number),
        Data::DateTime(moment) if moment.is_datetime() && (0.0..MAX_SERIAL).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
            let fraction = if millisecond == 0 { String::new() } else { format!(".{millisecond:03}") };
            let (date, time) =
                (format!("{year}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}{fraction}"));
            Cell::Text(match time.as_str() {
                _ if moment.as_f64() < 1.0 => time.into(),
                "00:00:00" => date.into(),
                _ => format!("{date}T{time}").into(),
            })
        }
        other => Cell::Text(other.to_string().into()),
    })
}
