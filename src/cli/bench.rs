//! `roundel bench`: frame times along a fixed flight, offscreen.

use super::arguments::Arguments;
use super::flight::{Flight, Timing, Timings, milliseconds};
use super::{synthetic, terminal};
use crate::export::Backend;
use crate::gpu::Gpu;
use crate::map::{Dataset, MapData, notes};
use roundel_core::error::{Error, Result};
use roundel_core::text::grouped;
use serde_json::{Value, json};
use std::time::Instant;

/// One slow level may be the machine's doing, so a few are averaged.
const SLOWEST_ZOOMS: usize = 3;

pub fn run(mut request: Arguments, generate: Option<u64>, as_json: bool) -> Result<()> {
    if request.settings.backend == Backend::Cpu {
        return Err(Error::usage("bench times the wgpu path; drop --backend cpu"));
    }
    let gpu = if request.settings.backend == Backend::Null { Gpu::null()? } else { Gpu::headless()? };
    if let Some(count) = generate {
        request.input = synthetic::input(count as usize)?;
        request.settings.value.get_or_insert_with(|| "value".to_owned());
    }
    request.announce_sample();
    request.settings.size.get_or_insert([1920, 1080]);
    let spec = request.spec()?;
    let longest = gpu.device.limits().max_texture_dimension_2d;
    let within_limits = |size: [u32; 2]| {
        let refusal = format!("a frame can be at most {longest} pixels a side on this adapter; lower --size");
        size.iter().all(|side| *side <= longest).then_some(size).ok_or(Error::usage(refusal))
    };
    within_limits(spec.page.output_px())?;
    let start = Instant::now();
    let dataset = terminal::with_progress(|progress| Dataset::open(&request.input, &spec, progress))?;
    let loaded = terminal::with_progress(|progress| dataset.loaded(&spec, progress))?;
    let (load_ms, rows) =
        (milliseconds(start), loaded.layers.iter().map(|layer| layer.rows.table.stats.rows).sum::<u64>());
    let data = MapData::new(spec, loaded)?;
    // A height of `auto` is known only now.
    let size = within_limits(data.plan.page.output_px())?;
    notes::of_data(&data).iter().for_each(terminal::say);
    let Timings { target, levels, pans, glides, brushes } = Flight::new(data, &gpu).fly()?;
    let level = |timing: &Timing| json!({"ms": tidy(timing.total_ms), "merge_ms": tidy(timing.prepare_ms), "symbols": timing.symbols});
    let report = json!({
        "adapter": gpu.name(),
        "rows": rows,
        "size": size,
        "target": target.map(|target| target.to_array()),
        "load_ms": tidy(load_ms),
        "first_frame_ms": tidy(levels[0].total_ms),
        "pan_ms": summary(pans.iter().map(|timing| timing.total_ms)),
        "zoom_ms": summary(levels[1..].iter().map(|timing| timing.total_ms)),
        "slowest_zoom_ms": tidy(levels.iter().map(|timing| timing.total_ms).fold(0.0, f64::max)),
        "slowest_zooms_ms": tidy(slowest_mean(levels.iter().map(|timing| timing.total_ms))),
        "glide_ms": summary(glides.iter().map(|timing| timing.total_ms)),
        "brush_ms": summary(brushes.iter().map(|timing| timing.total_ms)),
        "upload_bytes": summary(pans.iter().chain(&glides).map(|timing| timing.upload_bytes as f64)),
        "glide_upload_bytes": summary(glides.iter().map(|timing| timing.upload_bytes as f64)),
        "pan_gpu_ms": summary(pans.iter().filter_map(|timing| timing.gpu_ms)),
        "zoom_gpu_ms": summary(levels[1..].iter().filter_map(|timing| timing.gpu_ms)),
        "levels": levels.iter().map(level).collect::<Vec<_>>(),
    });
    terminal::print(|out| {
        writeln!(out, "{}", if as_json { report.to_string() } else { table(&report) }).map_err(Error::write)
    })
}

fn tidy(milliseconds: f64) -> f64 {
    (milliseconds * 1000.0).round() / 1000.0
}

/// Null if there are no times.
fn summary(times: impl Iterator<Item = f64>) -> Value {
    let mut times: Vec<f64> = times.collect();
    times.sort_by(f64::total_cmp);
    let Some(last) = times.len().checked_sub(1) else { return Value::Null };
    let median = (times[last / 2] + times[last.div_ceil(2)]) / 2.0;
    json!({"median": tidy(median), "p99": tidy(times[(times.len() * 99).div_ceil(100) - 1]), "frames": times.len()})
}

fn slowest_mean(times: impl Iterator<Item = f64>) -> f64 {
    let mut times: Vec<f64> = times.collect();
    times.sort_by(|a, b| b.total_cmp(a));
    times.iter().take(SLOWEST_ZOOMS).sum::<f64>() / SLOWEST_ZOOMS as f64
}

fn table(report: &Value) -> String {
    let number = |value: &Value| value.as_f64().unwrap_or(0.0);
    let mut lines = vec![
        format!("adapter      {}", report["adapter"].as_str().unwrap_or("")),
        format!("rows         {}", grouped(number(&report["rows"]))),
        format!("size         {}x{}", report["size"][0], report["size"][1]),
        format!("load         {:.0} ms", number(&report["load_ms"])),
        format!("first frame  {:.0} ms\n", number(&report["first_frame_ms"])),
        format!("{:22}{:>10}{:>10}{:>8}", "", "median ms", "p99 ms", "frames"),
    ];
    for (name, key) in [
        ("pan", "pan_ms"),
        ("glide", "glide_ms"),
        ("zoom, with its merge", "zoom_ms"),
        ("brush, with its merge", "brush_ms"),
        ("pan, adapter's clock", "pan_gpu_ms"),
        ("zoom, adapter's clock", "zoom_gpu_ms"),
    ] {
        let [median, p99, frames] = ["median", "p99", "frames"].map(|field| number(&report[key][field]));
        lines.extend((frames > 0.0).then(|| format!("{name:22}{median:>10.2}{p99:>10.2}{frames:>8}")));
    }
    let [slowest, mean] = ["slowest_zoom_ms", "slowest_zooms_ms"].map(|key| number(&report[key]));
    lines.push(format!(
        "\nthe slowest zoom takes {slowest:.0} ms, and the {SLOWEST_ZOOMS} slowest {mean:.0} ms on average"
    ));
    let [median, p99] = ["median", "p99"].map(|field| grouped(number(&report["upload_bytes"][field]).round()));
    lines.push(format!("a pan or glide frame uploads {median} bytes; p99 {p99}"));
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn p99_is_the_time_that_one_frame_in_a_hundred_exceeds() {
        let times = (1..=300).rev().map(f64::from);
        assert_eq!(summary(times), json!({"median": 150.5, "p99": 297.0, "frames": 300}));
    }

    #[test]
    fn the_slowest_zooms_are_the_mean_of_three() {
        assert_eq!(slowest_mean([5.0, 90.0, 1.0, 30.0, 60.0].into_iter()), 60.0);
    }
}
