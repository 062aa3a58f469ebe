//! The overlay that shows what is injected: each feature's outline, and the pins under the paint.

use egui::{Align2, Color32, Rect, Sense, Ui, vec2};
use farfield_formats::document::Modifier;
use glam::{DVec2, Vec3Swizzles};

use super::handles::outline;
use super::{Bench, Lens};
use crate::editor::action::{Action, Selection};
use crate::editor::viewport::plate;

/// Of a layer with more pins, only some are drawn.
const MOST_DOTS: usize = 4000;

pub(super) fn colour_of(feature: &Modifier) -> Color32 {
    if feature.pinned { Color32::from_rgb(255, 165, 50) } else { Color32::from_rgb(90, 200, 255) }
}

pub(super) fn show(
    ui: &Ui,
    lens: &Lens,
    Bench { scene, library, viewport, actions, .. }: &mut Bench,
) {
    let painter = lens.painter(ui);
    for (index, feature) in scene.features.iter().enumerate().filter(|(_, feature)| !feature.hidden)
    {
        viewport.work_at(feature.site_deg);
        let (colour, mut places) = (colour_of(feature), outline(&feature.shape));
        lens.line(ui, places.iter().map(|&place| viewport.on_ground(place)), 1.0, colour);
        if let Some(painting) = library.stack.painting(index) {
            places = painting
                .pins()
                .step_by(painting.pins().len() / MOST_DOTS + 1)
                .map(|pin| pin.xz())
                .collect();
            for dot in places.iter().filter_map(|&place| lens.project(viewport.on_ground(place))) {
                painter.rect_filled(Rect::from_center_size(dot, vec2(3.0, 3.0)), 0, colour);
            }
        }

        let middle = places.iter().sum::<DVec2>() / places.len() as f64;
        let Some(at) = Some(middle)
            .filter(|middle| middle.is_finite())
            .and_then(|middle| lens.project(viewport.on_ground(middle)))
        else {
            continue;
        };
        let label =
            plate(&painter, at + vec2(0.0, 12.0), Align2::CENTER_TOP, &feature.name, colour)
                .intersect(lens.response.rect);
        if ui.interact(label, ui.scope_id().with(("feature", index)), Sense::click()).clicked() {
            actions.push(Action::Select(Selection::Feature(index)));
        }
    }
}
