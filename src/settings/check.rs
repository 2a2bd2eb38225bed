//! Refuses settings that are out of range or contradict each other, before any work starts.

use super::choices::Projection;
use super::fields::Settings;
use crate::spec::{Basemap, ColorScale, ExactView, Fit, Leaders, MAX_SIDE_PX, Overlap};
use glam::DVec2;
use roundel_core::choices::{Aggregate, Legend, Scaling, Shape};
use roundel_core::error::{Error, Result};
use roundel_core::format::{Locale, NumberFormat, Template};
use roundel_core::option::{
    AGGREGATE, ALT, BARE, BASEMAP, BBOX, BREAKS, BRUSH, BY_REGION, CAMERA, CAPTION, CLASSES, CLASSIFY, COLOR,
    COLOR_BREAKS, COLOR_SCALE, COLOR_TITLE, CREDIT, CRS, CUMULATIVE, DELIMITER, DPI, EQUAL_ASPECT, FACET, FACET_ORDER,
    FILL, FILTER, FIT, FONT, FONT_SIZE, FPS, GAP, GROUPS, HIGHLIGHT, LABEL, LABEL_ONLY, LABEL_TEXT, LABELS, LEADERS,
    LEGEND, LEGEND_NOTE, LEGEND_TITLE, LEGEND_VALUES, LOCALE, LOG_X, LOG_Y, MATRIX, MAX_RADIUS, MAX_VALUE,
    MERGE_WITHIN, MIN_RADIUS, NUMBER_FORMAT, OPACITY, OVERLAP, PAGE_SIZE, PALETTE, PER, PIES, PIXEL_RATIO, PLACE_NAMES,
    PROJECTION, RASTER_OPACITY, REGION, REGION_KEY, REGIONS, SCALING, SHAPE, SHAPE_BY, SIGN_LABELS, SIZE, STEP,
    STROKE_WIDTH, SUBTITLE, TIME, TIMES, TITLE, TOOLTIP, VALUE, WINDOW, WITHIN, X, X_TITLE, Y, Y_TITLE, ZERO,
};
use roundel_core::text::grouped;
use roundel_io::parse::Filter;
use roundel_io::places::region_sets;

const MAX_TEXT_CHARS: usize = 2_000;
const MAX_LIST_BYTES: usize = 20_000;
const MAX_BRUSHED_COLUMNS: usize = 8;

/// What kind of layer some settings are those of.
#[derive(Clone, Copy)]
pub struct Role {
    pub is_areas: bool,
    /// Whether the map has no other.
    pub is_alone: bool,
}

impl Role {
    pub const ALONE: Self = Self { is_areas: false, is_alone: true };
}

impl Settings {
    pub(super) fn check(&self, role: Role) -> Result<()> {
        self.check_alone()?;
        self.check_view()?;
        let all = [
            self.contradictions_of_gathering(),
            self.contradictions(role),
            self.contradictions_of_selection(),
            self.contradictions_of_lettering(),
        ];
        match all.into_iter().flatten().find(|(holds, _)| *holds) {
            Some((_, message)) => Err(Error::usage(message)),
            None => Ok(()),
        }
    }

    /// What can be wrong with one option, whatever the others are.
    pub(super) fn check_alone(&self) -> Result<()> {
        self.check_ranges()?;
        self.filter.iter().try_for_each(|text| Filter::parse(text).map(drop))?;
        self.highlight.iter().try_for_each(|text| Filter::of_option(text, HIGHLIGHT).map(drop))?;
        self.locale.iter().try_for_each(|tag| Locale::find(tag).map(drop).map_err(|error| error.at(LOCALE)))?;
        self.number_format
            .iter()
            .try_for_each(|it| NumberFormat::parse(it).map(drop).map_err(|it| it.at(NUMBER_FORMAT)))?;
        for (option, text) in [(LABEL_TEXT, &self.label_text), (TOOLTIP, &self.tooltip)] {
            text.iter().try_for_each(|text| Template::parse(text).map(drop).map_err(|error| error.at(option)))?;
        }
        if self.sign_labels.as_ref().is_some_and(|names| names.split(',').count() != 2) {
            return Err(Error::usage(format!(
                "{SIGN_LABELS} takes two names with one comma between, as in Gained,Lost"
            )));
        }
        Ok(())
    }

    fn contradictions_of_lettering(&self) -> Vec<(bool, String)> {
        let has_names = self.label.is_some() || self.by_region.is_some();
        let mut templates = [&self.label_text, &self.tooltip].into_iter().flatten().flat_map(|it| Template::parse(it));
        vec![
            (
                self.dpi.is_some() && self.pixel_ratio.is_some(),
                format!("{DPI} and {PIXEL_RATIO} say the same; drop one"),
            ),
            (self.label_only.is_some() && !has_names, format!("{LABEL_ONLY} needs {LABEL}, the column of names")),
            (
                self.label_text.is_some() && self.labels.is_none() && self.label_only.is_none(),
                format!("{LABEL_TEXT} needs {LABELS} or {LABEL_ONLY}, to say which symbols get one"),
            ),
            (
                !has_names && self.region.is_none() && templates.any(|template| template.has_field("label")),
                format!("{{label}} needs {LABEL}, the column of names"),
            ),
        ]
    }

    pub(super) fn check_ranges(&self) -> Result<()> {
        let whole = |number: Option<usize>| number.map(|number| number as f64);
        let ranges = [
            (TIMES, self.times, 1e-30, 1e30),
            (MAX_RADIUS, self.max_radius, 0.001, MAX_SIDE_PX),
            (MAX_VALUE, self.max_value, 1e-250, 1e250),
            (MIN_RADIUS, self.min_radius, 0.0, self.max_radius.unwrap_or(1_000.0)),
            (GAP, self.gap, 0.0, 1_000.0),
            (OPACITY, self.opacity, 0.0, 1.0),
            (RASTER_OPACITY, self.raster_opacity, 0.0, 1.0),
            (STROKE_WIDTH, self.stroke_width, 0.0, 1_000.0),
            (FONT_SIZE, self.font_size, 3.0, 500.0),
            // A browser holds no longer text.
            (PAGE_SIZE, self.page_size, 1.0, 400.0),
            (DPI, self.dpi, 10.0, 4800.0),
            (PIXEL_RATIO, self.pixel_ratio, 0.05, 64.0),
            // A GIF is played no faster.
            (FPS, self.fps, 0.1, 50.0),
            (CLASSES, whole(self.classes), 2.0, 12.0),
            (GROUPS, whole(self.groups), 1.0, 10_000.0),
            (PLACE_NAMES, whole(self.place_names), 0.0, 1_000.0),
            (LABELS, whole(self.labels), 0.0, 10_000.0),
        ];
        for (name, given, least, greatest) in ranges {
            if let Some(number) = given.filter(|number| !(least..=greatest).contains(number)) {
                let [number, least, greatest] = [number, least, greatest].map(grouped);
                return Err(Error::usage(format!("{name} is {number}; give a number from {least} to {greatest}")));
            }
        }
        let DVec2 { x: width, y: height } = self.size_px();
        if width.min(height) < 1.0 || (width.max(height) * self.ratio().max(1.0)).round() > MAX_SIDE_PX {
            let ratio = self.pixel_ratio.map_or(String::new(), |ratio| format!(" at {PIXEL_RATIO}={ratio}"));
            return Err(Error::usage(format!("{SIZE}={width}x{height}{ratio}: each side must be 1 to 32,768 pixels")));
        }
        for (name, breaks) in [(BREAKS, &self.breaks), (COLOR_BREAKS, &self.color_breaks)] {
            if breaks.len() > 11 || !breaks.is_sorted_by(|a, b| a < b) || breaks.iter().any(|v| !v.is_finite()) {
                return Err(Error::usage(format!("{name} takes up to 11 numbers, each larger than the one before")));
            }
        }
        for (name, list) in [(PALETTE, &self.palette), (FACET_ORDER, &self.facet_order), (LABEL_ONLY, &self.label_only)]
        {
            if list.as_ref().is_some_and(|list| list.len() > MAX_LIST_BYTES) {
                return Err(Error::usage(format!("{name} is longer than 20,000 bytes; shorten it")));
            }
        }
        for (name, text) in [
            (TITLE, &self.title),
            (CAPTION, &self.caption),
            (SUBTITLE, &self.subtitle),
            (ALT, &self.alt),
            (CREDIT, &self.credit),
            (FONT, &self.font),
            (LEGEND_NOTE, &self.legend_note),
            (SIGN_LABELS, &self.sign_labels),
            (LABEL_TEXT, &self.label_text),
            (TOOLTIP, &self.tooltip),
            (LEGEND_TITLE, &self.legend_title),
            (COLOR_TITLE, &self.color_title),
            (X_TITLE, &self.x_title),
            (Y_TITLE, &self.y_title),
            (PROJECTION, &self.proj_string),
        ] {
            if text.as_ref().is_some_and(|text| text.chars().count() > MAX_TEXT_CHARS) {
                return Err(Error::usage(format!("{name} is longer than 2,000 characters; shorten it")));
            }
        }
        Ok(())
    }

    fn check_view(&self) -> Result<()> {
        if let Some(option) = self.chart_option().filter(|_| !self.is_plane()) {
            return Err(Error::usage(format!("{option} is for charts; use it with {PROJECTION}=plane")));
        }
        if let Some(camera) = self.camera {
            ExactView::from(camera).check(self.is_plane())?;
        }
        let Some(bbox @ [west, south, east, north]) = self.bbox else { return Ok(()) };
        let fault = if !bbox.iter().all(|v| v.abs() <= 1e100) {
            "a number is out of range".to_owned()
        } else if south >= north {
            "YMIN must be less than YMAX".to_owned()
        } else if west == east || self.is_plane() && west > east {
            "XMIN must be less than XMAX".to_owned()
        } else if !self.is_plane()
            && (south < -90.0 || north > 90.0 || west.abs().max(east.abs()).max(east - west) > 360.0)
        {
            format!("on a map it is west,south,east,north in degrees; for other units use {PROJECTION}=plane")
        } else if self.log_x && west <= 0.0 || self.log_y && south <= 0.0 {
            "a log axis must start above zero".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::usage(format!("{BBOX}={west},{south},{east},{north}: {fault}")))
    }

    fn contradictions_of_selection(&self) -> Vec<(bool, String)> {
        let (is_timed, is_matrix) = (self.time.is_some(), self.is_matrix());
        let has_axes = self.x.is_some() || self.x_title.is_some() || self.y_title.is_some();
        let has_view = self.bbox.is_some() || self.zero || self.equal_aspect || self.fit == Fit::Bulk;
        vec![
            (self.cumulative && !is_timed, format!("{CUMULATIVE} needs {TIME}")),
            (self.window.is_some() && !is_timed, format!("{WINDOW} needs {TIME}")),
            (self.fps.is_some() && !is_timed, format!("{FPS} needs {TIME}")),
            (
                self.step.is_some() && !is_timed && self.facet.is_none() && self.color.is_none(),
                format!("{STEP} needs {TIME}, or a {FACET} or {COLOR} column of times"),
            ),
            (
                self.brushed_columns().len() > MAX_BRUSHED_COLUMNS,
                format!("{BRUSH} takes up to 8 columns; use {FILTER} for the rest"),
            ),
            (
                is_matrix && !(2..=MAX_BRUSHED_COLUMNS).contains(&self.matrix_entries().len()),
                format!("{MATRIX} takes 2 to 8 columns, separated by commas"),
            ),
            (is_matrix && has_axes, format!("{MATRIX} makes its own axes; drop {X}, {Y} and their titles")),
            (is_matrix && self.facet.is_some(), format!("{MATRIX} and {FACET} both make panels; drop one")),
            (
                is_matrix && (self.log_x || self.log_y),
                format!("in {MATRIX}, a log axis is written log(COL); drop {LOG_X} and {LOG_Y}"),
            ),
            (
                is_matrix && has_view,
                format!(
                    "{MATRIX} shows each column whole; drop {BBOX}, {FIT}, {ZERO} and {EQUAL_ASPECT}, or use {FILTER}"
                ),
            ),
        ]
    }

    fn contradictions_of_gathering(&self) -> Vec<(bool, String)> {
        let (is_by_region, is_apart) = (self.by_region.is_some(), self.overlap_in_effect() == Overlap::Apart);
        let has_keys = self.region.is_some() || self.regions.is_some() || self.within.is_some();
        vec![
            (
                is_by_region && has_keys,
                format!("{BY_REGION} is for rows that have coordinates; drop it, or {REGION}, {REGIONS} and {WITHIN}"),
            ),
            (is_by_region && self.is_plane(), format!("{BY_REGION} is for maps; drop it or {PROJECTION}=plane")),
            (
                is_by_region && self.overlap == Overlap::Kmeans,
                format!("{BY_REGION} and {OVERLAP}=kmeans both group the rows; drop one"),
            ),
            (
                is_apart && self.is_matrix(),
                format!("a symbol that is moved would mislead in a {MATRIX}; use {OVERLAP}=merge or {OVERLAP}=blend"),
            ),
            (self.leaders != Leaders::Auto && !is_apart, format!("{LEADERS} needs {OVERLAP}=apart")),
        ]
    }

    fn contradictions(&self, role: Role) -> Vec<(bool, String)> {
        let graded = self.scaling == Scaling::Graded;
        let classed = self.color_scale == ColorScale::Classed;
        let finds_classes = graded && self.breaks.is_empty() || classed && self.color_breaks.is_empty();
        let asks_classes = self.classes.is_some() || self.classify.is_some();
        let colored = self.color.is_some() || role.is_areas;
        let numeric =
            !matches!(self.color_scale, ColorScale::Auto | ColorScale::Category) || !self.color_breaks.is_empty();
        let shaped = self.shape_by.is_some() || self.shape.is_some_and(|shape| shape != Shape::Circle);
        let blended = self.overlap == Overlap::Blend;
        let rows_blend = blended && self.by_region.is_none();
        let may_have_bands = self.is_plane() && self.y.is_some();
        let has_regions = self.region.is_some() || self.regions.is_some();
        let aggregated = self.aggregate != Aggregate::Sum;
        let legend_options = !self.legend_values.is_empty()
            || self.legend_title.is_some()
            || self.legend_position.is_some() && role.is_alone;
        let has_text = [&self.title, &self.subtitle, &self.caption, &self.label_only].iter().any(|text| text.is_some())
            || self.labels.is_some_and(|n| n > 0);
        let basemap_file = matches!(self.basemap, Basemap::File(_) | Basemap::Streets);
        let bad_delimiter = self.delimiter.is_some_and(|c| !c.is_ascii() || matches!(c, '"' | '\n' | '\r'));
        let bad_legend_values =
            self.legend_values.len() > 12 || !self.legend_values.iter().all(|v| (1e-250..1e250).contains(v));
        vec![
            (self.y.is_some() && self.x.is_none(), format!("{Y} needs {X}")),
            (has_regions && self.x.is_some(), format!("{REGION} and {X} both place the rows; drop one")),
            (
                has_regions && self.crs.is_some(),
                format!("{CRS} is for coordinates; drop it, or {REGION} and {REGIONS}"),
            ),
            (has_regions && self.is_plane(), format!("{REGION} is for maps; drop it or {PROJECTION}=plane")),
            (
                self.region_key.is_some() && self.regions.is_none() && self.by_region.is_none(),
                format!("{REGION_KEY} needs {REGIONS}=FILE or {BY_REGION}=FILE"),
            ),
            (
                self.within.is_some() && (self.x.is_some() || self.crs.is_some() || self.is_plane()),
                format!("{WITHIN} is for rows that are placed by name; drop it, or use {FILTER} or {BBOX}"),
            ),
            (
                self.within.is_some() && self.regions.as_deref().is_some_and(|name| !region_sets::takes_within(name)),
                format!("{WITHIN} is for provinces, towns and counties; drop it or {REGIONS}"),
            ),
            (self.times.is_some() && self.per.is_none(), format!("{TIMES} multiplies a rate, so it needs {PER}")),
            (
                self.facet_order.is_some() && self.facet.is_none() && !may_have_bands,
                format!("{FACET_ORDER} needs {FACET}"),
            ),
            (bad_delimiter, format!("{DELIMITER} must be an ASCII character other than a quote or a line end")),
            (!self.breaks.is_empty() && !graded, format!("{BREAKS} needs {SCALING}=graded")),
            (self.breaks.iter().any(|v| *v < 0.0), format!("{BREAKS} are magnitudes, so none can be negative")),
            (
                asks_classes && !finds_classes,
                format!("{CLASSES} and {CLASSIFY} need {SCALING}=graded or {COLOR_SCALE}=classed, and no given breaks"),
            ),
            (
                graded && !self.legend_values.is_empty(),
                format!("a graded legend shows the classes; drop {LEGEND_VALUES}"),
            ),
            (bad_legend_values, format!("{LEGEND_VALUES} takes up to 12 numbers above zero")),
            (
                self.legend == Legend::None && legend_options,
                format!("{LEGEND}=none contradicts the other {LEGEND} options"),
            ),
            (self.groups.is_some() && self.overlap != Overlap::Kmeans, format!("{GROUPS} needs {OVERLAP}=kmeans")),
            (aggregated && self.value.is_none(), format!("{AGGREGATE} needs {VALUE}, the column to take it of")),
            (aggregated && self.per.is_some(), format!("{PER} and {AGGREGATE} both say how rows combine; drop one")),
            (aggregated && rows_blend, format!("{AGGREGATE} is for merged symbols; drop it or {OVERLAP}=blend")),
            (
                rows_blend && self.merge_within.is_some(),
                format!("{MERGE_WITHIN} is for merged symbols; drop it or {OVERLAP}=blend"),
            ),
            (
                blended && self.gap.is_some_and(|gap| gap > 0.0),
                format!("{GAP} is for merged symbols; drop it or {OVERLAP}=blend"),
            ),
            (
                (self.palette.is_some() || self.color_title.is_some()) && !colored,
                format!("{PALETTE} and {COLOR_TITLE} need {COLOR}"),
            ),
            (
                (self.x_title.is_some() || self.y_title.is_some()) && !self.is_plane(),
                format!("{X_TITLE} and {Y_TITLE} need {PROJECTION}=plane"),
            ),
            (
                (numeric || self.color_scale != ColorScale::Auto) && !colored,
                format!("{COLOR_SCALE} and {COLOR_BREAKS} need {COLOR}"),
            ),
            (
                !self.color_breaks.is_empty() && !classed && self.color_scale != ColorScale::Auto,
                format!("{COLOR_BREAKS} needs {COLOR_SCALE}=classed"),
            ),
            (
                self.fill.is_some() && colored,
                format!("{FILL} and {COLOR} both set the colour; drop one, or use {PALETTE}"),
            ),
            (self.pies && !colored, format!("{PIES} needs {COLOR} with a column of categories")),
            (self.pies && numeric, format!("{PIES} shows categories, so it cannot use a numeric {COLOR_SCALE}")),
            (
                self.has_colors_by_name() && numeric,
                format!("colours by name are for categories, so {PALETTE} cannot give them to a numeric {COLOR_SCALE}"),
            ),
            (self.pies && rows_blend, format!("{PIES} shows what was merged; drop it or {OVERLAP}=blend")),
            (self.pies && shaped, format!("{PIES} are round; drop {SHAPE} and {SHAPE_BY}")),
            (
                self.shape.is_some() && self.shape_by.is_some(),
                format!("{SHAPE} and {SHAPE_BY} both set the shape; drop one"),
            ),
            (
                self.labels.is_some_and(|n| n > 0)
                    && self.label.is_none()
                    && self.by_region.is_none()
                    && self.label_text.is_none(),
                format!("{LABELS} needs {LABEL}, the column of names"),
            ),
            (self.bbox.is_some() && self.camera.is_some(), format!("{BBOX} and {CAMERA} both set the view; drop one")),
            (
                self.bbox.is_some() && self.fit == Fit::Bulk,
                format!("{BBOX} and {FIT}=bulk both set the view; drop one"),
            ),
            (self.camera.is_some() && self.is_projection_open(), format!("{CAMERA} needs its {PROJECTION}")),
            (
                self.proj_string.is_some() && self.projection != Projection::Auto,
                "a PROJ string and another projection are both set; drop one".to_owned(),
            ),
            (self.zero && self.bbox.is_some(), format!("{ZERO} and {BBOX} both set the view; drop one")),
            (self.zero && self.log_x && self.log_y, format!("log axes have no zero; drop {ZERO}")),
            (
                self.equal_aspect && self.log_x != self.log_y,
                format!("{EQUAL_ASPECT} needs two linear axes or two log axes"),
            ),
            (self.is_plane() && self.crs.is_some(), format!("{CRS} is for maps; drop it or {PROJECTION}=plane")),
            (
                self.place_names.is_some_and(|count| count > 0)
                    && (self.is_plane() || self.bare || self.basemap == Basemap::None),
                format!("{PLACE_NAMES} are part of the base map, and this picture has none; drop them"),
            ),
            (
                self.raster_opacity.is_some() && !basemap_file,
                format!("{RASTER_OPACITY} needs a {BASEMAP} of raster tiles"),
            ),
            (self.is_plane() && basemap_file, format!("{BASEMAP} is for maps; drop it or {PROJECTION}=plane")),
            (
                self.bare && (has_text || legend_options || basemap_file),
                format!(
                    "{BARE} draws symbols only; drop it, or the title, caption, labels, legend and base map options"
                ),
            ),
        ]
    }
}
