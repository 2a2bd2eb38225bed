//! Inputs that are shared among the cores, or that do not fit.

use crate::support::*;
use crate::writers::{doubles, parquet};
use parquet::file::properties::WriterProperties;
use roundel::arrow_array::{ArrayRef, Date32Array, RecordBatch};
use roundel::{ErrorKind, Input, Map, Settings};
use std::sync::Arc;

/// Row `n` has the value `n`, counting from 1. The last but one is off the globe.
fn records(count: u32) -> RecordBatch {
    let column = |of: &dyn Fn(u32) -> f64| doubles((1..=count).map(of));
    let days = Date32Array::from_iter_values((1..=count).map(|row| 20_089 + row as i32 % 3));
    RecordBatch::try_from_iter([
        ("lon", column(&|row| f64::from(row % 1009) / 100.0)),
        ("lat", column(&|row| if row + 1 == count { 95.0 } else { f64::from(row % 997) / 100.0 + 1.0 })),
        ("v", column(&f64::from)),
        ("day", Arc::new(days) as ArrayRef),
    ])
    .unwrap()
}

fn total(count: u32) -> f64 {
    (1..=count).filter(|row| row + 1 != count).map(f64::from).sum()
}

#[test]
fn one_row_group_is_read_whole_and_in_order_by_any_number_of_cores() {
    let (folder, count) = (Folder::new(), 600_001);
    folder.write("a.parquet", parquet(&records(count), WriterProperties::builder().set_max_row_group_row_count(None)));
    let [alone, shared] = ["1", "3"].map(|cores| {
        let ran = Ran::of(folder.command("symbols a.parquet --value v --size 300x200").env("RAYON_NUM_THREADS", cores));
        ran.says(&["(row 600000)"]).symbols()
    });
    assert_eq!(column(&shared, "value").iter().sum::<f64>(), total(count));
    assert!(alone == shared);
}

#[test]
fn arrow_batches_and_slices_give_the_same_symbols() {
    let (all, mut settings) = (records(30_000), Settings::default());
    settings.value = Some("v".into());
    let batches = Input::record_batches([all.slice(0, 9000), all.slice(9000, 0), all.slice(9000, 21_000)]);
    let map = Map::new(&batches, &settings).unwrap();
    assert_eq!(map.symbols().iter().map(|symbol| symbol.value).sum::<f64>(), total(30_000));

    let numbers = |index: usize| all.column(index).to_data().buffer::<f64>(0).to_vec();
    let slices = Map::new(&Input::points(&numbers(0), &numbers(1)).with_numbers("v", &numbers(2)), &settings).unwrap();
    assert_eq!(slices.symbols(), map.symbols());
    assert!([slices, map].iter().all(|map| map.notes().concat().contains("(row 29999)")));
}

#[test]
fn each_row_keeps_its_own_day() {
    for option in ["time", "facet", "merge-within"] {
        let mut settings = Settings::default();
        [("value", "v"), (option, "day")].iter().for_each(|(name, text)| settings.set(name, text).unwrap());
        let symbols = Map::new(&Input::record_batches([records(900)]), &settings).unwrap().symbols();
        let on_second = symbols.iter().filter(|symbol| {
            [&symbol.time, &symbol.facet, &symbol.group].into_iter().flatten().any(|day| day == "2025-01-02")
        });
        let expected = (1..=900).filter(|row| row % 3 == 1).map(f64::from).sum::<f64>();
        assert_eq!(on_second.map(|symbol| symbol.value).sum::<f64>(), expected, "{option}");
    }
}

#[test]
fn batches_that_differ_or_are_missing_are_refused() {
    let refusal =
        |batches: Vec<RecordBatch>| Map::new(&Input::record_batches(batches), &Settings::default()).unwrap_err();
    let error = refusal(vec![records(5), records(5).project(&[1, 0, 2, 3]).unwrap()]);
    assert!(error.kind() == ErrorKind::Data && error.to_string().contains("batch 2 has other columns"), "{error}");
    assert_eq!(refusal(Vec::new()).kind(), ErrorKind::Data);
}

#[cfg(target_os = "linux")]
#[test]
fn under_any_cap_on_memory_a_table_is_listed_or_refused() {
    let folder = Folder::new();
    folder.write("a.parquet", parquet(&records(400_000), WriterProperties::builder()));
    let mut outcomes = Vec::new();
    for megabytes in [24, 40, 64, 100, 160, 2000] {
        for options in ["--overlap blend", "--matrix lon,lat,v --overlap merge --size 300x300"] {
            let command = format!("RAYON_NUM_THREADS=2 roundel symbols a.parquet {options} -o out.csv");
            let ran = folder.shell(&format!("ulimit -d {} && {command}", megabytes << 10));
            outcomes.push(ran.code);
            if ran.code != Some(0) {
                ran.fails(1, &["do not fit in this machine's memory"]);
            }
        }
    }
    assert!(outcomes.starts_with(&[Some(1); 2]) && outcomes.ends_with(&[Some(0); 2]), "{outcomes:?}");
}
