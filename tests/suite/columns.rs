//! Numbers, truths and text: each column has one reading, and a filter never falls silent.

use crate::support::*;

#[test]
fn inspect_names_the_type_of_each_column() {
    let folder = Folder::with("lon,lat,a,b,c,d\n1,2,\"1,200\",TRUE,21.12.2026,x\n3,4,NA,false,5.1.2027,7\n");
    let stdout = folder.run("inspect a.csv").ok().stdout;
    for fact in ["a    number", "b    truth", "c    time", "d    text"] {
        assert!(stdout.contains(fact), "{fact} in {stdout}");
    }
}

#[test]
fn a_column_of_mostly_numbers_is_never_compared_as_text() {
    for odd in ["<0.5", ">1000", "ND", "see note"] {
        let folder = Folder::with_column(&[odd, "9", "12", "100"]);
        let ran = folder.filtered("a.csv", "t>10").says(&["1 row whose \"t\" --filter cannot compare (line 2)"]);
        assert_eq!(ran.total(), 1100.0, "{odd}");
        assert_eq!(folder.filtered("a.csv", &format!("t={odd}")).total(), 1.0);
    }
    assert_eq!(Folder::with_column(&["<1", "<1", "<1", "9", "12"]).filtered("a.csv", "t>10").total(), 10_000.0);
    Folder::with_column(&["9", "12"]).filtered("a.csv", "t>ten").fails(2, &["holds numbers"]);
    // The first rows are all that is sampled.
    let late =
        Folder::with(format!("t,lon,lat,v\n{}{}100,5,5,1\n", "n.d.,1,1,1\n".repeat(2500), "9,1,1,1\n".repeat(9000)));
    assert_eq!(late.filtered("a.csv", "t>10").says(&["2,500 rows"]).total(), 1.0);
}

#[test]
fn truths_are_equal_in_any_spelling() {
    for cells in [
        ["true", "false", "true"],
        ["True", "FALSE", "TRUE"],
        ["VRAI", "FAUX", "VRAI"],
        ["t", "f", "t"],
        ["1", "0", "1"],
    ] {
        let folder = Folder::with_column(&cells);
        for filter in ["t!=False", "t=true", "t=1"] {
            assert_eq!(folder.filtered("a.csv", filter).total(), 101.0, "{filter} over {cells:?}");
        }
    }
    Folder::with_column(&["true", "false"]).filtered("a.csv", "t>maybe").fails(2, &["use = or !="]);
}

#[test]
fn a_filter_that_matches_nothing_lists_what_there_is() {
    let folder = Folder::with_column(&["gas", "coal", "wind"]);
    folder.filtered("a.csv", "t=Gas").fails(1, &["Did you mean \"gas\"?", "\"coal\", \"gas\", \"wind\""]);
    assert_eq!(folder.filtered("a.csv", "t!=cole").says(&["no row has \"cole\"", "\"coal\""]).total(), 111.0);
    assert_eq!(folder.filtered("a.csv", "t=gas|sun").says(&["no row has \"sun\""]).total(), 1.0);
    folder.filtered("a.csv", "v>500").fails(1, &["values from 1 to 100"]);
    Folder::with_column(&["true", "true"]).filtered("a.csv", "t=false").fails(1, &["has the value true"]);
}

#[test]
fn long_integers_keep_every_digit() {
    let pairs = [
        ["617700169958293503", "617700169958293504"],
        ["9007199254740992", "9007199254740993"],
        ["-9223372036854775808", "-9223372036854775807"],
        ["18446744073709551614", "18446744073709551615"],
    ];
    for [first, second] in pairs {
        let json = format!(r#"[{{"t":{first},"lon":1,"lat":1,"v":1}},{{"t":{second},"lon":9,"lat":9,"v":10}}]"#);
        for folder in [Folder::with_column(&[first, second]), Folder::with(json)] {
            assert_eq!(
                folder.run("symbols a.csv --value v --label t").texts("label").concat().replace('\'', ""),
                [second, first].concat()
            );
            assert_eq!(folder.filtered("a.csv", &format!("t={first}")).total(), 1.0);
            assert_eq!(folder.filtered("a.csv", &format!("t>{first}")).total(), 10.0);
        }
    }
}

#[test]
fn numbers_are_read_through_invisible_marks_and_in_other_digits() {
    for cell in
        ["\u{200e}12.5", "\u{feff}12.5", "12.5\u{200b}", "\u{202a}12.5\u{202c}", "１２．５", "١٢٫٥", "\u{3000}12.5"]
    {
        let folder = Folder::with(format!("lon,lat,v\n1,1,100\n{cell},{cell},{cell}\n"));
        let symbols = folder.filtered("a.csv", "v<50").symbols();
        assert_eq!(["x", "y", "value"].map(|name| column(&symbols, name)), [[12.5]; 3], "{cell:?}");
    }
    for missing in ["－", "―", "ＮＡ", "…", "\u{200b}"] {
        let folder = Folder::with(format!("lon,lat,v\n1,1,－５\n2,2,{missing}\n"));
        assert_eq!(folder.run("symbols a.csv --value v").says(&["1 row without a value"]).total(), -5.0, "{missing:?}");
    }
}

#[test]
fn a_wrong_name_in_a_wide_table_shows_the_first_the_last_and_the_nearest() {
    let names: Vec<String> =
        (0..198).map(|index| if index == 120 { "population".into() } else { format!("c{index}") }).collect();
    let folder = Folder::with(format!("lon,lat,{}\n{}1\n", names.join(","), "1,".repeat(199)));
    folder.run("symbols a.csv --value popul").fails(1, &["\"lon\"", "\"c197\"", "\"population\""]);
    folder.filtered("a.csv", "c1500>1").fails(1, &["\"lon\"", "\"c197\""]);
}
