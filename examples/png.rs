//! A map of five cities as a PNG: `cargo run --example png`.

use roundel::{Input, Map, Settings};

fn main() -> roundel::Result<()> {
    let input = Input::points(&[-0.13, 2.35, 13.40, 12.48, -3.70], &[51.51, 48.86, 52.52, 41.89, 40.42])
        .with_numbers("millions", &[8.9, 2.1, 3.7, 2.8, 3.3])
        .with_texts("city", &["London", "Paris", "Berlin", "Rome", "Madrid"]);
    let mut settings = Settings::default();
    settings.value = Some("millions".into());
    settings.label = Some("city".into());
    settings.labels = Some(5);
    settings.title = Some("Five capitals".into());
    settings.size = Some([900, 700]);
    Map::new(&input, &settings)?.save("capitals.png")?;
    println!("wrote capitals.png");
    Ok(())
}
