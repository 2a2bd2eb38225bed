//! How far some work has come, and whether it is still wanted.

use crate::error::{Error, Result};
use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// As a total: a server has not said how much it will send.
    pub const UNKNOWN: u64 = u64::MAX;

    pub fn start(&self, total_bytes: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total_bytes, Relaxed);
    }

    pub fn advance(&self, bytes: u64) {
        self.done.fetch_add(bytes, Relaxed);
    }

    /// From 0 to 1.
    pub fn share(&self) -> f32 {
        (self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32).min(1.0)
    }

    /// A percentage, or megabytes where the total is not known.
    pub fn caption(&self) -> String {
        match self.total.load(Relaxed) {
            Self::UNKNOWN => format!("{:.1} MB", self.done.load(Relaxed) as f64 / 1e6),
            _ => format!("{:.0}%", 100.0 * self.share()),
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Fails once the work is no longer wanted, so that `?` ends it.
    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::data("cancelled")) } else { Ok(()) }
    }

    /// The same writer, which likewise fails.
    pub fn guarding<'a>(&'a self, out: &'a mut dyn Write) -> impl Write + 'a {
        Guarded { progress: self, out }
    }
}

struct Guarded<'a> {
    progress: &'a Progress,
    out: &'a mut dyn Write,
}

impl Write for Guarded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
