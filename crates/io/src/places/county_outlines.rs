//! The outlines of the counties of the US, as scripts/make_regions.py packs them.

use super::packed_lines;
use super::province_outlines::Ring;
use glam::DVec2;
use std::collections::BTreeMap;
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

/// The outline of some counties together. Neighbours share their points, and run along a border in opposite ways.
pub fn dissolved(rings: &[Ring]) -> Vec<Ring> {
    let key = |point: &DVec2| point.to_array().map(f64::to_bits);
    let mut edges: BTreeMap<[u64; 2], Vec<[u64; 2]>> = BTreeMap::new();
    for (from, to) in rings.iter().flat_map(|ring| ring.iter().map(key).zip(ring.iter().map(key).cycle().skip(1))) {
        let back = edges.entry(to).or_default();
        match back.iter().position(|end| *end == from) {
            Some(at) => _ = back.swap_remove(at),
            None if from != to => edges.entry(from).or_default().push(to),
            None => {}
        }
    }
    let mut joined = Vec::new();
    for start in Vec::from_iter(edges.keys().copied()) {
        let points = std::iter::successors(Some(start), |at| edges.get_mut(at)?.pop());
        let ring = Ring::from_iter(points.map(|point| DVec2::from(point.map(f64::from_bits))));
        joined.extend((ring.len() > 3).then_some(ring));
    }
    joined
}
