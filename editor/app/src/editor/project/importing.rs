//! Where an imported file goes in an open scene.

use std::path::PathBuf;

use anyhow::{Result, bail};
use farfield_bake::{ImportKind, Imported, PaintLayer, Source};
use farfield_formats::document::AssetPath;

use super::Project;
use crate::editor::document::Edit;
use crate::editor::imports::{ImportedFile, Request};
use crate::editor::log::Log;
use crate::editor::registry;
use crate::map_names::MapName;

impl Project {
    /// A picture goes to the selected entity, if that takes pictures.
    pub(in crate::editor) fn import(&mut self, file: PathBuf) -> Result<()> {
        for plugin in registry::plugins() {
            if plugin.open_file(&file, &mut self.state)? {
                return Ok(());
            }
        }
        let active = registry::active(&self.state);
        let target = active.kind.info().takes_images.then_some(active.id);
        // A grey picture is meant as a texture if there is something for it to go on.
        let name = MapName::of(&file);
        let has_company =
            self.state.imports.files().any(|other| MapName::of(other).material == name.material);
        let is_wanted = target.is_some()
            || has_company
            || name.is_surely_a_map(&self.state.document.scene().materials);
        let is_image = is_wanted && Source::ends_in(&file, Source::IMAGE_ENDINGS);
        self.state
            .imports
            .add(Request { target, ..Request::new(file, is_image.then_some(ImportKind::Image)) });
        Ok(())
    }

    /// Imports `file` as what `old` was.
    pub(in crate::editor) fn find_again(&mut self, old: AssetPath, file: PathBuf) -> Result<()> {
        let mut request = Request::new(file, Some(ImportKind::Image));
        match self
            .state
            .preview
            .sources
            .iter()
            .find(|source| source.paths().any(|path| *path == old))
        {
            Some(Source::Model(_)) => request.kind = Some(ImportKind::Model),
            Some(Source::Heightmap(_, layout)) => {
                (request.kind, request.georeference.layout) =
                    (Some(ImportKind::Heightmap), *layout);
            }
            Some(Source::Paint(_)) => {
                let new = self.state.preview.library.keep(PaintLayer::read(&request.file)?);
                self.state.preview.forgive(&Source::Paint(new.clone()));
                return self.relink(&old, &new);
            }
            Some(Source::Picture(_)) => request.kind = Some(ImportKind::Picture),
            Some(Source::Sound(_)) => request.kind = Some(ImportKind::Sound),
            Some(Source::Image(_) | Source::Map(_)) => {}
            None => bail!("the scene no longer uses {old}"),
        }
        self.state.imports.add(Request { replaces: Some(old), ..request });
        Ok(())
    }

    fn relink(&mut self, old: &AssetPath, new: &AssetPath) -> Result<()> {
        let mut scene = self.state.document.scene().clone();
        scene.relink(old, new);
        // The file may have come back to where it was.
        self.state.preview.retry();
        if scene != *self.state.document.scene() {
            self.state.document.history.apply("Relink", Edit::scene(scene))?;
        }
        Ok(())
    }

    /// Puts a file that has been imported to the use that was asked for. If that fails, its copy is removed.
    pub(super) fn adopt(&mut self, file: ImportedFile, log: &mut Log) -> Result<()> {
        let path = file.imported.source.path();
        self.state.document.history.end_gesture();
        if let Some(old) = &file.request.replaces {
            self.relink(old, path)?;
            log.note(format!("{path} takes the place of {old}"));
        } else {
            for plugin in registry::plugins() {
                if plugin.adopt(&file, &mut self.state, log)? {
                    break;
                }
            }
        }
        let ImportedFile { imported: Imported { source, asset }, copies, .. } = file;
        copies.keep();
        self.state.preview.add(source, asset, log);
        Ok(())
    }
}
