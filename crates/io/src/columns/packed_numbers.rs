//! Numbers in as few bytes as give them back exactly. Most coordinates and values have few digits.

use roundel_core::rounding::ROUNDER;

pub enum PackedNumbers {
    Same(f64),
    Small(Vec<u16>),
    /// Whole numbers, and the power of ten that they are divided by.
    Decimal(Vec<i32>, f64),
    Exact(Vec<f64>),
}

impl PackedNumbers {
    /// An empty list stands for any number of zeros.
    pub fn new(mut numbers: Vec<f64>) -> Self {
        let first = numbers.first().copied().unwrap_or(0.0);
        if numbers.iter().all(|number| number.to_bits() == first.to_bits()) {
            return Self::Same(first);
        }
        if let Some(wholes) = wholes(&numbers, |number| rounded(number) as u16, f64::from) {
            return Self::Small(wholes);
        }
        let greatest = numbers.iter().step_by(16).fold(0.0, |most: f64, number| most.max(number.abs()));
        // The finest step that a sample allows, and in case of larger numbers, no fraction at all.
        let finest = [1e7, 1e6, 1e4, 1e2].into_iter().find(|divisor| greatest * divisor < 2e9);
        if let Some(packed) = finest.into_iter().chain([1.0]).find_map(|divisor| Self::decimal(&numbers, divisor)) {
            return packed;
        }
        numbers.shrink_to_fit();
        Self::Exact(numbers)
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
        let found = wholes(numbers, |number| rounded(number * divisor) as i32, |whole| f64::from(whole) / divisor);
        found.map(|wholes| Self::Decimal(wholes, divisor))
    }

    /// All of them, which are that many.
    pub fn unpacked(&self, count: usize) -> Vec<f64> {
        match self {
            Self::Same(number) => vec![*number; count],
            Self::Small(wholes) => wholes.iter().map(|whole| f64::from(*whole)).collect(),
            Self::Decimal(wholes, divisor) => wholes.iter().map(|whole| f64::from(*whole) / divisor).collect(),
            Self::Exact(numbers) => numbers.clone(),
        }
    }

    /// Gives each of the rows a number, starting with that at `first`.
    pub fn unpack<T>(&self, first: usize, rows: &mut [T], set: impl Fn(&mut T, f64)) {
        let rows = rows.iter_mut();
        match self {
            Self::Same(number) => rows.for_each(|row| set(row, *number)),
            Self::Small(wholes) => rows.zip(&wholes[first..]).for_each(|(row, whole)| set(row, f64::from(*whole))),
            Self::Decimal(wholes, divisor) => {
                rows.zip(&wholes[first..]).for_each(|(row, whole)| set(row, f64::from(*whole) / divisor));
            }
            Self::Exact(numbers) => rows.zip(&numbers[first..]).for_each(|(row, number)| set(row, *number)),
        }
    }
}

/// The nearest whole number is in the lowest bits.
#[inline(always)]
fn rounded(number: f64) -> u64 {
    (number + ROUNDER).to_bits()
}

/// `None` unless each number comes back exactly. The loops do not branch, so that they run in vectors.
#[inline(always)]
fn wholes<T: Copy>(numbers: &[f64], pack: impl Fn(f64) -> T, unpack: impl Fn(T) -> f64) -> Option<Vec<T>> {
    let mut wholes = Vec::with_capacity(numbers.len());
    for some in numbers.chunks(256) {
        let start = wholes.len();
        wholes.extend(some.iter().map(|number| pack(*number)));
        let pairs = wholes[start..].iter().zip(some);
        if pairs.fold(0, |bits, (whole, number)| bits | unpack(*whole).to_bits() ^ number.to_bits()) != 0 {
            return None;
        }
    }
    Some(wholes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_with_seven_decimals_take_four_bytes_and_counts_two() {
        assert_eq!(PackedNumbers::new(vec![-179.123_456_7, 0.1, 52.0]).bytes(), 12);
        assert_eq!(PackedNumbers::new(vec![0.0, 7.0, 65_535.0]).bytes(), 6);
    }
}
