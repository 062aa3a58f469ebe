//! The overlay that shows each modifier's outline, and the pins under the paint.

use egui::{Align2, Rect, Sense, Ui, vec2};
use farfield_formats::document::Modifier;
use glam::{DVec2, Vec3Swizzles};

use super::outline::{colour_of, outline};
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::plugin::ViewContext;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::{Projection, overlay_label};

/// Of a layer with more pins, only some are drawn.
const MOST_DOTS: usize = 4000;

#[derive(Default)]
struct Overlay {
    is_on: bool,
}

pub(super) fn switch(state: &EditorState) -> Command {
    let toggle = Action::change(|state| state.resources.get_mut::<Overlay>().is_on ^= true);
    Command::new("Injected", toggle)
        .on(state.resources.get::<Overlay>().is_some_and(|overlay| overlay.is_on))
        .help("Shows where the features are: orange if pinned, and blue if additive")
}

pub(super) fn show(
    ui: &Ui,
    projection: &Projection,
    ViewContext { scene, preview, viewport, actions, .. }: &mut ViewContext,
    resources: &mut Resources,
) {
    if !resources.get_mut::<Overlay>().is_on {
        return;
    }
    let painter = projection.painter(ui);
    for (index, (id, modifier)) in scene.entries::<Modifier>().enumerate() {
        if modifier.hidden {
            continue;
        }
        viewport.work_at(modifier.site_deg);
        let (colour, mut places) = (colour_of(modifier), outline(&modifier.shape));
        projection.line(ui, places.iter().map(|&place| viewport.on_ground(place)), 1.0, colour);
        if let Some(painting) = preview.library.stack.painting(index) {
            places = painting
                .pins()
                .step_by(painting.pins().len() / MOST_DOTS + 1)
                .map(|pin| pin.xz())
                .collect();
            for dot in
                places.iter().filter_map(|&place| projection.project(viewport.on_ground(place)))
            {
                painter.rect_filled(Rect::from_center_size(dot, vec2(3.0, 3.0)), 0, colour);
            }
        }

        let middle = places.iter().sum::<DVec2>() / places.len() as f64;
        let Some(at) = Some(middle)
            .filter(|middle| middle.is_finite())
            .and_then(|middle| projection.project(viewport.on_ground(middle)))
        else {
            continue;
        };
        let label = overlay_label(
            &painter,
            at + vec2(0.0, 12.0),
            Align2::CENTER_TOP,
            &modifier.name,
            colour,
        )
        .intersect(projection.response.rect);
        if ui.interact(label, ui.scope_id().with(id), Sense::click()).clicked() {
            actions.push(Action::Select(id));
        }
    }
}
