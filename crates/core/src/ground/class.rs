//! What the shapes of a street map are.

/// In drawing order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    /// All of a Protomaps tile that has `Earth`. In the other schemas, what is not water is land.
    Sea,
    Earth,
    Park,
    Water,
    Building,
    River,
    Footpath,
    Street,
    Rail,
    MainRoad,
    Motorway,
    StateLine,
    Border,
    /// Both are dashed.
    DisputedStateLine,
    DisputedBorder,
}

impl Class {
    pub const ALL: [Self; 15] = {
        use Class::*;
        [
            Sea,
            Earth,
            Park,
            Water,
            Building,
            River,
            Footpath,
            Street,
            Rail,
            MainRoad,
            Motorway,
            StateLine,
            Border,
            DisputedStateLine,
            DisputedBorder,
        ]
    };

    pub fn is_dashed(self) -> bool {
        matches!(self, Self::DisputedStateLine | Self::DisputedBorder)
    }

    pub fn is_area(self) -> bool {
        self as usize <= Self::Building as usize
    }
}
