//! Rows that wait between the two passes, in as few bytes as give them back exactly.
//!
//! Touching fresh memory costs about as much as parsing a row.

use crate::columns::PackedNumbers;
use roundel_core::rows::Row;

pub struct PackedRows {
    len: usize,
    /// x, y, value, how many rows before it were skipped, and combination.
    columns: [PackedNumbers; 5],
}

impl PackedRows {
    pub fn new(rows: &[Row]) -> Self {
        let columns = [
            PackedNumbers::new(rows.iter().map(|row| row.position.x)),
            PackedNumbers::new(rows.iter().map(|row| row.position.y)),
            PackedNumbers::new(rows.iter().map(|row| row.value)),
            // Ids rise, so the last tells whether any is missing.
            match rows.last().is_some_and(|last| last.id as usize + 1 == rows.len()) {
                true => PackedNumbers::Same(0.0),
                false => PackedNumbers::new((0..).zip(rows).map(|(index, row): (u32, _)| f64::from(row.id - index))),
            },
            PackedNumbers::new(rows.iter().map(|row| f64::from(row.combination))),
        ];
        Self { len: rows.len(), columns }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// `rows` must be as many as were packed.
    pub fn unpack(&self, rows: &mut [Row]) {
        let [x, y, value, skipped, combination] = &self.columns;
        (0..).zip(&mut *rows).for_each(|(id, row)| (row.id, row.combination) = (id, 0));
        x.unpack(rows, |row, x| row.position.x = x);
        y.unpack(rows, |row, y| row.position.y = y);
        value.unpack(rows, |row, value| row.value = value);
        if !matches!((skipped, combination), (PackedNumbers::Same(0.0), PackedNumbers::Same(0.0))) {
            skipped.unpack(rows, |row, skipped| row.id += skipped as u32);
            combination.unpack(rows, |row, combination| row.combination = combination as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn rows_of_any_kind_come_back_exactly() {
        let mut rng = fastrand::Rng::with_seed(2);
        let kinds: [fn(&mut fastrand::Rng) -> f64; 7] = [
            |_| 7.25,
            |rng| f64::from(rng.u16(..)),
            |rng| format!("{:.6}", 720.0 * rng.f64() - 360.0).parse().unwrap(),
            |rng| rng.f64(),
            |rng| f64::from(rng.i32(..)),
            |rng| if rng.u8(..) == 0 { 2f64.powi(32) + 1.0 } else { 1.0 },
            |rng| if rng.u8(..) == 0 { [1e100, 1e-100, 0.1 + 0.2, -0.0][rng.usize(..4)] } else { 0.3 },
        ];
        for round in 0..300 {
            let [x, y, value] = [(); 3].map(|()| kinds[rng.usize(..kinds.len())]);
            let mut rows = Vec::new();
            for id in 0..rng.u32(..600) {
                let (position, value) = (dvec2(x(&mut rng), y(&mut rng)), value(&mut rng));
                let row = Row { position, value, id, combination: rng.u32(..=round % 3) };
                rows.extend((round % 2 == 0 || rng.bool()).then_some(row));
            }
            let mut back = vec![Row { combination: 9, ..Row::default() }; rows.len()];
            PackedRows::new(&rows).unpack(&mut back);
            assert_eq!(format!("{back:?}"), format!("{rows:?}"));
        }
    }
}
