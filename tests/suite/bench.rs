//! What `roundel bench` counts. Its times are for benchmarks to judge.

use crate::support::*;
use serde_json::Value;

#[test]
fn the_null_back_end_flies_with_glides_and_uploads_little() {
    let folder = Folder::new();
    for options in ["", "--overlap blend --size 3840x2160", "--projection mercator --bbox 0,45,9,52"] {
        let printed = folder.run(&format!("bench --generate 20000 --backend null --json {options}")).ok().stdout;
        let report: Value = serde_json::from_str(&printed).unwrap();
        let number = |key: &str, field: &str| report[key][field].as_f64().unwrap();
        assert!(report["adapter"].as_str().unwrap().ends_with("(Noop)") && report["pan_gpu_ms"].is_null());
        assert_eq!(number("upload_bytes", "frames"), number("pan_ms", "frames") + number("glide_ms", "frames"));
        assert!(number("glide_ms", "frames") >= 50.0);
        // The zooms are the levels after the first, so their summary can be worked out again.
        let levels = report["levels"].as_array().unwrap();
        let mut zooms: Vec<f64> = levels[1..].iter().map(|level| level["ms"].as_f64().unwrap()).collect();
        zooms.sort_by(f64::total_cmp);
        assert_eq!((zooms.len(), number("zoom_ms", "p99")), (16, zooms[15]));
        assert!((number("zoom_ms", "median") - zooms[7].midpoint(zooms[8])).abs() < 0.002, "{zooms:?}");
        // A few pan frames reach new ground, and their uploads are counted too.
        assert!(
            (1.0..16_000.0).contains(&number("upload_bytes", "median")) && number("upload_bytes", "p99") > 16_000.0
        );
    }
    for command in ["render -o a.png", "symbols", "view"] {
        folder.run(&format!("{command} --backend null")).fails(2, &["is for `roundel bench`"]);
    }
}
