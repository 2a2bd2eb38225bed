//! A few columns of up to 256 numbers, each in as few bits as give it back exactly.
//!
//! A column holds each number's distance from its least. Sorted rows are neighbours, so a longitude with six decimals
//! takes about 15 bits. Any number can be read without the others.

use super::bit_packing::{self, LANES, Lanes};
use crate::rounding::ROUNDER;
use prefetch_index::prefetch_index;
use std::ops::RangeInclusive;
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

const LANES_PER_CACHE_LINE: usize = 64 / size_of::<Lanes>();
const POWERS_OF_TEN: [f64; 10] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

#[derive(Clone, Copy, Debug, Default)]
struct Header {
    least: u64,
    start: u32,
    /// Bits beyond the first 32 are packed apart, after those.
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
    bits: Arc<[Lanes]>,
}

/// Packs blocks side by side, which spares the allocator and lets the processor read ahead.
#[derive(Clone, Default)]
pub struct Packer<const COLUMNS: usize> {
    /// The headers and lengths of the blocks that are in `bits`.
    open: Vec<([Header; COLUMNS], u16)>,
    bits: Vec<Lanes>,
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
        let first = whole(&items[0]);
        if items.iter().all(|item| whole(item) == first) {
            return self.finish(items.len(), [first.into(); 2], None);
        }
        // Every processor can compare doubles in vectors, but not every one unsigned wholes.
        let as_double = |item: &T| f64::from_bits(ROUNDER.to_bits() | u64::from(whole(item)));
        let ends = self.set(items, as_double, |pair| pair).map(|end| u64::from(end.to_bits() as u32));
        self.finish(items.len(), ends, None);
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
        (self.header.width, self.header.shift) = (self.header.width - shift, shift);
    }

    /// The least and the greatest word, if every number comes back exactly.
    #[inline(always)]
    fn scaled<T>(&mut self, items: &[T], number: impl Fn(&T) -> f64, power: f64) -> Option<[u64; 2]> {
        let mut differences = f64x2::ZERO;
        let [least, greatest] = self.set(items, number, |numbers| {
            let scaled = numbers * power + ROUNDER;
            let back = if power == 1.0 { scaled - ROUNDER } else { (scaled - ROUNDER) / power };
            differences |= back ^ numbers;
            scaled
        });
        // Only within one power of two do the bits count evenly.
        let is_even = least >= ROUNDER / 1.5 && greatest < ROUNDER / 0.75;
        (differences.to_array().map(f64::to_bits) == [0; 2] && is_even).then(|| [least, greatest].map(f64::to_bits))
    }

    /// Makes the words from doubles, two at once and with no branch. Gives the least and the greatest.
    #[inline(always)]
    fn set<T>(&mut self, items: &[T], number: impl Fn(&T) -> f64, mut change: impl FnMut(f64x2) -> f64x2) -> [f64; 2] {
        let (mut least, mut greatest) = (f64x2::splat(f64::INFINITY), f64x2::splat(f64::NEG_INFINITY));
        let mut words_of = |first: &T, second: &T| {
            let changed = change(f64x2::from([number(first), number(second)]));
            (least, greatest) = (least.fast_min(changed), greatest.fast_max(changed));
            changed.to_array().map(f64::to_bits)
        };
        let (pairs, odd) = items.as_chunks::<2>();
        for (words, [first, second]) in self.words.as_chunks_mut().0.iter_mut().zip(pairs) {
            *words = words_of(first, second);
        }
        odd.iter().for_each(|last| self.words[items.len() - 1] = words_of(last, last)[0]);
        let ([a, b], [c, d]) = (least.to_array(), greatest.to_array());
        [a.min(b), c.max(d)]
    }

    fn finish(&mut self, len: usize, [least, greatest]: [u64; 2], decimals: Option<u8>) {
        let width = (64 - (greatest - least).leading_zeros()) as u8;
        (self.len, self.header) = (len, Header { least, start: 0, width, shift: 0, decimals });
    }

    fn write(&self, bits: &mut Vec<Lanes>) {
        let Header { least, width, shift, .. } = self.header;
        let groups = &self.words.as_chunks::<LANES>().0[..self.len.div_ceil(LANES)];
        for first_bit in (0..width).step_by(32) {
            let part = |word: u64| (word.wrapping_sub(least) >> (shift + first_bit)) as u32;
            bit_packing::pack(groups.iter().map(|group| group.map(part)), (width - first_bit).min(32), bits);
        }
    }
}

impl<const COLUMNS: usize> Packer<COLUMNS> {
    /// The columns are equally long, and not empty.
    pub fn push(&mut self, columns: &[Words; COLUMNS]) {
        let len = columns[0].len;
        let headers = columns.each_ref().map(|words| {
            let start = self.bits.len() as u32;
            words.write(&mut self.bits);
            Header { start, ..words.header }
        });
        self.open.push((headers, len as u16));
        if self.open.len() == BLOCKS_TOGETHER {
            self.close();
        }
    }

    fn close(&mut self) {
        // Reading looks one further.
        self.bits.push(Lanes::default());
        let bits: Arc<[Lanes]> = self.bits[..].into();
        self.packed.extend(self.open.drain(..).map(|(headers, len)| Packed { headers, len, bits: bits.clone() }));
        self.bits.clear();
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

    /// Asks the memory for some columns that will soon be read.
    #[inline]
    pub fn prefetch(&self, columns: RangeInclusive<usize>) {
        let (first, last) = (self.headers[*columns.start()], self.headers[*columns.end()]);
        let end = last.start as usize + bit_packing::packed_len(self.len(), last.width);
        (first.start as usize..=end).step_by(LANES_PER_CACHE_LINE).for_each(|at| prefetch_index(&self.bits[..], at));
    }

    /// The lowest 32 bits of the distances at some rising places.
    #[inline(always)]
    fn low_bits<'a>(&self, column: usize, places: &[u8], room: &'a mut [u32; BLOCK_ROWS]) -> &'a [u32] {
        let Header { start, width, .. } = self.headers[column];
        unpack(&self.bits[start as usize..], width.min(32), places, room)
    }

    /// Gives each item the word at its place. `change` makes numbers of two words at once.
    #[inline(always)]
    fn read<T>(
        &self,
        column: usize,
        places: &[u8],
        items: &mut [T],
        change: impl Fn(f64x2) -> f64x2,
        set: impl Fn(&mut T, f64),
    ) {
        let (Header { least, start, width, shift, .. }, mut room) = (self.headers[column], [0; BLOCK_ROWS]);
        let lows = self.low_bits(column, places, &mut room);
        let numbers = |distances: [u64; 2]| {
            change(distances.map(|distance| f64::from_bits(least + (distance << shift))).into()).to_array()
        };
        if width > 32 {
            let (start, mut room) = (start as usize + bit_packing::packed_len(self.len(), 32), [0; BLOCK_ROWS]);
            let highs = unpack(&self.bits[start..], width - 32, places, &mut room);
            for ((item, low), high) in items.iter_mut().zip(lows).zip(highs) {
                set(item, numbers([u64::from(*low) | u64::from(*high) << 32; 2])[0]);
            }
            return;
        }
        let ((pairs, odd), (low_pairs, odd_low)) = (items.as_chunks_mut::<2>(), lows.as_chunks::<2>());
        for (pair, lows) in pairs.iter_mut().zip(low_pairs) {
            pair.iter_mut().zip(numbers(lows.map(u64::from))).for_each(|(item, number)| set(item, number));
        }
        odd.iter_mut().zip(odd_low).for_each(|(item, low)| set(item, numbers([u64::from(*low); 2])[0]));
    }

    /// The places rise, and there is an item for each.
    #[inline(always)]
    pub fn read_wholes<T>(&self, column: usize, places: &[u8], items: &mut [T], set: impl Fn(&mut T, u32)) {
        let (least, mut room) = (self.headers[column].least as u32, [0; BLOCK_ROWS]);
        items.iter_mut().zip(self.low_bits(column, places, &mut room)).for_each(|(item, low)| set(item, least + low));
    }

    /// The places rise, and there is an item for each.
    #[inline(always)]
    pub fn read_numbers<T>(&self, column: usize, places: &[u8], items: &mut [T], set: impl Fn(&mut T, f64)) {
        match self.headers[column].decimals {
            None => self.read(column, places, items, |words| words, set),
            Some(0) => self.read(column, places, items, |words| words - ROUNDER, set),
            Some(decimals) => {
                let power = POWERS_OF_TEN[usize::from(decimals)];
                self.read(column, places, items, |words| (words - ROUNDER) / power, set);
            }
        }
    }

    /// The least of a column of wholes, and a number that none exceeds.
    pub fn span(&self, column: usize) -> [u64; 2] {
        let Header { least, width, shift, .. } = self.headers[column];
        [least, least + (((1 << width) - 1) << shift)]
    }
}

/// The numbers at some rising places. `room` holds zeros.
fn unpack<'a>(bits: &[Lanes], width: u8, places: &[u8], room: &'a mut [u32; BLOCK_ROWS]) -> &'a [u32] {
    let (Some(&first), Some(&last), 1..) = (places.first(), places.last(), width) else {
        return &room[..places.len()];
    };
    let (first, last, groups) = (usize::from(first), usize::from(last), room.as_chunks_mut::<LANES>().0);
    if places.len() * LANES < last - first {
        for index in places.iter().map(|place| usize::from(*place) / LANES) {
            groups[index] = bit_packing::unpacked(bits, width, index);
        }
    } else {
        for (index, group) in (first / LANES..).zip(&mut groups[first / LANES..=last / LANES]) {
            *group = bit_packing::unpacked(bits, width, index);
        }
    }
    if places.len() == last + 1 - first {
        return &room[first..=last];
    }
    (0..BLOCK_ROWS).zip(places).for_each(|(index, place)| room[index] = room[usize::from(*place)]);
    &room[..places.len()]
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

            let (first_place, rarity) = (rng.usize(..len), [1, 2, 30][rng.usize(..3)]);
            let places = Vec::from_iter(PLACES[first_place..len].iter().copied().filter(|_| rng.u8(..rarity) == 0));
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
        assert_eq!(size_of_val(&packer.take().next().unwrap().bits[..]), 256 * 14 / 8 + size_of::<Lanes>());
    }
}
