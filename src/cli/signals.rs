//! Removes the temporary files when the command is told to stop.

use roundel_io::source::temporary;

/// The command then ends by the same signal, as it would have.
#[cfg(unix)]
pub fn clean_up_on_signals() {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal.into_iter().filter(|signal| is_default(*signal)))
    else {
        return;
    };
    let watch = move || {
        // The write that passes a limit on a file's size fails too, and that is reported.
        if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
            let _no_more = temporary::remove_all();
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().stack_size(1 << 18).spawn(watch).ok();
}

/// One that is ignored, as under `nohup`, must stay so.
#[cfg(unix)]
fn is_default(signal: std::ffi::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills that in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
    }
}

#[cfg(windows)]
pub fn clean_up_on_signals() {
    const INTERRUPTED: i32 = 130;
    let stop = || {
        let _no_more = temporary::remove_all();
        std::process::exit(INTERRUPTED)
    };
    ctrlc::set_handler(stop).ok();
}
