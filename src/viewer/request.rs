//! What the user has asked to see, and the command that repeats it.

use crate::input::as_url;
use crate::map::Input;
use crate::settings::Settings;

#[derive(Clone)]
pub struct MapRequest {
    pub input: Input,
    pub settings: Settings,
}

/// Quoted for a POSIX shell. Control characters are spelled by `printf`, so that pasting runs nothing.
pub fn shell_word(word: &str) -> String {
    if crate::text::printable(word) == word {
        return shlex::try_quote(word).map_or(String::new(), String::from);
    }
    let spelled =
        |byte: u8| if byte.is_ascii_alphanumeric() { (byte as char).to_string() } else { format!("\\{byte:03o}") };
    format!("\"$(printf '{}')\"", word.bytes().map(spelled).collect::<String>())
}

pub fn command(input: &Input, settings: &Settings) -> String {
    let path = |path: &std::path::PathBuf| {
        if path.as_os_str() == "-" || as_url(path).is_some() {
            path.clone()
        } else {
            std::path::absolute(path).unwrap_or(path.clone())
        }
    };
    let paths = input.paths().iter().map(|given| path(given).display().to_string());
    let words =
        paths.chain(settings.arguments()).map(|word| match word.split_once('=').filter(|_| word.starts_with("--")) {
            Some((option, text)) => format!("{option}={}", shell_word(text)),
            None => shell_word(&word),
        });
    format!("roundel render {} -o map.png", words.collect::<Vec<_>>().join(" "))
}
