//! The fields that tie a heightmap to the Earth, and the world to the heightmap.

use anyhow::Result;
use farfield_bake::Crs;
use farfield_formats::document::Modifier;

use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId};
use crate::editor::log::Log;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{DragStyle, PropertyGrid};
use crate::editor::state::EditorState;
use crate::placement::fit_world;

pub(super) fn fields(
    grid: &mut PropertyGrid,
    modifier: &mut Modifier,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("Real place");
    match cx.state.preview.map_frames.iter().find(|frame| frame.feature == cx.index) {
        None => grid.note("Its file does not say where on the Earth it lies."),
        Some(frame) => {
            let before = modifier.epsg.or(frame.crs.as_ref().map(|crs| crs.epsg)).unwrap_or(0);
            let mut code = before;
            grid.coordinate(
                ("EPSG code", "The number of its coordinate system. Zero leaves that to its file"),
                &mut code,
                &(0..=u16::MAX),
                DragStyle::plain(0.0),
            );
            if code != before {
                modifier.epsg = Some(code).filter(|&code| code != 0);
            }
            grid.note(match frame.degrees_at(frame.centre_m()) {
                Some(at) => format!("Its middle lies at latitude {:.4} and longitude {:.4}.", at.y, at.x),
                None if modifier.epsg.is_some_and(|code| Crs::of(code).is_none()) => "Farfield knows no coordinate system with that code.".into(),
                None => "Its file names no coordinate system. Type the code, or import a track, which lets Farfield guess it.".into(),
            });
        }
    }
    let (id, pressed) = (cx.id, grid.buttons([("Fit the world to it", cx.scene.planet.is_none())]));
    after.extend(pressed.map(|_| Action::run(move |state, log| fit(id, state, log))));
}

/// Sets the land around, the sea, the zones and the first view, and goes to that view.
pub(super) fn fit(heightmap: EntityId, state: &mut EditorState, log: &mut Log) -> Result<()> {
    let mut scene = state.document.scene().clone();
    let Some(note) = state
        .scene()
        .index_of(heightmap)
        .and_then(|index| fit_world(&mut scene, index, &state.preview.library))
    else {
        return Ok(());
    };
    let view = scene.views[0].clone();
    state.apply("Fit the world", Edit::scene(scene))?;
    state.viewport.go_to_after_edit(view);
    log.note(note);
    Ok(())
}
