//! The projection, and the part of the world that is shown.

use crate::choices::Fit;
use crate::error::{Error, Result};
use crate::geo::{Camera, Projector};
use crate::option::{BBOX, CAMERA};
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ViewSpec {
    pub projection: ProjectionSpec,
    pub fit: Fit,
    pub scope: Scope,
    pub raster_opacity: Option<f64>,
    pub place_names: Option<usize>,
    /// The part of the world whose heaviest categories get the colours, once a `bbox` has decided that.
    pub colored_area: Option<Rect>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum ProjectionSpec {
    #[default]
    Auto,
    EqualEarth,
    Mercator,
    Local,
    AlbersUsa,
    Robinson,
    Mollweide,
    Epsg(u32),
    /// A PROJ string.
    Definition(String),
    Plane(PlaneSpec),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlaneSpec {
    /// Of x and y.
    pub is_log: [bool; 2],
    pub includes_zero: bool,
    pub has_equal_aspect: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Scope {
    #[default]
    Data,
    /// West, south, east and north, or the same in a plane's units.
    Bbox([f64; 4]),
    Exact(ExactView),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExactView {
    pub center: DVec2,
    pub zoom: f64,
    /// The central meridian of a map, or the stretch of a plane.
    pub parameter: f64,
}

impl From<[f64; 4]> for ExactView {
    fn from([x, y, zoom, parameter]: [f64; 4]) -> Self {
        Self { center: dvec2(x, y), zoom, parameter }
    }
}

impl ExactView {
    pub fn numbers(self) -> [f64; 4] {
        [self.center.x, self.center.y, self.zoom, self.parameter]
    }

    pub fn check(self, is_plane: bool) -> Result<()> {
        let parameter_fits = if is_plane { self.parameter > 0.0 } else { self.parameter.abs() <= 360.0 };
        if self.numbers().iter().all(|number| number.abs() < 1e200) && self.zoom > 1e-200 && parameter_fits {
            return Ok(());
        }
        Err(Error::usage(format!("{CAMERA} is not a view; copy it from the viewer, or use {BBOX}")))
    }
}

impl ProjectionSpec {
    /// The projection and the view that give exactly this projector and camera, whatever the data.
    pub fn pinned(&self, projector: &Projector, camera: Camera) -> (Self, ExactView) {
        let (projection, parameter) = match (projector, self) {
            (Projector::EqualEarth { meridian }, _) => (Self::EqualEarth, *meridian),
            (Projector::Mercator { meridian }, _) => (Self::Mercator, *meridian),
            (Projector::AlbersUsa, _) => (Self::AlbersUsa, 0.0),
            (Projector::Plane { stretch, .. }, _) => (self.clone(), *stretch),
            // Its centre takes two numbers, and a view has room for one.
            (Projector::Crs(crs), Self::Local) => (Self::Definition(crs.definition().to_owned()), 0.0),
            (Projector::Crs(crs), Self::Robinson | Self::Mollweide) => {
                (self.clone(), (crs.origin().x * 1e9).round() / 1e9)
            }
            (Projector::Crs(_), _) => (self.clone(), 0.0),
        };
        (projection, ExactView { center: camera.center, zoom: camera.zoom, parameter })
    }

    /// As the option takes it.
    pub fn text(&self) -> String {
        match self {
            Self::Auto => "auto".to_owned(),
            Self::EqualEarth => "equal-earth".to_owned(),
            Self::Mercator => "mercator".to_owned(),
            Self::Local => "local".to_owned(),
            Self::AlbersUsa => "albers-usa".to_owned(),
            Self::Robinson => "robinson".to_owned(),
            Self::Mollweide => "mollweide".to_owned(),
            Self::Epsg(code) => format!("EPSG:{code}"),
            Self::Definition(text) => text.clone(),
            Self::Plane(_) => "plane".to_owned(),
        }
    }
}

impl ViewSpec {
    pub fn plane(&self) -> Option<PlaneSpec> {
        if let ProjectionSpec::Plane(plane) = self.projection { Some(plane) } else { None }
    }

    pub fn is_plane(&self) -> bool {
        self.plane().is_some()
    }

    /// Whether x and y have scales of their own.
    pub fn is_stretched(&self) -> bool {
        self.plane().is_some_and(|plane| !plane.has_equal_aspect)
    }

    pub fn bbox(&self) -> Option<[f64; 4]> {
        if let Scope::Bbox(bbox) = self.scope { Some(bbox) } else { None }
    }

    pub fn exact(&self) -> Option<ExactView> {
        if let Scope::Exact(exact) = self.scope { Some(exact) } else { None }
    }
}
