//! Where a map's rows come from: one table, or several as layers.

use crate::settings::options::Given;
use crate::settings::{Document, Layer, LayerKind, Layering, Role, Settings, map_file};
use crate::spec::{Annotation, Origin, Source, Spec};
use roundel_core::error::{Error, Result};
use roundel_io::table::Column;
use std::path::Path;
use std::sync::Arc;

/// A table of points, or several as layers. Nothing is read until a [`Map`](crate::Map) or a
/// [`Dataset`](crate::Dataset) is made.
#[derive(Clone, Debug)]
pub struct Input {
    /// Of a map of layers, the lead's once that is known.
    source: Source,
    layers: Layers,
}

#[derive(Clone, Debug)]
enum Layers {
    None,
    Written(Arc<Document>),
    /// The settings that go with it are those of the map and of its lead.
    Settled(Arc<Layering>),
}

impl From<Origin> for Input {
    fn from(origin: Origin) -> Self {
        Self { source: origin.into(), layers: Layers::None }
    }
}

impl Input {
    /// Files, folders, patterns such as `parts/*.parquet`, or http and https URLs, read as one table.
    ///
    /// One path that ends in `.toml` is a map file. Any setting that is not at its default overrides the file's.
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Origin::Files(paths.into_iter().map(|path| path.as_ref().to_owned()).collect()).into()
    }

    /// The built-in sample from GeoNames (CC BY 4.0), with columns `name`, `country`, `lon`, `lat` and
    /// `population`. The population is its value unless the settings name another.
    pub fn world_cities() -> Self {
        Origin::WorldCities.into()
    }

    /// Longitudes and latitudes, or positions on a plane, as columns `x` and `y`.
    pub fn points(x: &[f64], y: &[f64]) -> Self {
        Self::from(Origin::Slices).with_numbers("x", x).with_numbers("y", y)
    }

    /// Adds a column to [`points`](Self::points), for the settings to name. NaN is a missing number.
    pub fn with_numbers(mut self, name: &str, numbers: &[f64]) -> Self {
        self.source.columns.push((name.to_owned(), Column::Numbers(numbers.into())));
        self
    }

    /// Adds a column of categories or labels to [`points`](Self::points).
    pub fn with_texts(mut self, name: &str, texts: &[impl AsRef<str>]) -> Self {
        let texts = Column::Texts(texts.iter().map(|text| text.as_ref().to_owned()).collect());
        self.source.columns.push((name.to_owned(), texts));
        self
    }

    /// Arrow batches that have the same columns, read as one table and not copied. As in a file, the position is
    /// looked for unless the settings name it.
    ///
    /// ```
    /// use roundel::arrow_array::{ArrayRef, Float64Array, RecordBatch};
    /// use roundel::{Input, Map, Settings};
    ///
    /// let column = |numbers: Vec<f64>| std::sync::Arc::new(Float64Array::from(numbers)) as ArrayRef;
    /// let batch = RecordBatch::try_from_iter([("lon", column(vec![2.35, 13.4])), ("lat", column(vec![48.85, 52.5]))])?;
    /// assert_eq!(Map::new(&Input::record_batches([batch]), &Settings::default())?.symbols().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "parquet")]
    pub fn record_batches(batches: impl IntoIterator<Item = arrow_array::RecordBatch>) -> Self {
        let batches = Vec::from_iter(batches);
        let schema = batches.first().map_or_else(|| arrow_schema::Schema::empty().into(), |first| first.schema());
        Self::data_frame(roundel_io::formats::DataFrame { schema, batches })
    }

    #[cfg(feature = "parquet")]
    pub(crate) fn data_frame(data_frame: roundel_io::formats::DataFrame) -> Self {
        Origin::DataFrame(std::panic::AssertUnwindSafe(data_frame).into()).into()
    }

    /// Layers that share one view, the lowest first, and annotations on them. The settings of the map then give
    /// its page and its view.
    ///
    /// ```
    /// use roundel::{Annotation, Input, Layer, Map, Settings};
    ///
    /// let (mut countries, mut cities) = (Settings::default(), Settings::default());
    /// countries.set("by-region", "countries")?;
    /// cities.set("filter", "population>10000000")?;
    /// let layers = [Layer::areas(Input::world_cities(), &countries), Layer::symbols(Input::world_cities(), &cities)];
    /// let input = Input::layers(layers, [Annotation::at([139.7, 35.7], "Tokyo")]);
    /// assert_eq!(Map::new(&input, &Settings::default())?.symbols()[0].layer.as_deref(), Some("2"));
    /// # Ok::<(), roundel::Error>(())
    /// ```
    pub fn layers(layers: impl IntoIterator<Item = Layer>, annotations: impl IntoIterator<Item = Annotation>) -> Self {
        let (layers, annotations) = (Vec::from_iter(layers), Vec::from_iter(annotations));
        let document = Document { layers, annotations, lists_layers: true, ..Document::default() };
        Self { layers: Layers::Written(Arc::new(document)), ..Self::world_cities() }
    }

    /// With its map file read, if it is one.
    pub(crate) fn read(&self) -> Result<Self> {
        let is_map_file =
            |path: &std::path::PathBuf| matches!(self.layers, Layers::None) && map_file::is_map_file(path);
        match self.source.paths() {
            [path] if is_map_file(path) => {
                Ok(Self { layers: Layers::Written(Arc::new(map_file::read(path)?)), ..self.clone() })
            }
            paths if paths.iter().any(is_map_file) => {
                Err(Error::usage("a map file names its own inputs; give it alone"))
            }
            _ => Ok(self.clone()),
        }
    }

    /// The input and the settings that come of a map file, a house style and these options together.
    pub(crate) fn settled(&self, given: &Given) -> Result<(Self, Settings)> {
        let document = match self.read()?.layers {
            Layers::Written(document) => document,
            _ if given.iter().all(|(name, _)| *name != "style") => return Ok((self.clone(), Settings::of(given)?)),
            Layers::None => Arc::new(self.alone().document),
            Layers::Settled(_) => {
                return Err(Error::usage("a house style is read when the map is opened; open it again"));
            }
        };
        let (layering, settings) = Layering::new(&document, given)?;
        let source = layering.document.layers[layering.lead].source.clone();
        Ok((Self { source, layers: Layers::Settled(Arc::new(layering)) }, settings))
    }

    /// The same, for options that are known only by their fields.
    pub(crate) fn settled_by(&self, settings: &Settings) -> Result<(Self, Settings)> {
        let input = self.read()?;
        let is_settled = !matches!(input.layers, Layers::Written(_)) && settings.style.is_none();
        if is_settled { Ok((input, settings.clone())) } else { input.settled(&settings.given()) }
    }

    fn alone(&self) -> Layering {
        let layers = vec![Layer::of(self.source.clone(), LayerKind::Symbols, Given::new())];
        Layering { document: Document { layers, ..Document::default() }, lead: 0 }
    }

    /// Of one table, it has one layer.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub(crate) fn layering(&self) -> Arc<Layering> {
        if let Layers::Settled(layering) = &self.layers { layering.clone() } else { Arc::new(self.alone()) }
    }

    /// The same with another list of layers, which has the same lead.
    #[cfg(feature = "viewer")]
    pub(crate) fn with_layering(&self, layering: Layering) -> Self {
        Self { source: self.source.clone(), layers: Layers::Settled(Arc::new(layering)) }
    }

    /// One for each of its spec's layers.
    pub(crate) fn sources(&self) -> Vec<Source> {
        match &self.layers {
            Layers::None => vec![self.source.clone()],
            Layers::Written(document) => Layering { document: Document::clone(document), lead: 0 }.sources(),
            Layers::Settled(layering) => layering.sources(),
        }
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn paths(&self) -> &[std::path::PathBuf] {
        self.source.paths()
    }

    /// The settings, with what this input implies filled in.
    pub(crate) fn completed(&self, settings: &Settings) -> Settings {
        settings.completed(&self.source)
    }

    /// It must be [settled](Self::settled). Fails if the settings are out of range or contradict each other.
    pub(crate) fn spec(&self, settings: &Settings) -> Result<Spec> {
        match &self.layers {
            Layers::Settled(layering) => layering.spec(settings),
            _ => self.completed(settings).spec(self.source.is_sample(), Role::ALONE),
        }
    }

    pub(crate) fn into_layer(self, kind: LayerKind, options: Given) -> Layer {
        // Layers within a layer have no table, which is then told when it is opened.
        let source = if matches!(self.layers, Layers::None) { self.source } else { Origin::Files(Vec::new()).into() };
        Layer::of(source, kind, options)
    }
}

impl Layer {
    /// The symbols of a table. Of the settings, it takes those of its columns, sizes, colours, labels and legend.
    pub fn symbols(table: Input, settings: &Settings) -> Self {
        table.into_layer(LayerKind::Symbols, settings.given())
    }

    /// The regions that a table's rows name or lie in, filled by `color`, or else by `value` and `per`.
    pub fn areas(table: Input, settings: &Settings) -> Self {
        table.into_layer(LayerKind::Areas, settings.given())
    }

    /// The shapes of a file. Of the settings, it takes `stroke`, `stroke_width`, `fill` and `opacity`.
    pub fn outlines(path: impl AsRef<Path>, settings: &Settings) -> Self {
        Input::files([path]).into_layer(LayerKind::Outlines, settings.given())
    }
}
