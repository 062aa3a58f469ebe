//! Materials, which objects and the ground use by name.

mod inspector;
mod maps;
mod names;
mod preview;
mod uses;

use anyhow::{Context, Result};
use egui::Ui;
use farfield_formats::document::{AssetPath, Material, Object, Scene};
use farfield_formats::world::Terrain;

use super::models::part_along;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::ImportedFiles;
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, AssetRef, AssetType, DropPoint, Entity, EntityKind, InspectorContext,
    KindInfo, Plugin, Section, ThumbnailJob, ViewContext, add, kind,
};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use preview::PreviewPanel;

const SECTION: Section = Section {
    title: "Materials",
    folded_in: &[Workspace::Sky],
    add_name: "Add a material",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu { submenu: "Materials", ..AddMenu::at(30) },
};

pub(super) struct MaterialsPlugin;

impl Plugin for MaterialsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Material>()]
    }

    fn asset_types(&self) -> &'static [AssetType] {
        &[AssetType {
            title: "Materials",
            noun: "Material",
            icon: Icon::Palette,
            help: "Drag it onto an object, or with Shift onto one part. Click to edit it",
            workspace: Some(Workspace::Materials),
            endings: &[],
            list: |state| {
                state.scene().ids::<Material>().iter().copied().map(AssetRef::Entity).collect()
            },
            thumbnail: Some(thumbnail),
            place: None,
            uses: &[],
            drop: Some(assign),
        }]
    }

    fn default_selection(&self, workspace: Workspace, state: &EditorState) -> Option<EntityId> {
        let first = state.scene().ids::<Material>().first().copied();
        if workspace == Workspace::Materials { first } else { None }
    }

    fn show_scene_view(&self, state: &mut EditorState) {
        if state.selection.active().is::<Material>() {
            state.selection.select(state.scene().single::<Terrain>());
        }
    }

    fn adopt(&self, file: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let (Some(set), scene) = (&file.texture_set, state.scene()) else { return Ok(false) };
        set.notes().iter().for_each(|note| log.note(note));
        let mut materials = scene.materials.clone();
        let Some(index) = set.add_to(&mut materials) else { return Ok(true) };
        let material = materials.swap_remove(index);
        let edit = match scene.ids::<Material>().get(index) {
            Some(&id) => Edit::replace(id, material),
            None => Edit::append(scene, vec![material]),
        };
        state.apply("Import", edit)?;
        state.selection.select(state.scene().ids::<Material>()[index]);
        let material = &state.scene().materials[index];
        for (path, roles) in set.roles_in(material) {
            log.note(format!("{path} is the {roles} map of {}", material.name));
        }
        if let pictures @ 2.. = set.roles_in(material).count() {
            log.note(format!("{} has {pictures} new maps", material.name));
        }
        Ok(true)
    }
}

impl Stored for Material {
    fn all(scene: &Scene) -> &[Self] {
        &scene.materials
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.materials)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Material {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Materials,
        most: *Scene::MATERIALS.end(),
        has_unique_names: true,
        duplicates_at_end: true,
        paste_order: 30,
        takes_images: true,
        ..KindInfo::list("Material", Icon::Palette, 60, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        inspector::fields(grid, self, cx, after)
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let built_in = names::BUILT_IN
            .iter()
            .filter_map(|&(kind, name)| Some(Self::built_in(name.into(), kind?)));
        let all = built_in.chain([Self { name: "Plain".into(), ..Self::default() }]);
        let commands = all
            .map(|material| Command::new(material.name.clone(), add("Add a material", material)));
        commands
            .chain([Command::new("From a picture…", Action::import_image(None, None))])
            .collect()
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        Some(uses::retarget(scene, old, new))
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.maps.iter().any(|(_, map)| map == file)
    }

    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool {
        let has_it = |object: &&Object| object.material_names().any(|name| *name == self.name);
        let (scene, preview) = (view.scene, resources.get_mut::<PreviewPanel>());
        let last = view.selection.last_placed().and_then(|id| scene.get::<Object>(id));
        let model = last.or_else(|| scene.objects.iter().find(has_it));
        let is_shown = preview.toolbar(ui, model);
        if is_shown {
            preview.ui(ui, self, model, view);
        }
        is_shown
    }
}

fn thumbnail(state: &EditorState, id: EntityId) -> Option<ThumbnailJob> {
    let baked = state.preview.library.material(state.scene().get(id)?);
    let finish = baked.settings.finish;
    let key = format!(
        "{:?}",
        (baked.maps_id(), finish.colour, finish.tiling, baked.settings.transparency)
    );
    Some(ThumbnailJob { key, render: Box::new(move |_| Some(baked.thumbnail())) })
}

/// Gives the material to all of the object under the pointer, or with Shift to the part of it that is there.
fn assign(asset: &AssetRef, at: DropPoint) -> Option<Action> {
    let (&AssetRef::Entity(material), Some(id)) = (asset, at.entity) else { return None };
    Some(Action::run(move |state, log| {
        let Some(index) = state.scene().index_in::<Object>(id) else { return Ok(()) };
        let mut object = state.scene().objects[index].clone();
        let name = &state.scene().get::<Material>(material).context("that material is gone")?.name;
        let Some(model) = state.preview.library.model(&object.model) else { return Ok(()) };
        if let Some(part) = at.modifiers.shift.then(|| part_along(state, index, &at.ray)).flatten()
        {
            object.part_materials.insert(part.name.clone(), name.clone());
            log.note(format!("Gave {name} to the part {}", part.name));
        } else {
            object.materials =
                model.slots.iter().map(|slot| (slot.name.clone(), name.clone())).collect();
            object.part_materials.clear();
            if model.parts.len() > 1 {
                log.note(format!(
                    "Gave {name} to the whole object. Hold Shift to give it to one part"
                ));
            }
        }
        state.apply("Material", Edit::replace(id, object))?;
        state.selection.select(id);
        // A brush would hide its gizmo.
        state.tool = None;
        Ok(())
    }))
}
