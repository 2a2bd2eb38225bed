//! Breaks between classes of numbers.

use crate::choices::Classify;
use crate::stats::Histogram;
use crate::text::rounded;

/// At most `classes - 1` ascending breaks. A number on a break is in the class above it.
/// The numbers are multiplied by `times` first.
pub fn breaks(histogram: &Histogram, times: f64, classes: usize, method: Classify) -> Vec<f64> {
    let mut bins = histogram.sorted();
    bins.iter_mut().for_each(|bin| (bin.least, bin.greatest) = (bin.least * times, bin.greatest * times));
    let (Some(first), Some(last)) = (bins.first(), bins.last()) else { return Vec::new() };
    let weighted: Vec<(f64, f64)> =
        bins.iter().map(|bin| ((bin.least + bin.greatest) / 2.0, bin.count as f64)).collect();
    let between = |starts: Vec<usize>| {
        starts.into_iter().map(|start| roundest_within(bins[start - 1].greatest, bins[start].least)).collect()
    };
    let mut breaks: Vec<f64> = match method {
        Classify::Equal => {
            let step = (last.greatest - first.least) / classes as f64;
            (1..classes).filter(|_| step > 0.0).map(|class| rounded(first.least + step * class as f64, 12)).collect()
        }
        Classify::Quantile => between(quantile_starts(&weighted, classes)),
        Classify::Jenks => between(jenks_starts(&weighted, classes.min(bins.len()))),
    };
    breaks.dedup();
    breaks
}

/// The number with the fewest digits that is above `below` and at most `limit`.
fn roundest_within(below: f64, limit: f64) -> f64 {
    let candidates = (1..15).flat_map(|digits| [rounded((below + limit) / 2.0, digits), rounded(limit, digits)]);
    [0.0].into_iter().chain(candidates).find(|number| below < *number && *number <= limit).unwrap_or(limit)
}

fn quantile_starts(bins: &[(f64, f64)], classes: usize) -> Vec<usize> {
    let before: Vec<f64> = bins.iter().scan(0.0, |sum, bin| Some(std::mem::replace(sum, *sum + bin.1))).collect();
    let total: f64 = bins.iter().map(|bin| bin.1).sum();
    let miss = |start: &usize, class: usize| (before[*start] - total * class as f64 / classes as f64).abs();
    (1..classes).filter_map(|class| (1..bins.len()).min_by(|a, b| miss(a, class).total_cmp(&miss(b, class)))).collect()
}

/// Fisher's exact dynamic programme for the least squared deviation within classes.
fn jenks_starts(bins: &[(f64, f64)], classes: usize) -> Vec<usize> {
    let origin = bins[bins.len() / 2].0;
    let mut sums = vec![[0.0; 3]];
    for (index, (number, count)) in bins.iter().enumerate() {
        sums.push([0, 1, 2].map(|power| sums[index][power] + count * (number - origin).powi(power as i32)));
    }
    let deviation = |from: usize, to: usize| {
        let [count, sum, squares] = [0, 1, 2].map(|power| sums[to][power] - sums[from][power]);
        squares - sum * sum / count
    };
    // For each number of classes and of bins covered: the cost, and where the last class starts.
    let mut best: Vec<Vec<(f64, usize)>> = vec![(0..=bins.len()).map(|to| (deviation(0, to), 0)).collect()];
    for class in 1..classes {
        let cheapest = |to: usize| {
            (class..to)
                .map(|from| (best[class - 1][from].0 + deviation(from, to), from))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        best.push((0..=bins.len()).map(|to| cheapest(to).unwrap_or((f64::INFINITY, 0))).collect());
    }
    let mut starts: Vec<usize> = (1..classes)
        .rev()
        .scan(bins.len(), |to, class| {
            *to = best[class][*to].1;
            Some(*to)
        })
        .collect();
    starts.reverse();
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(numbers: &[f64], classes: usize, method: Classify) -> Vec<f64> {
        let mut histogram = Histogram::default();
        numbers.iter().for_each(|number| histogram.count(*number));
        breaks(&histogram, 1.0, classes, method)
    }

    #[test]
    fn quantiles_hold_as_many_each_and_equal_classes_are_as_wide() {
        let numbers: Vec<f64> = (1..=100).map(f64::from).collect();
        assert_eq!(of(&numbers, 4, Classify::Quantile), [26.0, 51.0, 76.0]);
        assert_eq!(of(&numbers, 3, Classify::Equal), [34.0, 67.0]);
        assert!(Classify::ALL.iter().all(|method| of(&[7.0, 7.0], 5, *method).is_empty()));
    }

    #[test]
    fn jenks_finds_what_trying_every_pair_of_breaks_finds() {
        let mut rng = fastrand::Rng::with_seed(6);
        for _ in 0..20 {
            let numbers: Vec<f64> = (0..25).map(|_| rng.f64().powi(3) * 100.0).collect();
            let cost = |breaks: &[f64]| -> f64 {
                let class = |c| numbers.iter().filter(move |n| breaks.iter().filter(|b| b <= n).count() == c);
                let spread =
                    |c| class(c).map(|n| (n - class(c).sum::<f64>() / class(c).count() as f64).powi(2)).sum::<f64>();
                (0..3).map(spread).sum()
            };
            let least =
                numbers.iter().flat_map(|a| numbers.iter().map(|b| cost(&[*a, *b]))).fold(f64::INFINITY, f64::min);
            assert!((cost(&of(&numbers, 3, Classify::Jenks)) - least).abs() < 1e-6);
        }
    }
}
