//! The flat settings in parts.

use super::choices::{Basemap, ColorScale};
use super::fields::Settings;
use crate::basemap::BasemapChoice;
use crate::bind::{ColorType, ColumnSpec, Notation, PositionSpec, RowSpec, regions_file};
use crate::error::Result;
use crate::parse::Filter;
use crate::table::Opening;
use std::path::Path;

impl Settings {
    pub(crate) fn opening(&self) -> Opening {
        Opening {
            delimiter: self.delimiter,
            encoding: self.encoding.clone(),
            skip_rows: self.skip_rows,
            sheet: self.sheet.clone(),
            layer: self.layer.clone(),
            unpivot: self.unpivot,
        }
    }

    pub(crate) fn columns(&self) -> Result<ColumnSpec> {
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        Ok(ColumnSpec {
            position: PositionSpec {
                x: self.x.clone(),
                y: self.y.clone(),
                crs: self.crs.clone(),
                region: self.region.clone(),
                regions: self.regions.clone(),
                region_key: self.region_key.clone(),
                is_plane: self.is_plane(),
                matrix: owned(self.matrix_entries()),
            },
            rows: RowSpec {
                value: self.value.clone(),
                per: self.per.clone(),
                count: self.count.clone(),
                filters: self.filter.iter().map(|text| Filter::parse(text)).collect::<Result<_>>()?,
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

    pub(crate) fn basemap_choice(&self) -> Option<BasemapChoice> {
        let regions = regions_file(&self.columns().ok()?.position).map(Path::to_owned);
        match &self.basemap {
            _ if self.bare || self.is_plane() => None,
            Basemap::None => None,
            Basemap::Auto => Some(regions.map_or(BasemapChoice::BuiltIn, BasemapChoice::Path)),
            Basemap::File(path) => Some(BasemapChoice::Path(path.clone())),
            Basemap::Streets => Some(BasemapChoice::Streets),
        }
    }
}
