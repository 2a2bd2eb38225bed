//! GPX: a row for each waypoint, and for each point of a route or a track.

use super::xml_table::{Field, Vocabulary};
use crate::formats::xml::Element;
use crate::parse::Cell;
use crate::parse::number::with_either_mark;
use glam::{DVec2, dvec2};

pub const GPX: Vocabulary = Vocabulary {
    format: "GPX",
    features: &["wpt", "rtept", "trkpt"],
    rows: |point, each| each(&point),
    fields,
    position: |point| position(point).into(),
};

fn fields<'a>(around: &'a [Element], point: &'a Element) -> Vec<Field<'a>> {
    let field = |name, text: &'a str, is_extended| Field { name, is_extended, cell: Cell::Text(text.trim().into()) };
    let mut fields = Vec::new();
    for child in &point.children {
        match child.name.as_str() {
            "extensions" => child.walk(&mut |element| {
                fields.extend(element.children.is_empty().then(|| field(&element.name, &element.text, true)));
            }),
            name @ ("ele" | "speed" | "course" | "hdop" | "vdop" | "pdop" | "magvar" | "geoidheight") => {
                fields.push(Field { name, is_extended: false, cell: Cell::number(child.text.trim()) })
            }
            "link" => fields.extend(child.attribute("href").map(|href| field("link", href, false))),
            name => fields.push(field(name, &child.text, false)),
        }
    }
    let layer = match point.name.as_str() {
        "wpt" => "waypoints",
        "rtept" => "routes",
        _ => "tracks",
    };
    fields.push(field("layer", layer, false));
    let whole = around.iter().find(|outer| outer.name == "trk" || outer.name == "rte");
    fields.extend(whole.and_then(|whole| whole.child("name")).map(|name| field("track", &name.text, false)));
    fields
}

fn position(point: &Element) -> Option<DVec2> {
    Some(dvec2(with_either_mark(point.attribute("lon")?)?, with_either_mark(point.attribute("lat")?)?))
}
