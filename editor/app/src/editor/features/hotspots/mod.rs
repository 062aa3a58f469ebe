//! Hotspots: labels that stand at a place or on an object.

mod hotspot;
mod placing;

use egui::{Align2, Ui, vec2};
use farfield_formats::document::Hotspot;

use crate::editor::command::Command;
use crate::editor::icons::Icon;
use crate::editor::plugin::{EntityKind, Plugin, ViewContext, ViewportTool, kind};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::{LABEL_TEXT, Projection, overlay_label};

/// More names than this would hide the scene.
const MOST_NAMES: usize = 60;

pub(super) struct HotspotsPlugin;

impl Plugin for HotspotsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Hotspot>()]
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[placing::TOOL]
    }

    fn tool_buttons(&self, state: &EditorState) -> Vec<Command> {
        vec![
            placing::command("Place a hotspot")
                .icon(Icon::MapPin)
                .on(state.tool == Some(placing::TOOL.id)),
        ]
    }

    /// Names each marker that is within its range. Play shows them as visitors get them.
    fn overlay(&self, ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
        let (preview, space) = (&view.preview, view.viewport.controls.space());
        let in_range = preview.world.hotspots.iter().zip(&preview.annotations.labels).filter_map(
            |(hotspot, label)| {
                let point_m = space.to_point(hotspot.position_m.into());
                let is_near =
                    point_m.distance(projection.camera.eye_m) <= hotspot.range_m[1].into();
                Some((
                    projection
                        .project(point_m)
                        .filter(|&at| is_near && projection.response.rect.contains(at))?,
                    &label.name,
                ))
            },
        );
        for (at, name) in in_range.take(MOST_NAMES) {
            overlay_label(
                &projection.painter(ui),
                at - vec2(0.0, 16.0),
                Align2::CENTER_BOTTOM,
                name,
                LABEL_TEXT,
            );
        }
    }
}
