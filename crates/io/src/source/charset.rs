//! Text encodings: those of the web, and the DOS code pages that old GIS files and Excel's "CSV (MS-DOS)" have.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use roundel_core::error::{Error, Result};
use roundel_core::option::ENCODING;
use roundel_core::text::quoted;
use std::borrow::Cow;
use std::io::{self, Read};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Charset {
    Web(&'static Encoding),
    Dos(u16),
}

impl Charset {
    pub const UTF_8: Self = Self::Web(UTF_8);

    /// By a label such as `latin1`, or a code page in any of its spellings: `850`, `CP850`, `ANSI 1252`, `88591`.
    pub fn from_label(label: &str) -> Option<Self> {
        let web = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let bare = label.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let by_number = || {
            let digits = bare.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            match (digits.strip_prefix("8859"), digits.parse::<u16>().ok()) {
                (Some(part), _) => web(&format!("iso-8859-{part}")),
                (_, Some(page @ 28_591..=28_606)) => web(&format!("iso-8859-{}", page - 28_590)),
                (_, Some(932)) => web("shift_jis"),
                (_, Some(936 | 54_936)) => web("gb18030"),
                (_, Some(949)) => web("euc-kr"),
                (_, Some(950)) => web("big5"),
                (_, Some(10_000)) => web("macintosh"),
                (_, Some(10_007)) => web("x-mac-cyrillic"),
                (_, Some(20_866)) => web("koi8-r"),
                (_, Some(21_866)) => web("koi8-u"),
                (_, Some(65_001)) => web("utf-8"),
                (_, page) => web(&format!("windows-{digits}"))
                    .or(page.filter(|page| DECODING_TABLE_CP_MAP.contains_key(page)).map(Self::Dos)),
            }
        };
        let dashed =
            || web(&bare.replacen("euc", "euc-", 1).replacen("koi8", "koi8-", 1).replacen("shift", "shift_", 1));
        web(label).or_else(|| web(&bare)).or_else(dashed).or_else(by_number)
    }

    /// As `encoding` names it.
    pub fn named(label: &str) -> Result<Self> {
        Self::from_label(label).ok_or_else(|| {
            let fix = "try utf-8, utf-16, latin1, windows-1250 or cp850";
            Error::usage(format!("{ENCODING} {} is unknown; {fix}", quoted(label)))
        })
    }

    pub fn guess(head: &[u8]) -> Self {
        Self::Web(guess(head))
    }

    pub fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().to_owned(),
            Self::Dos(page) => format!("cp{page}"),
        }
    }

    /// A byte order mark overrules the charset.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, Self) {
        match self {
            Self::Web(encoding) => {
                let (text, used, _) = encoding.decode(bytes);
                (text, Self::Web(used))
            }
            Self::Dos(page) => (DECODING_TABLE_CP_MAP[&page].decode_string_lossy(bytes).into(), self),
        }
    }

    /// The text as UTF-8, without a byte order mark. Bytes of UTF-8 pass unchecked.
    pub fn decoding<'a>(self, bytes: Box<dyn Read + Send + 'a>) -> Box<dyn Read + Send + 'a> {
        let Self::Web(encoding) = self else {
            return Box::new(DosDecoder { bytes, charset: self, decoded: io::Cursor::default() });
        };
        let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        decoder.encoding(Some(encoding).filter(|encoding| *encoding != UTF_8)).utf8_passthru(true).strip_bom(true);
        Box::new(decoder.build(bytes))
    }
}

struct DosDecoder<'a> {
    bytes: Box<dyn Read + Send + 'a>,
    charset: Charset,
    decoded: io::Cursor<String>,
}

impl Read for DosDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            let length = self.bytes.read(buffer)?;
            self.decoded = io::Cursor::new(self.charset.decode(&buffer[..length]).0.into_owned());
        }
        self.decoded.read(buffer)
    }
}

fn guess(head: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return encoding;
    }
    if head.is_ascii() && memchr::memchr(0, head).is_none() {
        return UTF_8;
    }
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > head.len() / 4 && even.min(odd) <= head.len() / 50 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // A stray byte, or a last character that the head cuts, does not outweigh well-formed UTF-8.
    let faults = head.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let well_formed: usize =
        head.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    if well_formed > 2 * faults || std::str::from_utf8(head).err().is_none_or(|fault| fault.error_len().is_none()) {
        return UTF_8;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(head, false);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}
