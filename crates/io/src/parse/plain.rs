//! Numbers as programs write them, such as `-123.45`, read quickly. Anything fancier is left to `number`.

use super::evidence::Evidence;
use bytemuck::cast;
use wide::{f64x2, i16x8, i32x4, u8x16, u16x8};

/// How many fields go through each step together. The steps are short loops with nothing to decide, since a processor
/// cannot overlap the turns of one long one.
const GROUP: usize = 64;
/// More than programs write of a double, and few enough for 64 bits.
const MOST_DIGITS: u8 = 19;
const NO_NUMBER: u8 = 31;
const NEGATIVE: u8 = 32;

static POWERS: [Power; MOST_DIGITS as usize + 1] = {
    let (mut powers, mut exponent) = ([Power { shifted: 0, shift: 0, inverse: 0 }; _], 0);
    while exponent <= MOST_DIGITS as usize {
        let shift = 10u64.pow(exponent as u32).leading_zeros();
        let shifted = 10u64.pow(exponent as u32) << shift;
        powers[exponent] = Power { shifted, shift, inverse: ((1 << 126) / shifted as u128) as u64 };
        exponent += 1;
    }
    powers
};

/// The powers of ten, and from `NEGATIVE` on their negatives. The rest are NaN.
static DIVISORS: [f64; 64] = {
    let (mut divisors, mut exponent) = ([f64::NAN; _], 0);
    while exponent <= MOST_DIGITS as usize {
        divisors[exponent] = 10u64.pow(exponent as u32) as f64;
        divisors[exponent + NEGATIVE as usize] = -divisors[exponent];
        exponent += 1;
    }
    divisors
};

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
        true => mantissa as i64 as f64 / DIVISORS[fraction],
        false => std::str::from_utf8(&bytes[start..at]).ok()?.parse().ok()?,
    };
    Some((signed(magnitude, negative), at, has_point.then(|| fraction != 3 || whole > 3 || bytes[start] == b'0')))
}

/// The fields of one column. One that starts with a quote ends with one.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub text: &'a [u8],
    /// Where the first field starts, then where each field of any column starts in turn.
    pub edges: &'a [u32],
    pub columns: usize,
    /// The bytes between a field and the next.
    pub separator_bytes: u8,
}

/// Adds a number for each field, and gives the places of those that it has not read: any that holds something else, and
/// some near the ends of the text.
pub fn extend(numbers: &mut Vec<f64>, evidence: &mut Evidence, fields: Fields) -> Vec<usize> {
    let mut unread = Vec::new();
    for first in (0..fields.edges.len() - 1).step_by(GROUP * fields.columns) {
        let mut group = Group::of(Fields { edges: &fields.edges[first..], ..fields });
        let found = match group.digits.iter().fold(0, |most, digits| most.max(*digits)) {
            ..16 => short_numbers(&group.fours(fields.text), &group.divisors),
            _ => long_numbers(&group.fours(fields.text), &group.divisors),
        };
        if group.divisors.contains(&NO_NUMBER) {
            unread.extend((0..group.len).filter(|at| group.divisors[*at] == NO_NUMBER).map(|at| numbers.len() + at));
        }
        numbers.extend_from_slice(&found[..group.len]);
        evidence.add(group.evidence(fields.text));
    }
    unread
}

/// How each of some fields is written, if it is a number.
struct Group {
    len: usize,
    /// Where its last digit ends.
    ends: [u32; GROUP],
    digits: [u8; GROUP],
    /// How many of the last digits stay where they are. Those before them move up, over the point.
    staying: [u8; GROUP],
    /// Its place in `DIVISORS`.
    divisors: [u8; GROUP],
}

impl Group {
    #[inline(never)]
    fn of(Fields { text, edges, columns, separator_bytes }: Fields) -> Self {
        let (mut ends, [mut lengths, mut points, mut firsts, mut seconds]) = ([0; GROUP], [[0; GROUP]; 4]);
        let len = (edges.len() - 1).div_ceil(columns).min(GROUP);
        for at in 0..len {
            let (end, start) = (edges[at * columns + 1], edges[at * columns]);
            let head = text.get(start as usize..start as usize + 16).and_then(<[u8]>::first_chunk);
            let Some(head) = head.filter(|_| cfg!(target_endian = "little")) else { continue };
            (ends[at], lengths[at]) = (end, (end - start).min(31) as u8);
            (firsts[at], seconds[at]) = (head[0], head[1]);
            points[at] = (u8x16::from(*head).simd_eq(u8x16::splat(b'.')).to_bitmask() | 1 << 31).trailing_zeros() as u8;
        }
        let mut group = Self { len, ends, digits: [0; GROUP], staying: [0; GROUP], divisors: [0; GROUP] };
        // Both loops run in vectors.
        for (end, first) in group.ends.iter_mut().zip(&firsts) {
            *end = end.wrapping_sub(u32::from(separator_bytes + u8::from(*first == b'"')));
        }
        for at in 0..GROUP {
            let quote = u8::from(firsts[at] == b'"');
            let sign = u8::from(firsts[at] == b'-') | quote & u8::from(seconds[at] == b'-');
            let last = lengths[at].saturating_sub(separator_bytes + quote);
            let has_point = points[at] < last;
            let digits = last.wrapping_sub(quote + sign + u8::from(has_point));
            let whole = points[at].min(last).saturating_sub(quote + sign);
            let (fraction, is_number) = (digits.wrapping_sub(whole), (whole > 0) & (digits <= MOST_DIGITS));
            group.digits[at] = if is_number { digits } else { 0 };
            group.staying[at] = if has_point { fraction } else { digits };
            group.divisors[at] = if is_number { fraction + sign * NEGATIVE } else { NO_NUMBER };
        }
        group
    }

    /// The digits of each field in fours, from `VECTORS` vectors. A field that has anything else becomes no number.
    #[inline(never)]
    fn fours<const VECTORS: usize>(&mut self, text: &[u8]) -> [[i32x4; VECTORS]; GROUP] {
        let mut fours = [[i32x4::ZERO; VECTORS]; GROUP];
        for (at, fours) in fours.iter_mut().enumerate() {
            let start = self.ends[at].wrapping_sub(16 * VECTORS as u32 + 1) as usize;
            let Some(window) = text.get(start..start.wrapping_add(16 * VECTORS + 1)) else {
                self.divisors[at] = NO_NUMBER;
                continue;
            };
            let (unshifted, shifted) = (vectors::<VECTORS>(&window[1..]), vectors::<VECTORS>(window));
            let (staying, wanted) = (last::<VECTORS>(self.staying[at]), last::<VECTORS>(self.digits[at]));
            let mut greatest = u8x16::ZERO;
            for half in 0..VECTORS {
                let joined = unshifted[half] & staying[half] | shifted[half] & !staying[half];
                let values = (joined - u8x16::splat(b'0')) & wanted[half];
                (fours[half], greatest) = (in_fours(values), greatest.max(values));
            }
            if greatest.saturating_add(u8x16::splat(0x80 - 10)).to_bitmask() != 0 {
                self.divisors[at] = NO_NUMBER;
            }
        }
        fours
    }

    /// Counts the points, and those of them that could be thousands separators.
    fn evidence(&self, text: &[u8]) -> Evidence {
        let has_point = |at: &usize| (self.divisors[*at] != NO_NUMBER) & (self.staying[*at] < self.digits[*at]);
        let is_grouped = |at: &usize| has_point(at) & (self.staying[*at] == 3) & (self.digits[*at] <= 6);
        let first_digit = |at: usize| text[self.ends[at] as usize - usize::from(self.digits[at]) - 1];
        let points: u8 = (0..GROUP).map(|at| u8::from(has_point(&at))).sum();
        let ambiguous = match (0..GROUP).fold(false, |any, at| any | is_grouped(&at)) {
            true => (0..GROUP).filter(is_grouped).filter(|at| first_digit(*at) != b'0').count() as u64,
            false => 0,
        };
        Evidence { point: u64::from(points) - ambiguous, ambiguous, ..Evidence::default() }
    }
}

#[inline(always)]
fn vectors<const VECTORS: usize>(bytes: &[u8]) -> [u8x16; VECTORS] {
    std::array::from_fn(|index| u8x16::from(bytes[16 * index..].first_chunk::<16>().copied().unwrap_or_default()))
}

/// A mask of the last bytes.
#[inline(always)]
fn last<const VECTORS: usize>(count: u8) -> [u8x16; VECTORS] {
    static MASKS: [[u8; 32]; 2] = [[0; 32], [0xFF; 32]];
    vectors(&MASKS.as_flattened()[32 - 16 * VECTORS + usize::from(count) % (16 * VECTORS)..])
}

/// Sixteen digits as four numbers.
#[inline(always)]
fn in_fours(digits: u8x16) -> i32x4 {
    let pairs: i16x8 = cast((cast::<_, u16x8>(digits) * u16x8::splat(10 << 8 | 1)) >> 8);
    pairs.dot(i16x8::from([100, 1, 100, 1, 100, 1, 100, 1]))
}

#[inline(always)]
fn in_eights(fours: [i32x4; 2]) -> [i32; 4] {
    i16x8::from_i32x8_saturate(cast(fours)).dot(i16x8::from([10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1])).to_array()
}

/// Of up to 15 digits, two at a time. Everything is exact up to the one division, which rounds correctly.
#[inline(never)]
fn short_numbers(fours: &[[i32x4; 1]; GROUP], divisors: &[u8; GROUP]) -> [f64; GROUP] {
    let mut numbers = divisors.map(|place| DIVISORS[usize::from(place) % DIVISORS.len()]);
    for (pair, fours) in numbers.as_chunks_mut().0.iter_mut().zip(fours.as_flattened().as_chunks().0) {
        let [high, low, next_high, next_low] = in_eights(*fours);
        let both = |first: i32, next: i32| f64x2::from_i32x4_lower2(i32x4::from([first, next, first, next]));
        *pair = ((both(high, next_high) * 1e8 + both(low, next_low)) / f64x2::from(*pair)).to_array();
    }
    numbers
}

#[inline(never)]
fn long_numbers(fours: &[[i32x4; 2]; GROUP], divisors: &[u8; GROUP]) -> [f64; GROUP] {
    let (mut mantissas, mut numbers) = ([0; GROUP], [f64::NAN; GROUP]);
    for (mantissa, fours) in mantissas.iter_mut().zip(fours) {
        let [_, first, second, third] = in_eights(*fours).map(|eight| u64::from(eight as u32));
        *mantissa = first.wrapping_mul(10u64.pow(16)).wrapping_add(second * 10u64.pow(8) + third);
    }
    for at in 0..GROUP {
        if let Some(power) = POWERS.get(usize::from(divisors[at] % NEGATIVE)) {
            numbers[at] = signed(power.dividing(mantissas[at]), divisors[at] >= NEGATIVE);
        }
    }
    numbers
}

/// A power of ten, shifted up until its top bit is set.
#[derive(Clone, Copy)]
struct Power {
    shifted: u64,
    shift: u32,
    /// Just under 2^126 divided by that.
    inverse: u64,
}

impl Power {
    /// Divides in whole numbers to 62 bits or more, and rounds correctly.
    #[inline(always)]
    fn dividing(&self, mantissa: u64) -> f64 {
        let up = (mantissa | 1).leading_zeros();
        let dividend = u128::from(mantissa << up);
        // Too small by less than two, which seldom changes the rounding.
        let mut quotient = ((dividend * u128::from(self.inverse)) >> 64) as u64;
        if quotient.wrapping_add(2) & 0xFF <= 2 {
            // The last bit tells of any remainder.
            quotient = ((dividend << 62) / u128::from(self.shifted)) as u64;
            quotient |= u64::from((dividend << 62) as u64 != quotient.wrapping_mul(self.shifted));
        }
        quotient as i64 as f64 * f64::from_bits(u64::from(1023 + self.shift - up - 62) << 52)
    }
}

#[inline]
fn signed(magnitude: f64, negative: bool) -> f64 {
    f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::decimal::Decimal;
    use crate::parse::number;

    /// As one column, with `None` for what is left unread.
    fn read(cells: &[String], evidence: &mut Evidence) -> Vec<Option<u64>> {
        let (mut text, mut edges, mut numbers) = ("-12.345678,".repeat(3), vec![33], Vec::new());
        for cell in cells {
            text += &format!("{cell},");
            edges.push(text.len() as u32);
        }
        text += &"9.".repeat(8);
        let fields = Fields { text: text.as_bytes(), edges: &edges, columns: 1, separator_bytes: 1 };
        let unread = extend(&mut numbers, evidence, fields);
        numbers.iter().enumerate().map(|(at, number)| (!unread.contains(&at)).then_some(number.to_bits())).collect()
    }

    #[test]
    fn both_ways_agree_with_the_standard_library_and_with_the_reader_of_dressed_numbers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let (mut cells, mut expected, mut all_evidence) = (Vec::new(), Vec::new(), Evidence::default());
            for _ in 0..rng.usize(1..150) {
                let (sign, quote) = (["-", ""][rng.usize(..2)], ["\"", ""][rng.usize(..2)]);
                let mut digits = |most: usize| (0..rng.usize(1..most)).map(|_| rng.digit(10)).collect::<String>();
                let text = format!("{sign}{}.{}", digits(8), digits([9, 13][round % 2]));
                let (number, length, is_proof) = leading(text.as_bytes()).unwrap();
                assert_eq!((number, length), (text.parse().unwrap(), text.len()));
                let mut evidence = Evidence::default();
                assert_eq!(number::parse(&text, Decimal::Point, &mut evidence), Some(number));
                assert_eq!(is_proof, Some(evidence.point == 1), "{text}");
                all_evidence.add(evidence);
                cells.push(format!("{quote}{text}{quote}"));
                expected.push(Some(number.to_bits()));
            }
            let mut evidence = Evidence::default();
            assert_eq!((read(&cells, &mut evidence), evidence), (expected, all_evidence), "{cells:?}");
        }
    }

    #[test]
    fn anything_else_is_left_unread_and_is_no_evidence() {
        let odd =
            ["", "-", ".", ".5", "-.5", "--1", "1-", "1.2.3", "1e3", "1.5 ", "1/2", "9:", "\"\"", "\"1\"\"\"", "é"];
        for length in [1, 20, 31, 32, 40, 256 + 3] {
            let cells: Vec<String> =
                odd.map(String::from).into_iter().chain(["7".repeat(length), "1".repeat(length.min(15))]).collect();
            let mut evidence = Evidence::default();
            let found = read(&cells, &mut evidence);
            assert_eq!(found.iter().position(Option::is_some), Some(odd.len() + usize::from(length > 1)));
            assert_eq!(evidence, Evidence::default());
        }
    }

    #[test]
    fn long_numbers_are_rounded_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(17);
        let mut cell = |round: usize| {
            // Halfway between two doubles, or next to that.
            let tie = rng.u64(1 << 52..7 << 50) * 2 + 1;
            let mut text = match round % 4 {
                0 => (360.0 * rng.f64() - 180.0).to_string(),
                1 if round % 8 == 1 => ((tie << rng.u32(..9)) + rng.u64(..3) - 1).to_string(),
                1 => format!("{}.{:04}", tie / 16, 625 * (tie % 16) + rng.u64(..3) - 1),
                _ => (0..rng.usize(1..22)).map(|_| if round % 64 == 2 { '0' } else { rng.digit(10) }).collect(),
            };
            if round % 4 == 2 {
                text.insert(rng.usize(1..=text.len()), '.');
            }
            text
        };
        for _ in 0..2000 {
            let cells: Vec<String> = (0..100).map(&mut cell).collect();
            for (text, found) in cells.iter().zip(read(&cells, &mut Evidence::default())) {
                let fits = text.bytes().filter(u8::is_ascii_digit).count() < 20 && text.find('.') < Some(16);
                assert_eq!(found, fits.then(|| text.parse::<f64>().unwrap().to_bits()), "{text}");
            }
        }
    }
}
