//! An option's value in TOML, and the command's text for it.

use crate::settings::options::Definition;
use crate::settings::text::ValueKind;
use roundel_core::error::{Error, Result};
use toml::de::DeValue;

/// What stands between the parts of a list in an option's text, if it takes one.
pub fn separator(option: &Definition) -> Option<&'static str> {
    match option.name {
        "size" => Some("x"),
        "window" => Some(".."),
        "label-only" => Some("|"),
        "palette" | "region" => Some(","),
        _ => option.placeholder?.contains(',').then_some(","),
    }
}

pub fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64),
        DeValue::Float(float) => float.as_str().parse().ok().filter(|number: &f64| number.is_finite()),
        _ => None,
    }
}

pub fn text(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Datetime(time) => Some(time.to_string()),
        other => number(other).map(|number| number.to_string()),
    }
}

/// One text, or a list of them.
pub fn texts(value: &DeValue) -> Option<Vec<String>> {
    match value {
        DeValue::Array(parts) => parts.iter().map(|part| text(part.get_ref())).collect(),
        other => text(other).map(|text| vec![text]),
    }
}

/// As the command would be given it, once or several times.
pub fn texts_of(option: &Definition, value: &DeValue) -> Result<Vec<String>> {
    let found = match (option.kind, value) {
        (ValueKind::Flag, value) => value.as_bool().map(|is_on| vec![is_on.to_string()]),
        (ValueKind::Repeated, value) => texts(value),
        (_, DeValue::Array(parts)) if parts.is_empty() => None,
        (_, DeValue::Array(_)) => separator(option).zip(texts(value)).map(|(between, parts)| vec![parts.join(between)]),
        (_, DeValue::Table(colors)) if option.name == "palette" => {
            let mut colors = Vec::from_iter(colors.iter());
            colors.sort_by_key(|(name, _)| name.span().start);
            let pairs =
                colors.iter().map(|(name, color)| Some(format!("{}={}", name.get_ref(), color.get_ref().as_str()?)));
            pairs.collect::<Option<Vec<_>>>().map(|pairs| vec![pairs.join(",")])
        }
        (_, value) => text(value).map(|text| vec![text]),
    };
    let wanted = match option.kind {
        ValueKind::Flag => "true or false",
        ValueKind::Whole | ValueKind::Number => "a number",
        ValueKind::Numbers => "a list of numbers",
        ValueKind::Text if separator(option).is_none() => "a text in quotes",
        ValueKind::Text | ValueKind::Repeated => "a text in quotes, or a list of them",
    };
    found.ok_or_else(|| Error::usage(format!("`{}` takes {wanted}, and not this {}", option.name, value.type_str())))
}
