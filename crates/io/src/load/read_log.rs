//! What reading some rows has shown, beside the rows themselves.

use super::key_log::KeyLog;
use super::report::Report;
use crate::bind::Tally;
use crate::parse::Evidence;
use glam::DVec2;

#[derive(Clone, Debug, Default)]
pub struct ReadLog {
    pub report: Report,
    pub keys: KeyLog,
    /// For each column that is read, and for each filter.
    pub evidence: Vec<Evidence>,
    pub tallies: Vec<Tally>,
    /// The most that a datum shift may be off.
    pub datum_error_m: f64,
    /// Of the rows off the globe, those that would be on it with x and y swapped, and one that would not.
    pub swappable: u64,
    pub far_position: Option<DVec2>,
}

impl ReadLog {
    pub fn add(&mut self, other: Self) {
        self.report.add(other.report);
        self.keys.add(other.keys);
        self.evidence.resize(self.evidence.len().max(other.evidence.len()), Evidence::default());
        self.evidence.iter_mut().zip(other.evidence).for_each(|(total, other)| total.add(other));
        self.tallies.resize(self.tallies.len().max(other.tallies.len()), Tally::default());
        self.tallies.iter_mut().zip(other.tallies).for_each(|(total, other)| total.add(other));
        self.datum_error_m = self.datum_error_m.max(other.datum_error_m);
        self.swappable += other.swappable;
        self.far_position = self.far_position.or(other.far_position);
    }
}
