//! The viewer's time bar, brushes and lasso, against going through every row.

use super::driver::Driver;
use super::state::brushes;
use super::state::request::MapRequest;
use super::work::saving;
use crate::gpu::{Compositor, Gpu};
use crate::map::{Input, Map};
use crate::settings::Settings;
use glam::{DVec2, dvec2};
use roundel_core::rect::Rect;
use std::sync::Arc;

struct Event {
    at: DVec2,
    value: f64,
    year: usize,
    depth: f64,
}

impl Event {
    fn line(&self) -> String {
        format!("{},{},{},{},{}\n", self.at.x, self.at.y, self.value, self.year, self.depth)
    }
}

struct Table {
    events: Vec<Event>,
    folder: tempfile::TempDir,
}

impl Table {
    /// From 2000 to 2005, with none in 2003.
    fn new() -> Self {
        let mut rng = fastrand::Rng::with_seed(23);
        let event = |_| Event {
            at: dvec2(400.0 * rng.f64(), 300.0 * rng.f64().powi(2)),
            value: rng.u8(1..50).into(),
            year: [2000, 2001, 2002, 2004, 2005][rng.usize(..5)],
            depth: f64::from(rng.u16(..1000)) / 10.0,
        };
        let (events, folder): (Vec<Event>, _) = ((0..6000).map(event).collect(), tempfile::tempdir().unwrap());
        let lines: String = events.iter().map(Event::line).collect();
        std::fs::write(folder.path().join("a.csv"), format!("x,y,v,year,depth\n{lines}")).unwrap();
        Self { events, folder }
    }

    fn open(&self, options: &[(&str, &str)]) -> Driver {
        let mut settings = Settings { bare: true, ..Settings::default() };
        for (name, text) in [("value", "v"), ("projection", "plane")].iter().chain(options) {
            settings.set(name, text).unwrap();
        }
        let request = MapRequest { input: Input::files([self.folder.path().join("a.csv")]), settings };
        Driver::on(request, Compositor::new(&Gpu::null().unwrap()).uploader())
    }

    fn total(&self, test: impl Fn(&Event) -> bool) -> (u64, f64) {
        let kept = self.events.iter().filter(|event| test(event));
        kept.fold((0, 0.0), |(count, value), event| (count + 1, value + event.value))
    }
}

fn shown(driver: &Driver) -> Arc<Map> {
    driver.explorer.views.shown.as_ref().unwrap().map.clone()
}

fn shown_total(driver: &Driver) -> (u64, f64) {
    let symbols = shown(driver).frame(0).unwrap().symbols();
    (symbols.iter().map(|symbol| symbol.count).sum(), symbols.iter().map(|symbol| symbol.value).sum())
}

#[test]
fn playing_shows_every_step_in_turn_at_one_scale() {
    let table = Table::new();
    let mut driver = table.open(&[("time", "year")]);
    let (first, mut years) = (shown(&driver), Vec::new());
    driver.explorer.toggle_play(driver.now);
    while years.len() < 8 {
        let year = 2000 + shown(&driver).request.selection.window.unwrap()[0];
        if years.last() != Some(&year) {
            years.push(year);
            assert_eq!(shown_total(&driver), table.total(|event| event.year == year));
            assert_eq!(shown(&driver).max_value(), first.max_value());
        }
        driver.now += 1.0;
        driver.explorer.update(driver.now);
        if !driver.explorer.views.is_idle() {
            driver.receive();
        }
    }
    assert_eq!(years, [2000, 2001, 2002, 2003, 2004, 2005, 2000, 2001]);
}

#[test]
fn windows_and_brushes_agree_with_brute_force_and_are_copied() {
    let (table, mut rng) = (Table::new(), fastrand::Rng::with_seed(5));
    let mut driver = table.open(&[("time", "year"), ("brush", "depth"), ("brush", "v")]);
    for _ in 0..12 {
        let (first, from, least) = (rng.usize(..6), f64::from(rng.u16(..700)) / 10.0, f64::from(rng.u8(..30)));
        let (last, to) = (rng.usize(first..6), from.floor() + f64::from(rng.u8(2..40)));
        driver.explorer.set_window([first, last]);
        driver.explorer.edit(|settings, data| {
            brushes::set(settings, &data.index().brushes.columns[0], Some([from, to]));
            brushes::set(settings, &data.index().brushes.columns[1], Some([least + 0.5, 60.0]));
        });
        driver.settle();
        let is_brushed = |event: &Event| (from..=to).contains(&event.depth) && event.value > least;
        let expected = table.total(|event| is_brushed(event) && (first..=last).contains(&(event.year - 2000)));
        assert_eq!(shown_total(&driver), expected);

        let map = shown(&driver);
        let histograms = &map.top().index.histograms;
        assert!(histograms.columns.iter().all(|counts| counts.iter().sum::<u64>() == expected.0));
        let of_year = |year| table.total(|event| is_brushed(event) && event.year == year).0;
        assert_eq!(histograms.steps, (2000..=2005).map(of_year).collect::<Vec<_>>());

        let command = driver.explorer.snapshot().unwrap().1;
        for part in [format!("--window={}-01-01", 2000 + first), format!("depth={from}..{to}")] {
            assert!(command.contains(&part), "{part} is not in {command}");
        }
    }
    assert!(driver.explorer.notices.iter().all(Result::is_ok));
}

/// By the angle that the outline turns through, seen from the point.
fn is_inside(outline: &[DVec2], at: DVec2) -> bool {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let turns = edges.map(|(a, b)| (a - at).angle_to(b - at)).sum::<f64>() / std::f64::consts::TAU;
    turns.round() % 2.0 != 0.0
}

#[test]
fn a_lasso_catches_and_saves_the_selected_rows_within_it() {
    let (table, mut rng) = (Table::new(), fastrand::Rng::with_seed(9));
    for overlap in ["merge", "blend"] {
        let options = [("time", "year"), ("window", "2001..2004"), ("brush", "depth=10..80"), ("overlap", overlap)];
        let mut driver = table.open(&options);
        for corners in 3..20 {
            // Most of these cross themselves.
            let outline: Vec<DVec2> = (0..corners).map(|_| dvec2(400.0 * rng.f64(), 300.0 * rng.f64())).collect();
            driver.explorer.pointer.clear_outlines();
            for corner in &outline {
                let world = shown(&driver).data().projector().world_from_data(*corner).unwrap();
                driver.explorer.pointer.extend_lasso(0, world);
            }
            driver.settle();
            let is_lassoed = |event: &Event| {
                let is_selected = (2001..=2004).contains(&event.year) && (10.0..=80.0).contains(&event.depth);
                is_selected && is_inside(&outline, event.at)
            };
            let lassoed = driver.explorer.pointer.lassoed.clone().unwrap();
            assert_eq!((lassoed.count, lassoed.value), table.total(is_lassoed));

            let path = table.folder.path().join("rows.csv");
            saving::rows(lassoed.map.data(), &lassoed.ids(), &path).unwrap();
            let lines: String = table.events.iter().filter(|event| is_lassoed(event)).map(Event::line).collect();
            assert_eq!(std::fs::read_to_string(path).unwrap(), format!("x,y,v,year,depth\n{lines}"));
        }
    }
}

#[test]
fn a_brush_in_one_panel_of_a_matrix_selects_those_rows_in_all() {
    let table = Table::new();
    let mut driver = table.open(&[("matrix", "v,year,depth")]);
    driver.explorer.edit(|settings, data| {
        let columns = data.index().matrix_columns();
        let corner = |[year, value]: [f64; 2]| {
            let shares = dvec2(columns[1].domain.share(year), columns[0].domain.share(value));
            data.projector().world_from_data(shares).unwrap()
        };
        brushes::set_in_matrix(settings, data, Some((0, Rect::bounding([[2000.5, 9.5], [2004.2, 30.5]].map(corner)))));
    });
    driver.settle();
    let (count, value) =
        table.total(|event| (2001..=2004).contains(&event.year) && (10.0..=30.0).contains(&event.value));
    assert_eq!(shown_total(&driver), (6 * count, 6.0 * value));
    driver.explorer.edit(|settings, data| brushes::set_in_matrix(settings, data, None));
    driver.settle();
    assert_eq!(shown_total(&driver).0, 6 * 6000);
}
