//! What is drawn with a warning, and refused with `--strict`.

use crate::support::*;

fn warning(table: &str, options: &str) -> Option<String> {
    let folder = Folder::with(table);
    let said = folder.run(&format!("symbols a.csv {options}")).ok().stderr;
    let found = said.lines().last().and_then(|last| last.strip_prefix("roundel: warning: ")).map(str::to_owned);
    assert_eq!(said.contains("warning:"), found.is_some(), "a warning comes last: {said}");
    let strict = folder.run(&format!("symbols a.csv {options} --strict -o out.csv"));
    match &found {
        Some(warning) => strict.fails(1, &[warning, "--strict"]),
        None => drop(strict.ok()),
    }
    assert_eq!(folder.path("out.csv").exists(), found.is_none());
    found
}

fn near_each_other(heading: &str, sign: &str) -> String {
    format!(
        "country,\"{heading}\"\nVatican City,4{sign}\nItaly,8{sign}\nSan Marino,6{sign}\nUnited States,5{sign}\nAustralia,4{sign}\n"
    )
}

#[test]
fn summed_rates_are_known_by_their_heading_or_their_signs() {
    let rates = [
        "Unemployment rate (%)",
        "vote_share",
        "MedianIncome",
        "cases per 100k",
        "gdp_per_capita",
        "Arbeitslosenquote",
    ];
    for (heading, sign) in rates.map(|heading| (heading, "")).into_iter().chain([("v", "%")]) {
        let found = warning(&near_each_other(heading, sign), &format!("--value '{heading}'")).expect(heading);
        assert!([heading, "--aggregate mean", "--per", "--overlap"].iter().all(|word| found.contains(word)), "{found}");
    }
    for heading in ["population", "trips per day", "corporate_jobs", "shares", "rated_power"] {
        assert_eq!(warning(&near_each_other(heading, ""), &format!("--value '{heading}'")), None);
    }
}

#[test]
fn rates_that_are_not_summed_give_no_warning() {
    for options in ["--aggregate mean", "--aggregate max", "--overlap blend", "--per rate", "--filter 'rate<6'"] {
        assert_eq!(warning(&near_each_other("rate", ""), &format!("--value rate {options}")), None, "{options}");
    }
}

fn panel(times: [&str; 3]) -> String {
    let rows = ["France", "Peru"].iter().flat_map(|country| times.map(|time| format!("{country},{time},7\n")));
    format!("country,t,v\n{}", rows.collect::<String>())
}

#[test]
fn summed_years_give_a_warning_until_they_are_told_apart() {
    for times in
        [["2019", "2020", "2021"], ["2020-03-01", "2020-03-02", "2020-03-03"], ["2023-Q1", "2023-Q2", "2023-Q3"]]
    {
        let (table, last) = (panel(times), times[2]);
        let found = warning(&table, "--value v").expect(last);
        assert!(found.contains(&format!("--filter \"t={last}\"")) && found.contains("--time"), "{found}");
        for options in [&format!("--filter t={last}"), "--time t", "--facet t", "--aggregate mean", "--overlap blend"] {
            assert_eq!(warning(&table, &format!("--value v {options}")), None, "{options}");
        }
    }
    assert!(warning("country,2019,2020\nFrance,1,2\nPeru,3,4\n", "--unpivot").is_some());
}

#[test]
fn events_on_many_dates_are_meant_to_be_summed() {
    let mut rng = fastrand::Rng::with_seed(23);
    let mut event = || {
        let country = ["France", "Peru", "Japan", "Chad", "Italy"][rng.usize(..5)];
        format!("{country},2020-{:02}-{:02},{}\n", rng.u8(1..=12), rng.u8(1..=28), rng.u8(1..))
    };
    for count in [40, 4000] {
        assert_eq!(
            warning(&format!("country,t,v\n{}", String::from_iter((0..count).map(|_| event()))), "--value v"),
            None
        );
    }
}

#[test]
fn the_library_lists_warnings_and_refuses_them_when_strict() {
    let folder = Folder::with(panel(["2019", "2020", "2021"]));
    let (input, mut settings) = (roundel::Input::files([folder.path("a.csv")]), roundel::Settings::default());
    settings.value = Some("v".to_owned());
    let dataset = roundel::Dataset::load(&input, &settings).unwrap();
    assert_eq!(dataset.map(&settings).unwrap().warnings().len(), 1);
    settings.strict = true;
    assert!(dataset.map(&settings).is_err() && roundel::Map::new(&input, &settings).is_err());
}
