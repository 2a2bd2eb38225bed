//! The `roundel` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Refusing = allocator::Refusing;

fn main() -> std::process::ExitCode {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // Mesa's device-selection layer would print errors about Wayland on every server and container.
        // SAFETY: this is the first statement of the process, which has no other thread.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    roundel::cli_main()
}
