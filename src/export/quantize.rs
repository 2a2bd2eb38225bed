//! A few colours to stand for many. They are taken from among those, so flat colours stay exact, which the
//! quantizers made for photographs do not promise.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub type Rgb = [u8; 3];

pub struct Palette {
    pub colors: Vec<Rgb>,
    indices: FxHashMap<Rgb, u8>,
}

struct Candidate {
    color: Rgb,
    weight: f32,
    /// The chosen colour that is nearest, and its squared distance.
    nearest: u8,
    distance: u32,
}

impl Palette {
    /// Of colours with their numbers of pixels. Each in turn is the one that those before it serve worst.
    pub fn new(counts: FxHashMap<Rgb, u64>, size: usize) -> Self {
        // The root keeps a rare colour, such as a small category's, from being outvoted by shades of a common one.
        let candidate = |(color, count): (Rgb, u64)| Candidate {
            color,
            weight: (count as f32).sqrt(),
            nearest: 0,
            distance: 1 << 20,
        };
        let (mut candidates, mut colors): (Vec<Candidate>, _) =
            (counts.into_iter().map(candidate).collect(), Vec::new());
        while colors.len() < size.min(candidates.len()) {
            let need =
                |candidate: &&Candidate| ((candidate.weight * candidate.distance as f32).to_bits(), candidate.color);
            let chosen = candidates
                .par_iter()
                .with_min_len(1 << 14)
                .max_by_key(need)
                .map_or([0; 3], |candidate| candidate.color);
            candidates.par_iter_mut().with_min_len(1 << 14).for_each(|candidate| {
                let distance =
                    (0..3).map(|channel| u32::from(candidate.color[channel].abs_diff(chosen[channel])).pow(2)).sum();
                if distance < candidate.distance {
                    (candidate.nearest, candidate.distance) = (colors.len() as u8, distance);
                }
            });
            colors.push(chosen);
        }
        Self { colors, indices: candidates.into_iter().map(|candidate| (candidate.color, candidate.nearest)).collect() }
    }

    /// Of a colour that was counted.
    pub fn index(&self, color: Rgb) -> u8 {
        self.indices[&color]
    }
}
