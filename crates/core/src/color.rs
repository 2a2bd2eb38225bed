//! Colours, in sRGB with straight alpha.

use crate::error::{Error, Result};
use crate::text::quoted;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// An sRGB colour with alpha. Parse one from CSS: `"tomato".parse()`, `"#08306b80".parse()`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Color {
    #[doc(hidden)]
    pub rgb: [u8; 3],
    #[doc(hidden)]
    pub alpha: f32,
}

#[doc(hidden)]
impl Color {
    pub const fn hex(rgb: u32) -> Self {
        Self { rgb: [(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8], alpha: 1.0 }
    }

    pub fn faded(self, factor: f32) -> Self {
        Self { alpha: self.alpha * factor, ..self }
    }

    /// Moves the hue a share of the way to another colour's, and keeps the alpha.
    pub fn mixed(self, other: Self, share: f32) -> Self {
        let channel =
            |i: usize| (f32::from(self.rgb[i]) * (1.0 - share) + f32::from(other.rgb[i]) * share).round() as u8;
        Self { rgb: [0, 1, 2].map(channel), ..self }
    }

    /// This colour laid over another.
    pub fn over(self, under: Self) -> Self {
        let alpha = self.alpha + under.alpha * (1.0 - self.alpha);
        Self { alpha, ..under.mixed(self, if alpha > 0.0 { self.alpha / alpha } else { 0.0 }) }
    }

    /// From 0 for black to 1 for white.
    pub fn lightness(self) -> f32 {
        self.rgb.iter().zip([0.299, 0.587, 0.114]).map(|(channel, weight)| f32::from(*channel) / 255.0 * weight).sum()
    }

    /// The greatest difference in any channel, from 0 to 255.
    pub fn distance(self, other: Self) -> u8 {
        self.rgb.iter().zip(other.rgb).map(|(channel, other)| channel.abs_diff(other)).max().unwrap_or(0)
    }

    /// Whether, as a background, it calls for light text and controls.
    pub fn is_dark(self) -> bool {
        self.lightness() < 0.45
    }

    pub fn premultiplied(self) -> [f32; 4] {
        let [r, g, b] = self.rgb.map(|channel| f32::from(channel) / 255.0 * self.alpha);
        [r, g, b, self.alpha]
    }

    /// `#rrggbb`, without the alpha.
    pub fn opaque_css(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.rgb[0], self.rgb[1], self.rgb[2])
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let css = csscolorparser::parse(text).map_err(|_| {
            Error::usage(format!("{} is not a CSS colour; try a name, #rrggbb, rgb(…) or transparent", quoted(text)))
        })?;
        let [r, g, b, _] = css.to_rgba8();
        Ok(Self { rgb: [r, g, b], alpha: if css.a.is_nan() { 0.0 } else { css.a.clamp(0.0, 1.0) } })
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b] = self.rgb;
        if self.alpha == 1.0 { f.write_str(&self.opaque_css()) } else { write!(f, "rgba({r},{g},{b},{})", self.alpha) }
    }
}
