//! Duplicate. A placed copy goes beside its original, and a copy of that copy goes as far again.

use anyhow::Result;
use farfield_world::space::Space;
use glam::{DQuat, DVec3};

use super::subscene;
use crate::editor::document::EntityId;
use crate::editor::numbers::signed_deg;
use crate::editor::plugin::Transform;
use crate::editor::registry;
use crate::editor::state::EditorState;
use crate::placement::rounded_m;

#[derive(Default)]
pub(super) struct Duplicator {
    /// The active entity of the last copies, and where its original was.
    last: Option<(EntityId, Transform)>,
}

/// From originals to their copies: a turn about the upright through `from_m`, and then a move.
struct Step {
    from_m: DVec3,
    way_m: DVec3,
    turn_deg: f32,
}

impl Duplicator {
    pub(super) fn duplicate(&mut self, state: &mut EditorState) -> Result<()> {
        let (active, ids) = (registry::active(state), state.selection.all());
        let label = active.kind.info().add_label.unwrap_or("Duplicate");
        if !registry::is_placed(active.id) {
            let edit = active.has_name().then(|| active.kind.duplication(state, &ids)).flatten();
            return edit.map_or(Ok(()), |edit| state.add(label, edit));
        }
        let (space, mut part) = (state.viewport.floor().space(), subscene::of(state.scene(), &ids));
        let step = match (self.last, active.transform()) {
            (Some((copy, original)), Some(now)) if copy == active.id => {
                Step::between(original, now, space)
            }
            (_, now) => Step::beside(now.map_or(DQuat::IDENTITY, |now| now.heading()), state),
        };
        registry::placed_kinds()
            .for_each(|kind| kind.transform_all(&mut part, &|each| step.take(each, space)));
        subscene::number(&mut part, state.scene());
        // The copies keep the order of their originals, so the last of a kind is a copy of the last.
        let of_kind = |kind| {
            ids.iter()
                .filter(move |id| id.kind() == kind)
                .filter_map(|&id| registry::entity(state.scene(), id))
        };
        let originals: Vec<_> = registry::placed_kinds()
            .filter_map(|kind| of_kind(kind.storage().kind).max_by_key(|entity| entity.index))
            .filter_map(|entity| Some((entity.id.kind(), entity.transform()?)))
            .collect();
        let all: Vec<_> = state.selection.with_members().collect();
        let edits =
            registry::placed_kinds().filter_map(|kind| kind.adding_copies(state, &all, &part));
        subscene::add(label, edits.collect(), state)?;
        let copy = state.selection.active();
        self.last = originals
            .into_iter()
            .find(|(kind, _)| *kind == copy.kind())
            .map(|(_, original)| (copy, original));
        Ok(())
    }
}

impl Step {
    /// Along the longer level side of the selection, so that walls come end to end.
    fn beside(heading: DQuat, state: &EditorState) -> Self {
        let objects = state
            .selection
            .with_members()
            .flat_map(|id| state.preview.objects_of(state.scene(), id));
        let bounds = state.preview.box_around(heading, objects, state.viewport.floor().space());
        let size_m = bounds.map_or(DVec3::ONE, |bounds| bounds.max - bounds.min);
        let way_m =
            if size_m.z > size_m.x * 1.5 { DVec3::Z * size_m.z } else { DVec3::X * size_m.x };
        Self { from_m: DVec3::ZERO, way_m: heading * way_m, turn_deg: 0.0 }
    }

    fn between(original: Transform, copy: Transform, space: &Space) -> Self {
        let from_m = original.place_m(space);
        let way_m = copy.place_m(space) - from_m;
        let way_m = if original.on_ground == copy.on_ground { way_m } else { way_m.with_y(0.0) };
        Self { from_m, way_m, turn_deg: copy.rotation_deg[1] - original.rotation_deg[1] }
    }

    fn take(&self, mut each: Transform, space: &Space) -> Transform {
        let turn = DQuat::from_rotation_y(f64::from(self.turn_deg).to_radians());
        let to_m = self.from_m + turn * (each.place_m(space) - self.from_m) + self.way_m;
        each.position_m = rounded_m(space.moved_to(each.site_deg).adopt_place(space, to_m));
        if self.turn_deg != 0.0 {
            each.rotation_deg[1] = signed_deg(each.rotation_deg[1] + self.turn_deg);
        }
        each
    }
}
