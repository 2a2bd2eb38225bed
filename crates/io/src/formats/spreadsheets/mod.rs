//! Workbooks: xlsx, xls, ods and Excel 2003's XML.

mod sheet;
mod workbook;
mod xml_workbook;

pub use workbook::open_workbook;
pub use xml_workbook::open_xml_workbook;
