//! Each stage of a map at three sizes: `cargo bench`, or `cargo bench -- 1M` for one size.

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use roundel::{Input, Overlap, Settings, bench_stages};
use std::cell::LazyCell;
use std::io::{BufWriter, Write};
use std::time::Duration;

fn csv(rows: usize) -> tempfile::NamedTempFile {
    let ([x, y, values], file) =
        (bench_stages::synthetic_columns(rows).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let mut out = BufWriter::new(file.as_file());
    writeln!(out, "lon,lat,value").unwrap();
    (0..rows).for_each(|row| writeln!(out, "{},{},{}", x[row], y[row], values[row]).unwrap());
    drop(out);
    file
}

fn stages(criterion: &mut Criterion) {
    for (name, rows) in [("100k", 100_000), ("1M", 1_000_000), ("10M", 10_000_000)] {
        let mut merged = Settings::default();
        (merged.value, merged.size) = (Some("value".into()), Some([1920, 1080]));
        let mut blended = merged.clone();
        blended.overlap = Overlap::Blend;
        let file = LazyCell::new(|| csv(rows));
        let read = || bench_stages::read(&Input::files([file.path()]), &merged).unwrap();
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
        group
            .bench_function("read", |bencher| bencher.iter_batched(|| _ = *file, |()| read(), BatchSize::PerIteration));
        group.bench_function("order", |bencher| {
            bencher.iter_batched(read, |rows| rows.order(&merged).unwrap(), BatchSize::PerIteration)
        });
        let ordered = LazyCell::new(|| read().order(&merged).unwrap());
        for (view, level) in [("world", 0), ("region", 5), ("street", 13)] {
            group.bench_function(format!("merge {view}"), |bencher| {
                let ordered = &*ordered;
                bencher.iter(|| ordered.merge(level));
            });
        }
        for (index, uses_grid) in [("grid", true), ("r-tree", false)] {
            group.bench_function(format!("tiles by {index}"), |bencher| {
                let settle = ordered.tiles();
                bencher.iter(|| settle(uses_grid));
            });
        }
        for (mode, settings) in [("merged", &merged), ("blended", &blended)] {
            let mut drawing = None;
            group.bench_function(format!("draw {mode}"), |bencher| {
                let start = || {
                    read()
                        .order(settings)
                        .and_then(|rows| rows.drawing())
                        .inspect(|(adapter, _)| println!("\non {adapter}"))
                        .unwrap()
                };
                let (_, draw) = drawing.get_or_insert_with(start);
                bencher.iter(|| draw().unwrap());
            });
        }
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
