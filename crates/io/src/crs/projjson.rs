//! Coordinate systems in PROJJSON, as GeoParquet and GeoArrow carry them.

use super::description::{Description, exact, helmert};
use serde_json::Value;

/// `None` if the text is not PROJJSON of a geographic or projected system.
pub fn describe(text: &str) -> Option<Description> {
    system(&serde_json::from_str(text).ok()?)
}

fn name(object: &Value) -> String {
    object["name"].as_str().unwrap_or("").to_owned()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

/// In metres or degrees.
fn unit(unit: &Value) -> Option<f64> {
    match unit["type"].as_str() {
        None => Some(1.0),
        Some("AngularUnit") => Some(exact(unit["conversion_factor"].as_f64()?.to_degrees())),
        Some(_) => unit["conversion_factor"].as_f64(),
    }
}

/// A plain number, or one with its unit.
fn measure(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| Some(value["value"].as_f64()? * unit(&value["unit"])?))
}

fn code(root: &Value) -> Option<u32> {
    let mut ids = [&root["id"]].into_iter().chain(items(&root["ids"]));
    let id = ids.find(|id| ["EPSG", "ESRI", "OGC"].iter().any(|known| id["authority"] == *known))?;
    if id["code"] == "CRS84" { Some(4326) } else { id["code"].to_string().trim_matches('"').parse().ok() }
}

fn system(root: &Value) -> Option<Description> {
    match root["type"].as_str() {
        Some("CompoundCRS") => system(&root["components"][0]),
        Some("BoundCRS") => {
            let shift = &root["transformation"];
            let numbers = items(&shift["parameters"]).filter_map(|parameter| parameter["value"].as_f64()).collect();
            let helmert = helmert(&name(&shift["method"]), numbers).unwrap_or_default();
            Some(Description { helmert, ..system(&root["source_crs"])? })
        }
        // Some writers give little more than the id.
        _ => spelled_out(root).or_else(|| Some(Description { code: Some(code(root)?), ..Description::default() })),
    }
}

fn spelled_out(root: &Value) -> Option<Description> {
    let is_projected = root["type"] == "ProjectedCRS";
    let base = if is_projected { &root["base_crs"] } else { Some(root).filter(|_| root["type"] == "GeographicCRS")? };
    let datum = base.get("datum").or_else(|| base.get("datum_ensemble"))?;
    let ellipsoid = &datum["ellipsoid"];
    let semi_major_m = measure(&ellipsoid["semi_major_axis"]).or_else(|| measure(&ellipsoid["radius"]))?;
    let by_minor_axis = || {
        let minor_m = measure(&ellipsoid["semi_minor_axis"]).filter(|minor_m| *minor_m != semi_major_m)?;
        Some(semi_major_m / (semi_major_m - minor_m))
    };
    let axes = &root["coordinate_system"]["axis"];
    let conversion = &root["conversion"];
    let parameter = |parameter: &Value| Some((name(parameter), measure(parameter)?));
    Some(Description {
        name: name(root),
        code: code(root),
        datum_names: vec![name(datum), name(base)],
        semi_major_m,
        inverse_flattening: ellipsoid["inverse_flattening"].as_f64().or_else(by_minor_axis).unwrap_or(0.0),
        prime_meridian: datum.get("prime_meridian").map_or(Some(0.0), |meridian| measure(&meridian["longitude"]))?,
        helmert: Vec::new(),
        unit: unit(&axes[0]["unit"])?,
        directions: items(axes).filter_map(|axis| Some(axis["direction"].as_str()?.to_lowercase())).collect(),
        method: is_projected.then(|| name(&conversion["method"])),
        parameters: items(&conversion["parameters"]).map(parameter).collect::<Option<_>>()?,
    })
}
