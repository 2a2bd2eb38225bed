//! A base map in the colours of a theme.

use super::item::{Group, Item};
use super::raster::Raster;
use super::shading::Shading;
use super::street_style;
use super::theme::ThemeColors;
use crate::geo::{Camera, Path};
use crate::ground::{Class, Ground, TileView};
use crate::rect::Rect;
use rayon::prelude::*;
use std::sync::Arc;

const BORDER_WIDTH_PX: f64 = 1.0;
const STATE_LINE_WIDTH_PX: f64 = 0.6;
/// Of the land around the countries that a map is about.
const OTHER_LAND_STRENGTH: f32 = 0.4;

#[derive(Clone)]
pub struct SceneBasemap {
    pub source: Arc<dyn Ground>,
    /// Of a source of tiles, those that were at hand for the scene.
    pub tiles: Option<Arc<TileView>>,
    pub theme: ThemeColors,
    /// Without it, harsh raster tiles are muted.
    pub raster_opacity: Option<f32>,
    /// They lie on the land, the lowest first.
    pub shadings: Vec<Shading>,
    /// Whether the land is pale, since regions of the user's own stand out from it.
    pub is_muted: bool,
    /// The parts of the world in which nothing is drawn.
    pub empty_insets: Vec<Rect>,
    /// Whether the world is a sheet with insets, and has no edge.
    pub has_insets: bool,
}

impl SceneBasemap {
    /// Whether the two look alike wherever both are final.
    pub fn is_like(&self, other: &Self) -> bool {
        let colors =
            |theme: &ThemeColors| ([theme.land, theme.border, theme.other, theme.paper, theme.text], theme.water);
        let look = |basemap: &Self| (colors(&basemap.theme), basemap.raster_opacity, basemap.is_muted);
        Arc::ptr_eq(&self.source, &other.source)
            && look(self) == look(other)
            && (&self.shadings, &self.empty_insets) == (&other.shadings, &other.empty_insets)
    }

    /// Whether no tile that may yet arrive would change that part of the world.
    pub fn is_final_within(&self, area: Rect) -> bool {
        self.tiles.as_ref().is_none_or(|tiles| tiles.is_complete && tiles.request.area().covers(area))
    }

    pub fn shows_at(&self, camera: Camera) -> bool {
        self.has_land_at(camera) || !self.shadings.is_empty()
    }

    /// Its shadings aside.
    pub fn has_land_at(&self, camera: Camera) -> bool {
        self.source.strength(camera) > 0.0
    }

    /// What lies within `clip`, where `viewport` is centred on the camera.
    pub fn groups(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Group> {
        let items = || match &self.tiles {
            Some(tiles) => self.of_tiles(tiles, camera, viewport, clip),
            None => self.of_outlines(camera, viewport, clip),
        };
        let mut groups = Vec::from_iter(self.has_land_at(camera).then(|| Group { name: "base map", items: items() }));
        groups.extend(self.shadings.iter().map(|shading| shading.group(camera, viewport, clip)));
        let in_px = |inset: &Rect| Rect::bounding([inset.min, inset.max].map(|at| camera.px_from_world(viewport, at)));
        for inset in self.empty_insets.iter().map(in_px) {
            for item in groups.iter_mut().flat_map(|group| &mut group.items) {
                if let Item::Area { rings: paths, .. } | Item::Lines { paths, .. } = item {
                    paths.retain(|path| !inset.grown(0.5).covers(path.bounds));
                }
            }
        }
        if let Some(water) = self.water(camera, viewport, clip).filter(|_| self.has_land_at(camera)) {
            groups[0].items.insert(0, water);
        }
        groups
    }

    fn water(&self, camera: Camera, viewport: Rect, clip: Rect) -> Option<Item> {
        let color = self.theme.water.filter(|_| self.tiles.is_none())?.faded(self.source.strength(camera));
        let rings = match self.has_insets {
            true => vec![Path::new(clip.corners().to_vec())],
            false => self.source.globe_within(camera, viewport, clip),
        };
        Some(Item::Area { rings, color })
    }

    fn of_outlines(&self, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Item> {
        let (source, theme) = (&self.source, &self.theme);
        let (strength, outlines) = (source.strength(camera), source.outlines_within(camera, viewport, clip));
        // Borders have the colour of the paper, which shows only on land.
        let color = if source.has_land() { theme.border } else { theme.other }.faded(strength);
        let lines = |paths, width: f64| Item::Lines { paths, color, width, is_round: false };
        let muted = || self.is_muted.then(Default::default);
        if let Some(focus) = source.focus_within(camera, viewport, clip).or_else(muted) {
            let pale = theme.land.faded(OTHER_LAND_STRENGTH);
            // Water must not show through it.
            let pale = if theme.water.is_some() { pale.over(theme.paper) } else { pale };
            return vec![
                Item::Area { rings: outlines.rings, color: pale.faded(strength) },
                lines(outlines.lines, BORDER_WIDTH_PX),
                Item::Area { rings: focus.rings, color: theme.land.faded(strength) },
                lines(focus.lines, BORDER_WIDTH_PX),
            ];
        }
        vec![
            Item::Area { rings: outlines.rings, color: theme.land.faded(strength) },
            lines(source.state_lines_within(camera, viewport, clip), STATE_LINE_WIDTH_PX),
            lines(outlines.lines, BORDER_WIDTH_PX),
        ]
    }

    fn of_tiles(&self, tiles: &Arc<TileView>, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Item> {
        let ground = Item::Area { rings: self.source.globe_within(camera, viewport, clip), color: self.theme.land };
        if tiles.is_raster {
            let (opacity, ground_color) = (self.raster_opacity, self.theme.land);
            let raster = Raster { tiles: tiles.clone(), camera, viewport, clip, opacity, ground_color };
            return vec![ground, Item::Raster(Box::new(raster))];
        }
        // All of a class is one item, so that no seam shows where its tiles meet.
        let item = |class: Class| {
            let (color, width) = street_style::of(class, tiles.zoom, &self.theme)?;
            let paths = Some(tiles.contents.shapes(class, camera, viewport, clip.grown(width / 2.0)))
                .filter(|paths| !paths.is_empty())?;
            Some(if class.is_area() {
                Item::Area { rings: paths, color }
            } else {
                Item::Lines { paths, color, width, is_round: width > 1.5 }
            })
        };
        [ground].into_par_iter().chain(Class::ALL.into_par_iter().filter_map(item)).collect()
    }
}
