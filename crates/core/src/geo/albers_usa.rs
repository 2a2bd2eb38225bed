//! The United States in Albers' projection, with Alaska, Hawaii and Puerto Rico as insets. The world is in metres.

use super::crs::Crs;
use super::longitude::wrapped;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use std::sync::LazyLock;

/// The insets' edges are multiples of this, so no lattice cell up to this size lies across one.
pub const EDGE_STEP: f64 = 65_536.0;

struct Part {
    crs: Crs,
    /// The positions that it takes.
    degrees: Rect,
    /// Its place in the world.
    inset_box: Rect,
    scale: f64,
    shift: DVec2,
}

/// The mainland first.
static PARTS: LazyLock<[Part; 4]> = LazyLock::new(|| {
    // The two standard parallels, the place that comes to the middle of the inset, and its box in steps.
    let part = |[first, second]: [f64; 2], DVec2 { x: lon, y: lat }, degrees, scale, inset_box: Rect| {
        let text = format!("+proj=aea +lat_1={first} +lat_2={second} +lon_0={lon} +lat_0={lat} +datum=WGS84");
        let (crs, inset_box) = (
            Crs::new("an inset".to_owned(), &text, 1.0, |_| None).expect("a valid constant definition"),
            inset_box.scaled(EDGE_STEP),
        );
        Part { crs, degrees, inset_box, scale, shift: inset_box.center() }
    };
    let mainland = part(
        [29.5, 45.5],
        dvec2(-96.0, 23.0),
        Rect::new(-125.5, 24.0, -66.0, 50.0),
        1.0,
        Rect::new(-38.0, 0.0, 35.0, 49.0),
    );
    [
        Part { shift: DVec2::ZERO, ..mainland },
        part(
            [55.0, 65.0],
            dvec2(-159.5, 61.8),
            Rect::new(-190.0, 50.5, -129.0, 72.0),
            0.35,
            Rect::new(-38.0, 0.0, -17.0, 12.0),
        ),
        part(
            [8.0, 18.0],
            dvec2(-157.5, 20.6),
            Rect::new(-161.0, 18.0, -154.0, 23.0),
            1.0,
            Rect::new(-17.0, 0.0, -6.0, 7.0),
        ),
        part(
            [8.0, 18.0],
            dvec2(-66.25, 18.1),
            Rect::new(-68.2, 17.4, -64.3, 18.8),
            1.0,
            Rect::new(28.0, 3.0, 35.0, 6.0),
        ),
    ]
});

/// All of the map.
pub fn bounds() -> Rect {
    PARTS[0].inset_box
}

/// The positions that each part takes.
pub fn domains() -> Vec<Rect> {
    PARTS.iter().map(|part| part.degrees).collect()
}

/// The index of the part that shows a place in the world. The mainland is 0.
pub fn part_at(world: DVec2) -> usize {
    let holds = |part: &Part| world.cmpge(part.inset_box.min).all() && world.cmplt(part.inset_box.max).all();
    PARTS.iter().rposition(holds).unwrap_or(0)
}

pub fn part_count() -> usize {
    PARTS.len()
}

/// With the index of its part, even where another part covers it.
pub fn placed(degrees: DVec2) -> Option<(usize, DVec2)> {
    let degrees = degrees.with_x(wrapped(degrees.x, -120.0));
    let (index, part) = PARTS.iter().enumerate().find(|(_, part)| part.degrees.contains(degrees))?;
    Some((index, part.crs.native_from_degrees(degrees)? * part.scale + part.shift))
}

pub fn world_from_degrees(degrees: DVec2) -> Option<DVec2> {
    placed(degrees).filter(|(index, world)| part_at(*world) == *index).map(|(_, world)| world)
}

pub fn degrees_from_world(world: DVec2) -> Option<DVec2> {
    let part = &PARTS[part_at(world)];
    part.crs.degrees_from_native((world - part.shift) / part.scale)
}

/// Where Alaska, Hawaii and Puerto Rico are in the world.
pub fn insets() -> impl Iterator<Item = Rect> {
    PARTS[1..].iter().map(|part| part.inset_box)
}
