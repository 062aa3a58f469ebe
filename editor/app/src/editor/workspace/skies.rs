//! Skies on their way into an open scene, and out of it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use farfield_bake::Source;
use farfield_formats::document::SKY_ENDING;
use farfield_formats::world::Sky;

use super::Workspace;
use crate::editor::action::Selection;
use crate::editor::edit::Edit;
use crate::names::add_skies;

const GONE: &str = "that sky is no longer in the scene";

impl Workspace {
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

    pub(in crate::editor) fn take_dome_from(
        &mut self,
        index: usize,
        photograph: &Path,
    ) -> Result<()> {
        let mut skies = self.document.scene().skies.clone();
        farfield_bake::take_dome_from(photograph, skies.get_mut(index).context(GONE)?)?;
        Ok(self.document.history.apply("Photograph", Edit::Skies(skies))?)
    }
}
