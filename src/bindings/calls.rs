//! The quick calls, in Python's words.

use crate::map::{Input, Map, picture_notes};
use crate::settings::options;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use roundel_core::error::Error;
use roundel_core::spelling::Spelling;
use roundel_io::formats::DataFrame;

pub fn data_frame(schema: SchemaRef, batches: Vec<RecordBatch>) -> Input {
    Input::data_frame(DataFrame { schema, batches })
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
    notes.extend(picture_notes::of_scale(map));
    if let Ok(scene) = map.whole_scene() {
        notes.extend(picture_notes::of_what_is_unseen(&map.data().spec, scene));
        notes.extend(picture_notes::of_missing_letters(scene));
    }
    in_python(&notes)
}

/// Those of the notes that tell of skipped rows.
pub fn skipped(map: &Map) -> Vec<String> {
    let rows = &map.data().rows;
    in_python(&rows.table.skipped(&rows.unplaced))
}

pub fn warnings(map: &Map) -> Vec<String> {
    in_python(&map.unspelled_warnings())
}

pub fn message(error: &Error) -> String {
    error.spelled(Spelling::Python)
}

fn in_python(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| Spelling::Python.spell(note)).collect()
}

/// Before the pixel ratio.
pub fn size_px(map: &Map) -> [f64; 2] {
    map.page().layout.size.into()
}
