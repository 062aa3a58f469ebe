//! Models: their files, the objects that place them, and the inspector of their levels of detail.

mod file_settings;
mod inspector;
mod lod;
mod object;
mod picking;
mod placing;
mod slots;

pub(super) use picking::part_along;

use anyhow::Result;
use egui::{Align2, Color32, Key, Modifiers, Ui};
use farfield_bake::{Part, Source};
use farfield_formats::document::{Object, Primitive};
use farfield_preview::Placed;
use farfield_world::space::Bounds;
use glam::DVec3;

use super::{repeats, stamping};
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::EntityId;
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, ModelUse};
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{AssetRef, AssetType, AssetUse, EntityKind, Plugin, ViewContext, kind};
use crate::editor::preview::RoughModel;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::templates;
use crate::editor::viewport::{Projection, overlay_label};
use crate::placement::{NewModel, stem_of};
use lod::OpenLodInspector;
use placing::Additions;
use slots::HoveredPart;

pub(super) struct ModelsPlugin;

impl Plugin for ModelsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Object>()]
    }

    fn asset_types(&self) -> &'static [AssetType] {
        const USES: &[AssetUse] = &[
            AssetUse {
                label: "Stamp",
                action: |asset| Some(stamping::stamp_model(asset.file()?.clone())),
            },
            AssetUse {
                label: "Repeat along a path",
                action: |asset| Some(repeats::repeat_model(asset.file()?.clone())),
            },
        ];
        const MODELS: AssetType = AssetType {
            title: "Models",
            noun: "Model",
            icon: Icon::Box,
            help: "Drag it into the view, or double-click to place it. Right-click to stamp or repeat it",
            workspace: None,
            endings: Source::MODEL_ENDINGS,
            list: |state| {
                templates::model_files(state)
                    .into_iter()
                    .map(|file| AssetRef::File(Source::Model(file)))
                    .collect()
            },
            thumbnail: None,
            place: Some(|asset| place(asset, None)),
            uses: USES,
            drop: Some(|asset, at| place(asset, at.point_m)),
        };
        &[
            MODELS,
            AssetType {
                title: "Shapes",
                noun: "Shape",
                endings: &[],
                list: |_| {
                    Primitive::ALL
                        .map(|primitive| AssetRef::File(Source::Model(primitive.path())))
                        .into()
                },
                ..MODELS
            },
        ]
    }

    fn edit_menu(&self, state: &EditorState) -> Vec<Command> {
        let inspect = Command::new("Inspect levels", lod::toggle()).key(Modifiers::NONE, Key::L);
        vec![inspect.when(state.active::<Object>().is_some())]
    }

    fn default_selection(&self, workspace: Workspace, state: &EditorState) -> Option<EntityId> {
        let last = state.selection.last_placed().filter(|&id| state.scene().index_of(id).is_some());
        let first = state.scene().ids::<Object>().first().copied();
        if workspace == Workspace::Models { last.or(first) } else { None }
    }

    fn update(&self, _: &egui::Context, state: &mut EditorState) -> Result<()> {
        if state.active::<Object>().is_none() {
            self.show_scene_view(state);
            state.resources.get_mut::<HoveredPart>().0 = None;
        }
        Ok(())
    }

    fn show_scene_view(&self, state: &mut EditorState) {
        state.resources.get_mut::<OpenLodInspector>().0 = None;
    }

    fn outlined(&self, state: &EditorState) -> Vec<Placed> {
        let (scene, preview, mut outlined) = (state.scene(), &state.preview, Vec::new());
        for id in state.selection.with_members() {
            match scene.index_in::<Object>(id) {
                Some(object) => outlined.extend(preview.placed(object)),
                None => preview
                    .objects_of(scene, id)
                    .for_each(|object| outlined.extend(preview.placed(object))),
            }
        }
        outlined
    }

    fn overlay(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        label_stand_ins(ui, projection, view);
        if let HoveredPart(Some(part)) = resources.get_mut() {
            outline_part(ui, projection, view, part);
        }
    }

    fn adopt(&self, file: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let models = &file.baked.iter().filter_map(NewModel::of).collect::<Vec<_>>();
        let request = &file.request;
        if models.is_empty() || request.model_use != ModelUse::Place {
            return Ok(false);
        }
        let additions =
            Additions { models, point_m: request.point_m, materials: &request.materials };
        placing::add_objects("Import", additions, state, log)?;
        Ok(true)
    }
}

fn place(asset: &AssetRef, point_m: Option<DVec3>) -> Option<Action> {
    let file = asset.file()?.clone();
    Some(Action::run(move |state, log| placing::place_model(file, point_m, state, log)))
}

/// Draws the edges of the box around a part of the selected object.
fn outline_part(ui: &Ui, projection: &Projection, view: &ViewContext, part: &Part) {
    let index = view.scene.index_in::<Object>(view.selection.active());
    let placed =
        index.and_then(|index| view.preview.instance_in(index, &view.viewport.controls.space()));
    let Some(((instance, _), index)) = placed.zip(index) else { return };
    let (standing, [min, max]) =
        (RoughModel::standing(&instance, view.scene.objects[index].stretch), part.bounds);
    for ends in (Bounds { min, max }).edges() {
        projection.line(
            ui,
            ends.map(|own| standing.transform_point3(own)),
            2.0,
            Color32::from_rgb(90, 220, 255),
        );
    }
}

fn label_stand_ins(
    ui: &Ui,
    projection: &Projection,
    ViewContext { scene, preview, viewport, .. }: &ViewContext,
) {
    /// More stand-ins than this get no label.
    const MOST_LABELS: usize = 30;
    let (library, space) = (&preview.library, viewport.controls.space());
    if library.unread.iter().all(|source| library.assets.contains_key(source)) {
        return;
    }
    let missing = scene
        .objects
        .iter()
        .enumerate()
        .filter(|(_, object)| library.model(&object.model).is_none());
    for (index, object) in missing.take(MOST_LABELS) {
        let top_m = preview
            .instance_in(index, &space)
            .map(|(_, bounds)| bounds.centre().with_y(bounds.max.y));
        if let Some(at) = top_m.and_then(|top_m| projection.project(top_m)) {
            let text = format!("{} is missing", stem_of(&object.model));
            overlay_label(
                &projection.painter(ui),
                at - egui::vec2(0.0, 8.0),
                Align2::CENTER_BOTTOM,
                &text,
                Color32::from_rgb(255, 150, 235),
            );
        }
    }
}
