//! The engine of a web page: roundel-core behind five functions that a worker calls. web/worker.js is the other side.
//!
//! The worker writes into `input`, calls `load` once and then `answer` for each request, and reads the parts of the
//! result. The first part is JSON.

// No module imports one below it.
mod protocol;

mod drawing;
mod layer_state;
mod sizing;

mod stage;

mod frame;
mod limits;
mod pointing;

mod engine;

use engine::Engine;
use roundel_core::pack::Package;
use std::cell::RefCell;

#[derive(Default)]
struct State {
    engine: Option<Engine>,
    input: Vec<u8>,
    parts: Vec<Vec<u8>>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Where that many bytes are to be written.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| {
        state.input = vec![0; length];
        state.input.as_mut_ptr()
    })
}

/// The input is a package. Gives the number of parts, which is 0 if that is damaged.
#[unsafe(no_mangle)]
pub extern "C" fn load() -> usize {
    STATE.with_borrow_mut(|state| {
        let bytes = std::mem::take(&mut state.input);
        state.engine = Package::of(&bytes).map(Engine::new);
        state.parts = state.engine.as_ref().map(Engine::introduction).unwrap_or_default();
        state.parts.len()
    })
}

/// The input is a request. Gives the number of parts, which is 0 if that is not understood.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    STATE.with_borrow_mut(|State { engine, input, parts }| {
        let asked = engine.as_mut().zip(serde_json::from_slice(input).ok());
        *parts = asked.map(|(engine, request)| engine.answer(request)).unwrap_or_default();
        parts.len()
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn part(index: usize) -> *const u8 {
    STATE.with_borrow(|state| state.parts[index].as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn part_length(index: usize) -> usize {
    STATE.with_borrow(|state| state.parts[index].len())
}
