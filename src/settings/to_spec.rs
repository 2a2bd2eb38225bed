//! From the flat settings to a spec, and a view back to settings.

use super::check::Role;
use super::choices::Projection;
use super::fields::Settings;
use crate::spec::{
    ColorScale, LayerSpec, Overlap, PageSpec, PaintSpec, PlaneSpec, ProjectionSpec, Scope, SizeSpec, Spec, TimeSpec,
    ViewSpec, WebSpec,
};
use roundel_core::choices::Legend;
use roundel_core::error::Result;
use roundel_core::format::{Locale, NumberFormat, Template};
#[cfg(feature = "viewer")]
use roundel_core::geo::{Camera, Projector};
use roundel_core::option::{HIGHLIGHT, LABEL_TEXT, TOOLTIP};
use roundel_core::spelling::OptionName;
use roundel_io::bind::{ColorType, ColumnSpec, Notation, PositionSpec, RowSpec};
use roundel_io::parse::Filter;
use roundel_io::table::Opening;
use roundel_io::typefaces::typeface;

const DEFAULT_PAGE_MB: f64 = 16.0;
const DEFAULT_CLASSES: usize = 5;
const DEFAULT_KMEANS_GROUPS: usize = 100;

impl Settings {
    /// Fails if the settings are out of range or contradict each other.
    pub(crate) fn spec(&self, is_sample: bool, role: Role) -> Result<Spec> {
        self.check(role)?;
        let time = TimeSpec { window: self.window.clone(), is_cumulative: self.cumulative, fps: self.fps };
        Ok(Spec {
            page: self.page()?,
            view: self.view(),
            basemap: self.basemap.clone(),
            backend: self.backend,
            web: WebSpec { megabytes: self.page_size.unwrap_or(DEFAULT_PAGE_MB), alt: self.alt.clone() },
            time,
            layers: vec![self.layer(is_sample, role.is_areas)?],
            lead: 0,
            outlines: Vec::new(),
            annotations: Vec::new(),
            is_strict: self.strict,
        })
    }

    /// With exactly this projection and view, for a command that repeats it.
    #[cfg(feature = "viewer")]
    pub(crate) fn pinned(&self, projector: &Projector, camera: Camera) -> Self {
        let (pinned, exact) = self.view().projection.pinned(projector, camera);
        let (projection, proj_string) = match pinned {
            ProjectionSpec::EqualEarth => (Projection::EqualEarth, None),
            ProjectionSpec::Mercator => (Projection::Mercator, None),
            ProjectionSpec::AlbersUsa => (Projection::AlbersUsa, None),
            ProjectionSpec::Plane(_) => (Projection::Plane, None),
            ProjectionSpec::Definition(text) => (Projection::Auto, Some(text)),
            _ => (self.projection, None),
        };
        Self { projection, proj_string, bbox: None, camera: Some(exact.numbers()), ..self.clone() }
    }

    fn page(&self) -> Result<PageSpec> {
        Ok(PageSpec {
            size: self.size_px(),
            has_auto_height: self.auto_height,
            ratio: self.ratio(),
            is_bare: self.bare,
            theme: self.theme,
            background: self.background,
            title: self.title.clone(),
            caption: self.caption.clone(),
            axis_titles: [self.x_title.clone(), self.y_title.clone()],
            land: self.land,
            water: self.water,
            border: self.border,
            typeface: self.font.as_deref().map(typeface).transpose()?.unwrap_or_default(),
            font_size: self.font_size,
            locale: self.locale.as_deref().map_or(Ok(Locale::english()), Locale::find)?,
            subtitle: self.subtitle.clone(),
            credit: self.credit.clone(),
            has_legend: !self.bare && self.legend != Legend::None,
            legend_corner: self.legend_position,
            is_for_print: self.size_mm.is_some(),
            layout: None,
        })
    }

    fn view(&self) -> ViewSpec {
        let exact = self.camera.map(|numbers| Scope::Exact(numbers.into()));
        ViewSpec {
            projection: self.projection_spec(),
            fit: self.fit,
            scope: exact.or(self.bbox.map(Scope::Bbox)).unwrap_or_default(),
            raster_opacity: self.raster_opacity,
            place_names: self.place_names,
            colored_area: None,
        }
    }

    fn projection_spec(&self) -> ProjectionSpec {
        let plane = PlaneSpec {
            is_log: [self.log_x, self.log_y],
            includes_zero: self.zero,
            has_equal_aspect: self.equal_aspect,
        };
        match self.projection {
            Projection::Plane => ProjectionSpec::Plane(plane),
            Projection::Auto if self.is_plane() => ProjectionSpec::Plane(plane),
            Projection::Auto => self.proj_string.clone().map_or(ProjectionSpec::Auto, ProjectionSpec::Definition),
            Projection::EqualEarth => ProjectionSpec::EqualEarth,
            Projection::Mercator => ProjectionSpec::Mercator,
            Projection::Local => ProjectionSpec::Local,
            Projection::AlbersUsa => ProjectionSpec::AlbersUsa,
            Projection::Robinson => ProjectionSpec::Robinson,
            Projection::Mollweide => ProjectionSpec::Mollweide,
            Projection::Epsg(code) => ProjectionSpec::Epsg(code),
        }
    }

    fn layer(&self, is_sample: bool, is_areas: bool) -> Result<LayerSpec> {
        let [label_text, tooltip] =
            [&self.label_text, &self.tooltip].map(|it| it.as_deref().map(Template::parse).transpose());
        let (label_text, tooltip) = (label_text?, tooltip?);
        let signs = self.sign_labels.as_deref().and_then(|names| names.split_once(','));
        let mut columns = self.columns(is_areas)?;
        columns.cells = cells([(&label_text, LABEL_TEXT), (&tooltip, TOOLTIP)]);
        if !is_areas && [&label_text, &tooltip].into_iter().flatten().any(|template| template.has_field("label")) {
            columns.label = columns.label.or(self.region.clone());
        }
        Ok(LayerSpec {
            number: 1,
            name: None,
            is_listed: false,
            is_hidden: false,
            is_areas,
            scale_owner: 1,
            opening: self.opening(),
            columns,
            is_sample,
            facet_order: self.facet_order.clone().filter(|_| self.facet.is_some()).unwrap_or_default(),
            brushes: self.brush.clone(),
            size: SizeSpec {
                scaling: self.scaling,
                times: self.times.unwrap_or(1.0),
                max_radius: self.max_radius,
                max_value: self.max_value,
                min_radius: self.min_radius,
                breaks: self.breaks.clone(),
            },
            class_count: self.classes.unwrap_or(DEFAULT_CLASSES),
            classify: self.classify.unwrap_or_default(),
            overlap: if is_areas { Overlap::Blend } else { self.overlap_in_effect() },
            gap: self.gap,
            leaders: self.leaders,
            kmeans_groups: self.groups.unwrap_or(DEFAULT_KMEANS_GROUPS),
            paint: PaintSpec {
                palette: self.palette.clone(),
                color_scale: self.color_scale,
                color_breaks: self.color_breaks.clone(),
                has_pies: self.pies,
                shape: self.shape,
                fill: self.fill,
                negative_fill: self.negative_fill,
                opacity: self.opacity,
                stroke: self.stroke,
                stroke_width: self.stroke_width,
            },
            legend_values: self.legend_values.clone(),
            legend_title: self.legend_title.clone(),
            color_title: self.color_title.clone(),
            legend: self.legend,
            legend_note: self.legend_note.clone(),
            sign_labels: signs.map(|(up, down)| [up, down].map(|name| name.trim().to_owned())),
            number_format: self.number_format.as_deref().map(NumberFormat::parse).transpose()?,
            labels: self.labels,
            label_names: self
                .label_only
                .iter()
                .flat_map(|names| names.split('|'))
                .map(|it| it.trim().to_owned())
                .collect(),
            label_text,
            tooltip,
        })
    }

    fn opening(&self) -> Opening {
        Opening {
            delimiter: self.delimiter,
            encoding: self.encoding.clone(),
            skip_rows: self.skip_rows,
            sheet: self.sheet.clone(),
            layer: self.layer.clone(),
            unpivot: self.unpivot,
        }
    }

    fn columns(&self, is_areas: bool) -> Result<ColumnSpec> {
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        Ok(ColumnSpec {
            position: PositionSpec {
                x: self.x.clone(),
                y: self.y.clone(),
                crs: self.crs.clone(),
                region: self.region.clone(),
                regions: self.regions.clone(),
                region_key: self.region_key.clone(),
                within: self.within.clone(),
                by_region: self.by_region.clone(),
                is_plane: self.is_plane(),
                band_order: self.facet_order.clone().filter(|_| self.facet.is_none()).unwrap_or_default(),
                matrix: owned(self.matrix_entries()),
            },
            rows: RowSpec {
                value: self.value.clone(),
                per: self.per.clone(),
                count: self.count.clone(),
                filters: self.filter.iter().map(|text| Filter::parse(text)).collect::<Result<_>>()?,
                shows_zeros: is_areas,
                time: self.time.clone(),
                step: self.step,
                notation: self.notation(),
            },
            aggregate: self.aggregate,
            color: self.color.clone(),
            color_type: self.color_type(),
            shape: self.shape_by.clone(),
            facet: self.facet.clone(),
            group: self.merge_within.clone(),
            label: self.label.clone(),
            cells: Vec::new(),
            highlight: self.highlight.as_deref().map(|text| Filter::of_option(text, HIGHLIGHT)).transpose()?,
            brushed: owned(self.brushed_columns()),
        })
    }

    pub(crate) fn notation(&self) -> Notation {
        Notation { decimal: self.decimal, date_format: self.date_format.clone(), time_zone: self.time_zone.clone() }
    }

    fn color_type(&self) -> ColorType {
        match self.color_scale {
            ColorScale::Category => ColorType::Categories,
            ColorScale::Auto if self.pies || self.has_colors_by_name() => ColorType::Categories,
            ColorScale::Auto if self.color_breaks.is_empty() => ColorType::ByCells,
            _ => ColorType::Numbers,
        }
    }
}

/// The columns that some templates show, each once.
fn cells(templates: [(&Option<Template>, OptionName); 2]) -> Vec<(String, OptionName)> {
    let mut cells: Vec<(String, OptionName)> = Vec::new();
    for (template, option) in templates {
        for column in template.iter().flat_map(Template::columns) {
            cells.extend(cells.iter().all(|(known, _)| known != column).then(|| (column.to_owned(), option)));
        }
    }
    cells
}
