//! How vector tiles are drawn: muted, so that the symbols stay in front.

use super::theme::ThemeColors;
use crate::color::Color;
use crate::ground::Class;

/// Roads widen by this much with each zoom level, which is less than the ground does.
const WIDENING: f64 = 1.5;

/// The colour, and the width of a line. `None` if the class does not show at that zoom level.
pub fn of(class: Class, zoom: f64, theme: &ThemeColors) -> Option<(Color, f64)> {
    let (land, is_dark) = (theme.land, theme.paper.is_dark());
    let tinted = |light: u32, dark: u32, share: f32| land.mixed(Color::hex(if is_dark { dark } else { light }), share);
    let water = theme.water.unwrap_or(tinted(0xb4cad8, 0x060d18, 0.7));
    let road = |share: f32| if is_dark { land.mixed(theme.text, 0.19 * share) } else { land.mixed(theme.paper, share) };
    let width = |at_twelve: f64, least: f64| (at_twelve * WIDENING.powf(zoom.min(20.0) - 12.0)).max(least);
    let (first_zoom, color, width) = match class {
        Class::Sea | Class::Water => (f64::MIN, water, 0.0),
        Class::Earth => (f64::MIN, land, 0.0),
        Class::Park => (f64::MIN, tinted(0xc4d6b8, 0x1d3326, 0.42), 0.0),
        Class::Building => (13.5, land.mixed(theme.text, 0.045), 0.0),
        Class::River => (7.0, water, width(1.0, 0.8)),
        Class::Footpath => (14.5, road(0.6), width(0.25, 0.6)),
        Class::Street => (11.0, road(if is_dark { 0.5 } else { 0.85 }), width(0.7, 0.5)),
        Class::Rail => (9.0, land.mixed(theme.text, 0.22), width(0.3, 0.6).min(1.5)),
        Class::MainRoad => (7.5, road(if is_dark { 0.75 } else { 1.0 }), width(1.6, 0.7)),
        Class::Motorway => {
            (4.5, if is_dark { road(1.2) } else { land.mixed(Color::hex(0x9a8f7a), 0.3) }, width(2.2, 0.8))
        }
        Class::StateLine | Class::DisputedStateLine => (2.5, land.mixed(theme.text, 0.16), 0.6),
        Class::Border | Class::DisputedBorder => (f64::MIN, land.mixed(theme.text, 0.3), 0.9),
    };
    (zoom >= first_zoom).then_some((color, width))
}
