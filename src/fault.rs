//! Turns a panic into an error.

use roundel_core::error::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Other crates' readers panic on some damaged files, which is caught and reported as such. So a panic prints nothing.
#[cfg(feature = "cli")]
pub fn silence_panics() {
    std::panic::set_hook(Box::new(|panic| _ = LAST_PANIC.lock().map(|mut last| *last = format!(": {panic}"))));
}

static LAST_PANIC: std::sync::Mutex<String> = std::sync::Mutex::new(String::new());

/// Does the work, and gives any panic as an error.
pub fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let cause = LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default();
        Err(Error::device(format!("a fault in roundel itself; please report it{cause}")))
    })
}
