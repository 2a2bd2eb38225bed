//! Positions written as text: degrees with minutes and seconds, pairs, WKT, hex WKB and GeoJSON.

use super::json::Json;
use super::number::{plain_forms, trimmed, with_either_mark};
use super::well_known;
use glam::{DVec2, dvec2};
use roundel_core::geo::Geometry;

/// `48.85`, `48,85`, `48°51'24"N`, `S 12 30`, or a negative as an accountant writes it.
pub fn degrees(text: &str) -> Option<f64> {
    with_either_mark(text).or_else(|| {
        let text = plain_forms(text);
        let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        match bracketed.or_else(|| text.strip_suffix('-')) {
            Some(magnitude) => with_either_mark(&format!("-{magnitude}")),
            None => sexagesimal(&text).map(|(degrees, _)| degrees),
        }
    })
}

/// The angle, and its axis if a compass letter gives it away.
fn sexagesimal(text: &str) -> Option<(f64, Option<usize>)> {
    // O is west in Romance languages and east in German, so it is not guessed.
    const COMPASS: [(char, f64, usize); 4] = [('E', 1.0, 0), ('W', -1.0, 0), ('N', 1.0, 1), ('S', -1.0, 1)];
    let text = text.trim();
    let lettered = COMPASS.iter().find_map(|&(letter, sign, axis)| {
        // In 12d30m15s the s is seconds.
        let small = if letter == 'S' && text.contains('m') { letter } else { letter.to_ascii_lowercase() };
        Some((text.strip_suffix([letter, small]).or_else(|| text.strip_prefix([letter, small]))?, sign, Some(axis)))
    });
    let signed = || text.strip_prefix(['-', '−']).map(|rest| (rest, -1.0, None));
    let (body, sign, axis) = lettered.or_else(signed).unwrap_or((text, 1.0, None));
    let marks = |c: char| c.is_whitespace() || "°º˚d度:'′’´m分\"″”s秒".contains(c);
    let unsigned = |part: &str| with_either_mark(part).filter(|_| !part.contains(['-', '−', '+', 'e', 'E']));
    let parts: Vec<f64> = body.split(marks).filter(|part| !part.is_empty()).map(unsigned).collect::<Option<_>>()?;
    let (_, leading) = parts.split_last()?;
    let is_marked = parts.len() > 1 || axis.is_some() || body.contains(['°', 'º', '˚', '度']);
    let valid = is_marked
        && parts.len() <= 3
        && leading.iter().all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|p| *p <= 60.0);
    valid.then(|| (sign * parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, unit)| part / unit).sum::<f64>(), axis))
}

pub fn parse(text: &str, y_first: bool) -> Option<DVec2> {
    pair(text, y_first).or_else(|| geometry_in(text))
}

pub fn geometry_in(text: &str) -> Option<DVec2> {
    whole_geometry_in(text)?.anchor()
}

/// GeoJSON, hex WKB or WKT.
pub fn whole_geometry_in(text: &str) -> Option<Geometry> {
    let text = trimmed(text);
    Some(match text.as_bytes() {
        [b'{', ..] => Json::parse(text.as_bytes()).ok()?.geometry()?,
        [b'0', b'0' | b'1', ..] if text.len() >= 42 => {
            let byte = |at: usize| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
            well_known::from_wkb(&(0..text.len()).step_by(2).map(byte).collect::<Option<Vec<u8>>>()?).ok()?
        }
        _ => well_known::from_wkt(text)?,
    })
}

/// The system that extended WKT or hex WKB names.
pub fn srid(text: &str) -> Option<u32> {
    if let Some(rest) = text.strip_prefix("SRID=") {
        return rest.split_once(';')?.0.parse().ok();
    }
    let word = |at: usize| u32::from_str_radix(text.get(at..at + 8)?, 16).ok();
    let ordered = |word: u32| if text.starts_with("01") { word.swap_bytes() } else { word };
    word(2).filter(|kind| ordered(*kind) & 1 << 29 != 0 && text.len() >= 50).and(word(10)).map(ordered)
}

/// Two numbers in one cell.
pub fn pair(text: &str, y_first: bool) -> Option<DVec2> {
    let text = plain_forms(text);
    let text = text.trim_start_matches(['(', '[']).trim_end_matches([')', ']']).trim();
    // A lone comma between whole numbers is a decimal mark.
    let bare_comma = text.split_once(',').filter(|_| text.contains(['.', '°']) && text.matches(',').count() == 1);
    let after_letter = || text.find(['N', 'S', 'E', 'W']).filter(|at| *at > 0).map(|at| text.split_at(at + 1));
    let spaced = || text.split_once(' ').filter(|(a, b)| [a, b].iter().all(|part| part.contains(['.', ','])));
    let halves =
        text.split_once(';').or_else(|| text.split_once(", ")).or(bare_comma).or_else(after_letter).or_else(spaced)?;
    let half = |text: &str| with_either_mark(text).map(|number| (number, None)).or_else(|| sexagesimal(text));
    let ((first, first_axis), (second, _)) = (half(halves.0)?, half(halves.1)?);
    Some(if first_axis.map_or(y_first, |axis| axis == 1) { dvec2(second, first) } else { dvec2(first, second) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minutes_and_seconds_read_back_in_every_spelling() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let (d, m, s) = (rng.u32(0..180), rng.u32(0..60), f64::from(rng.u32(0..600)) / 10.0);
            let expected = -(f64::from(d) + f64::from(m) / 60.0 + s / 3600.0);
            let spellings = [
                format!("{d}°{m}'{s}\"W"),
                format!("-{d}:{m}:{s}"),
                format!("W {d} {m} {s}"),
                format!("{d}d{m}m{s}s S"),
            ];
            for text in spellings {
                assert!((degrees(&text).unwrap() - expected).abs() < 1e-12, "{text}");
            }
        }
        assert_eq!(degrees("12d30m0s"), Some(12.5));
        assert_eq!(["12°75'N", "-12°30'S", "north", "1.5 2.5", "N"].map(degrees), [None; 5]);
    }

    #[test]
    fn whole_positions_read_in_every_spelling() {
        let wkb = "010100000000000000000004400000000000404840";
        let json = r#"{"coordinates": [2.5, 48.5], "type": "Point"}"#;
        let pairs = ["48.5, 2.5", "(48.5,2.5)", "48,5; 2,5", "48.5 2.5", "2°30'E 48°30'N"];
        for text in pairs.into_iter().chain(["POINT Z (2.5 48.5 9)", "SRID=4326;POINT(2.5 48.5)", wkb, json]) {
            assert_eq!(parse(text, true), Some(dvec2(2.5, 48.5)), "{text}");
        }
        assert_eq!(["48,5", "1,234.5 m", "POINT EMPTY", "Paris, France"].map(|text| parse(text, true)), [None; 4]);
    }

    #[test]
    fn random_text_never_panics() {
        let mut rng = fastrand::Rng::with_seed(3);
        let pieces =
            ["0", "1", "01", ".", ",", " ", "°", "N", "S", "é", "(", ")", "POINT", "{", "-", "'", "e", ";", "$"];
        for _ in 0..20_000 {
            let text: String = (0..rng.usize(0..30)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let number = crate::parse::number::parse(&text, Default::default(), &mut Default::default());
            assert!(degrees(&text).into_iter().chain(number).all(f64::is_finite), "{text}");
            assert!(pair(&text, true).is_none_or(|point| point.x.is_finite()) || geometry_in(&text).is_none());
        }
    }
}
