//! What the viewer can keep when its spec changes, found by comparing the input of each stage.

use crate::map::MapData;
use crate::spec::Spec;
use roundel_io::load::SurveySpec;

pub fn has_same_file(old: &Spec, new: &Spec) -> bool {
    old.lead_layer().opening == new.lead_layer().opening
}

/// Whether a camera still shows the same place.
pub fn has_same_world(old: &Spec, new: &Spec) -> bool {
    let has_same_positions = old.lead_layer().columns.position == new.lead_layer().columns.position;
    has_same_file(old, new)
        && has_same_positions
        && old.view.projection == new.view.projection
        && old.view.fit == new.view.fit
}

/// Whether a window of time still means the same steps.
pub fn has_same_steps(old: &Spec, new: &Spec) -> bool {
    has_same_file(old, new) && old.lead_layer().columns.rows == new.lead_layer().columns.rows
}

/// Whether a `max_value` still means the same.
pub fn has_same_quantity(old: &Spec, new: &Spec) -> bool {
    let [old, new] = [old, new].map(|spec| &spec.lead_layer().columns);
    old.rows.value == new.rows.value && old.rows.per == new.rows.per && old.aggregate == new.aggregate
}

/// Whether the rows and the base map that are loaded will do. The projection stays as it was fitted.
pub fn can_restyle(data: &MapData, new: &Spec) -> bool {
    let (old, surveyed, layer) = (&data.spec, &data.rows.table.spec, new.lead_layer());
    let wanted =
        SurveySpec { columns: layer.columns.clone(), with_histograms: layer.needs_histograms(), ..surveyed.clone() };
    has_same_world(old, new)
        && surveyed.serves(&wanted)
        && data.index().arrangement.is_gathered == layer.is_gathered(data.rows.table.binding.regions.is_some())
        && old.lead_layer().facet_order == layer.facet_order
        && old.basemap() == new.basemap()
}
