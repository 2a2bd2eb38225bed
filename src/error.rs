//! The one error type. A message names the place, the cause and the fix.

use std::fmt::Display;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is out of range or contradicts another.
    Usage,
    /// The input is missing, damaged or holds nothing to draw.
    Data,
    /// The graphics adapter or the display is missing or failed.
    Device,
    /// The output could not be written.
    Write,
    /// The reader of the output went away, as `head` does.
    ClosedPipe,
}

/// Why roundel stopped. The message is safe to print on a terminal.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: crate::text::printable(&message.to_string()) }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn data(message: impl Display) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn device(message: impl Display) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    pub(crate) fn write(cause: std::io::Error) -> Self {
        match cause.kind() {
            std::io::ErrorKind::BrokenPipe => Self::new(ErrorKind::ClosedPipe, cause),
            _ => Self::new(
                ErrorKind::Write,
                format!("cannot write: {cause}; check the folder, its rights and free space"),
            ),
        }
    }

    /// For a message that starts with the name of the file which that option gives.
    pub(crate) fn of_option(self, option: &str) -> Self {
        Self::new(self.kind, format!("--{option} {}", self.message))
    }

    /// Puts the place, such as a file's name, in front of the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}
