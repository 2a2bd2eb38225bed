//! Settings to and from their command-line text.

use roundel_core::calendar;
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;

/// What an option's value is in a map file.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueKind {
    Flag,
    Whole,
    Number,
    Numbers,
    Text,
    /// Texts, each of which is given by itself.
    Repeated,
}

/// A value with one spelling that reads back as itself.
pub trait Text: Sized {
    /// The spellings, if there are only a few.
    const CHOICES: &[&str] = &[];
    const KIND: ValueKind = ValueKind::Text;
    fn parse(text: &str) -> Result<Self>;
    fn show(&self) -> String;
}

/// A field of the settings, which its option may give any number of times.
pub trait Field {
    const CHOICES: &[&str] = &[];
    const KIND: ValueKind = ValueKind::Text;
    fn set(&mut self, text: &str) -> Result<()>;
    fn get(&self) -> Vec<String>;
}

impl<T: Text> Field for T {
    const CHOICES: &[&str] = T::CHOICES;
    const KIND: ValueKind = T::KIND;

    fn set(&mut self, text: &str) -> Result<()> {
        T::parse(text).map(|value| *self = value)
    }

    fn get(&self) -> Vec<String> {
        vec![self.show()]
    }
}

impl<T: Text> Field for Option<T> {
    const CHOICES: &[&str] = T::CHOICES;
    const KIND: ValueKind = T::KIND;

    fn set(&mut self, text: &str) -> Result<()> {
        T::parse(text).map(|value| *self = Some(value))
    }

    fn get(&self) -> Vec<String> {
        self.iter().map(T::show).collect()
    }
}

impl<F: Field> Field for (F,) {
    const CHOICES: &[&str] = F::CHOICES;
    const KIND: ValueKind = F::KIND;

    fn set(&mut self, text: &str) -> Result<()> {
        self.0.set(text)
    }

    fn get(&self) -> Vec<String> {
        self.0.get()
    }
}

impl Field for Vec<String> {
    const KIND: ValueKind = ValueKind::Repeated;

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
    ($($type:ty: $kind:ident $what:literal),*) => {$(
        impl Text for $type {
            const KIND: ValueKind = ValueKind::$kind;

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
    String: Text "text",
    bool: Flag "true or false",
    usize: Whole "a whole number of 0 or more",
    Color: Text "a CSS colour such as tomato, #08306b, rgb(0 0 0 / 50%) or transparent"
);

impl Text for f64 {
    const KIND: ValueKind = ValueKind::Number;

    fn parse(text: &str) -> Result<Self> {
        text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| expected(text, "a number"))
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl Text for std::path::PathBuf {
    fn parse(text: &str) -> Result<Self> {
        Ok(text.into())
    }

    fn show(&self) -> String {
        self.display().to_string()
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
    const KIND: ValueKind = ValueKind::Numbers;

    fn parse(text: &str) -> Result<Self> {
        text.split(',').map(f64::parse).collect()
    }

    fn show(&self) -> String {
        self.iter().map(f64::show).collect::<Vec<_>>().join(",")
    }
}

impl Text for [f64; 4] {
    const KIND: ValueKind = ValueKind::Numbers;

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
        sides.ok_or_else(|| {
            expected(text, "a size such as 1600x900, 1200xauto or 180x120mm, with sides from 1 to 32,768")
        })
    }

    fn show(&self) -> String {
        format!("{}x{}", self[0], self[1])
    }
}
