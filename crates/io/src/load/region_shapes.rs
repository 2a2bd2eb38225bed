//! The polygons of the regions that a table's rows name, and of all the others like them.

use super::bound_table::BoundTable;
use crate::bind::{code_of, coded_shapes, polygons_file, regions_file};
use crate::columns::read_features;
use crate::places::region_sets::listed;
use crate::places::{Area, Set, county_outlines, province_outlines};
use glam::DVec2;
use roundel_core::areas::RegionShape;
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Geometry, signed_area, wrapped};
use roundel_core::option::{BY_REGION, REGION, REGIONS};
use roundel_core::rect::Rect;
use std::collections::BTreeMap;
use std::path::Path;

impl BoundTable {
    /// Fails unless the rows are placed by regions that have polygons.
    pub fn find_shapes(&mut self) -> Result<()> {
        let position = &self.spec.columns.position;
        let shapes = match (self.set(), polygons_file(position), regions_file(position)) {
            (Some(Set::File), Some(path), _) => self.shapes_of_polygons(path)?,
            (Some(Set::File), _, Some(path)) => self.shapes_of_keys(path)?,
            (Some(set @ (Set::Countries | Set::Provinces | Set::UsStates | Set::UsCounties)), ..) => self.built_in(set),
            _ => {
                let fix =
                    format!("name countries, provinces or counties with {REGION}, or gather rows with {BY_REGION}");
                let message = format!("its rows are points, which have no area to fill; {fix}");
                return Err(Error::data(message).at(&self.table.files.name));
            }
        };
        self.shapes = Some(shapes);
        Ok(())
    }

    /// Makes the view show the largest part of each region that has a row.
    pub fn widen_to_shapes(&mut self) {
        for shape in self.shapes.iter().flatten().filter(|shape| !shape.anchors.is_empty()) {
            let largest = shape.rings.iter().max_by(|a, b| signed_area(a).abs().total_cmp(&signed_area(b).abs()));
            for point in largest.into_iter().flatten().chain(&shape.anchors) {
                self.stats.extent.include(point.with_x(wrapped(point.x, 0.0)));
            }
        }
        self.stats.world_extent = Rect::EMPTY;
    }

    fn built_in(&self, set: Set) -> Vec<RegionShape> {
        let of_keys = self.drawn_keys().filter_map(|key| self.binding.regions.as_ref()?.place(key));
        let mut named = Vec::from_iter(of_keys.filter_map(|place| Some((place.area, place.position?))));
        named.extend(self.polygon_regions().map(|region| (region.area, region.anchor)));
        let peers = if set == Set::Provinces { province_outlines::peers(&self.provinces()) } else { Vec::new() };
        let mut counties: BTreeMap<&str, Vec<Vec<DVec2>>> = BTreeMap::new();
        for (state, fips, rings) in
            county_outlines::all().take_while(|_| matches!(set, Set::UsStates | Set::UsCounties))
        {
            counties.entry(if set == Set::UsStates { state } else { fips }).or_default().extend(rings);
        }
        let mut shapes: Vec<(Area, RegionShape)> = Vec::new();
        for (place, keys) in listed(set) {
            let is_here = |at: &DVec2| place.position.is_some_and(|own| own.abs_diff_eq(*at, 1e-6));
            let anchors =
                Vec::from_iter(named.iter().filter(|(area, at)| is_here(at) && *area == place.area).map(|it| it.1));
            let of_counties = || counties.get(code_of(set, &place, keys)?.as_str());
            let rings = match set {
                Set::Provinces if anchors.is_empty() && !peers.contains(&place.area) => continue,
                Set::UsStates => of_counties().map(|rings| county_outlines::dissolved(rings)).unwrap_or_default(),
                Set::UsCounties => of_counties().cloned().unwrap_or_default(),
                _ => province_outlines::rings_of(place.area),
            };
            shapes.push((place.area, RegionShape { name: place.name.into_owned(), anchors, rings }));
        }
        // A territory lies on the country that it is part of, and has its fill unless it has a row.
        if set == Set::Countries {
            shapes.retain(|(area, shape)| area.depth() == 1 || !shape.anchors.is_empty());
        }
        shapes.sort_by_key(|(area, shape)| (!shape.anchors.is_empty(), area.depth()));
        shapes.into_iter().map(|(_, shape)| shape).collect()
    }

    fn shapes_of_polygons(&self, path: &Path) -> Result<Vec<RegionShape>> {
        let all = self.binding.polygons.iter().flat_map(|polygons| &polygons.regions);
        let mut shapes = BTreeMap::from_iter(all.map(|region| (region.code.as_str(), empty(&region.name))));
        for region in self.polygon_regions() {
            shapes.entry(region.code.as_str()).and_modify(|shape| shape.anchors.push(region.anchor));
        }
        for (code, geometry) in coded_shapes(path, self.spec.columns.position.region_key.as_deref())? {
            shapes.get_mut(code.as_str()).into_iter().for_each(|shape| shape.rings.extend(rings_of(&geometry)));
        }
        Ok(shapes.into_values().collect())
    }

    /// Features that share a key are one region.
    fn shapes_of_keys(&self, path: &Path) -> Result<Vec<RegionShape>> {
        let Some(regions) = &self.binding.regions else { return Ok(Vec::new()) };
        let (features, mut shapes) = (read_features(path, REGIONS)?.rows, BTreeMap::new());
        let anchored = features.iter().map(|(geometry, _)| geometry).filter(|geometry| geometry.anchor().is_some());
        for (place, geometry) in regions.gazetteer.places.iter().zip(anchored) {
            shapes.entry(&*place.name).or_insert_with(|| empty(&place.name)).rings.extend(rings_of(geometry));
        }
        for place in self.drawn_keys().filter_map(|key| regions.place(key)) {
            shapes.entry(&*place.name).and_modify(|shape| shape.anchors.extend(place.position));
        }
        Ok(shapes.into_values().collect())
    }
}

fn empty(name: &str) -> RegionShape {
    RegionShape { name: name.to_owned(), anchors: Vec::new(), rings: Vec::new() }
}

/// Holes run against their outer ring, whichever way the file has them.
fn rings_of(geometry: &Geometry) -> impl Iterator<Item = Vec<DVec2>> {
    geometry.polygons.iter().flat_map(|rings| rings.iter().enumerate()).map(|(index, ring)| {
        let is_right = (signed_area(ring) > 0.0) == (index == 0);
        if is_right { ring.clone() } else { ring.iter().rev().copied().collect() }
    })
}
