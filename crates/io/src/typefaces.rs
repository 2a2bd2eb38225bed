//! The typeface that `font` names: a file, or a family that is installed.

use fontdb::{Database, FaceInfo, Source, Style};
use roundel_core::error::{Error, Result};
use roundel_core::option::FONT;
use roundel_core::scene::type_setting::{Font, Typeface};
use roundel_core::text::{quoted, suggestion};
use std::path::Path;
use std::sync::Mutex;

const MAX_FILE_BYTES: u64 = 100 << 20;

/// Fonts stay loaded, so each is loaded once.
static LOADED: Mutex<Vec<(String, Typeface)>> = Mutex::new(Vec::new());

pub fn is_font_file(name: &str) -> bool {
    let ending = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    name.contains(['/', '\\']) || ["ttf", "otf", "ttc", "otc", "woff", "woff2"].iter().any(|known| ending == *known)
}

pub fn typeface(name: &str) -> Result<Typeface> {
    if name.eq_ignore_ascii_case(Typeface::default().family) {
        return Ok(Typeface::default());
    }
    let whole_path = std::path::absolute(name).ok().filter(|_| is_font_file(name));
    let key = whole_path.map_or(name.to_lowercase(), |path| path.display().to_string());
    let mut loaded = LOADED.lock().expect("no holder panics");
    if let Some((_, typeface)) = loaded.iter().find(|(known, _)| *known == key) {
        return Ok(*typeface);
    }
    let found = if is_font_file(name) { of_file(Path::new(name)) } else { of_family(name) };
    let typeface = found.map_err(|error| error.at(format!("{FONT} {}", quoted(name))))?;
    loaded.push((key, typeface));
    Ok(typeface)
}

fn of_family(name: &str) -> Result<Typeface> {
    let mut database = Database::new();
    database.load_system_fonts();
    let is_it = |face: &&FaceInfo| face.families.iter().any(|(family, _)| family.eq_ignore_ascii_case(name));
    let regular = database.faces().filter(is_it).min_by_key(|face| distance(face, 400));
    regular.and_then(|regular| with_bold(&database, regular)).ok_or_else(|| {
        let hint = suggestion(name, database.faces().filter_map(family));
        Error::data(format!("no such family is installed; install it, or name its .ttf or .otf file.{hint}"))
    })
}

/// Its bold is that of the same family in the same folder, if there is one.
fn of_file(path: &Path) -> Result<Typeface> {
    let is_font = |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_FILE_BYTES);
    let mut database = Database::new();
    if !is_font(path) || database.load_font_file(path).is_err() {
        return Err(Error::data("there is no such font file; check the name and the folder"));
    }
    let regular = database.faces().min_by_key(|face| distance(face, 400)).cloned();
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    for other in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
        if other.extension() == path.extension() && is_font(&other) {
            database.load_font_source(Source::File(other));
        }
    }
    let found = regular.and_then(|regular| with_bold(&database, &regular));
    found.ok_or_else(|| Error::data("it is not a TrueType or OpenType font; convert it to .ttf or .otf"))
}

fn family(face: &FaceInfo) -> Option<&str> {
    Some(&face.families.first()?.0)
}

/// From the upright face of that weight and the usual width.
fn distance(face: &FaceInfo, weight: u16) -> (bool, u16, u16, &str) {
    let width = face.stretch.to_number().abs_diff(5);
    (face.style != Style::Normal, width, face.weight.0.abs_diff(weight), &face.post_script_name)
}

fn with_bold(database: &Database, regular: &FaceInfo) -> Option<Typeface> {
    let load = |face: &FaceInfo| {
        let font = database.with_face_data(face.id, |data, index| Font::new(data.to_vec().leak(), index))??;
        Some(&*Box::leak(Box::new(font)))
    };
    let is_bolder = |face: &&FaceInfo| {
        (family(face), face.style, face.stretch) == (family(regular), regular.style, regular.stretch)
            && face.weight > regular.weight
    };
    let (plain, bold) = (load(regular)?, database.faces().filter(is_bolder).min_by_key(|face| distance(face, 700)));
    Some(Typeface { family: family(regular)?.to_owned().leak(), fonts: [plain, bold.and_then(load).unwrap_or(plain)] })
}
