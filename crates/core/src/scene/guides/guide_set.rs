//! What follows the camera but not the symbols: grid, axes, scale bar and credit.

use super::axes::{Axes, Axis};
use super::matrix::{Matrix, MatrixAxis};
use crate::geo::{Camera, Projector, metres_between};
use crate::scene::basemap::SceneBasemap;
use crate::scene::item::Group;
use crate::scene::layout::Layout;
use crate::scene::theme::ThemeColors;
use glam::DVec2;

/// A scale bar is drawn if no scale in the viewport is more than this many times another.
const UNIFORM_SCALE: f64 = 1.15;
/// In a narrower picture a bar would run into the legend.
const SCALE_BAR_FROM_WIDTH_PX: f64 = 500.0;

pub struct Guides {
    pub layout: Layout,
    pub theme: ThemeColors,
    pub projector: Projector,
    pub chart: Option<Chart>,
    pub data_credit: Option<&'static str>,
    /// The user's own, for the base map.
    pub given_credit: Option<String>,
    /// How far each has moved, to be clear of the symbols.
    pub credit_shift: DVec2,
    pub scale_bar_shift: DVec2,
}

pub enum Chart {
    /// With x and y.
    Single([Axis; 2]),
    Matrix(Vec<MatrixAxis>),
}

impl Guides {
    pub fn is_chart(&self) -> bool {
        self.chart.is_some()
    }

    fn axes(&self, camera: Camera) -> Option<Axes<'_>> {
        let Self { layout, theme, projector, chart: Some(Chart::Single(axes)), .. } = self else { return None };
        Some(Axes { axes, layout, camera, projector, theme })
    }

    pub fn matrix(&self, camera: Camera) -> Option<Matrix<'_>> {
        let Self { layout, theme, projector, chart: Some(Chart::Matrix(axes)), .. } = self else { return None };
        Some(Matrix { axes, layout, camera, projector, theme })
    }

    pub fn grids(&self, camera: Camera) -> Vec<Group> {
        let of_matrix = || self.matrix(camera).map(|matrix| matrix.grids());
        self.axes(camera).map(|axes| axes.grids()).or_else(of_matrix).unwrap_or_default()
    }

    pub fn captions(&self, camera: Camera, basemap: Option<&SceneBasemap>) -> Vec<Group> {
        let Self { layout, theme, .. } = self;
        let mut groups: Vec<Group> = self.axes(camera).iter().flat_map(Axes::captions).collect();
        groups.extend(self.matrix(camera).iter().flat_map(Matrix::captions));
        let shifted = |mut group: Group, shift: DVec2| {
            group.items.iter_mut().for_each(|item| item.reposition(|point| point + shift));
            group
        };
        groups.extend(self.scale_bar(camera).map(|bar| shifted(bar, self.scale_bar_shift)));
        let basemap = basemap.filter(|basemap| basemap.has_land_at(camera));
        let built_in = self.data_credit.into_iter().chain(basemap.and_then(|basemap| basemap.source.credit()));
        let mut credits: Vec<&str> = built_in.map(|credit| layout.locale.credit(credit)).collect();
        credits.extend(basemap.and_then(|basemap| basemap.tiles.as_ref()?.credit.as_deref()));
        credits.extend(self.given_credit.as_deref().filter(|given| !given.is_empty() && !credits.contains(given)));
        if !credits.is_empty() {
            groups.push(shifted(layout.credit(&credits.join(" · "), theme), self.credit_shift));
        }
        groups
    }

    fn scale_bar(&self, camera: Camera) -> Option<Group> {
        // An inset has a scale of its own.
        let has_one_scale = !matches!(self.projector, Projector::Plane { .. } | Projector::AlbersUsa);
        if !has_one_scale || !self.layout.has_text || self.layout.size.x < SCALE_BAR_FROM_WIDTH_PX {
            return None;
        }
        let viewport = self.layout.viewports[0];
        let degrees = |px: DVec2| self.projector.data_from_world(camera.world_from_px(viewport, px));
        let metres = |px: DVec2, step: DVec2| Some(metres_between(degrees(px)?, degrees(px + step)?));
        let middle = metres(viewport.center(), DVec2::X)?;
        let (mut least, mut greatest) = (middle, middle);
        for corner in viewport.corners() {
            for step in [DVec2::X, DVec2::Y, DVec2::ONE.normalize()] {
                let scale = metres(corner, step)?;
                (least, greatest) = (least.min(scale), greatest.max(scale));
            }
        }
        (greatest < UNIFORM_SCALE * least).then(|| self.layout.scale_bar(middle, &self.theme))
    }
}
