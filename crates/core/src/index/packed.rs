//! A few columns of up to 256 numbers, each in as few bits as give it back exactly.
//!
//! A column holds each number's distance from its least. Sorted rows are neighbours, so a longitude with six decimals
//! takes about 15 bits. Any number can be read without the others.

use crate::rounding::ROUNDER;
use std::sync::Arc;
use wide::f64x2;

/// So that a place in a block is one byte.
pub const BLOCK_ROWS: usize = 256;
/// Every place in a block.
pub static PLACES: [u8; BLOCK_ROWS] = {
    let (mut places, mut place) = ([0; BLOCK_ROWS], 0);
    while place < BLOCK_ROWS {
        places[place] = place as u8;
        place += 1;
    }
    places
};

/// Few enough that the memory of those which are read soon serves those which are written.
pub const BLOCKS_TOGETHER: usize = 32;

const POWERS_OF_TEN: [f64; 10] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
/// A wider word could lie in nine bytes.
const WIDEST_SHIFTED: u8 = 56;

#[derive(Clone, Copy, Debug, Default)]
struct Header {
    least: u64,
    /// Its first byte.
    start: u32,
    width: u8,
    /// The low bits that all its words share, as those of single-precision numbers do.
    shift: u8,
    /// With it, a word is the bits of `number * 10^decimals + ROUNDER`; without, those of the number.
    decimals: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct Packed<const COLUMNS: usize> {
    headers: [Header; COLUMNS],
    len: u16,
    /// Shared with the blocks beside it.
    bytes: Arc<[u8]>,
}

/// Packs blocks side by side, which spares the allocator and lets the processor read ahead.
#[derive(Clone, Default)]
pub struct Packer<const COLUMNS: usize> {
    /// The headers and lengths of the blocks that are in `bytes`.
    open: Vec<([Header; COLUMNS], u16)>,
    bytes: Vec<u8>,
    packed: Vec<Packed<COLUMNS>>,
}

/// One column on its way into a block.
pub struct Words {
    words: [u64; BLOCK_ROWS],
    len: usize,
    header: Header,
}

impl Default for Words {
    fn default() -> Self {
        Self { words: [0; BLOCK_ROWS], len: 0, header: Header::default() }
    }
}

impl Words {
    #[inline]
    pub fn set_wholes<T>(&mut self, items: &[T], whole: impl Fn(&T) -> u32) {
        let (mut least, mut greatest) = (u32::MAX, 0);
        for (word, whole) in self.words.iter_mut().zip(items.iter().map(whole)) {
            (*word, least, greatest) = (whole.into(), least.min(whole), greatest.max(whole));
        }
        self.finish(items.len(), [least.into(), greatest.into()], None);
    }

    #[inline]
    pub fn set_numbers<T>(&mut self, items: &[T], number: impl Fn(&T) -> f64 + Copy) {
        for (decimals, power) in (0..).zip(POWERS_OF_TEN) {
            // Most tries fail at the first number.
            let ends = self.scaled(&items[..1], number, power).and_then(|_| self.scaled(items, number, power));
            if let Some(ends) = ends {
                return self.finish(items.len(), ends, Some(decimals));
            }
        }
        let (mut least, mut greatest, mut used) = (u64::MAX, 0, 0);
        let first = number(&items[0]).to_bits();
        for (word, bits) in self.words.iter_mut().zip(items.iter().map(|item| number(item).to_bits())) {
            (*word, least, greatest, used) = (bits, least.min(bits), greatest.max(bits), used | bits ^ first);
        }
        self.finish(items.len(), [least, greatest], None);
        let shift = (used.trailing_zeros() % 64) as u8;
        let width = self.header.width - shift;
        (self.header.width, self.header.shift) = if width > WIDEST_SHIFTED { (64, 0) } else { (width, shift) };
    }

    /// The least and the greatest word, if every number comes back exactly. Two are done at once, with no branch.
    #[inline(always)]
    fn scaled<T>(&mut self, items: &[T], number: impl Fn(&T) -> f64, power: f64) -> Option<[u64; 2]> {
        let (mut least, mut greatest) = (f64x2::splat(f64::INFINITY), f64x2::splat(f64::NEG_INFINITY));
        let mut differences = f64x2::ZERO;
        let mut scale = |first: &T, second: &T| {
            let numbers = f64x2::from([number(first), number(second)]);
            let scaled = numbers * power + ROUNDER;
            differences |= ((scaled - ROUNDER) / power) ^ numbers;
            (least, greatest) = (least.fast_min(scaled), greatest.fast_max(scaled));
            scaled.to_array().map(f64::to_bits)
        };
        let (pairs, odd) = items.as_chunks::<2>();
        for (words, [first, second]) in self.words.as_chunks_mut().0.iter_mut().zip(pairs) {
            *words = scale(first, second);
        }
        odd.iter().for_each(|last| self.words[items.len() - 1] = scale(last, last)[0]);
        let ([a, b], [c, d]) = (least.to_array(), greatest.to_array());
        let (least, greatest) = (a.min(b), c.max(d));
        // Only within one power of two do the bits count evenly.
        let is_even = least >= ROUNDER / 1.5 && greatest < ROUNDER / 0.75;
        (differences.to_array().map(f64::to_bits) == [0; 2] && is_even).then(|| [least, greatest].map(f64::to_bits))
    }

    fn finish(&mut self, len: usize, [least, greatest]: [u64; 2], decimals: Option<u8>) {
        let width = (64 - (greatest - least).leading_zeros()) as u8;
        (self.len, self.header) = (len, Header { least, start: 0, width, shift: 0, decimals });
    }

    /// `bytes` has eight to spare.
    fn write(&self, bytes: &mut [u8]) {
        let (Header { least, width, shift, .. }, words) = (self.header, &self.words[..self.len]);
        let (mut at, mut waiting, mut waiting_bits) = (0, 0u64, 0);
        let mut push = |bits: u64, count: u8| {
            waiting |= bits << waiting_bits;
            bytes[at..at + 8].copy_from_slice(&waiting.to_le_bytes());
            let total = waiting_bits + u32::from(count);
            (at, waiting, waiting_bits) = (at + total as usize / 8, waiting.unbounded_shr(total & !7), total % 8);
        };
        let paired = if shift == 0 && width <= WIDEST_SHIFTED / 2 { words.len() / 2 * 2 } else { 0 };
        for [first, second] in words[..paired].as_chunks().0 {
            push((first - least) | (second - least) << width, 2 * width);
        }
        words[paired..].iter().for_each(|word| push((word - least) >> shift, width));
    }
}

impl<const COLUMNS: usize> Packer<COLUMNS> {
    /// The columns are equally long, and not empty.
    pub fn push(&mut self, columns: &[Words; COLUMNS]) {
        let len = columns[0].len;
        let headers = columns.each_ref().map(|words| {
            let start = self.bytes.len();
            let end = start + (len * usize::from(words.header.width)).div_ceil(8);
            if end > start {
                self.bytes.resize(end + 8, 0);
                words.write(&mut self.bytes[start..]);
                self.bytes.truncate(end);
            }
            Header { start: start as u32, ..words.header }
        });
        self.open.push((headers, len as u16));
        if self.open.len() == BLOCKS_TOGETHER {
            self.close();
        }
    }

    fn close(&mut self) {
        // A word is read as eight bytes.
        self.bytes.extend([0; 8]);
        let bytes: Arc<[u8]> = self.bytes[..].into();
        self.packed.extend(self.open.drain(..).map(|(headers, len)| Packed { headers, len, bytes: bytes.clone() }));
        self.bytes.clear();
    }

    /// Empties it for more.
    pub fn take(&mut self) -> impl Iterator<Item = Packed<COLUMNS>> {
        if !self.open.is_empty() {
            self.close();
        }
        self.packed.drain(..)
    }
}

impl<const COLUMNS: usize> Packed<COLUMNS> {
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Gives each item the word at its place.
    #[inline(always)]
    fn read<T>(&self, column: usize, places: &[u8], items: &mut [T], set: impl Fn(&mut T, u64)) {
        let Header { least, start, width, shift, .. } = self.headers[column];
        if width == 0 {
            return items.iter_mut().for_each(|item| set(item, least));
        }
        let (bytes, mask) = (&self.bytes[start as usize..], u64::MAX >> (64 - width));
        let distance = |place: u8| {
            let bit = usize::from(place) * usize::from(width);
            let eight = bytes[bit / 8..bit / 8 + 8].try_into().expect("they are eight");
            u64::from_le_bytes(eight) >> (bit % 8) & mask
        };
        let pairs = items.iter_mut().zip(places);
        match shift {
            0 => pairs.for_each(|(item, place)| set(item, least + distance(*place))),
            _ => pairs.for_each(|(item, place)| set(item, least + (distance(*place) << shift))),
        }
    }

    #[inline(always)]
    pub fn read_wholes<T>(&self, column: usize, places: &[u8], items: &mut [T], set: impl Fn(&mut T, u32)) {
        self.read(column, places, items, |item, word| set(item, word as u32));
    }

    #[inline(always)]
    pub fn read_numbers<T>(&self, column: usize, places: &[u8], items: &mut [T], set: impl Fn(&mut T, f64)) {
        match self.headers[column].decimals {
            None => self.read(column, places, items, |item, word| set(item, f64::from_bits(word))),
            Some(0) => self.read(column, places, items, |item, word| set(item, f64::from_bits(word) - ROUNDER)),
            Some(decimals) => {
                let power = POWERS_OF_TEN[usize::from(decimals)];
                self.read(column, places, items, |item, word| set(item, (f64::from_bits(word) - ROUNDER) / power));
            }
        }
    }

    /// The least of a column of wholes, and a number that none exceeds.
    pub fn span(&self, column: usize) -> [u64; 2] {
        let Header { least, width, shift, .. } = self.headers[column];
        [least, least + (((1 << width) - 1) << shift)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_kind_come_back_exactly_from_any_places() {
        let mut rng = fastrand::Rng::with_seed(22);
        let kinds: [fn(&mut fastrand::Rng) -> f64; 9] = [
            |_| 7.25,
            |rng| f64::from(rng.u16(..)),
            |rng| format!("{:.6}", 720.0 * rng.f64() - 360.0).parse().unwrap(),
            |rng| rng.f64(),
            |rng| f64::from(rng.f32() + 1.0),
            |rng| (rng.f64() - 0.5) * 2f64.powi(rng.i32(-300..300)),
            |rng| rng.i64(..) as f64,
            |rng| f64::from_bits(1f64.to_bits() + rng.u64(..1 << 57)),
            |rng| if rng.u8(..) < 3 { [1e100, 1e-100, 0.1 + 0.2, -0.0, 1e19][rng.usize(..5)] } else { 0.3 },
        ];
        let mut packer = Packer::default();
        for _ in 0..1000 {
            let len = rng.usize(1..=BLOCK_ROWS);
            let [first, second] = [(); 2].map(|()| {
                let kind = kinds[rng.usize(..kinds.len())];
                Vec::from_iter((0..len).map(|_| kind(&mut rng)))
            });
            let greatest = u32::MAX >> rng.u32(..32);
            let wholes = Vec::from_iter((0..len).map(|_| rng.u32(..=greatest)));
            let mut columns: [Words; 3] = Default::default();
            columns[0].set_numbers(&first, |number| *number);
            columns[1].set_wholes(&wholes, |whole| *whole);
            columns[2].set_numbers(&second, |number| *number);
            packer.push(&columns);
            packer.push(&columns);
            let block = packer.take().last().unwrap();

            let places = Vec::from_iter(PLACES[..len].iter().copied().filter(|_| rng.bool()));
            let mut found = vec![(0, 0, 0); places.len()];
            block.read_numbers(0, &places, &mut found, |item, number| item.0 = number.to_bits());
            block.read_wholes(1, &places, &mut found, |item, whole| item.1 = whole);
            block.read_numbers(2, &places, &mut found, |item, number| item.2 = number.to_bits());
            let given = |place: usize| (first[place].to_bits(), wholes[place], second[place].to_bits());
            assert_eq!(found, Vec::from_iter(places.iter().map(|place| given(usize::from(*place)))));
            let [least, most] = block.span(1);
            assert!(wholes.iter().all(|whole| (least..=most).contains(&u64::from(*whole))));
        }
    }

    #[test]
    fn longitudes_within_a_hundredth_of_a_degree_take_fourteen_bits() {
        let mut words = Words::default();
        words.set_numbers(&PLACES, |step| f64::from(-73_985_664 + 39 * i32::from(*step)) / 1e6);
        let mut packer = Packer::default();
        packer.push(&[words]);
        assert_eq!(packer.take().next().unwrap().bytes.len(), 256 * 14 / 8 + 8);
    }
}
