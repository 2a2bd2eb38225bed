//! Whole numbers of one width, packed in eight interleaved lanes.
//!
//! Eight neighbours then share one shift, and so are packed and unpacked in vectors. Any eight can be read without the
//! others, which the `bitpacking` crate does not offer.

use std::array::from_fn;

pub const LANES: usize = 8;
pub type Lanes = [u32; LANES];

/// How many `Lanes` that many numbers take.
pub fn packed_len(count: usize, width: u8) -> usize {
    (count.div_ceil(LANES) * usize::from(width)).div_ceil(32)
}

/// Adds them to the end of `packed`. The width is from 1 to 32 bits, and holds each of them.
#[inline(always)]
pub fn pack(groups: impl Iterator<Item = Lanes>, width: u8, packed: &mut Vec<Lanes>) {
    let (width, mut waiting, mut waiting_bits) = (u32::from(width), [0; LANES], 0);
    for group in groups {
        waiting = from_fn(|lane| waiting[lane] | group[lane] << waiting_bits);
        waiting_bits += width;
        if waiting_bits >= 32 {
            packed.push(waiting);
            waiting_bits -= 32;
            // In two steps, since no shift may be of all 32 bits.
            waiting = group.map(|number| number >> 1 >> (width - waiting_bits - 1));
        }
    }
    if waiting_bits > 0 {
        packed.push(waiting);
    }
}

/// The group of that index. `packed` has one to spare at its end.
#[inline(always)]
pub fn unpacked(packed: &[Lanes], width: u8, index: usize) -> Lanes {
    let (bit, mask) = (index * usize::from(width), u32::MAX >> (32 - width));
    let (low, high, shift) = (packed[bit / 32], packed[bit / 32 + 1], bit % 32);
    from_fn(|lane| (low[lane] >> shift | high[lane] << 1 << (31 - shift)) & mask)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_groups_of_any_width_comes_back_exactly() {
        let mut rng = fastrand::Rng::with_seed(24);
        for (width, count) in (1..=32).flat_map(|width| (1..=32).map(move |count| (width, count))) {
            let groups = Vec::from_iter((0..count).map(|_| from_fn(|_| rng.u32(..) >> (32 - width))));
            let mut packed = Vec::new();
            pack(groups.iter().copied(), width, &mut packed);
            assert_eq!(packed.len(), packed_len(count * LANES, width));
            packed.push([u32::MAX; LANES]);
            assert_eq!(Vec::from_iter((0..count).map(|index| unpacked(&packed, width, index))), groups);
        }
    }
}
