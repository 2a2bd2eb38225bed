//! Numbers and users' text, made fit for people to read.

use crate::spelling::is_mark;

/// Spells out control and direction-override characters, so that the text cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}') {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// At most `limit` characters, the last an ellipsis if any were cut.
pub fn shortened(text: &str, limit: usize) -> String {
    match text.chars().nth(limit) {
        Some(_) => text.chars().take(limit.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A user's text as it stands in a message.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60).replace(is_mark, "\u{FFFD}"))
}

/// A longer list loses its middle.
pub const LISTED: usize = 40;

/// Quoted names, separated by commas.
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const LAST: usize = 10;
    let names: Vec<S> = names.into_iter().collect();
    let joined = |names: &[S]| names.iter().map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() <= LISTED {
        return joined(&names);
    }
    let (first, last) = (&names[..LISTED - LAST], &names[names.len() - LAST..]);
    format!("{}, … {} more …, {}", joined(first), grouped((names.len() - LISTED) as f64), joined(last))
}

/// A note has room for this many names.
pub const NOTED: usize = 8;

/// The first few names, quoted, and a count of the rest.
pub fn noted<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter();
    let first = listed(names.by_ref().take(NOTED));
    match names.count() {
        0 => first,
        rest => format!("{first} and {} more", grouped(rest as f64)),
    }
}

/// From 0 to 1.
fn likeness(wanted: &str, name: &str) -> f64 {
    strsim::jaro_winkler(&shortened(wanted, 100).to_lowercase(), &shortened(name, 100).to_lowercase())
}

/// ` Did you mean "…"?` if one of the names is close to the wanted one, else nothing.
pub fn suggestion<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    nearest_name(wanted, names).map_or(String::new(), |name| format!(" Did you mean {}?", quoted(name)))
}

/// The name that is most like the wanted one, if any is close.
pub fn nearest_name<S: AsRef<str>>(wanted: &str, names: impl IntoIterator<Item = S>) -> Option<S> {
    let scored = names.into_iter().map(|name| (likeness(wanted, name.as_ref()), name));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(score, _)| *score > 0.7).map(|(_, name)| name)
}

/// For names too many to list: the suggestion, and the few that are most like the wanted one.
pub fn nearest(wanted: &str, names: &[String]) -> String {
    let mut ranked: Vec<(f64, &str)> = names.iter().map(|name| (likeness(wanted, name), name.as_str())).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let hint = suggestion(wanted, ranked.first().map(|(_, name)| *name));
    format!("{hint} The nearest are {}.", listed(ranked.iter().take(5).map(|(_, name)| name)))
}

/// `1 row`, `1,200 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

/// The nearest number with that many significant digits.
pub fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The number in full, with commas between thousands.
pub fn grouped(number: f64) -> String {
    if number != 0.0 && !(1e-6..1e18).contains(&number.abs()) {
        return format!("{:e}", rounded(number, 15));
    }
    let plain = if number.fract() == 0.0 { number.abs() } else { rounded(number.abs(), 14) }.to_string();
    let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let mut out = String::from(if number < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            out.push(',');
        }
        out.push(digit);
    }
    out + fraction
}

/// `1.2M`, `45k`, `2,500`, `0.25`: short, and rounded to `digits` significant digits.
pub fn compact(number: f64, digits: usize) -> String {
    let number = rounded(number, digits);
    let (unit, suffix) = match number.abs() {
        size if size >= 1e15 => return format!("{number:e}").replace('-', "−"),
        size if size >= 1e12 => (1e12, "T"),
        size if size >= 1e9 => (1e9, "B"),
        size if size >= 1e6 => (1e6, "M"),
        size if size >= 1e4 => (1e3, "k"),
        _ => (1.0, ""),
    };
    grouped(number / unit).replace('-', "−") + suffix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_a_newspaper_prints_them() {
        let short = [1_230_000.0, 45_000.0, 2500.0, 0.25, 999_999.0, -3e9].map(|n| compact(n, 2));
        assert_eq!(short, ["1.2M", "45k", "2,500", "0.25", "1M", "−3B"]);
        assert_eq!([4_457_020_924.0, 0.1 + 0.2, -1234.5].map(grouped), ["4,457,020,924", "0.3", "-1,234.5"]);
    }

    #[test]
    fn an_escape_character_is_spelled_out() {
        assert_eq!(printable("a\u{1b}[2Jé"), "a\\u{1b}[2Jé");
    }
}
