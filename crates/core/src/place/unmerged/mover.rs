//! Turns symbols into discs, each with the room that it may move in, and lays those out.

use super::roster::Entry;
use crate::apart::{self, Disc, Model};
use crate::geo::Projector;
use crate::merge::Rules;
use crate::place::request::PlaceRequest;
use crate::plan::Unmerged;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::f64::consts::PI;

/// A swarm fills at most this share of its band, so that it stays clear of the next.
const BAND_SHARE: f64 = 0.94;
/// A frame follows the model if no more than this many of its symbols, or this share, are not in it.
const FEW_STRANGERS: usize = 50;
const STRANGER_SHARE: f64 = 0.1;

/// Where the things that last through the frames stand in a layout of them all: each one's entry and centre.
pub type Models = FxHashMap<u64, (Entry, DVec2)>;

#[derive(Clone, Copy)]
pub struct Mover<'a> {
    pub request: PlaceRequest<'a>,
    pub how: Unmerged,
    pub rules: &'a Rules,
    /// If not, symbols may leave the picture and their bands.
    pub has_walls: bool,
}

/// One panel's, which come in turn.
pub fn panels(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    entries.chunk_by(|a, b| a.facet == b.facet)
}

impl Mover<'_> {
    /// In the world. `None` if they do not fit, or the work goes stale.
    pub fn centers(&self, entries: &[Entry], models: &Models) -> Option<Vec<DVec2>> {
        let of_panels = Vec::from_iter(panels(entries)).into_par_iter().map(|panel| self.in_panel(panel, models));
        Some(of_panels.collect::<Option<Vec<_>>>()?.concat())
    }

    pub fn models(&self, regulars: &[Entry]) -> Models {
        let centers = self.centers(regulars, &Models::default()).unwrap_or_default();
        regulars.iter().zip(centers).map(|(entry, center)| (entry.identity, (*entry, center))).collect()
    }

    /// How many times as much ink the fullest panel has as may fill that share of its room. It is above 1 also where a
    /// single symbol is too large.
    pub fn excess(&self, entries: &[Entry], share: f64) -> f64 {
        let of_panel = |panel: &[Entry]| {
            let (mut ink, mut widest, mut all) = (0.0, 0.0, Rect::EMPTY);
            for entry in panel {
                let Some(walls) = self.walls(entry.home) else { continue };
                let extent = self.rules.extent_px(entry.magnitude);
                ink += PI * (extent + self.rules.gap_px / 2.0).powi(2);
                widest = f64::max(widest, 2.0 * extent / (walls.size().min_element() * self.rules.zoom));
                all = all.union(walls);
            }
            let room = (all.size() * self.rules.zoom + self.rules.gap_px).element_product();
            if all.is_empty() { 0.0 } else { (ink / (share * room)).max(widest * widest) }
        };
        panels(entries).map(of_panel).fold(0.0, f64::max)
    }

    fn in_panel(&self, entries: &[Entry], models: &Models) -> Option<Vec<DVec2>> {
        // Px are counted from a symbol and not from the view, so that a pan changes nothing.
        let (origin, zoom, is_stale) = (entries[0].home, self.rules.zoom, self.request.is_stale);
        let mut discs = Vec::from_iter(entries.iter().map(|entry| self.disc(entry, origin)));
        if discs.iter().any(|disc| disc.room.is_empty()) {
            return None;
        }
        let homes = Vec::from_iter(discs.iter().map(|disc| disc.home));
        let mut unclaimed =
            FxHashMap::from_iter(entries.iter().filter_map(|entry| models.get_key_value(&entry.identity)));
        let model = |entry: &Entry| {
            let (regular, center) = unclaimed.remove(&entry.identity)?;
            let Disc { home, radius, .. } = self.disc(regular, origin);
            Some(Model { home, center: (*center - origin) * zoom, radius })
        };
        let models = Vec::from_iter(entries.iter().map(model));
        let strangers = models.iter().filter(|model| model.is_none()).count();
        let has_model =
            strangers < models.len() && strangers <= FEW_STRANGERS.max((STRANGER_SHARE * models.len() as f64) as usize);
        let centers = match self.bands().map(|band| band.is_some()) {
            [is_x, is_y] if is_x != is_y => {
                let (axis, plain) = (usize::from(is_y), discs.clone());
                for (disc, model) in discs.iter_mut().zip(&models) {
                    disc.home[axis] += model.map_or(0.0, |model| model.center[axis] - model.home[axis]);
                }
                has_model.then(|| apart::swarm(&discs, axis)).flatten().or_else(|| apart::swarm(&plain, axis))?
            }
            _ => has_model
                .then(|| apart::layout_like(&discs, &models, is_stale))
                .flatten()
                .or_else(|| apart::layout(&discs, is_stale))?,
        };
        let moves = centers.into_iter().zip(homes).map(|(center, home)| (center - home) / zoom);
        Some(entries.iter().zip(moves).map(|(entry, moved)| entry.home + moved).collect())
    }

    fn disc(&self, entry: &Entry, origin: DVec2) -> Disc {
        let (extent, zoom) = (self.rules.extent_px(entry.magnitude), self.rules.zoom);
        let room = self.walls(entry.home).map(|walls| walls.moved(-origin).scaled(zoom).grown(-extent));
        Disc {
            home: (entry.home - origin) * zoom,
            radius: (extent + self.rules.gap_px / 2.0).max(1e-6),
            room: room.unwrap_or(Rect::EVERYTHING),
        }
    }

    /// The width of a band in the world, along each axis that has bands.
    fn bands(&self) -> [Option<f64>; 2] {
        let arrangement = &self.request.index.arrangement;
        let stretch = if let Projector::Plane { stretch, .. } = arrangement.projector { stretch } else { 1.0 };
        [0, 1].map(|axis| arrangement.bands[axis].as_ref().map(|_| [1.0, stretch][axis]))
    }

    /// The part of the world that the symbol with this home must stay in.
    fn walls(&self, home: DVec2) -> Option<Rect> {
        let half_size = |size: DVec2| Rect { min: -size / 2.0, max: size / 2.0 };
        let bands = self.bands();
        if !self.has_walls {
            None
        } else if bands != [None; 2] {
            let [width, height] = bands.map(|band| band.map_or(f64::INFINITY, |band| BAND_SHARE * band));
            Some(half_size(dvec2(width, height)).moved(home))
        } else {
            let frame = self.how.frame?;
            let walls = half_size(self.request.viewport.size() / self.rules.zoom.min(frame.zoom)).moved(frame.center);
            // A stray that the picture leaves out is not brought in.
            walls.grown(0.5 / frame.zoom).contains(home).then_some(walls)
        }
    }
}
