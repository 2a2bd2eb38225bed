//! Where the rows of a table lie, if they are placed by keys or gathered into polygons, as far as that shapes the map.

use super::bound_table::BoundTable;
use crate::bind::PolygonRegion;
use crate::places::{Area, Set, province_outlines};
use roundel_core::geo::wrapped;
use roundel_core::rect::Rect;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const LEAST_SHARE_OF_PROVINCES: f64 = 0.25;

impl BoundTable {
    /// Those of the places that rows are drawn at.
    fn areas(&self) -> impl Iterator<Item = Area> {
        let of_keys = self.drawn_keys().filter_map(|key| Some(self.binding.regions.as_ref()?.place(key)?.area));
        of_keys.chain(self.polygon_regions().map(|region| region.area))
    }

    pub(super) fn drawn_keys(&self) -> impl Iterator<Item = u32> {
        self.log.keys.seen().filter(|key| self.binding.total_keys.binary_search(key).is_err())
    }

    /// Those that rows were gathered into.
    pub fn polygon_regions(&self) -> impl Iterator<Item = &PolygonRegion> {
        self.log.keys.seen().filter_map(|region| Some(&self.binding.polygons.as_ref()?.regions[region as usize]))
    }

    /// How many different places or polygons the rows have.
    pub fn place_count(&self) -> u64 {
        let places = self.drawn_keys().filter_map(|key| Some(self.binding.regions.as_ref()?.candidate(key)?.place));
        (FxHashSet::from_iter(places).len() + self.polygon_regions().count()) as u64
    }

    pub(super) fn set(&self) -> Option<Set> {
        let of_keys = self.binding.regions.as_ref().map(|regions| regions.gazetteer.set);
        of_keys.or(self.binding.polygons.as_ref().map(|polygons| polygons.set))
    }

    /// Those that the rows are placed by or gathered into, in order.
    pub fn provinces(&self) -> Vec<Area> {
        let all = BTreeSet::from_iter(self.areas().take_while(|_| self.set() == Some(Set::Provinces)));
        let all = Vec::from_iter(all);
        let Some(polygons) = &self.binding.polygons else { return all };
        // A few rows just over a border do not make the map one of that country too.
        let is_covered = |seen: &&[Area]| {
            let of_country = polygons.regions.iter().filter(|region| region.area.lies_in(seen[0].country()));
            seen.len() as f64 >= LEAST_SHARE_OF_PROVINCES * of_country.count() as f64
        };
        let covered = Vec::from_iter(all.chunk_by(|a, b| a.country() == b.country()).filter(is_covered));
        if covered.is_empty() { all } else { covered.concat() }
    }

    /// Makes a map of provinces show all of them, and all of their countries. One of a file's polygons shows those.
    pub fn widen_to_countries(&mut self) {
        let of_file = Vec::from_iter(self.polygon_regions().map(|region| region.bounds).filter(|it| !it.is_empty()));
        let (provinces, stats) = (self.provinces(), &mut self.stats);
        let corners =
            |frame: Rect| frame.corners().into_iter().chain([frame.center()]).map(|at| at.with_x(wrapped(at.x, 0.0)));
        for corner in province_outlines::mainlands(&provinces).into_iter().chain(of_file).flat_map(corners) {
            stats.extent.include(corner);
            stats.strays.iter_mut().for_each(|strays| strays.bulk.include(corner));
            stats.world_extent = Rect::EMPTY;
        }
        let parts =
            provinces.iter().filter(|area| area.depth() > 1).filter_map(|area| province_outlines::main_part(*area));
        parts.flat_map(corners).for_each(|corner| stats.extent.include(corner));
    }

    /// Whether the rows are placed by keys that all lie there.
    pub fn is_of_united_states(&self) -> bool {
        let is_within = |area: Area| area.lies_in(Area::UNITED_STATES);
        self.set().is_some_and(|set| set != Set::Countries) && self.areas().all(is_within)
    }

    pub fn is_of_towns(&self) -> bool {
        self.set() == Some(Set::Towns)
    }

    /// Whether each symbol stands for a whole country, province or the like.
    pub fn is_of_regions(&self) -> bool {
        self.set().is_some_and(|set| !matches!(set, Set::Towns | Set::UsZips))
    }
}
