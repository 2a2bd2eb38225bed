//! The command's allocator. Tables are refused before they outgrow the memory, but that is by an estimate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::Mutex;

/// The system's allocator, except that it ends the command with a message where Rust would abort.
pub struct Refusing;

// SAFETY: every call is passed to the system's allocator as it came.
unsafe impl GlobalAlloc for Refusing {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { refuse() } else { memory }
}

/// It runs no exit handler under the threads that are still at work.
#[cold]
fn refuse() -> ! {
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    static SPEAKER: Mutex<()> = Mutex::new(());
    thread_local!(static IS_REFUSING: Cell<bool> = const { Cell::new(false) });
    // Removing the temporary files takes a little memory, and so may lead back here.
    if IS_REFUSING.replace(true) {
        _exit(1)
    }
    let _only = SPEAKER.lock();
    let message = "roundel: error: the rows and their symbols do not fit in this machine's memory; \
        filter them, sum them first, or draw a smaller picture\n";
    std::io::stderr().write_all(message.as_bytes()).ok();
    roundel_io::source::temporary::try_to_remove_all();
    _exit(1)
}
