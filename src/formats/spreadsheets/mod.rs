//! Workbooks: xlsx, xls, ods and Excel 2003's XML.

mod sheet;
mod workbook;
mod xml_workbook;

#[cfg(feature = "spreadsheets")]
pub use workbook::open_workbook;
#[cfg(feature = "spreadsheets")]
pub use xml_workbook::open_xml_workbook;
