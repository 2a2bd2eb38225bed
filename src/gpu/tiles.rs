//! The base map on the device: tiles anchored to the world, each painted once for the zoom of its scene.
//!
//! A tile lives as long as some draw data holds it. Scenes of one zoom share tiles, and where a camera sees past
//! its scene's own, those of other scenes stand in.

use super::context::Gpu;
use super::quad::{Grid, Quad};
use super::toolkit::{Image, Layouts};
use crate::cpu;
use glam::{DVec2, IVec2, UVec2};
use rayon::prelude::*;
use roundel_core::color::Color;
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;
use roundel_core::scene::{Item, Region, Scene, SceneBasemap};
use std::sync::{Arc, Mutex, MutexGuard, Weak};

/// A view is cut into this many tiles each way, so that a redraw takes as many draws at any size.
const TILES_PER_SIDE: u32 = 4;
const TILE_SIDES: std::ops::RangeInclusive<u32> = 256..=1024;
/// Texels this close to the pixels are taken to be on them.
const ALIGNED_PX: f64 = 0.02;

/// The tiles of one look, zoom and pixel phase.
struct Level {
    basemap: SceneBasemap,
    background: Color,
    ratio: f64,
    zoom: f64,
    /// The world position of the corner of tile 0,0.
    origin: DVec2,
    tile_size: UVec2,
}

pub struct Tile {
    level: Arc<Level>,
    index: IVec2,
    fill: Fill,
    /// If not, another scene may have more of the base map for it.
    is_final: bool,
}

enum Fill {
    /// Open sea or land needs no texture. Premultiplied.
    Plain([f32; 4]),
    Image(Image),
}

impl Level {
    fn has_look_of(&self, scene: &Scene) -> bool {
        scene.basemap.as_ref().is_some_and(|basemap| basemap.is_like(&self.basemap))
            && self.background == scene.background
    }

    /// Where the corner of tile 0,0 lies in the picture, in output pixels.
    fn corner(&self, camera: Camera, viewport: Rect, ratio: f64) -> DVec2 {
        let corner = camera.px_from_world(viewport, self.origin) * ratio;
        if corner.abs_diff_eq(corner.round(), ALIGNED_PX) { corner.round() } else { corner }
    }

    /// How many output pixels wide a texel is.
    fn scale(&self, camera: Camera, ratio: f64) -> f64 {
        camera.zoom * ratio / (self.zoom * self.ratio)
    }

    fn suits(&self, scene: &Scene, viewport: Rect) -> bool {
        let corner = self.corner(scene.camera, viewport, scene.ratio);
        let is_aligned = corner == corner.round() && corner.abs().max_element() < 1e8;
        self.has_look_of(scene) && self.zoom == scene.camera.zoom && self.ratio == scene.ratio && is_aligned
    }
}

/// The tiles under one panel, row by row. Their quads are on the device, and then four of the background around them.
pub struct TileBlock {
    tiles: Vec<Arc<Tile>>,
    instances: wgpu::Buffer,
}

impl TileBlock {
    fn new(gpu: &Gpu, tiles: Vec<Arc<Tile>>) -> Self {
        const FAR: f64 = 1e20;
        let (first, level) = (tiles[0].index, &tiles[0].level);
        let place =
            |tile: &Tile| Region { origin: (tile.index - first) * level.tile_size.as_ivec2(), size: level.tile_size };
        let quads = tiles.iter().map(|tile| tile.quad(place(tile), place(tile).origin.as_dvec2(), 1.0));
        let DVec2 { x: right, y: bottom } = place(&tiles[tiles.len() - 1]).rect().max;
        let around = [
            Rect::new(-FAR, -FAR, FAR, 0.0),
            Rect::new(-FAR, bottom, FAR, FAR),
            Rect::new(-FAR, 0.0, 0.0, bottom),
            Rect::new(right, 0.0, FAR, bottom),
        ];
        let around = around.map(|side| Quad::plain(side, level.background.premultiplied()));
        Self { instances: Grid::upload(gpu, quads.chain(around)), tiles }
    }

    pub fn bytes(&self) -> u64 {
        self.tiles.iter().filter_map(|tile| tile.image()).map(Image::bytes).sum()
    }

    /// In output pixels.
    fn place(&self, camera: Camera, viewport: Rect, ratio: f64) -> Rect {
        let [first, last] = [0, self.tiles.len() - 1].map(|index| self.tiles[index].place(camera, viewport, ratio));
        first.union(last)
    }

    /// It covers the whole region.
    fn grid(&self, camera: Camera, viewport: Rect, ratio: f64, region: Region) -> Grid {
        let (place, count) = (self.place(camera, viewport, ratio), self.tiles.len() as u32);
        let seen = (0..).zip(&self.tiles).filter(|(_, tile)| tile.place(camera, viewport, ratio).meets(region.rect()));
        let seen = seen.map(|(index, tile)| (index, tile.image().map(|image| image.binding.clone())));
        let around = (count..count + 4).filter(|_| !place.covers(region.rect())).map(|index| (index, None));
        Grid {
            instances: self.instances.clone(),
            shown: seen.chain(around).collect(),
            corner: place.min,
            scale: self.tiles[0].level.scale(camera, ratio),
            clip: region,
        }
    }
}

impl Tile {
    fn image(&self) -> Option<&Image> {
        if let Fill::Image(image) = &self.fill { Some(image) } else { None }
    }

    /// In output pixels.
    fn place(&self, camera: Camera, viewport: Rect, ratio: f64) -> Rect {
        let (origin, scale) = (self.level.corner(camera, viewport, ratio), self.level.scale(camera, ratio));
        let corner_of = |index: IVec2| origin + index.as_dvec2() * self.level.tile_size.as_dvec2() * scale;
        Rect { min: corner_of(self.index), max: corner_of(self.index + 1) }
    }

    fn quad(&self, shown: Region, corner: DVec2, scale: f64) -> Quad {
        match &self.fill {
            Fill::Plain(color) => Quad::plain(shown.rect(), *color),
            Fill::Image(image) => Quad::part_of(image, shown, corner, scale),
        }
    }

    /// Adds quads for what the tile shows of the uncovered regions, and takes that out of them.
    fn cover(&self, camera: Camera, viewport: Rect, ratio: f64, uncovered: &mut Vec<Region>, quads: &mut Vec<Quad>) {
        let (exact, before) = (self.place(camera, viewport, ratio), quads.len());
        let (place, scale) = (Region::of(exact, 1.0), self.level.scale(camera, ratio));
        let shown = uncovered.iter().filter_map(|region| region.within(place));
        quads.extend(shown.map(|shown| self.quad(shown, exact.min, scale)));
        if quads.len() > before {
            *uncovered = uncovered.iter().flat_map(|region| region.without(place)).collect();
        }
    }
}

#[derive(Default)]
pub struct TileCache(Mutex<Vec<Weak<Tile>>>);

impl TileCache {
    fn lock(&self) -> MutexGuard<'_, Vec<Weak<Tile>>> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn living(&self) -> Vec<Arc<Tile>> {
        let mut tiles = self.lock();
        tiles.retain(|tile| tile.strong_count() > 0);
        tiles.iter().filter_map(Weak::upgrade).collect()
    }

    /// The tiles under an area of one panel. Those that no other scene has are painted.
    pub fn tiles(
        &self,
        gpu: &Gpu,
        layouts: &Layouts,
        scene: &Scene,
        viewport: Rect,
        area: Region,
    ) -> Option<TileBlock> {
        let basemap = scene.basemap.as_ref().filter(|basemap| basemap.shows_at(scene.camera))?;
        let living = self.living();
        let known = living.iter().map(|tile| &tile.level).find(|level| level.suits(scene, viewport));
        let level = known.cloned().unwrap_or_else(|| {
            let seen = Region::of(viewport, scene.ratio).within(area).unwrap_or(area);
            let longest = gpu.device.limits().max_texture_dimension_2d;
            let side = |length: u32| {
                length.div_ceil(TILES_PER_SIDE).clamp(*TILE_SIDES.start(), *TILE_SIDES.end()).min(longest)
            };
            Arc::new(Level {
                basemap: SceneBasemap { tiles: None, ..basemap.clone() },
                background: scene.background,
                ratio: scene.ratio,
                zoom: scene.camera.zoom,
                origin: scene.camera.world_from_px(viewport, seen.origin.as_dvec2() / scene.ratio),
                tile_size: seen.size.map(side),
            })
        });

        let corner = level.corner(scene.camera, viewport, scene.ratio).round().as_ivec2();
        let step = level.tile_size.as_ivec2();
        let first = (area.origin - corner).div_euclid(step);
        let last = (area.origin + area.size.as_ivec2() - 1 - corner).div_euclid(step);
        let place = |index: IVec2| Region { origin: corner + index * step, size: level.tile_size };
        let indices: Vec<IVec2> =
            (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| IVec2::new(x, y))).collect();
        let kept = |index: IVec2| {
            living.iter().find(|tile| Arc::ptr_eq(&tile.level, &level) && tile.index == index && tile.is_final)
        };

        let missing = indices.iter().filter(|index| kept(**index).is_none());
        let missing = missing.fold(Rect::EMPTY, |all, index| all.union(place(*index).rect()));
        let clip = missing.scaled(1.0 / scene.ratio).grown(Item::OVERHANG_PX);
        let shapes = if missing.is_empty() { Vec::new() } else { basemap.groups(scene.camera, viewport, clip) };
        let paint = |pixels: &mut Vec<u8>, index: IVec2| {
            cpu::paint(shapes.as_slice(), Some(scene.background), place(index), scene.ratio, pixels);
            let texels = pixels.as_chunks::<4>().0;
            let fill = match texels[1..] == texels[..texels.len() - 1] {
                true => Fill::Plain(texels[0].map(|channel| f32::from(channel) / 255.0)),
                false => Fill::Image(Image::upload(gpu, "base map tile", layouts, level.tile_size, pixels)),
            };
            let is_final = basemap
                .is_final_within(scene.camera.world_under(viewport, place(index).rect().scaled(1.0 / scene.ratio)));
            let tile = Arc::new(Tile { level: level.clone(), index, fill, is_final });
            self.lock().push(Arc::downgrade(&tile));
            tile
        };
        let tile = |pixels: &mut Vec<u8>, index: &IVec2| kept(*index).cloned().unwrap_or_else(|| paint(pixels, *index));
        Some(TileBlock::new(gpu, indices.par_iter().map_init(Vec::new, tile).collect()))
    }

    /// Covers a region of a panel with its own tiles and the background, over which other scenes' tiles stand in.
    pub fn cover(
        &self,
        scene: &Scene,
        block: Option<&TileBlock>,
        camera: Camera,
        viewport: Rect,
        region: Region,
    ) -> (Option<Grid>, Vec<Quad>) {
        let Some(block) = block else {
            return (None, vec![Quad::plain(region.rect(), scene.background.premultiplied())]);
        };
        let place = Region::of(block.place(camera, viewport, scene.ratio), 1.0);
        let (mut uncovered, mut quads) = (region.without(place), Vec::new());
        if !uncovered.is_empty() {
            let mut others = self.living();
            others.retain(|tile| tile.level.has_look_of(scene));
            let misfit = |tile: &Tile| (tile.level.zoom / camera.zoom).ln().abs();
            others.sort_by(|a, b| misfit(a).total_cmp(&misfit(b)));
            others.iter().for_each(|tile| tile.cover(camera, viewport, scene.ratio, &mut uncovered, &mut quads));
        }
        (Some(block.grid(camera, viewport, scene.ratio, region)), quads)
    }
}
