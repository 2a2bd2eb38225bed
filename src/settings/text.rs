//! Settings to and from their command-line text.

use roundel_core::calendar;
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;

pub const DEFAULT_SIZE: [u32; 2] = [1600, 900];

/// A value with one spelling that reads back as itself.
pub trait Text: Sized {
    /// The spellings, if there are only a few.
    const CHOICES: &[&str] = &[];
    fn parse(text: &str) -> Result<Self>;
    fn show(&self) -> String;
}

/// A field of the settings, which its option may give any number of times.
pub trait Field {
    const CHOICES: &[&str] = &[];
    fn set(&mut self, text: &str) -> Result<()>;
    fn get(&self) -> Vec<String>;
}

impl<T: Text> Field for T {
    const CHOICES: &[&str] = T::CHOICES;

    fn set(&mut self, text: &str) -> Result<()> {
        T::parse(text).map(|value| *self = value)
    }

    fn get(&self) -> Vec<String> {
        vec![self.show()]
    }
}

impl<T: Text> Field for Option<T> {
    const CHOICES: &[&str] = T::CHOICES;

    fn set(&mut self, text: &str) -> Result<()> {
        T::parse(text).map(|value| *self = Some(value))
    }

    fn get(&self) -> Vec<String> {
        self.iter().map(T::show).collect()
    }
}

impl<F: Field> Field for (F,) {
    const CHOICES: &[&str] = F::CHOICES;

    fn set(&mut self, text: &str) -> Result<()> {
        self.0.set(text)
    }

    fn get(&self) -> Vec<String> {
        self.0.get()
    }
}

/// A size, and whether its height follows the data.
impl Field for (Option<[u32; 2]>, bool) {
    fn set(&mut self, text: &str) -> Result<()> {
        let sides = text.split_once(['x', 'X', '×']).filter(|(_, height)| height.eq_ignore_ascii_case("auto"));
        *self = match sides.and_then(|(width, _)| width.parse::<u32>().ok()) {
            // A window opens at this height, before there is any data.
            Some(width) => (Some([width, (width / 8 * 5).max(1)]), true),
            None => (Some(Text::parse(text)?), false),
        };
        Ok(())
    }

    fn get(&self) -> Vec<String> {
        match *self {
            (size, true) => vec![format!("{}xauto", size.unwrap_or(DEFAULT_SIZE)[0])],
            (size, false) => size.get(),
        }
    }
}

impl Field for Vec<String> {
    fn set(&mut self, text: &str) -> Result<()> {
        self.push(text.to_owned());
        Ok(())
    }

    fn get(&self) -> Vec<String> {
        self.clone()
    }
}

fn expected(text: &str, what: &str) -> Error {
    Error::usage(format!("{} is not {what}", quoted(text)))
}

macro_rules! text_by_from_str {
    ($($type:ty: $what:literal),*) => {$(
        impl Text for $type {
            fn parse(text: &str) -> Result<Self> {
                text.parse().map_err(|_| expected(text, $what))
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

text_by_from_str!(
    String: "text",
    bool: "true or false",
    usize: "a whole number of 0 or more",
    Color: "a CSS colour such as tomato, #08306b, rgb(0 0 0 / 50%) or transparent"
);

impl Text for f64 {
    fn parse(text: &str) -> Result<Self> {
        text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| expected(text, "a number"))
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl Text for char {
    fn parse(text: &str) -> Result<Self> {
        match text {
            "tab" | "\\t" => Ok('\t'),
            "space" => Ok(' '),
            _ => text.parse().map_err(|_| expected(text, "one character, tab or space")),
        }
    }

    fn show(&self) -> String {
        if *self == '\t' { "tab".into() } else { self.to_string() }
    }
}

impl Text for Vec<f64> {
    fn parse(text: &str) -> Result<Self> {
        text.split(',').map(f64::parse).collect()
    }

    fn show(&self) -> String {
        self.iter().map(f64::show).collect::<Vec<_>>().join(",")
    }
}

impl Text for [f64; 4] {
    fn parse(text: &str) -> Result<Self> {
        // On an axis, a time is a year with its fraction.
        let of_time = |text: &str| calendar::years(calendar::microseconds(text.trim().parse().ok()?));
        let number = |text: &str| f64::parse(text).or_else(|error| of_time(text).ok_or(error));
        text.split(',')
            .map(number)
            .collect::<Result<Vec<f64>>>()?
            .try_into()
            .map_err(|_| expected(text, "four numbers separated by commas"))
    }

    fn show(&self) -> String {
        self.to_vec().show()
    }
}

impl Text for [u32; 2] {
    fn parse(text: &str) -> Result<Self> {
        let sides = text.split_once(['x', 'X', '×']).and_then(|(w, h)| Some([w.parse().ok()?, h.parse().ok()?]));
        sides.ok_or_else(|| expected(text, "a size such as 1600x900 or 1200xauto, with sides from 1 to 32,768"))
    }

    fn show(&self) -> String {
        format!("{}x{}", self[0], self[1])
    }
}
