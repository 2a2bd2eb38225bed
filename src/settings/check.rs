//! Refuses settings that are out of range or contradict each other, before any work starts.

use super::choices::{Aggregate, Basemap, ColorScale, Fit, Legend, Overlap, Projection, Scaling, Shape};
use super::fields::Settings;
use crate::error::{Error, Result};
use crate::parse::Filter;
use crate::text::grouped;
use glam::DVec2;

pub const MAX_SIDE_PX: f64 = 32_768.0;
const MAX_TEXT_CHARS: usize = 2_000;
const MAX_LIST_BYTES: usize = 20_000;
const MAX_VARIABLES: usize = 8;

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        self.check_ranges()?;
        self.check_view()?;
        self.filter.iter().try_for_each(|text| Filter::parse(text).map(drop))?;
        match self.contradictions().into_iter().chain(self.contradictions_of_variables()).find(|(holds, _)| *holds) {
            Some((_, message)) => Err(Error::usage(message)),
            None => Ok(()),
        }
    }

    fn check_ranges(&self) -> Result<()> {
        let whole = |number: Option<usize>| number.map(|number| number as f64);
        let ranges = [
            ("times", self.times, 1e-30, 1e30),
            ("max-radius", self.max_radius, 0.001, MAX_SIDE_PX),
            ("max-value", self.max_value, 1e-250, 1e250),
            ("min-radius", self.min_radius, 0.0, self.max_radius.unwrap_or(1_000.0)),
            ("gap", self.gap, 0.0, 1_000.0),
            ("opacity", self.opacity, 0.0, 1.0),
            ("raster-opacity", self.raster_opacity, 0.0, 1.0),
            ("stroke-width", self.stroke_width, 0.0, 1_000.0),
            ("pixel-ratio", self.pixel_ratio, 0.05, 64.0),
            // A GIF is played no faster.
            ("fps", self.fps, 0.1, 50.0),
            ("classes", whole(self.classes), 2.0, 12.0),
            ("groups", whole(self.groups), 1.0, 10_000.0),
            ("place-names", whole(self.place_names), 0.0, 1_000.0),
            ("labels", whole(self.labels), 0.0, 10_000.0),
        ];
        for (name, given, least, greatest) in ranges {
            if let Some(number) = given.filter(|number| !(least..=greatest).contains(number)) {
                let [number, least, greatest] = [number, least, greatest].map(grouped);
                return Err(Error::usage(format!("--{name} is {number}; give a number from {least} to {greatest}")));
            }
        }
        let DVec2 { x: width, y: height } = self.size_px();
        if width.min(height) < 1.0 || (width.max(height) * self.ratio().max(1.0)).round() > MAX_SIDE_PX {
            let ratio = self.pixel_ratio.map_or(String::new(), |ratio| format!(" at --pixel-ratio {ratio}"));
            return Err(Error::usage(format!("--size {width}x{height}{ratio}: each side must be 1 to 32,768 pixels")));
        }
        for (name, breaks) in [("breaks", &self.breaks), ("color-breaks", &self.color_breaks)] {
            if breaks.len() > 11 || !breaks.is_sorted_by(|a, b| a < b) || breaks.iter().any(|v| !v.is_finite()) {
                return Err(Error::usage(format!("--{name} takes up to 11 numbers, each larger than the one before")));
            }
        }
        for (name, list) in [("palette", &self.palette), ("facet-order", &self.facet_order)] {
            if list.as_ref().is_some_and(|list| list.len() > MAX_LIST_BYTES) {
                return Err(Error::usage(format!("--{name} is longer than 20,000 bytes; shorten it")));
            }
        }
        for (name, text) in [
            ("title", &self.title),
            ("caption", &self.caption),
            ("legend-title", &self.legend_title),
            ("color-title", &self.color_title),
            ("x-title", &self.x_title),
            ("y-title", &self.y_title),
            ("projection", &self.proj_string),
        ] {
            if text.as_ref().is_some_and(|text| text.chars().count() > MAX_TEXT_CHARS) {
                return Err(Error::usage(format!("--{name} is longer than 2,000 characters; shorten it")));
            }
        }
        Ok(())
    }

    fn check_view(&self) -> Result<()> {
        if let Some(option) = self.chart_option().filter(|_| !self.is_plane()) {
            return Err(Error::usage(format!("{option} is for charts; use it with --projection plane")));
        }
        if let Some([x, y, zoom, parameter]) = self.camera {
            let parameter_fits = if self.is_plane() { parameter > 0.0 } else { parameter.abs() <= 360.0 };
            if !([x, y, zoom, parameter].iter().all(|v| v.abs() < 1e200) && zoom > 1e-200 && parameter_fits) {
                return Err(Error::usage("--camera is not a view; copy it from the viewer, or use --bbox"));
            }
        }
        let Some(bbox @ [west, south, east, north]) = self.bbox else { return Ok(()) };
        let fault = if !bbox.iter().all(|v| v.abs() <= 1e100) {
            "a number is out of range"
        } else if south >= north {
            "YMIN must be less than YMAX"
        } else if west == east || self.is_plane() && west > east {
            "XMIN must be less than XMAX"
        } else if !self.is_plane()
            && (south < -90.0 || north > 90.0 || west.abs().max(east.abs()).max(east - west) > 360.0)
        {
            "on a map it is west,south,east,north in degrees; for other units use --projection plane"
        } else if self.log_x && west <= 0.0 || self.log_y && south <= 0.0 {
            "a log axis must start above zero"
        } else {
            return Ok(());
        };
        Err(Error::usage(format!("--bbox {west},{south},{east},{north}: {fault}")))
    }

    fn contradictions_of_variables(&self) -> Vec<(bool, &'static str)> {
        let (is_timed, is_matrix) = (self.time.is_some(), self.is_matrix());
        let has_axes = self.x.is_some() || self.x_title.is_some() || self.y_title.is_some();
        let has_view = self.bbox.is_some() || self.zero || self.equal_aspect || self.fit == Fit::Bulk;
        vec![
            (self.cumulative && !is_timed, "--cumulative needs --time"),
            (self.window.is_some() && !is_timed, "--window needs --time"),
            (self.fps.is_some() && !is_timed, "--fps needs --time"),
            (
                self.step.is_some() && !is_timed && self.facet.is_none() && self.color.is_none(),
                "--step needs --time, or a --facet or --color column of times",
            ),
            (self.brushed_columns().len() > MAX_VARIABLES, "--brush takes up to 8 columns; use --filter for the rest"),
            (
                is_matrix && !(2..=MAX_VARIABLES).contains(&self.matrix_entries().len()),
                "--matrix takes 2 to 8 columns, separated by commas",
            ),
            (is_matrix && has_axes, "--matrix makes its own axes; drop --x, --y and their titles"),
            (is_matrix && self.facet.is_some(), "--matrix and --facet both make panels; drop one"),
            (
                is_matrix && (self.log_x || self.log_y),
                "in --matrix, a log axis is written log(COL); drop --log-x and --log-y",
            ),
            (
                is_matrix && has_view,
                "--matrix shows each column whole; drop --bbox, --fit, --zero and --equal-aspect, or use --filter",
            ),
        ]
    }

    fn contradictions(&self) -> Vec<(bool, &'static str)> {
        let graded = self.scaling == Scaling::Graded;
        let classed = self.color_scale == ColorScale::Classed;
        let finds_classes = graded && self.breaks.is_empty() || classed && self.color_breaks.is_empty();
        let asks_classes = self.classes.is_some() || self.classify.is_some();
        let colored = self.color.is_some();
        let numeric =
            !matches!(self.color_scale, ColorScale::Auto | ColorScale::Category) || !self.color_breaks.is_empty();
        let shaped = self.shape_by.is_some() || self.shape.is_some_and(|shape| shape != Shape::Circle);
        let blended = self.overlap == Overlap::Blend;
        let has_regions = self.region.is_some() || self.regions.is_some();
        let aggregated = self.aggregate != Aggregate::Sum;
        let legend_options =
            !self.legend_values.is_empty() || self.legend_title.is_some() || self.legend_position.is_some();
        let has_text = self.title.is_some() || self.caption.is_some() || self.labels.is_some_and(|n| n > 0);
        let basemap_file = matches!(self.basemap, Basemap::File(_) | Basemap::Streets);
        let bad_delimiter = self.delimiter.is_some_and(|c| !c.is_ascii() || matches!(c, '"' | '\n' | '\r'));
        let bad_legend_values =
            self.legend_values.len() > 12 || !self.legend_values.iter().all(|v| (1e-250..1e250).contains(v));
        vec![
            (self.y.is_some() && self.x.is_none(), "--y needs --x"),
            (has_regions && self.x.is_some(), "--region and --x both place the rows; drop one"),
            (has_regions && self.crs.is_some(), "--crs is for coordinates; drop it, or --region and --regions"),
            (has_regions && self.is_plane(), "--region is for maps; drop it or --projection plane"),
            (self.region_key.is_some() && self.regions.is_none(), "--region-key needs --regions FILE"),
            (self.times.is_some() && self.per.is_none(), "--times multiplies a rate, so it needs --per"),
            (self.facet_order.is_some() && self.facet.is_none(), "--facet-order needs --facet"),
            (bad_delimiter, "--delimiter must be an ASCII character other than a quote or a line end"),
            (!self.breaks.is_empty() && !graded, "--breaks needs --scaling graded"),
            (self.breaks.iter().any(|v| *v < 0.0), "--breaks are magnitudes, so none can be negative"),
            (
                asks_classes && !finds_classes,
                "--classes and --classify need --scaling graded or --color-scale classed, and no given breaks",
            ),
            (graded && !self.legend_values.is_empty(), "a graded legend shows the classes; drop --legend-values"),
            (bad_legend_values, "--legend-values takes up to 12 numbers above zero"),
            (self.legend == Legend::None && legend_options, "--legend none contradicts the other --legend options"),
            (self.groups.is_some() && self.overlap != Overlap::Kmeans, "--groups needs --overlap kmeans"),
            (aggregated && self.value.is_none(), "--aggregate needs --value, the column to take it of"),
            (aggregated && self.per.is_some(), "--per and --aggregate both say how rows combine; drop one"),
            (aggregated && blended, "--aggregate is for merged symbols; drop it or --overlap blend"),
            (
                blended && self.merge_within.is_some(),
                "--merge-within is for merged symbols; drop it or --overlap blend",
            ),
            (
                blended && self.gap.is_some_and(|gap| gap > 0.0),
                "--gap is for merged symbols; drop it or --overlap blend",
            ),
            (
                (self.palette.is_some() || self.color_title.is_some()) && !colored,
                "--palette and --color-title need --color",
            ),
            (
                (self.x_title.is_some() || self.y_title.is_some()) && !self.is_plane(),
                "--x-title and --y-title need --projection plane",
            ),
            (
                (numeric || self.color_scale != ColorScale::Auto) && !colored,
                "--color-scale and --color-breaks need --color",
            ),
            (
                !self.color_breaks.is_empty() && !classed && self.color_scale != ColorScale::Auto,
                "--color-breaks needs --color-scale classed",
            ),
            (self.fill.is_some() && colored, "--fill and --color both set the colour; drop one, or use --palette"),
            (self.pies && !colored, "--pies needs --color with a column of categories"),
            (self.pies && numeric, "--pies shows categories, so it cannot use a numeric --color-scale"),
            (
                self.has_colors_by_name() && numeric,
                "colours by name are for categories, so --palette cannot give them to a numeric --color-scale",
            ),
            (self.pies && blended, "--pies shows what was merged; drop it or --overlap blend"),
            (self.pies && shaped, "--pies are round; drop --shape and --shape-by"),
            (self.shape.is_some() && self.shape_by.is_some(), "--shape and --shape-by both set the shape; drop one"),
            (self.labels.is_some_and(|n| n > 0) && self.label.is_none(), "--labels needs --label, the column of names"),
            (self.bbox.is_some() && self.camera.is_some(), "--bbox and --camera both set the view; drop one"),
            (self.bbox.is_some() && self.fit == Fit::Bulk, "--bbox and --fit bulk both set the view; drop one"),
            (self.camera.is_some() && self.is_projection_open(), "--camera needs its --projection"),
            (
                self.proj_string.is_some() && self.projection != Projection::Auto,
                "a PROJ string and another projection are both set; drop one",
            ),
            (self.zero && self.bbox.is_some(), "--zero and --bbox both set the view; drop one"),
            (self.zero && self.log_x && self.log_y, "log axes have no zero; drop --zero"),
            (self.equal_aspect && self.log_x != self.log_y, "--equal-aspect needs two linear axes or two log axes"),
            (self.is_plane() && self.crs.is_some(), "--crs is for maps; drop it or --projection plane"),
            (
                self.place_names.is_some_and(|count| count > 0)
                    && (self.is_plane() || self.bare || self.basemap == Basemap::None),
                "--place-names are part of the base map, and this picture has none; drop them",
            ),
            (self.raster_opacity.is_some() && !basemap_file, "--raster-opacity needs a --basemap of raster tiles"),
            (self.is_plane() && basemap_file, "--basemap is for maps; drop it or --projection plane"),
            (
                self.bare && (has_text || legend_options || basemap_file),
                "--bare draws symbols only; drop it, or the title, caption, labels, legend and base map options",
            ),
        ]
    }
}
