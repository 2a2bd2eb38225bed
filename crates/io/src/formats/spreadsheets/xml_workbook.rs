//! Excel 2003's XML workbooks, which data portals serve as .xls.

use super::sheet::{Entry, Sheet};
use crate::formats::xml::{self, Element};
use crate::parse::Cell;
use crate::source::{Charset, Source};
use crate::table::{Hints, Opening};
use roundel_core::error::Result;
use roundel_core::progress::Progress;

#[derive(Default)]
struct Worksheet {
    name: String,
    is_hidden: bool,
    entries: Vec<Entry>,
    next_row: u32,
}

pub fn open_xml_workbook(source: &Source, charset: Charset, opening: &Opening, hints: &Hints) -> Result<Sheet> {
    let (progress, mut sheets) = (Progress::default(), Vec::<Worksheet>::new());
    xml::for_each(source.text(charset, &progress)?, &["Row", "Visible"], |around, element| {
        let Some(outer) = around.iter().find(|outer| outer.name == "Worksheet") else { return Ok(true) };
        let name = outer.attribute("Name").unwrap_or("Sheet");
        if sheets.last().is_none_or(|sheet| sheet.name != name) {
            sheets.push(Worksheet { name: name.to_owned(), ..Worksheet::default() });
        }
        match sheets.last_mut() {
            Some(sheet) if element.name == "Row" => sheet.add(&element),
            Some(sheet) => sheet.is_hidden = element.text.contains("Hidden"),
            None => {}
        }
        Ok(true)
    })?;
    let (names, is_hidden): (Vec<String>, Vec<bool>) =
        sheets.iter().map(|sheet| (sheet.name.clone(), sheet.is_hidden)).unzip();
    Sheet::choose(
        &names,
        |index| !is_hidden[index],
        |index| Ok(std::mem::take(&mut sheets[index].entries)),
        opening,
        hints,
    )
}

fn count(element: &Element, attribute: &str) -> Option<u32> {
    element.attribute(attribute)?.trim().parse().ok()
}

impl Worksheet {
    /// A row or cell follows the one before and what that spans, unless it has an index.
    fn add(&mut self, element: &Element) {
        let place =
            |element: &Element, next: u32| count(element, "Index").map_or(next, |index| index.saturating_sub(1));
        let after = |element: &Element, at: u32, span: &str| {
            at.saturating_add(count(element, span).unwrap_or(0)).saturating_add(1)
        };
        let row = place(element, self.next_row);
        self.next_row = after(element, row, "Span");
        let mut next_column = 0;
        for cell in element.children.iter().filter(|child| child.name == "Cell") {
            let column = place(cell, next_column);
            next_column = after(cell, column, "MergeAcross");
            self.entries.extend(cell.child("Data").and_then(content).map(|cell| Entry { row, column, cell }));
        }
    }
}

fn content(data: &Element) -> Option<Cell<'static>> {
    let mut text = data.text.clone();
    // Rich text is HTML within the cell.
    data.walk(&mut |part| text.push_str(&part.text));
    let text = Some(text.trim()).filter(|text| !text.is_empty())?;
    Some(match data.attribute("Type") {
        Some("Number") => Cell::number(text),
        Some("Boolean") if text == "0" || text == "1" => Cell::truth(text == "1"),
        Some("DateTime") => Cell::Text(text.trim_start_matches("1899-12-31T").to_owned().into()),
        _ => Cell::Text(text.to_owned().into()),
    })
}
