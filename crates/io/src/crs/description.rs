//! A coordinate system as WKT or PROJJSON spells it out, and the PROJ string that says the same.

use super::registry::key;
use roundel_core::text::quoted;

#[derive(Debug, Default)]
pub struct Description {
    pub name: String,
    /// Its EPSG or ESRI code.
    pub code: Option<u32>,
    /// The names of its datum and of its geographic system, either of which may be known.
    pub datum_names: Vec<String>,
    pub semi_major_m: f64,
    /// Zero for a sphere.
    pub inverse_flattening: f64,
    /// In degrees east of Greenwich.
    pub prime_meridian: f64,
    /// The file's own shift to WGS 84, as `+towgs84` takes it.
    pub helmert: Vec<f64>,
    /// Metres in a projected system, and degrees in a geographic one.
    pub unit: f64,
    /// Of the axes, in lower case. Empty if they are not stated.
    pub directions: Vec<String>,
    /// `None` for a geographic system.
    pub method: Option<String>,
    /// In degrees and metres.
    pub parameters: Vec<(String, f64)>,
}

/// PROJ's name for each projection, and the keys of its EPSG, OGC and ESRI names.
const METHODS: &[(&str, &str)] = &[
    ("tmerc", "transversemercator gausskruger transversemercatorsouthorientated transversemercatorcomplex"),
    ("lcc", "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp"),
    ("lcc", "lambertconicconformal1sp lambertconicconformal2sp lambertconicconformal2spmichigan"),
    ("lcc", "lambertconicconformal1spvariantb"),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("laea", "lambertazimuthalequalarea"),
    ("laea +R_A", "lambertazimuthalequalareaspherical"),
    ("merc", "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb mercatorspherical"),
    ("webmerc", "popularvisualisationpseudomercator mercatorauxiliarysphere"),
    ("stere", "stereographic polarstereographic polarstereographicvarianta polarstereographicvariantb"),
    ("stere", "stereographicnorthpole stereographicsouthpole"),
    ("sterea", "obliquestereographic doublestereographic"),
    ("omerc", "hotineobliquemercatorvariantb hotineobliquemercatorazimuthcenter rectifiedskeworthomorphiccenter"),
    ("omerc +no_uoff", "hotineobliquemercator hotineobliquemercatorvarianta"),
    ("omerc +no_uoff", "hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin"),
    ("krovak", "krovak krovaknorthorientated"),
    ("cass", "cassini cassinisoldner"),
    ("cass +hyperbolic", "hyperboliccassinisoldner"),
    ("poly", "polyconic americanpolyconic"),
    ("aeqd", "azimuthalequidistant modifiedazimuthalequidistant"),
    ("aeqd +guam", "guamprojection"),
    ("eqc", "equirectangular platecarree equidistantcylindrical equidistantcylindricalspherical"),
    ("eqdc", "equidistantconic"),
    ("cea", "cylindricalequalarea lambertcylindricalequalarea"),
    ("cea +R_A", "lambertcylindricalequalareaspherical"),
    ("cea +lat_ts=30", "behrmann"),
    ("eqearth", "equalearth"),
    ("mill +R_A", "millercylindrical"),
    ("moll", "mollweide"),
    ("robin", "robinson"),
    ("sinu", "sinusoidal"),
    ("gnom", "gnomonic"),
];

/// Likewise for parameters. Those from `x_scale` on are not PROJ's, and are turned into axes.
const PARAMETERS: &[(&str, &str)] = &[
    ("lat_0", "latitudeoforigin latitudeofnaturalorigin latitudeoffalseorigin latitudeofcenter"),
    ("lat_0", "latitudeofprojectioncentre"),
    ("lon_0", "centralmeridian longitudeofnaturalorigin longitudeoffalseorigin longitudeofcenter"),
    ("lon_0", "longitudeofprojectioncentre longitudeoforigin"),
    ("lat_1", "standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel"),
    ("lat_2", "standardparallel2 latitudeof2ndstandardparallel"),
    ("k_0", "scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre"),
    ("k_0", "scalefactoronpseudostandardparallel ellipsoidscalingfactor"),
    ("x_0", "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    ("y_0", "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    ("alpha", "azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis"),
    ("gamma", "rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation"),
    ("x_scale", "xscale"),
    ("y_scale", "yscale"),
    ("implied", "auxiliaryspheretype pseudostandardparallel1 latitudeofpseudostandardparallel"),
];

fn look_up(table: &[(&'static str, &str)], name: &str) -> Option<&'static str> {
    let wanted = key(name);
    table.iter().find(|(_, names)| names.split(' ').any(|name| name == wanted)).map(|(term, _)| *term)
}

/// Whether a parameter is a length, or else an angle; `None` for a plain number. Old WKT gives no unit.
pub fn is_length(parameter: &str) -> Option<bool> {
    match look_up(PARAMETERS, parameter)? {
        "x_0" | "y_0" => Some(true),
        "k_0" | "x_scale" | "y_scale" => None,
        _ => Some(false),
    }
}

/// A degree is written to only so many digits, and must still put the pole at 90.
pub fn exact(unit: f64) -> f64 {
    if (unit - 1.0).abs() < 1e-9 { 1.0 } else { unit }
}

/// The parameters of a shift by the named method as `+towgs84` takes them, if it is of that kind.
pub fn helmert(method: &str, mut numbers: Vec<f64>) -> Option<Vec<f64>> {
    let method = key(method);
    if method.starts_with("coordinateframe") && numbers.len() == 7 {
        numbers[3..6].iter_mut().for_each(|rotation| *rotation = -*rotation);
    } else if !method.starts_with("positionvector") && !method.starts_with("geocentrictranslations") {
        return None;
    }
    Some(numbers)
}

/// The numbers of a PROJ string.
struct Terms(Vec<(&'static str, f64)>);

impl Terms {
    fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().rfind(|(term, _)| *term == name).map(|(_, number)| *number)
    }

    fn take(&mut self, name: &str) -> Option<f64> {
        let number = self.get(name);
        self.0.retain(|(term, _)| *term != name);
        number
    }

    fn set(&mut self, name: &'static str, number: Option<f64>) {
        self.take(name);
        self.0.extend(number.map(|number| (name, number)));
    }

    fn rename(&mut self, from: &str, to: &'static str) {
        let number = self.take(from);
        self.set(to, number);
    }
}

impl Description {
    /// Without the datum. The error says what is not supported.
    pub fn definition(&self) -> Result<String, String> {
        if !(6.3e6..6.4e6).contains(&self.semi_major_m) {
            return Err("it is not on the Earth".to_owned());
        }
        if !self.unit.is_normal() || self.unit < 0.0 {
            return Err("it has no unit".to_owned());
        }
        let projection = match &self.method {
            Some(method) => format!("{} +to_meter={}", self.projection(method)?, self.unit),
            None if self.directions.iter().any(|way| way == "west" || way == "south") => {
                return Err("its degrees run west or south".to_owned());
            }
            None => "+proj=longlat".to_owned(),
        };
        let shape = match self.inverse_flattening {
            0.0 => format!("+R={}", self.semi_major_m),
            inverse => format!("+a={} +rf={inverse}", self.semi_major_m),
        };
        Ok(format!("{projection} {shape} +pm={}", self.prime_meridian))
    }

    fn projection(&self, method: &str) -> Result<String, String> {
        let mut name = look_up(METHODS, method).ok_or_else(|| format!("its projection is {}", quoted(method)))?;
        let term = |(parameter, number): &(String, f64)| match look_up(PARAMETERS, parameter) {
            Some(term) => Ok((term, *number)),
            None => Err(format!("it has the parameter {}", quoted(parameter))),
        };
        let mut terms = Terms(self.parameters.iter().map(term).collect::<Result<_, _>>()?);
        let (method, mut axes) = (key(method), self.axes());
        match name.split(' ').next().unwrap_or(name) {
            // ESRI turns a grid round by a negative scale.
            "tmerc" if terms.get("k_0").is_some_and(|scale| scale < 0.0) => {
                axes = "wsu";
                terms.set("k_0", terms.get("k_0").map(f64::abs));
            }
            "tmerc" if method.ends_with("southorientated") => axes = "wsu",
            "lcc" if terms.get("lat_1").is_none() => {
                // Variant B names the natural origin, then the false one.
                let natural = terms.0.iter().find(|(term, _)| *term == "lat_0").map(|(_, lat)| *lat);
                terms.set("lat_0", terms.get("lat_0"));
                terms.set("lat_1", natural);
            }
            "merc" | "eqc" | "cea" => terms.rename("lat_1", "lat_ts"),
            "stere" if method.contains("pol") => {
                let lat = terms.take("lat_1").or(terms.get("lat_0")).unwrap_or(90.0);
                terms.set("lat_0", Some(90f64.copysign(lat)));
                terms.set("lat_ts", Some(lat));
            }
            "omerc" => {
                terms.set("gamma", terms.get("gamma").or(terms.get("alpha")));
                let is_swiss =
                    [terms.get("alpha"), terms.get("gamma")].map(|angle| angle.map(f64::round)) == [Some(90.0); 2];
                if is_swiss && name == "omerc" {
                    name = "somerc";
                } else {
                    terms.rename("lon_0", "lonc");
                }
            }
            "krovak" => {
                let is_turned = terms.take("x_scale") == Some(-1.0) && terms.take("gamma") == Some(90.0);
                let is_east_north = self.directions.iter().any(|way| way == "east");
                if !(is_turned || is_east_north || method.ends_with("northorientated")) && axes == "enu" {
                    axes = "swu";
                }
            }
            _ => {}
        }
        terms.take("implied");
        if ["x_scale", "y_scale"].iter().any(|scale| terms.take(scale).is_some_and(|scale| scale != 1.0)) {
            return Err("its axes are scaled".to_owned());
        }
        let terms: String = terms.0.iter().map(|(term, number)| format!(" +{term}={number}")).collect();
        Ok(format!("+proj={name}{terms} +axis={axes}"))
    }

    /// Files put the easting first even where a system names the northing first, but keep any other order.
    fn axes(&self) -> &'static str {
        match self.directions.iter().take(2).map(String::as_str).collect::<Vec<_>>()[..] {
            ["south", "west"] => "swu",
            ["west", "south"] => "wsu",
            ["west", "north"] => "wnu",
            ["north", "west"] => "nwu",
            ["east", "south"] => "esu",
            ["south", "east"] => "seu",
            _ => "enu",
        }
    }
}
