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
        let (mut xs, mut ys, mut values, mut combination_bits) = (Vec::new(), Vec::new(), Vec::new(), 0);
        [&mut xs, &mut ys, &mut values].into_iter().for_each(|numbers| numbers.reserve_exact(rows.len()));
        // Each stretch is fetched once for all four.
        for rows in rows.chunks(256) {
            xs.extend(rows.iter().map(|row| row.position.x));
            ys.extend(rows.iter().map(|row| row.position.y));
            values.extend(rows.iter().map(|row| row.value));
            combination_bits = rows.iter().fold(combination_bits, |bits, row| bits | row.combination);
        }
        // Ids rise, so the last tells whether any is missing.
        let skipped = match rows.last().is_some_and(|last| last.id as usize + 1 == rows.len()) {
            true => Vec::new(),
            false => (0..).zip(rows).map(|(index, row): (u32, _)| f64::from(row.id - index)).collect(),
        };
        let combinations = match combination_bits {
            0 => Vec::new(),
            _ => rows.iter().map(|row| f64::from(row.combination)).collect(),
        };
        Self { len: rows.len(), columns: [xs, ys, values, skipped, combinations].map(PackedNumbers::new) }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Fills the rows with as many of its own, starting with that at `first`.
    pub fn unpack(&self, first: usize, rows: &mut [Row]) {
        let [x, y, value, skipped, combination] = &self.columns;
        (first as u32..).zip(&mut *rows).for_each(|(id, row)| (row.id, row.combination) = (id, 0));
        x.unpack(first, rows, |row, x| row.position.x = x);
        y.unpack(first, rows, |row, y| row.position.y = y);
        value.unpack(first, rows, |row, value| row.value = value);
        if !matches!((skipped, combination), (PackedNumbers::Same(0.0), PackedNumbers::Same(0.0))) {
            skipped.unpack(first, rows, |row, skipped| row.id += skipped as u32);
            combination.unpack(first, rows, |row, combination| row.combination = combination as u32);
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
            let (packed, middle) = (PackedRows::new(&rows), rng.usize(..=rows.len()));
            packed.unpack(0, &mut back[..middle]);
            packed.unpack(middle, &mut back[middle..]);
            assert_eq!(format!("{back:?}"), format!("{rows:?}"));
        }
    }
}
