//! Point and spot lights, which stand at a place or belong to a model.

mod attachment;
mod light;
mod placing;

use farfield_formats::document::Light;

use crate::editor::command::Command;
use crate::editor::icons::Icon;
use crate::editor::plugin::{EntityKind, Plugin, ViewportTool, kind};
use crate::editor::state::EditorState;

pub(super) struct LightsPlugin;

impl Plugin for LightsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Light>()]
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[placing::TOOL]
    }

    fn tool_buttons(&self, state: &EditorState) -> Vec<Command> {
        vec![
            placing::command("Place a light")
                .icon(Icon::Lightbulb)
                .on(state.tool == Some(placing::TOOL.id)),
        ]
    }
}
