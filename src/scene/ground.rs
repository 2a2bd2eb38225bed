//! The base map: land and borders, projected once and then cut to each view.

use super::{Group, Item, Path, ThemeColors};
use crate::geo::{Camera, Geometry, Projector, clip, signed_area};
use crate::rect::Rect;
use glam::DVec2;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Natural Earth at 1:50 million and 1:10 million, as scripts/make_assets.py packs it.
const PACKED: [&[u8]; 2] = [include_bytes!("../../assets/land-50m.zst"), include_bytes!("../../assets/land-10m.zst")];
const DETAILED_BELOW_METRES_PER_PX: f64 = 4000.0;
/// The built-in coast is true to about a kilometre, so it fades out between these scales.
const FADE_METRES_PER_PX: [f64; 2] = [120.0, 25.0];

/// In world units.
#[derive(Default)]
struct Outlines {
    rings: Vec<Path>,
    lines: Vec<Path>,
}

pub struct BasemapSource {
    projector: Projector,
    own: Option<Outlines>,
    built_in: [OnceLock<Outlines>; 2],
}

impl BasemapSource {
    /// The user's own shapes, in degrees, or else the built-in ones.
    pub fn new(projector: Projector, own: Option<&Geometry>) -> Self {
        let own = own.map(|geometry| {
            let rings = geometry.polygons.iter().flat_map(|rings| rings.iter().enumerate());
            let mut outlines = Outlines::default();
            for (index, ring) in rings {
                // Holes run against their outer ring, whichever way the file has them.
                outlines.rings.extend(projected(&projector, ring, true).into_iter().map(|mut path| {
                    if (signed_area(&path.points) > 0.0) != (index == 0) {
                        path.points.reverse();
                    }
                    path
                }));
                outlines.lines.extend(projected(&projector, &[ring, &ring[..ring.len().min(1)]].concat(), false));
            }
            outlines.lines.extend(geometry.lines.iter().flat_map(|line| projected(&projector, line, false)));
            outlines
        });
        Self { projector, own, built_in: Default::default() }
    }

    pub fn is_built_in(&self) -> bool {
        self.own.is_none()
    }

    /// How strongly the base map shows, from 0 to 1.
    pub fn strength(&self, camera: Camera) -> f32 {
        let [full, gone] = FADE_METRES_PER_PX;
        let share = (self.projector.metres_per_unit() / camera.zoom / gone).ln() / (full / gone).ln();
        if self.is_built_in() { share.clamp(0.0, 1.0) as f32 } else { 1.0 }
    }

    fn outlines(&self, camera: Camera) -> &Outlines {
        let detail = usize::from(self.projector.metres_per_unit() / camera.zoom < DETAILED_BELOW_METRES_PER_PX);
        let built_in = || self.built_in[detail].get_or_init(|| unpacked(PACKED[detail], &self.projector));
        self.own.as_ref().unwrap_or_else(built_in)
    }

    /// Unpacks ahead of time what that view will need.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn prepare(&self, camera: Camera) {
        if self.strength(camera) > 0.0 {
            self.outlines(camera);
        }
    }

    /// What lies within `clip`, where `frame` is centred on the camera.
    pub fn group(&self, camera: Camera, frame: Rect, clip: Rect, theme: &ThemeColors) -> Option<Group> {
        let strength = Some(self.strength(camera)).filter(|strength| *strength > 0.0)?;
        let outlines = self.outlines(camera);
        let area = camera.world_under(frame, clip);
        let in_px = |path: &Path| {
            let is_seen = path.bounds.meets(area) && (path.bounds.width() + path.bounds.height()) * camera.zoom > 0.5;
            is_seen.then(|| clip.essential(path.points.iter().map(|point| camera.px_from_world(frame, *point)), 1.0))
        };
        let rings = outlines.rings.par_iter().filter_map(in_px).map(|ring| clip::ring_within(ring, clip));
        let lines = outlines.lines.par_iter().filter_map(in_px).flat_map_iter(|line| clip::line_within(&line, clip));
        let has_land = !outlines.rings.is_empty();
        let items = vec![
            Item::Area {
                rings: rings.filter(|ring| ring.len() > 2).map(Path::new).collect(),
                color: theme.land.faded(strength),
            },
            Item::Lines {
                paths: lines.map(Path::new).collect(),
                color: if has_land { theme.border } else { theme.other }.faded(strength),
                width: 0.9,
            },
        ];
        Some(Group { name: "base map", items })
    }
}

fn projected(projector: &Projector, degrees: &[DVec2], is_ring: bool) -> Vec<Path> {
    let in_world =
        |piece: Vec<DVec2>| Path::new(piece.into_iter().filter_map(|point| projector.world_from_data(point)).collect());
    clip::on_globe(degrees, is_ring, projector.domain()).into_iter().map(in_world).collect()
}

fn unpacked(packed: &[u8], projector: &Projector) -> Outlines {
    let bytes = zstd::decode_all(packed).expect("a valid built-in file");
    let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|varint| {
        let zigzag = varint.iter().rev().fold(0i64, |number, byte| number << 7 | i64::from(byte & 0x7f));
        zigzag >> 1 ^ -(zigzag & 1)
    });
    let mut paths: [Vec<Vec<DVec2>>; 2] = Default::default();
    while let (Some(kind), Some(count)) = (numbers.next(), numbers.next()) {
        let mut at = [0, 0];
        let step = |_| {
            at = at.map(|millidegrees| millidegrees + numbers.next().unwrap_or(0));
            DVec2::from(at.map(|millidegrees| millidegrees as f64)) / 1000.0
        };
        paths[kind as usize].push((0..count).map(step).collect());
    }
    let all =
        |kind: usize| paths[kind].par_iter().flat_map_iter(|path| projected(projector, path, kind == 0)).collect();
    Outlines { rings: all(0), lines: all(1) }
}
