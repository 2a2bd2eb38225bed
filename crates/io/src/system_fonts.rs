//! The system's fonts, for the characters that the built-in one lacks.

use roundel_core::scene::type_setting::{self, Font};
use std::sync::{LazyLock, Mutex};

/// The system's fonts are listed only when a character needs them, and those used stay loaded.
struct Fallback {
    database: fontdb::Database,
    loaded: Vec<&'static Font>,
    lacking: Vec<char>,
}

static FALLBACK: LazyLock<Mutex<Fallback>> = LazyLock::new(|| {
    let mut database = fontdb::Database::new();
    database.load_system_fonts();
    Mutex::new(Fallback { database, loaded: Vec::new(), lacking: Vec::new() })
});

/// From then on, all text falls back on them.
pub fn use_system_fonts() {
    type_setting::fall_back_on(system_font);
}

fn system_font(character: char) -> Option<&'static Font> {
    let Fallback { database, loaded, lacking } = &mut *FALLBACK.lock().ok()?;
    let known = loaded.iter().copied().find(|font| font.has(character));
    if known.is_some() || lacking.contains(&character) {
        return known;
    }
    let mut faces: Vec<_> = database.faces().collect();
    faces.sort_by_key(|face| {
        let name = &face.post_script_name;
        (
            face.style != fontdb::Style::Normal,
            face.weight.0.abs_diff(400),
            face.monospaced,
            !name.contains("Sans"),
            name,
        )
    });
    let with_outline = |data: &[u8], index| {
        let face = rustybuzz::ttf_parser::Face::parse(data, index).ok()?;
        face.glyph_bounding_box(face.glyph_index(character)?)?;
        Font::new(data.to_vec().leak(), index)
    };
    let found = faces
        .iter()
        .find_map(|face| database.with_face_data(face.id, with_outline)?)
        .map(|font| &*Box::leak(Box::new(font)));
    loaded.extend(found);
    lacking.extend(found.is_none().then_some(character));
    found
}
