//! Numbers in as few bytes as give them back exactly. Most coordinates and values have few digits.

pub enum PackedNumbers {
    Same(f64),
    Small(Vec<u16>),
    /// Whole numbers, and the power of ten that they are divided by.
    Decimal(Vec<i32>, f64),
    Exact(Vec<f64>),
}

impl PackedNumbers {
    pub fn new(numbers: impl Iterator<Item = f64> + Clone) -> Self {
        let first = numbers.clone().next().unwrap_or(0.0);
        if numbers.clone().all(|number| number.to_bits() == first.to_bits()) {
            return Self::Same(first);
        }
        let numbers: Vec<f64> = numbers.collect();
        if numbers.iter().all(|number| f64::from(*number as u16).to_bits() == number.to_bits()) {
            return Self::Small(numbers.iter().map(|number| *number as u16).collect());
        }
        let greatest = numbers.iter().step_by(16).fold(0.0, |most: f64, number| most.max(number.abs()));
        // The finest step that a sample allows, and in case of larger numbers, no fraction at all.
        let finest = [1e7, 1e6, 1e4, 1e2].into_iter().find(|divisor| greatest * divisor < 2e9);
        finest
            .into_iter()
            .chain([1.0])
            .find_map(|divisor| Self::decimal(&numbers, divisor))
            .unwrap_or(Self::Exact(numbers))
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Same(_) => 0,
            Self::Small(wholes) => size_of_val(&wholes[..]),
            Self::Decimal(wholes, _) => size_of_val(&wholes[..]),
            Self::Exact(numbers) => size_of_val(&numbers[..]),
        }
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

    /// `rows` must be as many as were packed.
    pub fn unpack<T>(&self, rows: &mut [T], set: impl Fn(&mut T, f64)) {
        match self {
            Self::Same(number) => rows.iter_mut().for_each(|row| set(row, *number)),
            Self::Small(wholes) => rows.iter_mut().zip(wholes).for_each(|(row, whole)| set(row, f64::from(*whole))),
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

    #[test]
    fn degrees_with_seven_decimals_take_four_bytes_and_counts_two() {
        assert_eq!(PackedNumbers::new([-179.123_456_7, 0.1, 52.0].into_iter()).bytes(), 12);
        assert_eq!(PackedNumbers::new([0.0, 7.0, 65_535.0].into_iter()).bytes(), 6);
    }
}
