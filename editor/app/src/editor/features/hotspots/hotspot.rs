//! A hotspot as an entity.

use farfield_formats::document::{AssetPath, Hotspot, Object, Scene};
use farfield_formats::features::hotspots::HOTSPOTS;
use farfield_formats::world::COORDINATE_M;
use glam::{DQuat, DVec3};

use super::placing;
use crate::editor::action::Action;
use crate::editor::action_list::{ActionList, MARKDOWN_HELP, picture_field, shows};
use crate::editor::command::Command;
use crate::editor::document::{Edit, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, InspectorContext, KindInfo, Placement, Section, Transform,
};
use crate::editor::property_grid::{DragStyle, PropertyGrid};
use crate::editor::references::Target;
use crate::editor::state::EditorState;
use crate::placement::rounded_m;

const SECTION: Section = Section {
    title: "Hotspots",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a hotspot",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu { order: 82, submenu: "For visitors", starts_section: true },
};

impl Stored for Hotspot {
    fn all(scene: &Scene) -> &[Self] {
        &scene.hotspots
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.hotspots)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Hotspot {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        most: *HOTSPOTS.end(),
        has_unique_names: true,
        ..KindInfo::list("Hotspot", Icon::MapPin, 72, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |hotspot| {
            grid.name(("Name", "What its label says"), &mut hotspot.name);
            grid.switch(
                ("Hidden", "A hidden hotspot is neither shown nor published"),
                &mut hotspot.hidden,
            );
            grid.section("Card");
            grid.paragraphs(("Text", MARKDOWN_HELP), &mut hotspot.text);
            after.extend(picture_field(grid, &mut hotspot.picture, cx.id, |scene, index| {
                Some(&mut scene.hotspots[index].picture)
            }));
            if hotspot.text.is_empty() && hotspot.picture.is_none() && hotspot.on_click.is_empty() {
                grid.note("With no text, picture or action, it is a place name.");
            }
            place_fields(grid, hotspot, cx);
            let caption = ("On a click", "What happens besides the card");
            let list = ActionList {
                caption,
                scene: cx.scene,
                owner: cx.id,
                own_object: hotspot.object.as_deref(),
                find: |scene, index| &mut scene.hotspots[index].on_click,
            };
            list.ui(grid, &mut hotspot.on_click, after);
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![placing::command("Hotspot")]
    }

    fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    fn group_mut(&mut self) -> Option<&mut Option<String>> {
        Some(&mut self.group)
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

    fn uses(&self, file: &AssetPath) -> bool {
        self.picture.as_ref() == Some(file) || shows(&self.on_click, file)
    }

    /// One on an object has no place of its own.
    fn transform(&self) -> Option<Transform> {
        self.object.is_none().then(|| Transform::at(self.site_deg, self.position_m, self.on_ground))
    }

    fn set_transform(&mut self, transform: Transform) {
        Transform {
            site_deg: self.site_deg,
            position_m: self.position_m,
            on_ground: self.on_ground,
            ..
        } = transform;
    }

    /// The gizmo only adds to this, so it need not count from the object's top.
    fn transform_in(&self, scene: &Scene) -> Option<Transform> {
        let Some(object) = host_of(self, scene) else { return self.transform() };
        let position_m =
            DVec3::from(object.position_m) + heading_of(object) * DVec3::from(self.position_m);
        Some(Transform::at(object.site_deg, position_m.into(), object.on_ground))
    }

    fn set_transform_in(&mut self, scene: &Scene, transform: Transform) {
        let Some(object) = host_of(self, scene) else { return self.set_transform(transform) };
        let offset_m = DVec3::from(transform.position_m) - DVec3::from(object.position_m);
        self.position_m = rounded_m(heading_of(object).inverse() * offset_m);
    }

    fn marker_m(&self, state: &EditorState) -> Option<DVec3> {
        match &self.object {
            Some(name) => Some(placing::mount_named(name, state)?.point_m(self.position_m.into())),
            None => {
                Some(self.transform()?.point_in_m(
                    state.preview.groups.anchor(self.group()),
                    &state.viewport.controls,
                ))
            }
        }
    }
}

fn host_of<'a>(hotspot: &Hotspot, scene: &'a Scene) -> Option<&'a Object> {
    let name = hotspot.object.as_ref()?;
    scene.objects.iter().find(|object| object.name == *name && !object.hidden)
}

fn heading_of(object: &Object) -> DQuat {
    DQuat::from_rotation_y(object.rotation_deg[1].to_radians().into())
}

fn place_fields(grid: &mut PropertyGrid, hotspot: &mut Hotspot, cx: InspectorContext) {
    grid.section("Place");
    let before = hotspot.object.clone();
    let (mut chosen, mut names) = (before.as_deref(), Target::Object.names(cx.scene));
    names.extend(chosen.filter(|name| !names.contains(name)));
    let options: Vec<_> = [(None, "No object")]
        .into_iter()
        .chain(names.into_iter().map(|name| (Some(name), name)))
        .collect();
    grid.choice(
        ("Stands on", "It moves with that object, and shows only while that does"),
        &mut chosen,
        &options,
    );
    if chosen != before.as_deref() {
        placing::set_object(hotspot, chosen.map(String::from), cx.state);
    }
    match hotspot.transform() {
        Some(mut transform) => {
            transform.place_fields(grid, cx.scene, &cx.state.viewport.controls);
            hotspot.set_transform(transform);
        }
        None => grid.vector(
            ("Position", "From the middle of the object's top"),
            &mut hotspot.position_m,
            &COORDINATE_M,
            DragStyle::metres(0.05),
        ),
    }
    let [near_m, far_m] = &mut hotspot.range_m;
    let (limit_m, speed) = (*Hotspot::RANGE_M.end(), f64::from(*far_m).max(50.0) / 100.0);
    grid.coordinate(
        ("Shows from", "From nearer than this it does not show"),
        &mut *near_m,
        &(0.0..=*far_m),
        DragStyle::metres(speed),
    );
    grid.coordinate(("Shows up to", "From further away it does not show. Where two labels meet, the one that shows further wins"), far_m, &(*near_m..=limit_m), DragStyle::metres(speed));
}
