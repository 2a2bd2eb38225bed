//! A text in numbered pieces of one length, which several cores take in turn.

use super::bytes::{Source, fill, unreadable};
use super::charset::Charset;
use roundel_core::error::Result;
use roundel_core::progress::Progress;
use std::fs::File;
use std::io::{self, Read};
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

pub enum Pieces<'a> {
    /// A text that is unpacked or decoded as it is read, by one core at a time; and how many pieces it has given.
    Stream(Mutex<(Box<dyn Read + Send + 'a>, u64)>),
    /// A file that is the text itself, which all cores read at once.
    Plain { file: File, start: u64, given: AtomicU64, progress: &'a Progress },
}

impl<'a> Pieces<'a> {
    /// Of the text as UTF-8, after its first `skipped` bytes.
    pub fn new(source: &Source, charset: Charset, skipped: u64, progress: &'a Progress) -> Result<Self> {
        if let Some(start) = source.start_of_plain_text(charset)? {
            progress.advance(start + skipped);
            return Ok(Self::Plain { file: source.file()?, start: start + skipped, given: 0.into(), progress });
        }
        let mut reader = source.text(charset, progress)?;
        io::copy(&mut reader.by_ref().take(skipped), &mut io::sink()).map_err(unreadable)?;
        Ok(Self::Stream(Mutex::new((reader, 0))))
    }

    /// The number of the next piece, and how much of the room it fills: all, unless the text has ended.
    pub fn read(&self, room: &mut [u8]) -> (u64, Result<usize>) {
        match self {
            Self::Stream(stream) => {
                let (reader, given) = &mut *stream.lock().expect("no holder panics");
                *given += 1;
                (*given - 1, fill(reader, room))
            }
            Self::Plain { file, start, given, progress } => {
                let number = given.fetch_add(1, Relaxed);
                let filled = fill(&mut FileAt { file, offset: start + number * room.len() as u64 }, room);
                (number, filled.inspect(|bytes| progress.advance(*bytes as u64)))
            }
        }
    }
}

/// Reads from a place of its own, whatever other threads do with the file.
struct FileAt<'a> {
    file: &'a File,
    offset: u64,
}

impl Read for FileAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let bytes = std::os::unix::fs::FileExt::read_at(self.file, buffer, self.offset)?;
        #[cfg(windows)]
        let bytes = std::os::windows::fs::FileExt::seek_read(self.file, buffer, self.offset)?;
        self.offset += bytes as u64;
        Ok(bytes)
    }
}
