//! A file that is being written, in the folder where it will stay.

use roundel_io::source::temporary::Temporary;
use std::fs::File;
use std::io;
use std::path::Path;

/// It has no name where the system allows, so that even a process that is killed leaves nothing behind.
pub struct Draft {
    pub file: File,
    name: Option<Temporary>,
}

impl Draft {
    pub fn create(folder: &Path) -> io::Result<Self> {
        if let Some(file) = unnamed::create(folder) {
            return Ok(Self { file, name: None });
        }
        let (name, file) = Temporary::make_in(folder, |path| File::create_new(path))?;
        Ok(Self { file, name: Some(name) })
    }

    /// Puts it in the place of a path in its folder, in one step.
    pub fn rename(self, folder: &Path, path: &Path) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            None => Temporary::make_in(folder, |name| unnamed::link(&self.file, name))?.0,
        };
        std::fs::rename(name.path(), path)
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        path_of(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn path_of(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
