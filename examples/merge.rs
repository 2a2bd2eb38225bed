//! Merging alone, with no GPU: `cargo run --example merge --no-default-features`.

use roundel::{Input, Map, Projection, Settings};

fn main() -> roundel::Result<()> {
    let angles = (0..100_000).map(|step| f64::from(step) / 4000.0);
    let (x, y): (Vec<f64>, Vec<f64>) = angles.map(|angle| (angle * angle.cos(), angle * angle.sin())).unzip();
    let mut settings = Settings::default();
    settings.projection = Projection::Plane;
    settings.gap = Some(4.0);
    let symbols = Map::new(&Input::points(&x, &y), &settings)?.symbols();
    println!("{} points of a spiral make {} symbols; the largest are:", x.len(), symbols.len());
    for symbol in symbols.iter().take(5) {
        println!(
            "{} points at {:.2}, {:.2}, with a radius of {:.1} px",
            symbol.count, symbol.x, symbol.y, symbol.radius
        );
    }
    Ok(())
}
