//! An input that is open, and the one road from it to a map.

use super::data::{MapData, Summary};
use super::input::Input;
use super::single_view::{RowLimits, SingleView};
use super::view::Map;
use crate::basemap::BasemapCache;
use crate::columns::InputTable;
use crate::error::{Error, Result};
use crate::load::{LoadOptions, Surveyed};
use crate::place::{Selector, Symbolized, ViewRequest};
use crate::plan::style::Style;
use crate::progress::Progress;
use crate::resolve::framing;
use crate::settings::Settings;
use std::sync::{Arc, Mutex, MutexGuard};

/// A table that is loaded once, for any number of maps with other views, styles and filters.
///
/// A column is read when a map first uses it, and is then kept. Maps that differ only in view or style also
/// share their ordered rows. Clones are cheap, and share all of this.
///
/// ```
/// use roundel::{Dataset, Input, Settings};
///
/// let mut settings = Settings::default();
/// let cities = Dataset::load(&Input::world_cities(), &settings)?;
/// let world = cities.map(&settings)?;
/// settings.set("filter", "population>=5000000")?;
/// assert!(cities.map(&settings)?.symbols().len() < world.symbols().len());
/// # Ok::<(), roundel::Error>(())
/// ```
#[derive(Clone)]
pub struct Dataset(Arc<Shared>);

struct Shared {
    input: Input,
    opened_with: Settings,
    table: Arc<InputTable>,
    loading: Loading,
    basemaps: BasemapCache,
    /// The rows of the last map, and the settings that chose them.
    last: Mutex<Option<(Settings, Arc<MapData>)>>,
}

#[derive(Clone, Copy)]
pub enum Loading {
    /// Columns and rows are kept.
    Whole,
    /// Each map reads the input, and keeps only what its own view needs.
    Streamed(RowLimits),
}

impl Dataset {
    /// Opens the input, and loads the columns that the settings use. Those of the settings that say how a file
    /// is taken apart (`delimiter`, `encoding`, `skip_rows`, `sheet`, `layer` and `unpivot`) hold for all its maps.
    pub fn load(input: &Input, settings: &Settings) -> Result<Self> {
        let progress = Progress::default();
        let dataset = Self::open(input, settings, Loading::Whole, &progress)?;
        dataset.data(&input.completed(settings), &progress)?;
        Ok(dataset)
    }

    /// The names of all the columns, loaded or not.
    pub fn columns(&self) -> &[String] {
        &self.0.table.files.columns
    }

    /// The map that [`Map::new`] would make of the same input.
    pub fn map(&self, settings: &Settings) -> Result<Map> {
        self.map_reporting(settings, &Progress::default())
    }

    /// Downloads any URL, but reads no more than a sample of the rows.
    pub(crate) fn open(input: &Input, settings: &Settings, loading: Loading, progress: &Progress) -> Result<Self> {
        input.completed(settings).check()?;
        let files = input.open(settings, progress)?;
        let is_cached = matches!(loading, Loading::Whole) && !input.is_in_memory();
        let table = if is_cached { InputTable::cached(files) } else { InputTable::streamed(files) };
        Ok(Self(Arc::new(Shared {
            input: input.clone(),
            opened_with: settings.clone(),
            table: Arc::new(table),
            loading,
            basemaps: BasemapCache::default(),
            last: Mutex::default(),
        })))
    }

    pub(crate) fn map_reporting(&self, settings: &Settings, progress: &Progress) -> Result<Map> {
        let Shared { input, opened_with, table, basemaps, .. } = &*self.0;
        let settings = &input.completed(settings);
        settings.check()?;
        if let Some(option) = settings.opening().contradiction(&opened_with.opening()) {
            return Err(Error::usage(format!("{option} differs from what the dataset was loaded with; load it again")));
        }
        // On a thread of the pool, so that the many short parallel steps need not each wake another.
        rayon::scope(|_| match self.0.loading {
            Loading::Streamed(limits) if !settings.columns()?.selects_rows() => {
                let view = SingleView { table, is_sample: input.is_sample(), settings, progress, limits, basemaps };
                let (request, symbolization) = view.make()?;
                let symbolized = Symbolized { data: request.data.clone(), symbolization };
                Ok(Map { streamed_from: Some(self.clone()), ..Map::of(request, symbolized, None) })
            }
            _ => {
                let data = self.data(settings, progress)?;
                let style = Arc::new(Style::new(settings, &data.summary)?);
                let is_stale = || progress.is_cancelled();
                let map = Map::symbolized(ViewRequest::first(data, style), &mut Selector::default(), &is_stale);
                progress.check().map(|()| map)
            }
        })
    }

    /// Every row that the settings use, projected and ordered. The settings are complete and sound.
    pub(crate) fn data(&self, settings: &Settings, progress: &Progress) -> Result<Arc<MapData>> {
        let last = self.last().clone();
        if let Some((chosen_by, data)) = last
            && !settings.must_reselect(&chosen_by)
            && framing::projector_before_survey(settings)? == framing::projector_before_survey(&chosen_by)?
            && data.summary.page().projector(settings)? == *data.projector()
        {
            return Ok(data);
        }
        // The old rows go first, unless a map still holds them.
        *self.last() = None;
        let (surveyed, rows) = Surveyed::new(self.0.table.clone(), settings, LoadOptions::whole(progress))?;
        let summary = Arc::new(Summary::new(surveyed, self.0.input.is_sample(), settings)?);
        let basemap =
            settings.basemap_choice().map(|choice| self.0.basemaps.source(&choice, &summary.projector)).transpose()?;
        let points =
            rows.whole(&summary.surveyed.reader(LoadOptions::whole(progress)), &summary.projector, &summary.partition)?;
        let data = Arc::new(MapData::new(summary, points, basemap)?);
        *self.last() = Some((settings.clone(), data.clone()));
        Ok(data)
    }

    fn last(&self) -> MutexGuard<'_, Option<(Settings, Arc<MapData>)>> {
        self.0.last.lock().expect("no holder panics")
    }
}

impl std::fmt::Debug for Dataset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Dataset").field("name", &self.0.table.files.name).finish_non_exhaustive()
    }
}
