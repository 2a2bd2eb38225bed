//! A shapefile's attributes.
//!
//! The dbase crate parses every field of a record, refuses a record for one blank date and rounds long integers,
//! so the records are cut up here.

use crate::parse::Cell;
use crate::source::{Charset, HEAD_BYTES, damaged, read_more, unreadable};
use roundel_core::error::Result;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The header, and each field's descriptor.
const ENTRY_BYTES: usize = 32;

pub struct Dbf {
    path: PathBuf,
    pub charset: Charset,
    pub records: u64,
    pub fields: Vec<Field>,
    first_record: u64,
    record_bytes: usize,
}

pub struct Field {
    pub name: String,
    kind: u8,
    place: Range<usize>,
}

/// The code page of a language driver. Those that only mean the writer's own are left out.
fn driver_page(driver: u8) -> Option<u16> {
    Some(match driver {
        0x01 | 0x09 | 0x0B | 0x0D | 0x0F | 0x11 | 0x15 | 0x18 | 0x19 | 0x1B => 437,
        0x02 | 0x0A | 0x0E | 0x10 | 0x12 | 0x14 | 0x16 | 0x1A | 0x1D | 0x25 | 0x37 => 850,
        0x08 | 0x17 | 0x66 => 865,
        0x13 | 0x7B => 932,
        0x1C | 0x6C => 863,
        0x1F | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x24 => 860,
        0x26 | 0x65 => 866,
        0x4D | 0x7A => 936,
        0x4E | 0x79 => 949,
        0x4F | 0x78 => 950,
        0x50 | 0x7C => 874,
        0x67 => 861,
        0x6A | 0x86 => 737,
        0x6B | 0x88 => 857,
        0xC8 => 1250,
        0xC9 => 1251,
        0xCA => 1254,
        0xCB => 1253,
        0xCC => 1257,
        _ => return None,
    })
}

impl Dbf {
    /// Without a `stated` charset, it goes by the text if that is UTF-8, then by the header, then by a guess.
    pub fn open(path: &Path, stated: Option<Charset>) -> Result<Self> {
        let mut head = Vec::new();
        read_more(&mut File::open(path).map_err(unreadable)?, &mut head, 16 * HEAD_BYTES)?;
        let header = head.first_chunk::<ENTRY_BYTES>().ok_or_else(|| damaged("the .dbf has no header"))?;
        let short = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let (first_record, record_bytes) = (short(8), short(10));
        let descriptors = head.get(ENTRY_BYTES..first_record).ok_or_else(|| damaged("the .dbf ends in its header"))?;
        let descriptors: Vec<&[u8]> =
            descriptors.chunks_exact(ENTRY_BYTES).take_while(|descriptor| descriptor[0] != b'\r').collect();
        let name_of = |descriptor: &[u8]| descriptor[..11].split(|byte| *byte == 0).next().unwrap_or_default().to_vec();
        let charset = stated.unwrap_or_else(|| {
            let names = descriptors.iter().flat_map(|descriptor| [name_of(descriptor), vec![b' ']].concat());
            let text: Vec<u8> = names.chain(head[first_record..].iter().copied().filter(|byte| *byte != 0)).collect();
            let of_driver = driver_page(header[29]).and_then(|page| Charset::from_label(&page.to_string()));
            let guessed = Charset::guess(&text);
            if guessed == Charset::UTF_8 && !text.is_ascii() { guessed } else { of_driver.unwrap_or(guessed) }
        });
        // The first byte says whether the record is deleted.
        let mut end = 1;
        let field = |descriptor: &&[u8]| {
            let place = end..end + usize::from(descriptor[16]);
            end = place.end;
            Field { name: charset.decode(&name_of(descriptor)).0.into_owned(), kind: descriptor[11], place }
        };
        let fields: Vec<Field> = descriptors.iter().map(field).collect();
        if end > record_bytes {
            return Err(damaged("the fields of the .dbf are longer than its records"));
        }
        let records = u32::from_le_bytes([header[4], header[5], header[6], header[7]]).into();
        Ok(Self { path: path.to_owned(), charset, records, fields, first_record: first_record as u64, record_bytes })
    }

    pub fn reader(&self) -> Result<Records> {
        let mut file = File::open(&self.path).map_err(unreadable)?;
        file.seek(SeekFrom::Start(self.first_record)).map_err(unreadable)?;
        Ok(Records { file: BufReader::new(file), record: vec![0; self.record_bytes] })
    }

    pub fn cell<'a>(&self, record: &'a [u8], field: usize) -> Cell<'a> {
        let Field { kind, place, .. } = &self.fields[field];
        let bytes = &record[place.clone()];
        let text = || String::from_utf8_lossy(bytes).trim_matches([' ', '\0']).to_owned();
        match (kind, bytes.len()) {
            (b'C' | b'V', _) => {
                Cell::Text(self.charset.decode(bytes.split(|byte| *byte == 0).next().unwrap_or(bytes)).0)
            }
            // Stars fill a number that is missing or does not fit.
            (b'N' | b'F', _) if !bytes.contains(&b'*') => Cell::number(&text().replace(',', ".")),
            (b'L', 1) if b"TtYy".contains(&bytes[0]) => Cell::truth(true),
            (b'L', 1) if b"FfNn".contains(&bytes[0]) => Cell::truth(false),
            (b'D', 8) if bytes.iter().all(u8::is_ascii_digit) && !bytes.starts_with(b"0000") => {
                let digits = text();
                Cell::Text(format!("{}-{}-{}", &digits[..4], &digits[4..6], &digits[6..]).into())
            }
            (b'D', _) if text().contains(|c: char| ('1'..='9').contains(&c)) => Cell::Text(text().into()),
            (b'I', 4) => bytes.try_into().map_or(Cell::Missing, |bytes| Cell::integer(i32::from_le_bytes(bytes))),
            (b'B' | b'O', 8) => bytes.try_into().map_or(Cell::Missing, |bytes| Cell::Number(f64::from_le_bytes(bytes))),
            (b'Y', 8) => {
                bytes.try_into().map_or(Cell::Missing, |bytes| Cell::Number(i64::from_le_bytes(bytes) as f64 / 1e4))
            }
            _ => Cell::Missing,
        }
    }
}

pub struct Records {
    file: BufReader<File>,
    record: Vec<u8>,
}

impl Records {
    /// `None` if the record is marked as deleted.
    pub fn next(&mut self) -> Result<Option<&[u8]>> {
        self.file.read_exact(&mut self.record).map_err(|_| damaged("the .dbf ends early"))?;
        Ok(Some(&self.record[..]).filter(|record| record[0] != b'*'))
    }
}
