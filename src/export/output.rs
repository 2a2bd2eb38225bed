//! Files that are never seen half written.

use roundel_core::error::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// A file that takes the place of its path only once it is whole. It has no name until then, where the system
/// allows, so an interrupted run leaves nothing behind.
pub struct Output {
    path: PathBuf,
    draft: File,
}

impl Output {
    /// Fails at once if the path cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        // A link is written through, not replaced.
        let path = if path.is_symlink() { path.canonicalize().unwrap_or(path.to_owned()) } else { path.to_owned() };
        let refusal = match path.metadata() {
            Ok(existing) if existing.is_dir() => Err(std::io::Error::other("it is a folder")),
            Ok(existing) if existing.permissions().readonly() => Err(std::io::Error::other("it is read-only")),
            _ => Ok(()),
        };
        let draft =
            refusal.and_then(|()| tempfile::tempfile_in(folder_of(&path))).map_err(|cause| unwritable(cause, &path))?;
        Ok(Self { path, draft })
    }

    pub fn write(mut self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, &self.draft);
        let written = write(&mut out).and_then(|()| out.flush().map_err(Error::write));
        drop(out);
        written.map_err(|error| {
            if error.kind() == roundel_core::error::ErrorKind::Write { error.at(self.path.display()) } else { error }
        })?;
        self.publish().map_err(|cause| unwritable(cause, &self.path))
    }

    fn publish(&mut self) -> std::io::Result<()> {
        std::io::Seek::rewind(&mut self.draft)?;
        let existing = self.path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return std::io::copy(&mut self.draft, &mut File::create(&self.path)?).map(drop);
        }
        let mut named = tempfile::Builder::new().make_in(folder_of(&self.path), |path| File::create_new(path))?;
        std::io::copy(&mut self.draft, named.as_file_mut())?;
        existing.map_or(Ok(()), |existing| named.as_file().set_permissions(existing.permissions()))?;
        named.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn unwritable(cause: std::io::Error, path: &Path) -> Error {
    // The temporary file's name would only confuse.
    let cause = if cause.to_string().contains("at path") { cause.kind().into() } else { cause };
    Error::write(cause).at(path.display())
}
