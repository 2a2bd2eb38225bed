//! Many strings in one allocation. One that recurs, as a category does, can be kept once and given by its number.

use rustc_hash::FxHashMap;

/// Past this many different texts in a batch, looking for repeats costs more than it saves.
const MAX_KNOWN: usize = 512;

#[derive(Clone, Debug, Default)]
pub struct Texts {
    joined: String,
    ends: Vec<usize>,
    /// The entry of each row. Empty if each row has its own.
    entries: Vec<u32>,
}

impl Texts {
    pub fn len(&self) -> usize {
        if self.entries.is_empty() { self.ends.len() } else { self.entries.len() }
    }

    pub fn push(&mut self, text: &str) {
        if !self.entries.is_empty() {
            self.entries.push(self.ends.len() as u32);
        }
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    /// Adds a row with the text of an entry that is there already.
    #[inline]
    pub fn repeat(&mut self, entry: u32) {
        if self.entries.is_empty() {
            self.entries.extend(0..self.ends.len() as u32);
        }
        self.entries.push(entry);
    }

    /// Makes the texts so far the entries of these rows.
    pub fn set_entries(&mut self, entries: Vec<u32>) {
        self.entries = entries;
    }

    pub fn append(&mut self, other: &Self) {
        other.iter().for_each(|text| self.push(text));
    }

    pub fn entry_count(&self) -> usize {
        self.ends.len()
    }

    /// Rows with the same entry have the same text.
    #[inline]
    pub fn entry(&self, row: usize) -> usize {
        if self.entries.is_empty() { row } else { self.entries.get(row).map_or(usize::MAX, |entry| *entry as usize) }
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        self.entry_text(self.entry(row))
    }

    #[inline]
    pub fn entry_text(&self, entry: usize) -> &str {
        let start = entry.checked_sub(1).and_then(|before| self.ends.get(before)).map_or(0, |end| *end);
        self.ends.get(entry).map_or("", |end| &self.joined[start..*end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn bytes(&self) -> usize {
        self.joined.len() + size_of_val(&self.ends[..]) + size_of_val(&self.entries[..])
    }

    pub fn truncate(&mut self, len: usize) {
        if self.entries.is_empty() || len == 0 {
            self.ends.truncate(len);
            self.joined.truncate(self.ends.last().map_or(0, |end| *end));
        }
        self.entries.truncate(len);
    }
}

/// The entry that each spelling in one column of a batch has become.
#[derive(Default)]
pub struct KnownFields<'a> {
    short: FxHashMap<Padded, u32>,
    others: FxHashMap<&'a [u8], u32>,
}

/// Up to 31 bytes, zeros, and their length. It is hashed and compared without a branch on that.
type Padded = [u128; 2];

/// How a cell is written.
#[derive(Clone, Copy)]
pub enum FieldBytes<'a> {
    Short(Padded),
    Other(&'a [u8]),
}

impl<'a> FieldBytes<'a> {
    /// The first bytes of a text.
    #[inline(always)]
    pub fn leading(text: &'a [u8], length: usize) -> Self {
        static MASKS: [[u8; 32]; 2] = [[0xFF; 32], [0; 32]];
        let Some(bytes) = text.first_chunk::<32>().filter(|_| length < 32) else { return Self::Other(&text[..length]) };
        let halves =
            |bytes: &[u8]| [0, 16].map(|at| u128::from_le_bytes(bytes[at..at + 16].try_into().unwrap_or_default()));
        let (words, mask) = (halves(bytes), halves(&MASKS.as_flattened()[32 - length..]));
        Self::Short([words[0] & mask[0], words[1] & mask[1] | (length as u128) << 120])
    }
}

impl<'a> KnownFields<'a> {
    #[inline]
    pub fn has_room(&self) -> bool {
        self.short.len() + self.others.len() < MAX_KNOWN
    }

    /// Adds a row to the texts if its spelling is known, and says whether it was.
    #[inline(always)]
    pub fn repeat(&self, spelling: FieldBytes<'a>, texts: &mut Texts) -> bool {
        let entry = match spelling {
            _ if !self.has_room() => None,
            FieldBytes::Short(padded) => self.short.get(&padded),
            FieldBytes::Other(bytes) => self.others.get(bytes),
        };
        entry.map(|entry| texts.repeat(*entry)).is_some()
    }

    /// Takes it for the spelling of the row that was last pushed.
    pub fn learn(&mut self, spelling: FieldBytes<'a>, texts: &Texts) {
        let entry = texts.entry_count() as u32 - 1;
        match spelling {
            _ if !self.has_room() => None,
            FieldBytes::Short(padded) => self.short.insert(padded, entry),
            FieldBytes::Other(bytes) => self.others.insert(bytes, entry),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_whether_or_not_they_repeat() {
        let mut rng = fastrand::Rng::with_seed(16);
        for kinds in [1, 3, 100, 5000] {
            let row =
                |_| rng.u32(..kinds).to_string().replace('0', "").replace('1', "\0").replace('2', &"x".repeat(30));
            let rows: Vec<String> = (0..3000).map(row).collect();
            let (joined, mut start) = (rows.concat() + &"y".repeat(32), 0);
            let (mut texts, mut known) = (Texts::default(), KnownFields::default());
            for row in &rows {
                let spelling = FieldBytes::leading(&joined.as_bytes()[start..], row.len());
                if !known.repeat(spelling, &mut texts) {
                    texts.push(row);
                    known.learn(spelling, &texts);
                }
                start += row.len();
            }
            assert!(texts.iter().eq(&rows) && (texts.entry_count() <= 100) == (kinds <= 100));
            for len in [700, 1, 0] {
                texts.truncate(len);
                assert!(texts.iter().eq(&rows[..len]) && texts.get(len).is_empty());
            }
        }
    }
}
