//! `roundel inspect`: how an input is read.

use super::arguments::Arguments;
use super::terminal;
use crate::resolve;
use crate::spec::{LayerSpec, Source, Spec};
use glam::DVec2;
use roundel_core::error::{Error, Result};
use roundel_core::spelling::Spelling;
use roundel_core::text::{grouped, printable, rounded, shortened};
use roundel_io::bind::{Binding, ColumnTypes, Findings};
use roundel_io::columns::InputTable;
use roundel_io::load::{BoundTable, Listing, LoadOptions, Report};
use roundel_io::table::{ColumnRequest, ReadAs};
use std::sync::Arc;

pub fn run(request: &Arguments) -> Result<()> {
    request.announce_sample();
    let spec = &request.spec()?;
    request.input.sources().iter().zip(&spec.layers).try_for_each(|(source, layer)| describe(source, spec, layer))
}

fn describe(source: &Source, spec: &Spec, layer: &LayerSpec) -> Result<()> {
    let columns = &layer.columns;
    let files = terminal::with_progress(|progress| source.open(layer, progress))?;
    let table = Arc::new(InputTable::streamed(files));
    let file_set = &table.files;
    let mut facts =
        Vec::from_iter(layer.is_listed.then(|| ("layer", layer.name.clone().unwrap_or(layer.number.to_string()))));
    facts.extend([("input", file_set.name.clone()), ("format", file_set.schema().format.clone())]);
    facts.extend((file_set.parts.len() > 1).then(|| ("files", file_set.parts.len().to_string())));
    facts.extend(file_set.schema().details.iter().cloned());
    let findings = Findings::default();
    let types = ColumnTypes::new(file_set, &columns.rows.notation, &findings)?;
    let width = file_set.columns.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    for (column, name) in file_set.columns.iter().enumerate() {
        let kind = types.kind(column).name();
        let examples: Vec<String> =
            file_set.sample[column].iter().take(3).map(|cell| shortened(&cell.text(), 24)).collect();
        facts.push((
            if column == 0 { "columns" } else { "" },
            format!("{name:width$}  {kind:8}  {}", examples.join(" | ")),
        ));
    }
    // A table without a position is still worth describing, but a damaged one is an error.
    let of_rows = match terminal::with_progress(|progress| Ok(Binding::new(&table, columns, progress)))? {
        Err(error) if columns.names().is_empty() => check_whole(&table).map(|()| vec![("problem", error.to_string())]),
        _ => survey(table.clone(), spec, layer),
    };
    facts.extend(of_rows.iter().flatten().cloned());
    terminal::print(|out| {
        for (name, fact) in &facts {
            let fact = printable(&Spelling::Command.spell(fact));
            writeln!(out, "{name:12}{}", fact.trim_end()).map_err(Error::write)?;
        }
        Ok(())
    })?;
    of_rows.map(drop)
}

/// Fails if it cannot be read to its end.
fn check_whole(table: &InputTable) -> Result<()> {
    let first = [ColumnRequest { column: 0, read_as: ReadAs::Text }];
    terminal::with_progress(|progress| table.scan(&first, &|_, _| true, progress, &|_, _| Ok(())))
}

fn survey(table: Arc<InputTable>, spec: &Spec, layer: &LayerSpec) -> Result<Vec<(&'static str, String)>> {
    let wanted = resolve::survey(spec, layer)?;
    let (bound, _) = terminal::with_progress(|progress| {
        BoundTable::survey(table, wanted, LoadOptions { max_kept_rows: Some(0), ..LoadOptions::whole(progress) })
    })?;
    let (stats, binding) = (&bound.stats, &bound.binding);
    let system = binding.crs.as_ref().map_or(if binding.is_plane { "plane" } else { "degrees" }, |crs| &crs.name);
    let mut facts = vec![("position", bound.position())];
    let reasons = binding.regions.iter().flat_map(|regions| &regions.reasons);
    facts.extend(reasons.enumerate().map(|(index, reason)| (if index == 0 { "keys" } else { "" }, reason.clone())));
    facts.extend([("system", system.to_owned()), ("usable rows", grouped(stats.rows as f64))]);
    let bounds = stats.extent.bounds;
    let (DVec2 { x: west, y: south }, DVec2 { x: east, y: north }) = (bounds.min, bounds.max);
    facts.extend((!bounds.is_empty()).then(|| ("extent", format!("{west},{south},{east},{north}"))));
    if let Some(name) = &bound.spec.columns.rows.value {
        facts.push(("sum", format!("{} ({name})", grouped(rounded(stats.value_total, 13)))));
    }
    facts.extend(bound.notes(&Report::default(), Listing::All).into_iter().map(|note| ("note", note)));
    let warnings = bound.warnings_of_keys(Listing::All).into_iter().chain(bound.warning_of_times());
    facts.extend(warnings.map(|warning| ("warning", warning)));
    facts.extend(bound.check().err().map(|error| ("problem", error.to_string())));
    Ok(facts)
}
