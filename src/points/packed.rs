//! Rows that wait between the two passes, in as few bytes as give them back exactly.
//!
//! Touching fresh memory costs about as much as parsing a row, and most coordinates and values have few digits.

use crate::input::Row;

pub struct Packed {
    len: usize,
    /// x, y, value, how many rows before it were skipped, and combination.
    columns: [Column; 5],
}

enum Column {
    Same(f64),
    /// Whole numbers, and the power of ten that they are divided by.
    Decimal(Vec<i32>, f64),
    Exact(Vec<f64>),
}

impl Packed {
    pub fn new(rows: &[Row]) -> Self {
        let columns = [
            Column::new(rows.iter().map(|row| row.position.x)),
            Column::new(rows.iter().map(|row| row.position.y)),
            Column::new(rows.iter().map(|row| row.value)),
            // Ids rise, so the last tells whether any is missing.
            match rows.last().is_some_and(|last| last.id as usize + 1 == rows.len()) {
                true => Column::Same(0.0),
                false => Column::new((0..).zip(rows).map(|(index, row): (u32, _)| f64::from(row.id - index))),
            },
            Column::new(rows.iter().map(|row| f64::from(row.combination))),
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
        if !matches!((skipped, combination), (Column::Same(0.0), Column::Same(0.0))) {
            skipped.unpack(rows, |row, skipped| row.id += skipped as u32);
            combination.unpack(rows, |row, combination| row.combination = combination as u32);
        }
    }
}

impl Column {
    fn new(numbers: impl Iterator<Item = f64> + Clone) -> Self {
        let first = numbers.clone().next().unwrap_or(0.0);
        if numbers.clone().all(|number| number.to_bits() == first.to_bits()) {
            return Self::Same(first);
        }
        let numbers: Vec<f64> = numbers.collect();
        let greatest = numbers.iter().step_by(16).fold(0.0, |most: f64, number| most.max(number.abs()));
        // The finest step that a sample allows, and in case of larger numbers, no fraction at all.
        let finest = [1e7, 1e6, 1e4, 1e2].into_iter().find(|divisor| greatest * divisor < 2e9);
        finest
            .into_iter()
            .chain([1.0])
            .find_map(|divisor| Self::decimal(&numbers, divisor))
            .unwrap_or(Self::Exact(numbers))
    }

    fn decimal(numbers: &[f64], divisor: f64) -> Option<Self> {
        // Adding this rounds, and leaves the whole number in the lowest bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let whole = |number: &f64| (number * divisor + ROUNDER).to_bits() as i32;
        let is_exact = |some: &[f64]| {
            some.iter()
                .fold(true, |all, number| all & ((f64::from(whole(number)) / divisor).to_bits() == number.to_bits()))
        };
        numbers.chunks(256).all(is_exact).then(|| Self::Decimal(numbers.iter().map(whole).collect(), divisor))
    }

    fn unpack(&self, rows: &mut [Row], set: impl Fn(&mut Row, f64)) {
        match self {
            Self::Same(number) => rows.iter_mut().for_each(|row| set(row, *number)),
            Self::Decimal(wholes, divisor) => {
                rows.iter_mut().zip(wholes).for_each(|(row, whole)| set(row, f64::from(*whole) / divisor));
            }
            Self::Exact(numbers) => rows.iter_mut().zip(numbers).for_each(|(row, number)| set(row, *number)),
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
        let kinds: [fn(&mut fastrand::Rng) -> f64; 6] = [
            |_| 7.25,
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
            Packed::new(&rows).unpack(&mut back);
            assert_eq!(format!("{back:?}"), format!("{rows:?}"));
        }
    }

    #[test]
    fn degrees_with_seven_decimals_take_four_bytes() {
        assert!(matches!(Column::new([-179.123_456_7, 0.1, 52.0].into_iter()), Column::Decimal(..)));
    }
}
