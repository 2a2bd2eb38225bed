//! What the name of an output asks for: a format, and one file or numbered ones.

use super::output::{Output, folder_of, unwritable};
use super::{animation, mp4};
use roundel_core::error::{Error, Result};
use roundel_core::option::TIME;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    Gif,
    Apng,
    Mp4,
    Html,
    Csv,
    GeoJson,
}

impl Format {
    pub const PICTURES: &[(&str, Self)] = &[
        ("png", Self::Png),
        ("svg", Self::Svg),
        ("pdf", Self::Pdf),
        ("gif", Self::Gif),
        ("apng", Self::Apng),
        ("mp4", Self::Mp4),
        ("html", Self::Html),
    ];
    pub const TABLES: &[(&str, Self)] = &[("csv", Self::Csv), ("geojson", Self::GeoJson)];

    fn of(path: &Path, allowed: &[(&str, Self)]) -> Result<Self> {
        let ending = path.extension().unwrap_or_default();
        let found = allowed.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known));
        found.map(|(_, format)| *format).ok_or_else(|| {
            let endings: Vec<String> = allowed.iter().map(|(known, _)| format!(".{known}")).collect();
            Error::usage(format!("the ending picks the format; use one of {}", endings.join(", "))).at(path.display())
        })
    }

    pub fn is_animation(self) -> bool {
        matches!(self, Self::Gif | Self::Apng | Self::Mp4)
    }

    /// A web page has a still.
    pub fn is_raster(self) -> bool {
        matches!(self, Self::Png | Self::Html) || self.is_animation()
    }
}

pub struct Destination {
    pub format: Format,
    files: Files,
}

enum Files {
    One(Output),
    Numbered(Pattern),
}

/// A name with `%d` or `%04d` in it.
#[derive(Clone)]
pub struct Pattern {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let digits = if digits.is_empty() { 1 } else { digits.parse().ok().filter(|digits| *digits <= 20)? };
            Some(Self {
                folder: folder_of(path).to_owned(),
                before: name[..at].to_owned(),
                digits,
                after: after.to_owned(),
            })
        })
    }

    pub fn path(&self, number: usize) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{number:0digits$}{after}"))
    }

    /// Makes the folder if there is none.
    pub fn output(&self, number: usize) -> Result<Output> {
        std::fs::create_dir_all(&self.folder).map_err(|cause| unwritable(cause, &self.folder))?;
        Output::create(&self.path(number))
    }
}

impl Destination {
    /// Fails at once if it cannot be written.
    pub fn open(path: &Path, allowed: &[(&str, Format)], has_time: bool, output_px: [u32; 2]) -> Result<Self> {
        let format = Format::of(path, allowed)?;
        if format.is_animation() {
            if !has_time {
                let fix = format!("name a column with {TIME}, or use one of .png, .svg, .pdf");
                return Err(Error::usage(format!("an animation needs frames; {fix}")).at(path.display()));
            }
            animation::check_size(output_px)?;
            (format == Format::Mp4).then(mp4::encoder).transpose()?;
        }
        let files = match Pattern::of(path).filter(|_| has_time && !format.is_animation() && format != Format::Html) {
            Some(pattern) => pattern.output(1).map(|_| Files::Numbered(pattern))?,
            None => Files::One(Output::create(path)?),
        };
        Ok(Self { format, files })
    }

    /// If each frame has a file of its own.
    pub fn pattern(&self) -> Option<Pattern> {
        if let Files::Numbered(pattern) = &self.files { Some(pattern.clone()) } else { None }
    }

    /// Those that a map of that many frames is written to.
    pub fn paths(&self, frame_count: usize) -> Vec<PathBuf> {
        match &self.files {
            Files::One(output) => vec![output.path().to_owned()],
            Files::Numbered(pattern) => (1..=frame_count).map(|number| pattern.path(number)).collect(),
        }
    }

    /// Of numbered files, the first.
    pub fn write(self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        match self.files {
            Files::One(output) => output.write(write),
            Files::Numbered(pattern) => pattern.output(1)?.write(write),
        }
    }
}
