//! The ways into the parsers of tiles, for the targets in fuzz/. Each takes any bytes and must return.

use super::tables::table_parser;
use crate::tiles::{PmTiles, Provider, Ranges, Tile, TileId, plain_text};
use roundel_core::error::Result;
use roundel_core::geo::Projector;
use std::ops::Range;

impl Ranges for Vec<u8> {
    fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        Ok(self.iter().copied().skip(range.start as usize).take((range.end - range.start) as usize).collect())
    }
}

/// A vector tile, in two projections.
fn tile(bytes: &[u8]) {
    let _ = Tile::decode(bytes, TileId { zoom: 12, x: 655, y: 1583 }, &Projector::Mercator { meridian: 0.0 });
    let _ = Tile::decode(bytes, TileId { zoom: 3, x: 7, y: 0 }, &Projector::EqualEarth { meridian: 0.0 });
}

/// A PMTiles archive, with its attribution.
fn archive(bytes: &[u8]) {
    plain_text(&String::from_utf8_lossy(bytes));
    if let Ok(archive) = PmTiles::open(Box::new(bytes.to_vec())) {
        TileId { zoom: 14, x: 2620, y: 6332 }.lineage().for_each(|id| _ = archive.tile(id));
    }
}

/// The way in for a folder of fuzz/seeds.
pub fn parser(name: &str) -> fn(&[u8]) {
    match name {
        "tile" => tile,
        "pmtiles" => archive,
        _ => table_parser(name),
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    #[test]
    fn no_seed_or_find_makes_a_parser_panic() {
        let pattern = format!("{}/../../fuzz/seeds/*/*", glob::Pattern::escape(env!("CARGO_MANIFEST_DIR")));
        let seeds: Vec<_> = glob::glob(&pattern).unwrap().map(Result::unwrap).collect();
        assert!(seeds.len() > 30);
        for seed in seeds {
            let parser = super::parser(seed.parent().unwrap().file_name().unwrap().to_str().unwrap());
            assert!(catch_unwind(|| parser(&std::fs::read(&seed).unwrap())).is_ok(), "{}", seed.display());
        }
    }
}
