//! Named and given lists of colours.

use crate::color::Color;
use crate::error::{Error, Result};
use crate::option::PALETTE;
use crate::text::{quoted, suggestion};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

/// A ramp is kept as this many colours.
pub const RAMP_STEPS: usize = 33;
/// A symbol this close to the ground in every channel is hard to see on it.
const LEAST_DISTANCE: u8 = 40;

/// What symbols are seen against.
#[derive(Clone, Copy)]
pub struct Backdrop {
    pub paper: Color,
    pub land: Color,
    /// A colour that stands out from both.
    pub contrast: Color,
}

impl Backdrop {
    fn hides(self, color: Color) -> bool {
        color.distance(self.paper).min(color.distance(self.land)) < LEAST_DISTANCE
    }

    /// The ramp without the ends that would vanish, and with any such middle moved away from the ground.
    pub fn legible(self, Palette(mut colors): Palette) -> Palette {
        if let Some(last) = colors.iter().rposition(|color| !self.hides(*color)) {
            colors.truncate(last + 1);
            colors.drain(..colors.iter().take_while(|color| self.hides(**color)).count());
        }
        let moved = |color: Color| {
            let mut steps = (0..50u8).map(|step| color.mixed(self.contrast, f32::from(step) / 100.0));
            steps.find(|moved| !self.hides(*moved)).unwrap_or(color)
        };
        Palette(colors.into_iter().map(moved).collect())
    }
}

/// Where the first colour of a list ends. Commas within `rgb(…)` do not count.
fn color_end(text: &str) -> usize {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    end.unwrap_or(text.len())
}

/// Reads `A=red,B=blue`. A name may hold commas and equals signs, since it ends only where a colour follows.
pub fn colors_by_name(text: &str) -> Result<Vec<(&str, Color)>> {
    let (mut entries, mut rest) = (Vec::new(), text);
    while !rest.trim().is_empty() {
        let entry = rest.match_indices('=').find_map(|(at, _)| {
            let after = &rest[at + 1..];
            let (color, tail) = after.split_at(color_end(after));
            Some((rest[..at].trim(), color.trim().parse().ok()?, tail))
        });
        // A name that holds both has swallowed an entry whose colour is misspelt.
        let is_whole = |name: &str| name.rsplit_once(',').is_none_or(|(before, _)| !before.contains('='));
        let Some((name, color, tail)) = entry.filter(|(name, _, _)| is_whole(name)) else {
            return Err(Error::usage(format!(
                "{PALETTE} has no name with a CSS colour at the start of {}; write it as \"A=red,B=#08306b\"",
                quoted(rest)
            )));
        };
        entries.push((name, color));
        rest = tail.strip_prefix(',').unwrap_or(tail);
    }
    Ok(entries)
}

impl Palette {
    /// Okabe and Ito's set, with a violet in place of its yellow where the ground is light.
    pub fn for_categories(backdrop: Backdrop) -> Self {
        let mut colors = OKABE_ITO;
        if !backdrop.land.is_dark() {
            colors[6] = 0x5B3A96;
        }
        Self(colors.map(Color::hex).to_vec())
    }

    /// A name, with `-reversed` if wanted, or CSS colours, which are taken as they are. A gradient gives `steps`
    /// colours, all of which show on the backdrop.
    pub fn parse(text: &str, steps: usize, backdrop: Backdrop) -> Result<Self> {
        let name = text.trim().to_lowercase();
        if let Some(name) = name.strip_suffix("-reversed") {
            return Self::parse(name, steps, backdrop).map(|palette| Self(palette.0.into_iter().rev().collect()));
        }
        let converted = |color: colorous::Color| Color { rgb: color.into_array(), alpha: 1.0 };
        if name == "okabe-ito" {
            return Ok(Self(OKABE_ITO.map(Color::hex).to_vec()));
        } else if let Some((_, set)) = SETS.iter().find(|(known, _)| *known == name) {
            return Ok(Self(set.iter().copied().map(converted).collect()));
        } else if let Some((_, gradient)) = GRADIENTS.iter().find(|(known, _)| *known == name) {
            let whole = Self(shares(RAMP_STEPS).map(|share| converted(gradient.eval_continuous(share))).collect());
            return Ok(backdrop.legible(whole).resampled(steps));
        }
        let parts = std::iter::successors(Some(text), |rest| rest[color_end(rest)..].strip_prefix(','));
        parts.take(64).map(|rest| rest[..color_end(rest)].parse()).collect::<Result<_>>().map(Self).map_err(|_| {
            let names: Vec<&str> =
                ["okabe-ito"].into_iter().chain(SETS.map(|set| set.0)).chain(GRADIENTS.map(|g| g.0)).collect();
            let hint = suggestion(&name, names.iter().copied());
            Error::usage(format!(
                "{PALETTE} {} is neither a list of CSS colours nor one of {}.{hint}",
                quoted(text),
                names.join(", ")
            ))
        })
    }

    pub fn resampled(&self, steps: usize) -> Self {
        Self(shares(steps).map(|share| self.at(share)).collect())
    }

    /// The colour a share of the way along.
    pub fn at(&self, share: f64) -> Color {
        let place = share.clamp(0.0, 1.0) * (self.0.len() - 1) as f64;
        self.0[place as usize].mixed(self.0[place.ceil() as usize], place.fract() as f32)
    }
}

/// Evenly from 0 to 1.
fn shares(steps: usize) -> impl Iterator<Item = f64> {
    (0..steps).map(move |step| step as f64 / (steps - 1).max(1) as f64)
}
