//! The `roundel` command, which also prints how long each of its stages took:
//! `cargo run --release --example profile -- render table.csv -o map.png`.

use tracing_subscriber::fmt::{format::FmtSpan, time::Uptime};

fn main() -> std::process::ExitCode {
    let subscriber = tracing_subscriber::fmt().with_span_events(FmtSpan::CLOSE).with_timer(Uptime::default());
    subscriber.with_target(false).with_level(false).with_writer(std::io::stderr).init();
    roundel::cli_main()
}
