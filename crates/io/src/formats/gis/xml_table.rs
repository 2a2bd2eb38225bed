//! A table of the features in an XML file, whose columns are all the fields that any of them has.

use crate::formats::xml::{self, Element};
use crate::parse::Cell;
use crate::source::{Charset, Source};
use crate::table::{Feeder, Scan, Schema, Table, check_width};
use roundel_core::error::{Error, Result};
use roundel_core::option::FILTER;
use roundel_core::progress::Progress;
use rustc_hash::FxHashSet;
use std::io::Read;

/// How one format's features are read.
pub struct Vocabulary {
    pub format: &'static str,
    /// The names of the elements that are features.
    pub features: &'static [&'static str],
    /// Gives the feature, or those that it is to be read as, for as long as more are wanted.
    pub rows: fn(Element, &mut EachRow) -> Result<bool>,
    /// Takes the elements around the feature, and the feature.
    pub fields: for<'a> fn(&'a [Element], &'a Element) -> Vec<Field<'a>>,
    pub position: fn(&Element) -> Cell<'static>,
}

impl Vocabulary {
    fn for_each_row(&self, text: impl Read, mut each: impl FnMut(&[Element], &Element) -> Result<bool>) -> Result<()> {
        xml::for_each(text, self.features, |around, feature| (self.rows)(feature, &mut |row| each(around, row)))
    }
}

pub type EachRow<'a> = dyn FnMut(&Element) -> Result<bool> + 'a;

pub struct Field<'a> {
    pub name: &'a str,
    /// Whether the file's author named it, and not the format. Such a field keeps its name if both have one.
    pub is_extended: bool,
    pub cell: Cell<'a>,
}

pub struct XmlTable {
    source: Source,
    charset: Charset,
    vocabulary: Vocabulary,
    /// For each column but the geometry, whether it is extended, and its name.
    keys: Vec<(bool, String)>,
    schema: Schema,
}

impl XmlTable {
    pub fn open(source: Source, charset: Charset, vocabulary: Vocabulary) -> Result<Self> {
        let (mut keys, mut seen, mut kinds, mut rows) = (Vec::new(), FxHashSet::default(), Vec::new(), 0);
        let progress = Progress::default();
        vocabulary.for_each_row(source.text(charset, &progress)?, |around, feature| {
            let fields = (vocabulary.fields)(around, feature).into_iter();
            let found = fields.map(|field| (field.is_extended, field.name.to_owned()));
            keys.extend(found.filter(|key| seen.insert(key.clone())));
            if !kinds.contains(&feature.name) {
                kinds.push(feature.name.clone());
            }
            rows += 1;
            check_width(keys.len()).map(|()| true)
        })?;
        if rows == 0 {
            let features = vocabulary.features.join(" or ");
            return Err(Error::data(format!(
                "it has no {features}. If it only links to another file, give that one, or export the data itself"
            )));
        }
        keys.sort_by_key(|(is_extended, _)| !is_extended);
        let names = keys.iter().map(|(_, name)| name.clone()).chain(["geometry".to_owned()]);
        let mut schema =
            Schema { geometry: Some(keys.len()), rows: Some(rows), ..Schema::new(vocabulary.format, names)? };
        schema.details.push(("encoding", charset.name()));
        if kinds.len() > 1 {
            schema
                .notes
                .push(format!("it has points of several kinds, and all are read; {FILTER}=layer=waypoints chooses"));
        }
        Ok(Self { source, charset, vocabulary, keys, schema })
    }
}

impl Table for XmlTable {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn scan(&self, scan: &Scan) -> Result<()> {
        let (mut feeder, mut number) = (Feeder::new(scan), 0);
        self.vocabulary.for_each_row(self.source.text(self.charset, scan.progress)?, |around, feature| {
            number += 1;
            let fields = (self.vocabulary.fields)(around, feature);
            feeder.row(number, |column| {
                let Some((is_extended, name)) = self.keys.get(column) else {
                    return Ok((self.vocabulary.position)(feature));
                };
                let found = fields.iter().find(|field| field.is_extended == *is_extended && field.name == name);
                Ok(found.map_or(Cell::Missing, |field| field.cell.clone()))
            })
        })?;
        feeder.finish()
    }
}
