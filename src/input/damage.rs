//! What becomes of a file that its format's reader cannot take.

use crate::error::{Error, Result};

/// The error for a file that its format's reader rejects.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = crate::text::shortened(&cause.to_string(), 200);
    Error::data(format!("the file is damaged or cut short ({cause}); export or download it again"))
}

/// Runs a reader from another crate, some of which panic on damaged input.
pub fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("its reader gave up")))
}
