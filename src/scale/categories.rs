//! The categories of one column, in a fixed order whatever the order of the rows.

use crate::text::{listed, printable, rounded, suggestion};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Categories {
    pub names: Vec<String>,
    /// For each combination of categories, its index into `names`; `usize::MAX` if no row of that name draws anything.
    pub of_combination: Vec<usize>,
}

impl Categories {
    /// Heaviest first, and a blank last. `names` holds each combination's category.
    pub fn by_weight(names: &[&str], combination_weights: &FxHashMap<u32, f64>) -> Self {
        let mut weights: BTreeMap<&str, f64> = BTreeMap::new();
        combination_weights
            .iter()
            .for_each(|(combination, weight)| *weights.entry(names[*combination as usize]).or_default() += weight);
        // Rounding hides the order in which the weights were added.
        let mut ranked: Vec<_> = weights
            .into_iter()
            .filter(|(_, weight)| *weight > 0.0)
            .map(|(name, weight)| (name, rounded(weight, 9)))
            .collect();
        ranked.sort_by(|a, b| a.0.is_empty().cmp(&b.0.is_empty()).then(b.1.total_cmp(&a.1)));
        Self::in_order(ranked.into_iter().map(|(name, _)| name.to_owned()).collect(), names)
    }

    /// By number if all are numbers, else by name.
    pub fn by_name(names: &[&str], combination_weights: &FxHashMap<u32, f64>) -> Self {
        let mut sorted = Self::by_weight(names, combination_weights).names;
        let number = |name: &str| name.parse().unwrap_or(f64::INFINITY);
        sorted.sort_by(|a, b| number(a).total_cmp(&number(b)).then(a.cmp(b)));
        Self::in_order(sorted, names)
    }

    fn in_order(names: Vec<String>, combination_names: &[&str]) -> Self {
        let index: FxHashMap<&str, usize> =
            names.iter().enumerate().map(|(index, name)| (name.as_str(), index)).collect();
        let of_combination =
            combination_names.iter().map(|name| index.get(name).copied().unwrap_or(usize::MAX)).collect();
        Self { names, of_combination }
    }

    /// The category that a user means. Letter case and the spelling of a number count only where they must.
    pub fn find(&self, wanted: &str) -> Option<usize> {
        let (lower, number) = (wanted.to_lowercase(), wanted.parse::<f64>().ok());
        let is_alike = |index: &usize| {
            let name = self.caption(*index);
            name.to_lowercase() == lower || number.is_some() && name.parse().ok() == number
        };
        self.names.iter().position(|name| name == wanted).or_else(|| (0..self.names.len()).find(is_alike))
    }

    /// With these in front, in this order. None may be listed twice.
    pub fn led_by(&self, first: &[usize]) -> Self {
        let rest = (0..self.names.len()).filter(|index| !first.contains(index));
        let order: Vec<usize> = first.iter().copied().chain(rest).collect();
        let mut moved_to = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, old)| moved_to[*old] = new);
        Self {
            names: order.iter().map(|old| self.names[*old].clone()).collect(),
            of_combination: self.of_combination.iter().map(|old| moved_to.get(*old).copied().unwrap_or(*old)).collect(),
        }
    }

    /// Tells that an option names categories which no row has.
    pub fn absence(&self, option: &str, absent: &[&str]) -> Option<String> {
        let hint = suggestion(absent.first()?, self.names.iter().map(String::as_str));
        let (absent, present) = (listed(absent), listed(&self.names));
        Some(printable(&format!("--{option} names {absent}, which no row has; there are {present}.{hint}")))
    }

    /// The name as a legend or a title shows it.
    pub fn caption(&self, index: usize) -> &str {
        self.names.get(index).map(String::as_str).filter(|name| !name.is_empty()).unwrap_or("(blank)")
    }
}
