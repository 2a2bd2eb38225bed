//! Writes a map file, with its paths relative to it and with no key of a URL.

use super::paths::{VARIABLE_PREFIX, names_file};
use super::read::VERSION;
use crate::export::Output;
use crate::settings::document::{Document, Layer};
use crate::settings::options::{self, Given};
use crate::settings::scope::LayerKind;
use crate::settings::text::ValueKind;
use crate::spec::{Anchor, Annotation};
use roundel_core::error::{Error, Result};
use roundel_core::text::printable;
use roundel_io::source::url;
use std::path::{Component, Path, PathBuf};
use toml_writer::ToTomlValue;

/// Gives what the user should hear of it.
pub fn write(document: &Document, path: &Path) -> Result<Vec<String>> {
    let is_same = |read: &PathBuf| same_file::is_same_file(read, path).unwrap_or(false);
    if document.path.as_ref().is_some_and(is_same) {
        return Err(Error::usage("it is an input too, and would be lost; choose another name").at(path.display()));
    }
    let output = Output::create(path)?;
    let mut writer =
        Writer { folder: real(path).parent().unwrap_or(path).to_owned(), lines: Vec::new(), notes: Vec::new() };
    writer.lines.push(format!("version = {VERSION}"));
    writer.options(&document.options)?;
    document.layers.iter().try_for_each(|layer| writer.layer(layer))?;
    document.annotations.iter().for_each(|annotation| writer.annotation(annotation));
    output.write(|out| writeln!(out, "{}", writer.lines.join("\n")).map_err(Error::write))?;
    Ok(writer.notes)
}

struct Writer {
    folder: PathBuf,
    lines: Vec<String>,
    /// One for each URL that was left to a variable.
    notes: Vec<String>,
}

impl Writer {
    fn text(&mut self, key: &str, text: &str) {
        self.lines.push(format!("{key} = {}", text.to_toml_value()));
    }

    /// A list, unless there is one.
    fn values(&mut self, key: &str, values: &[String]) {
        self.lines.push(if let [only] = values {
            format!("{key} = {only}")
        } else {
            format!("{key} = [{}]", values.join(", "))
        });
    }

    fn options(&mut self, given: &Given) -> Result<()> {
        for same in given.chunk_by(|a, b| a.0 == b.0) {
            let (option, mut values) = (options::find(same[0].0)?, Vec::new());
            for (name, text) in same {
                values.push(match option.kind {
                    ValueKind::Flag | ValueKind::Whole => text.clone(),
                    ValueKind::Number => number(text),
                    ValueKind::Numbers => format!("[{}]", Vec::from_iter(text.split(',').map(number)).join(", ")),
                    _ if names_file(name, text) => self.path(text.as_ref())?,
                    _ => text.to_toml_value(),
                });
            }
            self.values(option.name, &values);
        }
        Ok(())
    }

    fn layer(&mut self, layer: &Layer) -> Result<()> {
        if layer.source.is_in_memory() {
            return Err(Error::usage("a map file names files, and these rows are in memory; save them first"));
        }
        self.lines.push("\n[[layers]]".to_owned());
        let kind = Some(layer.kind.name()).filter(|_| layer.kind != LayerKind::Symbols);
        for (key, text) in
            [("kind", kind), ("name", layer.name.as_deref()), ("same-scale-as", layer.same_scale_as.as_deref())]
        {
            text.into_iter().for_each(|text| self.text(key, text));
        }
        self.lines.extend(layer.is_hidden.then(|| "hidden = true".to_owned()));
        let paths = layer.source.paths().iter().map(|path| self.path(path)).collect::<Result<Vec<_>>>()?;
        if !paths.is_empty() {
            self.values("input", &paths);
        }
        self.options(&layer.options)
    }

    fn annotation(&mut self, annotation: &Annotation) {
        self.lines.push("\n[[annotations]]".to_owned());
        match &annotation.anchor {
            Anchor::At([x, y]) => self.lines.push(format!("at = [{x:?}, {y:?}]")),
            Anchor::Label(label) => self.text("label", label),
        }
        self.text("text", &annotation.text);
        self.lines.extend(annotation.offset.map(|[x, y]| format!("offset = [{x:?}, {y:?}]")));
    }

    /// In quotes.
    fn path(&mut self, path: &Path) -> Result<String> {
        let text = match url::of(path) {
            Some(address) if url::may_hold_key(address) => {
                let variable = format!("{VARIABLE_PREFIX}{}", self.notes.len() + 1);
                let note = printable(&format!("set {} to {}, with its key", &variable[1..], url::name(address)));
                self.lines.push(format!("# To draw it, {note}."));
                self.notes.push(format!("a map file holds no key of a URL; to draw this one, {note}"));
                variable
            }
            Some(address) => address.to_owned(),
            None if path.as_os_str() == "-" => {
                return Err(Error::usage("a map file cannot name standard input; save the table as a file"));
            }
            None => relative(&real(path), &self.folder).ok_or_else(|| {
                Error::usage("a map file takes only paths that are Unicode; rename it").at(path.display())
            })?,
        };
        Ok(text.to_toml_value())
    }
}

/// TOML has no whole number of more than 64 bits.
fn number(text: &str) -> String {
    text.parse::<f64>()
        .ok()
        .filter(|number| number.abs() > 1e15)
        .map_or(text.to_owned(), |number| format!("{number:e}"))
}

/// From the root, with the links in its folders followed as far as those exist.
fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or(path.to_owned());
    let joined = |folder: &Path| Some(folder.canonicalize().ok()?.join(whole.strip_prefix(folder).ok()?));
    whole.ancestors().skip(1).find_map(joined).unwrap_or(whole.clone())
}

/// With `/` between its parts. It stays whole if the two share no folder.
fn relative(path: &Path, folder: &Path) -> Option<String> {
    let shared = Vec::from_iter(path.components().zip(folder.components()).take_while(|(a, b)| a == b));
    if !shared.iter().any(|(part, _)| matches!(part, Component::Normal(_))) {
        return path.to_str().map(str::to_owned);
    }
    let up = folder.components().skip(shared.len()).map(|_| Some(".."));
    let parts: Option<Vec<&str>> =
        up.chain(path.components().skip(shared.len()).map(|it| it.as_os_str().to_str())).collect();
    let text = parts?.join("/");
    // A bare word could be taken for the name of something built in.
    Some(if text.contains(['.', '/']) { text } else { format!("./{text}") })
}
