//! A group as an entity. It shows only by its members, and the gizmo moves those with it.

use farfield_formats::document::{
    Group, Hotspot, Light, Object, PrefabInstance, Repeat, Scene, Sound, TriggerZone,
};
use farfield_world::space::{Bounds, Ray, Space};

use crate::editor::action::{Action, Grouping};
use crate::editor::document::{Edit, EditorScene, Stored};
use crate::editor::features::stamping;
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    Entity, InspectorContext, KindInfo, Listing, PickHit, Placement, Transform,
};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::references::changing;
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;

impl Stored for Group {
    fn all(scene: &Scene) -> &[Self] {
        &scene.groups
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.groups)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Group {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under("Objects"),
        workspace: Workspace::Models,
        placement: Placement::Rendered,
        has_unique_names: true,
        fewest: 0,
        most: *Group::COUNT.end(),
        ..KindInfo::single("Group", Icon::Group, 77)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let (mut name, mut rigid) = (self.name.clone(), self.rigid);
        grid.name(("Name", "What the outliner and its copies call it"), &mut name);
        after.extend((name != self.name).then_some(Action::Renamed(cx.id, name)));
        let edit = cx.edit(self, |group| {
            grid.switch(
                ("Hidden", "Hides all that is in it. Its copies still show"),
                &mut group.hidden,
            );
        });
        grid.switch(("Rigid", "It stands on the ground as one thing. Otherwise each member follows the ground under itself"), &mut rigid);
        after.extend(
            (rigid != self.rigid).then_some(Action::Grouping(Grouping::SetRigid(cx.id, rigid))),
        );
        grid.note("The gizmo moves, turns and scales all that is in it. Click a member again to select that alone.");

        grid.section("Prefab");
        let copies =
            cx.scene.entries::<PrefabInstance>().filter(|(_, instance)| instance.of == self.name);
        let copies: Vec<_> = copies.map(|(id, _)| id).collect();
        grid.note(match copies.len() {
            0 => "Stamped copies follow every later change to this group.".into(),
            1 => "One copy follows this group.".into(),
            count => format!("{count} copies follow this group."),
        });
        match grid.buttons([
            ("Stamp copies", true),
            ("Select its copies", !copies.is_empty()),
            ("Ungroup", copies.is_empty()),
        ]) {
            Some(0) => after.push(stamping::stamp_prefab(cx.id)),
            Some(1) => after.push(Action::Pick(copies, Picking::Only)),
            Some(_) => after.push(Action::Grouping(Grouping::Ungroup)),
            None => {}
        }
        edit
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        let new = new?;
        Edit::all([
            regrouped::<Self>(scene, old, new),
            regrouped::<Object>(scene, old, new),
            regrouped::<Repeat>(scene, old, new),
            regrouped::<Light>(scene, old, new),
            regrouped::<Hotspot>(scene, old, new),
            regrouped::<TriggerZone>(scene, old, new),
            regrouped::<Sound>(scene, old, new),
            changing(scene, |instance: &mut PrefabInstance| {
                instance
                    .group
                    .iter_mut()
                    .chain([&mut instance.of])
                    .filter(|name| *name == old)
                    .for_each(|name| *name = new.into());
            }),
        ])
    }

    /// The copies have their names already, and others refer to those.
    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        Edit::append(state.scene(), clip.groups.clone())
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
        Some(Transform::of_group(self))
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

    fn bounds(&self, _: usize, _: &EditorState, _: &Space) -> Option<Bounds> {
        None
    }

    fn pick(_: &EditorState, _: &Ray, _: f64) -> Option<PickHit> {
        None
    }
}

/// The edit that has the members of one kind name their group anew.
fn regrouped<T: Entity>(scene: &EditorScene, old: &str, new: &str) -> Edit {
    changing(scene, |member: &mut T| {
        member
            .group_mut()
            .into_iter()
            .flatten()
            .filter(|name| *name == old)
            .for_each(|name| *name = new.into());
    })
}
