//! Numbers as people write them, and the evidence they give of a column's decimal mark.

use crate::settings::Decimal;

/// How many cells made sense with only one decimal mark, and how many had another meaning under each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Evidence {
    pub point: u64,
    pub comma: u64,
    pub ambiguous: u64,
}

impl Evidence {
    pub fn add(&mut self, other: Self) {
        self.point += other.point;
        self.comma += other.comma;
        self.ambiguous += other.ambiguous;
    }

    /// Counts a plain number by whether its point, if it has one, could only be a decimal mark.
    #[inline]
    pub fn count(&mut self, is_proof: Option<bool>) {
        self.point += u64::from(is_proof == Some(true));
        self.ambiguous += u64::from(is_proof == Some(false));
    }

    pub fn verdict(self) -> Option<Decimal> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point { Decimal::Comma } else { Decimal::Point })
    }
}

pub fn is_missing(text: &str) -> bool {
    const SPELLINGS: [&str; 17] =
        ["", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nil", "<na>", "\\n", "-", "--", "–", "—", ".", ".."];
    let text = text.trim();
    text.len() <= 4 && SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(text))
}

pub fn parse(text: &str, decimal: Decimal, evidence: &mut Evidence) -> Option<f64> {
    let (sign, body) = undressed(text)?;
    let (as_point, as_comma) = (with_marks(body, '.', ','), with_marks(body, ',', '.'));
    match (as_point, as_comma) {
        (Some(_), None) => evidence.point += 1,
        (None, Some(_)) => evidence.comma += 1,
        (a, b) => evidence.ambiguous += u64::from(a != b),
    }
    (if decimal == Decimal::Comma { as_comma } else { as_point }).map(|magnitude| sign * magnitude)
}

/// For a number too small to have thousands.
pub fn with_either_mark(text: &str) -> Option<f64> {
    let plain = text.trim().replace('−', "-").replacen(',', ".", 1);
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The sign and the digits, without currency, percent or an accountant's brackets.
fn undressed(text: &str) -> Option<(f64, &str)> {
    const CURRENCIES: [&str; 16] =
        ["US$", "R$", "CA$", "A$", "C$", "USD", "EUR", "GBP", "CHF", "JPY", "BRL", "CAD", "AUD", "INR", "kr", "zł"];
    let is_ornament = |c: char| c.is_whitespace() || matches!(c, '$' | '£' | '¥' | '¢' | '%' | '\u{20A0}'..='\u{20C0}');
    let stripped = |text| {
        let text = str::trim(text);
        let bare = CURRENCIES.iter().find_map(|name| text.strip_prefix(name).or_else(|| text.strip_suffix(name)));
        bare.unwrap_or(text).trim_matches(is_ornament)
    };
    let text = stripped(text);
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let (sign, rest) = match bracketed.or_else(|| text.strip_prefix(['-', '−', '–'])).or_else(|| text.strip_suffix('-'))
    {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    Some((sign, stripped(rest)))
        .filter(|(_, body)| body.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ','))
}

fn with_marks(body: &str, decimal: char, thousands: char) -> Option<f64> {
    let (mantissa, exponent) = body.split_at(body.find(['e', 'E']).unwrap_or(body.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_separator = |c: char| c == thousands || matches!(c, ' ' | '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’');
    let groups: Vec<&str> = whole.split(is_separator).collect();
    let all_digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let well_grouped = match groups[..] {
        // Groups of two are the Indian way: 12,34,567.
        [first, ref middle @ .., last] => {
            let even = middle.iter().all(|group| group.len() == 3) || middle.iter().all(|group| group.len() == 2);
            (1..=3).contains(&first.len()) && !first.starts_with('0') && even && last.len() == 3 && exponent.is_empty()
        }
        _ => true,
    };
    let number = (all_digits && well_grouped).then(|| format!("{}.{fraction}{exponent}", groups.concat()))?;
    number.parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, decimal: Decimal) -> Option<f64> {
        parse(text, decimal, &mut Evidence::default())
    }

    #[test]
    fn dressed_numbers_read_as_their_value() {
        let point = [("$1,234.5", 1234.5), ("-$5", -5.0), ("(1,200)", -1200.0), ("12%", 12.0), ("1.5e3", 1500.0)];
        let more =
            [("12,34,567", 1234567.0), ("−3", -3.0), ("1'000", 1000.0), (".5", 0.5), ("€-2", -2.0), ("4-", -4.0)];
        point.into_iter().chain(more).for_each(|(text, n)| assert_eq!(read(text, Decimal::Point), Some(n), "{text}"));
        let comma = [("1.234,5 €", 1234.5), ("-,9", -0.9), ("1\u{202f}234,5", 1234.5), ("R$ 2.000", 2000.0)];
        comma.into_iter().for_each(|(text, n)| assert_eq!(read(text, Decimal::Comma), Some(n), "{text}"));
        for text in ["1,5", "1,23,4", "12 34", "1e", "inf", "5k", "1-2", "2020-01-01", "1e999", "--1", ","] {
            assert_eq!(read(text, Decimal::Point), None, "{text}");
        }
    }
}
