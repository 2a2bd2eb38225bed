//! Undoes LZMA, which makes the engine a quarter smaller than the gzip that browsers know. web/worker.js calls it.

use lzma_rust2::LzmaReader;
use std::cell::RefCell;
use std::io::Read;

thread_local! {
    static BYTES: RefCell<Vec<u8>> = RefCell::default();
}

/// Where that many bytes are to be written.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: usize) -> *mut u8 {
    BYTES.set(vec![0; length]);
    BYTES.with_borrow_mut(Vec::as_mut_ptr)
}

/// Gives the number of parts: 1, or 0 if the input is damaged.
#[unsafe(no_mangle)]
pub extern "C" fn load() -> usize {
    let packed = BYTES.take();
    let unpack = |bytes: &mut Vec<u8>| LzmaReader::new_mem_limit(&packed[..], u32::MAX, None)?.read_to_end(bytes);
    BYTES.with_borrow_mut(unpack).is_ok().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn part(_: usize) -> *const u8 {
    BYTES.with_borrow(Vec::as_ptr)
}

#[unsafe(no_mangle)]
pub extern "C" fn part_length(_: usize) -> usize {
    BYTES.with_borrow(Vec::len)
}
