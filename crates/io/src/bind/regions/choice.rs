//! Which column places the rows.

use super::census::Census;
use super::description::{describe, reasons};
use super::file::{self, regions_file};
use super::partner::Partners;
use super::placed_keys::{Outcome, Regions};
use super::reading::{Reader, Reading};
use super::refusals;
use super::screening::{self, Screened, may_hold_keys};
use super::winner::{Asked, Winner};
use crate::bind::column_spec::{ColumnSpec, PositionSpec};
use crate::columns::{FileSet, InputTable};
use crate::parse::kind::Kind;
use crate::parse::place_headings::{PlaceWord, place_word};
use crate::places::region_sets::{self, SETS, built_in};
use crate::places::{Area, Gazetteer, Set, areas_named, keys};
use roundel_core::error::{Error, Result};
use roundel_core::option::{LABEL, REGION, WITHIN};
use roundel_core::progress::Progress;
use roundel_core::text::{nearest_name, quoted};
use std::cmp::Reverse;
use std::sync::Arc;

/// A column with this share of counties' names would be taken for counties, were it not of towns.
const LIKE_COUNTIES: f64 = 0.6;

/// `None` if no column is named and none is found.
pub fn find_regions(table: &InputTable, spec: &ColumnSpec, progress: &Progress) -> Result<Option<Regions>> {
    let _span = tracing::info_span!("find regions").entered();
    let (files, position) = (&table.files, &spec.position);
    let (named, within) = (named_columns(files, position)?, within(position)?);
    let asked_set = position.regions.as_deref().and_then(region_sets::named);
    let columns = columns_to_try(files, spec, &named);
    let gazetteers = regions_file(position).map(|path| file::gazetteers(path, position.region_key.as_deref()));
    let gazetteers = gazetteers.transpose()?.unwrap_or_default();
    let screen = || match gazetteers.is_empty() {
        true => screening::of_built_in(files, &columns, &named, asked_set),
        false => screening::of_file(files, &columns, &named, &gazetteers),
    };
    // Screening loads the sets, partly on one core. Columns that are sure to be listed need not wait for it.
    let is_sure = |column: &usize| named.contains(column) || place_word(&files.columns[*column]).is_some();
    let is_early = (1..=2).contains(&columns.len()) && columns.iter().all(is_sure);
    let (screened, early) = rayon::join(screen, || is_early.then(|| Census::take(table, &columns, progress)));
    if screened.is_empty() && named.is_empty() {
        return Ok(None);
    }
    let columns = Vec::from_iter(screened.iter().map(|it| it.column));
    let census = &early.unwrap_or_else(|| Census::take(table, &columns, progress))?;
    let label = spec.label.as_ref().and_then(|name| files.column(name, LABEL).ok());
    let chooser = Chooser { files, census, screened: &screened, named: &named, label, asked_set, within: &within };
    let readings = chooser.readings();
    match chooser.regions(&readings)? {
        None if !named.is_empty() => {
            let sets = SETS.into_iter().filter(|set| gazetteers.is_empty() && asked_set.is_none_or(|it| it == *set));
            let tried: Vec<Arc<Gazetteer>> = sets.map(|set| built_in(set).clone()).chain(gazetteers.clone()).collect();
            Err(refusals::no_match(
                files,
                named[named.len() - 1],
                &tried,
                readings.iter().flatten(),
                position.within.as_deref(),
            ))
        }
        found => Ok(found),
    }
}

/// `region COL`, or `region STATE,KEY` in either order.
fn named_columns(files: &FileSet, position: &PositionSpec) -> Result<Vec<usize>> {
    let Some(name) = &position.region else { return Ok(Vec::new()) };
    match files.column(name, REGION) {
        Err(_) if name.contains(',') => name.split(',').map(|name| files.column(name, REGION)).collect(),
        column => Ok(vec![column?]),
    }
}

fn within(position: &PositionSpec) -> Result<Vec<Area>> {
    let Some(name) = &position.within else { return Ok(Vec::new()) };
    let mut areas = areas_named(name);
    // DE is Germany before it is Delaware, which is US-DE too.
    if keys::is_code(name) && areas.iter().any(|area| area.depth() == 1) {
        areas.retain(|area| area.depth() == 1 || area.lies_in(Area::UNITED_STATES));
    }
    if areas.is_empty() {
        let sets = [Set::Countries, Set::Provinces].map(built_in);
        let nearest = nearest_name(name, sets.iter().filter_map(|set| set.nearest_name(name, Area::default())));
        let hint = nearest.map_or(String::new(), |name| format!(" Did you mean {}?", quoted(name)));
        return Err(Error::usage(format!("{WITHIN} {} is no country, state or province.{hint}", quoted(name))));
    }
    Ok(areas)
}

fn columns_to_try(files: &FileSet, spec: &ColumnSpec, named: &[usize]) -> Vec<usize> {
    // Eurostat's other keys look like codes too: its unit NR is no Nauru.
    let is_eurostats = files.columns.iter().any(|name| name.contains("geo\\") || name == "OBS_VALUE");
    let geo = files.columns.iter().position(|name| name == "geo").filter(|_| is_eurostats && named.is_empty());
    let amounts = [&spec.rows.value, &spec.rows.per, &spec.rows.count];
    let is_tried = |column: &usize| {
        let is_amount = amounts.iter().any(|name| name.as_ref() == Some(&files.columns[*column]));
        named.contains(column) || named.len() < 2 && !is_amount && may_hold_keys(files, *column)
    };
    geo.map_or_else(|| (0..files.columns.len()).filter(is_tried).collect(), |column| vec![column])
}

struct Chooser<'a> {
    files: &'a FileSet,
    census: &'a Census,
    screened: &'a [Screened],
    named: &'a [usize],
    label: Option<usize>,
    asked_set: Option<Set>,
    within: &'a [Area],
}

impl Chooser<'_> {
    fn asked(&self, column: usize) -> Asked {
        match self.named.contains(&column) {
            true if self.asked_set.is_some() || self.named.len() > 1 || !self.within.is_empty() => Asked::Wholly,
            true => Asked::ByName,
            false if self.asked_set.is_some() || !self.within.is_empty() => Asked::Partly,
            false => Asked::Not,
        }
    }

    /// Those of each screened column. Countries and provinces are read first, since they say where the others lie.
    fn readings(&self) -> Vec<Vec<Reading>> {
        let read = |reader: &Reader, screened: &Screened, is_wanted: &dyn Fn(Set) -> bool| {
            let sets = screened.sets.iter().filter(|(gazetteer, _)| is_wanted(gazetteer.set));
            Vec::from_iter(sets.map(|(gazetteer, _)| reader.read(screened.column, screened.word, gazetteer)))
        };
        let alone =
            Reader { census: self.census, within: self.within, area_columns: &[], are_named: self.named.len() > 1 };
        let as_areas = |screened: &Screened| {
            let top = screened.sets.iter().map(|(_, share)| *share).fold(0.0, f64::max);
            let is_likely = |set: Set| set <= Set::Provinces && screened.share_of(set) >= top / 2.0;
            let asked = if self.named.len() > 1 { Asked::ByName } else { Asked::Not };
            Winner::of(screened, &read(&alone, screened, &is_likely), self.census, asked)?.as_areas(self.census)
        };
        let area_columns =
            Vec::from_iter(self.screened.iter().filter(|_| self.screened.len() > 1).filter_map(as_areas));
        let reader = Reader { area_columns: &area_columns, ..alone };
        let is_wanted = |set: Set| match self.asked_set {
            Some(asked) => set == asked,
            None => set != Set::Countries || self.within.is_empty(),
        };
        let may_place = |column: &usize| self.named.is_empty() || self.named.contains(column);
        self.screened.iter().map(|it| read(&reader, it, &|set| is_wanted(set) && may_place(&it.column))).collect()
    }

    fn regions(&self, readings: &[Vec<Reading>]) -> Result<Option<Regions>> {
        let (files, census) = (self.files, self.census);
        let winner = |(screened, readings): (&Screened, _)| {
            let of = |asked: Asked| Winner::of(screened, readings, census, asked);
            let as_label =
                || of(Asked::Partly).filter(|it| self.label == Some(screened.column) && it.first().set() == Set::Towns);
            of(self.asked(screened.column)).or_else(as_label)
        };
        let winners = Vec::from_iter(self.screened.iter().zip(readings.iter().map(Vec::as_slice)).filter_map(winner));
        let Some((winner, finer)) = self.choose(&winners) else { return Ok(None) };
        let chosen = winner.first();
        if let [first, second, ..] = winner.tied[..] {
            return Err(refusals::two_sets(files, first, second));
        }
        let others = readings.iter().flatten().filter(|other| other.column != chosen.column);
        let partners = Partners::find(census, chosen, others);
        let mut regions = match &partners {
            Some(pair) => Regions::new(census, &[pair.codes, pair.names], |entry| pair.outcome(entry)),
            None => Regions::new(census, &[chosen], |entry| Outcome::of(chosen, census, entry)),
        };
        let count =
            |is_counted: fn(&Outcome) -> bool| regions.keys.iter().filter(|key| is_counted(&key.outcome)).count();
        let (placed, shared) = (count(|it| matches!(it, Outcome::Placed(..))), count(|it| *it == Outcome::Several));
        let is_open = shared > placed && chosen.set() == Set::Provinces
            || shared > 0 && placed == 0 && chosen.set() == Set::Towns;
        if is_open || winner.is_doubtful && partners.is_none() {
            return Err(refusals::no_country(files, census, chosen));
        }
        regions.description = describe(files, chosen, partners.as_ref());
        regions.reasons = reasons(files, chosen, self.why(chosen), readings);
        regions.offer = finer.map(|finer| {
            let (column, title) = (quoted(&files.columns[finer.column]), &finer.gazetteer.title);
            format!("{column} holds {title}; {REGION} {column} places the rows by those")
        });
        Ok(Some(regions))
    }

    fn why(&self, chosen: &Reading) -> &'static str {
        match chosen.set() {
            _ if self.named.contains(&chosen.column) => "the best set for the column that was named",
            _ if Some(chosen.column) == self.label => "the label's column",
            Set::Countries | Set::UsStates | Set::UsCounties => "the best fit of countries, US states or counties",
            _ => "the finest column that fits, by its keys and its heading",
        }
    }

    /// With a finer column that is passed over.
    fn choose<'w, 'r>(&self, winners: &'w [Winner<'r>]) -> Option<(&'w Winner<'r>, Option<&'r Reading>)> {
        let is_broad =
            |winner: &&Winner| matches!(winner.first().set(), Set::Countries | Set::UsStates | Set::UsCounties);
        let rank = |winner: &&Winner| {
            let (first, is_sole) = (winner.first(), winner.tied.len() == 1);
            let is_within_states = first.set() == Set::UsCounties && first.context_has_states();
            Reverse((!winner.is_doubtful, is_within_states, is_sole, (first.share() * 1e9) as u64))
        };
        let fineness = |winner: &&Winner| {
            let first = winner.first();
            // Provinces beside their capitals are provinces, and towns beside their provinces are towns.
            let is_pointed_to =
                self.named.len() > 1 || first.word == Some(PlaceWord::Town) || Some(first.column) == self.label;
            let has_areas = is_pointed_to && !first.area_columns.is_empty();
            Reverse((
                !winner.is_doubtful,
                has_areas,
                first.placed_keys,
                first.set() == Set::Provinces,
                first.matched_rows,
            ))
        };
        if !self.within.is_empty() || self.named.len() > 1 {
            return winners.iter().min_by_key(fineness).map(|winner| (winner, None));
        }
        let finest = winners.iter().filter(|winner| !is_broad(winner)).min_by_key(fineness);
        let Some(broad) = winners.iter().filter(is_broad).min_by_key(rank) else {
            let coarser = |it: &&Winner| !it.is_doubtful || self.may_pass_for_broad(it.first());
            return finest.filter(coarser).map(|winner| (winner, None));
        };
        let is_finer = |winner: &&Winner| {
            let first = winner.first();
            first.set() > broad.first().set() && !winner.is_doubtful && first.lies_within(broad.first())
        };
        let has_rows = |winner: &&Winner| 2 * winner.first().matched_rows >= broad.first().matched_rows;
        if let Some(labelled) =
            winners.iter().filter(is_finer).filter(has_rows).find(|it| Some(it.first().column) == self.label)
        {
            return Some((labelled, None));
        }
        match finest.filter(|finest| !finest.is_doubtful) {
            Some(finest) if self.overrides(finest.first(), broad) => Some((finest, None)),
            finest => Some((broad, finest.filter(is_finer).map(Winner::first))),
        }
    }

    /// Whether its codes are also those of countries or states, so that saying nothing of it would be no help.
    fn may_pass_for_broad(&self, reading: &Reading) -> bool {
        let screened = self.screened.iter().find(|it| it.column == reading.column);
        let fits = |it: &Screened| it.share_of(Set::Countries).max(it.share_of(Set::UsStates)) >= LIKE_COUNTIES;
        screened.is_some_and(fits) || reading.word.is_some() && reading.keys >= 3
    }

    /// Whether a column of towns or provinces places the rows, though another has countries, states or counties.
    fn overrides(&self, fine: &Reading, broad: &Winner) -> bool {
        let (coarse, is_tied) = (broad.first(), broad.tied.len() > 1);
        // Codes that fit only by chance, as Germany's numbers for its states fit those of the US.
        let are_its_codes = self.census.column(coarse.column).holds_codes()
            && !self.census.column(fine.column).holds_codes()
            && (self.files.kind(coarse.column) == Kind::Number
                || self.census.is_one_to_one(coarse.column, fine.column))
            && coarse.set() != Set::UsCounties
            && !broad.tied.iter().any(|coarse| fine.lies_within(coarse));
        let counties =
            self.screened.iter().find(|it| it.column == fine.column).map_or(0.0, |it| it.share_of(Set::UsCounties));
        let has_states = coarse.set() == Set::UsStates || fine.context_has_states();
        let are_like_counties =
            fine.set() == Set::Towns && counties >= LIKE_COUNTIES && (has_states || counties > coarse.share());
        are_its_codes || are_like_counties && coarse.set() != Set::UsCounties || is_tied || broad.is_doubtful
    }
}
