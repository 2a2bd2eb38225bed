//! Ties a [`ColumnSpec`] to an input's columns: what is read, and how.

use super::bands::{self, Bands};
use super::brush_binding::{BrushSource, brush_sources, time_request};
use super::column_spec::{ColorType, ColumnSpec, RowSpec};
use super::column_types::{ColumnTypes, Findings};
use super::filter_binding;
use super::filtering::{BoundFilter, Tally};
use super::locate::{Located, locate};
use super::polygons::{RegionPolygons, polygons_of};
use super::regions::{Regions, find_regions};
use super::split_angle::SplitAngle;
use crate::columns::{FileSet, InputTable};
use crate::crs;
use crate::parse::kind::Kind;
use crate::parse::{Evidence, position};
use crate::table::{ColumnRequest, ReadAs, Span};
use roundel_core::choices::Aggregate;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Crs;
use roundel_core::option::{
    COLOR, COUNT, CRS, FACET, LABEL, MATRIX, MERGE_WITHIN, PER, PROJECTION, REGION, REGIONS, SHAPE_BY, STEP, TIME,
    VALUE,
};
use roundel_core::progress::Progress;
use roundel_core::rect::Rect;
use roundel_core::spelling::OptionName;
use roundel_core::text::{listed, quoted};
use std::sync::Arc;

/// One of something for each of the columns that can hold categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByRole<T> {
    pub facet: T,
    pub color: T,
    pub shape: T,
    /// Of `merge_within`.
    pub group: T,
    /// Blank unless the row fails the highlight.
    pub pale: T,
    /// Of x and of y.
    pub bands: [T; 2],
}

impl<T> ByRole<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> ByRole<U> {
        let Self { facet, color, shape, group, pale, bands } = self;
        let [facet, color, shape, group, pale] = [facet, color, shape, group, pale].map(&mut convert);
        ByRole { facet, color, shape, group, pale, bands: bands.map(convert) }
    }
}

/// Each `usize` is a slot: an index into `requests`, and so into a batch's columns.
#[derive(Clone, Debug, Default)]
pub struct Binding {
    pub requests: Vec<ColumnRequest>,
    /// The position is in slot 0, or in slots 0 and 1.
    pub is_pair: bool,
    pub split_angles: [SplitAngle; 2],
    /// If rows are placed by keys.
    pub regions: Option<Arc<Regions>>,
    /// Whether their columns are read again, into the first slots.
    pub reads_keys: bool,
    /// Those that are totals of others, in order.
    pub total_keys: Vec<u32>,
    /// If rows are gathered into them.
    pub polygons: Option<Arc<RegionPolygons>>,
    /// Of x and of y.
    pub bands: [Option<Bands>; 2],
    pub value: Option<usize>,
    pub per: Option<usize>,
    pub count: Option<usize>,
    pub aggregate: Aggregate,
    /// The number that colour shows.
    pub color_value: Option<usize>,
    pub label: Option<usize>,
    /// The columns that templates show.
    pub cells: Vec<usize>,
    pub highlight: Option<BoundFilter>,
    pub shows_zeros: bool,
    pub categories: ByRole<Option<usize>>,
    pub filters: Vec<BoundFilter>,
    pub time: Option<usize>,
    /// The days, counted from 1970, that stand for no time.
    pub placeholder_days: Vec<i64>,
    /// The columns of a matrix and then of the other brushes, each with its slot.
    pub brushed: Vec<(BrushSource, usize)>,
    /// Rows then have no position until they are in their panels.
    pub is_matrix: bool,
    /// The input's system, unless that is plain degrees.
    pub crs: Option<Crs>,
    pub is_plane: bool,
    pub position: String,
    pub is_position_found: bool,
    /// What the user should hear of how the columns are read.
    pub notes: Vec<String>,
}

impl Binding {
    /// It reads the table, if its rows may be placed by keys.
    pub fn new(table: &InputTable, spec: &ColumnSpec, progress: &Progress) -> Result<Self> {
        let regions = if spec.position.may_have_keys(|| locate(&table.files, spec, false).is_ok()) {
            // A mistake in an option is told before the table is read.
            ColumnTypes::new(&table.files, &spec.rows.notation, &Findings::default())?;
            find_regions(table, spec, progress)?.map(Arc::new)
        } else {
            None
        };
        let binding = Self::with_regions(regions, &table.files, spec, &Findings::default())?;
        Ok(binding.with_polygons(polygons_of(&spec.position)?))
    }

    /// `None` if the rows may be placed by keys.
    pub fn of_coordinates(file_set: &FileSet, spec: &ColumnSpec) -> Result<Option<Self>> {
        let may_have_keys = spec.position.may_have_keys(|| locate(file_set, spec, false).is_ok());
        (!may_have_keys).then(|| Self::with_regions(None, file_set, spec, &Findings::default())).transpose()
    }

    /// The same binding in the light of more findings. Its regions are not looked for again.
    pub fn renewed(&self, file_set: &FileSet, spec: &ColumnSpec, findings: &Findings) -> Result<Self> {
        Ok(Self::with_regions(self.regions.clone(), file_set, spec, findings)?.with_polygons(self.polygons.clone()))
    }

    fn with_polygons(mut self, polygons: Option<Arc<RegionPolygons>>) -> Self {
        self.notes.extend(polygons.iter().flat_map(|polygons| &polygons.notes).cloned());
        Self { polygons, ..self }
    }

    fn with_regions(
        regions: Option<Arc<Regions>>,
        file_set: &FileSet,
        spec: &ColumnSpec,
        findings: &Findings,
    ) -> Result<Self> {
        let mut types = ColumnTypes::new(file_set, &spec.rows.notation, findings)?;
        let mut binding = match regions {
            Some(regions) => Self::of_regions(regions, &spec.rows),
            None if spec.position.is_matrix() => Self {
                is_matrix: true,
                is_plane: true,
                position: format!("the columns of {MATRIX}"),
                ..Self::default()
            },
            None if spec.position.asks_for_keys() => {
                let fix = format!("name it with {REGION}. The columns are {}", listed(&file_set.columns));
                let message = format!("cannot tell which column has the keys of {REGIONS}; {fix}");
                return Err(Error::data(message).at(&file_set.name));
            }
            None => Self::of_position(spec, &mut types)?,
        };
        let (rows, column) = (&spec.rows, |name, option| named_column(file_set, name, option));
        binding.value = column(&rows.value, VALUE)?.map(|index| binding.slot(index, types.amount(index)));
        binding.per = column(&rows.per, PER)?.map(|index| binding.slot(index, types.amount(index)));
        binding.count = column(&rows.count, COUNT)?.map(|index| binding.slot(index, types.number(index)));
        binding.label = column(&spec.label, LABEL)?.map(|index| binding.slot(index, types.name(index)));
        let time = rows.time.as_ref().map(|name| time_request(name, &mut types)).transpose()?;
        binding.bind_categories(spec, time.as_ref().map(|time| time.column), &mut types)?;
        binding.time = time.map(|time| binding.slot(time.column, time.read_as));
        for source in brush_sources(spec, &mut types)? {
            let slot = binding.slot(source.request.column, source.request.read_as.clone());
            binding.brushed.push((source, slot));
        }
        for filter in &rows.filters {
            let (filter, request) = filter_binding::bind(filter, binding.requests.len(), &mut types)?;
            binding.filters.push(filter);
            binding.requests.push(request);
        }
        for (name, option) in &spec.cells {
            let index = file_set.column(name, *option)?;
            let slot = binding.slot(index, types.name(index));
            binding.cells.push(slot);
        }
        if let Some(filter) = &spec.highlight {
            let (filter, request) = filter_binding::bind(filter, binding.requests.len(), &mut types)?;
            (binding.categories.pale, binding.highlight) = (Some(filter.slot), Some(filter));
            binding.requests.push(request);
        }
        binding.shows_zeros = rows.shows_zeros;
        binding.placeholder_days.clone_from(&findings.placeholder_days);
        binding.total_keys.clone_from(&findings.total_keys);
        Ok(Self { notes: types.notes, aggregate: spec.aggregate, ..binding })
    }

    /// And the colour, if it is a number. `time` is the column that makes the frames.
    fn bind_categories(&mut self, spec: &ColumnSpec, time: Option<usize>, types: &mut ColumnTypes) -> Result<()> {
        let (file_set, step) = (types.files, spec.rows.step);
        let column = |name, option| named_column(file_set, name, option);
        let (facet, color) = (column(&spec.facet, FACET)?, column(&spec.color, COLOR)?);
        let mut by_step = |index: Option<usize>, is_asked: bool| {
            index.map_or(Ok(None), |index| {
                types.step_name(index, step, time == Some(index) || is_asked && time.is_none())
            })
        };
        let facet_by_step = by_step(facet, true)?;
        let color_by_step = by_step(color, facet_by_step.is_none() || color == facet)?;
        if step.is_some() && time.is_none() && facet_by_step.is_none() && color_by_step.is_none() {
            let message = format!("{STEP} groups times, and {FACET} and {COLOR} name none; drop it, or add {TIME}");
            return Err(Error::data(message).at(&file_set.name));
        }
        let ramp = color.filter(|index| match spec.color_type {
            ColorType::ByCells => color_by_step.is_none() && types.kind(*index) == Kind::Number,
            ColorType::Categories => false,
            ColorType::Numbers => true,
        });
        if let Some(index) = ramp {
            self.color_value = Some(self.slot(index, types.quantity(index)?));
        }
        let mut category = |index: Option<usize>, by_step: Option<ReadAs>| {
            index.map(|index| self.slot(index, by_step.unwrap_or_else(|| types.name(index))))
        };
        self.categories = ByRole {
            facet: category(facet, facet_by_step),
            color: category(color.filter(|_| ramp.is_none()), color_by_step),
            shape: category(column(&spec.shape, SHAPE_BY)?, None),
            group: category(column(&spec.group, MERGE_WITHIN)?, None),
            pale: None,
            bands: [0, 1].map(|axis| self.bands[axis].as_ref()?.column.map(|_| axis)),
        };
        Ok(())
    }

    fn of_regions(regions: Arc<Regions>, rows: &RowSpec) -> Self {
        // A filter may leave out row groups, and the rest are then cut into other batches. A scan needs some column.
        let reads_keys = !regions.knows_rows() || !rows.filters.is_empty() || rows.value.is_none();
        let request = |column: &usize| ColumnRequest { column: *column, read_as: ReadAs::Text };
        Self {
            requests: regions.columns.iter().filter(|_| reads_keys).map(request).collect(),
            reads_keys,
            position: regions.description.clone(),
            is_position_found: true,
            regions: Some(regions),
            ..Self::default()
        }
    }

    fn of_position(spec: &ColumnSpec, types: &mut ColumnTypes) -> Result<Self> {
        let file_set = types.files;
        let given =
            spec.position.crs.as_deref().map(crs::parse).transpose().map_err(|error| error.into_usage().at(CRS))?;
        let located = locate(file_set, spec, given.as_ref().is_some_and(|crs| !crs.is_degrees()))?;
        let is_file_geometry =
            matches!(located, Located::Single { column, .. } if file_set.schema().geometry == Some(column));
        let stated = match located {
            _ if given.is_some() || spec.position.is_plane => None,
            Located::Single { .. } if is_file_geometry => file_set.schema().system().transpose(),
            Located::Single { column, .. } => {
                let srid = file_set.sample[column].first().and_then(|cell| position::srid(cell.text().trim()));
                srid.filter(|srid| *srid > 0).map(crs::from_code)
            }
            Located::Pair(_) => None,
        };
        let crs = stated.transpose().map_err(|error| error.at(&file_set.name))?.or(given);
        let mut binding = Self {
            crs: crs.filter(|crs| !crs.is_wgs84()),
            is_plane: spec.position.is_plane,
            is_pair: matches!(located, Located::Pair(_)),
            is_position_found: spec.position.y.is_none() && !is_file_geometry,
            ..Self::default()
        };
        let in_degrees = !binding.is_plane && binding.crs.as_ref().is_none_or(Crs::is_degrees);
        let mut angles = [SplitAngle::default(); 2];
        match located {
            Located::Pair(columns) if in_degrees => {
                if let Some(column) = columns.into_iter().find(|column| types.holds_dates(*column)) {
                    let name = quoted(&file_set.columns[column]);
                    let message = format!("{name} holds times and no degrees; chart them with {PROJECTION}=plane");
                    return Err(Error::data(message).at(&file_set.name));
                }
                binding.requests = columns.map(|column| ColumnRequest { column, read_as: ReadAs::Degrees }).to_vec();
                angles = [0, 1].map(|axis| SplitAngle::find(file_set, columns[axis], axis));
            }
            Located::Pair(columns) => {
                for (axis, column) in columns.into_iter().enumerate() {
                    let read_as = if binding.is_plane {
                        binding.bind_axis(axis, column, spec, types)?
                    } else {
                        types.number(column)
                    };
                    binding.slot(column, read_as);
                }
            }
            Located::Single { column, y_first } => {
                binding.slot(column, ReadAs::Position { y_first: y_first && in_degrees });
            }
        }
        binding.split_angles = angles.map(|angle| SplitAngle {
            minutes: angle.minutes.map(|column| binding.slot(column, ReadAs::Degrees)),
            seconds: angle.seconds.map(|column| binding.slot(column, ReadAs::Degrees)),
            hemisphere: angle.hemisphere.map(|column| binding.slot(column, ReadAs::Text)),
        });
        binding.is_position_found |= binding.has_split_angles();
        Ok(Self { position: located.describe(file_set, &angles), ..binding })
    }

    /// How the column of a chart's x or y is read.
    fn bind_axis(&mut self, axis: usize, column: usize, spec: &ColumnSpec, types: &mut ColumnTypes) -> Result<ReadAs> {
        let is_none = bands::are_none(&spec.position, types.files)[axis];
        self.bands[axis] = if is_none { Some(Bands::single()) } else { Bands::of_column(column, axis, types) };
        if self.bands[axis].is_some() { Ok(ReadAs::Text) } else { types.quantity(column) }
    }

    fn slot(&mut self, column: usize, read_as: ReadAs) -> usize {
        self.requests.push(ColumnRequest { column, read_as });
        self.requests.len() - 1
    }

    /// Whether its frames are made by a column of dates.
    pub fn has_dates(&self) -> bool {
        self.time.is_some_and(|slot| self.requests[slot].is_clock_only() == Some(false))
    }

    pub fn has_bands(&self) -> bool {
        self.bands != [None, None]
    }

    fn has_split_angles(&self) -> bool {
        self.split_angles != [SplitAngle::default(); 2]
    }

    /// Whether a row whose value is zero changes the symbol that it is merged into.
    pub fn counts_zeros(&self) -> bool {
        self.per.is_some() || self.aggregate != Aggregate::Sum
    }

    /// The requests that decide which rows there are, where, and in which sets.
    pub fn placing_requests(&self) -> Vec<&ColumnRequest> {
        let shown = [self.color_value, self.label, self.categories.color, self.categories.shape, self.categories.pale];
        let is_shown = |slot: usize| {
            shown.contains(&Some(slot)) || self.cells.contains(&slot) || self.brushed.iter().any(|(_, of)| *of == slot)
        };
        self.requests.iter().enumerate().filter(|(slot, _)| !is_shown(*slot)).map(|(_, request)| request).collect()
    }

    /// Adds what a pass over all the rows has shown: the evidence of each slot, and the tally of each filter.
    pub fn record(&self, evidence: &[Evidence], tallies: &[Tally], findings: &mut Findings) {
        self.requests.iter().zip(evidence).for_each(|(request, evidence)| findings.add(request, *evidence));
        for (filter, _) in self.filters.iter().zip(tallies).filter(|(_, tally)| tally.is_mostly_uncompared()) {
            findings.disproved.extend(filter.guessed_kind.map(|kind| (filter.column, kind)));
        }
    }

    /// A sentence for each filter that passes no row, or names a value that no row has.
    pub fn idle_filters(&self, tallies: &[Tally], file_set: &FileSet) -> Vec<String> {
        let unread = Tally::default();
        let explain = |(index, filter): (usize, &BoundFilter)| {
            filter.explanation(tallies.get(index).unwrap_or(&unread), &self.requests[filter.slot].read_as, file_set)
        };
        self.filters.iter().enumerate().filter_map(explain).collect()
    }

    /// Whether any row of a group with these spans can pass the filters.
    pub fn may_pass(&self, span: &dyn Fn(usize) -> Option<Span>) -> bool {
        self.filters.iter().all(|filter| filter.may_pass(span(filter.column), &self.requests[filter.slot].read_as))
    }

    /// The positions that a group of rows lies within, and the most that its values can add up to.
    pub fn bounds(&self, rows: u64, span: &dyn Fn(usize) -> Option<Span>) -> Option<(Rect, f64)> {
        let numbers =
            |slot: usize| if let Span::Numbers(a, b) = span(self.requests[slot].column)? { Some([a, b]) } else { None };
        let positions = match span(self.requests[0].column)? {
            Span::Positions(rect) => rect,
            _ if self.is_pair => numbers(0).zip(numbers(1)).map(|(x, y)| Rect::new(x[0], y[0], x[1], y[1]))?,
            _ => return None,
        };
        let [least, greatest] = self.value.or(self.count).map_or(Some([1.0; 2]), numbers)?;
        let is_as_stored = self.crs.is_none() && self.per.is_none() && !self.has_split_angles() && !self.has_bands();
        is_as_stored.then_some((positions, rows as f64 * least.abs().max(greatest.abs())))
    }
}

fn named_column(file_set: &FileSet, name: &Option<String>, option: OptionName) -> Result<Option<usize>> {
    name.as_ref().map(|name| file_set.column(name, option)).transpose()
}
