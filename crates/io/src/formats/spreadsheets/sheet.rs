//! A sheet of any workbook as a table, and the choice among sheets. It is held in memory, without its empty cells.

use crate::formats::header;
use crate::parse::headings::likeness;
use crate::parse::kind::{Kind, mostly};
use crate::parse::{Cell, position};
use crate::source::choose;
use crate::table::{Feeder, Hints, Opening, Scan, Schema, Table, check_width};
use roundel_core::error::{Error, Result};
use roundel_core::option::SHEET;
use roundel_core::text::{NOTED, listed, noted, quoted};

/// So many rows are looked at to find the header, and to tell whether there are positions.
const HEAD_ROWS: usize = 200;

pub struct Entry {
    pub row: u32,
    pub column: u32,
    pub cell: Cell<'static>,
}

pub struct Sheet {
    entries: Vec<Entry>,
    first_column: u32,
    schema: Schema,
}

impl Sheet {
    /// The sheet that is asked for, or the first visible one with positions, or with the named columns, or with a table.
    pub fn choose(
        names: &[String],
        is_visible: impl Fn(usize) -> bool,
        mut entries_of: impl FnMut(usize) -> Result<Vec<Entry>>,
        opening: &Opening,
        hints: &Hints,
    ) -> Result<Self> {
        let candidates: Vec<usize> = match &opening.sheet {
            Some(wanted) => vec![choose(names, Some(wanted), SHEET)?],
            None => (0..names.len()).filter(|index| is_visible(*index)).collect(),
        };
        let mut chosen: Option<(&String, Self)> = None;
        let mut which = "";
        for index in candidates {
            let Some(sheet) = Self::from_entries(entries_of(index)?, opening, hints)? else { continue };
            if sheet.has_positions(hints) {
                which = if chosen.is_some() { ", the first with positions" } else { "" };
                chosen = Some((&names[index], sheet));
                break;
            }
            let named = &hints.named_columns;
            if chosen.as_ref().is_none_or(|(_, earlier)| !earlier.has_columns(named) && sheet.has_columns(named)) {
                chosen = Some((&names[index], sheet));
            }
        }
        let (name, mut sheet) = chosen.ok_or_else(|| {
            Error::data(format!("the sheet has no table; choose one with {SHEET}: {}", listed(names)))
        })?;
        if names.len() > 1 && opening.sheet.is_none() {
            let note = format!("reading sheet {}{which}; {SHEET} chooses among {}", quoted(name), noted(names));
            sheet.schema.notes.push(note);
        }
        sheet.schema.details.push(("sheet", name.clone()));
        let all = || Vec::from_iter(names.iter().map(|name| quoted(name))).join(", ");
        sheet.schema.details.extend((names.len() > NOTED).then(|| ("sheets", all())));
        Ok(sheet)
    }

    fn has_columns(&self, wanted: &[String]) -> bool {
        let has = |wanted: &String| {
            self.schema.columns.iter().any(|name| name.to_lowercase() == wanted.trim().to_lowercase())
        };
        wanted.iter().all(has)
    }

    fn has_positions(&self, hints: &Hints) -> bool {
        let names = &self.schema.columns;
        if let Some(x) = &hints.x {
            return self.has_columns(std::slice::from_ref(x));
        }
        let head: Vec<&[Entry]> = self.entries.chunk_by(|a, b| a.row == b.row).take(HEAD_ROWS).collect();
        let cells = |column: usize| -> Vec<Cell> {
            let in_column = head.iter().map(|row| cell_in(row, self.first_column + column as u32));
            in_column.filter(|cell| !cell.is_missing()).collect()
        };
        let of_kind = |kind: Kind| (0..names.len()).filter(move |column| Kind::of(&cells(*column)) == kind);
        let is_ordinate = |column: usize| {
            Kind::of(&cells(column)) == Kind::Number
                || mostly(&cells(column), 0.5, |cell| position::degrees(&cell.text()).is_some())
        };
        let has_axis =
            |axis| (0..names.len()).any(|column| likeness(&names[column], axis).is_some() && is_ordinate(column));
        has_axis(0) && has_axis(1)
            || of_kind(Kind::Position).next().is_some()
            || hints.is_plane && of_kind(Kind::Number).count() > 1
    }

    fn from_entries(mut entries: Vec<Entry>, opening: &Opening, hints: &Hints) -> Result<Option<Self>> {
        entries.retain(|entry| entry.row as usize >= opening.skip_rows.unwrap_or(0));
        entries.sort_by_key(|entry| (entry.row, entry.column));
        let first_column = entries.iter().map(|entry| entry.column).min().unwrap_or(0);
        let width = entries.iter().map(|entry| (entry.column - first_column) as usize + 1).max().unwrap_or(0);
        check_width(width)?;
        let head: Vec<&[Entry]> = entries.chunk_by(|a, b| a.row == b.row).take(HEAD_ROWS).collect();
        let texts = |row: &&[Entry]| {
            (0..width).map(|column| cell_in(row, first_column + column as u32).text().into()).collect()
        };
        let rows: Vec<Vec<String>> = head.iter().map(texts).collect();
        let Some(header) = header::find(&rows, opening.skip_rows.is_some(), &hints.named_columns)
            .filter(|_| width > 1 || rows.len() > 1)
        else {
            return Ok(None);
        };
        let header_row = head[header.row][0].row;
        let mut schema = Schema::new("spreadsheet", header.names.iter().cloned())?;
        schema.notes = header.notes(u64::from(header_row) + 1, opening.skip_rows.is_some());
        entries.retain(|entry| entry.row > header_row || entry.row == header_row && !header.is_present);
        Ok(Some(Self { entries, first_column, schema }))
    }
}

fn cell_in(row: &[Entry], column: u32) -> Cell<'static> {
    row.binary_search_by_key(&column, |entry| entry.column).map_or(Cell::Missing, |at| row[at].cell.clone())
}

impl Table for Sheet {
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
