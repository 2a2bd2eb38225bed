//! What the tiles under one view show.

use super::id::{TileId, unit_from_degrees};
use super::picture::Picture;
use super::tile::{Placing, Tile};
use glam::{DVec2, Vec4, dvec2};
use roundel_core::geo::{Camera, Path, Projector};
use roundel_core::ground::{Class, PlaceName, TileContents, paths_within};
use roundel_core::rect::Rect;
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct LoadedTiles {
    pub projector: Projector,
    /// For each square, its own tile or the coarser one that stands in for it.
    pub tiles: BTreeMap<TileId, (TileId, Arc<Tile>)>,
}

impl LoadedTiles {
    fn picture_at(&self, unit: DVec2) -> Option<(TileId, &Picture)> {
        let zoom = self.tiles.first_key_value()?.0.zoom;
        let place = Some(unit * f64::from(1u32 << zoom)).filter(|place| place.min_element() >= 0.0)?.as_uvec2();
        let (id, tile) = self.tiles.get(&TileId { zoom, x: place.x, y: place.y })?;
        if let Tile::Raster(picture) = &**tile { Some((*id, picture)) } else { None }
    }
}

impl TileContents for LoadedTiles {
    fn shapes(&self, class: Class, camera: Camera, viewport: Rect, clip: Rect) -> Vec<Path> {
        let mut shapes = Vec::new();
        for (wanted, (id, tile)) in &self.tiles {
            let Tile::Vector(tile) = &**tile else { continue };
            let mut clip = clip;
            if id != wanted {
                let outline = Placing { id: *wanted, projector: &self.projector }.outline();
                let corners = outline.iter().flat_map(|path| [path.bounds.min, path.bounds.max]);
                clip = clip.intersection(Rect::bounding(corners.map(|world| camera.px_from_world(viewport, world))));
            }
            if !clip.is_empty() {
                shapes.extend(paths_within(&tile.shapes[class as usize], class.is_area(), camera, viewport, clip));
            }
        }
        shapes
    }

    fn names(&self) -> Vec<PlaceName> {
        let of_tile = |(_, tile): &(TileId, Arc<Tile>)| {
            if let Tile::Vector(tile) = &**tile { tile.names.clone() } else { Vec::new() }
        };
        self.tiles.values().flat_map(of_tile).collect()
    }

    fn unit(&self, world: DVec2) -> Option<DVec2> {
        if let Projector::Mercator { meridian } = self.projector {
            return ((world.x - meridian / 360.0).abs() <= 0.5)
                .then(|| dvec2((world.x + 0.5).rem_euclid(1.0), 0.5 - world.y));
        }
        self.projector.data_from_world(world).map(unit_from_degrees)
    }

    /// Between its four nearest texels, from whichever tiles have them.
    fn color_at(&self, unit: DVec2) -> [u8; 4] {
        let Some((id, picture)) = self.picture_at(unit) else { return [0; 4] };
        let (side, corner) = (picture.side as f64, id.unit(DVec2::ZERO));
        let place = (unit - corner) * id.count() * side - 0.5;
        let texel = |picture: &Picture, at: DVec2| {
            let [x, y] = at.to_array().map(|along| (along as usize).min(picture.side - 1));
            Vec4::from(picture.texels[y * picture.side + x].map(f32::from))
        };
        let first = (place + 1.0).as_ivec2().as_dvec2() - 1.0;
        let [a, b, c, d] = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| {
            let at = first + step;
            let of_neighbor = || {
                let unit = id.unit((at + 0.5) / side);
                let (id, picture) = self.picture_at(unit)?;
                Some(texel(picture, (unit - id.unit(DVec2::ZERO)) * id.count() * picture.side as f64))
            };
            let is_outside = at.min_element() < 0.0 || at.max_element() >= side;
            is_outside.then(of_neighbor).flatten().unwrap_or_else(|| texel(picture, at))
        });
        let share = (place - first).as_vec2();
        a.lerp(b, share.x).lerp(c.lerp(d, share.x), share.y).to_array().map(|channel| (channel + 0.5) as u8)
    }
}
