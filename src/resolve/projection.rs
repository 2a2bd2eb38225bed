//! Chooses the projection.

use crate::spec::{Basemap, Fit, ProjectionSpec, Spec, ViewSpec};
use glam::{DVec2, dvec2};
use roundel_core::error::Result;
use roundel_core::framing::bounds;
use roundel_core::geo::{Crs, Projector, albers_usa, wrapped};
use roundel_core::option::PROJECTION;
use roundel_core::rect::Rect;
use roundel_core::stats::TableStats;
use roundel_io::crs;
use roundel_io::load::BoundTable;

/// Only the largest countries of the north reach past this latitude.
const ARCTIC_DEG: f64 = 75.0;

/// The projection as far as it decides which rows have a place. Its meridian and stretch come later.
pub fn before_survey(projection: &ProjectionSpec) -> Result<Option<Projector>> {
    let system = |crs: Result<Crs>| crs.map(Projector::Crs).map_err(|error| error.into_usage().at(PROJECTION));
    Ok(match projection {
        ProjectionSpec::Plane(plane) => Some(Projector::Plane { log: plane.is_log, stretch: 1.0 }),
        ProjectionSpec::Epsg(3857) | ProjectionSpec::Mercator => Some(Projector::Mercator { meridian: 0.0 }),
        ProjectionSpec::Epsg(code) => Some(system(crs::from_code(*code))?),
        ProjectionSpec::Definition(text) => Some(system(crs::parse(text))?),
        ProjectionSpec::AlbersUsa => Some(Projector::AlbersUsa),
        _ => None,
    })
}

/// With a table for each layer, or none, and the statistics of them all. A chart is not yet stretched.
pub fn chosen(spec: &Spec, tables: &[&BoundTable], stats: &TableStats) -> Result<Projector> {
    let view = &spec.view;
    let is_of_united_states = !tables.is_empty() && tables.iter().all(|table| table.is_of_united_states());
    let countries = |table: &&BoundTable| table.provinces().chunk_by(|a, b| a.country() == b.country()).count();
    let is_of_one_country = tables.get(spec.lead).map(countries) == Some(1);
    let (degrees, given) = (bounds::in_data(view, stats), view.exact().map(|exact| exact.parameter));
    let mercator = Projector::Mercator { meridian: given.unwrap_or(mercator_meridian(degrees)) };
    let is_auto = view.projection == ProjectionSpec::Auto;
    let is_polar = degrees.min.y < -85.0 || degrees.max.y > 85.0;
    let is_worldwide = degrees.width() > 130.0 || degrees.height() > 90.0 || is_polar;
    Ok(match before_survey(&view.projection)? {
        Some(Projector::Mercator { .. }) => mercator,
        Some(other) => other,
        // Their lettering would be bent in any other.
        None if is_auto && !is_polar && spec.basemap().is_some_and(|it| it.has_raster_tiles()) => mercator,
        None if is_auto && is_of_united_states && suits_albers_usa(spec, stats) => Projector::AlbersUsa,
        // Mercator would bloat Canada, and a world map would flatten Russia.
        None if is_auto && is_of_one_country && view.bbox().is_none() && degrees.max.y > ARCTIC_DEG => {
            let local = &ViewSpec { projection: ProjectionSpec::Local, ..view.clone() };
            centered(local, stats, given.unwrap_or(central_meridian(view, degrees)))?
        }
        None if is_auto && !is_worldwide => mercator,
        None => centered(view, stats, given.unwrap_or(central_meridian(view, degrees)))?,
    })
}

/// Where the world is cut must not follow a pan, so only two meridians are used if they can be.
fn steady_meridian(degrees: Rect) -> f64 {
    if degrees.max.x <= 180.0 {
        0.0
    } else if degrees.min.x >= 0.0 && degrees.max.x <= 360.0 {
        180.0
    } else {
        degrees.center().x
    }
}

fn mercator_meridian(degrees: Rect) -> f64 {
    let (meridian, middle) = (steady_meridian(degrees), degrees.center().x);
    let is_far_side = meridian == 0.0 && middle.abs() > 90.0 && degrees.min.x * degrees.max.x > 0.0;
    if is_far_side { 180f64.copysign(middle) } else { meridian }
}

fn central_meridian(view: &ViewSpec, degrees: Rect) -> f64 {
    let is_regional = view.bbox().is_none() && degrees.width() < 200.0;
    if is_regional { wrapped(degrees.center().x.round(), steady_meridian(degrees)) } else { steady_meridian(degrees) }
}

/// A world map about that meridian, or a local one about the bulk of the data.
fn centered(view: &ViewSpec, stats: &TableStats, meridian: f64) -> Result<Projector> {
    let definition = match view.projection {
        ProjectionSpec::Robinson => Some(format!("+proj=robin +lon_0={meridian}")),
        ProjectionSpec::Mollweide => Some(format!("+proj=moll +lon_0={meridian}")),
        ProjectionSpec::Local => {
            let bulk = bounds::in_data(&ViewSpec { fit: Fit::Bulk, ..view.clone() }, stats);
            local_center(bulk).map(|DVec2 { x, y }| format!("+proj=laea +lon_0={x} +lat_0={y}"))
        }
        _ => None,
    };
    Ok(match definition {
        Some(definition) => Projector::Crs(crs::parse(&format!("{definition} +datum=WGS84"))?),
        None => Projector::EqualEarth { meridian },
    })
}

/// Whether places of the US run from coast to coast, with none in a territory that it has no inset for.
fn suits_albers_usa(spec: &Spec, stats: &TableStats) -> bool {
    const NATIONWIDE_DEG: f64 = 35.0;
    let extent = stats.extent.on_globe();
    let in_west = extent.moved(dvec2(wrapped(extent.min.x, -120.0) - extent.min.x, 0.0));
    let reach = albers_usa::domains().into_iter().fold(Rect::EMPTY, Rect::union);
    let is_nationwide = spec.view.bbox().is_none() && extent.width() > NATIONWIDE_DEG && reach.covers(in_west);
    is_nationwide && spec.basemap == Basemap::Auto
}

/// The centre of an azimuthal projection for a view in degrees. `None` for one that needs a world map.
fn local_center(view: Rect) -> Option<DVec2> {
    /// A view that runs round the globe on one side of this latitude is centred on that pole.
    const POLAR_DEG: f64 = 20.0;
    if view.width() <= 180.0 {
        let center = (view.center() * 100.0).round() / 100.0;
        return Some(center.with_x(wrapped(center.x, 0.0)));
    }
    (view.min.y > POLAR_DEG || view.max.y < -POLAR_DEG).then(|| dvec2(0.0, 90f64.copysign(view.min.y)))
}
