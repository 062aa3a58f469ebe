//! Tracks, points and areas from GPX and GeoJSON files.

use anyhow::Result;

use crate::editor::document::Edit;
use crate::editor::imports::ImportedFiles;
use crate::editor::log::Log;
use crate::editor::plugin::{EntityKind, Plugin};
use crate::editor::state::EditorState;
use crate::placement::lay_vectors;

/// The camera comes no nearer than this to what has been imported.
const NEAREST_M: f64 = 1500.0;

pub(super) struct MapsPlugin;

impl Plugin for MapsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        Vec::new()
    }

    fn adopt(&self, files: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let Some(map) = &files.vector_map else { return Ok(false) };
        let mut scene = state.document.scene().clone();
        let laid = lay_vectors(
            map,
            &files.request.name(),
            &mut scene,
            &state.preview.library,
            &state.viewport.controls,
        )?;
        state.apply("Import", Edit::scene(scene))?;
        log.note(laid.report);
        laid.warnings.iter().for_each(|warning| log.warning(warning));
        let [min_m, max_m] = laid.corners_m;
        state.viewport.work_at(laid.site_deg);
        let middle_m = state.viewport.on_ground(min_m.midpoint(max_m));
        state.viewport.controls.look_at(middle_m, min_m.distance(max_m).max(NEAREST_M));
        Ok(true)
    }
}
