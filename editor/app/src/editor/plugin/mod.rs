//! What a part of the editor implements to be plugged in. Nothing here names one.

mod asset;
mod context;
mod entity;
mod info;
mod kind;
mod transform;

pub(super) use asset::{AssetRef, AssetType, AssetUse, DropPoint, ThumbnailJob};
pub(super) use context::{InspectorContext, ViewContext};
pub(super) use entity::{
    Entity, PickHit, add, add_in_view, appending, fresh_name, inserting, label_of_user,
    pick_reach_m, renaming,
};
pub(super) use info::{AddButton, AddMenu, KindInfo, Listing, Placement, Section};
pub(super) use kind::{EntityKind, Regrouping, kind};
pub(super) use transform::Transform;

use std::path::Path;

use anyhow::Result;
use egui::Ui;
use farfield_preview::Placed;

use super::action::Action;
use super::command::Command;
use super::document::EntityId;
use super::imports::ImportedFiles;
use super::log::Log;
use super::panes::Workspace;
use super::resources::Resources;
use super::state::{EditorState, ToolId};
use super::viewport::Projection;

/// One feature, or one built-in part of a scene. Its state is in [`EditorState::resources`].
pub(super) trait Plugin: Sync {
    /// Its kinds of entity, each made by [`kind`].
    fn kinds(&self) -> Vec<Box<dyn EntityKind>>;

    fn tools(&self) -> &'static [ViewportTool] {
        &[]
    }

    /// Its tabs of the Assets panel.
    fn asset_types(&self) -> &'static [AssetType] {
        &[]
    }

    fn edit_menu(&self, _state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    fn tools_menu(&self, _state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    fn view_menu(&self, _state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    /// Buttons down the side of the viewport, each with an icon. The Tools menu has them too.
    fn tool_buttons(&self, _state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    /// Switches in the bar over the viewport. The Tools menu has them too.
    fn tool_switches(&self, _state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    /// What to select when the user enters a workspace with nothing of it selected.
    fn default_selection(&self, _workspace: Workspace, _state: &EditorState) -> Option<EntityId> {
        None
    }

    /// Runs once a frame before the panels, to take in background work.
    fn update(&self, _ctx: &egui::Context, _state: &mut EditorState) -> Result<()> {
        Ok(())
    }

    /// Closes whatever it shows in the scene view's place, since a tool has been chosen.
    fn show_scene_view(&self, _state: &mut EditorState) {}

    /// The model instances that the engine is to draw a line around.
    fn outlined(&self, _state: &EditorState) -> Vec<Placed> {
        Vec::new()
    }

    /// Draws over the scene view, whatever the tool.
    fn overlay(
        &self,
        _ui: &Ui,
        _lens: &Projection,
        _view: &mut ViewContext,
        _resources: &mut Resources,
    ) {
    }

    /// Reads a file that needs no baking. False if the file is not of its type.
    fn open_file(&self, _file: &Path, _state: &mut EditorState) -> Result<bool> {
        Ok(false)
    }

    /// Puts a file that has been baked and copied into the scene to use. False if it has no use for it.
    fn adopt(
        &self,
        _file: &ImportedFiles,
        _state: &mut EditorState,
        _log: &mut Log,
    ) -> Result<bool> {
        Ok(false)
    }
}

/// Takes the left button in the scene view, until Esc or another tool ends it.
pub(super) struct ViewportTool {
    pub(super) id: ToolId,
    /// What the mouse and the keys do, for the corner of the view.
    pub(super) hint: &'static str,
    pub(super) ui: fn(&Ui, &Projection, &mut ViewContext, &mut Resources),
    /// Fields at the top of the inspector.
    pub(super) settings: Option<fn(&mut Ui, &mut EditorState, &mut Vec<Action>)>,
}
