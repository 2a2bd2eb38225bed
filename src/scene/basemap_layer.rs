//! A base map in the colours of a theme.

use super::item::{Group, Item};
use super::theme::ThemeColors;
use crate::basemap::BasemapSource;
use crate::color::Color;
use crate::geo::Camera;
use crate::rect::Rect;
use std::sync::Arc;

const LINE_WIDTH_PX: f64 = 0.9;

#[derive(Clone)]
pub struct BasemapLayer {
    pub source: Arc<BasemapSource>,
    land: Color,
    line: Color,
}

impl PartialEq for BasemapLayer {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.land == other.land && self.line == other.line
    }
}

impl BasemapLayer {
    pub fn new(source: Arc<BasemapSource>, theme: &ThemeColors) -> Self {
        // Borders have the colour of the paper, which shows only on land.
        Self { land: theme.land, line: if source.has_land() { theme.border } else { theme.other }, source }
    }

    pub fn shows_at(&self, camera: Camera) -> bool {
        self.source.strength(camera) > 0.0
    }

    /// What lies within `clip`, where `frame` is centred on the camera.
    pub fn group(&self, camera: Camera, frame: Rect, clip: Rect) -> Option<Group> {
        let strength = self.source.strength(camera);
        self.shows_at(camera).then(|| {
            let outlines = self.source.outlines_within(camera, frame, clip);
            let items = vec![
                Item::Area { rings: outlines.rings, color: self.land.faded(strength) },
                Item::Lines { paths: outlines.lines, color: self.line.faded(strength), width: LINE_WIDTH_PX },
            ];
            Group { name: "base map", items }
        })
    }
}
