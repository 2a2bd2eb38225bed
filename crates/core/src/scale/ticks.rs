//! Round numbers for axes and legends.

use crate::text::{compact, grouped, rounded};
use serde::{Deserialize, Serialize};

const YEARS: std::ops::RangeInclusive<f64> = 1000.0..=2200.0;
const LONGEST_YEAR_STEP: f64 = 200.0;

/// The greatest of 1, 2 or 5 times a power of ten that is at most the number.
pub fn round_below(number: f64) -> f64 {
    let power = 10f64.powf(number.log10().floor());
    [10.0, 5.0, 2.0, 1.0]
        .into_iter()
        .map(|lead| rounded(lead * power, 1))
        .find(|round| *round <= number)
        .unwrap_or(power)
}

/// About `wanted` ticks within the range, by the extended Wilkinson method (Talbot, Lin and Hanrahan, 2010).
/// `fits` is their legibility test: whether a set's labels have room.
pub fn linear(least: f64, greatest: f64, wanted: f64, fits: impl Fn(&[f64]) -> bool) -> Vec<f64> {
    const NICE: [f64; 5] = [1.0, 5.0, 2.0, 2.5, 4.0];
    let span = greatest - least;
    let power = (span / wanted).log10().floor();
    let mut best = (f64::NEG_INFINITY, Vec::new());
    for ((rank, nice), exponent) in
        NICE.iter().enumerate().flat_map(|nice| [-1.0, 0.0, 1.0].map(|exponent| (nice, exponent)))
    {
        let step = nice * 10f64.powf(power + exponent);
        let (first, last) = ((least / step - 1e-9).ceil(), (greatest / step + 1e-9).floor());
        if !(1.0..60.0).contains(&(last - first)) {
            continue;
        }
        let ticks: Vec<f64> =
            (0..=(last - first) as u32).map(|index| rounded((first + f64::from(index)) * step, 15) + 0.0).collect();
        let simplicity = f64::from(u8::from(ticks.contains(&0.0))) - rank as f64 / (NICE.len() - 1) as f64;
        let coverage =
            1.0 - 0.5 * ((greatest - last * step).powi(2) + (least - first * step).powi(2)) / (0.1 * span).powi(2);
        let ratio = span / step / (wanted - 1.0);
        let density = 2.0 - ratio.max(1.0 / ratio);
        // The view is fixed and ticks cannot pass its ends, so coverage counts for less than in the paper.
        let score = 0.25 * simplicity + 0.05 * coverage + 0.5 * density;
        if score > best.0 && fits(&ticks) {
            best = (score, ticks);
        }
    }
    best.1
}

/// The densest pattern of round numbers that fits a log axis.
fn logarithmic(least: f64, greatest: f64, wanted: f64, fits: impl Fn(&[f64]) -> bool) -> Vec<f64> {
    let powers = least.max(1e-300).log10().floor() as i32..=greatest.min(1e300).log10().ceil() as i32;
    let pattern = |leads: &[f64], every: i32| -> Vec<f64> {
        let all = powers
            .clone()
            .filter(|power| power % every == 0)
            .flat_map(|power| leads.iter().map(move |lead| rounded(lead * 10f64.powi(power), 1)));
        all.filter(|tick| (least * (1.0 - 1e-9)..=greatest * (1.0 + 1e-9)).contains(tick)).collect()
    };
    if pattern(&[1.0, 2.0, 5.0], 1).len() < 3 {
        return linear(least, greatest, wanted, fits);
    }
    let sparser = [1, 2, 3, 5, 10, 20, 50].into_iter().map(|every| pattern(&[1.0], every));
    [pattern(&[1.0, 2.0, 5.0], 1)]
        .into_iter()
        .chain(sparser)
        .find(|ticks| ticks.len() as f64 <= wanted * 1.6 && fits(ticks))
        .unwrap_or_default()
}

/// The stretch of a scale that gets ticks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Domain {
    pub least: f64,
    pub greatest: f64,
    pub is_log: bool,
    /// Whether the data has whole numbers only, such as years or hours.
    pub is_whole: bool,
}

impl Domain {
    /// How far along the number lies.
    pub fn share(&self, number: f64) -> f64 {
        let [number, least, greatest] =
            [number, self.least, self.greatest].map(|v| if self.is_log { v.ln() } else { v });
        if greatest > least { (number - least) / (greatest - least) } else { 0.5 }
    }

    /// The number that lies so far along.
    pub fn at(&self, share: f64) -> f64 {
        let Self { least, greatest, .. } = *self;
        if self.is_log { least * (greatest / least).powf(share) } else { least + share * (greatest - least) }
    }

    /// Whole numbers get whole ticks, where there is room for two.
    pub fn ticks(&self, wanted: f64, fits: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        let choose = |wanted: f64, fits: &dyn Fn(&[f64]) -> bool| match self.is_log {
            true => logarithmic(self.least, self.greatest, wanted, fits),
            false => linear(self.least, self.greatest, wanted, fits),
        };
        let span = self.greatest - self.least;
        if self.is_whole && span >= 1.0 {
            let are_whole = |ticks: &[f64]| ticks.iter().all(|tick| tick.fract() == 0.0) && fits(ticks);
            let whole = choose(if self.is_log && span > 20.0 { wanted } else { wanted.min(span + 1.0) }, &are_whole);
            if !whole.is_empty() {
                return whole;
            }
        }
        choose(wanted, &fits)
    }
}

/// Short labels with at least `least_digits` digits, and as many more as tell the numbers apart.
pub fn labels(numbers: &[f64], least_digits: usize) -> Vec<String> {
    let with = |digits: usize| spelled(&numbers.iter().map(|number| rounded(*number, digits)).collect::<Vec<_>>());
    (least_digits..15)
        .map(with)
        .find(|labels| labels.windows(2).all(|pair| pair[0] != pair[1]))
        .unwrap_or_else(|| with(15))
}

/// With a suffix such as k only if that leaves three digits; else in full, with as many decimals each.
fn spelled(numbers: &[f64]) -> Vec<String> {
    if numbers.iter().any(|number| (1e4..1e15).contains(&number.abs()) && rounded(*number, 3) != *number) {
        let decimals = |number: &f64| number.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let decimals = numbers.iter().map(decimals).max().unwrap_or(0).min(10);
        let in_full = |number: &f64| {
            let plain = format!("{:.decimals$}", number.abs());
            let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
            format!("{}{}{fraction}", if *number < 0.0 { "−" } else { "" }, grouped(whole.parse().unwrap_or(0.0)))
        };
        return numbers.iter().map(in_full).collect();
    }
    // Beside 10k, 5k reads better than 5,000.
    let has_thousands = numbers.iter().any(|number| number.abs() >= 1e4);
    let label = |number: &f64| match has_thousands && (1e3..1e4).contains(&number.abs()) {
        true => compact(number / 1e3, 15) + "k",
        false => compact(*number, 15),
    };
    numbers.iter().map(label).collect()
}

/// As `labels`, but numbers that could all be years have no comma.
pub fn scale_labels(numbers: &[f64], least_digits: usize) -> Vec<String> {
    let are_years = numbers.iter().all(|number| YEARS.contains(number))
        && numbers.windows(2).all(|pair| pair[1] - pair[0] <= LONGEST_YEAR_STEP);
    labels(numbers, least_digits)
        .into_iter()
        .map(|label| if are_years { label.replace(',', "") } else { label })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_even_and_inside_the_range() {
        assert_eq!(linear(-3.0, 104.0, 6.0, |_| true), [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
        assert_eq!(linear(0.08, 0.52, 5.0, |_| true), [0.1, 0.2, 0.3, 0.4, 0.5]);
        assert_eq!(linear(-3.0, 104.0, 6.0, |ticks| ticks.len() <= 3), [0.0, 50.0, 100.0]);
        assert_eq!(logarithmic(400.0, 12_000.0, 8.0, |_| true), [500.0, 1e3, 2e3, 5e3, 1e4]);
        assert_eq!(logarithmic(1.0, 1e4, 4.0, |_| true), [1.0, 10.0, 100.0, 1e3, 1e4]);
        assert_eq!([1000.0, 0.3, 999.0].map(round_below), [1000.0, 0.2, 500.0]);
    }
}
