//! Mapbox Vector Tiles, read without a copy. `None` means that the bytes are garbled.

use super::protobuf::{Cursor, Value};
use glam::{DVec2, dvec2};

const DEFAULT_EXTENT: u64 = 4096;
const MOVE_TO: u64 = 1;
const LINE_TO: u64 = 2;
const CLOSE_PATH: u64 = 7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Point,
    Line,
    Polygon,
}

#[derive(Clone, Copy)]
enum Property<'a> {
    Text(&'a str),
    /// True counts 1.
    Number(i64),
    Other,
}

#[derive(Default)]
pub struct Layer<'a> {
    pub name: &'a str,
    extent: u64,
    keys: Vec<&'a [u8]>,
    values: Vec<&'a [u8]>,
    features: Vec<&'a [u8]>,
}

pub struct Feature<'a> {
    layer: &'a Layer<'a>,
    /// `None` if it is of no known kind.
    pub form: Option<Form>,
    tags: &'a [u8],
    geometry: &'a [u8],
}

pub fn layers(tile: &[u8]) -> Option<Vec<Layer<'_>>> {
    let (mut cursor, mut layers) = (Cursor(tile), Vec::new());
    while !cursor.is_empty() {
        if let (3, Value::Bytes(bytes)) = cursor.field()? {
            layers.push(Layer::read(bytes)?);
        }
    }
    // Other bytes may happen to be well formed.
    (tile.is_empty() || !layers.is_empty()).then_some(layers)
}

impl<'a> Layer<'a> {
    fn read(bytes: &'a [u8]) -> Option<Self> {
        let (mut cursor, mut layer) = (Cursor(bytes), Self { extent: DEFAULT_EXTENT, ..Self::default() });
        while !cursor.is_empty() {
            match cursor.field()? {
                (1, Value::Bytes(name)) => layer.name = std::str::from_utf8(name).ok()?,
                (2, Value::Bytes(feature)) => layer.features.push(feature),
                (3, Value::Bytes(key)) => layer.keys.push(key),
                (4, Value::Bytes(value)) => layer.values.push(value),
                (5, Value::Integer(extent)) => layer.extent = extent,
                _ => {}
            }
        }
        (layer.extent > 0 && !layer.name.is_empty()).then_some(layer)
    }

    pub fn features(&self) -> impl Iterator<Item = Option<Feature<'_>>> {
        self.features.iter().map(|bytes| {
            let (mut cursor, mut feature) =
                (Cursor(bytes), Feature { layer: self, form: None, tags: &[], geometry: &[] });
            while !cursor.is_empty() {
                match cursor.field()? {
                    (2, Value::Bytes(tags)) => feature.tags = tags,
                    (3, Value::Integer(form @ 1..=3)) => {
                        feature.form = Some([Form::Point, Form::Line, Form::Polygon][form as usize - 1]);
                    }
                    (4, Value::Bytes(geometry)) => feature.geometry = geometry,
                    _ => {}
                }
            }
            Some(feature)
        })
    }
}

impl<'a> Feature<'a> {
    fn property(&self, wanted: &str) -> Option<Property<'a>> {
        let mut tags = Cursor(self.tags);
        loop {
            let (key, value) = (tags.varint()? as usize, tags.varint()? as usize);
            if *self.layer.keys.get(key)? == wanted.as_bytes() {
                return Some(match Cursor(self.layer.values.get(value)?).field()? {
                    // A longer text is no name or class, and would be checked again for each feature that has it.
                    (1, Value::Bytes(text)) if text.len() <= 200 => Property::Text(std::str::from_utf8(text).ok()?),
                    (6, Value::Integer(zigzag)) => Property::Number((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)),
                    (_, Value::Integer(number)) => Property::Number(number as i64),
                    (_, Value::Float(number)) if number.is_finite() => Property::Number(number.round() as i64),
                    _ => Property::Other,
                });
            }
        }
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        if let Property::Text(text) = self.property(key)? { Some(text) } else { None }
    }

    pub fn number(&self, key: &str) -> Option<i64> {
        match self.property(key)? {
            Property::Number(number) => Some(number),
            Property::Text(text) => text.parse().ok(),
            Property::Other => None,
        }
    }

    /// Its points, lines or rings, where the tile's sides run from 0 to 1.
    pub fn paths(&self) -> Option<Vec<Vec<DVec2>>> {
        let (mut cursor, mut at, mut paths) = (Cursor(self.geometry), DVec2::ZERO, Vec::<Vec<DVec2>>::new());
        while !cursor.is_empty() {
            let command = cursor.varint()?;
            match command & 7 {
                MOVE_TO | LINE_TO => {}
                CLOSE_PATH => continue,
                _ => return None,
            }
            for _ in 0..command >> 3 {
                at += dvec2(cursor.zigzag()? as f64, cursor.zigzag()? as f64);
                if command & 7 == MOVE_TO {
                    paths.push(Vec::new());
                }
                paths.last_mut()?.push(at / self.layer.extent as f64);
            }
        }
        Some(paths)
    }
}
