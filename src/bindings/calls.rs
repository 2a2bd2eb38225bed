//! The quick calls, in Python's words.

use crate::map::{Input, Map, MapData, picture_notes};
use crate::settings::options::{self, Given};
use crate::settings::{Layer, LayerKind, Settings};
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use roundel_core::error::{Error, Result};
use roundel_core::spelling::Spelling;
use roundel_io::formats::DataFrame;

pub fn data_frame(schema: SchemaRef, batches: Vec<RecordBatch>) -> Input {
    Input::data_frame(DataFrame { schema, batches })
}

/// Options by their command-line names, with their command-line texts. Fails if one cannot be read.
pub fn given(options: Vec<(String, String)>) -> Result<Given> {
    let given =
        options.into_iter().map(|(name, text)| Ok((options::find(&name)?.name, text))).collect::<Result<_>>()?;
    Settings::of(&given).map(|_| given)
}

pub fn layer(input: Input, kind: &str, options: Given) -> Result<Layer> {
    let found = LayerKind::ALL.iter().find(|known| known.name() == kind);
    let unknown = || Error::usage(format!("kind must be one of {}", LayerKind::NAMES.join(", ")));
    Ok(input.into_layer(*found.ok_or_else(unknown)?, options))
}

/// Each option's name, placeholder, help and choices.
pub fn options() -> Vec<(&'static str, Option<&'static str>, String, &'static [&'static str])> {
    options::all()
        .map(|option| (option.name, option.placeholder, option.help_for(Spelling::Python), option.choices))
        .collect()
}

/// What `roundel render` prints. A base map that fails is left for the drawing to report.
pub fn notes(map: &Map) -> Vec<String> {
    let mut notes = map.unspelled_notes();
    notes.extend(picture_notes::of_scales(map));
    if let Ok(scene) = map.whole_scene() {
        notes.extend(picture_notes::of_unused_labels(map));
        notes.extend(picture_notes::of_what_is_unseen(map).into_iter().flatten());
        notes.extend(picture_notes::of_missing_letters(scene));
    }
    in_python(&notes)
}

/// Those of the notes that tell of skipped rows.
pub fn skipped(map: &Map) -> Vec<String> {
    let of_layer = |data: &MapData| {
        Vec::from_iter(data.rows.table.skipped(&data.rows.unplaced).into_iter().map(|it| data.note(it)))
    };
    in_python(&Vec::from_iter(map.data().members().flat_map(of_layer)))
}

pub fn warnings(map: &Map) -> Vec<String> {
    in_python(&map.unspelled_warnings())
}

pub fn message(error: &Error) -> String {
    error.spelled(Spelling::Python)
}

pub(super) fn in_python(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| Spelling::Python.spell(note)).collect()
}

/// Before the pixel ratio.
pub fn size_px(map: &Map) -> [f64; 2] {
    map.page().layout.size.into()
}
