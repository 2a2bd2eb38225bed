//! What a loaded table saves: `cargo bench --bench dataset -- TABLE`, where the table has a `value` and a `kind`.

use roundel::{Dataset, Input, Result, Settings};
use std::time::Instant;

const TURNS: usize = 7;
const CHANGES: [(&str, &str); 2] = [("color", "kind"), ("basemap", "none")];

/// The seconds of the load with the first map, and then of each change.
fn turn(input: &Input) -> Result<Vec<f64>> {
    let mut settings = Settings::default();
    (settings.value, settings.size) = (Some("value".into()), Some([1920, 1080]));
    let start = Instant::now();
    let dataset = Dataset::load(input, &settings)?;
    dataset.map(&settings)?.symbols();
    let mut seconds = vec![start.elapsed().as_secs_f64()];
    for (name, text) in CHANGES {
        settings.set(name, text)?;
        let start = Instant::now();
        dataset.map(&settings)?.symbols();
        seconds.push(start.elapsed().as_secs_f64());
    }
    Ok(seconds)
}

fn main() -> Result<()> {
    let input = Input::files(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let turns = (0..TURNS).map(|_| turn(&input)).collect::<Result<Vec<_>>>()?;
    let median = |step: usize| {
        let mut seconds: Vec<f64> = turns.iter().map(|turn| turn[step]).collect();
        seconds.sort_by(f64::total_cmp);
        seconds[TURNS / 2]
    };
    for (step, (name, text)) in (1..).zip(CHANGES) {
        let (changed, first) = (median(step), median(0));
        println!(
            "| 10M, then {name}={text}: s | {changed:.3} | load and first map | {first:.3} | {:.2}× |",
            changed / first
        );
    }
    Ok(())
}
