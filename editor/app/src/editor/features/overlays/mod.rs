//! What lies over the zones of the ground: surfaces that are only painted, and draped pictures.

mod drape;
mod surface;

use anyhow::Result;
use farfield_bake::Imported;
use farfield_formats::document::{Drape, PaintedSurface};

use crate::editor::document::Edit;
use crate::editor::imports::ImportedFiles;
use crate::editor::log::Log;
use crate::editor::plugin::{EntityKind, Plugin, kind};
use crate::editor::state::EditorState;
use crate::placement::lay_drape;

pub(super) struct OverlaysPlugin;

impl Plugin for OverlaysPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<PaintedSurface>(), kind::<Drape>()]
    }

    fn adopt(&self, files: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let [Imported { source, asset }] = &files.baked[..] else { return Ok(false) };
        let Some(picture) = asset.as_drape() else { return Ok(false) };
        let (drape, note) = lay_drape(
            source.path(),
            picture,
            &state.viewport.controls,
            state.scene(),
            &state.preview.library,
        );
        state.add("Import", Edit::append(state.scene(), vec![drape]))?;
        log.note(note);
        Ok(true)
    }
}
