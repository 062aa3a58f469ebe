//! Skies on their way into an open scene, and out of it.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use farfield_bake::Source;
use farfield_formats::document::SKY_ENDING;
use farfield_formats::world::{Palette, Sky};

use super::Project;
use crate::editor::action::Selection;
use crate::editor::document::Edit;
use crate::editor::task::Task;
use crate::names::add_skies;

const GONE: &str = "that sky is no longer in the scene";

impl Project {
    /// Selects the last of them.
    pub(in crate::editor) fn add_skies(&mut self, more: Vec<Sky>) -> Result<()> {
        let mut skies = self.document.scene().skies.clone();
        add_skies(&mut skies, more);
        let last = Selection::Sky(skies.len() - 1);
        self.document.history.apply("Add a sky", Edit::Skies(skies))?;
        self.select(last);
        Ok(())
    }

    /// Returns the file, which gets its ending if it lacks that.
    pub(in crate::editor) fn save_sky(&self, index: usize, file: PathBuf) -> Result<PathBuf> {
        let named = if Source::ends_in(&file, &[SKY_ENDING]) {
            file.clone()
        } else {
            file.with_added_extension(SKY_ENDING)
        };
        // The user has not been asked about a file of another name.
        ensure!(named == file || !named.exists(), "{}: a file is already there", named.display());
        self.document.scene().skies.get(index).context(GONE)?.save(&named)?;
        Ok(named)
    }

    pub(super) fn read_photograph(
        &mut self,
        ctx: &egui::Context,
        index: usize,
        file: PathBuf,
    ) -> Result<()> {
        let mut sky = self.document.scene().skies.get(index).context(GONE)?.clone();
        let read = move || Ok(farfield_bake::take_dome_from(&file, &mut sky).map(|()| sky)?);
        self.photograph = Some(((), Task::spawn(ctx, read)));
        Ok(())
    }

    /// Gives a sky the palettes of its photograph, once that has been read.
    pub(super) fn take_photograph(&mut self) -> Result<()> {
        let Some(((), painted)) = Task::finished(&mut self.photograph) else { return Ok(()) };
        let (mut painted, mut skies) = (painted?, self.document.scene().skies.clone());
        let sky = skies.iter_mut().find(|sky| sky.name == painted.name).context(GONE)?;
        for palette in Palette::ALL {
            std::mem::swap(sky.stops_mut(palette), painted.stops_mut(palette));
        }
        self.document.history.end_gesture();
        Ok(self.document.history.apply("Photograph", Edit::Skies(skies))?)
    }
}
