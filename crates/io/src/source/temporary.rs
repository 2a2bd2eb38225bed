//! Temporary files and folders, and a list of those that exist, for a process that ends without dropping them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static EXISTING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Another thread may add a file to a folder while it is being removed.
const TRIES_TO_REMOVE: usize = 3;

/// It is removed when it is dropped.
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// In the system's temporary folder. Only its owner can enter it.
    pub fn folder() -> io::Result<Self> {
        let builder = &mut std::fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
        Self::make_in(&std::env::temp_dir(), |path| builder.create(path)).map(|(folder, ())| folder)
    }

    /// `make` creates it under a free name, and fails if that is taken.
    pub fn make_in<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let mut existing = existing();
        let (made, path) = tempfile::Builder::new().disable_cleanup(true).make_in(folder, make)?.into_parts();
        existing.push(path.to_path_buf());
        Ok((Self(path.to_path_buf()), made))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut existing = existing();
        remove(&self.0);
        existing.retain(|path| *path != self.0);
    }
}

/// For a process that is about to end. No other can be made until what it gives is dropped.
pub fn remove_all() -> impl Sized {
    let mut existing = existing();
    existing.drain(..).for_each(|path| remove(&path));
    existing
}

/// As [`remove_all`], for a thread that may have been stopped while it held the list.
pub fn try_to_remove_all() {
    if let Ok(existing) = EXISTING.try_lock() {
        existing.iter().for_each(|path| remove(path));
    }
}

fn existing() -> MutexGuard<'static, Vec<PathBuf>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    for _ in 0..TRIES_TO_REMOVE {
        if !path.exists() || std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path)).is_ok() {
            return;
        }
    }
}
