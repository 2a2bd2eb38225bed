//! Layouts against brute force and arithmetic.

use super::*;
use crate::rect::Rect;
use glam::{DVec2, dvec2};

const PICTURE: Rect = Rect { min: DVec2::ZERO, max: dvec2(800.0, 600.0) };

fn disc(x: f64, y: f64, radius: f64) -> Disc {
    Disc { home: dvec2(x, y), radius, room: PICTURE.grown(-radius) }
}

#[track_caller]
fn assert_apart(discs: &[Disc], centers: &[DVec2]) {
    assert_eq!(discs.len(), centers.len());
    for (index, (disc, center)) in discs.iter().zip(centers).enumerate() {
        assert!(disc.room.grown(1e-6).contains(*center), "{disc:?} is at {center}");
        for (other, at) in discs[..index].iter().zip(centers) {
            assert!(center.distance(*at) > disc.radius + other.radius - 1e-6, "{disc:?} overlaps {other:?}");
        }
    }
}

/// The mean move.
#[track_caller]
fn moved(discs: &[Disc]) -> f64 {
    let centers = layout(discs, &|| false).expect("they fit");
    assert_apart(discs, &centers);
    discs.iter().zip(centers).map(|(disc, center)| center.distance(disc.home)).sum::<f64>() / discs.len() as f64
}

/// Clumps, lines, shared homes and homes on the walls, with up to half the picture in ink. The largest come first.
fn random_discs(rng: &mut fastrand::Rng) -> Vec<Disc> {
    let (count, spread) = (rng.usize(1..250), [0.0, 1e-9, 5.0, 60.0, 900.0][rng.usize(..5)]);
    let middles = [(); 3].map(|()| dvec2(rng.f64(), rng.f64()) * PICTURE.max);
    let (power, flatness) = (rng.i32(0..5), dvec2(1.0, f64::from(rng.u8(..4).min(1))));
    let mut radii = Vec::from_iter((0..count).map(|_| 0.01 + rng.f64().powi(power)));
    radii.sort_by(|a, b| b.total_cmp(a));
    let ink: f64 = radii.iter().map(|radius| std::f64::consts::PI * radius * radius).sum();
    let scale = (0.5 * rng.f64() * 800.0 * 600.0 / ink).sqrt().min(130.0 / radii[0]);
    let place = |radius: &f64| {
        let home = middles[rng.usize(..3)] + (dvec2(rng.f64(), rng.f64()) - 0.5) * flatness * spread;
        disc(home.x.clamp(0.0, 800.0), home.y.clamp(0.0, 600.0), radius * scale)
    };
    radii.iter().map(place).collect()
}

#[test]
fn random_discs_end_apart_and_within_the_picture() {
    let mut rng = fastrand::Rng::with_seed(25);
    (0..80).for_each(|_| _ = moved(&random_discs(&mut rng)));
}

#[test]
fn discs_that_have_room_stay_exactly_at_home_and_a_pair_parts_just_enough() {
    let discs = [disc(100.0, 100.0, 20.0), disc(130.0, 100.0, 20.0), disc(400.0, 300.0, 9.0), disc(418.0, 300.0, 9.0)];
    let centers = layout(&discs, &|| false).unwrap();
    assert_eq!(centers[2..], [discs[2].home, discs[3].home]);
    assert!(
        centers[0].distance(dvec2(95.0, 100.0)) < 0.2 && centers[1].distance(dvec2(135.0, 100.0)) < 0.2,
        "{centers:?}"
    );
}

#[test]
fn ten_thousand_at_one_place_make_a_round_heap() {
    // No packing is denser than 0.907, and the mean distance within a circle is two thirds of its radius.
    let least = 2.0 / 3.0 * 2.0 * (10_000.0 / 0.907f64).sqrt();
    assert!(moved(&vec![disc(400.0, 300.0, 2.0); 10_000]) < 1.12 * least);
}

#[test]
fn dwarfs_line_the_rim_of_a_giant() {
    let mut rng = fastrand::Rng::with_seed(1);
    let dwarf = |_| disc(350.0 + 100.0 * rng.f64(), 250.0 + 100.0 * rng.f64(), 1.5);
    let discs = Vec::from_iter([disc(400.0, 300.0, 200.0)].into_iter().chain((0..2000).map(dwarf)));
    assert!(moved(&discs) < 190.0);
}

#[test]
fn a_lattice_grows_no_more_than_it_must() {
    let lattice = |radius: f64| {
        let at = |index: u32| disc(200.0 + 8.0 * f64::from(index % 40), 150.0 + 8.0 * f64::from(index / 40), radius);
        Vec::from_iter((0..1600).map(at))
    };
    assert_eq!(moved(&lattice(4.0)), 0.0);
    // Grown evenly by a quarter, a square's points move by 0.383 of the 80 px that its side gains.
    assert!(moved(&lattice(5.0)) < 1.1 * 0.383 * 80.0);
}

#[test]
fn too_much_ink_has_no_layout() {
    assert!(layout(&[disc(400.0, 300.0, 200.0); 4], &|| false).is_none());
}

#[test]
fn with_a_model_neighbours_keep_their_sides_as_they_grow() {
    let mut rng = fastrand::Rng::with_seed(2);
    let discs = Vec::from_iter(
        (0..60).map(|_| disc(350.0 + 99.0 * rng.f64(), 250.0 + 99.0 * rng.f64(), 2.0 + 20.0 * rng.f64())),
    );
    let centers = layout(&discs, &|| false).unwrap();
    let model = |(disc, center): (&Disc, DVec2)| Some(Model { home: disc.home, center, radius: disc.radius });
    let models = Vec::from_iter(discs.iter().zip(centers).map(model));
    let frame = |step: u32| {
        let grown = |disc: &Disc| Disc { radius: disc.radius * (0.6 + 0.01 * f64::from(step)), ..*disc };
        let discs = Vec::from_iter(discs.iter().map(grown));
        let centers = layout_like(&discs, &models, &|| false).unwrap();
        assert_apart(&discs, &centers);
        centers
    };
    for pair in Vec::from_iter((0..40).map(frame)).windows(2) {
        let farthest = pair[0].iter().zip(&pair[1]).map(|(from, to)| from.distance(*to)).fold(0.0, f64::max);
        assert!(farthest < 6.0, "{farthest}");
    }
}

#[test]
fn a_swarm_moves_one_way_and_each_disc_to_the_nearest_free_place() {
    let mut rng = fastrand::Rng::with_seed(3);
    let bee = |_| disc(f64::from(rng.u32(100..700)), 300.0, 1.0 + 9.0 * rng.f64());
    let discs = Vec::from_iter((0..400).map(bee));
    let centers = swarm(&discs, 1).unwrap();
    assert_apart(&discs, &centers);
    for (index, (disc, center)) in discs.iter().zip(&centers).enumerate() {
        let is_blocked = |y: f64| {
            let mut earlier = discs[..index].iter().zip(&centers);
            earlier.any(|(other, at)| at.distance(disc.home.with_y(y)) < disc.radius + other.radius + 1e-9)
        };
        let mut nearer = (-9..=9).map(|step| 300.0 + (center.y - 300.0) * f64::from(step) / 10.0);
        assert!(center.x == disc.home.x && (center.y == 300.0 || nearer.all(is_blocked)), "{disc:?}");
    }
    assert!(swarm(&[disc(400.0, 300.0, 10.0); 31], 1).is_none());
}
