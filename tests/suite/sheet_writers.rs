//! Writers of workbooks, each in the least form that its format allows.

use crate::writers::{Value, zipped};
use jiff::civil::{DateTime, date};
use std::io::{Cursor, Write};

pub struct Sheet {
    pub name: &'static str,
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    /// `cell` takes a row's and a column's index.
    fn spelled(&self, cell: impl Fn(usize, usize, Value) -> String, row: impl Fn(usize, String) -> String) -> String {
        let cells = |r: usize| self.rows[r].iter().enumerate().map(|(c, value)| cell(r, c, *value)).collect();
        (0..self.rows.len()).map(|r| row(r, cells(r))).collect()
    }
}

pub fn serial(time: impl Into<DateTime>) -> f64 {
    time.into().duration_since(date(1899, 12, 30).into()).as_secs_f64() / 86_400.0
}

pub fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |r: usize, c: usize, value: Value| {
        let body = match value {
            Value::Number(number) => format!("><v>{number}</v>"),
            Value::Truth(truth) => format!(r#" t="b"><v>{}</v>"#, u8::from(truth)),
            Value::Day(day) => format!(r#" s="1"><v>{}</v>"#, serial(day)),
            Value::Time(time) => format!(r#" s="1"><v>{}</v>"#, serial(time)),
            text => format!(r#" t="inlineStr"><is><t>{text}</t></is>"#),
        };
        format!(r#"<c r="{}{}"{body}</c>"#, char::from(b'A' + c as u8), r + 1)
    };
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let (mut names, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, sheet) in sheets.iter().enumerate() {
        let rows = sheet.spelled(cell, |r, cells| format!(r#"<row r="{}">{cells}</row>"#, r + 1));
        names += &format!(r#"<sheet name="{}" sheetId="{}" r:id="r{id}"/>"#, sheet.name, id + 1);
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        parts.push((
            format!("xl/worksheets/sheet{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let fixed = [
        ("_rels/.rels", format!("<Relationships>{}</Relationships>", link(1, "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{kinds}"><sheets>{names}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/styles.xml",
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#.into(),
        ),
    ];
    let all = fixed.into_iter().chain(parts.iter().map(|(name, text)| (name.as_str(), text.clone())));
    zipped(&all.map(|(name, text)| (name, text.into_bytes())).collect::<Vec<_>>())
}

pub fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |_, _, value: Value| {
        let body = match value {
            Value::Number(number) => format!(r#""float" office:value="{number}">"#),
            Value::Truth(truth) => format!(r#""boolean" office:boolean-value="{truth}">"#),
            Value::Day(_) | Value::Time(_) => format!(r#""date" office:date-value="{value}">"#),
            text => format!(r#""string"><text:p>{text}</text:p>"#),
        };
        format!("<table:table-cell office:value-type={body}</table:table-cell>")
    };
    let table = |sheet: &Sheet| {
        let rows = sheet.spelled(cell, |_, cells| format!("<table:table-row>{cells}</table:table-row>"));
        format!(r#"<table:table table:name="{}">{rows}</table:table>"#, sheet.name)
    };
    let tables: String = sheets.iter().map(table).collect();
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        ("META-INF/manifest.xml", b"<manifest:manifest/>".to_vec()),
        ("content.xml", format!("<office:document-content>{tables}</office:document-content>").into_bytes()),
    ])
}

/// Excel 2003's XML.
pub fn xml(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |_, _, value: Value| {
        let (kind, text) = match value {
            Value::Number(_) => ("Number", value.to_string()),
            Value::Truth(truth) => ("Boolean", u8::from(truth).to_string()),
            Value::Day(day) => ("DateTime", format!("{day}T00:00:00.000")),
            Value::Time(time) => ("DateTime", format!("{time}.000")),
            text => ("String", text.to_string()),
        };
        format!(r#"<Cell><Data ss:Type="{kind}">{text}</Data></Cell>"#)
    };
    let worksheet = |sheet: &Sheet| {
        let rows = sheet.spelled(cell, |_, cells| format!("<Row>{cells}</Row>\n"));
        format!(r#"<Worksheet ss:Name="{}"><Table>{rows}</Table></Worksheet>"#, sheet.name)
    };
    let worksheets: String = sheets.iter().map(worksheet).collect();
    format!(r#"<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook>{worksheets}</Workbook>"#)
        .into_bytes()
}

fn record(kind: u16, body: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), body].concat()
}

fn biff_cell(row: usize, column: usize, value: Value) -> Vec<u8> {
    let cell =
        |kind: u16, style: u8, body: &[u8]| record(kind, &[&[row as u8, 0, column as u8, 0, style, 0], body].concat());
    match value {
        Value::Number(number) => cell(0x203, 0, &number.to_le_bytes()),
        Value::Truth(truth) => cell(0x205, 0, &[truth.into(), 0]),
        Value::Day(day) => cell(0x203, 1, &serial(day).to_le_bytes()),
        Value::Time(time) => cell(0x203, 1, &serial(time).to_le_bytes()),
        text => {
            let units: Vec<u8> = text.to_string().encode_utf16().flat_map(u16::to_le_bytes).collect();
            cell(0x204, 0, &[&[units.len() as u8 / 2, 0, 1], &units[..]].concat())
        }
    }
}

/// BIFF8 records in a compound file.
pub fn xls(sheets: &[Sheet]) -> Vec<u8> {
    let part = |kind: u8, body: Vec<u8>| {
        [record(0x809, &[0, 6, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]), body, record(10, &[])].concat()
    };
    let cells = |(r, row): (usize, &Vec<Value>)| {
        row.iter().enumerate().flat_map(|(c, own)| biff_cell(r, c, *own)).collect::<Vec<_>>()
    };
    let parts: Vec<Vec<u8>> =
        sheets.iter().map(|own| part(16, own.rows.iter().enumerate().flat_map(cells).collect())).collect();
    let globals = |mut at: usize| {
        let mut body = [0, 22].map(|format| record(0xE0, &[&[0, 0, format, 0][..], &[0; 16]].concat())).concat();
        for (sheet, part) in sheets.iter().zip(&parts) {
            let head = [&(at as u32).to_le_bytes()[..], &[0, 0, sheet.name.len() as u8, 0]].concat();
            body.extend(record(0x85, &[&head[..], sheet.name.as_bytes()].concat()));
            at += part.len();
        }
        part(5, body)
    };
    let mut stream = [globals(globals(0).len()), parts.concat()].concat();
    stream.resize(4096, 0);
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("/Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}
