//! What the user has asked to see, and the command that repeats it.

use crate::map::Input;
use crate::settings::{Settings, options};
use roundel_io::source::url;

#[derive(Clone)]
pub struct MapRequest {
    pub input: Input,
    pub settings: Settings,
}

/// Quoted for a POSIX shell. Control characters are spelled by `printf`, so that pasting runs nothing.
pub fn shell_word(word: &str) -> String {
    if roundel_core::text::printable(word) == word {
        return shlex::try_quote(word).map_or(String::new(), String::from);
    }
    let spelled =
        |byte: u8| if byte.is_ascii_alphanumeric() { (byte as char).to_string() } else { format!("\\{byte:03o}") };
    format!("\"$(printf '{}')\"", word.bytes().map(spelled).collect::<String>())
}

/// A URL that may hold a key is left to a variable of the shell, which says so if it is not set.
fn quoted_unless_secret(text: &str, variable: &str) -> String {
    match url::of(text.as_ref()).filter(|address| url::may_hold_key(address)) {
        Some(_) => format!("\"${{{variable}:?set it to the URL, with its key}}\""),
        None => shell_word(text),
    }
}

pub fn command(input: &Input, settings: &Settings) -> String {
    let path = |(index, path): (usize, &std::path::PathBuf)| {
        let is_file = path.as_os_str() != "-" && url::of(path).is_none();
        let whole = if is_file { std::path::absolute(path).unwrap_or(path.clone()) } else { path.clone() };
        quoted_unless_secret(&whole.display().to_string(), &format!("INPUT_URL_{}", index + 1))
    };
    let option = |word: String| match word.split_once('=') {
        Some((option, text)) => {
            format!(
                "{option}={}",
                quoted_unless_secret(text, &format!("{}_URL", option[2..].replace('-', "_").to_uppercase()))
            )
        }
        None => word,
    };
    // The layers stay as their map file has them.
    let (document, map_file) = (input.layering().written(settings), input.layering().document.path.clone());
    let (paths, given) =
        map_file.map_or((input.paths().to_vec(), settings.given()), |path| (vec![path], document.options));
    let words = paths.iter().enumerate().map(path).chain(options::arguments(&given).into_iter().map(option));
    format!("roundel render {} -o map.png", words.collect::<Vec<_>>().join(" "))
}
