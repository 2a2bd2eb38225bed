//! The command line: arguments to settings, then one file for each command.

mod arguments;
mod bench;
mod flight;
mod inspect;
mod render;
pub mod stages;
mod synthetic;
mod terminal;

use crate::error::{Error, ErrorKind, Result};
use crate::export::Format;
use arguments::Arguments;
use clap::ArgMatches;
use std::process::ExitCode;
use std::sync::Mutex;

/// Runs the `roundel` command. Not part of the library's interface.
pub fn main() -> ExitCode {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // Mesa's device-selection layer would print errors about Wayland on every server and container.
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    // Other crates' readers panic on some damaged files, which is caught and reported as such.
    static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
    std::panic::set_hook(Box::new(|panic| _ = LAST_PANIC.lock().map(|mut last| *last = panic.to_string())));
    let matches = match arguments::command().try_get_matches() {
        Ok(matches) => matches,
        Err(refusal) => {
            refusal.print().ok();
            return ExitCode::from(refusal.exit_code() as u8);
        }
    };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(&matches))).unwrap_or_else(|_| {
        Err(Error::device(format!(
            "a fault in roundel itself; please report it: {}",
            LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default()
        )))
    });
    match outcome {
        Err(error) if error.kind() != ErrorKind::ClosedPipe => {
            terminal::say(format!("error: {error}"));
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(matches: &ArgMatches) -> Result<()> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(()) };
    match name {
        "completions" => terminal::print(|out| {
            let mut script = Vec::new();
            let shell = matches.get_one::<clap_complete::Shell>("shell").copied().unwrap_or(clap_complete::Shell::Bash);
            clap_complete::generate(shell, &mut arguments::command(), "roundel", &mut script);
            out.write_all(&script).map_err(Error::write)
        }),
        "man" => terminal::print(|out| arguments::write_manual(out).map_err(Error::write)),
        "render" => render::run(&Arguments::new(matches)?, Format::PICTURES),
        "symbols" => render::run(&Arguments::new(matches)?, Format::TABLES),
        "inspect" => inspect::run(&Arguments::new(matches)?),
        "bench" => bench::run(Arguments::new(matches)?, matches.get_one("generate").copied(), matches.get_flag("json")),
        _ => view(Arguments::new(matches)?),
    }
}

#[cfg(feature = "viewer")]
fn view(request: Arguments) -> Result<()> {
    request.announce_sample();
    crate::viewer::run(request.input, request.settings)
}

#[cfg(not(feature = "viewer"))]
fn view(_: Arguments) -> Result<()> {
    Err(Error::usage("this roundel was built without its `viewer` feature; use `roundel render`"))
}
