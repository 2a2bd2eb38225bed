//! Coordinate systems in WKT: the OGC's two versions, and ESRI's .prj files.

use super::description::{Description, exact, helmert, is_length};

const MAX_DEPTH: usize = 20;
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const UNITS: &[&str] = &["UNIT", "ANGLEUNIT", "LENGTHUNIT", "SCALEUNIT"];

/// `KEYWORD["value", 1, CHILD[…]]`.
#[derive(Debug, Default)]
struct Node {
    keyword: String,
    values: Vec<String>,
    children: Vec<Node>,
}

/// Reads up to the bracket that closes the node.
fn node(keyword: &str, rest: &mut &str, depth: usize) -> Option<Node> {
    let mut parent = Node { keyword: keyword.trim().to_ascii_uppercase(), ..Node::default() };
    loop {
        *rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if let Some(after) = rest.strip_prefix([']', ')']) {
            *rest = after;
            return Some(parent);
        } else if let Some(inner) = rest.strip_prefix('"') {
            let mut end = inner.find('"')?;
            // A doubled quote stands for one.
            while inner[end + 1..].starts_with('"') {
                end += 2 + inner[end + 2..].find('"')?;
            }
            parent.values.push(inner[..end].to_owned());
            *rest = &inner[end + 1..];
        } else {
            let (word, after) = rest.split_at(rest.find(['[', '(', ']', ')', ','])?);
            *rest = after.strip_prefix(['[', '(']).unwrap_or(after);
            if rest.len() == after.len() {
                parent.values.push(word.trim().to_owned());
            } else {
                parent.children.push(node(word, rest, depth.checked_sub(1)?)?);
            }
        }
    }
}

impl Node {
    fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    fn all(&self, keywords: &[&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.all(keywords).next()
    }

    fn name(&self) -> String {
        self.values.first().cloned().unwrap_or_default()
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// In metres or radians.
    fn unit(&self) -> Option<f64> {
        self.child(UNITS).or_else(|| self.child(&["AXIS"])?.child(UNITS))?.number(1)
    }
}

/// `None` if the text is not WKT of a geographic or projected system.
pub fn describe(text: &str) -> Option<Description> {
    let (keyword, mut rest) = text.split_once(['[', '('])?;
    system(&node(keyword, &mut rest, MAX_DEPTH)?)
}

fn system(root: &Node) -> Option<Description> {
    if root.is(&["COMPD_CS", "COMPOUNDCRS", "SOURCECRS"]) {
        return system(root.children.first()?);
    } else if root.is(&["BOUNDCRS"]) {
        let helmert = root.child(&["ABRIDGEDTRANSFORMATION"]).and_then(abridged_helmert).unwrap_or_default();
        return Some(Description { helmert, ..system(root.child(&["SOURCECRS"])?)? });
    }
    let is_projected = root.is(PROJECTED);
    let base = if is_projected { root.child(GEOGRAPHIC)? } else { Some(root).filter(|root| root.is(GEOGRAPHIC))? };
    if !is_projected && root.child(&["CS"]).is_some_and(|axes| axes.name().eq_ignore_ascii_case("Cartesian"))
        || root.child(&["DERIVINGCONVERSION"]).is_some()
    {
        return None;
    }
    let datum = base.child(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"])?;
    let ellipsoid = datum.child(&["SPHEROID", "ELLIPSOID"])?;
    let degrees_per_unit = base.unit().map_or(1.0, f64::to_degrees);
    let authority = root.all(&["AUTHORITY", "ID"]).find(|id| ["EPSG", "ESRI"].contains(&&*id.name().to_uppercase()));
    let mut description = Description {
        name: root.name(),
        code: authority.and_then(|id| id.values.get(1)?.parse().ok()),
        datum_names: vec![datum.name(), base.name()],
        semi_major_m: ellipsoid.number(1)? * ellipsoid.unit().unwrap_or(1.0),
        inverse_flattening: ellipsoid.number(2)?,
        prime_meridian: prime_meridian(base, degrees_per_unit)?,
        helmert: datum.child(&["TOWGS84"]).map_or(Some(Vec::new()), numbers)?,
        unit: if is_projected { root.unit()? } else { degrees_per_unit },
        directions: root.all(&["AXIS"]).filter_map(|axis| Some(axis.values.get(1)?.to_lowercase())).collect(),
        ..Description::default()
    };
    if is_projected {
        let conversion = root.child(&["CONVERSION"]).unwrap_or(root);
        let mut method = conversion.child(&["PROJECTION", "METHOD"])?.name();
        // Old GDAL calls Web Mercator plain Mercator, on an ellipsoid that it does not use.
        if root
            .child(&["EXTENSION"])
            .is_some_and(|node| node.values.iter().any(|text| text.contains("+nadgrids=@null")))
            && method == "Mercator_1SP"
            || description.name.replace('_', "-").contains("Pseudo-Mercator")
        {
            method = "Mercator_Auxiliary_Sphere".to_owned();
        }
        description.method = Some(method);
        for parameter in conversion.all(&["PARAMETER"]) {
            let unit = match is_length(&parameter.name()) {
                Some(true) => parameter.unit().unwrap_or(description.unit),
                Some(false) => parameter.unit().map_or(degrees_per_unit, f64::to_degrees),
                None => parameter.unit().unwrap_or(1.0),
            };
            description.parameters.push((parameter.name(), parameter.number(1)? * exact(unit)));
        }
    }
    description.unit = exact(description.unit);
    Some(description)
}

fn numbers(node: &Node) -> Option<Vec<f64>> {
    (0..node.values.len()).map(|index| node.number(index)).collect()
}

fn prime_meridian(base: &Node, degrees_per_unit: f64) -> Option<f64> {
    const PARIS_GRADS: f64 = 2.596_921_3;
    let Some(meridian) = base.child(&["PRIMEM", "PRIMEMERIDIAN"]) else { return Some(0.0) };
    let longitude = meridian.number(1)?;
    // Old WKT gives degrees, whatever the system's unit.
    let is_in_degrees = base.is(&["GEOGCS"]) && (longitude - PARIS_GRADS).abs() > 1e-6;
    Some(longitude * meridian.unit().map_or(if is_in_degrees { 1.0 } else { degrees_per_unit }, f64::to_degrees))
}

/// Metres, seconds of arc, and the scale as a ratio.
fn abridged_helmert(transformation: &Node) -> Option<Vec<f64>> {
    let mut numbers: Vec<f64> = transformation.all(&["PARAMETER"]).map(|node| node.number(1)).collect::<Option<_>>()?;
    if let Some(scale) = numbers.get_mut(6) {
        *scale = (*scale - 1.0) * 1e6;
    }
    helmert(&transformation.child(&["METHOD"])?.name(), numbers)
}
