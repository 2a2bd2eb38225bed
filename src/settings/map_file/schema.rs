//! The JSON Schema of a map file, made from the table of options.

use super::read::VERSION;
use super::values::separator;
use crate::settings::document::{MAX_ANNOTATIONS, MAX_LAYERS};
use crate::settings::options::{self, Definition};
use crate::settings::scope::{LayerKind, is_of_map};
use crate::settings::text::ValueKind;
use roundel_core::spelling::Spelling;
use serde_json::{Value, json};

pub fn schema() -> Value {
    let text = |help: &str| json!({"description": help, "type": "string"});
    let pair = |help: &str| json!({"description": help, "type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2});
    let input = json!({
        "description": "Files, folders, patterns or URLs, relative to the map file [default: built-in world cities]",
        "type": ["string", "array"], "items": {"type": "string"}, "minItems": 1,
    });
    let own = json!({
        "kind": {"description": "What the layer draws", "enum": LayerKind::NAMES},
        "input": input,
        "name": text("Its title in the legend"),
        "same-scale-as": text("The name of the layer whose size scale it shares"),
        "hidden": {"description": "Whether it is switched off", "type": "boolean"},
    });
    let annotation = json!({
        "type": "object",
        "additionalProperties": false,
        "required": ["text"],
        "oneOf": [{"required": ["at"]}, {"required": ["label"]}],
        "properties": {
            "text": text("What it says"),
            "at": pair("The longitude and latitude that it points at"),
            "label": text("The name of the symbol that it points at"),
            "offset": pair("The place of the text, in px right and down [default: a free one]"),
        },
    });
    let top = json!({
        "version": {"description": "The version of the map file's format", "const": VERSION},
        "input": input,
        "layers": {"type": "array", "maxItems": MAX_LAYERS, "items": with_options(own, |name| !is_of_map(name))},
        "annotations": {"type": "array", "maxItems": MAX_ANNOTATIONS, "items": annotation},
    });
    let mut schema = with_options(top, |_| true);
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    (schema["title"], schema["required"]) = ("A roundel map file".into(), json!(["version"]));
    schema
}

fn with_options(mut properties: Value, is_wanted: impl Fn(&str) -> bool) -> Value {
    for option in options::all().filter(|option| is_wanted(option.name)) {
        properties[option.name] = of_option(option);
        properties[option.name]["description"] = option.help_for(Spelling::MapFile).into();
    }
    json!({"type": "object", "additionalProperties": false, "properties": properties})
}

fn of_option(option: &Definition) -> Value {
    let part = json!({"type": ["string", "number"]});
    match option.kind {
        ValueKind::Flag => json!({"type": "boolean"}),
        ValueKind::Whole => json!({"type": "integer", "minimum": 0}),
        ValueKind::Number => json!({"type": "number"}),
        ValueKind::Repeated => json!({"type": ["string", "array"], "items": {"type": "string"}}),
        _ if option.name == "projection" => json!({"type": "string", "examples": option.choices}),
        _ if !option.choices.is_empty() => json!({"enum": option.choices}),
        _ if option.name == "palette" => json!({"type": ["string", "array", "object"], "items": part}),
        _ if separator(option).is_some() => {
            json!({"type": ["string", "number", "array"], "items": part, "minItems": 1})
        }
        _ => part,
    }
}
