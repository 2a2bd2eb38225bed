//! Bytes that can be read more than once: a file, a temporary copy, or the built-in sample.

use super::charset::Charset;
use super::damage::damaged;
use super::temporary::Temporary;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How much of a text is looked at to find its encoding and layout.
pub const HEAD_BYTES: usize = 1 << 18;

#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    built_in: Option<&'static [u8]>,
    /// Keeps a temporary copy alive.
    _folder: Option<Arc<Temporary>>,
}

pub fn unreadable(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => Error::data("no such file; check the name and the folder").caused_by(cause),
        _ if cause.raw_os_error().is_some() => Error::data(format!("cannot read: {cause}")).caused_by(cause),
        _ => damaged(cause),
    }
}

pub fn scratch_folder() -> Result<Arc<Temporary>> {
    Temporary::folder().map(Arc::new).map_err(no_scratch)
}

pub fn no_scratch(cause: io::Error) -> Error {
    Error::data(format!("cannot make a temporary copy: {cause}; set TMPDIR to a folder with room")).caused_by(cause)
}

impl Source {
    pub fn built_in(bytes: &'static [u8]) -> Self {
        Self { path: PathBuf::new(), built_in: Some(bytes), _folder: None }
    }

    pub fn temporary(folder: Arc<Temporary>, name: &str) -> Self {
        Self { path: folder.path().join(name), built_in: None, _folder: Some(folder) }
    }

    /// Standard input (`-`) and pipes are copied first, because a map takes more than one pass.
    pub fn at(path: &Path) -> Result<Self> {
        let mut stream: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(io::stdin().lock()),
            false if path.metadata().map_err(unreadable)?.is_file() => {
                return Ok(Self { path: path.to_owned(), built_in: None, _folder: None });
            }
            false => Box::new(File::open(path).map_err(unreadable)?),
        };
        let copy = Self::temporary(scratch_folder()?, "input");
        File::create(&copy.path).and_then(|mut file| io::copy(&mut stream, &mut file)).map_err(no_scratch)?;
        Ok(copy)
    }

    pub fn size(&self) -> u64 {
        self.built_in.map_or_else(|| self.path.metadata().map_or(0, |meta| meta.len()), |bytes| bytes.len() as u64)
    }

    pub fn file(&self) -> Result<File> {
        File::open(&self.path).map_err(unreadable)
    }

    /// The bytes, out of any gzip or zstd wrapper, and that wrapper's name.
    pub fn unpacked<'a>(&self, progress: &'a Progress) -> Result<(Box<dyn Read + Send + 'a>, Option<&'static str>)> {
        let inner: Box<dyn Read + Send> = match self.built_in {
            Some(bytes) => Box::new(bytes),
            None => Box::new(self.file()?),
        };
        let mut raw = BufReader::with_capacity(1 << 16, Counted { inner, progress });
        Ok(match raw.fill_buf().map_err(unreadable)? {
            [0x1f, 0x8b, ..] => (Box::new(flate2::bufread::MultiGzDecoder::new(raw)), Some("gzip")),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                (Box::new(zstd::Decoder::with_buffer(raw).map_err(unreadable)?), Some("zstd"))
            }
            _ => (Box::new(raw), None),
        })
    }

    /// The text as UTF-8, without a byte order mark. Bytes of a UTF-8 file pass unchecked.
    pub fn text<'a>(&self, charset: Charset, progress: &'a Progress) -> Result<Box<dyn Read + Send + 'a>> {
        Ok(charset.decoding(self.unpacked(progress)?.0))
    }

    /// Where that text starts in the file, if it stands there as it is.
    pub(super) fn start_of_plain_text(&self, charset: Charset) -> Result<Option<u64>> {
        if self.built_in.is_some() || charset != Charset::UTF_8 {
            return Ok(None);
        }
        let (progress, mut head) = (Progress::default(), Vec::new());
        let (mut bytes, None) = self.unpacked(&progress)? else { return Ok(None) };
        read_more(&mut bytes, &mut head, 3)?;
        Ok(Some(if head == "\u{feff}".as_bytes() { 3 } else { 0 }))
    }
}

struct Counted<'a> {
    inner: Box<dyn Read + Send>,
    progress: &'a Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|bytes| self.progress.advance(*bytes as u64))
    }
}

/// Up to `limit` more bytes, appended. Says whether the end was reached.
pub fn read_more(reader: &mut dyn Read, buffer: &mut Vec<u8>, limit: usize) -> Result<bool> {
    let start = buffer.len();
    buffer.resize(start + limit, 0);
    let filled = fill(reader, &mut buffer[start..])?;
    buffer.truncate(start + filled);
    Ok(filled < limit)
}

/// Gives how much of the room it has filled: all, unless the end was reached.
pub fn fill(reader: &mut dyn Read, room: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < room.len() {
        match reader.read(&mut room[filled..]) {
            Ok(0) => break,
            Ok(bytes) => filled += bytes,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(unreadable(cause)),
        }
    }
    Ok(filled)
}
