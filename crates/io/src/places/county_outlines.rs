//! The outlines of the counties of the US, as scripts/make_regions.py packs them.

use super::packed_lines;
use super::province_outlines::Ring;
use std::sync::LazyLock;

const OUTLINES: &[u8] = include_bytes!("../../assets/county-outlines.zst");

/// Each with its state's postal code and its own FIPS code.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str, Vec<Ring>)> {
    static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| zstd::decode_all(OUTLINES).expect("a valid built-in file"));
    packed_lines::named(&BYTES).map(|(codes, packed)| {
        let [rings, _] = packed_lines::unpacked(packed);
        (&codes[..2], &codes[2..], rings)
    })
}
