//! The EPSG and ESRI systems and datum shifts, as scripts/make_systems.py packs them.

use roundel_core::geo::Shift;
use std::sync::LazyLock;

static SYSTEMS: LazyLock<String> = LazyLock::new(|| unpacked(include_bytes!("../../assets/systems.tsv.zst")));
static DATUMS: LazyLock<String> = LazyLock::new(|| unpacked(include_bytes!("../../assets/datums.tsv.zst")));

fn unpacked(bytes: &[u8]) -> String {
    let bytes = zstd::decode_all(bytes).expect("a built-in table unpacks");
    String::from_utf8(bytes).expect("a built-in table is text")
}

pub struct System {
    /// Empty for a datum that needs no shift, or has none.
    pub datum: &'static str,
    pub degrees_per_unit: f64,
    /// A PROJ string without the datum. Empty if the projection has none.
    pub definition: &'static str,
}

/// The two authorities' codes do not overlap.
pub fn system(code: u32) -> Option<System> {
    let start = format!("\n{code}\t");
    let at = memchr::memmem::find(SYSTEMS.as_bytes(), start.as_bytes())? + start.len();
    let mut fields = SYSTEMS[at..].lines().next()?.split('\t');
    Some(System { datum: fields.next()?, degrees_per_unit: fields.next()?.parse().ok()?, definition: fields.next()? })
}

/// A name without what its spellings differ in: `D_OSGB_1936` and `OSGB 1936` are both `osgb1936`.
pub fn key(name: &str) -> String {
    let lower = name.to_lowercase();
    let bare = lower.strip_prefix("d_").or_else(|| lower.strip_prefix("gcs_")).unwrap_or(&lower);
    bare.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// The shifts of the datum of that name on an ellipsoid of that size, the best first.
pub fn shifts(datum: &str, semi_major_m: f64) -> Option<Vec<Shift>> {
    let wanted = key(datum);
    DATUMS.lines().find_map(|line| {
        let mut fields = line.split('\t');
        let is_named = fields.next()?.split(' ').any(|name| name == wanted);
        let major_m: f64 = fields.next().filter(|_| is_named)?.parse().ok()?;
        ((major_m - semi_major_m).abs() < 1.0).then(|| fields.map(shift).collect())?
    })
}

fn shift(text: &str) -> Option<Shift> {
    let (numbers, parameters) = text.rsplit_once(' ')?;
    let numbers: Vec<f64> = numbers.split(' ').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let [west, south, east, north, accuracy_m] = numbers[..] else { return None };
    let east = if east < west { east + 360.0 } else { east };
    let helmert = (parameters != "grid").then(|| parameters.to_owned());
    Some(Shift { area: roundel_core::rect::Rect::new(west, south, east, north), accuracy_m, helmert })
}

#[cfg(test)]
pub fn codes() -> impl Iterator<Item = u32> {
    SYSTEMS.lines().filter_map(|line| line.split('\t').next()?.parse().ok())
}
