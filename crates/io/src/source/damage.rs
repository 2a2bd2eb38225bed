//! What becomes of a file that its format's reader cannot take.

use roundel_core::error::{Error, SourceError};
use roundel_core::text::shortened;

/// The error for a file that its format's reader rejects.
pub fn damaged(cause: impl Into<SourceError>) -> Error {
    let cause = cause.into();
    let why = shortened(&cause.to_string(), 200);
    Error::data(format!("the file is damaged or cut short ({why}); export or download it again")).caused_by(cause)
}

/// Makes one call into another crate's reader, some of which panic on damaged input. Our own code stays outside
/// it, or our faults would pass for damage.
#[cfg(any(feature = "parquet", feature = "spreadsheets", feature = "gis"))]
pub fn guarded<T, E: Into<SourceError>>(read: impl FnOnce() -> Result<T, E>) -> Result<T, Error> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(read)) {
        Ok(outcome) => outcome.map_err(damaged),
        Err(_) => Err(damaged("its reader gave up")),
    }
}
