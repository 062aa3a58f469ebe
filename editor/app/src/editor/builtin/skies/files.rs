//! Skies on their way into an open scene from files, and out of it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use farfield_bake::Source;
use farfield_formats::document::SKY_ENDING;
use farfield_formats::world::{Palette, Sky};

use super::ADD;
use crate::editor::action::{Action, FilePrompt};
use crate::editor::document::{Edit, EntityId};
use crate::editor::plugin::appending;
use crate::editor::state::EditorState;
use crate::editor::task::Task;

const GONE: &str = "that sky is no longer in the scene";

/// A photograph whose colours a sky is to take.
#[derive(Default)]
struct Photograph {
    chosen: Option<(EntityId, PathBuf)>,
    reading: Option<(EntityId, Task<Sky>)>,
}

fn add_prompt() -> FilePrompt {
    FilePrompt {
        title: "Add saved skies",
        field: "A .sky file, or another scene's scene.ron",
        button: "Add skies",
        filter: "Skies",
        endings: vec![SKY_ENDING, "ron"],
        save_as: None,
    }
}

pub(super) fn ask_to_add() -> Action {
    Action::with_file(add_prompt(), |state, file, _| add_from(&file, state))
}

pub(super) fn add_from(file: &Path, state: &mut EditorState) -> Result<()> {
    state.add(ADD, appending(Sky::load_all(file)?, state))
}

/// The file gets its ending if it lacks that.
pub(super) fn ask_to_save(id: EntityId, name: &str) -> Action {
    let prompt = FilePrompt {
        title: "Save this sky for other scenes",
        field: "The file to save it as",
        button: "Save sky",
        save_as: Some(format!("{}.{SKY_ENDING}", name.replace(['/', '\\'], " "))),
        ..add_prompt()
    };
    Action::with_file(prompt, move |state, file, log| {
        let named = if Source::ends_in(&file, &[SKY_ENDING]) {
            file.clone()
        } else {
            file.with_added_extension(SKY_ENDING)
        };
        // The user has not been asked about a file of another name.
        ensure!(named == file || !named.exists(), "{}: a file is already there", named.display());
        state.scene().get::<Sky>(id).context(GONE)?.save(&named)?;
        log.note(format!("Saved {}", named.display()));
        Ok(())
    })
}

pub(super) fn ask_for_photograph(id: EntityId) -> Action {
    let prompt = FilePrompt {
        title: "Take the sky's colours from a photograph",
        field: "The photograph's file",
        button: "Use photograph",
        ..FilePrompt::picture()
    };
    Action::with_file(prompt, move |state, file, _| {
        state.resources.get_mut::<Photograph>().chosen = Some((id, file));
        Ok(())
    })
}

/// Reads a chosen photograph in the background, and then gives its sky the palettes.
pub(super) fn follow_photograph(ctx: &egui::Context, state: &mut EditorState) -> Result<()> {
    let (scene, photograph) =
        (state.document.history.scene(), state.resources.get_mut::<Photograph>());
    if let Some((id, file)) = photograph.chosen.take() {
        let mut sky = scene.get::<Sky>(id).context(GONE)?.clone();
        let read = move || Ok(farfield_bake::take_dome_from(&file, &mut sky).map(|()| sky)?);
        photograph.reading = Some((id, Task::spawn(ctx, read)));
    }
    let Some((id, painted)) = Task::finished(&mut photograph.reading) else { return Ok(()) };
    let (mut painted, mut sky) = (painted?, scene.get::<Sky>(id).context(GONE)?.clone());
    for palette in Palette::ALL {
        std::mem::swap(sky.stops_mut(palette), painted.stops_mut(palette));
    }
    state.document.history.end_gesture();
    state.apply("Photograph", Edit::replace(id, sky))
}
