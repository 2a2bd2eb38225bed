//! Cuts a line of a tile into dashes. Made once, they stay in place as the map is panned.

use glam::DVec2;

/// As shares of a tile's side, which is seen at about 512 px.
const DASH: f64 = 5.0 / 512.0;
const GAP: f64 = 3.5 / 512.0;

/// No more than `most` of them.
pub fn of_line(line: &[DVec2], most: usize) -> Vec<Vec<DVec2>> {
    let (mut dashes, mut is_drawn, mut left) = (vec![Vec::from_iter(line.first().copied())], true, DASH);
    for pair in line.windows(2) {
        let (mut from, to) = (pair[0], pair[1]);
        while from.distance(to) > left {
            if dashes.len() >= most {
                return dashes;
            }
            from = from.move_towards(to, left);
            match dashes.last_mut().filter(|_| is_drawn) {
                Some(dash) => dash.push(from),
                None => dashes.push(vec![from]),
            }
            (is_drawn, left) = if is_drawn { (false, GAP) } else { (true, DASH) };
        }
        left -= from.distance(to);
        dashes.last_mut().filter(|_| is_drawn).into_iter().for_each(|dash| dash.push(to));
    }
    dashes
}
