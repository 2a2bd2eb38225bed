//! Results to stdout; notes and progress to stderr.

use indicatif::{ProgressBar, ProgressStyle};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::spelling::Spelling;
use std::io::{BufWriter, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

pub fn say(note: impl std::fmt::Display) {
    // Nobody is left to tell if stderr is closed.
    writeln!(std::io::stderr(), "roundel: {}", Spelling::Command.spell(&note.to_string())).ok();
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    write(&mut out).and_then(|()| out.flush().map_err(Error::write))
}

/// Shows a bar on a terminal, if the work takes long enough to need one.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    with_progress_of("reading", work)
}

pub fn with_progress_of<T>(activity: &str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !std::io::stderr().is_terminal() {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        scope.spawn(move || {
            let style = ProgressStyle::with_template(&format!("{activity} {{wide_bar}} {{msg:>4}}"))
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(1000).with_style(style);
            while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((progress.share() * 1000.0) as u64);
                bar.set_message(progress.caption());
            }
            bar.finish_and_clear();
        });
        work(progress)
    })
}
