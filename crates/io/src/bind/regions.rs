//! Places rows by the code or name of a region: which column holds the keys, and of which regions.

use super::column_spec::{ColumnSpec, PositionSpec};
use crate::columns::{Features, FileSet, read_features};
use crate::parse::kind::Kind;
use crate::places::region_sets::{self, SETS, US_COUNTIES, US_STATES};
use crate::places::{Gazetteer, Match, normalised};
use crate::source::parts;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Geometry;
use roundel_core::option::{REGION, REGION_KEY, REGIONS};
use roundel_core::text::{listed, quoted, suggestion};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

/// A column is taken unasked only if at least this share of its different keys match.
const FOUND_SHARE: f64 = 0.6;
/// Any small numbers would match some codes, so a column of them must have a heading with one of these.
const CODE_WORDS: [&str; 8] = ["fips", "geoid", "iso", "m49", "code", "state", "county", "country"];

#[derive(Clone, Debug)]
pub struct Regions {
    pub gazetteer: Arc<Gazetteer>,
    pub column: usize,
    /// The column of the states that counties are in.
    pub state_column: Option<usize>,
}

/// One way to read a column, and the share of its different keys that then match.
struct Reading {
    regions: Regions,
    share: f64,
}

/// The polygon file that `regions` names, if it names one.
pub fn regions_file(position: &PositionSpec) -> Option<&Path> {
    position.regions.as_deref().filter(|name| !SETS.iter().any(|set| set.eq_ignore_ascii_case(name))).map(Path::new)
}

impl Regions {
    /// `None` if no column is named and none is found.
    pub fn find(files: &FileSet, spec: &ColumnSpec) -> Result<Option<Self>> {
        let ColumnSpec { position, rows, .. } = spec;
        let (named, state_column) = named_columns(files, position)?;
        let is_spare = |column: &usize| {
            let is_amount = [&rows.value, &rows.per, &rows.count].contains(&&Some(files.columns[*column].clone()));
            !is_amount && may_hold_keys(files, *column)
        };
        let columns: Vec<usize> = named
            .or_else(|| joined_geo(files))
            .map_or_else(|| (0..files.columns.len()).filter(is_spare).collect(), |column| vec![column]);
        if columns.is_empty() {
            return Ok(None);
        }
        let gazetteers = match (regions_file(position), &position.regions) {
            (Some(path), _) => of_file(path, position.region_key.as_deref())?,
            (None, Some(title)) => region_sets::set(title).into_iter().collect(),
            (None, None) if state_column.is_some() => region_sets::set(US_COUNTIES).into_iter().collect(),
            (None, None) => SETS.into_iter().filter_map(region_sets::set).collect(),
        };
        let states = state_column.or_else(|| columns_of_states(files, position).find(|column| Some(*column) != named));
        let least_share = if named.is_some() { f64::MIN_POSITIVE } else { FOUND_SHARE };
        let of_key = regions_file(position).map(|_| gazetteers_of_key(&gazetteers));
        let mut best: Vec<Reading> = Vec::new();
        for column in columns {
            let tried = of_key
                .as_ref()
                .map_or_else(|| Vec::from_iter(0..gazetteers.len()), |of_key| likeliest(files, column, of_key));
            let mut readings: Vec<Reading> =
                tried.into_iter().map(|set| Reading::new(files, column, &gazetteers[set], states)).collect();
            let top = readings.iter().map(|reading| reading.share).fold(least_share, f64::max);
            readings.retain(|reading| reading.share == top);
            // The number of a county within its state is also that of some state or country.
            if readings.iter().any(|reading| reading.regions.state_column.is_some()) {
                readings.retain(|reading| reading.regions.state_column.is_some());
            }
            if rank(&readings) > rank(&best) {
                best = readings;
            }
        }
        match (&best[..], named) {
            ([], None) => Ok(None),
            ([], Some(column)) => Err(no_match(files, column, &gazetteers)),
            ([first, second, ..], _) if regions_file(position).is_none() => {
                let [first, second] = [first, second].map(|reading| &reading.regions.gazetteer.title);
                let column = quoted(&files.columns[best[0].regions.column]);
                let fix = format!("say which with {REGIONS}={first} or {REGIONS}={second}");
                Err(Error::data(format!("the keys in {column} fit {first} and {second} alike; {fix}")).at(&files.name))
            }
            ([first, ..], _) => Ok(Some(first.regions.clone())),
        }
    }

    pub fn look_up(&self, key: &str, state: &str) -> Option<Match> {
        if self.state_column.is_some() { self.gazetteer.find_within(key, state) } else { self.gazetteer.find(key) }
    }

    pub fn is_of_united_states(&self) -> bool {
        [US_STATES, US_COUNTIES].contains(&self.gazetteer.title.as_str())
    }

    pub fn describe(&self, files: &FileSet) -> String {
        let within =
            self.state_column.map_or(String::new(), |state| format!(" within {}", quoted(&files.columns[state])));
        format!("{}{within}, matched to {}", quoted(&files.columns[self.column]), self.gazetteer.title)
    }
}

type GazetteersOfKey<'a> = FxHashMap<&'a str, Vec<usize>>;

fn gazetteers_of_key(gazetteers: &[Arc<Gazetteer>]) -> GazetteersOfKey<'_> {
    let mut of_key = GazetteersOfKey::default();
    for (index, gazetteer) in gazetteers.iter().enumerate() {
        gazetteer.keys().for_each(|key| of_key.entry(key).or_default().push(index));
    }
    of_key
}

/// The two gazetteers that have most of a column's keys. A file may have hundreds, too many to try on every column.
fn likeliest(files: &FileSet, column: usize, of_key: &GazetteersOfKey) -> Vec<usize> {
    let mut counts: Vec<usize> = Vec::new();
    for indices in keys_of(files, column).iter().filter_map(|key| of_key.get(normalised(key).as_str())) {
        counts.resize(counts.len().max(indices[indices.len() - 1] + 1), 0);
        indices.iter().for_each(|index| counts[*index] += 1);
    }
    let most = counts.iter().max();
    (0..counts.len()).filter(|index| Some(&counts[*index]) == most).take(2).collect()
}

/// Counties that match well are preferred to their states, and a column that leaves no doubt to one that does.
fn rank(tied: &[Reading]) -> Option<(bool, bool, f64)> {
    let Reading { regions, share } = tied.first()?;
    Some((regions.gazetteer.title == US_COUNTIES && regions.state_column.is_some(), tied.len() == 1, *share))
}

impl Reading {
    fn new(files: &FileSet, column: usize, gazetteer: &Arc<Gazetteer>, states: Option<usize>) -> Self {
        let state_column = states.filter(|state| gazetteer.title == US_COUNTIES && *state != column);
        let regions = Regions { gazetteer: gazetteer.clone(), column, state_column };
        let keys = keys_of(files, column);
        // The sample has no blanks, so its columns do not line up: a county counts if it is in any of the states.
        let states = state_column.map_or_else(BTreeSet::new, |state| keys_of(files, state));
        let is_small_code = |key: &str| key.len() < 4 && key.bytes().all(|byte| byte.is_ascii_digit());
        let is_county_heading =
            ["county", "cnty", "fips"].iter().any(|word| files.columns[column].to_lowercase().contains(word));
        let matches = |key: &&String| {
            let mut within = states.iter().take(60).filter(|_| is_county_heading || !is_small_code(key));
            gazetteer.find(key).is_some() || within.any(|state| regions.look_up(key, state).is_some())
        };
        let share = keys.iter().filter(matches).count() as f64 / keys.len().max(1) as f64;
        // Many counties are named after states.
        let are_states = gazetteer.title == US_COUNTIES && !is_county_heading && is_of_states(files, column);
        Self { share: if are_states { 0.0 } else { share }, regions }
    }
}

/// Eurostat's other keys look like codes too: its unit NR is no Nauru.
fn joined_geo(files: &FileSet) -> Option<usize> {
    let is_eurostats = files.columns.iter().any(|name| name.contains("geo\\") || name == "OBS_VALUE");
    files.columns.iter().position(|name| name == "geo").filter(|_| is_eurostats)
}

fn keys_of(files: &FileSet, column: usize) -> BTreeSet<String> {
    files.sample[column].iter().map(|cell| cell.text().trim().to_owned()).collect()
}

fn may_hold_keys(files: &FileSet, column: usize) -> bool {
    let heading = files.columns[column].to_lowercase();
    match files.kind(column) {
        Kind::Text => true,
        Kind::Number => {
            heading == "id" && has_long_codes(files, column)
                || CODE_WORDS.iter().any(|word| heading.contains(word))
                    && !["zip", "post"].iter().any(|word| heading.contains(word))
        }
        _ => false,
    }
}

fn has_long_codes(files: &FileSet, column: usize) -> bool {
    files.mostly(column, 0.9, |cell| cell.text().len() >= 4)
}

fn is_of_states(files: &FileSet, column: usize) -> bool {
    let (keys, states) = (keys_of(files, column), region_sets::set(US_STATES).unwrap_or_default());
    !keys.is_empty() && keys.iter().filter(|key| states.find(key).is_some()).count() as f64 >= 0.9 * keys.len() as f64
}

fn columns_of_states<'a>(files: &'a FileSet, position: &PositionSpec) -> impl Iterator<Item = usize> + 'a {
    let says_state = |column: usize| files.columns[column].to_lowercase().contains("st");
    let holds_states = move |column: &usize| {
        let is_text = files.kind(*column) == Kind::Text;
        (is_text || may_hold_keys(files, *column) && says_state(*column)) && is_of_states(files, *column)
    };
    (0..if regions_file(position).is_none() { files.columns.len() } else { 0 }).filter(holds_states)
}

/// `region COL`, or `region STATE,COUNTY` in either order: the column of keys, and that of their states.
fn named_columns(files: &FileSet, position: &PositionSpec) -> Result<(Option<usize>, Option<usize>)> {
    let Some(name) = &position.region else { return Ok((None, None)) };
    match (files.column(name, REGION), name.split_once(',')) {
        (Err(_), Some((first, second))) => {
            let [first, second] = [files.column(first, REGION)?, files.column(second, REGION)?];
            let is_swapped = files.columns[second].to_lowercase().contains("state") || !is_of_states(files, first);
            Ok(if is_swapped { (Some(first), Some(second)) } else { (Some(second), Some(first)) })
        }
        (column, _) => Ok((Some(column?), None)),
    }
}

fn no_match(files: &FileSet, column: usize, gazetteers: &[Arc<Gazetteer>]) -> Error {
    let keys = keys_of(files, column);
    let names = gazetteers.iter().flat_map(|set| &set.names).map(String::as_str);
    let hint = keys.first().map_or(String::new(), |key| suggestion(key, names));
    let titles: Vec<&str> = gazetteers.iter().take(5).map(|set| set.title.as_str()).collect();
    let message = format!(
        "no key in {}, such as {}, matches {}; give other regions with {REGIONS}=FILE and {REGION_KEY}.{hint}",
        quoted(&files.columns[column]),
        listed(keys.iter().take(3)),
        titles.join(" or ")
    );
    Error::data(message).at(&files.name)
}

/// One for each column of the file that may be its key.
fn of_file(path: &Path, key: Option<&str>) -> Result<Vec<Arc<Gazetteer>>> {
    let name = parts::name(path);
    if !path.exists() && !name.contains(['.', '/']) {
        let hint = suggestion(&name, SETS);
        return Err(Error::usage(format!(
            "{REGIONS} {} is no file, nor one of {}.{hint}",
            quoted(&name),
            SETS.join(", ")
        )));
    }
    let Features { columns, rows } = read_features(path, REGIONS)?;
    let is_wanted = |column: &usize| key.is_none_or(|key| columns[*column].eq_ignore_ascii_case(key));
    let wanted: Vec<usize> = (0..columns.len()).filter(is_wanted).collect();
    if wanted.is_empty() {
        let lack = key.map_or("to match".to_owned(), |key| format!("{} for {REGION_KEY}", quoted(key)));
        return Err(Error::data(format!("{name}: there is no column {lack}. The columns are {}", listed(&columns))));
    }
    // A region may come as several features, and is placed in the largest.
    let parts: Vec<_> = rows
        .iter()
        .map(|(geometry, _): &(Geometry, _)| geometry.anchor().map(|anchor| (geometry.largest_area(), anchor)))
        .collect();
    let gazetteer = |column: usize| {
        let mut largest = BTreeMap::new();
        for ((_, texts), part) in rows.iter().zip(&parts) {
            let Some((key, (area, anchor))) = texts.get(column).zip(*part) else { continue };
            let known = largest.entry(normalised(key)).or_insert((area, anchor, key));
            if area > known.0 {
                *known = (area, anchor, key);
            }
        }
        let mut gazetteer = Gazetteer::new(&format!("{} of {name}", quoted(&columns[column])));
        for (_, anchor, key) in largest.into_values() {
            gazetteer.add(key, Match::Region(anchor));
            gazetteer.names.push(key.clone());
        }
        Arc::new(gazetteer)
    };
    Ok(wanted.into_iter().map(gazetteer).collect())
}
