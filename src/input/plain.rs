//! Numbers as programs write them, such as `-123.45`, read quickly. Anything fancier is left to `number`.

use super::evidence::Evidence;
use bytemuck::cast;
use std::ops::Range;
use wide::{i16x8, i32x4, u8x16, u16x8};

const POWERS: [f64; 20] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19];

/// The number at the start of the bytes, its length, and whether its point could not be a thousands separator
/// (`None` if it has no point).
#[inline]
pub fn leading(bytes: &[u8]) -> Option<(f64, usize, Option<bool>)> {
    let negative = *bytes.first()? == b'-';
    let start = usize::from(negative);
    let (mut at, mut mantissa) = (start, 0u64);
    let mut digits = |at: &mut usize| {
        let from = *at;
        while let Some(digit) = bytes.get(*at).map(|byte| byte.wrapping_sub(b'0')).filter(|digit| *digit < 10) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(digit));
            *at += 1;
        }
        *at - from
    };
    let whole = digits(&mut at);
    let has_point = bytes.get(at) == Some(&b'.');
    at += usize::from(has_point);
    let fraction = if has_point { digits(&mut at) } else { 0 };
    if whole == 0 {
        return None;
    }
    // Both operands are exact here, so the one division rounds correctly.
    let magnitude = match whole + fraction < 20 && mantissa < 1 << 53 {
        true => mantissa as i64 as f64 / POWERS[fraction],
        false => std::str::from_utf8(&bytes[start..at]).ok()?.parse().ok()?,
    };
    Some((signed(magnitude, negative), at, has_point.then(|| fraction != 3 || whole > 3 || bytes[start] == b'0')))
}

/// Adds the number in each field of the text, up to the first field that holds anything else.
#[inline(never)]
pub fn extend(numbers: &mut Vec<f64>, text: &[u8], mut fields: impl Iterator<Item = Range<usize>>) -> Evidence {
    let (mut evidence, mut found) = (Evidence::default(), [Digits::default(); 32]);
    loop {
        // Two short loops, since a processor cannot overlap the steps of one long one.
        let (mut count, mut other) = (0, None);
        for (digits, field) in found.iter_mut().zip(&mut fields) {
            let Some((own, is_proof)) = Digits::of(text, field.clone()) else {
                other = Some(field);
                break;
            };
            (*digits, count) = (own, count + 1);
            evidence.count(is_proof);
        }
        numbers.extend(found[..count].iter().map(Digits::number));
        match other.map(|field| leading(&text[field.clone()]).filter(|(_, length, _)| *length == field.len())) {
            Some(Some((number, _, is_proof))) => {
                numbers.push(number);
                evidence.count(is_proof);
            }
            None if count == found.len() => {}
            _ => return evidence,
        }
    }
}

/// Up to 15 digits in groups of four, and the signed power of ten that they are to be divided by.
#[derive(Clone, Copy, Default)]
struct Digits {
    groups: i32x4,
    divisor: f64,
}

impl Digits {
    /// Takes a short field in one vector, so that its length causes no branch.
    #[inline(always)]
    fn of(text: &[u8], Range { start, end }: Range<usize>) -> Option<(Self, Option<bool>)> {
        const MASKS: &[u8] = [[0; 16], [0xFF; 16]].as_flattened();
        let vector = |bytes: &[u8]| u8x16::from(bytes.first_chunk::<16>().copied().unwrap_or_default());
        let last = |count: usize| vector(&MASKS[count & 15..]);
        let (window, negative) = (text.get(..end)?.last_chunk::<17>()?, *text.get(start)? == b'-');
        let length = Some(end.wrapping_sub(start + usize::from(negative)))
            .filter(|length| (1..16).contains(length) && cfg!(target_endian = "little"))?;
        let [mut digits, shifted] = [&window[1..], window].map(|bytes| vector(bytes) - u8x16::splat(b'0'));
        digits &= last(length);
        let others = (!digits.min(u8x16::splat(9)).simd_eq(digits)).to_bitmask();
        let (mut fraction, mut is_proof) = (0, None);
        if others != 0 {
            fraction = 15 - (others.trailing_zeros() & 15) as usize;
            if others & (others - 1) != 0 || window[16 - fraction] != b'.' || length == fraction + 1 {
                return None;
            }
            digits = digits & last(fraction) | shifted & !last(fraction) & last(length - 1);
            is_proof = Some(fraction != 3 || length > 7 || window[17 - length] == b'0');
        }
        let pairs: i16x8 = cast((cast::<_, u16x8>(digits) * u16x8::splat(10 << 8 | 1)) >> 8);
        let groups = pairs.dot(i16x8::from([100, 1, 100, 1, 100, 1, 100, 1]));
        Some((Self { groups, divisor: signed(POWERS[fraction], negative) }, is_proof))
    }

    /// Everything is exact up to the one division, which rounds correctly.
    #[inline(always)]
    fn number(&self) -> f64 {
        let [a, b, c, d] = self.groups.to_array();
        (f64::from(a * 10_000 + b) * 1e8 + f64::from(c * 10_000 + d)) / self.divisor
    }
}

#[inline]
fn signed(magnitude: f64, negative: bool) -> f64 {
    f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::number;
    use crate::settings::Decimal;

    #[test]
    fn both_ways_agree_with_the_standard_library_and_with_the_reader_of_dressed_numbers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..20_000 {
            let mut digits = |most: usize| (0..rng.usize(1..most)).map(|_| rng.digit(10)).collect::<String>();
            let text = format!("{}{}.{}", ["-", ""][round % 2], digits(8), digits(16));
            let (number, length, is_proof) = leading(text.as_bytes()).unwrap();
            assert_eq!((number, length), (text.parse().unwrap(), text.len()));
            let mut evidence = Evidence::default();
            assert_eq!(number::parse(&text, Decimal::Point, &mut evidence), Some(number));
            assert_eq!(is_proof, Some(evidence.point == 1), "{text}");
            let is_short = text.trim_start_matches('-').len() < 16;
            let within = format!("-1234.5678.9012,{text},9");
            let short =
                Digits::of(within.as_bytes(), 16..16 + length).map(|(digits, is_proof)| (digits.number(), is_proof));
            assert_eq!(short, is_short.then_some((number, is_proof)), "{text}");
        }
    }
}
