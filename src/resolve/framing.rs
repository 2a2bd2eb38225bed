//! Chooses the projection, the layout and the first view.

use super::radii;
use crate::crs;
use crate::error::Result;
use crate::geo::{Camera, Crs, Projector, albers_usa, wrapped};
use crate::option::PROJECTION;
use crate::rect::Rect;
use crate::scale::{Categories, ticks};
use crate::scene::{Layout, type_setting};
use crate::settings::{Basemap, Fit, Projection, Settings, Shape};
use crate::stats::{Strays, Survey};
use glam::{DVec2, dvec2};

/// The ranges of a matrix's columns are not yet known when it is laid out.
const MATRIX_TICK_EMS: f64 = 2.8;

/// The projection as far as it decides which rows have a place. Its meridian and stretch come later.
pub fn projector_before_survey(settings: &Settings) -> Result<Option<Projector>> {
    let system = |crs: Result<Crs>| crs.map(Projector::Crs).map_err(|error| error.into_usage().at(PROJECTION));
    if let Some(text) = &settings.proj_string {
        return system(crs::parse(text)).map(Some);
    }
    Ok(match settings.projection {
        _ if settings.is_plane() => Some(Projector::Plane { log: [settings.log_x, settings.log_y], stretch: 1.0 }),
        Projection::Epsg(3857) | Projection::Mercator => Some(Projector::Mercator { meridian: 0.0 }),
        Projection::Epsg(code) => Some(system(crs::from_code(code))?),
        Projection::AlbersUsa => Some(Projector::AlbersUsa),
        _ => None,
    })
}

/// The strays that the view leaves out.
fn left_out<'a>(settings: &Settings, survey: &'a Survey) -> Option<&'a Strays> {
    survey.strays.as_ref().filter(|_| settings.fit == Fit::Bulk)
}

/// The bounds of the rows that the view is fitted to. On a map, east may run past 180.
pub fn fitted_bounds(settings: &Settings, survey: &Survey) -> Rect {
    let extent = left_out(settings, survey).map_or(survey.extent, |strays| strays.bulk);
    if settings.is_plane() { extent.bounds } else { extent.on_globe() }
}

/// The view in data units. On a map, east may run past 180.
fn wanted(settings: &Settings, survey: &Survey) -> Rect {
    let extent = fitted_bounds(settings, survey);
    match settings.bbox {
        Some([x0, y0, x1, y1]) if settings.is_plane() => Rect::new(x0, y0, x1, y1),
        Some([west, south, east, north]) => {
            let turns = 360.0 * ((west + 180.0) / 360.0).floor();
            Rect::new(west - turns, south, east - turns + if west > east { 360.0 } else { 0.0 }, north)
        }
        None if extent.is_empty() => {
            if settings.is_plane() {
                Rect::new(1.0, 1.0, 10.0, 10.0)
            } else {
                Rect::new(-180.0, -60.0, 180.0, 80.0)
            }
        }
        None if settings.is_plane() => {
            let origin = [(settings.log_x, 0), (settings.log_y, 1)]
                .map(|(is_log, axis)| if settings.zero && !is_log { 0.0 } else { extent.min[axis] });
            extent.including(origin.into())
        }
        None => extent,
    }
}

pub fn projector(settings: &Settings, survey: &Survey, facets: &Categories) -> Result<Projector> {
    let (view, given) = (wanted(settings, survey), settings.camera.map(|camera| camera[3]));
    let middle = view.center().x;
    // Where the world is cut must not follow a pan, so only two meridians are used if they can be.
    let meridian = if view.min.x >= 0.0 && view.max.x <= 360.0 && view.max.x > 180.0 {
        180.0
    } else if view.max.x > 180.0 {
        middle
    } else {
        0.0
    };
    let is_far_side = meridian == 0.0 && middle.abs() > 90.0 && view.min.x * view.max.x > 0.0;
    let mercator =
        Projector::Mercator { meridian: given.unwrap_or(if is_far_side { 180f64.copysign(middle) } else { meridian }) };
    let is_polar = view.min.y < -85.0 || view.max.y > 85.0;
    let is_worldwide = view.width() > 130.0 || view.height() > 90.0 || is_polar;
    Ok(match projector_before_survey(settings)? {
        Some(flat @ Projector::Plane { log, .. }) => {
            let (world, size) =
                (world_view(settings, survey, &flat), room(settings, survey, &layout(settings, survey, facets, &flat)));
            let fitted = if settings.equal_aspect { 1.0 } else { size.y / world.height() / (size.x / world.width()) };
            Projector::Plane { log, stretch: given.unwrap_or(Camera::steadied(fitted.clamp(1e-150, 1e150))) }
        }
        Some(Projector::Mercator { .. }) => mercator,
        Some(other) => other,
        // Their lettering would be bent in any other.
        None if settings.projection == Projection::Auto
            && !is_polar
            && settings.basemap_choice().is_some_and(|choice| choice.has_raster_tiles()) =>
        {
            mercator
        }
        None if settings.projection == Projection::Auto && suits_albers_usa(settings, survey) => Projector::AlbersUsa,
        None if settings.projection == Projection::Auto && !is_worldwide => mercator,
        None => {
            let is_regional = settings.bbox.is_none() && view.width() < 200.0;
            let meridian = given.unwrap_or(if is_regional { wrapped(middle.round(), meridian) } else { meridian });
            let definition = match settings.projection {
                Projection::Robinson => Some(format!("+proj=robin +lon_0={meridian}")),
                Projection::Mollweide => Some(format!("+proj=moll +lon_0={meridian}")),
                Projection::Local => local_center(wanted(&Settings { fit: Fit::Bulk, ..settings.clone() }, survey))
                    .map(|DVec2 { x, y }| format!("+proj=laea +lon_0={x} +lat_0={y}")),
                _ => None,
            };
            match definition {
                Some(definition) => Projector::Crs(crs::parse(&format!("{definition} +datum=WGS84"))?),
                None => Projector::EqualEarth { meridian },
            }
        }
    })
}

/// Whether the rows are states or counties from coast to coast, with none in a territory that it has no inset for.
fn suits_albers_usa(settings: &Settings, survey: &Survey) -> bool {
    const NATIONWIDE_DEG: f64 = 35.0;
    let bounds = survey.extent.on_globe();
    let in_west = bounds.moved(dvec2(wrapped(bounds.min.x, -120.0) - bounds.min.x, 0.0));
    let reach = albers_usa::domains().into_iter().fold(Rect::EMPTY, Rect::union);
    let is_nationwide = settings.bbox.is_none() && bounds.width() > NATIONWIDE_DEG && reach.covers(in_west);
    survey.is_of_united_states && is_nationwide && settings.basemap == Basemap::Auto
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

/// The view in the world, with some extent each way even for a single point.
pub fn world_view(settings: &Settings, survey: &Survey, projector: &Projector) -> Rect {
    let shows_all = settings.bbox.is_none() && left_out(settings, survey).is_none();
    let mut world = match projector {
        Projector::AlbersUsa if settings.bbox.is_none() => albers_usa::bounds(),
        Projector::Crs(_) if shows_all && !survey.world_extent.is_empty() => survey.world_extent,
        _ => Some(projector.world_bounds(wanted(settings, survey)))
            .filter(|world| !world.is_empty())
            .unwrap_or(Rect::around(DVec2::ZERO, 1e6)),
    };
    let is_point = world.size() == DVec2::ZERO;
    for axis in (0..2).filter(|axis| world.size()[*axis] == 0.0).collect::<Vec<_>>() {
        let half = match projector {
            Projector::Plane { stretch, .. } => (world.min[axis].abs() * 0.1).max([0.5, 0.5 * stretch][axis]),
            _ if is_point => 150_000.0 / projector.metres_per_unit(),
            _ => 0.0,
        };
        (world.min[axis], world.max[axis]) = (world.min[axis] - half, world.max[axis] + half);
    }
    world
}

/// The part of the world that holds the data, or its bulk.
pub fn world_extent(fit: Fit, survey: &Survey, projector: &Projector) -> Rect {
    let projection = if matches!(projector, Projector::Plane { .. }) { Projection::Plane } else { Projection::Auto };
    world_view(&Settings { projection, fit, ..Settings::default() }, survey, projector)
}

pub fn layout(settings: &Settings, survey: &Survey, facets: &Categories, projector: &Projector) -> Layout {
    let titles: Vec<String> = (0..facets.names.len()).map(|facet| facets.caption(facet).to_owned()).collect();
    if !settings.is_plane() {
        let world = world_extent(settings.fit, survey, projector);
        return Layout::new(settings, &titles, (world.width() / world.height()).clamp(0.2, 5.0), 0.0);
    }
    if settings.is_matrix() {
        return Layout::new(settings, &titles, 1.0, MATRIX_TICK_EMS);
    }
    // By the data where there is any, so that panning does not move the frame.
    let extent =
        Some(fitted_bounds(settings, survey)).filter(|bounds| !bounds.is_empty()).unwrap_or(wanted(settings, survey));
    let labels = ticks::labels(&ticks::linear(extent.min.y, extent.max.y, 8.0, |_| true), 14);
    let tick_ems = labels.iter().map(|label| type_setting::line(label, false).width).fold(2.2, f64::max);
    Layout::new(settings, &titles, 1.4, tick_ems)
}

pub fn shape_reach(settings: &Settings) -> f64 {
    if settings.shape_by.is_some() { Shape::Triangle.reach() } else { settings.shape.unwrap_or_default().reach() }
}

/// The part of a frame that the wanted view fills.
pub fn room(settings: &Settings, survey: &Survey, layout: &Layout) -> DVec2 {
    let size = layout.frames[0].size();
    if settings.bbox.is_some() {
        return size;
    }
    let oversize = settings
        .max_value
        .filter(|_| settings.is_additive() && left_out(settings, survey).is_none())
        .map_or(1.0, |value| (survey.magnitudes.greatest / value).sqrt().max(1.0));
    let pad = radii::max_radius(settings, survey, layout) * shape_reach(settings) * oversize
        + if settings.bare { 1.0 } else { 6.0 * layout.unit };
    // A base map of the user's own is an outline that reaches a little past the data.
    let pad = pad
        + if settings.basemap_choice().is_some_and(|choice| choice.is_shape_file()) {
            0.05 * size.min_element()
        } else {
            0.0
        };
    size.map(|side| side - 2.0 * pad.min(0.4 * size.min_element()))
}

/// No closer than positions can be told apart.
pub fn greatest_zoom(center: DVec2) -> f64 {
    2f64.powi(44) / center.abs().max_element().max(1e-130)
}

/// The zooms that a user may reach over a place, where `whole` is the view of all the data.
pub fn zoom_within_reach(zoom: f64, place: DVec2, whole: Camera) -> f64 {
    const FARTHEST_OUT: f64 = 256.0;
    const FARTHEST_IN: f64 = 1e15 / FARTHEST_OUT;
    // The margin keeps a pan away from the place within `greatest_zoom`.
    zoom.min(greatest_zoom(place) / 16.0).min(whole.zoom * FARTHEST_IN).max(whole.zoom / FARTHEST_OUT)
}

pub fn camera(settings: &Settings, survey: &Survey, projector: &Projector, layout: &Layout) -> Camera {
    let camera = match settings.camera {
        Some([x, y, zoom, _]) => Camera::new(dvec2(x, y), zoom),
        None => Camera::fitting(world_view(settings, survey, projector), room(settings, survey, layout)),
    };
    Camera::new(camera.center, camera.zoom.min(greatest_zoom(camera.center)))
}

/// The settings with exactly this projection and view.
pub fn pinned(settings: &Settings, projector: &Projector, camera: Camera) -> Settings {
    let mut proj_string = settings.proj_string.clone();
    let (projection, parameter) = match *projector {
        Projector::EqualEarth { meridian } => (Projection::EqualEarth, meridian),
        Projector::Mercator { meridian } => (Projection::Mercator, meridian),
        Projector::Plane { stretch, .. } => (Projection::Plane, stretch),
        // Its centre takes two numbers, and a camera has room for one.
        Projector::Crs(ref crs) if settings.projection == Projection::Local => {
            proj_string = Some(crs.definition().to_owned());
            (Projection::Auto, 0.0)
        }
        Projector::Crs(ref crs) if matches!(settings.projection, Projection::Robinson | Projection::Mollweide) => {
            (settings.projection, (crs.origin().x * 1e9).round() / 1e9)
        }
        Projector::Crs(_) => (settings.projection, 0.0),
        Projector::AlbersUsa => (Projection::AlbersUsa, 0.0),
    };
    Settings {
        projection,
        proj_string,
        bbox: None,
        camera: Some([camera.center.x, camera.center.y, camera.zoom, parameter]),
        ..settings.clone()
    }
}
