//! The size of a picture: in pixels, or on paper.

use super::text::{Field, Text};
use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;

pub const DEFAULT_SIZE: [u32; 2] = [1600, 900];
pub const MM_PER_INCH: f64 = 25.4;
const UNITS: [(&str, f64); 4] = [("mm", 1.0), ("cm", 10.0), ("in", MM_PER_INCH), ("pt", MM_PER_INCH / 72.0)];

/// In pixels or else in mm, and whether the height follows the data.
impl Field for (Option<[u32; 2]>, Option<[f64; 2]>, bool) {
    fn set(&mut self, text: &str) -> Result<()> {
        let lower = text.to_ascii_lowercase();
        if let Some((unit, mm)) = UNITS.into_iter().find(|(unit, _)| lower.contains(unit)) {
            let (size, is_auto) = on_paper(&lower, unit).ok_or_else(|| {
                Error::usage(format!(
                    "{} is not a size such as 180x120mm or 7xautoin, in mm, cm, in or pt",
                    quoted(text)
                ))
            })?;
            *self = (None, Some(size.map(|side| side * mm)), is_auto);
            return Ok(());
        }
        let sides = lower.split_once(['x', '×']).filter(|(_, height)| *height == "auto");
        *self = match sides.and_then(|(width, _)| width.parse::<u32>().ok()) {
            // A window opens at this height, before there is any data.
            Some(width) => (Some([width, (width / 8 * 5).max(1)]), None, true),
            None => (Some(Text::parse(text)?), None, false),
        };
        Ok(())
    }

    fn get(&self) -> Vec<String> {
        match *self {
            (_, Some([width, _]), true) => vec![format!("{width}mmxauto")],
            (_, Some([width, height]), false) => vec![format!("{width}x{height}mm")],
            (size, None, true) => vec![format!("{}xauto", size.unwrap_or(DEFAULT_SIZE)[0])],
            (size, None, false) => size.get(),
        }
    }
}

/// The unit may follow either side, or both.
fn on_paper(text: &str, unit: &str) -> Option<([f64; 2], bool)> {
    let (width, height) = text.split_once(['x', '×'])?;
    let [width, height] = [width, height].map(|side| side.trim().strip_suffix(unit).unwrap_or(side).trim());
    let length = |side: &str| side.parse().ok().filter(|length: &f64| length.is_finite() && *length > 0.0);
    let (width, is_auto) = (length(width)?, height == "auto");
    Some(([width, if is_auto { width * 0.625 } else { length(height)? }], is_auto))
}
