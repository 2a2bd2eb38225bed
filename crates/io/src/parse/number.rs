//! Numbers and truths as people write them.

use super::decimal::Decimal;
use super::evidence::Evidence;
use std::borrow::Cow;

/// Marks of direction and of line breaking, which copying from a web page or a right-to-left sheet leaves behind.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

#[inline]
pub fn trimmed(text: &str) -> &str {
    let bytes = text.as_bytes();
    if bytes.first().is_some_and(u8::is_ascii_graphic) && bytes.last().is_some_and(u8::is_ascii_graphic) {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || !c.is_ascii() && is_invisible(c))
}

/// Without invisible marks or a spreadsheet's guard (`'007`, `="007"`), and with ASCII for other scripts' digits
/// and for full-width forms.
pub fn plain_forms(text: &str) -> Cow<'_, str> {
    let text = trimmed(text);
    let guarded = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).or_else(|| text.strip_prefix('\''));
    let text = guarded.unwrap_or(text);
    if text.is_ascii() {
        return text.into();
    }
    let from = |c: char, first: char, plain: u8| char::from(plain + (c as u32 - first as u32) as u8);
    let plain = |c: char| match c {
        '！'..='～' => from(c, '！', b'!'),
        '٠'..='٩' => from(c, '٠', b'0'),
        '۰'..='۹' => from(c, '۰', b'0'),
        '०'..='९' => from(c, '०', b'0'),
        '০'..='৯' => from(c, '০', b'0'),
        '๐'..='๙' => from(c, '๐', b'0'),
        '٫' => '.',
        '٬' => '\'',
        '−' | '‐' | '‑' | '‒' => '-',
        '\u{3000}' => ' ',
        '￥' => '¥',
        other => other,
    };
    text.chars().filter(|c| !is_invisible(*c)).map(plain).collect()
}

pub fn is_missing(text: &str) -> bool {
    const SPELLINGS: [&str; 24] = [
        "", "na", "n/a", "#n/a", "n.a.", "nan", "nat", "null", "none", "nil", "<na>", "\\n", "-", "--", "---", "–",
        "—", "―", "ー", "─", ".", "..", "...", "…",
    ];
    // Even in full-width letters, no spelling is longer.
    if text.trim().len() > 15 {
        return false;
    }
    let text = plain_forms(text);
    // Eurostat's colon may have a flag that says why.
    let is_colon = text.strip_prefix(':').is_some_and(|flags| flags.is_empty() || flags.starts_with([' ', '@']));
    is_colon && text.len() <= 5
        || text.len() <= 4 && SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(&text))
}

/// True and false, as programs and the spreadsheets of several languages write them.
pub fn truth(text: &str) -> Option<bool> {
    const TRUE: [&str; 9] = ["true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "prawda", "sant"];
    const FALSE: [&str; 8] = ["false", "falsch", "faux", "falso", "onwaar", "fałsz", "faŁsz", "falskt"];
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(trimmed(text)));
    if is_among(&TRUE) { Some(true) } else { is_among(&FALSE).then_some(false) }
}

/// Also the spellings that mean it only where a truth is expected.
pub fn loose_truth(text: &str) -> Option<bool> {
    truth(text).or_else(|| match &*trimmed(text).to_ascii_lowercase() {
        "t" | "y" | "yes" | "1" => Some(true),
        "f" | "n" | "no" | "0" => Some(false),
        _ => None,
    })
}

/// A whole number, to its last digit.
pub fn integer(text: &str) -> Option<i128> {
    let text = plain_forms(text);
    text.strip_suffix(".0").unwrap_or(&text).parse().ok()
}

/// A number as programs write it, so that `1,50` and `1.5` name one category. A whole number keeps its leading
/// zeros. `None` for what is better left as it is, such as a number with a unit.
pub fn name(text: &str, decimal: Decimal) -> Option<String> {
    let text = plain_forms(text);
    let whole = text.strip_suffix(".0").unwrap_or(&text);
    if whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(whole.to_owned());
    }
    let is_bare = text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-.,'’eE".contains(c));
    let is_exact = |number: &f64| number.abs() < 1e15 && (*number == 0.0 || number.abs() > 1e-15);
    parse(&text, decimal, &mut Evidence::default()).filter(|number| is_bare && is_exact(number)).map(|n| n.to_string())
}

pub fn parse(text: &str, decimal: Decimal, evidence: &mut Evidence) -> Option<f64> {
    let text = plain_forms(text);
    let bare = without_flags(&text);
    let (sign, body) = undressed(bare.unwrap_or(&text))?;
    let (as_point, as_comma) = (with_marks(body, '.', ','), with_marks(body, ',', '.'));
    evidence.flagged += u64::from(bare.is_some() && as_point.or(as_comma).is_some());
    match (as_point, as_comma) {
        (Some(_), None) => evidence.point += 1,
        (None, Some(_)) => evidence.comma += 1,
        (a, b) => evidence.ambiguous += u64::from(a != b),
    }
    (if decimal == Decimal::Comma { as_comma } else { as_point }).map(|magnitude| sign * magnitude)
}

/// For a number too small to have thousands.
pub fn with_either_mark(text: &str) -> Option<f64> {
    let plain = plain_forms(text).replacen(',', ".", 1);
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// What stands before a statistical flag or a footnote's mark, as in `67 p`, `67 (e)`, `67[1]` or `67*`.
fn without_flags(text: &str) -> Option<&str> {
    // Eurostat's. With its `m` and `n`, millions and billions would be among them.
    const FLAGS: &str = "bdefiprsu";
    let are_flags = |flags: &str| (1..=3).contains(&flags.len()) && flags.chars().all(|flag| FLAGS.contains(flag));
    let before = if text.ends_with(['*', '†', '‡']) {
        text.trim_end_matches(['*', '†', '‡'])
    } else if let Some((before, flags)) = text.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        are_flags(&flags.to_ascii_lowercase()).then_some(before)?
    } else if let Some((before, mark)) = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        mark.chars().all(|c| c.is_ascii_alphanumeric() || c == ' ').then_some(before)?
    } else {
        text.rsplit_once(char::is_whitespace).filter(|(_, flags)| are_flags(flags))?.0
    };
    Some(before.trim_end()).filter(|before| !before.is_empty())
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
    let (sign, rest) = match bracketed.or_else(|| text.strip_prefix(['-', '–'])).or_else(|| text.strip_suffix('-')) {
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
