//! Repeats: copies of a model along a path of their own or along a road.

mod drawing;
mod inspector;
mod path;

pub(super) use drawing::{repeat_model, repeat_selected};

use anyhow::Result;
use egui::Ui;
use farfield_bake::{Library, Owner};
use farfield_formats::document::{AssetPath, Object, Repeat, Scene};
use farfield_world::space::{Bounds, Ray, Space};
use glam::{DQuat, DVec3};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, ModelUse};
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    Entity, EntityKind, InspectorContext, KindInfo, Listing, PickHit, Placement, Plugin, Transform,
    ViewContext, ViewportTool, kind,
};
use crate::editor::property_grid::{PropertyGrid, edited};
use crate::editor::references::{copy_materials, paste_materials, supplying_materials};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::templates;
use crate::editor::viewport::Projection;
use crate::placement::stem_of;

pub(super) struct RepeatsPlugin;

impl Plugin for RepeatsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Repeat>()]
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[drawing::BEGIN, drawing::EXTEND]
    }

    fn edit_menu(&self, state: &EditorState) -> Vec<Command> {
        vec![
            Command::new("Repeat along a path", repeat_selected())
                .when(state.active::<Object>().is_some()),
        ]
    }

    fn adopt(&self, files: &ImportedFiles, state: &mut EditorState, _: &mut Log) -> Result<bool> {
        let template = templates::imported(files, ModelUse::Repeat, state)?;
        Ok(template.map(|object| drawing::begin(object, None, state)).is_some())
    }
}

impl Stored for Repeat {
    fn all(scene: &Scene) -> &[Self] {
        &scene.repeats
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.repeats)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Repeat {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under("Objects"),
        workspace: Workspace::Models,
        placement: Placement::Rendered,
        fewest: 0,
        most: *Repeat::COUNT.end(),
        ..KindInfo::single("Repeat", Icon::Fence, 79)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let repeat = edited(self, |repeat| inspector::fields(grid, repeat, cx, after))?;
        Edit::all(
            supplying_materials(&repeat.materials, cx.scene)
                .into_iter()
                .chain([Edit::replace(cx.id, repeat)]),
        )
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("Wall", drawing::draw_wall())]
    }

    fn label(&self, _: usize) -> String {
        if self.name.is_empty() { stem_of(&self.model) } else { self.name.clone() }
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

    fn uses(&self, file: &AssetPath) -> bool {
        self.model == *file
    }

    fn copy_dependencies(scene: &Scene, clip: &mut Scene) {
        copy_materials(scene, clip);
    }

    /// Objects bring the materials, if the clipboard has any.
    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        let materials = clip.objects.is_empty().then(|| paste_materials(clip, state.scene()));
        Edit::Together(
            materials
                .into_iter()
                .chain([Edit::append(state.scene(), clip.repeats.clone())])
                .collect(),
        )
    }

    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        path::handles(self, ui, projection, view, resources.get_mut());
    }

    /// One that follows a road has no place of its own.
    fn transform(&self) -> Option<Transform> {
        let origin = Transform::at(self.site_deg, self.position_m, self.on_ground);
        self.along.is_none().then_some(Transform {
            rotation_deg: [0.0, self.turn_deg, 0.0],
            scale: self.scale,
            ..origin
        })
    }

    fn set_transform(&mut self, transform: Transform) {
        Transform {
            site_deg: self.site_deg,
            position_m: self.position_m,
            on_ground: self.on_ground,
            rotation_deg: [_, self.turn_deg, _],
            ..
        } = transform;
        if transform.scale != self.scale {
            self.grow(transform.scale / self.scale);
        }
    }

    /// Each copy stands on its own ground, even in a rigid group.
    fn foot_m(&self, _: &Library, _: &Space) -> Option<DVec3> {
        None
    }

    fn bounds(&self, index: usize, state: &EditorState, space: &Space) -> Option<Bounds> {
        state.preview.box_around(
            DQuat::IDENTITY,
            state.preview.owned_by(Owner::Repeat(index)).iter().copied(),
            space,
        )
    }

    fn pick(state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit> {
        let index_of = |owner| if let Owner::Repeat(index) = owner { Some(index) } else { None };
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
