//! A text with fields in braces, as in `{name}: {value:,.0f}`. What fills a field is never read as a template.

use super::number_format::NumberFormat;
use super::numbers::Numbers;
use crate::error::{Error, Result};
use crate::text::{grouped, quoted, rounded, shortened};
use serde::{Deserialize, Serialize};

/// Of one cell.
const MAX_LETTERS: usize = 200;
/// A value with a fraction keeps this many digits, or all its whole ones.
const USUAL_DIGITS: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Template(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Part {
    Text(String),
    Field(String, Option<NumberFormat>),
}

/// What is known of one symbol.
pub struct Fields<'a> {
    pub value: f64,
    pub count: u64,
    pub label: &'a str,
    /// The cell of its largest row in a column.
    pub cell: &'a dyn Fn(&str) -> &'a str,
}

impl Template {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some(at) = rest.find(['{', '}']) {
            let (before, from) = rest.split_at(at);
            parts.push(Part::Text(before.to_owned()));
            if from.starts_with("{{") || from.starts_with("}}") {
                parts.push(Part::Text(from[..1].to_owned()));
                rest = &from[2..];
                continue;
            }
            let field = from.strip_prefix('{').and_then(|inside| inside.split_once('}'));
            let Some((field, after)) = field.filter(|(field, _)| !field.is_empty() && !field.contains('{')) else {
                let fix = "write a column as {name}, and a brace itself as {{ or }}";
                return Err(Error::usage(format!("a brace holds no column at {}; {fix}", quoted(from))));
            };
            // A column's name may hold a colon.
            let formatted =
                field.rsplit_once(':').and_then(|(name, form)| Some((name, NumberFormat::parse(form).ok()?)));
            let (name, format) = formatted.map_or((field, None), |(name, format)| (name, Some(format)));
            parts.push(Part::Field(name.to_owned(), format));
            rest = after;
        }
        parts.push(Part::Text(rest.to_owned()));
        Ok(Self(parts))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|part| if let Part::Field(name, _) = part { Some(name.as_str()) } else { None })
    }

    /// Those that it takes from the table.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.names().filter(|name| !["value", "count", "label"].contains(name))
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub fn filled(&self, fields: &Fields, numbers: &Numbers) -> String {
        let filled = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Field(name, format) => {
                let (number, plain) = field(name, fields, numbers);
                number.zip(format.as_ref()).map_or(plain, |(number, format)| format.write(number, numbers.locale))
            }
        };
        self.0.iter().map(filled).collect()
    }
}

/// As a number if it is one, and as it is written without a format of its own.
fn field(name: &str, fields: &Fields, numbers: &Numbers) -> (Option<f64>, String) {
    let Fields { value, count, label, cell } = *fields;
    match name {
        "value" => {
            let short = if value.abs() < 1e3 { rounded(value, USUAL_DIGITS) } else { value.round() };
            (Some(value), numbers.respelled(value, &grouped(short).replace('-', "−")))
        }
        "count" => (Some(count as f64), numbers.locale.digits(&grouped(count as f64))),
        "label" => (None, shortened(label, MAX_LETTERS)),
        column => (cell(column).parse().ok().filter(|it: &f64| it.is_finite()), shortened(cell(column), MAX_LETTERS)),
    }
}
