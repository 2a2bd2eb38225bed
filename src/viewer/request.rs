//! What the user has asked to see: how much a change of it costs, and the command that repeats it.

use crate::geo::{Camera, Projector};
use crate::map::Input;
use crate::map::data::needs_histograms;
use crate::settings::{Projection, Settings, options};

#[derive(Clone)]
pub struct MapRequest {
    pub input: Input,
    pub settings: Settings,
}

const OPENING: &[&str] = &["delimiter", "encoding", "skip-rows", "sheet", "layer"];
const PLACING: &[&str] = &["x", "y", "crs", "projection", "log-x", "log-y", "zero", "equal-aspect"];
const READING: &[&str] = &[
    "value",
    "per",
    "count",
    "filter",
    "facet",
    "decimal",
    "color",
    "color-scale",
    "color-breaks",
    "pies",
    "shape-by",
    "label",
    "basemap",
    "bare",
];

fn differ(a: &Settings, b: &Settings, names: &[&str]) -> bool {
    options::all().any(|option| names.contains(&option.name) && (option.get)(a) != (option.get)(b))
}

pub fn must_reopen(old: &Settings, new: &Settings) -> bool {
    differ(old, new, OPENING)
}

pub fn must_reproject(old: &Settings, new: &Settings) -> bool {
    must_reopen(old, new) || differ(old, new, PLACING)
}

pub fn must_reload(old: &Settings, new: &Settings) -> bool {
    must_reproject(old, new) || differ(old, new, READING) || needs_histograms(new) && !needs_histograms(old)
}

/// The settings with exactly this projection and view.
pub fn pinned(settings: &Settings, projector: &Projector, camera: Camera) -> Settings {
    let (projection, parameter) = match *projector {
        Projector::EqualEarth { meridian } => (Projection::EqualEarth, meridian),
        Projector::Mercator { meridian } => (Projection::Mercator, meridian),
        Projector::Plane { stretch, .. } => (Projection::Plane, stretch),
        Projector::Epsg(_) => (settings.projection, 0.0),
    };
    Settings {
        projection,
        bbox: None,
        camera: Some([camera.center.x, camera.center.y, camera.zoom, parameter]),
        ..settings.clone()
    }
}

/// Quoted for a POSIX shell. Control characters are spelled by `printf`, so that pasting runs nothing.
pub fn shell_word(word: &str) -> String {
    if crate::text::printable(word) == word {
        return shlex::try_quote(word).map_or(String::new(), String::from);
    }
    let spelled =
        |byte: u8| if byte.is_ascii_alphanumeric() { (byte as char).to_string() } else { format!("\\{byte:03o}") };
    format!("\"$(printf '{}')\"", word.bytes().map(spelled).collect::<String>())
}

pub fn command(input: &Input, settings: &Settings) -> String {
    let path = |path: &std::path::PathBuf| {
        if path.as_os_str() == "-" { path.clone() } else { std::path::absolute(path).unwrap_or(path.clone()) }
    };
    let paths = input.paths().iter().map(|given| path(given).display().to_string());
    let words =
        paths.chain(settings.arguments()).map(|word| match word.split_once('=').filter(|_| word.starts_with("--")) {
            Some((option, text)) => format!("{option}={}", shell_word(text)),
            None => shell_word(&word),
        });
    format!("roundel render {} -o map.png", words.collect::<Vec<_>>().join(" "))
}
