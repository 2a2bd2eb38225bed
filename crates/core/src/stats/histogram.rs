//! A column's distribution in bounded memory, the same in whatever order the numbers come.

use rustc_hash::FxHashMap;

const MAX_BINS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    pub least: f64,
    pub greatest: f64,
    pub count: u64,
}

/// Numbers share a bin when they agree but for their last `dropped_bits`, which are as few as fit.
#[derive(Clone, Debug, Default)]
pub struct Histogram {
    dropped_bits: u32,
    bins: FxHashMap<u64, Bin>,
}

impl Histogram {
    pub fn count(&mut self, number: f64) {
        self.add_bin(Bin { least: number + 0.0, greatest: number + 0.0, count: 1 });
    }

    pub fn add(&mut self, other: Self) {
        self.coarsen(self.dropped_bits.max(other.dropped_bits));
        other.bins.into_values().for_each(|bin| self.add_bin(bin));
    }

    fn add_bin(&mut self, bin: Bin) {
        let kept = self.bins.entry(bin.least.to_bits() >> self.dropped_bits).or_insert(Bin { count: 0, ..bin });
        *kept = Bin {
            least: kept.least.min(bin.least),
            greatest: kept.greatest.max(bin.greatest),
            count: kept.count + bin.count,
        };
        if self.bins.len() > MAX_BINS {
            self.coarsen(self.dropped_bits + 1);
        }
    }

    fn coarsen(&mut self, dropped_bits: u32) {
        if std::mem::replace(&mut self.dropped_bits, dropped_bits) != dropped_bits {
            std::mem::take(&mut self.bins).into_values().for_each(|bin| self.add_bin(bin));
        }
    }

    pub fn sorted(&self) -> Vec<Bin> {
        let mut bins: Vec<Bin> = self.bins.values().copied().collect();
        bins.sort_by(|a, b| a.least.total_cmp(&b.least));
        bins
    }
}
