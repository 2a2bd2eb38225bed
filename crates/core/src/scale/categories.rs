//! The categories of one column, in a fixed order whatever the order of the rows.

use super::natural_order;
use crate::spelling::OptionName;
use crate::text::{noted, printable, rounded, suggestion};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Categories {
    pub names: Vec<String>,
    /// For each combination of categories, its index into `names`; `usize::MAX` if no row of that name draws anything.
    #[serde(with = "portable")]
    pub of_combination: Vec<usize>,
}

/// `usize::MAX` is another number in wasm32.
mod portable {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(indices: &[usize], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(indices.iter().map(|index| index.wrapping_add(1)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<usize>, D::Error> {
        Ok(Vec::<usize>::deserialize(deserializer)?.into_iter().map(|number| number.wrapping_sub(1)).collect())
    }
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

    /// In their natural order.
    pub fn sorted(&self) -> Self {
        let mut names = self.names.clone();
        natural_order::sort(&mut names);
        self.led_by(&names.iter().filter_map(|name| self.find(name)).collect::<Vec<_>>())
    }

    /// With those of a list in front, and the entries that match none. A name may hold commas.
    pub fn led_by_list<'a>(&self, list: &'a str) -> (Self, Vec<&'a str>) {
        let most_commas = self.names.iter().map(|name| name.matches(',').count()).max().unwrap_or(0);
        let (mut first, mut absent, mut rest) = (Vec::new(), Vec::new(), list);
        while !rest.is_empty() {
            let commas = rest.match_indices(',').map(|(at, _)| at);
            let ends: Vec<usize> = commas.chain([rest.len()]).take(most_commas + 1).collect();
            let longest = ends.iter().rev().find_map(|end| Some((self.find(rest[..*end].trim())?, *end)));
            match longest {
                Some((index, _)) if first.contains(&index) => {}
                Some((index, _)) => first.push(index),
                None => absent.push(rest[..ends[0]].trim()),
            }
            rest = rest.get(longest.map_or(ends[0], |(_, end)| end) + 1..).unwrap_or("");
        }
        (self.led_by(&first), absent)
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
    pub fn absence(&self, option: OptionName, absent: &[&str]) -> Option<String> {
        let hint = suggestion(absent.first()?, self.names.iter().map(String::as_str));
        let (absent, present) = (noted(absent), noted(&self.names));
        Some(printable(&format!("{option} names {absent}, which no row has; there are {present}.{hint}")))
    }

    /// The name as a legend or a title shows it.
    pub fn caption(&self, index: usize) -> &str {
        self.names.get(index).map(String::as_str).filter(|name| !name.is_empty()).unwrap_or("(blank)")
    }
}
