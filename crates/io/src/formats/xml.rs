//! Streams an XML text as small trees, one for each element of interest.

use crate::parse::well_known::MAX_NESTING;
use crate::source::damaged;
use quick_xml::events::{BytesStart, Event};
use roundel_core::error::{Error, Result};
use std::io::{BufReader, Read};

const MAX_RECORD_BYTES: u64 = 32 << 20;
/// What is kept of the elements around a record: a KML folder's name and time.
const KEPT_TEXTS: [&str; 4] = ["name", "when", "begin", "end"];
const KEPT_PARENTS: [&str; 2] = ["TimeStamp", "TimeSpan"];

/// Names are without their prefixes.
#[derive(Debug, Default)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    fn of(start: &BytesStart) -> Result<Self> {
        let mut element = Self { name: start.local_name().as_ref().to_owned(), ..Self::default() };
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            let value = quick_xml::escape::unescape(&attribute.value).unwrap_or(attribute.value.as_ref().into());
            element.attributes.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    #[cfg(feature = "gis")]
    pub fn new(name: &str, text: &str, children: Vec<Self>) -> Self {
        Self { name: name.to_owned(), attributes: Vec::new(), text: text.to_owned(), children }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// Visits every element below this one.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        for child in &self.children {
            visit(child);
            child.walk(visit);
        }
    }
}

fn is_kept(element: &Element) -> bool {
    KEPT_TEXTS.iter().chain(&KEPT_PARENTS).any(|name| element.name == *name)
}

/// The name of the first element.
pub fn root_name(head: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(head);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(start.local_name().as_ref().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Gives each of the `wanted` elements whole, with the elements around it, for as long as `each` returns `true`.
/// Those around it have their attributes and any name or time that came before, but nothing else.
pub fn for_each(
    text: impl Read,
    wanted: &[&str],
    mut each: impl FnMut(&[Element], Element) -> Result<bool>,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(text.take(MAX_RECORD_BYTES)));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut open, mut buffer): (Vec<Element>, _) = (Vec::new(), Vec::new());
    // How many elements lie around the wanted one that is being read.
    let mut record_depth = None;
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().get_ref().limit() == 0 {
            return Err(Error::data("an element is longer than 32 MB; simplify or split it"));
        }
        let keeps_text =
            record_depth.is_some() || open.last().is_some_and(|last| KEPT_TEXTS.contains(&last.name.as_str()));
        let mut add = |text: &str| open.last_mut().filter(|_| keeps_text).map_or((), |last| last.text.push_str(text));
        match event.map_err(|cause| damaged(format!("byte {}: {cause}", reader.error_position())))? {
            Event::Text(text) => add(&text),
            Event::CData(text) => add(&text),
            Event::GeneralRef(name) => {
                // Entities that the file declares are left as they are written, so that none can multiply.
                let written = format!("&{};", &*name);
                add(&quick_xml::escape::unescape(&written).unwrap_or(written.as_str().into()));
            }
            Event::Start(_) if open.len() >= MAX_NESTING => {
                return Err(Error::data(format!("nested more than {MAX_NESTING} deep; flatten its folders")));
            }
            Event::Start(start) => {
                let element = Element::of(&start)?;
                record_depth = record_depth.or(wanted.contains(&element.name.as_str()).then_some(open.len()));
                open.push(element);
            }
            Event::End(_) => {
                let element = open.pop().ok_or_else(|| damaged("an element is closed twice"))?;
                if record_depth.take_if(|depth| *depth == open.len()).is_some() {
                    if !each(&open, element)? {
                        return Ok(());
                    }
                } else if let Some(parent) = open.last_mut()
                    && (record_depth.is_some() || is_kept(&element) && parent.child(&element.name).is_none())
                {
                    parent.children.push(element);
                }
            }
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(damaged("the XML ends early")),
            _ => {}
        }
        if record_depth.is_none() && !keeps_text {
            reader.get_mut().get_mut().set_limit(MAX_RECORD_BYTES);
        }
    }
}
