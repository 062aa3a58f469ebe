//! The Stamp tool, which puts down a copy of a model or of a prefab with each click.

mod settings;
mod subject;
mod tool;

use anyhow::Result;
use egui::{Key, Modifiers};
use farfield_formats::document::{AssetPath, Group, Object, PrefabInstance, Primitive};
use farfield_world::space::Ray;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::EntityId;
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, ModelUse};
use crate::editor::log::Log;
use crate::editor::plugin::{EntityKind, Plugin, ViewportTool};
use crate::editor::state::{EditorState, ToolId};
use crate::editor::templates;
use subject::Subject;
use tool::Stamper;

const TOOL: ToolId = ToolId("stamp");

pub(super) struct StampingPlugin;

impl Plugin for StampingPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        Vec::new()
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[ViewportTool {
            id: TOOL,
            hint: "Click to put one down · drag to turn it · Ctrl snaps · Esc ends",
            ui: |ui, projection, view, resources| {
                resources.get_mut::<Stamper>().ui(ui, projection, view);
            },
            settings: Some(settings::ui),
        }]
    }

    fn tool_buttons(&self, state: &EditorState) -> Vec<Command> {
        let stamp =
            Command::new("Stamp", stamp_selected()).key(Modifiers::NONE, Key::B).icon(Icon::Stamp);
        vec![
            stamp
                .on(state.tool == Some(TOOL))
                .help("Puts down a copy of the selected object or group with each click. B"),
        ]
    }

    fn adopt(&self, files: &ImportedFiles, state: &mut EditorState, _: &mut Log) -> Result<bool> {
        let template = templates::imported(files, ModelUse::Stamp, state)?;
        Ok(template.map(|object| begin(Subject::Object(object.into()), state)).is_some())
    }
}

fn begin(subject: Subject, state: &mut EditorState) {
    let scene = state.document.history.scene();
    state.resources.get_mut::<Stamper>().take_up(subject, scene);
    state.use_tool(Some(TOOL));
}

fn begin_with_model(path: AssetPath, state: &mut EditorState) -> Result<()> {
    if let Some(object) = templates::or_import(path, ModelUse::Stamp, state)? {
        begin(Subject::Object(object.into()), state);
    }
    Ok(())
}

pub(super) fn stamp_model(path: AssetPath) -> Action {
    Action::run(|state, _| begin_with_model(path, state))
}

/// The tool ends with the first click.
pub(super) fn stamp_once(path: AssetPath) -> Action {
    Action::run(|state, _| {
        begin_with_model(path, state)?;
        state.resources.get_mut::<Stamper>().is_single = true;
        Ok(())
    })
}

pub(super) fn stamp_prefab(group: EntityId) -> Action {
    Action::change(move |state| begin(Subject::Prefab(group), state))
}

/// Puts one copy where a ray lands.
pub(super) fn drop_prefab(group: EntityId, ray: Ray) -> Action {
    Action::run(move |state, _| tool::put_plainly(&Subject::Prefab(group), &ray, state))
}

/// Stamps what is selected, or else what it stamped last, or else the first model that there is.
pub(super) fn stamp_selected() -> Action {
    Action::run(|state, _| {
        let (scene, active) = (state.scene(), state.selection.active());
        let original = scene
            .get::<PrefabInstance>(active)
            .and_then(|instance| scene.find::<Group>(&instance.of));
        let prefab = original.or(active.is::<Group>().then_some(active)).map(Subject::Prefab);
        let object = || Some(Subject::Object(scene.get::<Object>(active)?.clone().into()));
        let last = || {
            state
                .resources
                .get::<Stamper>()?
                .subject
                .clone()
                .filter(|subject| subject.name(scene).is_some())
        };
        if let Some(subject) = prefab.or_else(object).or_else(last) {
            begin(subject, state);
            return Ok(());
        }
        let first = templates::model_files(state).pop_first();
        begin_with_model(first.unwrap_or_else(|| Primitive::Box.path()), state)
    })
}
