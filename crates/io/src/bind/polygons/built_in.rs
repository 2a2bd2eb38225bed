//! The polygons of countries, first-level provinces, and the states and counties of the US.

use super::region_polygons::{PolygonRegion, RegionPolygons, with_own_anchors};
use crate::places::region_sets::{TITLES, codes_of, listed};
use crate::places::{Place, Set, county_outlines, province_outlines};
use roundel_core::geo::{Polygon, PolygonIndex};
use roundel_core::rect::Rect;
use rustc_hash::FxHashMap;

/// The outlines are simplified, so a row this near to one is taken to be inside.
const COAST_M: f64 = 2000.0;

/// The code of one of a set's places, which has those keys.
pub fn code_of(set: Set, place: &Place, keys: &str) -> Option<String> {
    Some(match set {
        // The three letters, since `NA` is read as a blank by most programs.
        Set::Countries => codes_of(keys).find(|code| code.len() == 3)?.to_owned(),
        Set::Provinces => place.area.0.trim_end_matches('/').replace('/', "-"),
        Set::UsStates => place.area.0.get(3..5)?.to_owned(),
        _ => codes_of(keys).next()?.to_owned(),
    })
}

pub fn polygons(set: Set) -> RegionPolygons {
    let is_wanted = |place: &Place| set != Set::Provinces || place.area.depth() == 2;
    let region = |(place, keys): (Place, &'static str)| {
        let code = code_of(set, &place, keys)?;
        let anchor = place.position.filter(|_| is_wanted(&place))?;
        Some(PolygonRegion { code, name: place.name.into_owned(), area: place.area, anchor, bounds: Rect::EMPTY })
    };
    let regions = with_own_anchors(listed(set).filter_map(region).collect());
    let polygons =
        if matches!(set, Set::UsStates | Set::UsCounties) { of_counties(set, &regions) } else { of_areas(&regions) };
    let (index, title) = (PolygonIndex::new(polygons, COAST_M), TITLES[set as usize].to_owned());
    RegionPolygons { set, title, regions, index, crs: None, notes: Vec::new() }
}

/// A territory comes before the country that it is part of.
fn of_areas(regions: &[PolygonRegion]) -> Vec<Polygon> {
    let mut ids = Vec::from_iter(0..regions.len() as u32);
    ids.sort_by_key(|id| std::cmp::Reverse(regions[*id as usize].area.depth()));
    ids.into_iter().map(|id| Polygon { rings: province_outlines::rings_of(regions[id as usize].area), id }).collect()
}

/// A state is its counties together.
fn of_counties(set: Set, regions: &[PolygonRegion]) -> Vec<Polygon> {
    let by_code = FxHashMap::from_iter(regions.iter().map(|region| region.code.as_str()).zip(0..));
    let polygon = |(state, fips, rings)| {
        let id = *by_code.get(if set == Set::UsStates { state } else { fips })?;
        Some(Polygon { rings, id })
    };
    county_outlines::all().filter_map(polygon).collect()
}
