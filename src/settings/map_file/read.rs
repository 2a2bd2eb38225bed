//! Reads a map file. Every fault is told with its line.

use super::{paths, values};
use crate::settings::document::{Document, Layer, MAX_ANNOTATIONS, MAX_LAYERS};
use crate::settings::fields::Settings;
use crate::settings::options::{self, Given};
use crate::settings::scope::{LayerKind, is_of_map};
use crate::settings::text::Text;
use crate::spec::{Annotation, Origin, Source};
use roundel_core::error::{Error, Result};
use roundel_core::spelling::Spelling;
use roundel_core::text::{quoted, shortened, suggestion};
use std::io::Read;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub const VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 20;
const TOP_KEYS: [&str; 4] = ["version", "input", "layers", "annotations"];
const LAYER_KEYS: [&str; 5] = ["kind", "input", "name", "same-scale-as", "hidden"];
const ANNOTATION_KEYS: [&str; 4] = ["text", "at", "label", "offset"];

type Value<'a> = Spanned<DeValue<'a>>;

/// Without layers, it has one for its `input`, or else for the built-in cities.
pub fn read(path: &Path) -> Result<Document> {
    let text = text_of(path)?;
    let reader = Reader { path, text: &text };
    let top = reader.top()?;
    let (options, source) = (reader.options(&top, &TOP_KEYS)?, reader.source(&top)?);
    let source = source.unwrap_or(Origin::WorldCities.into());
    let layers = reader.tables(&top, "layers", MAX_LAYERS)?.into_iter().map(|(at, it)| reader.layer(at, it, &source));
    let mut layers = layers.collect::<Result<Vec<_>>>()?;
    let lists_layers = !layers.is_empty();
    if !lists_layers {
        layers.push(Layer {
            place: Some(path.display().to_string()),
            ..Layer::of(source, LayerKind::Symbols, Vec::new())
        });
    }
    let annotations = reader.tables(&top, "annotations", MAX_ANNOTATIONS)?;
    let annotations = annotations.into_iter().map(|(at, it)| reader.annotation(at, it)).collect::<Result<_>>()?;
    Ok(Document { options, layers, lists_layers, annotations, path: Some(path.to_owned()) })
}

/// The options of a house style.
pub fn read_style(path: &Path) -> Result<Given> {
    let text = text_of(path)?;
    let reader = Reader { path, text: &text };
    let top = reader.top()?;
    match ["input", "layers", "annotations", "style"].into_iter().find_map(|key| Some((key, top.get(key)?))) {
        Some((key, value)) => Err(reader.usage(value.span().start, format!("a house style has no `{key}`; drop it"))),
        None => reader.options(&top, &TOP_KEYS),
    }
}

fn text_of(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let outcome = std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    outcome.map_err(|cause| {
        let message = format!("cannot read the map file ({cause}); check the name and the folder");
        Error::data(message).caused_by(cause).at(roundel_io::source::parts::name(path))
    })?;
    let (end, fault) = match std::str::from_utf8(&bytes) {
        _ if bytes.len() > MAX_BYTES => (MAX_BYTES, "a map file ends at 1 MB; keep the rows in a file of their own"),
        Err(fault) => (fault.valid_up_to(), "it is not UTF-8; save it in that encoding"),
        Ok(text) => return Ok(text.to_owned()),
    };
    Err(Error::usage(fault).at(place(path, &bytes[..end])))
}

/// The file, and the line on which that much of it ends.
fn place(path: &Path, before: &[u8]) -> String {
    format!("{}, line {}", path.display(), 1 + before.iter().filter(|byte| **byte == b'\n').count())
}

/// Each `at` is an offset into the text.
struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl<'a> Reader<'a> {
    fn place(&self, at: usize) -> String {
        place(self.path, &self.text.as_bytes()[..at.min(self.text.len())])
    }

    fn usage(&self, at: usize, message: impl std::fmt::Display) -> Error {
        Error::usage(Spelling::MapFile.spell(&message.to_string())).at(self.place(at))
    }

    fn fault(&self, at: usize, error: Error) -> Error {
        self.usage(at, error.spelled(Spelling::MapFile))
    }

    fn top(&self) -> Result<DeTable<'a>> {
        let top = DeTable::parse(self.text).map(Spanned::into_inner).map_err(|error| {
            let at = error.span().map_or_else(|| self.deepest_key(), |span| span.start);
            self.usage(at, format!("it is not TOML: {}", shortened(error.message(), 200)))
        })?;
        let Some(version) = top.get("version") else {
            return Err(
                self.usage(0, format!("a map file says which version it is; begin it with `version = {VERSION}`"))
            );
        };
        let fault = match values::number(version.get_ref()) {
            Some(number) if number == f64::from(VERSION) => return Ok(top),
            Some(later) if later > f64::from(VERSION) => {
                format!("it is of version {later}, and this roundel reads version {VERSION}; install a later roundel")
            }
            _ => format!("`version` must be the number {VERSION}"),
        };
        Err(self.usage(version.span().start, fault))
    }

    /// The parser gives no place for a key with too many dots.
    fn deepest_key(&self) -> usize {
        let line = self.text.lines().max_by_key(|line| line.split('=').next().map(|key| key.matches('.').count()));
        line.and_then(|line| self.text.find(line)).unwrap_or(0)
    }

    /// All its keys but `own` must be options.
    fn options(&self, table: &DeTable, own: &[&str]) -> Result<Given> {
        let mut entries = Vec::from_iter(table.iter().filter(|(key, _)| !own.contains(&&**key.get_ref())));
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut given = Given::new();
        for (key, value) in entries {
            let (at, name) = (key.span().start, &**key.get_ref());
            let known = options::all().map(|option| option.name).chain(own.iter().copied());
            let option = options::find(name).map_err(|_| self.unknown(at, name, known))?;
            if own == LAYER_KEYS && is_of_map(name) {
                return Err(
                    self.usage(at, format!("`{name}` is for the whole map; move it above the first [[layers]]"))
                );
            }
            for mut text in values::texts_of(option, value.get_ref()).map_err(|error| self.fault(at, error))? {
                if paths::names_file(name, &text) {
                    text =
                        paths::resolved(&text, self.folder()).map_err(|it| self.fault(at, it))?.display().to_string();
                }
                let option = (option.name, text);
                Settings::of(&vec![option.clone()])
                    .and_then(|alone| alone.check_alone())
                    .map_err(|it| self.fault(at, it))?;
                given.push(option);
            }
        }
        Ok(given)
    }

    fn unknown<'k>(&self, at: usize, key: &str, known: impl Iterator<Item = &'k str>) -> Error {
        self.usage(at, format!("there is no key {} here.{}", quoted(key), suggestion(key, known)))
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    fn value<T>(
        &self,
        table: &DeTable,
        key: &str,
        what: &str,
        read: impl Fn(&DeValue) -> Option<T>,
    ) -> Result<Option<T>> {
        let read = |value: &Value| {
            read(value.get_ref()).ok_or_else(|| self.usage(value.span().start, format!("`{key}` takes {what}")))
        };
        table.get(key).map(read).transpose()
    }

    fn text(&self, table: &DeTable, key: &str) -> Result<Option<String>> {
        self.value(table, key, "a text in quotes", values::text)
    }

    fn source(&self, table: &DeTable) -> Result<Option<Source>> {
        let some = |value: &DeValue| values::texts(value).filter(|texts| !texts.is_empty());
        let Some(texts) = self.value(table, "input", "a path in quotes, or a list of them", some)? else {
            return Ok(None);
        };
        let at = table.get("input").map_or(0, |value| value.span().start);
        let paths =
            texts.iter().map(|text| paths::resolved(text, self.folder()).map_err(|error| self.fault(at, error)));
        let paths = paths.collect::<Result<Vec<_>>>()?;
        if paths.iter().any(|path| paths::is_map_file(path)) {
            return Err(self.usage(at, "a map file cannot be the input of another; name a table"));
        }
        Ok(Some(Origin::Files(paths).into()))
    }

    fn tables<'t>(&self, top: &'t DeTable<'a>, key: &str, limit: usize) -> Result<Vec<(usize, &'t DeTable<'a>)>> {
        let Some(list) = top.get(key) else { return Ok(Vec::new()) };
        let misused = || self.usage(list.span().start, format!("begin each of the {key} with [[{key}]]"));
        let entries = list.get_ref().as_array().ok_or_else(misused)?;
        if let Some(extra) = entries.get(limit) {
            return Err(self.usage(extra.span().start, format!("a map takes up to {limit} {key}")));
        }
        entries.iter().map(|entry| Ok((entry.span().start, entry.get_ref().as_table().ok_or_else(misused)?))).collect()
    }

    fn layer(&self, at: usize, table: &DeTable, usual: &Source) -> Result<Layer> {
        let options = self.options(table, &LAYER_KEYS)?;
        let kind = self.text(table, "kind")?.map(|text| LayerKind::parse(&text)).transpose();
        let at_kind = |error: Error| self.fault(table.get("kind").map_or(at, |it| it.span().start), error.at("`kind`"));
        Ok(Layer {
            name: self.text(table, "name")?,
            same_scale_as: self.text(table, "same-scale-as")?,
            is_hidden: self.value(table, "hidden", "true or false", |value| value.as_bool())?.unwrap_or(false),
            place: Some(self.place(at)),
            ..Layer::of(
                self.source(table)?.unwrap_or(usual.clone()),
                kind.map_err(at_kind)?.unwrap_or_default(),
                options,
            )
        })
    }

    fn annotation(&self, at: usize, table: &DeTable) -> Result<Annotation> {
        if let Some(key) = table.keys().find(|key| !ANNOTATION_KEYS.contains(&&**key.get_ref())) {
            return Err(self.unknown(key.span().start, key.get_ref(), ANNOTATION_KEYS.into_iter()));
        }
        let pair = |value: &DeValue| match &value.as_array()?[..] {
            [x, y] => Some([values::number(x.get_ref())?, values::number(y.get_ref())?]),
            _ => None,
        };
        let position = self.value(table, "at", "two numbers, as in [-118.98, 47.96]", pair)?;
        let annotation = match (self.text(table, "text")?, position, self.text(table, "label")?) {
            (Some(text), Some(position), None) => Annotation::at(position, &text),
            (Some(text), None, Some(label)) => Annotation::at_label(&label, &text),
            _ => return Err(self.usage(at, "an annotation needs a `text`, and either `at` or `label`")),
        };
        let annotation =
            Annotation { offset: self.value(table, "offset", "two numbers, as in [40, -25]", pair)?, ..annotation };
        annotation.check().map_err(|error| self.fault(at, error)).map(|()| annotation)
    }
}
