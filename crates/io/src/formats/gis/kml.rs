//! KML's placemarks, with their extended data.

use super::xml_table::{EachRow, Field, Vocabulary};
use crate::formats::xml::Element;
use crate::parse::Cell;
use glam::{DVec2, dvec2};
use roundel_core::error::Result;
use roundel_core::geo::Geometry;

pub const KML: Vocabulary = Vocabulary { format: "KML", features: &["Placemark"], rows, fields, position };

/// A track with times is a placemark for each of them.
fn rows(mut placemark: Element, each: &mut EachRow) -> Result<bool> {
    let mut tracks = Vec::new();
    take_timed_tracks(&mut placemark, &mut tracks);
    if (tracks.is_empty() || position(&placemark) != Cell::Missing) && !each(&placemark)? {
        return Ok(false);
    }
    placemark
        .children
        .retain(|child| ["name", "description", "address", "ExtendedData"].contains(&child.name.as_str()));
    let shared = placemark.children.len();
    for track in &tracks {
        let texts =
            |name: &'static str| track.children.iter().filter(move |child| child.name == name).map(|it| it.text.trim());
        let (mut times, mut places) = (texts("when"), texts("coord"));
        while let (time, place) = (times.next(), places.next())
            && time.or(place).is_some()
        {
            let ordinates = Vec::from_iter(place.unwrap_or("").split_whitespace()).join(",");
            let with_text = |outer, inner, text| Element::new(outer, "", vec![Element::new(inner, text, Vec::new())]);
            placemark.children.truncate(shared);
            placemark.children.push(with_text("TimeStamp", "when", time.unwrap_or("")));
            placemark.children.push(with_text("Point", "coordinates", &ordinates));
            if !each(&placemark)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn take_timed_tracks(parent: &mut Element, tracks: &mut Vec<Element>) {
    for mut child in std::mem::take(&mut parent.children) {
        if child.name == "Track" && child.child("when").is_some() {
            tracks.push(child);
            continue;
        } else if ["MultiTrack", "MultiGeometry"].contains(&child.name.as_str()) {
            take_timed_tracks(&mut child, tracks);
        }
        parent.children.push(child);
    }
}

fn time_of(feature: &Element) -> Option<&Element> {
    feature.child("TimeStamp").or(feature.child("TimeSpan"))
}

fn fields<'a>(around: &'a [Element], placemark: &'a Element) -> Vec<Field<'a>> {
    let field = |name, element: &'a Element, is_extended| Field {
        name,
        is_extended,
        cell: Cell::Text(element.text.trim().into()),
    };
    let mut fields = Vec::new();
    // One with no time of its own has that of the nearest folder.
    let inherited = around.iter().rev().find_map(time_of).filter(|_| time_of(placemark).is_none());
    for child in placemark.children.iter().chain(inherited) {
        match child.name.as_str() {
            name @ ("name" | "description" | "address") => fields.push(field(name, child, false)),
            "TimeStamp" => fields.extend(child.child("when").map(|when| field("time", when, false))),
            "TimeSpan" => fields.extend(child.children.iter().map(|end| field(&end.name, end, false))),
            "ExtendedData" => child.walk(&mut |data| match (data.name.as_str(), data.attribute("name")) {
                ("Data", Some(name)) => fields.extend(data.child("value").map(|value| field(name, value, true))),
                ("SimpleData", Some(name)) => fields.push(field(name, data, true)),
                ("value" | "displayName" | "SchemaData", _) => {}
                // Elements of the author's own namespace.
                (name, _) => fields.extend(data.children.is_empty().then(|| field(name, data, true))),
            }),
            _ => {}
        }
    }
    let folder = around.iter().rev().find(|outer| outer.name == "Folder").and_then(|folder| folder.child("name"));
    fields.extend(folder.map(|name| field("folder", name, false)));
    fields
}

fn point<'a>(mut ordinates: impl Iterator<Item = &'a str>) -> Option<DVec2> {
    let mut next = || ordinates.next()?.parse().ok().filter(|number: &f64| number.is_finite());
    Some(dvec2(next()?, next()?))
}

/// Spaces part the points, but many writers also put one after a comma.
fn path(shape: &Element) -> Option<Vec<DVec2>> {
    let text = shape.child("coordinates")?.text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    text.split_whitespace().map(|tuple| point(tuple.split(','))).collect()
}

fn add(shape: &Element, geometry: &mut Geometry) -> Option<()> {
    match shape.name.as_str() {
        "Point" => geometry.points.extend(path(shape)?),
        "LineString" => geometry.lines.push(path(shape)?),
        "LinearRing" => geometry.polygons.push(vec![path(shape)?]),
        "Polygon" => {
            let within = |name: &'static str| shape.children.iter().filter(move |child| child.name == name);
            let rings = within("outerBoundaryIs").chain(within("innerBoundaryIs")).flat_map(|child| &child.children);
            geometry.polygons.push(rings.map(path).collect::<Option<_>>()?);
        }
        "Track" => {
            let points = shape.children.iter().filter(|child| child.name == "coord" && !child.text.trim().is_empty());
            geometry.lines.push(points.map(|child| point(child.text.split_whitespace())).collect::<Option<_>>()?);
        }
        "Model" => {
            let location = shape.child("Location")?;
            let ordinates = [location.child("longitude")?, location.child("latitude")?];
            geometry.points.push(point(ordinates.iter().map(|child| child.text.trim()))?);
        }
        "Placemark" | "MultiGeometry" | "MultiTrack" => {
            shape.children.iter().try_for_each(|part| add(part, geometry))?
        }
        _ => {}
    }
    Some(())
}

fn position(placemark: &Element) -> Cell<'static> {
    let mut geometry = Geometry::default();
    add(placemark, &mut geometry).map_or(Cell::Missing, |()| geometry.into())
}
