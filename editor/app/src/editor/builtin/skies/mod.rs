//! The states of the sky, and the day that runs through them.

mod day;
mod effects;
mod files;
mod inspector;
mod painting;
mod palette;
mod presets;
mod timeline;
mod tools;

use std::path::Path;

use anyhow::Result;
use egui::Ui;
use farfield_bake::Source;
use farfield_engine::SkyChoice;
use farfield_formats::document::{SKY_ENDING, Scene};
use farfield_formats::world::{Sky, Terrain, View};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Plugin, Section,
    ViewContext, appending, kind,
};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::references::Target;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use tools::SkyTools;

const ADD: &str = "Add a sky";

const SECTION: Section = Section {
    title: "Skies",
    folded_in: &[Workspace::Materials, Workspace::Models],
    add_name: ADD,
    add_button: AddButton::Opens(presets::add_menu),
    add_menu: AddMenu { submenu: "Skies", ..AddMenu::at(40) },
};

/// The sky that the viewport showed a frame ago, and the index that it had then. The engine knows a
/// sky only by its index.
#[derive(Default)]
struct ShownSky(Option<(EntityId, usize)>);

pub(super) struct SkiesPlugin;

impl Plugin for SkiesPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Sky>()]
    }

    fn tools_menu(&self, _: &EditorState) -> Vec<Command> {
        let paint = Action::change(|state| {
            state.selection.select(shown_sky(state));
            state.resources.get_mut::<SkyTools>().paints = true;
        });
        vec![Command::new("Paint the sky", paint)]
    }

    fn default_selection(&self, workspace: Workspace, state: &EditorState) -> Option<EntityId> {
        (workspace == Workspace::Sky).then(|| shown_sky(state))
    }

    fn update(&self, ctx: &egui::Context, state: &mut EditorState) -> Result<()> {
        let outcome = files::follow_photograph(ctx, state);
        follow_shown_sky(state);
        outcome
    }

    fn show_scene_view(&self, state: &mut EditorState) {
        if state.selection.active().is::<Sky>() {
            state.selection.select(state.scene().single::<Terrain>());
        }
    }

    fn open_file(&self, file: &Path, state: &mut EditorState) -> Result<bool> {
        let is_sky = Source::ends_in(file, &[SKY_ENDING]);
        if is_sky {
            files::add_from(file, state)?;
        }
        Ok(is_sky)
    }
}

impl Stored for Sky {
    fn all(scene: &Scene) -> &[Self] {
        &scene.skies
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.skies)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Sky {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Sky,
        fewest: *Sky::STATES.start(),
        most: *Sky::STATES.end(),
        has_unique_names: true,
        duplicates_at_end: true,
        add_label: Some(ADD),
        // Every scene has a sky, and so has every clipboard.
        paste_order: u8::MAX,
        ..KindInfo::list("Sky", Icon::Sun, 10, SECTION)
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
        let presets = presets::PRESET_SKIES
            .iter()
            .map(|sky| Command::new(&sky.name, presets::add(sky.clone())));
        presets.chain([Command::new("From a file…", files::ask_to_add())]).collect()
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        let users = scene.entries::<View>().filter(|(_, view)| view.sky.as_deref() == Some(old));
        let views = Edit::replace_each(
            users.map(|(id, view)| (id, View { sky: new.map(String::from), ..view.clone() })),
        );
        Edit::all([views].into_iter().chain(Target::Sky.retarget(scene, old, new)))
    }

    /// A copy stays out of the day, where it would share its original's hour.
    fn duplicate(&self) -> Self {
        Self { hour: None, ..self.clone() }
    }

    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        appending(clip.skies.iter().map(Self::duplicate).collect(), state)
    }

    fn on_select(index: usize, state: &mut EditorState) {
        state.viewport.sky = SkyChoice::State(index);
        state.resources.get_mut::<ShownSky>().0 = Some((state.selection.active(), index));
        state.resources.get_mut::<SkyTools>().stop_day();
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.ids::<Sky>()[scene.skies.len() - 1]
    }

    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool {
        resources.get_mut::<SkyTools>().ui(ui, view);
        true
    }
}

fn shown_sky(state: &EditorState) -> EntityId {
    state.scene().ids::<Sky>()[state.viewport.shown_sky(state.scene())]
}

/// Keeps the viewport on the same sky when that moves in the list.
fn follow_shown_sky(EditorState { document, viewport, resources, .. }: &mut EditorState) {
    let (scene, ShownSky(shown)) = (document.history.scene(), resources.get_mut());
    if let Some((id, index)) = *shown
        && viewport.sky == SkyChoice::State(index)
    {
        viewport.sky =
            SkyChoice::State(scene.index_of(id).unwrap_or(index.min(scene.skies.len() - 1)));
    }
    *shown = match viewport.sky {
        SkyChoice::State(index) => scene.ids::<Sky>().get(index).map(|&id| (id, index)),
        SkyChoice::Hour(_) => None,
    };
}
