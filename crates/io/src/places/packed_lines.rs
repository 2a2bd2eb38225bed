//! Rings and lines, as scripts/packing.py packs them.

use glam::DVec2;

/// Takes one number from the front.
fn take_number(bytes: &mut &[u8]) -> Option<i64> {
    let varint = bytes.split_off(..=bytes.iter().position(|byte| byte & 0x80 == 0)?)?;
    let zigzag = varint.iter().rev().fold(0i64, |number, byte| number << 7 | i64::from(byte & 0x7f));
    Some(zigzag >> 1 ^ -(zigzag & 1))
}

/// Each name, with its packed rings and lines.
pub fn named(mut bytes: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    let mut field = move || {
        let length = take_number(&mut bytes)?;
        bytes.split_off(..length as usize)
    };
    std::iter::from_fn(move || Some((str::from_utf8(field()?).ok()?, field()?)))
}

/// The rings, and then the lines, in degrees.
pub fn unpacked(mut bytes: &[u8]) -> [Vec<Vec<DVec2>>; 2] {
    let mut paths: [Vec<Vec<DVec2>>; 2] = Default::default();
    while let (Some(kind), Some(count)) = (take_number(&mut bytes), take_number(&mut bytes)) {
        let mut at = [0, 0];
        let step = |_| {
            at = at.map(|millidegrees| millidegrees + take_number(&mut bytes).unwrap_or(0));
            DVec2::from(at.map(|millidegrees| millidegrees as f64)) / 1000.0
        };
        paths[kind as usize].push((0..count).map(step).collect());
    }
    paths
}
