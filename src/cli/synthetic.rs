//! Points to benchmark with: scattered around the built-in cities, with log-normal values.

use crate::map::{Input, Map};
use crate::settings::Settings;
use crate::spec::Overlap;
use roundel_core::error::Result;
use std::f64::consts::TAU;

/// Longitudes, latitudes and values. The same count gives the same points.
pub fn columns(count: usize) -> Result<[Vec<f64>; 3]> {
    let cities =
        Map::new(&Input::world_cities(), &Settings { overlap: Overlap::Blend, ..Settings::default() })?.symbols();
    let people_up_to: Vec<f64> = (cities.iter())
        .scan(0.0, |people, city| {
            *people += city.value;
            Some(*people)
        })
        .collect();
    let (mut rng, mut columns) = (fastrand::Rng::with_seed(1), [(); 3].map(|()| Vec::with_capacity(count)));
    for _ in 0..count {
        let person = rng.f64() * people_up_to[cities.len() - 1];
        let city = &cities[people_up_to.partition_point(|people| *people < person)];
        let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        let spread_deg = 0.02 + city.value.sqrt() / 20_000.0;
        let [lon, lat] = [city.x, city.y].map(|degrees| ((degrees + normal() * spread_deg) * 1e6).round() / 1e6);
        columns
            .iter_mut()
            .zip([lon, lat, (3.0 + 1.2 * normal()).exp().ceil()])
            .for_each(|(column, number)| column.push(number));
    }
    Ok(columns)
}

pub fn input(count: usize) -> Result<Input> {
    let [x, y, values] = columns(count)?;
    Ok(Input::points(&x, &y).with_numbers("value", &values))
}
