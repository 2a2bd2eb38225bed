//! Which keys or polygons of a table the rows that pass the filters have, and how much of it they leave without a place.

#[derive(Clone, Debug, Default)]
pub struct KeyLog {
    /// A bit for each key.
    seen: Vec<u64>,
    /// Of the rows that have a value but whose key gives no place: their number, and their values' magnitudes.
    pub lost_rows: u64,
    pub lost_value: f64,
    /// The same of those that are placed.
    pub placed_value: f64,
}

impl KeyLog {
    #[inline]
    pub fn see(&mut self, key: u32) {
        let word = key as usize / 64;
        if word >= self.seen.len() {
            self.seen.resize(word + 1, 0);
        }
        self.seen[word] |= 1 << (key % 64);
    }

    /// In order.
    pub fn seen(&self) -> impl Iterator<Item = u32> {
        (0..self.seen.len() as u32 * 64).filter(|key| self.seen[*key as usize / 64] >> (key % 64) & 1 == 1)
    }

    pub fn add(&mut self, other: Self) {
        self.seen.resize(self.seen.len().max(other.seen.len()), 0);
        self.seen.iter_mut().zip(other.seen).for_each(|(bits, more)| *bits |= more);
        self.lost_rows += other.lost_rows;
        self.lost_value += other.lost_value;
        self.placed_value += other.placed_value;
    }
}
