//! Runs slow work on a thread of its own, so that other Python threads go on and Ctrl-C is heard.

use pyo3::prelude::*;
use roundel::bindings::{Job, caught, message};
use roundel::{Error, ErrorKind};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

pyo3::import_exception!(roundel._errors, DataError);
pyo3::import_exception!(roundel._errors, DeviceError);
pyo3::import_exception!(roundel._errors, UsageError);
pyo3::import_exception!(roundel._errors, WriteError);

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(30);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub fn exception(error: Error) -> PyErr {
    let message = message(&error);
    match error.kind() {
        ErrorKind::Usage => UsageError::new_err(message),
        ErrorKind::Data => DataError::new_err(message),
        ErrorKind::Write | ErrorKind::ClosedPipe => WriteError::new_err(message),
        _ => DeviceError::new_err(message),
    }
}

/// On a signal the work is cancelled, and not waited for.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Job) -> roundel::Result<T> + Send + 'static,
) -> PyResult<T> {
    check_process()?;
    let (job, (sender, outcome)) = (Arc::new(Job::default()), mpsc::channel());
    let shared = job.clone();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(caught(|| work(&shared))).ok())?;
    py.detach(move || {
        loop {
            match outcome.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(outcome) => return outcome.map_err(exception),
                Err(mpsc::RecvTimeoutError::Disconnected) => return Err(DeviceError::new_err("the work was lost")),
                // An interpreter that is shutting down has no signals to give.
                Err(_) => Python::try_attach(|py| py.check_signals()).transpose().inspect_err(|_| job.cancel())?,
            };
        }
    })
}

/// A forked process has none of the threads that were started before, and would wait for them for ever.
fn check_process() -> PyResult<()> {
    static FIRST_USER: OnceLock<u32> = OnceLock::new();
    if *FIRST_USER.get_or_init(std::process::id) == std::process::id() {
        return Ok(());
    }
    Err(UsageError::new_err(
        "this process was forked from one that has used roundel; use multiprocessing.get_context(\"spawn\"), or threads",
    ))
}
