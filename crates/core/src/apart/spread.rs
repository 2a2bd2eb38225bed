//! Thins crowds out until their discs have about the room that they need.
//!
//! Pushing neighbours apart takes more rounds the deeper a crowd is. Here a round cuts the plane into strips, and
//! lines up the ink in each with the least moves, which takes one sort however deep the crowd. The strips turn and
//! narrow from round to round, so a crowd grows round and its discs keep their order.

use super::disc::{Disc, GOLDEN_ANGLE, mean_radius};
use glam::{DVec2, dvec2};
use std::f64::consts::PI;

/// A disc of this many mean radii would tear the crowd, and is quick to push its own way.
const GIANT_RADII: f64 = 10.0;
/// In narrower strips, a few discs that line up by chance would pass for a crowd.
const NARROWEST_RADII: f64 = 10.0;
const NARROWING: f64 = 0.85;
/// The share of its shifts that a disc moves by in one round.
const STEP: f64 = 0.6;

/// The part of one disc that lies in one strip.
struct Piece {
    strip: i64,
    along: f64,
    disc: u32,
    /// Of the disc's area.
    share: f64,
    /// How much of the strip's length it takes.
    length: f64,
}

/// Pieces that lie end to end.
struct Block {
    pieces: usize,
    start: f64,
    length: f64,
}

pub fn spread(discs: &[Disc], centers: &mut [DVec2]) {
    let mean_radius = mean_radius(discs);
    let crowd = Vec::from_iter((0..discs.len()).filter(|disc| discs[*disc].radius < GIANT_RADII * mean_radius));
    let ink: f64 = crowd.iter().map(|disc| PI * discs[*disc].radius.powi(2)).sum();
    let (mut width, mut angle) = (1.5 * ink.sqrt(), 0.3);
    while width > NARROWEST_RADII * mean_radius {
        let circles = Vec::from_iter(crowd.iter().map(|disc| (centers[*disc] - discs[0].home, discs[*disc].radius)));
        // Both ways at once, or a tight crowd would be drawn out into a line.
        let direction = DVec2::from_angle(angle);
        let shifts_along = |direction: DVec2| shifts(&circles, direction, width, angle % 1.0);
        let (along, across) = rayon::join(|| shifts_along(direction), || shifts_along(direction.perp()));
        for ((disc, along), across) in crowd.iter().copied().zip(along).zip(across) {
            centers[disc] = discs[disc].reflected(centers[disc] + STEP * direction.rotate(dvec2(along, across)));
        }
        (width, angle) = (width * NARROWING, angle + GOLDEN_ANGLE / 4.0);
    }
}

/// How far each circle is to move along the strips. Their edges lie `phase` of a width off the origin.
fn shifts(circles: &[(DVec2, f64)], direction: DVec2, width: f64, phase: f64) -> Vec<f64> {
    let mut shifts = vec![0.0; circles.len()];
    for strip in pieces(circles, direction, width, phase).chunk_by(|a, b| a.strip == b.strip) {
        line_up(strip, |piece, shift| shifts[piece.disc as usize] += shift * piece.share);
    }
    shifts
}

/// By strip, and along each.
fn pieces(circles: &[(DVec2, f64)], direction: DVec2, width: f64, phase: f64) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(2 * circles.len());
    for (disc, (center, radius)) in (0..).zip(circles) {
        let (along, across) = (direction.dot(*center), direction.perp_dot(*center) + phase * width);
        // The share of the disc that lies below a line, near enough.
        let below = |strip: i64| {
            let height = ((strip as f64 * width - across) / radius).clamp(-1.0, 1.0);
            0.5 + height * (0.66 - 0.16 * height * height)
        };
        let [first, last] = [across - radius, across + radius].map(|across| (across / width).floor() as i64);
        for strip in first..=last {
            let share = below(strip.saturating_add(1)) - below(strip);
            let length = (share * PI * radius * radius / width).min(2.0 * radius);
            pieces.push(Piece { strip, along, disc, share, length });
        }
    }
    pieces.sort_unstable_by(|a, b| a.strip.cmp(&b.strip).then(a.along.total_cmp(&b.along)).then(a.disc.cmp(&b.disc)));
    pieces
}

/// Pools adjacent violators: pieces that overlap form a block, which stands where they are on average.
fn line_up(strip: &[Piece], mut shift: impl FnMut(&Piece, f64)) {
    let mut blocks: Vec<Block> = Vec::new();
    for piece in strip {
        let mut block = Block { pieces: 1, start: piece.along - piece.length / 2.0, length: piece.length };
        while let Some(before) = blocks.pop_if(|before| before.start + before.length > block.start) {
            let (overlap, length) = (before.start + before.length - block.start, before.length + block.length);
            let start = before.start - overlap * block.length / length;
            block = Block { pieces: before.pieces + block.pieces, start, length };
        }
        blocks.push(block);
    }
    let mut pieces = strip.iter();
    for Block { pieces: count, mut start, .. } in blocks {
        for piece in pieces.by_ref().take(count).filter(|_| count > 1) {
            shift(piece, start + piece.length / 2.0 - piece.along);
            start += piece.length;
        }
    }
}
