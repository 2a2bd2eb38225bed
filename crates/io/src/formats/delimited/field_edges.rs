//! Finds where all fields of a block of delimited text end, 64 bytes at a time, and follows its quotes.

use wide::u8x16;

#[derive(Default)]
pub struct FieldEdges {
    /// Zero, and the byte after each delimiter and line feed that is outside quotes.
    pub edges: Vec<u32>,
    pub quoted_line_feeds: usize,
    /// Those outside quotes.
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
        let [has_quotes, has_returns] = [b'"', b'\r'].map(|byte| memchr::memchr(byte, text).is_some());
        found.has_quotes = has_quotes;
        let is_in_order = match (has_quotes, has_returns) {
            (false, false) => found.find::<false, false>(text, delimiter),
            (true, false) => found.find::<true, false>(text, delimiter),
            (_, true) => found.find::<true, true>(text, delimiter),
        };
        is_in_order.then_some(found)
    }

    /// Says whether the quotes are in order.
    fn find<const HAS_QUOTES: bool, const HAS_RETURNS: bool>(&mut self, text: &[u8], delimiter: u8) -> bool {
        let (blocks, rest) = text.as_chunks::<64>();
        // Padded with a byte that cannot be the delimiter.
        let mut last = [delimiter ^ 0x80; 64];
        last[..rest.len()].copy_from_slice(rest);
        // What the last byte of the block before was: within quotes, fit to precede an opening quote, a closing quote.
        let (mut was_inside, mut could_open, mut has_closed, mut strays) = (0u64, 1, 0, 0);
        for (start, block) in (1u32..).step_by(64).zip(blocks.iter().chain([&last])) {
            let vectors: [u8x16; 4] = bytemuck::cast(*block);
            let is = |wanted: u8| move |bytes: u8x16| bytes.simd_eq(u8x16::splat(wanted));
            let mut ends = bits(&vectors, |bytes| is(delimiter)(bytes) | is(b'\n')(bytes));
            let quotes = if HAS_QUOTES { bits(&vectors, is(b'"')) } else { 0 };
            if HAS_RETURNS || HAS_QUOTES && quotes | was_inside | has_closed != 0 {
                let inside = running_parity(quotes) ^ was_inside.wrapping_neg();
                let returns = if HAS_RETURNS { bits(&vectors, is(b'\r')) & !inside } else { 0 };
                let (opening, closing, quoted_line_feeds) =
                    (quotes & inside, quotes & !inside, bits(&vectors, is(b'\n')) & inside);
                ends &= !inside;
                strays |= opening & !((ends | closing) << 1 | could_open);
                strays |= (closing << 1 | has_closed) & !(ends | opening | returns);
                (was_inside, has_closed) = (inside >> 63, closing >> 63);
                self.returns += returns.count_ones() as usize;
                if quoted_line_feeds != 0 {
                    self.quoted_line_feeds += quoted_line_feeds.count_ones() as usize;
                }
            }
            could_open = ends >> 63 | has_closed;
            self.push(start, ends);
        }
        strays == 0 && was_inside == 0
    }

    /// Writes six at a time and takes back the surplus, since a loop of uneven length is mispredicted.
    #[inline(always)]
    fn push(&mut self, start: u32, mut ends: u64) {
        let len = self.edges.len() + ends.count_ones() as usize;
        while self.edges.len() < len {
            self.edges.extend_from_slice(&[(); 6].map(|()| {
                let edge = start + ends.trailing_zeros();
                ends &= ends.wrapping_sub(1);
                edge
            }));
        }
        self.edges.truncate(len);
    }
}
