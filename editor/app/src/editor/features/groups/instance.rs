//! A copy of a prefab as an entity.

use farfield_bake::Owner;
use farfield_formats::document::{Group, Object, PrefabInstance, Scene};
use farfield_formats::world::ROTATION_DEG;
use farfield_world::space::{Bounds, Ray, Space};
use glam::{DQuat, DVec3};

use crate::editor::action::{Action, Grouping};
use crate::editor::document::{Edit, Stored};
use crate::editor::features::stamping;
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    Entity, InspectorContext, KindInfo, Listing, PickHit, Placement, Transform,
};
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit};
use crate::editor::state::EditorState;

impl Stored for PrefabInstance {
    fn all(scene: &Scene) -> &[Self] {
        &scene.prefabs
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.prefabs)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for PrefabInstance {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under("Objects"),
        workspace: Workspace::Models,
        placement: Placement::Rendered,
        fewest: 0,
        most: *PrefabInstance::COUNT.end(),
        ..KindInfo::single("Copy", Icon::Component, 78)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let edit = cx.edit(self, |instance| {
            grid.text(("Name", "It begins the names of the things in it"), &mut instance.name);
            grid.switch(
                ("Hidden", "A hidden copy is neither drawn nor published"),
                &mut instance.hidden,
            );
            let groups: Vec<_> =
                cx.scene.groups.iter().map(|group| (&group.name, group.name.as_str())).collect();
            let mut of = &self.of;
            grid.choice(("Copy of", "The group whose members it shows"), &mut of, &groups);
            instance.of.clone_from(of);
            grid.section("Place");
            let mut place = pivot_of(instance);
            place.place_fields(grid, cx.scene, &cx.state.viewport.controls);
            grid.triple(
                ("Turn", "About each axis"),
                Field::new(&mut place.rotation_deg, [0.0; 3]),
                &ROTATION_DEG,
                DragStyle::degrees(0.5),
            );
            grid.number(
                ("Scale", "Of all that is in it"),
                Field::new(&mut place.scale, 1.0),
                Object::SCALE,
                Unit::Factor,
            );
            instance.set_transform(place);
        });
        grid.note("To change what all copies show, change the original. Unpack makes this one a group of its own.");
        match grid.buttons([
            ("Select the original", true),
            ("Stamp copies", true),
            ("Unpack", true),
        ]) {
            Some(0) => after.extend(cx.scene.find::<Group>(&self.of).map(Action::Select)),
            Some(1) => after.push(stamping::stamp_selected()),
            Some(_) => after.push(Action::Grouping(Grouping::Ungroup)),
            None => {}
        }
        edit
    }

    fn label(&self, _: usize) -> String {
        if self.name.is_empty() { &self.of } else { &self.name }.clone()
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    fn group_mut(&mut self) -> Option<&mut Option<String>> {
        Some(&mut self.group)
    }

    fn transform(&self) -> Option<Transform> {
        Some(pivot_of(self))
    }

    fn set_transform(&mut self, transform: Transform) {
        Transform {
            site_deg: self.site_deg,
            position_m: self.position_m,
            on_ground: self.on_ground,
            rotation_deg: self.rotation_deg,
            scale: self.scale,
            ..
        } = transform;
    }

    /// One that shows no model, but only lights or hotspots, has a small box at its pivot.
    fn bounds(&self, index: usize, state: &EditorState, space: &Space) -> Option<Bounds> {
        let objects = state.preview.owned_by(Owner::Prefab(index)).iter().copied();
        state.preview.box_around(DQuat::IDENTITY, objects, space).or_else(|| {
            let point_m = self.marker_m(state).filter(|_| !self.hidden)?;
            let foot_m = space.adopt(&state.viewport.controls.space(), point_m);
            Some(Bounds::at(foot_m + DVec3::Y * 0.5).widened(0.5))
        })
    }

    fn pick(state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit> {
        let index_of = |owner| if let Owner::Prefab(index) = owner { Some(index) } else { None };
        let (index, hit) = state.preview.cast_at_copies(
            state.scene(),
            &state.viewport.controls.space(),
            ray,
            reach_m,
            index_of,
        )?;
        Some(PickHit { index, distance_m: hit.distance_m })
    }
}

fn pivot_of(instance: &PrefabInstance) -> Transform {
    let PrefabInstance { site_deg, position_m, on_ground, rotation_deg, scale, .. } = *instance;
    Transform { rotation_deg, scale, ..Transform::at(site_deg, position_m, on_ground) }
}
