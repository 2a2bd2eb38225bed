//! The outlines of countries and their provinces, as scripts/make_provinces.py packs them.

use super::area::Area;
use super::packed_lines;
use glam::{DVec2, dvec2};
use roundel_core::geo::{signed_area, wrapped};
use roundel_core::rect::Rect;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const OUTLINES: &[u8] = include_bytes!("../../assets/province-outlines.zst");
/// An island of this share of the mainland's area is in the frame unless it is farther off than the frame is long.
const LARGE_ISLAND_SHARE: f64 = 0.03;
/// Any island is in the frame if it lies within this share of that length.
const NEAR_SHARE: f64 = 0.04;

pub type Ring = Vec<DVec2>;

/// In degrees. Outer rings run clockwise, and holes against them. Empty if the area has no polygon.
pub fn rings_of(area: Area) -> Vec<Ring> {
    let [rings, _] = packed_lines::unpacked(packed().get(&area).unwrap_or(&&[][..]));
    rings
}

fn packed() -> &'static BTreeMap<Area, &'static [u8]> {
    static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| zstd::decode_all(OUTLINES).expect("a valid built-in file"));
    static PACKED: LazyLock<BTreeMap<Area, &[u8]>> =
        LazyLock::new(|| packed_lines::named(&BYTES).map(|(path, rings)| (Area(path), rings)).collect());
    &PACKED
}

/// The depth that most of these provinces have in each of their countries.
fn levels(provinces: &[Area]) -> BTreeMap<Area, usize> {
    let mut depths: BTreeMap<Area, Vec<usize>> = BTreeMap::new();
    provinces.iter().for_each(|area| depths.entry(area.country()).or_default().push(area.depth()));
    depths.values_mut().for_each(|depths| depths.sort_unstable());
    depths.into_iter().map(|(country, depths)| (country, depths[depths.len() / 2])).collect()
}

/// The land of their countries, and the outlines of all the provinces there that are of their level.
pub fn land_and_borders(provinces: &[Area]) -> [Vec<Ring>; 2] {
    [
        levels(provinces).into_keys().flat_map(rings_of).collect(),
        peers(provinces).into_iter().flat_map(rings_of).collect(),
    ]
}

/// Their countries, and all the provinces there that are of their level.
pub fn peers(provinces: &[Area]) -> Vec<Area> {
    let levels = levels(provinces);
    let is_drawn = |area: &&Area| levels.get(&area.country()).is_some_and(|depth| area.depth() <= *depth.max(&1));
    // What lies within an area follows it in the order of their paths.
    let within =
        |area: Area| packed().range(area..).map(|(other, _)| other).take_while(move |other| other.lies_in(area));
    let has_lower = |area: &Area| within(*area).filter(is_drawn).any(|other| other != area);
    packed().keys().filter(is_drawn).filter(|area| area.depth() == 1 || !has_lower(area)).copied().collect()
}

/// The mainland of each of their countries, with the islands near it. East may run past 180, or west past -180.
pub fn mainlands(provinces: &[Area]) -> Vec<Rect> {
    levels(provinces).into_keys().filter_map(main_part).collect()
}

/// The bounds of an area's largest ring, and of those around it.
pub fn main_part(area: Area) -> Option<Rect> {
    let mut parts = Vec::from_iter(rings_of(area).into_iter().map(|ring| (signed_area(&ring), Rect::bounding(ring))));
    parts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (largest, mut frame) = *parts.first()?;
    let beside = |bounds: Rect, frame: Rect| {
        bounds.moved(dvec2(wrapped(bounds.center().x, frame.center().x) - bounds.center().x, 0.0))
    };
    // Largest first, so that a chain of large islands is followed and one of islets is not.
    let mut large = frame;
    for (size, bounds) in parts {
        let (is_large, bounds) = (size >= LARGE_ISLAND_SHARE * largest, beside(bounds, large));
        let reach = large.size().max_element() * if is_large { 1.0 } else { NEAR_SHARE };
        if large.gap_to(bounds) <= reach {
            frame = frame.union(bounds);
            large = if is_large { frame } else { large };
        }
    }
    Some(frame)
}
