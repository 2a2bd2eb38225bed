//! The `roundel` command.

fn main() -> std::process::ExitCode {
    roundel::cli_main()
}
