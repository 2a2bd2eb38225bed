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
pub fn extend(numbers: &mut Vec<f64>, text: &[u8], mut fields: impl Iterator<Item = Range<usize>>) -> Evidence {
    let (mut evidence, mut are_long) = (Evidence::default(), false);
    loop {
        let other = match are_long {
            false => extend_by(numbers, &mut evidence, &mut fields, |field| Digits::of(text, field), Digits::number),
            true => {
                extend_by(numbers, &mut evidence, &mut fields, |field| LongDigits::of(text, field), LongDigits::number)
            }
        };
        let Some(field) = other else { return evidence };
        let Some((number, _, is_proof)) = leading(&text[field.clone()]).filter(|own| own.1 == field.len()) else {
            return evidence;
        };
        numbers.push(number);
        evidence.count(is_proof);
        are_long |= field.len() > 15;
    }
}

/// Gives the first field that `digits` does not take.
#[inline(never)]
fn extend_by<D: Copy + Default>(
    numbers: &mut Vec<f64>,
    evidence: &mut Evidence,
    fields: &mut impl Iterator<Item = Range<usize>>,
    digits: impl Fn(Range<usize>) -> Option<(D, Option<bool>)>,
    number: impl Fn(&D) -> f64,
) -> Option<Range<usize>> {
    let (mut found, mut seen) = ([D::default(); 32], Evidence::default());
    loop {
        // Two short loops, since a processor cannot overlap the steps of one long one.
        let (mut count, mut other) = (0, None);
        for (place, field) in found.iter_mut().zip(&mut *fields) {
            let Some((own, is_proof)) = digits(field.clone()) else {
                other = Some(field);
                break;
            };
            (*place, count) = (own, count + 1);
            seen.count(is_proof);
        }
        numbers.extend(found[..count].iter().map(&number));
        if count < found.len() {
            evidence.add(seen);
            return other;
        }
    }
}

#[inline(always)]
fn vector(bytes: &[u8]) -> u8x16 {
    u8x16::from(bytes.first_chunk::<16>().copied().unwrap_or_default())
}

/// Sixteen digits as four numbers.
#[inline(always)]
fn in_fours(digits: u8x16) -> i32x4 {
    let pairs: i16x8 = cast((cast::<_, u16x8>(digits) * u16x8::splat(10 << 8 | 1)) >> 8);
    pairs.dot(i16x8::from([100, 1, 100, 1, 100, 1, 100, 1]))
}

/// A bit for each byte that is not the value of a digit.
#[inline(always)]
fn others(digits: u8x16) -> u32 {
    (!digits.min(u8x16::splat(9)).simd_eq(digits)).to_bitmask()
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
        let last = |count: usize| vector(&MASKS[count & 15..]);
        let (window, negative) = (text.get(..end)?.last_chunk::<17>()?, *text.get(start)? == b'-');
        let length = Some(end.wrapping_sub(start + usize::from(negative)))
            .filter(|length| (1..16).contains(length) && cfg!(target_endian = "little"))?;
        let [mut digits, shifted] = [&window[1..], window].map(|bytes| vector(bytes) - u8x16::splat(b'0'));
        digits &= last(length);
        let others = others(digits);
        let (mut fraction, mut is_proof) = (0, None);
        if others != 0 {
            fraction = 15 - (others.trailing_zeros() & 15) as usize;
            if others & (others - 1) != 0 || window[16 - fraction] != b'.' || length == fraction + 1 {
                return None;
            }
            digits = digits & last(fraction) | shifted & !last(fraction) & last(length - 1);
            is_proof = Some(fraction != 3 || length > 7 || window[17 - length] == b'0');
        }
        Some((Self { groups: in_fours(digits), divisor: signed(POWERS[fraction], negative) }, is_proof))
    }

    /// Everything is exact up to the one division, which rounds correctly.
    #[inline(always)]
    fn number(&self) -> f64 {
        let [a, b, c, d] = self.groups.to_array();
        (f64::from(a * 10_000 + b) * 1e8 + f64::from(c * 10_000 + d)) / self.divisor
    }
}

/// Up to 19 digits, which is more than programs write of a double.
#[derive(Clone, Copy, Default)]
struct LongDigits {
    mantissa: u64,
    fraction: u8,
    negative: bool,
}

impl LongDigits {
    /// As [`Digits::of`], in two vectors.
    #[inline(always)]
    fn of(text: &[u8], Range { start, end }: Range<usize>) -> Option<(Self, Option<bool>)> {
        const MASKS: &[u8] = [[0; 32], [0xFF; 32]].as_flattened();
        let halves = |bytes: &[u8]| [vector(bytes), vector(&bytes[16..])];
        let last = |count: usize| halves(&MASKS[count & 31..]);
        let (window, negative) = (text.get(..end)?.last_chunk::<33>()?, *text.get(start)? == b'-');
        let length = Some(end.wrapping_sub(start + usize::from(negative)))
            .filter(|length| (1..=20).contains(length) && cfg!(target_endian = "little"))?;
        let [own, shifted] = [&window[1..], window].map(|bytes| halves(bytes).map(|half| half - u8x16::splat(b'0')));
        let mut digits = [0, 1].map(|half| own[half] & last(length)[half]);
        let others = others(digits[0]) | others(digits[1]) << 16;
        let (mut fraction, mut is_proof) = (0, None);
        if others != 0 {
            fraction = 31 - (others.trailing_zeros() & 31) as usize;
            if others & (others - 1) != 0 || window[32 - fraction] != b'.' || length == fraction + 1 {
                return None;
            }
            let (after, all) = (last(fraction), last(length - 1));
            digits = [0, 1].map(|half| digits[half] & after[half] | shifted[half] & !after[half] & all[half]);
            is_proof = Some(fraction != 3 || length > 7 || window[33 - length] == b'0');
        } else if length == 20 {
            return None;
        }
        let [[.., first], [a, b, c, d]] = digits.map(|half| in_fours(half).to_array().map(|four| four as u32 as u64));
        let mantissa = first * 10u64.pow(16) + (a * 10_000 + b) * 10u64.pow(8) + (c * 10_000 + d);
        Some((Self { mantissa, fraction: fraction as u8, negative }, is_proof))
    }

    /// Divides in whole numbers to 62 bits or more. The last bit tells of any remainder, so the one rounding is correct.
    #[inline(always)]
    fn number(&self) -> f64 {
        let power = POWERS[usize::from(self.fraction)] as u64;
        let [up, down] = [self.mantissa | 1, power].map(u64::leading_zeros);
        let (dividend, divisor) = (u128::from(self.mantissa << up) << 62, power << down);
        let quotient = (dividend / u128::from(divisor)) as u64;
        let has_remainder = dividend as u64 != quotient.wrapping_mul(divisor);
        let scale = f64::from_bits(u64::from(1023 + down - up - 62) << 52);
        signed((quotient | u64::from(has_remainder)) as i64 as f64 * scale, self.negative)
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

    #[test]
    fn long_numbers_are_rounded_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(17);
        for round in 0..200_000 {
            // Halfway between two doubles, or next to that.
            let tie = ((rng.u64(1 << 52..1 << 53) * 2 + 1) << rng.u32(..3)) + rng.u64(..3) - 1;
            let mut text = match round % 4 {
                0 => (360.0 * rng.f64() - 180.0).to_string(),
                1 => format!("{}.{}", tie / 2, 5 * (tie % 2)),
                _ => (0..rng.usize(1..22)).map(|_| if round % 64 == 2 { '0' } else { rng.digit(10) }).collect(),
            };
            if round % 4 == 2 {
                text.insert(rng.usize(1..=text.len()), '.');
            }
            let within = format!("{}{text},9", "-12.345678,".repeat(3));
            let found = LongDigits::of(within.as_bytes(), 33..33 + text.len());
            let expected = (text.parse::<f64>().unwrap().to_bits(), leading(text.as_bytes()).unwrap().2);
            let fits = text.bytes().filter(u8::is_ascii_digit).count() < 20;
            assert_eq!(
                found.map(|(own, is_proof)| (own.number().to_bits(), is_proof)),
                fits.then_some(expected),
                "{text}"
            );
        }
    }
}
