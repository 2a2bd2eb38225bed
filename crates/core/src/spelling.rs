//! Messages name an option by its identity, and whoever shows them spells it as their reader writes it.
//!
//! ```text
//! format!("drop {MAX_RADIUS}, or use {OVERLAP}=blend")
//! Command:  drop --max-radius, or use --overlap blend
//! Python:   drop max_radius, or use overlap="blend"
//! MapFile:  drop `max-radius`, or use `overlap = "blend"`
//! ```
//!
//! Until then a message is a string in which each option stands between two marks, so it can be part of another.
//! Looking for dashes instead would also change a column or a file that is named `--gap`.

use std::fmt;

// Unicode keeps these noncharacters for a program's internal use.
const OPTION: char = '\u{FDD0}';
const WORDING: char = '\u{FDD1}';
const DIVIDER: char = '\u{FDD2}';
const END: char = '\u{FDD3}';

/// An option, by its name in the table of options. In a message, `=` and one word after it give it that value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OptionName(pub &'static str);

impl fmt::Display for OptionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{OPTION}{}{END}", self.0)
    }
}

/// Some words of a message that depend on its reader, as advice to run a command does.
#[derive(Clone, Copy, Debug)]
pub struct Wording {
    pub command: &'static str,
    pub python: &'static str,
}

impl fmt::Display for Wording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{WORDING}{}{DIVIDER}{}{END}", self.command, self.python)
    }
}

/// Whether the character would be taken for a mark.
pub fn is_mark(character: char) -> bool {
    (OPTION..=END).contains(&character)
}

/// How a reader writes options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Command,
    Python,
    MapFile,
}

impl Spelling {
    /// The message as its reader is to see it.
    pub fn spell(self, message: &str) -> String {
        let mut spelled = String::with_capacity(message.len());
        let mut rest = message;
        while let Some(start) = rest.find([OPTION, WORDING]) {
            let Some((marked, after)) = rest[start..].split_once(END) else { break };
            spelled.push_str(&rest[..start]);
            rest = after;
            if let Some(name) = marked.strip_prefix(OPTION) {
                let (value, after_value) = split_value(after);
                spelled.push_str(&self.option(name, value));
                rest = after_value;
            } else if let Some((command, python)) = marked.trim_start_matches(WORDING).split_once(DIVIDER) {
                spelled.push_str(if self == Self::Python { python } else { command });
            }
        }
        spelled + rest
    }

    pub fn option(self, name: &str, value: Option<&str>) -> String {
        let keyword = name.replace('-', "_");
        match (self, value) {
            (Self::Command, None) => format!("--{name}"),
            (Self::Command, Some(value)) => format!("--{name} {value}"),
            (Self::MapFile, None) => format!("`{name}`"),
            (Self::MapFile, Some(value)) if value.parse::<f64>().is_ok() => format!("`{name} = {value}`"),
            (Self::MapFile, Some(value)) => format!("`{name} = \"{value}\"`"),
            (Self::Python, None) => keyword,
            (Self::Python, Some(value)) if value.parse::<f64>().is_ok() => format!("{keyword}={value}"),
            (Self::Python, Some(value)) => format!("{keyword}=\"{value}\""),
        }
    }
}

/// The value that follows an option, without the sentence's punctuation; and the rest of the message.
fn split_value(text: &str) -> (Option<&str>, &str) {
    let Some(after_sign) = text.strip_prefix('=') else { return (None, text) };
    let word = after_sign.split(' ').next().unwrap_or(after_sign);
    let value = word.trim_end_matches([',', ';', ':', '.', ')']);
    (Some(value), &after_sign[value.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reader_sees_options_as_they_write_them() {
        let [radius, overlap] = ["max-radius", "overlap"].map(OptionName);
        let advice = Wording { command: "`roundel inspect`", python: "`columns`" };
        let message = format!("\"--gap\": drop {radius} (try {overlap}=blend), or {radius}=2.5. See {advice}");
        assert_eq!(
            Spelling::Command.spell(&message),
            "\"--gap\": drop --max-radius (try --overlap blend), or --max-radius 2.5. See `roundel inspect`"
        );
        assert_eq!(
            Spelling::Python.spell(&message),
            "\"--gap\": drop max_radius (try overlap=\"blend\"), or max_radius=2.5. See `columns`"
        );
    }
}
