//! The public, flat way to write a spec of one layer.

use super::choices::Projection;
use super::size::{DEFAULT_SIZE, MM_PER_INCH};
use crate::export::Backend;
use crate::spec::{Basemap, Brush, ColorScale, Fit, Leaders, Origin, Overlap, Source, has_colors_by_name};
use glam::DVec2;
use roundel_core::choices::{Aggregate, Classify, Corner, Legend, Scaling, Shape, Step, Theme};
use roundel_core::color::Color;
use roundel_core::option::{EQUAL_ASPECT, LOG_X, LOG_Y, MATRIX, ZERO};
use roundel_core::spelling::OptionName;
use roundel_io::bind::without_log;
use roundel_io::parse::Decimal;
use roundel_io::table::UNPIVOTED_VALUE;
use std::path::PathBuf;

/// As in CSS.
const PX_PER_INCH: f64 = 96.0;
const PRINT_DPI: f64 = 300.0;

/// What to draw and how. Each field is the command-line option of the same name; `None` lets roundel choose.
///
/// Lengths are pixels before [`pixel_ratio`](Self::pixel_ratio) is applied.
///
/// ```
/// let mut settings = roundel::Settings::default();
/// settings.overlap = roundel::Overlap::Blend;
/// settings.set("size", "800x500")?;
/// assert_eq!(settings.size, Some([800, 500]));
/// # Ok::<(), roundel::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The column of longitudes or x; alone, a column of whole positions.
    pub x: Option<String>,
    /// The column of latitudes or y.
    pub y: Option<String>,
    /// The column of codes or names that places the rows; perhaps with that of their states, as `state,town`.
    pub region: Option<String>,
    /// What those keys name: `countries`, `provinces`, `towns`, `us-states`, `us-counties`, `us-zips`, or a file of polygons.
    pub regions: Option<String>,
    /// The column of that file which the keys match, or which tells the polygons of `by_region` apart.
    pub region_key: Option<String>,
    /// The country, state or province that the keys lie in.
    pub within: Option<String>,
    /// The column that area shows. Without it each row counts 1.
    pub value: Option<String>,
    /// The column that the value is divided by, to show a rate.
    pub per: Option<String>,
    /// What a rate is multiplied by.
    pub times: Option<f64>,
    /// The column that says how many originals each row stands for.
    pub count: Option<String>,
    /// Conditions such as `year=2007`, all of which a row must meet.
    pub filter: Vec<String>,
    /// The input's coordinate system, as `EPSG:N`.
    pub crs: Option<String>,
    /// What separates the fields of a text table.
    pub delimiter: Option<char>,
    /// The label of the text encoding, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The strftime form of dates, such as `%d/%m/%Y`.
    pub date_format: Option<String>,
    /// The zone in which days begin, such as `Europe/Paris`.
    pub time_zone: Option<String>,
    /// The number of lines above the header.
    pub skip_rows: Option<usize>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The layer of a GeoPackage or zip archive.
    pub layer: Option<String>,
    /// Turn the columns whose names are dates or years into rows, with columns `time` and `value`.
    pub unpivot: bool,
    /// Refuse a map that would have a [warning](crate::Map::warnings).
    pub strict: bool,

    /// The column of times or years. The map then has a [frame](crate::Map::frame) for each step.
    pub time: Option<String>,
    /// How much time a frame holds. It also groups a `facet` or `color` column of times.
    pub step: Option<Step>,
    /// Give each frame all the rows up to its end.
    pub cumulative: bool,
    /// The steps of a single frame, as `FROM..TO` or one time.
    pub window: Option<String>,
    /// Frames for each second of an animation.
    pub fps: Option<f64>,
    /// The columns of a scatterplot matrix, separated by commas. `log(name)` gives one a logarithmic axis.
    pub matrix: Option<String>,
    /// Ranges such as `mag=6..7` that rows must lie in. Unlike filters, they leave the view and the scales as they are.
    pub brush: Vec<String>,

    /// How a value becomes a radius.
    pub scaling: Scaling,
    /// The radius of `max_value`.
    pub max_radius: Option<f64>,
    /// The value drawn at `max_radius`. Without it the scale is fitted to the view.
    pub max_value: Option<f64>,
    /// The radius that smaller symbols are enlarged to.
    pub min_radius: Option<f64>,
    /// The number of classes of graded sizes and classed colours.
    pub classes: Option<usize>,
    /// How those classes are found.
    pub classify: Option<Classify>,
    /// The values at which one graded size gives way to the next.
    pub breaks: Vec<f64>,

    /// What happens where symbols overlap.
    pub overlap: Overlap,
    /// The least space between symbols that are merged or moved apart.
    pub gap: Option<f64>,
    /// Which moved symbols have a line to their true place.
    pub leaders: Leaders,
    /// Gathers the rows into one symbol for each polygon of `countries`, `provinces`, `us-states`, `us-counties` or a file.
    pub by_region: Option<String>,
    /// The number of k-means groups.
    pub groups: Option<usize>,
    /// What a merged symbol shows of its rows' values.
    pub aggregate: Aggregate,
    /// The column in which rows must agree to be merged.
    pub merge_within: Option<String>,

    /// The column that colour shows.
    pub color: Option<String>,
    /// The name of a palette, CSS colours separated by commas, or colours by name, as in `A=red,B=blue`.
    pub palette: Option<String>,
    /// How the colour column is read.
    pub color_scale: ColorScale,
    /// The numbers at which one classed colour gives way to the next.
    pub color_breaks: Vec<f64>,
    /// Draw merged symbols as pies of their categories.
    pub pies: bool,
    /// A condition as of `filter`. The rows that fail it are drawn pale, at the same scales.
    pub highlight: Option<String>,
    /// The shape of every symbol.
    pub shape: Option<Shape>,
    /// The column that shape shows.
    pub shape_by: Option<String>,
    /// The colour of symbols.
    pub fill: Option<Color>,
    /// The colour of symbols with a negative value.
    pub negative_fill: Option<Color>,
    /// The opacity of symbols, from 0 to 1.
    pub opacity: Option<f64>,
    /// The colour of outlines.
    pub stroke: Option<Color>,
    /// The width of outlines, which lie inside the radius.
    pub stroke_width: Option<f64>,
    /// The colour behind everything.
    pub background: Option<Color>,
    /// The set of default colours.
    pub theme: Theme,
    /// The colour of the base map's land.
    pub land: Option<Color>,
    /// The colour of its seas and lakes.
    pub water: Option<Color>,
    /// The colour of its borders.
    pub border: Option<Color>,
    /// A map file with no layers, whose options hold wherever the map has a use for them and gives none.
    pub style: Option<PathBuf>,

    /// The heading.
    pub title: Option<String>,
    /// A line under the heading.
    pub subtitle: Option<String>,
    /// A note at the foot.
    pub caption: Option<String>,
    /// The base map's credit, beside any that its source gives.
    pub credit: Option<String>,
    /// A TrueType or OpenType file, or the name of an installed family.
    pub font: Option<String>,
    /// The size of the legend and the labels. Other text follows.
    pub font_size: Option<f64>,
    /// The language of separators and month names, such as `de` or `de-CH`.
    pub locale: Option<String>,
    /// How values are written, in a form of d3-format such as `$,.0f`.
    pub number_format: Option<String>,
    /// The form of the size legend.
    pub legend: Legend,
    /// The values that the size legend shows.
    pub legend_values: Vec<f64>,
    /// The heading of the size legend.
    pub legend_title: Option<String>,
    /// A text in place of the legend's own sentences.
    pub legend_note: Option<String>,
    /// The names of positive and of negative values, separated by a comma.
    pub sign_labels: Option<String>,
    /// The heading of the colour legend.
    pub color_title: Option<String>,
    /// The title of a chart's x axis.
    pub x_title: Option<String>,
    /// The title of a chart's y axis.
    pub y_title: Option<String>,
    /// Where the legend stands. Without it, in the emptiest corner, or outside if the data fills all four.
    pub legend_position: Option<Corner>,
    /// The column of names.
    pub label: Option<String>,
    /// How many of the largest symbols get their name written at them.
    pub labels: Option<usize>,
    /// The names of symbols that are labelled whatever their size, separated by `|`.
    pub label_only: Option<String>,
    /// What a label says, with `{value}`, `{count}`, `{label}` or any column in braces.
    pub label_text: Option<String>,
    /// What a tooltip says, in the same form.
    pub tooltip: Option<String>,

    /// How positions are laid on the picture.
    pub projection: Projection,
    /// A projection such as `+proj=ortho +lon_0=10`, which `--projection` also takes. `projection` is then `Auto`.
    pub proj_string: Option<String>,
    /// What lies under the symbols of a map.
    pub basemap: Basemap,
    /// The opacity of raster tiles, from 0 to 1. Without it, harsh ones are muted.
    pub raster_opacity: Option<f64>,
    /// At most how many names of towns the base map shows.
    pub place_names: Option<usize>,
    /// The view: west, south, east and north, or the same in plane units.
    pub bbox: Option<[f64; 4]>,
    /// Which rows the view is fitted to, unless it is given.
    pub fit: Fit,
    /// The exact view as the viewer copies it: centre x and y, zoom, and central meridian or stretch.
    pub camera: Option<[f64; 4]>,
    /// Make the x axis of a plane logarithmic.
    pub log_x: bool,
    /// Make the y axis of a plane logarithmic.
    pub log_y: bool,
    /// Include the origin in a plane's view.
    pub zero: bool,
    /// Give a unit the same length on both axes of a plane.
    pub equal_aspect: bool,
    /// The column whose values each get a panel.
    pub facet: Option<String>,
    /// The values whose panels come first, separated by commas.
    pub facet_order: Option<String>,
    /// Width and height.
    pub size: Option<[u32; 2]>,
    /// Width and height on paper, which `size` also takes as `180x120mm`. It then holds in place of `size`.
    pub size_mm: Option<[f64; 2]>,
    /// Let the height follow the data, as `1200xauto` does. Only the width of `size` then counts.
    pub auto_height: bool,
    /// Output pixels for each pixel of `size`.
    pub pixel_ratio: Option<f64>,
    /// Output pixels for each inch, in place of `pixel_ratio`. A size on paper has 300 unless either is given.
    pub dpi: Option<f64>,
    /// Draw the symbols and nothing else.
    pub bare: bool,
    /// The most that a web page may take, in MB. Without it, 16.
    pub page_size: Option<f64>,
    /// What a web page says of the map to those who cannot see it.
    pub alt: Option<String>,
    /// What draws the picture.
    pub backend: Backend,
}

impl Settings {
    pub(crate) fn names_position(&self) -> bool {
        self.x.is_some() || self.y.is_some() || self.region.is_some() || self.is_matrix()
    }

    /// Symbols of polygons never merge.
    pub(crate) fn overlap_in_effect(&self) -> Overlap {
        if self.by_region.is_some() && self.overlap == Overlap::Merge { Overlap::Apart } else { self.overlap }
    }

    pub(crate) fn is_matrix(&self) -> bool {
        self.matrix.is_some()
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn has_panels(&self) -> bool {
        self.facet.is_some() || self.is_matrix()
    }

    pub(crate) fn matrix_entries(&self) -> Vec<&str> {
        self.matrix.iter().flat_map(|list| list.split(',')).map(str::trim).collect()
    }

    /// Those that the matrix does not already have.
    pub(crate) fn brushed_columns(&self) -> Vec<&str> {
        let entries = self.matrix_entries();
        let is_in_matrix = |column: &str| {
            let is_it = |name: &str| name.eq_ignore_ascii_case(column);
            entries.iter().any(|entry| is_it(entry) || without_log(entry).is_some_and(is_it))
        };
        self.brush.iter().map(|text| Brush::parse(text).column).filter(|column| !is_in_matrix(column)).collect()
    }

    pub(crate) fn size_px(&self) -> DVec2 {
        let on_paper = self.size_mm.map(|mm| DVec2::from(mm) * PX_PER_INCH / MM_PER_INCH);
        on_paper.unwrap_or(glam::UVec2::from(self.size.unwrap_or(DEFAULT_SIZE)).as_dvec2())
    }

    pub(crate) fn ratio(&self) -> f64 {
        let dpi = self.dpi.or(self.size_mm.map(|_| PRINT_DPI));
        self.pixel_ratio.or(dpi.map(|dpi| dpi / PX_PER_INCH)).unwrap_or(1.0)
    }

    /// With what that source implies filled in.
    pub(crate) fn completed(&self, source: &Source) -> Self {
        let mut settings = self.clone();
        if settings.unpivot && settings.count.is_none() {
            settings.value.get_or_insert_with(|| UNPIVOTED_VALUE.to_owned());
        }
        match source.origin {
            Origin::WorldCities => settings.value = settings.value.or(Some("population".to_owned())),
            Origin::Slices if !settings.names_position() => {
                [settings.x, settings.y] = ["x", "y"].map(|name| Some(name.to_owned()))
            }
            _ => {}
        }
        settings
    }

    pub(crate) fn has_colors_by_name(&self) -> bool {
        self.palette.as_deref().is_some_and(has_colors_by_name)
    }

    /// Whether positions are plain numbers: asked for outright, or by an option that only a chart has.
    pub(crate) fn is_plane(&self) -> bool {
        self.projection == Projection::Plane || self.is_projection_open() && self.chart_option().is_some()
    }

    pub(super) fn is_projection_open(&self) -> bool {
        self.projection == Projection::Auto && self.proj_string.is_none()
    }

    pub(super) fn chart_option(&self) -> Option<OptionName> {
        [
            (self.log_x, LOG_X),
            (self.log_y, LOG_Y),
            (self.zero, ZERO),
            (self.equal_aspect, EQUAL_ASPECT),
            (self.is_matrix(), MATRIX),
        ]
        .into_iter()
        .find_map(|(set, name)| set.then_some(name))
    }
}
