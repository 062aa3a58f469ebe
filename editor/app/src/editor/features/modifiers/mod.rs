//! Terrain modifiers: paint, pins, stamps, paths, areas and heightmaps. Users and `scene.ron` call them features.

mod areas;
pub(super) mod brush;
mod brush_settings;
mod coordinates;
mod handles;
mod inspector;
mod outline;
mod overlay;
mod placing;
mod resting;

use anyhow::Result;
use egui::Ui;
use farfield_bake::{Heightmap, Imported, VectorMap};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Modifier, Repeat, Scene};
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::world::Terrain;
use farfield_world::features::modifiers::area_of;
use glam::DVec3;

use crate::editor::action::{Action, FilePrompt};
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, Request, Subject};
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Plugin, Section,
    ViewContext, ViewportTool, kind,
};
use crate::editor::property_grid::{PropertyGrid, edited};
use crate::editor::references::changing;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::surface_fields::supplying;
use crate::editor::viewport::Projection;
use crate::placement::{lay_heightmap, wants_fitting};
use brush::TerrainBrush;

const SECTION: Section = Section {
    title: "Features",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a feature",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu::at(10),
};

pub(super) struct ModifiersPlugin;

impl Plugin for ModifiersPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Modifier>()]
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[
            ViewportTool {
                id: brush::TOOL,
                hint: "Drag to paint · Ctrl reverses · Shift smooths · [ ] resize · right-drag to pan · middle-drag to orbit",
                ui: brush::ui,
                settings: Some(brush_settings::ui),
            },
            ViewportTool {
                id: placing::PLACE,
                hint: "Click the ground to put it there · Esc cancels",
                ui: placing::place,
                settings: None,
            },
            ViewportTool {
                id: placing::DRAW,
                hint: "Click to add a point · Enter finishes",
                ui: placing::draw_path,
                settings: None,
            },
            areas::TOOL,
        ]
    }

    fn tool_buttons(&self, state: &EditorState) -> Vec<Command> {
        brush::buttons(state)
    }

    fn tool_switches(&self, state: &EditorState) -> Vec<Command> {
        vec![overlay::switch(state)]
    }

    fn overlay(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        if *view.tool != Some(brush::TOOL) {
            resources.get_mut::<TerrainBrush>().finish_stroke(view);
        }
        overlay::show(ui, projection, view, resources);
    }

    fn adopt(&self, file: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let (request, [Imported { source, asset }]) = (&file.request, &file.baked[..]) else {
            return Ok(false);
        };
        let (path, Some(heights)) = (source.path(), asset.as_heightmap()) else { return Ok(false) };
        let (scene, controls) = (state.scene(), &state.viewport.controls);
        let modifier = lay_heightmap(path, heights, request.georeference, controls, scene);
        let (overview, fits) =
            (overview_of(&modifier, controls), wants_fitting(scene, heights, request.georeference));
        state.add("Import", Edit::append(scene, vec![modifier]))?;
        if let Some((centre_m, distance_m)) = overview {
            state.viewport.controls.look_at(centre_m, distance_m);
        }
        log.note(format!("Laid {path} into the terrain"));
        if fits {
            state.preview.library.assets.insert(source.clone(), asset.clone());
            coordinates::fit(state.selection.active(), state, log)?;
        }
        if let Some(warning) = heights.size_warning(path, request.georeference) {
            log.warning(&warning);
        }
        Ok(true)
    }
}

/// What to look at, and from how far, for a camera that is too near the ground to take in a new heightmap.
fn overview_of(modifier: &Modifier, controls: &Controls) -> Option<(DVec3, f64)> {
    let Shape::Heightmap(map) = &modifier.shape else { return None };
    let (space, eye_m, size_m) =
        (controls.space(), controls.camera.eye_m, f64::from(map.size_m[0].max(map.size_m[1])));
    let middle_m = DVec3::new(
        map.at_m[0],
        f64::from(map.heights_m[0].midpoint(map.heights_m[1])),
        map.at_m[1],
    );
    let centre_m = space
        .bend(space.adopt_place(&space.moved_to(modifier.site_deg), middle_m).with_y(middle_m.y));
    (space.unbend(eye_m).y - controls.floor().height_m(eye_m) < size_m / 200.0)
        .then_some((centre_m, size_m))
}

impl Stored for Modifier {
    fn all(scene: &Scene) -> &[Self] {
        &scene.features
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.features)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Modifier {
    const INFO: &KindInfo = &KindInfo {
        most: *Scene::MODIFIERS.end(),
        has_order_buttons: true,
        order_note: Some("Each feature is laid on those above it in the list."),
        paste_order: 10,
        ..KindInfo::list("Feature", Icon::Mountain, 30, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let modifier = edited(self, |modifier| inspector::fields(grid, modifier, cx, after))?;
        let preset = modifier
            .surface
            .as_ref()
            .and_then(|name| supplying(name, cx.scene, &cx.state.preview.library));
        // The repeats along it know it by its name.
        let followers = (modifier.name != self.name)
            .then(|| Self::retarget(cx.scene, &self.name, Some(&modifier.name)))
            .flatten();
        Edit::all([Edit::replace(cx.id, modifier)].into_iter().chain(preset).chain(followers))
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let files = [
            Command::new("Heightmap…", ask_for_heightmap()),
            Command::new("Tracks and places…", ask_for_vector_map()),
        ];
        placing::commands().chain(areas::commands()).chain(files).collect()
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    /// After a removal the repeats keep its name, so that undoing that mends them.
    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        let new = new
            .filter(|_| scene.features.iter().filter(|feature| feature.name == old).count() == 1)?;
        Some(changing(scene, |repeat: &mut Repeat| {
            repeat.along.iter_mut().filter(|name| *name == old).for_each(|name| *name = new.into());
        }))
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.shape.file() == Some(file)
    }

    fn duplicate(&self) -> Self {
        Self { name: format!("{} copy", self.name), ..self.clone() }
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Terrain>()
    }

    fn frame(id: EntityId) -> Option<Action> {
        Some(Action::change(move |state| look_at(id, state)))
    }

    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        handles::ui(ui, projection, self, view, resources.get_mut());
    }
}

fn ask_for_heightmap() -> Action {
    let prompt = FilePrompt {
        title: "Import a heightmap",
        field: "The heightmap's file",
        button: "Import heightmap",
        filter: "Heightmaps",
        endings: [&["png"], Heightmap::ENDINGS].concat(),
        save_as: None,
    };
    Action::with_file(prompt, |state, file, _| {
        state.imports.add(Request::new(file, farfield_bake::ImportKind::Heightmap));
        Ok(())
    })
}

fn ask_for_vector_map() -> Action {
    let prompt = FilePrompt {
        title: "Import tracks and places",
        field: "The GPX or GeoJSON file",
        button: "Import places",
        filter: "GPX and GeoJSON",
        endings: [VectorMap::ENDINGS, &["json"]].concat(),
        save_as: None,
    };
    Action::with_file(prompt, |state, file, _| {
        state.imports.add(Subject::VectorMap(file).into());
        Ok(())
    })
}

fn look_at(id: EntityId, EditorState { document, preview, viewport, .. }: &mut EditorState) {
    let Some(index) = document.history.scene().index_of(id) else { return };
    let own_area = |modifier: &BakedModifier<RasterPyramid>| {
        // A pin is nothing but its bumps. Those of any other shape reach far past it.
        let bumps = if matches!(modifier.shape, Shape::Pin(_)) {
            modifier.bumps.clone()
        } else {
            Vec::new()
        };
        area_of(&BakedModifier { bumps, ..modifier.clone() }, |raster| raster.area)
    };
    if let Some(area) =
        preview.library.stack.modifier(index).map(own_area).filter(|area| !area.is_empty())
    {
        viewport.look_at_area(document.scene().features[index].site_deg, area);
    }
}
