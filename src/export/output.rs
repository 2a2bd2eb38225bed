//! Files that are never seen half written.

use super::draft::Draft;
use roundel_core::error::{Error, Result};
use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

/// A file that takes the place of its path only once it is whole.
pub struct Output {
    path: PathBuf,
    draft: Draft,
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
        let draft = refusal.and_then(|()| Draft::create(folder_of(&path))).map_err(|cause| unwritable(cause, &path))?;
        Ok(Self { path, draft })
    }

    pub fn write(self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, &self.draft.file);
        let written = write(&mut out).and_then(|()| out.flush().map_err(Error::write));
        drop(out);
        written.map_err(|error| {
            if error.kind() == roundel_core::error::ErrorKind::Write { error.at(self.path.display()) } else { error }
        })?;
        publish(self.draft, &self.path).map_err(|cause| unwritable(cause, &self.path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn publish(mut draft: Draft, path: &Path) -> std::io::Result<()> {
    match path.metadata() {
        // A pipe or a device cannot be replaced.
        Ok(existing) if !existing.is_file() => {
            draft.file.rewind()?;
            return std::io::copy(&mut draft.file, &mut File::create(path)?).map(drop);
        }
        Ok(existing) => draft.file.set_permissions(existing.permissions())?,
        Err(_) => {}
    }
    draft.rename(folder_of(path), path)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn unwritable(cause: std::io::Error, path: &Path) -> Error {
    Error::write(cause).at(path.display())
}
