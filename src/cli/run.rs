//! Runs a command, and turns its outcome into an exit status.

use super::arguments::{self, Arguments};
use super::{bench, inspect, render, signals, terminal};
use crate::export::Format;
use crate::fault;
use crate::settings::map_file;
use clap::ArgMatches;
use roundel_core::error::{Error, ErrorKind, Result};
use roundel_io::source::temporary;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs the `roundel` command. Not part of the library's interface.
pub fn cli_main() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os().collect()))
}

/// Gives the exit status.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    fault::silence_panics();
    let matches = match arguments::command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(refusal) => {
            refusal.print().ok();
            return refusal.exit_code() as u8;
        }
    };
    signals::clean_up_on_signals();
    let outcome = fault::caught(|| run(&matches));
    // Maps are not freed at the end, and other threads may still hold some.
    drop(temporary::remove_all());
    match outcome {
        Err(error) if error.kind() != ErrorKind::ClosedPipe => {
            terminal::say(format!("error: {error}"));
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
        _ => 0,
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
        "schema" => terminal::print(|out| writeln!(out, "{:#}", map_file::schema()).map_err(Error::write)),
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
