//! Scatter layers, which place plants, rocks and copies of models by rules.

mod inspector;
mod presets;
mod preview;

use anyhow::Result;
use egui::Ui;
use farfield_bake::Tool;
use farfield_formats::document::{AssetPath, Object, Scatter, Scene};
use farfield_formats::features::plants::SCATTER_LAYERS;
use farfield_formats::world::Terrain;

use super::modifiers::brush::TerrainBrush;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, ModelUse};
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Plugin, Section,
    ViewContext, add, appending, kind,
};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::templates;
use crate::placement::free_layer_ids;
use preview::PlantPreview;

const SECTION: Section = Section {
    title: "Scatter",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add plants or rocks",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu { order: 20, submenu: "Plants and rocks", starts_section: true },
};

const ADD: &str = "Add a scatter layer";

pub(super) struct PlantsPlugin;

impl Plugin for PlantsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Scatter>()]
    }

    fn show_scene_view(&self, state: &mut EditorState) {
        state.resources.get_mut::<PlantPreview>().is_shown = false;
    }

    fn adopt(&self, files: &ImportedFiles, state: &mut EditorState, _: &mut Log) -> Result<bool> {
        add_copies(templates::imported(files, ModelUse::Scatter, state)?, state)
    }
}

/// Adds a layer of the object's model, if there is an object.
fn add_copies(template: Option<Object>, state: &mut EditorState) -> Result<bool> {
    let Some(object) = template else { return Ok(false) };
    state.add(ADD, appending(vec![presets::copies_of(&object)], state))?;
    Ok(true)
}

impl Stored for Scatter {
    fn all(scene: &Scene) -> &[Self] {
        &scene.scatter
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.scatter)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Scatter {
    const INFO: &KindInfo = &KindInfo {
        most: *SCATTER_LAYERS.end(),
        duplicates_at_end: true,
        paste_order: 20,
        ..KindInfo::list("Scatter", Icon::TreePine, 50, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |layer| inspector::fields(grid, layer, cx.scene, after))
    }

    fn add_commands(state: &EditorState) -> Vec<Command> {
        let grown = presets::starters()
            .into_iter()
            .map(|layer| Command::new(layer.name.clone(), add(ADD, layer)));
        let copies = templates::model_files(state).into_iter().map(|model| {
            let name = presets::name_of_copies(&model);
            Command::new(
                name,
                Action::run(|state, _| {
                    add_copies(templates::or_import(model, ModelUse::Scatter, state)?, state)
                        .map(drop)
                }),
            )
        });
        grown.chain(copies).collect()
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
        self.model() == Some(file)
    }

    /// Painted strokes know a layer by its `id`. A new layer gets one that no layer has, and if it
    /// can, one that no removed layer has left strokes for.
    fn prepare(layers: &mut [Self], state: &EditorState) {
        let free = free_layer_ids(state.scene(), &state.preview.library);
        layers.iter_mut().zip(free).for_each(|(layer, id)| layer.id = id);
    }

    fn duplicate(&self) -> Self {
        Self { name: format!("{} copy", self.name), ..self.clone() }
    }

    /// The plant brush paints the selected layer.
    fn on_select(index: usize, state: &mut EditorState) {
        if let Tool::Scatter { layer, .. } =
            &mut state.resources.get_mut::<TerrainBrush>().brush.tool
        {
            *layer = state.document.scene().scatter[index].id;
        }
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Terrain>()
    }

    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool {
        let preview = resources.get_mut::<PlantPreview>();
        preview.toolbar(ui);
        if preview.is_shown {
            *view.tool = None;
            preview.ui(ui, self.id, view);
        }
        preview.is_shown
    }
}
