//! One JSON record as a light tree, in which a position keeps no allocation.

use super::cell::Cell;
use glam::{DVec2, dvec2};
use roundel_core::geo::Geometry;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;

#[derive(Debug)]
pub enum Json<'a> {
    Null,
    Number(f64),
    Text(Cow<'a, str>),
    /// An array of two numbers.
    Pair(DVec2),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub fn parse(bytes: &'a [u8]) -> serde_json::Result<Self> {
        serde_json::from_slice(bytes)
    }

    fn integer(number: i128) -> Self {
        match Cell::integer(number) {
            Cell::Number(number) => Self::Number(number),
            _ => Self::Text(number.to_string().into()),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn members(&self) -> &[(Cow<'a, str>, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self { items } else { &[] }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The `type` member, by which GeoJSON and TopoJSON name their objects.
    pub fn kind(&self) -> Option<&str> {
        self.get("type")?.text()
    }

    pub fn numbers(&self) -> Vec<f64> {
        let number = |item: &Self| if let Self::Number(number) = item { Some(*number) } else { None };
        if let Self::Pair(pair) = self {
            pair.to_array().to_vec()
        } else {
            self.items().iter().map_while(number).collect()
        }
    }

    pub fn point(&self) -> Option<DVec2> {
        match (self, self.items()) {
            (Self::Pair(pair), _) => Some(*pair),
            (_, [x, y, ..]) => Some(dvec2(x.ordinate()?, y.ordinate()?)),
            _ => None,
        }
    }

    fn ordinate(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { self.text()?.trim().parse().ok() }
    }

    pub fn path(&self) -> Option<Vec<DVec2>> {
        self.items().iter().map(Self::point).collect()
    }

    /// The geometry, if this is a well-formed GeoJSON geometry.
    pub fn geometry(&self) -> Option<Geometry> {
        let mut geometry = Geometry::default();
        if self.kind()? == "GeometryCollection" {
            self.get("geometries")?
                .items()
                .iter()
                .try_for_each(|part| part.geometry().map(|part| geometry.append(part)))?;
            return Some(geometry);
        }
        let paths = |json: &Self| json.items().iter().map(Self::path).collect::<Option<Vec<_>>>();
        let coordinates = self.get("coordinates")?;
        match self.kind()? {
            "Point" => geometry.points.extend(coordinates.point()),
            "MultiPoint" => geometry.points = coordinates.path()?,
            "LineString" => geometry.lines.push(coordinates.path()?),
            "MultiLineString" => geometry.lines = paths(coordinates)?,
            "Polygon" => geometry.polygons.push(paths(coordinates)?),
            "MultiPolygon" => geometry.polygons = coordinates.items().iter().map(paths).collect::<Option<_>>()?,
            _ => return None,
        }
        Some(geometry)
    }

    pub fn cell(&self) -> Cell<'_> {
        match self {
            Self::Null => Cell::Missing,
            Self::Number(number) => Cell::Number(*number),
            Self::Text(text) => Cell::Text(text.as_ref().into()),
            Self::Object(_) => self.geometry().map_or(Cell::Missing, Cell::from),
            // The order of a bare pair is judged like that of one written as text.
            Self::Pair(DVec2 { x: a, y: b }) => Cell::Text(format!("[{a}, {b}]").into()),
            Self::Array(items) => Cell::Text(
                items.iter().map(|item| item.cell().text().into_owned()).collect::<Vec<_>>().join("|").into(),
            ),
        }
    }
}

impl<'de> Deserialize<'de> for Json<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Json<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Self::Value, E> {
        Ok(Json::Text(if truth { "true" } else { "false" }.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Json::integer(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Json::integer(number.into()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(Json::Number(number))
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element()? {
            list.push(item);
        }
        if let [Json::Number(x), Json::Number(y)] = list[..] {
            return Ok(Json::Pair(dvec2(x, y)));
        }
        list.shrink_to_fit();
        Ok(Json::Array(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some((Json::Text(key), value)) = members.next_entry()? {
            list.push((key, value));
        }
        list.shrink_to_fit();
        Ok(Json::Object(list))
    }
}
