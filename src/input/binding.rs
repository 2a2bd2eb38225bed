//! Ties the settings to an input's columns: what is read, and how.

use super::batch::{ColumnRequest, ReadAs};
use super::file_set::{FileSet, Kind};
use super::locate::{Located, locate};
use super::number::Evidence;
use super::table::Span;
use crate::error::{Error, Result};
use crate::geo::Crs;
use crate::rect::Rect;
use crate::settings::{ColorScale, Decimal, Filter, Settings};
use crate::text::quoted;

/// One of something for each of the columns that can hold categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByRole<T> {
    pub facet: T,
    pub color: T,
    pub shape: T,
}

impl<T> ByRole<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> ByRole<U> {
        ByRole { facet: convert(self.facet), color: convert(self.color), shape: convert(self.shape) }
    }
}

#[derive(Clone, Debug)]
pub struct BoundFilter {
    pub slot: usize,
    pub filter: Filter,
    /// The operands, if the comparison is of numbers.
    pub numbers: Option<Vec<f64>>,
}

/// Each `usize` is a slot: an index into `requests`, and so into a batch's columns.
#[derive(Clone, Debug, Default)]
pub struct Binding {
    pub requests: Vec<ColumnRequest>,
    /// The position is in slot 0, or in slots 0 and 1.
    pub is_pair: bool,
    pub value: Option<usize>,
    pub per: Option<usize>,
    pub count: Option<usize>,
    /// The number that colour shows.
    pub color_value: Option<usize>,
    pub label: Option<usize>,
    pub categories: ByRole<Option<usize>>,
    pub filters: Vec<BoundFilter>,
    /// The input's system, unless that is plain degrees.
    pub crs: Option<Crs>,
    pub is_plane: bool,
    pub position: String,
    pub is_position_found: bool,
}

impl Binding {
    pub fn new(file_set: &FileSet, settings: &Settings) -> Result<Self> {
        let given =
            settings.crs.as_deref().map(Crs::parse).transpose().map_err(|error| Error::usage(error).at("--crs"))?;
        let located = locate(file_set, settings, given.as_ref().is_some_and(|crs| !crs.is_degrees()))?;
        let is_own_geometry =
            matches!(located, Located::Single { column, .. } if file_set.schema().geometry == Some(column));
        let own =
            file_set.schema().crs.as_deref().filter(|_| is_own_geometry && given.is_none() && !settings.is_plane());
        let crs = own.map(Crs::parse).transpose().map_err(|error| error.at(&file_set.name))?.or(given);
        let mut binding = Self {
            crs: crs.filter(|crs| !crs.is_wgs84()),
            is_plane: settings.is_plane(),
            position: located.describe(file_set),
            is_position_found: settings.y.is_none() && !is_own_geometry,
            ..Self::default()
        };
        let number =
            |column: usize| ColumnRequest { column, read_as: ReadAs::Number(likely_mark(file_set, settings, column)) };
        let in_degrees = !binding.is_plane && binding.crs.as_ref().is_none_or(Crs::is_degrees);
        binding.requests = match located {
            Located::Pair(columns) if in_degrees => {
                columns.map(|column| ColumnRequest { column, read_as: ReadAs::Degrees }).to_vec()
            }
            Located::Pair(columns) => columns.map(number).to_vec(),
            Located::Single { column, y_first } => {
                vec![ColumnRequest { column, read_as: ReadAs::Position { y_first: y_first && in_degrees } }]
            }
        };
        binding.is_pair = binding.requests.len() == 2;
        let column =
            |name: &Option<String>, option: &str| name.as_ref().map(|name| file_set.column(name, option)).transpose();
        let text = |column: usize| ColumnRequest { column, read_as: ReadAs::Text };
        binding.value = binding.slot(column(&settings.value, "value")?.map(number));
        binding.per = binding.slot(column(&settings.per, "per")?.map(number));
        binding.count = binding.slot(column(&settings.count, "count")?.map(number));
        binding.label = binding.slot(column(&settings.label, "label")?.map(text));
        let color = column(&settings.color, "color")?;
        let is_numeric = |column: &usize| match settings.color_scale {
            ColorScale::Auto => {
                !settings.color_breaks.is_empty() || !settings.pies && file_set.kind(*column) == Kind::Number
            }
            scale => scale != ColorScale::Category,
        };
        binding.color_value = binding.slot(color.filter(is_numeric).map(number));
        let categories = ByRole {
            facet: column(&settings.facet, "facet")?,
            color: color.filter(|c| !is_numeric(c)),
            shape: column(&settings.shape_by, "shape-by")?,
        };
        binding.categories = categories.map(|column| binding.slot(column.map(text)));
        for expression in &settings.filter {
            let filter = Filter::parse(expression)?;
            let column = file_set.column(&filter.column, "filter")?;
            let kind = file_set.kind(column);
            // Long identifiers lose their last digits as numbers, so they are matched as text.
            let is_identifier =
                |text: &String| !filter.is_ordering() && text.len() > 15 && text.parse::<i128>().is_ok();
            let numbers = filter.numbers().filter(|_| kind != Kind::Text && !filter.operands.iter().any(is_identifier));
            if kind == Kind::Number && numbers.is_none() && filter.is_ordering() {
                let fix = "compare it with a plain number such as 1500.5";
                return Err(Error::usage(format!("--filter {}: the column holds numbers; {fix}", quoted(expression))));
            }
            let slot = binding.slot(Some(if numbers.is_some() { number(column) } else { text(column) }));
            binding.filters.extend(slot.map(|slot| BoundFilter { slot, filter, numbers }));
        }
        Ok(binding)
    }

    fn slot(&mut self, request: Option<ColumnRequest>) -> Option<usize> {
        self.requests.push(request?);
        Some(self.requests.len() - 1)
    }

    /// Changes any decimal mark that the whole column has proved wrong, and says whether there was one.
    pub fn correct_marks(&mut self, evidence: &[Evidence]) -> bool {
        let before = self.requests.clone();
        for (request, evidence) in self.requests.iter_mut().zip(evidence) {
            if let (ReadAs::Number(mark), Some(proved)) = (&mut request.read_as, evidence.verdict()) {
                *mark = proved;
            }
        }
        self.requests != before
    }

    /// A warning for each column whose numbers make sense under either decimal mark.
    pub fn doubts(&self, file_set: &FileSet, evidence: &[Evidence]) -> Vec<String> {
        let doubt = |(request, evidence): (&ColumnRequest, &Evidence)| {
            let ReadAs::Number(mark) = request.read_as else { return None };
            let (name, mark) = (quoted(&file_set.columns[request.column]), mark.name());
            let doubt = format!(
                "the numbers in {name} are ambiguous; \"{mark}\" is read as the decimal mark (--decimal overrides)"
            );
            (evidence.ambiguous > 0 && evidence.verdict().is_none()).then_some(doubt)
        };
        self.requests.iter().zip(evidence).filter_map(doubt).collect()
    }

    /// Whether any row of a group with these spans can pass the filters.
    pub fn may_pass(&self, span: &dyn Fn(usize) -> Option<Span>) -> bool {
        self.filters.iter().all(|BoundFilter { slot, filter, numbers }| {
            match (span(self.requests[*slot].column), numbers) {
                (Some(Span::Numbers(least, greatest)), Some(numbers)) => {
                    filter.may_hold_within(numbers, &least, &greatest)
                }
                // Cells are compared without their padding, and a null as blank text.
                (Some(Span::Texts(least, greatest)), None) if !filter.is_ordering() && !least.starts_with(' ') => {
                    let operands = &filter.operands;
                    operands.iter().any(|text| text.is_empty() || least.trim() == text)
                        || filter.may_hold_within(operands, &least, &greatest)
                }
                _ => true,
            }
        })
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
        (self.crs.is_none() && self.per.is_none()).then_some((positions, rows as f64 * least.abs().max(greatest.abs())))
    }
}

/// The column's own evidence decides; failing that, the rest of the table's.
fn likely_mark(file_set: &FileSet, settings: &Settings, column: usize) -> Decimal {
    let of_table = || {
        let mut evidence = Evidence::default();
        (0..file_set.columns.len())
            .filter(|other| file_set.kind(*other) == Kind::Number)
            .for_each(|other| evidence.add(file_set.evidence(other)));
        evidence.verdict()
    };
    let own = file_set.evidence(column);
    settings.decimal.or(own.verdict()).or_else(|| (own.ambiguous > 0).then(of_table).flatten()).unwrap_or_default()
}
