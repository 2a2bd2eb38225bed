//! A country or a province, as a path such as `FR/ARA/69/`, so that what lies within it is known by its beginning.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Area(pub &'static str);

impl Area {
    pub const UNITED_STATES: Self = Self("US/");
    /// That of a name which is not known. Nothing lies within it.
    pub const NOWHERE: Self = Self("?/");

    /// 0 for the world, 1 for a country, 2 for one of its first-level regions, and so on.
    pub fn depth(self) -> usize {
        self.0.bytes().filter(|byte| *byte == b'/').count()
    }

    /// The area of that depth around it, or itself if it is no deeper.
    pub fn at_depth(self, depth: usize) -> Self {
        Self(&self.0[..self.0.as_bytes().split_inclusive(|byte| *byte == b'/').take(depth).map(<[u8]>::len).sum()])
    }

    pub fn country(self) -> Self {
        self.at_depth(1)
    }

    pub fn lies_in(self, other: Self) -> bool {
        self.0.starts_with(other.0)
    }

    /// Also true if no more is known of it than a country that the other lies in.
    pub fn may_lie_in(self, other: Self) -> bool {
        self.lies_in(other) || other.lies_in(self)
    }
}
