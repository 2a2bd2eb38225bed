//! The registry as a whole, and the spellings of a code. Positions are checked against PROJ's in the suite.

use super::*;
use crate::crs;
use glam::dvec2;

#[test]
fn nearly_every_system_of_the_registry_is_supported() {
    let codes: Vec<u32> = registry::codes().step_by(7).collect();
    let supported = codes.iter().filter(|code| crs::from_code(**code).is_ok()).count();
    assert!(codes.len() > 1000 && supported * 10 > codes.len() * 9, "{supported} of {}", codes.len());
}

#[test]
fn a_code_is_read_in_every_spelling() {
    let spellings = [
        "epsg:27700",
        "27700",
        "EPSG:27700+5701",
        "urn:ogc:def:crs:EPSG::27700",
        "http://www.opengis.net/def/crs/EPSG/0/27700",
        "+init=epsg:27700",
    ];
    spellings.iter().for_each(|text| assert_eq!(crs::parse(text).unwrap().name, "EPSG:27700"));
    assert!(
        ["OGC:CRS84", "EPSG:4258", "EPSG:4269", "EPSG:4979"].iter().all(|text| crs::parse(text).unwrap().is_wgs84())
    );
    assert!(
        ["EPSG:4230", "EPSG:4267", "EPSG:4807", "EPSG:4121"].iter().all(|text| !crs::parse(text).unwrap().is_wgs84())
    );
    assert!(["EPSG:4978", "EPSG:1", "IGNF:LAMB93", "PROJCS[", "{}"].iter().all(|text| crs::parse(text).is_err()));
}

#[test]
fn a_system_as_a_projection_inverts() {
    for (code, degrees) in [(27700, dvec2(-3.0, 56.0)), (5513, dvec2(17.8, 49.5)), (27572, dvec2(2.35, 48.85))] {
        let crs = crs::from_code(code).unwrap();
        let again = crs.degrees_from_native(crs.native_from_degrees(degrees).unwrap()).unwrap();
        assert!(again.distance(degrees) < 1e-6, "{code}");
    }
}
