//! The few rows that lie far from all the rest.
//!
//! A box starts as the data less its outermost few on each side, and takes in every row that lies near it until
//! none does. The edge of a cloud is taken in step by step; what stays outside is stray.

use super::edges::{EdgeRow, Edges, KEPT};
use super::extent::{Extent, eastward};
use crate::geo::Projector;
use crate::rect::Rect;
use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};

/// A row is near if it lies within this share of the box's size.
const NEAR: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strays {
    pub count: u64,
    /// The first few, in reading order.
    #[serde(skip)]
    pub first: Vec<EdgeRow>,
    /// Of all the other rows.
    pub bulk: Extent,
}

/// One row in fifty, or up to five of a small table.
fn few(rows: u64) -> usize {
    ((rows / 50).max(5).min(rows / 6) as usize).min(KEPT - 1)
}

/// Positions in units in which nearness is judged.
struct Ground<'a> {
    plane: Option<&'a Projector>,
    is_eastward: bool,
    /// The length of a degree of longitude, in degrees of latitude.
    parallel: f64,
}

impl Ground<'_> {
    fn of(&self, position: DVec2) -> DVec2 {
        match self.plane {
            Some(plane) => plane.world_from_data(position).unwrap_or(position),
            None => position.with_x(self.parallel * if self.is_eastward { eastward(position.x) } else { position.x }),
        }
    }

    /// The box and all that is near it. Each axis of a chart has its own units.
    fn around(&self, bulk: Rect) -> Rect {
        let reach = match self.plane {
            Some(_) => bulk.size().map(|size| if size > 0.0 { NEAR * size } else { f64::INFINITY }),
            None => DVec2::splat(Some(NEAR * bulk.size().max_element()).filter(|reach| *reach > 0.0).unwrap_or(360.0)),
        };
        Rect { min: bulk.min - reach, max: bulk.max + reach }
    }

    /// All that is near, once the box has taken in what it can.
    fn grown(&self, mut bulk: Rect, rows: &[EdgeRow]) -> Rect {
        loop {
            let near = self.around(bulk);
            let within = rows.iter().map(|row| self.of(row.position)).filter(|point| near.contains(*point));
            let wider = within.fold(bulk, Rect::including);
            if wider == bulk {
                return near;
            }
            bulk = wider;
        }
    }
}

impl Strays {
    /// `projector` is the survey's.
    pub fn find(edges: &Edges, projector: Option<&Projector>) -> Option<Self> {
        let few = few(Some(edges.count - edges.at_origin).filter(|placed| *placed >= 3)?);
        let range = |side: usize| [edges.depth(side, few), -edges.depth(side + 1, few)];
        let (mut across, [south, north]) = (range(0), range(2));
        let width = |[west, east]: [f64; 2]| east - west;
        // The margin is for rounding: in one hemisphere the two are equal.
        let is_eastward = !edges.is_plane && width(range(4)) < width(across) - 1e-6;
        if is_eastward {
            across = range(4);
        }
        let parallel = south.midpoint(north).to_radians().cos();
        let ground = Ground { plane: projector.filter(|_| edges.is_plane), is_eastward, parallel };
        let core = Rect::bounding([ground.of(dvec2(across[0], south)), ground.of(dvec2(across[1], north))]);

        let mut rows = edges.sides.concat();
        let mut near = ground.grown(core, &rows);
        let origin = edges.first_at_origin.map(|place| EdgeRow { position: DVec2::ZERO, place });
        if rows.iter().chain(&origin).all(|row| near.contains(ground.of(row.position))) {
            return None;
        }
        rows.sort_unstable_by_key(|row| (row.place, row.position.to_array().map(f64::to_bits)));
        rows.dedup();
        if rows.iter().filter(|row| !near.contains(ground.of(row.position))).count() > few {
            near = ground.around(Rect::bounding(rows.iter().map(|row| ground.of(row.position))));
        }
        rows.extend(origin);
        let mut strays = Self { count: 0, first: Vec::new(), bulk: Extent::default() };
        for row in rows {
            if near.contains(ground.of(row.position)) {
                strays.bulk.include(row.position);
            } else {
                strays.count += if row.position == DVec2::ZERO && !edges.is_plane { edges.at_origin } else { 1 };
                strays.first.push(row);
            }
        }
        strays.first.sort_by_key(|row| row.place);
        strays.first.truncate(3);
        (strays.count > 0).then_some(strays)
    }
}
