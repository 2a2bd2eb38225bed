//! Shapes a line of text in any script: with its typeface where it can, else with any font that it is given.

use rustc_hash::FxHashMap;
use rustybuzz::{Direction, Face, UnicodeBuffer};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::borrow::Cow;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

pub struct Font {
    pub data: &'static [u8],
    pub index: u32,
    pub face: Face<'static>,
}

/// Positions are in ems, with y upward.
pub struct Glyph {
    pub font: &'static Font,
    pub id: u16,
    pub at: [f64; 2],
    /// The character that it starts with.
    pub character: char,
}

#[derive(Default)]
pub struct Line {
    pub glyphs: Vec<Glyph>,
    /// In ems.
    pub width: f64,
}

impl Font {
    pub fn new(data: &'static [u8], index: u32) -> Option<Self> {
        Some(Self { data, index, face: Face::from_slice(data, index)? })
    }

    pub fn em(&self) -> f64 {
        f64::from(self.face.units_per_em())
    }

    pub fn has(&self, character: char) -> bool {
        self.face.glyph_index(character).is_some()
    }
}

static INTER: LazyLock<[Font; 2]> = LazyLock::new(|| {
    let files: [&[u8]; 2] =
        [include_bytes!("../../assets/Inter-Regular.ttf"), include_bytes!("../../assets/Inter-Bold.ttf")];
    files.map(|data| Font::new(data, 0).expect("a valid built-in font"))
});

/// A family's regular and bold fonts.
#[derive(Clone, Copy)]
pub struct Typeface {
    pub family: &'static str,
    pub fonts: [&'static Font; 2],
}

impl Default for Typeface {
    fn default() -> Self {
        Self { family: "Inter", fonts: [&INTER[0], &INTER[1]] }
    }
}

/// Any but the built-in one goes with its files. The bold one is left out if it is the regular one.
type StoredTypeface<'a> = Option<(Cow<'a, str>, Vec<(Cow<'a, [u8]>, u32)>)>;

impl Serialize for Typeface {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut files = Vec::from(self.fonts.map(|font| (Cow::from(font.data), font.index)));
        files.dedup();
        let stored: StoredTypeface = (*self != Self::default()).then_some((self.family.into(), files));
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Typeface {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Some((family, files)) = StoredTypeface::deserialize(deserializer)? else { return Ok(Self::default()) };
        let font =
            |(data, index): (Cow<[u8]>, u32)| Some(&*Box::leak(Box::new(Font::new(data.into_owned().leak(), index)?)));
        let fonts = Vec::from_iter(files.into_iter().filter_map(font));
        let (regular, bold) = fonts.first().zip(fonts.last()).ok_or_else(|| de::Error::custom("a damaged font"))?;
        Ok(Self { family: family.into_owned().leak(), fonts: [regular, bold] })
    }
}

impl PartialEq for Typeface {
    fn eq(&self, other: &Self) -> bool {
        self.fonts.iter().zip(other.fonts).all(|(own, other)| std::ptr::eq(*own, other))
    }
}

impl std::fmt::Debug for Typeface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.family)
    }
}

static FALLBACK: OnceLock<fn(char) -> Option<&'static Font>> = OnceLock::new();

/// Says where to find a font for a character that Inter lacks. Shaped lines are kept, so it must come before any text.
pub fn fall_back_on(font_with: fn(char) -> Option<&'static Font>) {
    FALLBACK.get_or_init(|| font_with);
}

impl Typeface {
    pub fn line(self, text: &str, is_bold: bool) -> Arc<Line> {
        type Cache = FxHashMap<(String, usize, bool), Arc<Line>>;
        static RECENT: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);
        let mut recent = RECENT.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if recent.len() > 2000 {
            recent.clear();
        }
        let fonts = [self, Self::default()].map(|typeface| typeface.fonts[usize::from(is_bold)]);
        let key = (text.to_owned(), std::ptr::from_ref(fonts[0]).addr(), is_bold);
        recent.entry(key).or_insert_with(|| Arc::new(shaped(text, fonts))).clone()
    }
}

/// With the first of the fonts that has each character.
fn shaped(text: &str, fonts: [&'static Font; 2]) -> Line {
    let mut line = Line::default();
    let bidi = unicode_bidi::BidiInfo::new(text, None);
    for paragraph in &bidi.paragraphs {
        let (levels, runs) = bidi.visual_runs(paragraph, paragraph.range.clone());
        for run in runs {
            let is_rtl = levels[run.start].is_rtl();
            let mut pieces = by_font(&text[run], fonts);
            if is_rtl {
                pieces.reverse();
            }
            pieces.iter().for_each(|(font, piece)| append(&mut line, font, piece, is_rtl));
        }
    }
    line
}

fn by_font(text: &str, fonts: [&'static Font; 2]) -> Vec<(&'static Font, String)> {
    let mut pieces: Vec<(&'static Font, String)> = Vec::new();
    for character in text.chars() {
        let current =
            pieces.last().map(|piece| piece.0).filter(|font| !character.is_alphanumeric() && font.has(character));
        let preferred = current.or(fonts.into_iter().find(|font| font.has(character)));
        let font = preferred.or_else(|| FALLBACK.get()?(character)).unwrap_or(fonts[1]);
        match pieces.last_mut().filter(|piece| std::ptr::eq(piece.0, font)) {
            Some(piece) => piece.1.push(character),
            None => pieces.push((font, character.to_string())),
        }
    }
    pieces
}

fn append(line: &mut Line, font: &'static Font, text: &str, is_rtl: bool) {
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(text);
    buffer.set_direction(if is_rtl { Direction::RightToLeft } else { Direction::LeftToRight });
    let glyphs = rustybuzz::shape(&font.face, &[], buffer);
    for (info, position) in glyphs.glyph_infos().iter().zip(glyphs.glyph_positions()) {
        let at = [line.width + f64::from(position.x_offset) / font.em(), f64::from(position.y_offset) / font.em()];
        let character = text[info.cluster as usize..].chars().next().unwrap_or(' ');
        line.glyphs.push(Glyph { font, id: info.glyph_id as u16, at, character });
        // A browser may have the letter, and those of East Asia are square.
        let is_wide_gap = info.glyph_id == 0 && character >= '\u{2E80}';
        line.width += if is_wide_gap { 1.0 } else { f64::from(position.x_advance) / font.em() };
    }
}
