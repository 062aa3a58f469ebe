//! What a click or a box in the viewport selects.

use egui::{Color32, PointerButton, Pos2, Rect, StrokeKind, Ui};
use farfield_formats::document::Scene;
use farfield_world::space::Ray;

use crate::editor::action::Action;
use crate::editor::document::EntityId;
use crate::editor::hierarchy;
use crate::editor::plugin::{Placement, pick_reach_m};
use crate::editor::registry::{self, EntityRef};
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;

#[derive(Default)]
pub(super) struct Picker {
    /// Where the box that is being dragged began.
    corner: Option<Pos2>,
}

impl Picker {
    pub(super) fn is_boxing(&self) -> bool {
        self.corner.is_some()
    }

    /// The selection that a click makes, or the end of a drag with Ctrl.
    pub(super) fn ui(
        &mut self,
        ui: &Ui,
        projection: &Projection,
        state: &EditorState,
    ) -> Option<Action> {
        let (modifiers, pressed_at) =
            ui.input(|input| (input.modifiers, input.pointer.press_origin()));
        if projection.response.drag_started_by(PointerButton::Primary) {
            self.corner = if modifiers.command { pressed_at } else { None };
        }
        let Some((from, to)) = self.corner.zip(ui.ctx().pointer_interact_pos()) else {
            if state.viewport.picks_triangles {
                return None;
            }
            let picking =
                if modifiers.shift || modifiers.command { Picking::Toggle } else { Picking::Only };
            let clicked = entity_along(state, &projection.clicked_ray()?);
            // With a key held, a selected group is taken away, and not entered.
            let picked = clicked.map(|id| match picking {
                Picking::Toggle => picked_beside(state, id),
                Picking::Only | Picking::Also => hierarchy::picked_by(
                    state.scene(),
                    &state.preview.groups,
                    id,
                    state.selection.active(),
                ),
            });
            return Some(Action::Pick(Vec::from_iter(picked), picking));
        };
        let rect = Rect::from_two_pos(from, to);
        projection.painter(ui).rect(
            rect,
            0,
            Color32::from_white_alpha(24),
            (1.0, Color32::WHITE),
            StrokeKind::Inside,
        );
        if projection.response.dragged() {
            return None;
        }
        self.corner = None;
        let placed = registry::entities(state.scene(), registry::placed_kinds());
        let within = placed.filter(|&entity| {
            on_screen(entity, projection, state).is_some_and(|at| rect.contains(at))
        });
        let picking = if modifiers.shift { Picking::Also } else { Picking::Only };
        Some(Action::Pick(within.map(|entity| picked_beside(state, entity.id)).collect(), picking))
    }
}

/// The entity, or the group around it that is as deep in the tree as what is selected.
fn picked_beside(state: &EditorState, id: EntityId) -> EntityId {
    let (scene, tree, active) = (state.scene(), &state.preview.groups, state.selection.active());
    let parent = hierarchy::groups_around(scene, tree, active).first().copied();
    hierarchy::picked_by(scene, tree, id, parent.unwrap_or(scene.single::<Scene>()))
}

/// The first placed entity that a ray meets before the ground.
pub(super) fn entity_along(state: &EditorState, ray: &Ray) -> Option<EntityId> {
    let reach_m = pick_reach_m(state.viewport.controls.floor().along(ray));
    let hits =
        registry::placed_kinds().filter_map(|kind| Some((kind, kind.pick(state, ray, reach_m)?)));
    let (kind, hit) = hits.min_by(|(_, a), (_, b)| a.distance_m.total_cmp(&b.distance_m))?;
    Some(state.scene().ids_of(kind.storage().kind)[hit.index])
}

/// Where an entity's marker or its middle shows. `None` if it is hidden, or behind the eye or the planet.
pub(super) fn on_screen(
    entity: EntityRef,
    projection: &Projection,
    state: &EditorState,
) -> Option<Pos2> {
    let space = state.viewport.controls.space();
    let bounds = entity.kind.bounds(state, entity.index, &space)?;
    let point_m = match entity.kind.info().placement {
        Placement::Marker => bounds.centre().with_y(bounds.min.y),
        Placement::Rendered | Placement::None => bounds.centre(),
    };
    let faces_us = !space.is_round() || (point_m - space.centre_m()).y > 0.0;
    if faces_us { projection.project(point_m) } else { None }
}
