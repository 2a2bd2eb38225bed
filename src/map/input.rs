//! Where a map's rows come from.

use crate::settings::Settings;
use crate::spec::{LayerSpec, Spec};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_io::columns::FileSet;
use roundel_io::table::{Column, UNPIVOTED_VALUE};
use std::path::{Path, PathBuf};

/// A table of points. Nothing is read until a [`Map`](crate::Map) or a [`Dataset`](crate::Dataset) is made.
#[derive(Clone, Debug)]
pub struct Input {
    origin: Origin,
    columns: Vec<(String, Column)>,
}

#[derive(Clone, Debug)]
enum Origin {
    Files(Vec<PathBuf>),
    WorldCities,
    Slices,
    /// Arrow's arrays never change, though their type does not say so.
    #[cfg(feature = "parquet")]
    DataFrame(std::sync::Arc<std::panic::AssertUnwindSafe<roundel_io::formats::DataFrame>>),
}

impl Input {
    /// Files, folders, patterns such as `parts/*.parquet`, or http and https URLs, read as one table.
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self {
            origin: Origin::Files(paths.into_iter().map(|path| path.as_ref().to_owned()).collect()),
            columns: Vec::new(),
        }
    }

    /// The built-in sample from GeoNames (CC BY 4.0), with columns `name`, `country`, `lon`, `lat` and
    /// `population`. The population is its value unless the settings name another.
    pub fn world_cities() -> Self {
        Self { origin: Origin::WorldCities, columns: Vec::new() }
    }

    /// Longitudes and latitudes, or positions on a plane, as columns `x` and `y`.
    pub fn points(x: &[f64], y: &[f64]) -> Self {
        Self { origin: Origin::Slices, columns: Vec::new() }.with_numbers("x", x).with_numbers("y", y)
    }

    /// Adds a column to [`points`](Self::points), for the settings to name. NaN is a missing number.
    pub fn with_numbers(mut self, name: &str, numbers: &[f64]) -> Self {
        self.columns.push((name.to_owned(), Column::Numbers(numbers.into())));
        self
    }

    /// Adds a column of categories or labels to [`points`](Self::points).
    pub fn with_texts(mut self, name: &str, texts: &[impl AsRef<str>]) -> Self {
        self.columns
            .push((name.to_owned(), Column::Texts(texts.iter().map(|text| text.as_ref().to_owned()).collect())));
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
        Self { origin: Origin::DataFrame(std::panic::AssertUnwindSafe(data_frame).into()), columns: Vec::new() }
    }

    pub(crate) fn is_sample(&self) -> bool {
        matches!(self.origin, Origin::WorldCities)
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        !matches!(self.origin, Origin::Files(_) | Origin::WorldCities)
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn paths(&self) -> &[PathBuf] {
        if let Origin::Files(paths) = &self.origin { paths } else { &[] }
    }

    /// The settings, with what this input implies filled in.
    pub(crate) fn completed(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        if settings.unpivot && settings.count.is_none() {
            settings.value.get_or_insert_with(|| UNPIVOTED_VALUE.to_owned());
        }
        match self.origin {
            Origin::WorldCities => settings.value = settings.value.or(Some("population".to_owned())),
            Origin::Slices if !settings.names_position() => {
                [settings.x, settings.y] = ["x", "y"].map(|name| Some(name.to_owned()))
            }
            _ => {}
        }
        settings
    }

    /// Fails if the settings are out of range or contradict each other.
    pub(crate) fn spec(&self, settings: &Settings) -> Result<Spec> {
        self.completed(settings).spec(self.is_sample())
    }

    pub(crate) fn open(&self, layer: &LayerSpec, progress: &Progress) -> Result<FileSet> {
        let (opening, hints) = (&layer.opening, &layer.columns.hints());
        match &self.origin {
            Origin::Slices => FileSet::in_memory(self.columns.clone(), opening, hints),
            _ if !self.columns.is_empty() => Err(Error::usage("columns can be added to Input::points only")),
            Origin::Files(paths) => FileSet::open(paths, opening, hints, progress),
            Origin::WorldCities => FileSet::world_cities(opening, hints),
            #[cfg(feature = "parquet")]
            Origin::DataFrame(data_frame) => FileSet::of_data_frame(data_frame.0.clone(), opening, hints),
        }
    }
}
