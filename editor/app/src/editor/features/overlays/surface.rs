//! A surface that shows only where a brush, an area or a road puts it.

use anyhow::Result;
use farfield_bake::Tool;
use farfield_formats::document::{AssetPath, Modifier, PaintedSurface, Scene};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::features::modifiers::brush::{self, TerrainBrush};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{AddButton, AddMenu, Entity, InspectorContext, KindInfo, Section};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::references::changing;
use crate::editor::state::EditorState;
use crate::editor::surface_fields::{Surface, supplying, texture};
use crate::placement::{free_surface_ids, preset_names};

const SECTION: Section = Section {
    title: "Ground",
    folded_in: &[Workspace::Sky, Workspace::Models],
    add_name: "Add to the ground",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu::at(60),
};

impl Stored for PaintedSurface {
    fn all(scene: &Scene) -> &[Self] {
        &scene.surfaces
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.surfaces)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for PaintedSurface {
    const INFO: &KindInfo = &KindInfo {
        most: *PaintedSurface::COUNT.end(),
        has_unique_names: true,
        takes_images: true,
        paste_order: 15,
        ..KindInfo::list("Surface", Icon::Paintbrush, 42, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let mut name = self.name.clone();
        grid.name(("Name", "What the brush, areas and roads call it"), &mut name);
        after.extend((name != self.name).then_some(Action::Renamed(cx.id, name)));
        grid.note("It shows only where the Material brush, an area or a road puts it.");
        let channel = self.channel();
        after.extend(
            grid.buttons([("Paint with it", true)])
                .map(|_| Action::change(move |state| paint_with(channel, state))),
        );
        cx.edit(self, |painted| texture(grid, &mut painted.surface, cx, after))
    }

    fn add_commands(state: &EditorState) -> Vec<Command> {
        let command = |name| {
            Command::new(name, Action::run(move |state, _| add(name, state)))
                .under("Painted surface")
        };
        preset_names(state.scene()).map(command).collect()
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        Some(changing(scene, |modifier: &mut Modifier| {
            if modifier.surface.as_deref() == Some(old) {
                modifier.surface = new.map(String::from);
            }
        }))
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.surface.uses(file)
    }

    fn prepare(surfaces: &mut [Self], state: &EditorState) {
        let free = free_surface_ids(state.scene(), &state.preview.library);
        surfaces.iter_mut().zip(free).for_each(|(surface, id)| surface.id = id);
    }

    /// The Material brush paints the selected surface.
    fn on_select(index: usize, state: &mut EditorState) {
        if let Tool::Surface(channel) = &mut state.resources.get_mut::<TerrainBrush>().brush.tool {
            *channel = Some(state.document.scene().surfaces[index].channel());
        }
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Surface>()
    }
}

/// Nothing shows of a new one yet, so the brush is taken up at once.
fn add(preset: &str, state: &mut EditorState) -> Result<()> {
    let Some(edit) = supplying(preset, state.scene(), &state.preview.library) else {
        return Ok(());
    };
    state.add("Add a surface", edit)?;
    state
        .active::<PaintedSurface>()
        .map(|(_, painted)| painted.channel())
        .into_iter()
        .for_each(|channel| paint_with(channel, state));
    Ok(())
}

fn paint_with(channel: u8, state: &mut EditorState) {
    let (own, tool) = (state.resources.get_mut::<TerrainBrush>(), Tool::Surface(Some(channel)));
    own.switch_to(tool);
    own.brush.tool = tool;
    state.use_tool(Some(brush::TOOL));
}
