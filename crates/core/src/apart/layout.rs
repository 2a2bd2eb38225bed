//! Moves discs apart in the plane.

use super::disc::{Disc, GOLDEN_ANGLE, TOUCHING_PX, mean_radius};
use super::pairs::for_each_pair;
use super::relax::Relaxation;
use super::sides::Sides;
use super::spread::spread;
use crate::rect::Rect;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// With this many overlaps, a crowd may be too deep to be pushed apart in good time.
const MANY_OVERLAPS: usize = 3000;
/// The share of its ground that a fan covers.
const FAN_DENSITY: f64 = 0.85;
/// A disc's neighbours in a model lie within this many of its own radii and of the mean radius.
const NEIGHBOR_RADII: f64 = 1.5;

/// Where a disc stands in a layout that others are to resemble.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    /// Its home there may be another.
    pub home: DVec2,
    pub center: DVec2,
    pub radius: f64,
}

/// A centre for each disc, within its room, such that none overlap. `None` if they do not fit, or the work goes stale.
///
/// The same discs in the same order give the same centres. The first of those that share a home stays nearest to it.
pub fn layout(discs: &[Disc], is_stale: &(dyn Fn() -> bool + Sync)) -> Option<Vec<DVec2>> {
    let mut starts = fanned_out(discs);
    let (overlaps, mut is_overlapped) = overlaps(discs, &starts);
    if overlaps == 0 && discs.iter().zip(&starts).all(|(disc, start)| disc.confined(disc.home) == *start) {
        return Some(starts);
    } else if overlaps == MANY_OVERLAPS {
        is_overlapped.fill(true);
    }
    // Discs in a line would have no side to give way to.
    let step = 1e-3 * mean_radius(discs) / (discs.len() as f64).sqrt();
    for (index, start) in starts.iter_mut().enumerate().filter(|(index, _)| is_overlapped[*index]) {
        *start += DVec2::from_angle(GOLDEN_ANGLE * index as f64) * step * (index as f64).sqrt();
    }
    if overlaps == MANY_OVERLAPS {
        spread(discs, &mut starts);
    }
    let mut centers = Relaxation::new(discs, starts).run(is_stale)?;
    send_home(discs, &mut centers, f64::INFINITY);
    Some(centers)
}

/// The same, but each disc that has a model stays on the same side of its neighbours as there. It may give `None` for
/// discs that do fit.
pub fn layout_like(
    discs: &[Disc],
    models: &[Option<Model>],
    is_stale: &(dyn Fn() -> bool + Sync),
) -> Option<Vec<DVec2>> {
    let (mut guides, margin) =
        (Vec::from_iter(discs.iter().map(|disc| disc.home)), NEIGHBOR_RADII * mean_radius(discs));
    let (mut modelled, mut surroundings) = (Vec::new(), Vec::new());
    for ((index, disc), model) in (0..).zip(discs).zip(models) {
        // Discs whose homes move must be free to pass each other.
        if let Some(model) = model.filter(|model| model.home == disc.home) {
            guides[index as usize] = model.center;
            modelled.push(index);
            surroundings.push((model.center, NEIGHBOR_RADII * model.radius.max(disc.radius) + margin));
        }
    }
    let mut sides = Sides::new(discs, &guides);
    for_each_pair(&surroundings, |first, second| sides.add([first, second].map(|at| modelled[at as usize])))
        .continue_value()?;
    let mut centers = Relaxation::new(discs, sides.solve(is_stale)?).settle(is_stale)?;
    send_home(discs, &mut centers, 1.0);
    Some(centers)
}

/// Each disc at its home. Those that share one wind round the first, as the seeds of a sunflower do.
fn fanned_out(discs: &[Disc]) -> Vec<DVec2> {
    let mut fans: FxHashMap<[u64; 2], (f64, f64)> = FxHashMap::default();
    let start = |disc: &Disc| {
        let (angle, squares) = fans.entry(disc.home.to_array().map(f64::to_bits)).or_default();
        let square = disc.radius.powi(2) / FAN_DENSITY;
        let distance = if *squares == 0.0 { 0.0 } else { (*squares + square / 2.0).sqrt() };
        *squares += if *squares == 0.0 { disc.radius.powi(2) } else { square };
        *angle += GOLDEN_ANGLE;
        match distance > 0.0 {
            true => disc.reflected(disc.home + DVec2::from_angle(*angle) * distance),
            false => disc.confined(disc.home),
        }
    };
    discs.iter().map(start).collect()
}

/// How many pairs overlap, up to `MANY_OVERLAPS`, and the discs of those.
fn overlaps(discs: &[Disc], centers: &[DVec2]) -> (usize, Vec<bool>) {
    let circle = |(disc, center): (&Disc, &DVec2)| (*center, (disc.radius - TOUCHING_PX / 2.0).max(disc.radius / 2.0));
    let (mut count, mut is_overlapped) = (0, vec![false; discs.len()]);
    let _ = for_each_pair(&Vec::from_iter(discs.iter().zip(centers).map(circle)), |first, second| {
        (is_overlapped[first as usize], is_overlapped[second as usize]) = (true, true);
        count += 1;
        if count < MANY_OVERLAPS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (count, is_overlapped)
}

/// Puts each disc exactly at its home, if that is free and within reach.
fn send_home(discs: &[Disc], centers: &mut [DVec2], reach: f64) {
    let entry = |index: usize, center: DVec2| {
        GeomWithData::new(Rectangle::from_aabb(Rect::around(center, discs[index].radius).envelope()), index)
    };
    let mut tree = RTree::bulk_load(centers.iter().enumerate().map(|(index, center)| entry(index, *center)).collect());
    for (index, disc) in discs.iter().enumerate() {
        let home = disc.confined(disc.home);
        if centers[index] == home || centers[index].distance(home) > reach {
            continue;
        }
        let is_in_the_way = |other: usize| {
            other != index && centers[other].distance(home) < disc.radius + discs[other].radius - TOUCHING_PX
        };
        let bounds = Rect::around(home, disc.radius).envelope();
        if !tree.locate_in_envelope_intersecting(bounds).any(|other| is_in_the_way(other.data)) {
            tree.insert(entry(index, home));
            centers[index] = home;
        }
    }
}
