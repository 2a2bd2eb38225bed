//! The one error type. A message names the place, the cause and the fix.

use crate::spelling::{OptionName, Spelling};
use crate::text::printable;
use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error of the system or of another crate.
pub type SourceError = Box<dyn std::error::Error + Send + Sync>;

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

/// Why roundel stopped. The message is safe to print on a terminal, and spells options as the command does.
///
/// Where the system or another crate failed first, that error is the [`source`](std::error::Error::source).
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    /// Its options are not yet spelled.
    message: String,
    /// It is only ever read, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<SourceError>>>,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

#[doc(hidden)]
impl Error {
    fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: printable(&message.to_string()), source: None }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub fn data(message: impl Display) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub fn device(message: impl Display) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    pub fn write(cause: std::io::Error) -> Self {
        let error = match cause.kind() {
            std::io::ErrorKind::BrokenPipe => Self::new(ErrorKind::ClosedPipe, &cause),
            _ => Self::new(
                ErrorKind::Write,
                format!("cannot write: {cause}; check the folder, its rights and free space"),
            ),
        };
        error.caused_by(cause)
    }

    /// A source must not hold a URL, which may hold a key.
    pub fn caused_by(self, source: impl Into<SourceError>) -> Self {
        Self { source: Some(Arc::new(AssertUnwindSafe(source.into()))), ..self }
    }

    /// For a fault in some text that turns out to be an option's.
    pub fn into_usage(self) -> Self {
        Self { kind: ErrorKind::Usage, ..self }
    }

    /// For a message that starts with the name of the file which that option gives.
    pub fn of_option(self, option: OptionName) -> Self {
        Self { message: format!("{option} {}", self.message), ..self }
    }

    /// Puts the place, such as a file's name, in front of the message.
    pub fn at(self, place: impl Display) -> Self {
        Self { message: format!("{}: {}", printable(&place.to_string()), self.message), ..self }
    }

    pub fn spelled(&self, spelling: Spelling) -> String {
        spelling.spell(&self.message)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Spelling::Command))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error").field("kind", &self.kind).field("message", &self.to_string()).finish_non_exhaustive()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}
