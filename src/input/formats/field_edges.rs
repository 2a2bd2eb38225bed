//! Finds where all fields of a block of delimited text end, 64 bytes at a time, and follows its quotes.

use wide::u8x16;

#[derive(Default)]
pub struct FieldEdges {
    /// Zero, and the byte after each delimiter and line feed that is outside quotes.
    pub edges: Vec<u32>,
    /// Those outside quotes.
    pub line_feeds: usize,
    pub returns: usize,
    pub has_quotes: bool,
}

/// A bit for each of the bytes that is the wanted one.
#[inline(always)]
fn bits(vectors: &[u8x16; 4], test: impl Fn(u8x16) -> u8x16) -> u64 {
    (0..4).fold(0, |bits, index| bits | u64::from(test(vectors[index]).to_bitmask()) << (16 * index))
}

/// Each bit becomes whether an odd number are set up to it.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

impl FieldEdges {
    /// `None` unless every quote opens a field, closes one or is doubled within one.
    pub fn of(text: &[u8], delimiter: u8) -> Option<Self> {
        let mut found = Self { edges: Vec::with_capacity(text.len() / 6 + 1), ..Self::default() };
        found.edges.push(0);
        match memchr::memchr2(b'"', b'\r', text) {
            None => found.find::<false>(text, delimiter),
            Some(_) => found.find::<true>(text, delimiter),
        }
        .then_some(found)
    }

    /// Says whether the quotes are in order.
    fn find<const IS_MARKED: bool>(&mut self, text: &[u8], delimiter: u8) -> bool {
        let (blocks, rest) = text.as_chunks::<64>();
        // Padded with a byte that cannot be the delimiter.
        let mut last = [delimiter ^ 0x80; 64];
        last[..rest.len()].copy_from_slice(rest);
        // What the last byte of the block before was: within quotes, fit to precede an opening quote, a closing quote.
        let (mut was_inside, mut could_open, mut has_closed, mut strays) = (0u64, 1, 0, 0);
        for (start, block) in (1u32..).step_by(64).zip(blocks.iter().chain([&last])) {
            let vectors = std::array::from_fn(|index| u8x16::from(block.as_chunks().0[index]));
            let is = |wanted: u8| move |bytes: u8x16| bytes.simd_eq(u8x16::splat(wanted));
            let mut ends = bits(&vectors, |bytes| is(delimiter)(bytes) | is(b'\n')(bytes));
            if IS_MARKED {
                let quotes = bits(&vectors, is(b'"'));
                let inside = running_parity(quotes) ^ was_inside.wrapping_neg();
                let [line_feeds, returns] = [b'\n', b'\r'].map(|byte| bits(&vectors, is(byte)) & !inside);
                let (opening, closing) = (quotes & inside, quotes & !inside);
                ends &= !inside;
                strays |= opening & !((ends | closing) << 1 | could_open);
                strays |= (closing << 1 | has_closed) & !(ends | opening | returns);
                (was_inside, could_open, has_closed) = (inside >> 63, (ends | closing) >> 63, closing >> 63);
                self.line_feeds += line_feeds.count_ones() as usize;
                if returns != 0 {
                    self.returns += returns.count_ones() as usize;
                }
                self.has_quotes |= quotes != 0;
            }
            self.edges.extend((0..ends.count_ones()).map(|_| {
                let edge = start + ends.trailing_zeros();
                ends &= ends - 1;
                edge
            }));
        }
        if !IS_MARKED {
            self.line_feeds = memchr::memchr_iter(b'\n', text).count();
        }
        strays == 0 && was_inside == 0
    }
}
