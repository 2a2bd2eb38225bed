//! One bit for each row: whether it is selected.

use rayon::prelude::*;
use std::ops::Range;

const WORDS_PER_TASK: usize = 1 << 10;

/// For each byte, the indices of its set bits, a byte each, and how many they are.
static SET_BITS: [(u64, usize); 256] = {
    let (mut table, mut byte) = ([(0, 0); 256], 1usize);
    while byte < 256 {
        let (others, count) = table[byte & (byte - 1)];
        table[byte] = (others << 8 | byte.trailing_zeros() as u64, count + 1);
        byte += 1;
    }
    table
};

#[derive(Clone, Debug)]
pub struct Mask(Vec<u64>);

impl Mask {
    /// Places are written this many at a time.
    pub const SPARE_PLACES: usize = 8;

    pub fn of<T: Sync>(items: &[T], test: impl Fn(&T) -> bool + Sync) -> Self {
        Self(items.par_chunks(64).with_min_len(WORDS_PER_TASK).map(|some| Self::word(some, &test)).collect())
    }

    pub fn of_words(words: Vec<u64>) -> Self {
        Self(words)
    }

    /// The bits of up to 64 items.
    #[inline]
    pub fn word<T>(items: &[T], test: impl Fn(&T) -> bool) -> u64 {
        // As bytes first, so that the tests can run in vectors. The product gathers eight of those into bits.
        let mut bytes = [0; 64];
        bytes.iter_mut().zip(items).for_each(|(byte, item)| *byte = u8::from(test(item)));
        let bits = |eight: &[u8; 8]| (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        u64::from_le_bytes(std::array::from_fn(|index| bits(&bytes.as_chunks().0[index])))
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
        self
    }

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Each word that a range touches, with its first index and without the bits outside the range.
    #[inline]
    fn words(&self, range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
        (range.start / 64..range.end.div_ceil(64)).map(move |word| {
            let first = 64 * word;
            let (before, after) = (range.start.saturating_sub(first), (first + 64).saturating_sub(range.end));
            (first, self.0[word] & u64::MAX << before & u64::MAX >> after)
        })
    }

    pub fn count(&self, range: Range<usize>) -> usize {
        self.words(range).map(|(_, word)| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn for_each(&self, range: Range<usize>, mut visit: impl FnMut(usize)) {
        self.words(range).for_each(|(first, word)| Self::for_each_in(&[word], |bit| visit(first + bit)));
    }

    /// The lowest byte of each selected index in the range, in the front of `room`.
    #[inline]
    pub fn places<'a>(&self, range: Range<usize>, room: &'a mut [u8]) -> &'a [u8] {
        const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
        let mut count = 0;
        for (first, word) in self.words(range).filter(|(_, word)| *word != 0) {
            let mut firsts = u64::from(first as u8) * EACH_BYTE;
            for (indices, more) in word.to_le_bytes().map(|byte| SET_BITS[usize::from(byte)]) {
                room[count..][..Self::SPARE_PLACES].copy_from_slice(&(firsts + indices).to_le_bytes());
                (count, firsts) = (count + more, firsts.wrapping_add(8 * EACH_BYTE));
            }
        }
        &room[..count]
    }

    /// The index of each bit that is set.
    #[inline]
    pub fn for_each_in(words: &[u64], mut visit: impl FnMut(usize)) {
        for (index, mut word) in words.iter().copied().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_of_a_mask_has_the_items_that_passed() {
        let mut rng = fastrand::Rng::with_seed(15);
        for _ in 0..300 {
            let items: Vec<bool> = (0..rng.usize(1..300)).map(|_| rng.bool()).collect();
            let (mask, start) = (Mask::of(&items, |item| *item), rng.usize(..items.len()));
            let (range, mut found) = (start..rng.usize(start..=items.len()), Vec::new());
            mask.for_each(range.clone(), |index| found.push(index));
            assert_eq!(found, range.clone().filter(|index| items[*index]).collect::<Vec<_>>());
            assert_eq!(mask.places(range.clone(), &mut [0; 308]), Vec::from_iter(found.iter().map(|at| *at as u8)));
            assert_eq!((mask.count(range), mask.has(start)), (found.len(), items[start]));
        }
    }
}
