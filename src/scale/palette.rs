//! Named and given lists of colours.

use crate::color::Color;
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

#[derive(Clone, Debug, PartialEq)]
pub struct Palette(pub Vec<Color>);

/// Okabe and Ito's colour-blind-safe set, without its black; the yellow is last because it is faint on paper.
const OKABE_ITO: [u32; 7] = [0x0072B2, 0xE69F00, 0x009E73, 0xD55E00, 0x56B4E9, 0xCC79A7, 0xF0E442];

const SETS: [(&str, &[colorous::Color]); 4] = [
    ("tableau10", &colorous::TABLEAU10),
    ("dark2", &colorous::DARK2),
    ("set2", &colorous::SET2),
    ("paired", &colorous::PAIRED),
];

const GRADIENTS: [(&str, colorous::Gradient); 18] = [
    ("viridis", colorous::VIRIDIS),
    ("magma", colorous::MAGMA),
    ("inferno", colorous::INFERNO),
    ("plasma", colorous::PLASMA),
    ("cividis", colorous::CIVIDIS),
    ("turbo", colorous::TURBO),
    ("blues", colorous::BLUES),
    ("greens", colorous::GREENS),
    ("greys", colorous::GREYS),
    ("oranges", colorous::ORANGES),
    ("purples", colorous::PURPLES),
    ("reds", colorous::REDS),
    ("ylgnbu", colorous::YELLOW_GREEN_BLUE),
    ("ylorrd", colorous::YELLOW_ORANGE_RED),
    ("rdbu", colorous::RED_BLUE),
    ("brbg", colorous::BROWN_GREEN),
    ("puor", colorous::PURPLE_ORANGE),
    ("spectral", colorous::SPECTRAL),
];

impl Palette {
    /// A name, with `-reversed` if wanted, or CSS colours. A gradient gives `steps` colours.
    pub fn parse(text: &str, steps: usize) -> Result<Self> {
        let name = text.trim().to_lowercase();
        if let Some(name) = name.strip_suffix("-reversed") {
            return Self::parse(name, steps).map(|palette| Self(palette.0.into_iter().rev().collect()));
        }
        let own = |color: colorous::Color| Color { rgb: color.into_array(), alpha: 1.0 };
        if name == "okabe-ito" {
            return Ok(Self(OKABE_ITO.map(Color::hex).to_vec()));
        } else if let Some((_, set)) = SETS.iter().find(|(known, _)| *known == name) {
            return Ok(Self(set.iter().copied().map(own).collect()));
        } else if let Some((_, gradient)) = GRADIENTS.iter().find(|(known, _)| *known == name) {
            return Ok(Self(
                (0..steps).map(|step| own(gradient.eval_continuous(step as f64 / (steps - 1).max(1) as f64))).collect(),
            ));
        }
        let mut depth = 0;
        let parts = text.split(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ',' && depth == 0
        });
        parts.take(64).map(str::parse).collect::<Result<_>>().map(Self).map_err(|_| {
            let names: Vec<&str> =
                ["okabe-ito"].into_iter().chain(SETS.map(|set| set.0)).chain(GRADIENTS.map(|g| g.0)).collect();
            let hint = suggestion(&name, names.iter().copied());
            Error::usage(format!(
                "--palette {} is neither a list of CSS colours nor one of {}.{hint}",
                quoted(text),
                names.join(", ")
            ))
        })
    }

    /// The colour a share of the way along.
    pub fn at(&self, share: f64) -> Color {
        let place = share.clamp(0.0, 1.0) * (self.0.len() - 1) as f64;
        self.0[place as usize].mixed(self.0[place.ceil() as usize], place.fract() as f32)
    }
}
