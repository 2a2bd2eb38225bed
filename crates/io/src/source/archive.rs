//! Zip files: tells workbooks from archives, and holds both to their limits.

use super::bytes::{Source, no_scratch, scratch_folder};
use super::choose::choose;
use super::damage::{damaged, guarded};
use roundel_core::error::{Error, Result};
use roundel_core::option::LAYER;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

const MAX_WORKBOOK_GB: u64 = 2;
const MAX_ODS_CELLS: u64 = 20_000_000;
const MAX_ARCHIVE_GB: u64 = 16;
const KMZ_ROOT: &str = "doc.kml";
/// The likeliest first. Beside a table, a .kml or .xls is most often a copy of it, and a .txt or .json its readme.
const TABLE_ENDINGS: [&[&str]; 3] = [
    &["shp", "gpkg", "fgb", "geojson", "parquet", "csv", "tsv", "xlsx"],
    &["kml", "gpx", "xls", "arrow", "feather"],
    &["json", "jsonl", "txt", "dat"],
];

pub struct Archive {
    zip: zip::ZipArchive<File>,
    names: Vec<String>,
}

impl Archive {
    pub fn open(source: &Source) -> Result<Self> {
        let file = source.file()?;
        let zip = guarded(|| zip::ZipArchive::new(file))?;
        let names = zip.file_names().map(|name| name.map(String::from).map_err(damaged)).collect::<Result<_>>()?;
        Ok(Self { zip, names })
    }

    pub fn is_workbook(&self) -> bool {
        self.names.iter().any(|name| name.starts_with("xl/workbook.") || name == "content.xml")
    }

    /// Unpacks every entry to nowhere, because the sizes that a zip file declares may be false.
    pub fn check_workbook(&mut self) -> Result<()> {
        let entries: Vec<usize> = (0..self.names.len()).collect();
        self.check_size(&entries, MAX_WORKBOOK_GB)?;
        entries.into_iter().try_for_each(|entry| self.unpack(entry, &mut io::sink()))?;
        match self.zip.by_name("content.xml").map(|xml| ods_cells(BufReader::new(xml))) {
            Ok(cells) if cells > MAX_ODS_CELLS => {
                Err(Error::data("its sheets span more than 20 million cells; save the table as CSV"))
            }
            _ => Ok(()),
        }
    }

    /// Copies the chosen table, with a shapefile's companions, to a temporary folder.
    pub fn extract(&mut self, wanted: Option<&str>) -> Result<Source> {
        let split =
            |name: &str| name.rsplit_once('.').map(|(stem, ending)| (stem.to_owned(), ending.to_ascii_lowercase()));
        let is_root_empty = self.has_only_links();
        let is_data = |name: &str| !(name.contains("__MACOSX") || name == KMZ_ROOT && is_root_empty);
        let entries: Vec<_> = self.names.iter().map(|name| split(name).filter(|_| is_data(name))).collect();
        let with_ending = |endings: &[&str]| -> Vec<_> {
            entries.iter().flatten().filter(|(_, ending)| endings.contains(&ending.as_str())).cloned().collect()
        };
        let ranks = TABLE_ENDINGS.map(with_ending);
        let tables = match wanted {
            Some(_) => ranks.concat(),
            None => ranks.into_iter().find(|tables| !tables.is_empty()).unwrap_or_default(),
        };
        let names: Vec<String> = tables.iter().map(|(stem, ending)| format!("{stem}.{ending}")).collect();
        let by_stem = tables.iter().position(|(stem, _)| stem.rsplit('/').next() == wanted);
        let (stem, ending) = &tables[by_stem.map_or_else(|| choose(&names, wanted, LAYER), Ok)?];
        let endings = if ending == "shp" { vec!["shp", "shx", "dbf", "prj", "cpg"] } else { vec![ending.as_str()] };
        let index_of = |ending: &str| {
            entries.iter().position(|entry| {
                entry.as_ref().is_some_and(|(entry_stem, entry_ending)| entry_stem == stem && entry_ending == ending)
            })
        };
        let parts: Vec<(usize, &str)> =
            endings.into_iter().filter_map(|ending| Some((index_of(ending)?, ending))).collect();
        self.check_size(&parts.iter().map(|(entry, _)| *entry).collect::<Vec<_>>(), MAX_ARCHIVE_GB)?;
        let folder = scratch_folder()?;
        for (entry, ending) in parts {
            self.unpack(entry, &mut File::create(folder.path().join(format!("table.{ending}"))).map_err(no_scratch)?)?;
        }
        let table = Source::temporary(folder, &format!("table.{ending}"));
        let mut magic = [0; 4];
        if ending != "xlsx" && table.file()?.read_exact(&mut magic).is_ok() && magic == *b"PK\x03\x04" {
            return Err(Error::data("the archive holds another archive; unpack it first"));
        }
        Ok(table)
    }

    /// Whether this is a KMZ whose root only links to its layers, as GDAL writes it.
    fn has_only_links(&mut self) -> bool {
        const MAX_BYTES: u64 = 1 << 20;
        if self.names.iter().filter(|name| name.ends_with(".kml")).count() < 2 {
            return false;
        }
        let mut root = Vec::new();
        let read = self.zip.by_name(KMZ_ROOT).ok().and_then(|entry| entry.take(MAX_BYTES).read_to_end(&mut root).ok());
        let is_whole = read.is_some_and(|bytes| (bytes as u64) < MAX_BYTES);
        is_whole && memchr::memmem::find(&root, b"Placemark").is_none()
    }

    fn check_size(&mut self, entries: &[usize], limit_gb: u64) -> Result<()> {
        let mut bytes = 0u64;
        for entry in entries {
            bytes = bytes.saturating_add(self.zip.by_index_raw(*entry).map_err(damaged)?.size());
        }
        if bytes > limit_gb << 30 {
            return Err(Error::data(format!(
                "it unpacks to more than {limit_gb} GB; save the table as CSV or Parquet"
            )));
        }
        Ok(())
    }

    fn unpack(&mut self, entry: usize, out: &mut dyn Write) -> Result<()> {
        let file = self.zip.by_index(entry).map_err(damaged)?;
        let declared = file.size();
        match io::copy(&mut file.take(declared + 1), out) {
            Ok(bytes) if bytes == declared => Ok(()),
            Ok(_) => Err(damaged("an entry is not the size it declares")),
            Err(cause) if cause.raw_os_error().is_some() => Err(no_scratch(cause)),
            Err(cause) => Err(damaged(cause)),
        }
    }
}

/// The area that the filled cells of an ods file span. A few bytes can repeat a cell millions of times.
fn ods_cells(xml: impl BufRead) -> u64 {
    let (mut cells, mut at, mut filled) = (0u64, [0u64; 2], [0u64; 2]);
    for tag in xml.split(b'<').map_while(|tag| tag.ok()) {
        let tag = String::from_utf8_lossy(&tag);
        let repeats = || {
            tag.split_once("-repeated=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1)?.parse().ok()).unwrap_or(1)
        };
        match tag.split([' ', '>', '\n', '\r', '\t']).next().unwrap_or("").trim_end_matches('/') {
            "table:table" => {
                (cells, at, filled) = (cells.saturating_add(filled[0].saturating_mul(filled[1])), [0; 2], [0; 2])
            }
            "table:table-row" => at = [0, at[1].saturating_add(repeats())],
            "table:table-cell" | "table:covered-table-cell" => {
                at[0] = at[0].saturating_add(repeats());
                if tag.contains("office:") || tag.contains("table:formula") {
                    filled = [filled[0].max(at[0]), at[1]];
                }
            }
            _ => {}
        }
    }
    cells.saturating_add(filled[0].saturating_mul(filled[1]))
}
