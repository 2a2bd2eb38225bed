//! Settles which options each layer has, and turns them all into one spec.
//!
//! From the weakest: a house style, the top of the map file, the layer itself, and then the caller.

use super::check::Role;
use super::document::{Document, Layer, MAX_ANNOTATIONS, MAX_LAYERS};
use super::fields::Settings;
use super::map_file;
use super::options::Given;
use super::scope::{LayerKind, is_of_map};
use crate::spec::{Annotation, LayerSpec, OutlineSpec, Source, Spec};
use roundel_core::choices::{Legend, Scaling};
use roundel_core::error::{Error, Result};
use roundel_core::option::{BREAKS, FACET, MATRIX, MAX_RADIUS, MAX_VALUE, MIN_RADIUS, SCALING, STYLE, TIME};
use roundel_core::spelling::{OptionName, Spelling};
use roundel_core::text::{quoted, suggestion};

/// A document whose layers each have all their options. Those of the map and of the lead are kept as `Settings`.
#[derive(Clone, Debug)]
pub struct Layering {
    pub document: Document,
    /// An index into all its layers.
    pub lead: usize,
}

fn has(options: &Given, name: &str) -> bool {
    options.iter().any(|(own, _)| *own == name)
}

/// An option that both have is the stronger one's alone.
fn overridden(weaker: &Given, stronger: &Given) -> Given {
    weaker.iter().filter(|(name, _)| !has(stronger, name)).chain(stronger).cloned().collect()
}

fn only(options: &Given, is_wanted: impl Fn(&str) -> bool) -> Given {
    options.iter().filter(|(name, _)| is_wanted(name)).cloned().collect()
}

impl Layering {
    /// With the settings of the map and of its lead.
    pub fn new(document: &Document, given: &Given) -> Result<(Self, Settings)> {
        let mut document = document.clone();
        let top = overridden(&std::mem::take(&mut document.options), given);
        let style = Settings::of(&top)?.style.map(|path| map_file::read_style(&path).map_err(|it| it.of_option(STYLE)));
        let (style, of_map) = (style.transpose()?.unwrap_or_default(), only(&top, |it| is_of_map(it) && it != STYLE.0));
        let heirs = document.layers.iter().map(|layer| layer.kind).min_by_key(|kind| *kind as usize);
        for layer in &mut document.layers {
            let inherits = |name: &str| {
                !is_of_map(name) && (Some(layer.kind) == heirs || name == "legend" && layer.kind.takes(name))
            };
            layer.options = overridden(&overridden(&only(&top, inherits), &layer.options), &only(given, inherits));
        }
        let rank = |layer: &Layer| {
            (has(&layer.options, TIME.0), has(&layer.options, FACET.0), layer.kind == LayerKind::Symbols)
        };
        let with_rows = document.layers.iter().enumerate().filter(|(_, layer)| layer.kind != LayerKind::Outlines);
        let Some((lead, _)) = with_rows.max_by_key(|(_, layer)| rank(layer)) else {
            return Err(Error::usage("a map needs a layer of symbols or of areas, to which its view is fitted"));
        };
        let mut layering = Self { document, lead };
        layering.check()?;
        let with_map = [of_map, layering.document.layers[lead].options.clone()].concat();
        let settings = Settings::of(&layering.styled(lead, with_map, &style, None)?)?;
        for index in (0..layering.document.layers.len()).filter(|index| *index != lead) {
            let options = layering.document.layers[index].options.clone();
            layering.document.layers[index].options = layering.styled(index, options, &style, Some(&settings))?;
        }
        Ok((layering, settings))
    }

    /// With those of the style that it lacks and has a use for. `map` are the lead's settings, unless it is the lead.
    fn styled(&self, index: usize, mut options: Given, style: &Given, map: Option<&Settings>) -> Result<Given> {
        let layer = &self.document.layers[index];
        let is_of_use = |name: &str| match is_of_map(name) {
            true => map.is_none(),
            false => layer.kind == LayerKind::Symbols,
        };
        for option in only(style, |name| is_of_use(name) && !has(&options, name)) {
            options.push(option);
            let own = Settings::of(&options)?;
            let own = map.map_or(own.clone(), |map| own.within(map));
            if own.completed(&layer.source).check(self.role(index)).is_err() {
                options.pop();
            }
        }
        Ok(options)
    }

    fn check(&self) -> Result<()> {
        let Document { layers, annotations, .. } = &self.document;
        if layers.len() > MAX_LAYERS || annotations.len() > MAX_ANNOTATIONS {
            return Err(Error::usage(format!(
                "a map takes up to {MAX_LAYERS} layers and {MAX_ANNOTATIONS} annotations"
            )));
        }
        let is_symbols = |layer: &Layer| layer.kind == LayerKind::Symbols;
        for (index, layer) in layers.iter().enumerate() {
            let (below, above) = (&layers[..index], &layers[index + 1..]);
            let fault = if let Some((name, _)) = layer.options.iter().find(|(name, _)| !layer.kind.takes(name)) {
                let (option, kind) = (OptionName(name), layer.kind.name());
                match is_of_map(name) {
                    true => format!("{option} is for the whole map; move it out of the layer"),
                    false => format!("a layer of {kind} has no use for {option}; drop it"),
                }
            } else if layer.name.is_some() && below.iter().any(|other| other.name == layer.name) {
                "an earlier layer has the same name; change one".to_owned()
            } else if layer.name.as_ref().is_some_and(|name| !(1..=200).contains(&name.chars().count())) {
                "its name must have 1 to 200 characters".to_owned()
            } else if !is_symbols(layer) && below.iter().any(is_symbols) && above.iter().any(is_symbols) {
                "areas and outlines lie under all the symbols or over all; move this layer".to_owned()
            } else if has(&layer.options, MATRIX.0) && layers.len() + annotations.len() > 1 {
                format!("a {MATRIX} takes no other layers and no annotations")
            } else if has(&layer.options, FACET.0) && !has(&layers[self.lead].options, FACET.0) {
                format!("the layer that has the {TIME} needs this {FACET} too")
            } else {
                continue;
            };
            return Err(self.fault(index, Error::usage(fault)));
        }
        annotations.iter().try_for_each(Annotation::check)
    }

    fn role(&self, index: usize) -> Role {
        Role {
            is_areas: self.document.layers[index].kind == LayerKind::Areas,
            is_alone: self.document.layers.len() == 1,
        }
    }

    fn fault(&self, index: usize, error: Error) -> Error {
        match &self.document.layers[index].place {
            Some(place) if error.kind() == roundel_core::error::ErrorKind::Usage => {
                Error::usage(error.spelled(Spelling::MapFile)).at(place)
            }
            None if self.document.layers.len() > 1 => error.at(format!("layer {}", index + 1)),
            _ => error,
        }
    }

    /// Of the layers that have rows, as a spec lists them.
    pub fn sources(&self) -> Vec<Source> {
        let with_rows = self.document.layers.iter().filter(|layer| layer.kind != LayerKind::Outlines);
        with_rows.map(|layer| layer.source.clone()).collect()
    }

    /// `settings` are those of the map and of its lead.
    pub fn spec(&self, settings: &Settings) -> Result<Spec> {
        let layers = &self.document.layers;
        let spec_of = |index: usize, settings: &Settings| {
            let source = &layers[index].source;
            settings.completed(source).spec(source.is_sample(), self.role(index)).map_err(|it| self.fault(index, it))
        };
        let mut spec = spec_of(self.lead, settings)?;
        let lead = spec.layers.remove(0);
        for (index, layer) in layers.iter().enumerate() {
            let own = Settings::of(&layer.options)?.within(settings);
            if layer.kind != LayerKind::Symbols && settings.is_plane() {
                return Err(
                    self.fault(index, Error::usage(format!("{} are for maps, and this is a chart", layer.kind.name())))
                );
            } else if layer.kind == LayerKind::Outlines {
                spec.outlines.push(self.outline(index, &own).map_err(|error| self.fault(index, error))?);
                continue;
            } else if index == self.lead {
                spec.lead = spec.layers.len();
            }
            let own = if index == self.lead { lead.clone() } else { spec_of(index, &own)?.layers.remove(0) };
            let (number, name, is_hidden) = (index + 1, layer.name.clone(), layer.is_hidden);
            let is_listed = self.document.lists_layers;
            spec.layers.push(LayerSpec { number, name, is_hidden, is_listed, scale_owner: number, ..own });
        }
        for at in 0..spec.layers.len() {
            let index = spec.layers[at].number - 1;
            self.share_scale(&mut spec.layers, at).map_err(|error| self.fault(index, error))?;
        }
        let has_legend = spec.layers.iter().any(|layer| layer.legend != Legend::None);
        spec.page.has_legend = has_legend && !spec.page.is_bare;
        spec.annotations.clone_from(&self.document.annotations);
        Ok(spec)
    }

    fn outline(&self, index: usize, settings: &Settings) -> Result<OutlineSpec> {
        let Layer { source, name, is_hidden, same_scale_as, .. } = self.document.layers[index].clone();
        let ([path], None) = (source.paths(), same_scale_as) else {
            return Err(Error::usage("a layer of outlines needs one file of shapes as its input, and has no scale"));
        };
        settings.check_ranges()?;
        let Settings { fill, stroke, stroke_width, opacity, .. } = *settings;
        Ok(OutlineSpec { path: path.clone(), number: index + 1, name, is_hidden, fill, stroke, stroke_width, opacity })
    }

    fn share_scale(&self, specs: &mut [LayerSpec], at: usize) -> Result<()> {
        let layers = &self.document.layers;
        let layer = &layers[specs[at].number - 1];
        let Some(name) = &layer.same_scale_as else { return Ok(()) };
        let is_it = |other: &&LayerSpec| other.name.as_ref() == Some(name) && other.number != specs[at].number;
        let Some(owner) = specs.iter().find(is_it).filter(|owner| !owner.is_areas && !specs[at].is_areas).cloned()
        else {
            let hint =
                suggestion(name, layers.iter().filter_map(|layer| layer.name.as_deref()).filter(|it| it != name));
            let message =
                format!("a scale is shared by two layers of symbols, and {} is no other such.{hint}", quoted(name));
            return Err(Error::usage(message));
        };
        let (own, size) = (&mut specs[at], &owner.size);
        let differs = |own: Option<f64>, other: Option<f64>| own.is_some() && own != other;
        let is_contradicted = differs(own.size.max_radius, size.max_radius)
            || differs(own.size.max_value, size.max_value)
            || differs(own.size.min_radius, size.min_radius)
            || own.size.scaling != Scaling::Area
                && (own.size.scaling, &own.size.breaks) != (size.scaling, &size.breaks);
        let is_by_class = matches!(size.scaling, Scaling::Range | Scaling::Graded);
        let fault = if layers[owner.number - 1].same_scale_as.is_some() {
            format!("{} takes its scale from another layer; name that one", quoted(name))
        } else if is_contradicted {
            format!(
                "its {SCALING}, {BREAKS}, {MAX_RADIUS}, {MAX_VALUE} and {MIN_RADIUS} are those of {}; drop them",
                quoted(name)
            )
        } else if is_by_class && (own.is_unmerged() || owner.is_unmerged()) {
            format!("symbols that are moved apart or gathered can share a scale only with {SCALING}=area or flannery")
        } else {
            (own.scale_owner, own.size) =
                (owner.number, crate::spec::SizeSpec { times: own.size.times, ..size.clone() });
            return Ok(());
        };
        Err(Error::usage(fault))
    }

    /// As a map file would hold it. `settings` are those of the map and of its lead.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn written(&self, settings: &Settings) -> Document {
        let (mut document, given) = (self.document.clone(), settings.given());
        document.options = only(&given, is_of_map);
        document.layers[self.lead].options = only(&given, |name| !is_of_map(name));
        document
    }
}

impl Settings {
    /// A layer's own settings, with those of the map that decide how its rows are read.
    fn within(&self, map: &Self) -> Self {
        let Self { projection, log_x, log_y, zero, equal_aspect, .. } = *map;
        let (proj_string, step) = (
            map.proj_string.clone(),
            map.step.filter(|_| self.time.is_some() || self.facet.is_some() && map.time.is_none()),
        );
        Self { projection, proj_string, log_x, log_y, zero, equal_aspect, step, ..self.clone() }
    }
}
