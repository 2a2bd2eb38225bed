//! Why a projection can have no place for a row.

use super::projection::Projector;
use crate::option::PROJECTION;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    Mercator,
    LogAxis,
    AlbersUsa,
    Domain,
}

impl Limit {
    pub fn of(projector: &Projector) -> Self {
        match projector {
            Projector::Mercator { .. } => Self::Mercator,
            Projector::Plane { .. } => Self::LogAxis,
            Projector::AlbersUsa => Self::AlbersUsa,
            _ => Self::Domain,
        }
    }
}

/// Where such rows lie.
impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mercator => write!(f, "beyond Mercator's 85° (try {PROJECTION}=equal-earth)"),
            Self::LogAxis => write!(f, "at or below zero on a log axis"),
            Self::AlbersUsa => write!(f, "outside the 50 states and Puerto Rico, which are all that albers-usa shows"),
            Self::Domain => write!(f, "outside the projection"),
        }
    }
}
