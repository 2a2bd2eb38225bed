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
use roundel_io::load::{LoadedRows, SurveySpec};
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
    last: Mutex<Vec<LoadedRows>>,
    lead: usize,
}

impl Dataset {
    /// Opens the input, and loads the columns that the settings use. Those of the settings that say how a file
    /// is taken apart (`delimiter`, `encoding`, `skip_rows`, `sheet`, `layer` and `unpivot`) hold for all its maps.
    pub fn load(input: &Input, settings: &Settings) -> Result<Self> {
        let (input, progress) = (input.read()?, Progress::default());
        let spec = input.settled_by(settings).and_then(|(input, settings)| input.spec(&settings))?;
        let dataset = Self::open(&input, &spec, &progress)?;
        dataset.loaded(&spec, &progress)?;
        Ok(dataset)
    }

    /// The names of all the columns, loaded or not. Of several layers, those of the topmost with symbols.
    pub fn columns(&self) -> &[String] {
        &self.0.open.tables[self.0.lead].files.columns
    }

    /// The map that [`Map::new`] would make of the same input.
    pub fn map(&self, settings: &Settings) -> Result<Map> {
        let (input, settings) = self.input().settled_by(settings)?;
        self.map_reporting(&input.spec(&settings)?, &Progress::default())
    }

    pub(crate) fn input(&self) -> &Input {
        &self.0.input
    }

    /// Loads no column yet.
    pub(crate) fn open(input: &Input, spec: &Spec, progress: &Progress) -> Result<Self> {
        let open = OpenInput::new(&input.sources(), spec, true, progress)?;
        Ok(Self(Arc::new(Shared { input: input.clone(), open, last: Mutex::default(), lead: spec.lead })))
    }

    pub(crate) fn map_reporting(&self, spec: &Spec, progress: &Progress) -> Result<Map> {
        self.0.open.check_opening(spec)?;
        let loader = Loader { input: &self.0.open, spec, progress };
        on_the_pool(|| loader.first_view(self.loaded(spec, progress)?)?.checked().map(Map::with_room_for_lettering))
    }

    /// Every row that the spec uses, projected and ordered.
    pub(crate) fn loaded(&self, spec: &Spec, progress: &Progress) -> Result<Loaded> {
        let (input, last) = (&self.0.open, self.last().clone());
        let wanted = spec.layers.iter().map(|layer| resolve::survey(spec, layer)).collect::<Result<Vec<_>>>()?;
        let tables = Vec::from_iter(last.iter().map(|rows| &*rows.table));
        if !last.is_empty()
            && tables.iter().zip(&wanted).all(|(table, wanted)| table.spec.serves(wanted))
            && last.iter().map(|rows| &*rows.index.arrangement).eq(&resolve::arrange(spec, &tables)?)
        {
            let ground = input.ground(spec, &tables, last[0].index.projector())?;
            return Ok(Loaded::new(spec, last, ground));
        }
        // Rows that cannot lend their order go first, unless a map still holds them.
        let can_lend =
            |(rows, wanted): (LoadedRows, &SurveySpec)| wanted.places_rows_as(&rows.table.spec).then_some(rows);
        let earlier = Vec::from_iter(last.into_iter().zip(&wanted).map(can_lend));
        *self.last() = earlier.iter().cloned().collect::<Option<_>>().unwrap_or_default();
        let loaded = Loader { input, spec, progress }.all_rows(earlier)?;
        *self.last() = loaded.layers.iter().map(|layer| layer.rows.clone()).collect();
        Ok(loaded)
    }

    fn last(&self) -> MutexGuard<'_, Vec<LoadedRows>> {
        self.0.last.lock().expect("no holder panics")
    }
}

impl std::fmt::Debug for Dataset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Dataset").field("name", &self.0.open.tables[self.0.lead].files.name).finish_non_exhaustive()
    }
}
