//! A sample of the rows by weight, the same in whatever order they come. It only guides defaults; all rows are drawn.
//!
//! This is priority sampling (Duffield, Lund and Thorup, 2007), with a hash of the row for its random number.

use glam::DVec2;
use rustc_hash::FxHashMap;

const SIZE: usize = 16_384;

/// A row that may be in the sample.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    hash: u64,
    position: DVec2,
    weight: f64,
    priority: f64,
    /// Equal rows are drawn together.
    copies: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// No row of lower priority can be in the sample.
    threshold: f64,
    /// By their hashes.
    candidates: FxHashMap<u64, Candidate>,
}

#[inline(always)]
fn mixed(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xD1B5_4A32_D192_ED03);
    (product >> 64) as u64 ^ product as u64
}

/// Chances are out of this.
const WHOLE: f64 = (1u64 << 53) as f64;

#[inline(always)]
fn hash_and_chance(position: DVec2, weight: f64) -> (u64, f64) {
    let hash = mixed(position.x.to_bits() ^ weight.to_bits().rotate_left(29), position.y.to_bits());
    (hash, ((hash >> 11) + 1) as i64 as f64)
}

impl Candidate {
    /// False for most rows that fall short of a sample's threshold.
    #[inline(always)]
    pub fn may_pass(threshold: f64, position: DVec2, weight: f64) -> bool {
        // Without a division, and with room for its rounding.
        weight >= 0.999 * threshold / WHOLE * hash_and_chance(position, weight).1
    }

    /// If it may pass.
    #[inline(always)]
    pub fn above(threshold: f64, position: DVec2, weight: f64) -> Option<Self> {
        let (hash, chance) = hash_and_chance(position, weight);
        let candidate = || Self { hash, position, weight, priority: weight / (chance / WHOLE), copies: 1 };
        Self::may_pass(threshold, position, weight).then(candidate)
    }
}

impl Sample {
    /// The one whose [`weighted`](Self::weighted) rows are these.
    pub fn of_weighted(rows: impl Iterator<Item = (DVec2, f64)>) -> Self {
        let candidate =
            |(hash, (position, weight))| (hash, Candidate { hash, position, weight, priority: 1.0, copies: 1 });
        Self { threshold: 0.0, candidates: (0..).zip(rows).map(candidate).collect() }
    }

    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    pub fn add(&mut self, candidates: Vec<Candidate>) {
        for new in candidates.into_iter().filter(|new| new.priority >= self.threshold) {
            self.candidates.entry(new.hash).and_modify(|candidate| candidate.copies += 1).or_insert(new);
        }
        if self.candidates.len() > 2 * SIZE {
            self.threshold = self.cut_off();
            self.candidates.retain(|_, candidate| candidate.priority >= self.threshold);
        }
    }

    /// The highest priority that is not in the sample.
    fn cut_off(&self) -> f64 {
        let mut priorities: Vec<f64> = self.candidates.values().map(|candidate| candidate.priority).collect();
        if priorities.len() > SIZE { *priorities.select_nth_unstable_by(SIZE, |a, b| b.total_cmp(a)).1 } else { 0.0 }
    }

    /// Positions, each with the weight that it stands for. A small table is there whole.
    pub fn weighted(&self) -> Vec<(DVec2, f64)> {
        let cut_off = self.cut_off();
        let mut drawn: Vec<Candidate> =
            self.candidates.values().filter(|candidate| candidate.priority > cut_off).copied().collect();
        drawn.sort_unstable_by_key(|candidate| candidate.hash);
        drawn
            .into_iter()
            .map(|candidate| (candidate.position, candidate.weight.max(cut_off) * candidate.copies as f64))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn a_sample_weighs_what_its_rows_do_in_any_order() {
        let mut rng = fastrand::Rng::with_seed(8);
        let row = |_| (dvec2(f64::from(rng.u16(..500)), f64::from(rng.u16(..500))), 2f64.powi(rng.i32(0..8)));
        let mut rows: Vec<(DVec2, f64)> = (0..200_000).map(row).collect();
        let sampled = |rows: &[(DVec2, f64)], chunk_rows: usize| {
            let mut all = Sample::default();
            for chunk in rows.chunks(chunk_rows) {
                all.add(chunk.iter().filter_map(|row| Candidate::above(all.threshold(), row.0, row.1)).collect());
            }
            all.weighted()
        };
        let sample = sampled(&rows, 30_000);
        let west = |rows: &[(DVec2, f64)]| rows.iter().filter(|row| row.0.x < 100.0).map(|row| row.1).sum::<f64>();
        assert!(sample.len() == SIZE && (west(&sample) / west(&rows) - 1.0).abs() < 0.05);
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        assert!(sampled(&rows, 7000) == sample);
    }
}
