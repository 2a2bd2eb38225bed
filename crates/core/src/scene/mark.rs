//! Symbols as the shaders take them.

use crate::choices::Shape;
use crate::color::Color;
use crate::rect::Rect;
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2};
use serde::{Deserialize, Serialize};

/// Below this radius in output pixels a symbol has no room for an outline, and its ink can simply be added up.
pub const SPECK_RADIUS_PX: f64 = 2.5;
/// Symbols of one colour and no outline look the same in any order, so their ink can be added up to this radius.
pub const GREATEST_SPECK_RADIUS_PX: f64 = 5.0;

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct PackedColor {
    rgb: [u8; 4],
    pub alpha: f32,
}

impl From<Color> for PackedColor {
    fn from(Color { rgb: [r, g, b], alpha }: Color) -> Self {
        Self { rgb: [r, g, b, 255], alpha }
    }
}

impl PackedColor {
    pub fn color(self) -> Color {
        Color { rgb: [self.rgb[0], self.rgb[1], self.rgb[2]], alpha: self.alpha }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Mark {
    pub center: Vec2,
    /// Of the circle with the same area.
    pub radius: f32,
    pub ring_width: f32,
    pub fill: PackedColor,
    /// The outline, already laid over the fill.
    pub ring: PackedColor,
    /// The slice of a pie, in turns clockwise from the top.
    pub wedge: [f32; 2],
    /// An index into `Shape::ALL`.
    pub shape: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Speck {
    pub center: Vec2,
    pub radius: f32,
    pub paint: PackedColor,
    /// How many such symbols it stands for.
    pub count: f32,
    /// The radius of the ground that their centres cover.
    pub spread: f32,
}

impl Mark {
    pub const WHOLE: [f32; 2] = [0.0, 1.0];

    pub fn shape(&self) -> Shape {
        Shape::ALL[self.shape as usize]
    }

    /// From the centre to the farthest corner.
    pub fn reach_px(&self) -> f64 {
        f64::from(self.radius) * if self.shape == 0 { 1.0 } else { self.shape().reach() }
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(self.center.as_dvec2(), self.reach_px())
    }

    /// How a negative value is told apart when colour already shows something else.
    pub fn hollow(self) -> Self {
        Self {
            fill: self.fill.color().faded(0.15).into(),
            ring: self.fill,
            ring_width: (0.45 * self.radius).min(2.0),
            ..self
        }
    }

    /// The same ink in one colour.
    pub fn speck(&self) -> Speck {
        let mut paint = self.fill;
        if self.ring_width > 0.0 {
            let inner = (1.0 - self.ring_width / self.radius).max(0.0).powi(2);
            let (fill, ring) = (self.fill.alpha * inner, self.ring.alpha * (1.0 - inner));
            paint = Color {
                alpha: fill + ring,
                ..self.fill.color().mixed(self.ring.color(), ring / (fill + ring).max(1e-9))
            }
            .into();
        }
        Speck { center: self.center, radius: self.radius, paint, count: 1.0, spread: 0.0 }
    }
}

impl Speck {
    /// One of the symbols that it stands for, with its ink spread over the ground of all.
    pub fn member(&self) -> Mark {
        let (mut paint, mut radius) = (self.paint, self.radius);
        if self.spread > 0.0 {
            radius = self.radius.hypot(self.spread);
            paint.alpha *= (self.radius / radius).powi(2);
        }
        Mark { center: self.center, radius, ring_width: 0.0, fill: paint, ring: paint, wedge: Mark::WHOLE, shape: 0 }
    }

    /// All of them as one mark, for where ink cannot be added up.
    pub fn mark(&self) -> Mark {
        let mut mark = self.member();
        if self.count > 1.0 {
            mark.fill.alpha = 1.0 - (1.0 - mark.fill.alpha).powf(self.count);
        }
        mark
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarkStyle {
    pub opacity: f32,
    /// Without it, the fill is moved `tint_share` of the way to `tint`.
    pub stroke: Option<Color>,
    pub tint: Color,
    pub tint_share: f32,
    /// Without it, a hairline that thins away on small symbols.
    pub stroke_width: Option<f64>,
}

impl MarkStyle {
    #[inline]
    fn ring_width(&self, radius: f64) -> f64 {
        let hairline = || {
            if self.stroke.is_some() {
                (radius / 3.0).min(0.8)
            } else {
                (0.4 * (radius - SPECK_RADIUS_PX)).clamp(0.0, 0.8)
            }
        };
        self.stroke_width.unwrap_or_else(hairline).min(radius)
    }

    /// Whether any symbol up to that radius has an outline.
    pub fn has_ring(&self, radius: f64) -> bool {
        self.ring_width(radius) > 0.0
    }

    #[inline]
    pub fn mark(&self, center: DVec2, radius: f64, fill: Color, shape: Shape) -> Mark {
        let ring_width = self.ring_width(radius) as f32;
        let ring = match self.stroke {
            _ if ring_width == 0.0 => fill,
            Some(stroke) => stroke.over(fill),
            None => Color {
                alpha: if fill.alpha > 0.0 { fill.alpha } else { 1.0 },
                ..fill.mixed(self.tint, self.tint_share)
            },
        };
        let (center, radius) = if radius < 1e6 { (center, radius) } else { within_single_precision(center, radius) };
        let [fill, ring] = [fill, ring].map(|color| color.faded(self.opacity).into());
        Mark {
            center: center.as_vec2(),
            radius: radius as f32,
            ring_width,
            fill,
            ring,
            wedge: Mark::WHOLE,
            shape: shape as u32,
        }
    }
}

/// A smaller circle with the same edge near the picture, which is straight at this size.
fn within_single_precision(center: DVec2, radius: f64) -> (DVec2, f64) {
    let away = center.length().max(1.0);
    (center / away * (1e6 + away - radius).max(0.0), 1e6)
}
