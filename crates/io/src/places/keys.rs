//! When two keys are the same. Case, accents, punctuation, spaces and leading zeros do not count.

pub const MAX_KEY_BYTES: usize = 400;

/// Numbers lose their leading zeros, and stay apart from each other. Chinese letters are kept, since many sound alike.
pub fn normalised(key: &str) -> String {
    if key.len() <= MAX_KEY_BYTES && key.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return key.to_ascii_lowercase();
    }
    let mut normal = String::with_capacity(key.len());
    for_each_word(key, |word| normal.push_str(word));
    normal
}

/// The same for all spellings of one key. A key that has nothing to compare, as an overlong one, is like no other.
pub fn identity(key: &str) -> String {
    Some(normalised(key)).filter(|normal| !normal.is_empty()).unwrap_or_else(|| key.to_owned())
}

/// With Latin letters for Chinese ones too.
pub fn romanised(key: &str) -> String {
    normalised(&deunicode::deunicode(key))
}

/// The same for "Korea, Republic of" and "Republic of Korea". Empty for a single word.
pub fn unordered(key: &str) -> String {
    if key.contains(|c: char| c.is_ascii_digit()) || !key.contains([' ', ',', '-']) {
        return String::new();
    }
    let mut words = Vec::new();
    for_each_word(key, |word| words.push(word.to_owned()));
    if words.len() < 2 {
        return String::new();
    }
    words.retain(|word| word != "of" && word != "and");
    words.sort_unstable();
    words.join(" ") + " "
}

/// A key such as `01001`, `DEU`, `DE-BY` or `OWID_KOS`, and no name.
pub fn is_code(key: &str) -> bool {
    let has_word = key.as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_lowercase));
    if has_word {
        return false;
    }
    let is_short = key.split('-').all(|part| part.len() <= 3) && !key.contains(|c: char| c.is_lowercase());
    key.is_ascii() && !key.contains(' ') && (is_short || key.contains(|c: char| c.is_ascii_digit() || c == '_'))
}

/// The number that a key is, such as `07` or `7.0`.
pub fn number(key: &str) -> Option<u32> {
    Some(whole(key.trim())).filter(|digits| is_digits(digits))?.parse().ok()
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Without the zeros after a number's point.
fn whole(key: &str) -> &str {
    match key.starts_with(|c: char| c.is_ascii_digit()).then(|| key.split_once('.')).flatten() {
        Some((whole, zeros)) if is_digits(whole) && zeros.bytes().all(|byte| byte == b'0') => whole,
        _ => key,
    }
}

fn for_each_word(key: &str, mut visit: impl FnMut(&str)) {
    let key = key.trim();
    if key.len() > MAX_KEY_BYTES {
        return;
    }
    let plain = in_lower_case(whole(key));
    if plain.starts_with('-') {
        visit("-");
    }
    let words = || plain.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    // Alone, the short words are codes.
    let is_phrase = words().nth(1).is_some();
    for (at, word) in words().enumerate() {
        if is_digits(word) {
            visit("#");
            visit(word.trim_start_matches('0'));
        } else if !is_phrase {
            visit(word);
        } else if word != "the" {
            visit(in_full(word, at == 0));
        }
    }
}

fn in_lower_case(key: &str) -> String {
    let mut plain = String::with_capacity(key.len());
    let mut push = |c: char| match c {
        '\'' => {}
        '&' => plain.push_str(" and "),
        _ => plain.push(c.to_ascii_lowercase()),
    };
    for c in key.chars() {
        if c.is_ascii() || matches!(c, '\u{3400}'..='\u{9FFF}') {
            push(c);
        } else {
            deunicode::deunicode_char(c).unwrap_or(" ").chars().for_each(&mut push);
        }
    }
    // Without their vowels, Arabic and Hebrew names would pass for codes.
    plain.extend(key.contains(|c| matches!(c, '\u{590}'..='\u{6FF}') && c.is_alphabetic()).then_some('\u{627}'));
    plain
}

/// Most of the abbreviations are the United Nations'.
fn in_full(word: &str, is_first: bool) -> &str {
    match word {
        "st" => "saint",
        "ste" => "sainte",
        "ft" if is_first => "fort",
        "mt" if is_first => "mount",
        "rep" => "republic",
        "dem" => "democratic",
        "fed" => "federated",
        "plurin" => "plurinational",
        "boliv" => "bolivarian",
        "is" | "isds" if !is_first => "islands",
        _ => word,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_key_are_the_same_and_those_of_two_are_not() {
        let same = [("72001.00", "072001"), ("St. John's", "SAINT JOHNS"), ("Czech Rep.", "CzechRepublic")];
        same.iter().for_each(|(a, b)| assert_eq!(normalised(a), normalised(b)));
        let different = [("山西", "陕西"), ("1 23", "12 3"), ("-1", "1"), ("1.5", "1"), ("ST", "Saint"), ("قم", "QM")];
        different.iter().for_each(|(a, b)| assert_ne!(normalised(a), normalised(b)));
        assert_eq!(romanised("中國"), romanised("中国"));
        assert_eq!(unordered("Korea, Rep. of"), unordered("Republic Korea"));
    }

    #[test]
    fn codes_are_told_from_names() {
        assert!(["01001", "DEU", "DE-BY", "OWID_KOS", "2A", "E06000001"].into_iter().all(is_code));
        assert!(!["Peru", "PERU", "Goa", "Ward 1", "東京", "Ward1"].into_iter().any(is_code));
    }
}
