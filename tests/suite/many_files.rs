//! Folders of parts, pre-summed rows, and row groups that need not be read.

use crate::support::*;
use crate::writers::{doubles, parquet};
use arrow_array::RecordBatch;
use parquet::file::properties::WriterProperties;

fn part(rows: &[[f64; 3]], last_column: &str) -> Vec<u8> {
    let column = |index: usize| doubles(rows.iter().map(|row| row[index]));
    let records =
        RecordBatch::try_from_iter([("lon", column(0)), ("lat", column(1)), (last_column, column(2))]).unwrap();
    parquet(&records, WriterProperties::builder().set_max_row_group_row_count(Some(2000)).set_dictionary_enabled(false))
}

#[test]
fn a_folder_from_spark_reads_as_one_table_with_its_partition_columns() {
    let folder = Folder::new();
    folder.write("t/year=2020/city=New%20York/part-0.parquet", part(&[[1.0, 1.0, 5.0]], "v"));
    folder.write("t/year=2021/city=Rome/part-0.parquet", part(&[[1.0, 1.0, 7.0], [9.0, 9.0, 1.0]], "v"));
    ["t/_SUCCESS", "t/year=2020/city=New%20York/.part-0.parquet.crc"].iter().for_each(|name| folder.write(name, ""));
    for input in ["t", "'t/*/*/*.parquet'", "t/year=2020 t/year=2021"] {
        assert_eq!(column(&folder.run(&format!("symbols {input} --value v")).symbols(), "value"), [12.0, 1.0]);
    }
    let symbols = folder.run("symbols t --value v --filter 'year<2021' --color city").symbols();
    assert_eq!((column(&symbols, "value"), &*symbols[0].0["color"]), (vec![5.0], "New York"));
    folder.write("t/year=2022/city=Rome/odd.parquet", part(&[[1.0, 1.0, 7.0]], "w"));
    folder.run("symbols t").fails(1, &["odd.parquet", "lacks \"v\"", "adds \"w\""]);
}

#[test]
fn filters_match_single_precision_numbers_and_long_identifiers_exactly() {
    let (folder, place) = (Folder::new(), doubles([1.0, 9.0]));
    let magnitudes = std::sync::Arc::new(arrow_array::Float32Array::from(vec![4.1, 4.0])) as _;
    let identifiers = std::sync::Arc::new(arrow_array::Int64Array::from(vec![1 << 60, (1 << 60) + 1])) as _;
    let records =
        RecordBatch::try_from_iter([("lon", place.clone()), ("lat", place), ("mag", magnitudes), ("id", identifiers)]);
    folder.write("a.parquet", parquet(&records.unwrap(), WriterProperties::builder()));
    for filter in ["mag=4.1", "mag>=4.1", "id=1152921504606846976"] {
        assert_eq!(column(&folder.run(&format!("symbols a.parquet --filter '{filter}'")).symbols(), "x"), [1.0]);
    }
}

#[test]
fn rows_that_are_sums_count_as_their_originals() {
    let folder = Folder::with("lon,lat,v,n\n1,1,10,4\n1,1,5,2\n");
    let symbols = folder.run("symbols a.csv --value v --count n").symbols();
    assert_eq!([symbols[0].number("value"), symbols[0].number("count")], [15.0, 6.0]);
    assert_eq!(column(&folder.run("symbols a.csv --count n").symbols(), "value"), [6.0]);
}

#[test]
fn row_groups_that_are_ruled_out_are_not_read_but_a_giant_beside_the_view_is() {
    let group = |lon: f64, value: f64| {
        (0..2000).map(move |i| [lon + f64::from(i % 50) / 100.0, f64::from(i / 50) / 100.0, value])
    };
    let folder = Folder::new();
    let mut bytes = part(&group(0.0, 1.0).chain(group(60.0, 2.0)).collect::<Vec<_>>(), "v");
    // Ruins the second group, so that reading it is an error.
    let reader = parquet::file::metadata::ParquetMetaDataReader::new();
    folder.write("a.parquet", &bytes);
    let metadata = reader.parse_and_finish(&std::fs::File::open(folder.path("a.parquet")).unwrap()).unwrap();
    bytes[metadata.row_group(1).column(0).data_page_offset() as usize..][..16].fill(0xff);
    folder.write("a.parquet", bytes);
    folder.run("symbols a.parquet --value v").fails(1, &["damaged"]);
    for options in ["--filter v=1", "--bbox -0.1,-0.1,0.6,0.5"] {
        assert_eq!(
            column(&folder.run(&format!("symbols a.parquet --value v {options}")).symbols(), "count")
                .iter()
                .sum::<f64>(),
            2000.0
        );
    }
    folder.write("b.parquet", part(&group(0.0, 1.0).chain(group(3.0, 1000.0)).collect::<Vec<_>>(), "v"));
    let swallowed = folder.run("symbols b.parquet --value v --bbox -0.1,-0.1,0.6,0.5 --max-value 30").symbols();
    assert_eq!(column(&swallowed, "count"), [4000.0]);
}
