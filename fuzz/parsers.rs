//! Fuzzes the parser that `PARSER` names. The formats of whole files share a way in, and differ in their seeds.
#![no_main]

use roundel_io::fuzzing;
use std::sync::LazyLock;

static PARSER: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    // libFuzzer's hook would also stop at the panics of other crates, which roundel catches.
    drop(std::panic::take_hook());
    fuzzing::parser(&std::env::var("PARSER").expect("PARSER names a folder of seeds"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| PARSER(bytes));
