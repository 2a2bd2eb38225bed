//! One tile, decoded and projected.

use super::dashes;
use super::id::{TileId, degrees_from_unit};
use super::mvt::{self, Feature, Form};
use super::picture::Picture;
use super::provider::{MAX_TILE_BYTES, is_page, unpacked};
use super::schema::{self, Theme};
use glam::{DVec2, dvec2};
use roundel_core::error::{Error, Result};
use roundel_core::geo::{Path, Projector, clip, signed_area};
use roundel_core::ground::{Class, PlaceName, projected};
use roundel_core::rect::Rect;
use roundel_core::text::listed;

/// Shapes reach this share of a tile into the next, so that no seam shows between the two.
const OVERLAP: f64 = 1.0 / 2048.0;
const MAX_POINTS: usize = 2_000_000;

pub enum Tile {
    /// The source leaves it out.
    Absent,
    Vector(Box<VectorTile>),
    Raster(Picture),
}

#[derive(Default)]
pub struct VectorTile {
    /// In the world, for each class.
    pub shapes: [Vec<Path>; Class::ALL.len()],
    pub names: Vec<PlaceName>,
    /// Its layers, if none of them is of a known schema.
    pub foreign_layers: Option<String>,
    pub is_of_open_map_tiles: bool,
    points: usize,
}

impl Tile {
    pub fn decode(bytes: &[u8], id: TileId, projector: &Projector) -> Result<Self> {
        let bytes = unpacked(bytes, MAX_TILE_BYTES)?;
        if bytes.is_empty() {
            return Ok(Self::Absent);
        } else if let Some(picture) = Picture::decode(&bytes) {
            return picture.map(Self::Raster);
        }
        match VectorTile::decode(&bytes, &Placing { id, projector }) {
            Some(tile) if tile.points > MAX_POINTS => {
                Err(Error::data("it has more than 2 million points; make smaller tiles"))
            }
            Some(tile) => Ok(Self::Vector(Box::new(tile))),
            None if is_page(&bytes) => {
                Err(Error::data("it is an HTML page and no tile; check the address and any key"))
            }
            None => Err(Error::data("it is damaged, or is neither a vector tile nor PNG, JPEG or WebP")),
        }
    }

    /// About what it takes in memory.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Absent => 100,
            Self::Vector(tile) => 1000 + 32 * tile.points,
            Self::Raster(picture) => size_of_val(&picture.texels[..]),
        }
    }
}

/// From within one tile to the world.
pub struct Placing<'a> {
    pub id: TileId,
    pub projector: &'a Projector,
}

impl Placing<'_> {
    fn paths(&self, mut points: Vec<DVec2>, is_ring: bool) -> Vec<Path> {
        if points.len() < 2 {
            return Vec::new();
        }
        if let Projector::Mercator { meridian } = self.projector
            && self.id.zoom > 1
        {
            let turns = (self.id.unit(DVec2::splat(0.5)).x - 0.5 - meridian / 360.0).round();
            let world = |unit: DVec2| dvec2(unit.x - 0.5 - turns, 0.5 - unit.y);
            points.iter_mut().for_each(|point| *point = world(self.id.unit(*point)));
            return vec![Path::new(points)];
        }
        points.iter_mut().for_each(|point| *point = degrees_from_unit(self.id.unit(*point)));
        // An edge across the whole world would be taken for one across the antimeridian.
        projected(self.projector, &clip::in_short_steps(&points, is_ring), is_ring)
    }

    /// The tile's own square.
    pub fn outline(&self) -> Vec<Path> {
        self.paths(square().corners().to_vec(), true)
    }
}

fn square() -> Rect {
    Rect::new(0.0, 0.0, 1.0, 1.0).grown(OVERLAP)
}

impl VectorTile {
    fn decode(bytes: &[u8], placing: &Placing) -> Option<Self> {
        let (mut tile, layers) = (Self::default(), mvt::layers(bytes)?);
        for (layer, theme) in layers.iter().filter_map(|layer| Some((layer, schema::theme(layer.name)?))) {
            for feature in layer.features() {
                let feature = feature?;
                if tile.points > MAX_POINTS {
                    return Some(tile);
                } else if theme == Theme::Places {
                    tile.add_name(&feature, placing)?;
                } else if let Some(class) = schema::class(theme, &feature, placing.id.zoom) {
                    tile.add_shapes(class, feature.paths()?, placing);
                }
            }
        }
        if !tile.shapes[Class::Earth as usize].is_empty() {
            tile.shapes[Class::Sea as usize] = placing.outline();
        }
        tile.is_of_open_map_tiles = layers.iter().any(|layer| schema::is_of_open_map_tiles(layer.name));
        if layers.iter().all(|layer| schema::theme(layer.name).is_none()) {
            tile.foreign_layers = Some(listed(layers.iter().map(|layer| layer.name)));
        }
        Some(tile)
    }

    fn add_name(&mut self, feature: &Feature, placing: &Placing) -> Option<()> {
        let Some((name, importance)) = schema::place(feature).filter(|_| feature.form == Some(Form::Point)) else {
            return Some(());
        };
        let within = feature.paths()?.first().map(|path| path[0]).filter(|point| square().contains(*point));
        let world =
            within.and_then(|point| placing.projector.world_from_data(degrees_from_unit(placing.id.unit(point))));
        self.names.extend(world.map(|world| PlaceName { name: name.to_owned(), world, importance, has_dot: false }));
        self.points += 10;
        Some(())
    }

    fn add_shapes(&mut self, class: Class, paths: Vec<Vec<DVec2>>, placing: &Placing) {
        // All outer rings must run one way, or where two overlap they would cancel.
        let is_reversed = class.is_area() && paths.first().is_some_and(|outer| signed_area(outer) > 0.0);
        for mut path in paths {
            if is_reversed {
                path.reverse();
            }
            let mut pieces = match class.is_area() {
                _ if path.iter().all(|point| square().contains(*point)) => vec![path],
                true => vec![clip::ring_within(path, square())],
                false => clip::line_within(&path, square()),
            };
            if class.is_dashed() {
                let dashes = pieces.iter().flat_map(|piece| dashes::of_line(piece, MAX_POINTS));
                pieces = dashes.take(MAX_POINTS).collect();
            }
            for path in pieces.into_iter().flat_map(|piece| placing.paths(piece, class.is_area())) {
                self.points += path.points.len();
                self.shapes[class as usize].push(path);
            }
            if self.points > MAX_POINTS {
                return;
            }
        }
    }
}
