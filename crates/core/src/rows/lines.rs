//! Where rows stand in their files.

/// The line of each row, stored only where it does not follow from the one before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lines {
    jumps: Vec<(usize, u64)>,
    len: usize,
    next: u64,
}

impl Lines {
    pub fn consecutive(first: u64, len: usize) -> Self {
        Self { jumps: vec![(0, first)], len, next: first + len as u64 }
    }

    #[inline]
    pub fn push(&mut self, line: u64) {
        if line != self.next || self.len == 0 {
            self.jumps.push((self.len, line));
        }
        (self.len, self.next) = (self.len + 1, line + 1);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, row: usize) -> u64 {
        let before = &self.jumps[..self.jumps.partition_point(|(from, _)| *from <= row)];
        before.last().map_or(0, |(from, line)| line + (row - from) as u64)
    }
}

/// Which part a row is in, and on which line. Places sort in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub part: usize,
    pub line: u64,
}
