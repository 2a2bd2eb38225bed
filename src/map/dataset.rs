//! An input that is loaded once, for any number of maps.

use super::data::Loaded;
use super::input::Input;
use super::loader::Loader;
use super::open_input::OpenInput;
use super::view::Map;
use crate::resolve;
use crate::settings::Settings;
use crate::spec::Spec;
use roundel_core::error::Result;
use roundel_core::parallel::on_the_pool;
use roundel_core::progress::Progress;
use roundel_io::load::LoadedRows;
use std::sync::{Arc, Mutex, MutexGuard};

/// A table that is loaded once, for any number of maps with other views, styles and filters.
///
/// A column is read when a map first uses it, and is then kept. Maps that differ only in view, style,
/// colour, shape or label also share their ordered rows. Clones are cheap, and share all of this.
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
    open: OpenInput,
    /// The rows of the last map. They hold what they were surveyed and arranged by.
    last: Mutex<Option<LoadedRows>>,
}

impl Dataset {
    /// Opens the input, and loads the columns that the settings use. Those of the settings that say how a file
    /// is taken apart (`delimiter`, `encoding`, `skip_rows`, `sheet`, `layer` and `unpivot`) hold for all its maps.
    pub fn load(input: &Input, settings: &Settings) -> Result<Self> {
        let (spec, progress) = (input.spec(settings)?, Progress::default());
        let dataset = Self::open(input, &spec, &progress)?;
        dataset.loaded(&spec, &progress)?;
        Ok(dataset)
    }

    /// The names of all the columns, loaded or not.
    pub fn columns(&self) -> &[String] {
        &self.0.open.table.files.columns
    }

    /// The map that [`Map::new`] would make of the same input.
    pub fn map(&self, settings: &Settings) -> Result<Map> {
        self.map_reporting(settings, &Progress::default())
    }

    /// Loads no column yet.
    pub(crate) fn open(input: &Input, spec: &Spec, progress: &Progress) -> Result<Self> {
        let open = OpenInput::new(input, spec, true, progress)?;
        Ok(Self(Arc::new(Shared { input: input.clone(), open, last: Mutex::default() })))
    }

    pub(crate) fn map_reporting(&self, settings: &Settings, progress: &Progress) -> Result<Map> {
        let spec = &self.0.input.spec(settings)?;
        self.0.open.check_opening(spec)?;
        let loader = Loader { input: &self.0.open, spec, progress };
        on_the_pool(|| loader.first_view(self.loaded(spec, progress)?, None)?.checked())
    }

    /// Every row that the spec uses, projected and ordered.
    pub(crate) fn loaded(&self, spec: &Spec, progress: &Progress) -> Result<Loaded> {
        let (input, layer, last) = (&self.0.open, spec.first_layer(), self.last().clone());
        let wanted = resolve::survey(spec, layer)?;
        if let Some(rows) = last
            && rows.table.spec.serves(&wanted)
            && *rows.index.arrangement == resolve::arrange(spec, layer, &rows.table)?
        {
            return Ok(Loaded { basemap: input.basemap(spec, &rows.table, rows.index.projector())?, rows });
        }
        // Rows that cannot lend their order go first, unless a map still holds them.
        self.last().take_if(|rows| !wanted.places_rows_as(&rows.table.spec));
        let earlier = self.last().clone();
        let loaded = Loader { input, spec, progress }.all_rows(earlier)?;
        *self.last() = Some(loaded.rows.clone());
        Ok(loaded)
    }

    fn last(&self) -> MutexGuard<'_, Option<LoadedRows>> {
        self.0.last.lock().expect("no holder panics")
    }
}

impl std::fmt::Debug for Dataset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Dataset").field("name", &self.0.open.table.files.name).finish_non_exhaustive()
    }
}
