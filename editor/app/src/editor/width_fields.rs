//! The fields for a line whose width may differ from point to point.

use farfield_formats::Range;

use super::property_grid::{PropertyGrid, Unit, edited};

/// `widths_m` is empty while all of its `count` points have the `usual_m`.
pub(super) fn width_fields(
    grid: &mut PropertyGrid,
    widths_m: &mut Vec<f32>,
    count: usize,
    usual_m: f32,
    range_m: Range,
) {
    let mut varies = !widths_m.is_empty();
    grid.switch(
        (
            "Width varies",
            "Each point has a width of its own. The dot on the edge beside it sets that too",
        ),
        &mut varies,
    );
    let mut shown_m = widths_m.clone();
    shown_m.resize(if varies { count } else { 0 }, usual_m);
    let changed = edited(&shown_m, |shown_m| {
        for (index, width_m) in shown_m.iter_mut().enumerate() {
            grid.number(
                (&format!("Width at {}", index + 1), "At that point"),
                width_m,
                range_m.clone(),
                Unit::Metres,
            );
        }
    });
    if changed.is_some() || varies == widths_m.is_empty() {
        *widths_m = changed.unwrap_or(shown_m);
    }
}
