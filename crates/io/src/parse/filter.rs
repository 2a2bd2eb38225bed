//! The conditions of `filter`.

use roundel_core::error::{Error, Result};
use roundel_core::option::FILTER;
use roundel_core::spelling::OptionName;
use roundel_core::text::quoted;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// The one that gave it.
    pub option: OptionName,
    /// As it was given.
    pub expression: String,
    pub column: String,
    /// Whether a cell less than, equal to or greater than the operand passes.
    passes: [bool; 3],
    /// The operand. `=` and `!=` take several, separated by `|`.
    pub operands: Vec<String>,
}

impl Filter {
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_option(text, FILTER)
    }

    pub fn of_option(text: &str, option: OptionName) -> Result<Self> {
        const OPERATORS: [(&str, [bool; 3]); 7] = [
            ("!=", [true, false, true]),
            ("<=", [true, true, false]),
            (">=", [false, true, true]),
            ("==", [false, true, false]),
            ("=", [false, true, false]),
            ("<", [true, false, false]),
            (">", [false, false, true]),
        ];
        let found = OPERATORS.iter().filter_map(|(sign, passes)| Some((text.find(sign)?, sign, *passes)));
        let Some((at, sign, passes)) = found.min_by_key(|(at, ..)| *at).filter(|(at, ..)| *at > 0) else {
            let form = "a column, one of = != < <= > >=, and a value, as in year=2007";
            return Err(Error::usage(format!("{option} {} is not {form}", quoted(text))));
        };
        let unquoted = |part: &str| {
            let part = part.trim();
            ['"', '\''].iter().find_map(|&q| part.strip_prefix(q)?.strip_suffix(q)).unwrap_or(part).to_owned()
        };
        let operand = &text[at + sign.len()..];
        let is_list = passes[0] == passes[2] && unquoted(operand) == operand.trim();
        let operands = if is_list { operand.split('|').map(unquoted).collect() } else { vec![unquoted(operand)] };
        Ok(Self { option, expression: text.to_owned(), column: unquoted(&text[..at]), passes, operands })
    }

    /// Whether the condition orders values, where `=` and `!=` only tell them apart.
    pub fn is_ordering(&self) -> bool {
        self.passes[0] != self.passes[2]
    }

    /// Judges a cell by how it compares with each operand. `None` is a missing number, which only `!=` passes.
    pub fn holds(&self, mut comparisons: impl Iterator<Item = Option<Ordering>>) -> bool {
        match self.passes {
            [true, false, true] => comparisons.all(|order| order != Some(Ordering::Equal)),
            passes => comparisons.any(|order| order.is_some_and(|order| passes[(order as i8 + 1) as usize])),
        }
    }

    /// Whether any value from `least` to `greatest` can pass.
    pub fn may_hold_within<T: PartialOrd>(&self, operands: &[T], least: &T, greatest: &T) -> bool {
        let [below, equal, above] = self.passes;
        below && above
            || operands
                .iter()
                .any(|v| below && least < v || above && greatest > v || equal && least <= v && v <= greatest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_keeps_the_numbers_it_should() {
        let kept = |text: &str| {
            let filter = Filter::parse(text).unwrap();
            let operands: Vec<f64> = filter.operands.iter().map(|text| text.parse().unwrap()).collect();
            [1.0, 2.0, 3.0, f64::NAN].map(|v| u8::from(filter.holds(operands.iter().map(|o| v.partial_cmp(o)))))
        };
        assert_eq!(kept("a=2"), [0, 1, 0, 0]);
        assert_eq!(kept("a == 1|3"), [1, 0, 1, 0]);
        assert_eq!(kept("a!=1|2"), [0, 0, 1, 1]);
        assert_eq!(kept("a>=2"), [0, 1, 1, 0]);
        assert_eq!(kept("a<2"), [1, 0, 0, 0]);
        assert_eq!(Filter::parse("label==1+1").unwrap().operands, ["1+1"]);
        assert!(Filter::parse("year").is_err());
    }
}
