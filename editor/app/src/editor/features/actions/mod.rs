//! Trigger zones: boxes that run actions when a visitor enters or leaves them.

use egui::{Color32, Ui};
use farfield_formats::document::{AssetPath, Scene, TriggerZone};
use farfield_formats::features::actions::ZONES;
use farfield_formats::world::ROTATION_DEG;
use glam::{DQuat, DVec3, Vec3, Vec3Swizzles};

use crate::editor::action::Action;
use crate::editor::action_list::{ActionList, shows};
use crate::editor::command::Command;
use crate::editor::document::{Edit, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Placement, Plugin, Section,
    Transform, ViewContext, add_in_view, kind,
};
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::theme::ACCENT;
use crate::editor::viewport::Projection;

const SECTION: Section = Section {
    title: "Trigger zones",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a trigger zone",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu { submenu: "For visitors", ..AddMenu::at(84) },
};

/// More boxes than this would hide the scene. One that is selected always shows.
const MOST_BOXES: usize = 50;

pub(super) struct ActionsPlugin;

impl Plugin for ActionsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<TriggerZone>()]
    }

    fn overlay(&self, ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
        for (index, (id, zone)) in
            view.scene.entries::<TriggerZone>().filter(|(_, zone)| !zone.hidden).enumerate()
        {
            if view.selection.contains(id) {
                draw_box(ui, projection, view, zone, ACCENT);
            } else if index < MOST_BOXES {
                draw_box(ui, projection, view, zone, Color32::from_white_alpha(110));
            }
        }
    }
}

fn draw_box(
    ui: &Ui,
    projection: &Projection,
    view: &ViewContext,
    zone: &TriggerZone,
    colour: Color32,
) {
    /// An edge is drawn in pieces, so that it shows though one end is behind the eye.
    const PIECES: u8 = 16;
    let controls = &view.viewport.controls;
    let (space, foot) =
        (controls.space(), Transform::at(zone.site_deg, zone.position_m, zone.on_ground));
    let upright = space.moved_to(zone.site_deg).attitude_at(DVec3::from(zone.position_m).xz());
    let (foot_m, rotation) = (
        foot.point_in_m(view.preview.groups.anchor(zone.group()), controls),
        upright * DQuat::from_rotation_y(zone.turn_deg.to_radians().into()),
    );
    let corner_m = |bits: u8| {
        let shares = DVec3::from([0, 1, 2].map(|axis| f64::from(bits >> axis & 1)))
            - DVec3::new(0.5, 0.0, 0.5);
        foot_m
            + space.axes().transpose() * (rotation * (shares * Vec3::from(zone.size_m).as_dvec3()))
    };
    for (from, axis) in (0..8_u8)
        .flat_map(|from| [1, 2, 4].map(|axis| (from, axis)))
        .filter(|(from, axis)| from & axis == 0)
    {
        let along = |piece| {
            corner_m(from).lerp(corner_m(from | axis), f64::from(piece) / f64::from(PIECES))
        };
        projection.line(ui, (0..=PIECES).map(along), 1.5, colour);
    }
}

impl Stored for TriggerZone {
    fn all(scene: &Scene) -> &[Self] {
        &scene.zones
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.zones)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for TriggerZone {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        most: *ZONES.end(),
        has_unique_names: true,
        ..KindInfo::list("Zone", Icon::Zap, 74, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |zone| {
            grid.text(("Name", "What the editor and a script call it"), &mut zone.name);
            grid.switch(("Hidden", "A hidden zone is not published"), &mut zone.hidden);
            grid.switch(
                ("Only once", "Its actions run only the first time in a visit"),
                &mut zone.once,
            );
            let caption = ("On entering", "What happens when the camera enters the box");
            let list = ActionList {
                caption,
                scene: cx.scene,
                owner: cx.id,
                own_object: None,
                find: |scene, index| &mut scene.zones[index].on_enter,
            };
            list.ui(grid, &mut zone.on_enter, after);
            let caption = ("On leaving", "What happens when the camera leaves the box");
            ActionList { caption, find: |scene, index| &mut scene.zones[index].on_leave, ..list }
                .ui(grid, &mut zone.on_leave, after);

            grid.section("Place");
            let mut foot = Transform::at(zone.site_deg, zone.position_m, zone.on_ground);
            foot.place_fields(grid, cx.scene, &cx.state.viewport.controls);
            Transform {
                site_deg: zone.site_deg,
                position_m: zone.position_m,
                on_ground: zone.on_ground,
                ..
            } = foot;
            grid.vector(
                ("Size", "The camera counts, which on foot is 1.7 m over the floor"),
                &mut zone.size_m,
                &Self::SIZE_M,
                DragStyle::metres(0.1),
            );
            grid.coordinate(
                ("Turn", "About the upright"),
                Field::new(&mut zone.turn_deg, 0.0),
                &ROTATION_DEG,
                DragStyle::degrees(0.5),
            );
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("Trigger zone", add_in_view("Add a trigger zone", Self::default()))]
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
        shows(self.on_enter.iter().chain(&self.on_leave), file)
    }

    /// Its width stands for its scale.
    fn transform(&self) -> Option<Transform> {
        let foot = Transform::at(self.site_deg, self.position_m, self.on_ground);
        Some(Transform { rotation_deg: [0.0, self.turn_deg, 0.0], scale: self.size_m[0], ..foot })
    }

    fn set_transform(&mut self, transform: Transform) {
        Transform {
            site_deg: self.site_deg,
            position_m: self.position_m,
            on_ground: self.on_ground,
            rotation_deg: [_, self.turn_deg, _],
            ..
        } = transform;
        let growth = transform.scale / self.size_m[0];
        self.size_m = self
            .size_m
            .map(|side_m| (side_m * growth).clamp(*Self::SIZE_M.start(), *Self::SIZE_M.end()));
    }
}
