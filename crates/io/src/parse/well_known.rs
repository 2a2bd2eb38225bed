//! WKB and WKT to geometries.

use crate::source::damaged;
use geozero::error::Result as Flow;
use geozero::{GeomProcessor, GeozeroGeometry};
use glam::{DVec2, dvec2};
use roundel_core::error::Result;
use roundel_core::geo::Geometry;

pub const MAX_NESTING: usize = 100;

/// Collects what geozero's readers report.
#[derive(Default)]
pub struct Tracer {
    pub geometry: Geometry,
    path: Option<Vec<DVec2>>,
    in_polygon: bool,
}

impl GeomProcessor for Tracer {
    fn xy(&mut self, x: f64, y: f64, _: usize) -> Flow<()> {
        self.path
            .as_mut()
            .unwrap_or(&mut self.geometry.points)
            .extend((!x.is_nan() && !y.is_nan()).then_some(dvec2(x, y)));
        Ok(())
    }

    fn empty_point(&mut self, _: usize) -> Flow<()> {
        Ok(())
    }

    fn linestring_begin(&mut self, _: bool, _: usize, _: usize) -> Flow<()> {
        self.path = Some(Vec::new());
        Ok(())
    }

    fn linestring_end(&mut self, _: bool, _: usize) -> Flow<()> {
        let polygon = self.geometry.polygons.last_mut().filter(|_| self.in_polygon);
        polygon.unwrap_or(&mut self.geometry.lines).extend(self.path.take());
        Ok(())
    }

    fn polygon_begin(&mut self, _: bool, _: usize, _: usize) -> Flow<()> {
        self.geometry.polygons.push(Vec::new());
        self.in_polygon = true;
        Ok(())
    }

    fn polygon_end(&mut self, _: bool, _: usize) -> Flow<()> {
        self.in_polygon = false;
        Ok(())
    }
}

pub fn from_wkt(text: &str) -> Option<Geometry> {
    let text = if text.starts_with("SRID=") { text.split_once(';')?.1 } else { text };
    let mut depths = text.bytes().scan(0usize, |depth, byte| {
        *depth = (*depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        Some(*depth)
    });
    if !text.contains('(') || depths.any(|depth| depth > MAX_NESTING) {
        return None;
    }
    let mut tracer = Tracer::default();
    geozero::wkt::Wkt(text).process_geom(&mut tracer).ok()?;
    Some(tracer.geometry)
}

/// Reads ISO and extended WKB. geozero's reader is not used because it recurses without limit.
pub fn from_wkb(bytes: &[u8]) -> Result<Geometry> {
    let mut reader = Wkb { rest: bytes, little_endian: true, geometry: Geometry::default() };
    reader.read(0).ok_or_else(|| damaged("a geometry is not WKB of points, lines or polygons"))?;
    Ok(reader.geometry)
}

struct Wkb<'a> {
    rest: &'a [u8],
    little_endian: bool,
    geometry: Geometry,
}

impl Wkb<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.rest.split_off(..N)?.try_into().ok()?;
        if !self.little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn count(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn point(&mut self, extra_ordinates: usize) -> Option<DVec2> {
        let point = dvec2(f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?));
        self.rest.split_off(..8 * extra_ordinates).map(|_| point)
    }

    fn path(&mut self, extra_ordinates: usize) -> Option<Vec<DVec2>> {
        (0..self.count()?).map(|_| self.point(extra_ordinates)).collect()
    }

    fn read(&mut self, depth: usize) -> Option<()> {
        self.little_endian = self.take::<1>().filter(|[order]| *order < 2 && depth < MAX_NESTING)? == [1];
        let code = self.count()?;
        if code & 1 << 29 != 0 {
            self.count()?;
        }
        let iso = code & 0xFFFF;
        let extra = (code >> 30).count_ones() as usize + [0, 1, 1, 2].get(iso as usize / 1000)?;
        match iso % 1000 {
            1 => {
                let point = self.point(extra)?;
                self.geometry.points.extend((!point.x.is_nan()).then_some(point));
            }
            // An arc passes through its points, which is close enough to place a symbol.
            2 | 8 => self.path(extra).map(|line| self.geometry.lines.push(line))?,
            3 | 17 => {
                let rings = (0..self.count()?).map(|_| self.path(extra)).collect::<Option<_>>()?;
                self.geometry.polygons.push(rings);
            }
            4..=7 | 9..=12 | 15 | 16 => (0..self.count()?).try_for_each(|_| self.read(depth + 1))?,
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use geozero::{CoordDimensions, ToWkb};

    #[test]
    fn our_wkb_reader_agrees_with_geozero_and_refuses_every_cut() {
        let shapes = [
            "POINT(1 2)",
            "MULTIPOINT(1 2,3 4,9 9)",
            "LINESTRING(0 0,4 0)",
            "MULTIPOLYGON(((0 0,4 0,4 4,0 0)),((7 7,8 7,8 8,7 7)))",
        ];
        for wkt in shapes {
            let wkb = geozero::wkt::Wkt(wkt).to_ewkb(CoordDimensions::xy(), Some(4326)).unwrap();
            assert_eq!(from_wkb(&wkb).unwrap().anchor().unwrap(), from_wkt(wkt).unwrap().anchor().unwrap());
            assert!((0..wkb.len()).all(|cut| from_wkb(&wkb[..cut]).is_err()));
        }
        assert!(from_wkb(&[1, 7, 0, 0, 0, 1, 0, 0, 0].repeat(100_000)).is_err());
    }
}
