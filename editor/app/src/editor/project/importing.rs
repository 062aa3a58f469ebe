//! Where an imported file goes in an open scene.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use farfield_bake::{CopyGuard, Georeference, Heightmap, ImportKind, Imported, PaintLayer, Source};
use farfield_formats::document::AssetPath;

use super::Project;
use crate::editor::document::Edit;
use crate::editor::imports::{Arrival, ImportedFiles, Request, Subject};
use crate::editor::log::Log;
use crate::editor::registry;

impl Project {
    /// Imports any mix of files, folders and zips. A single picture goes to the selected entity, if that takes pictures.
    pub(in crate::editor) fn import(&mut self, paths: Vec<PathBuf>) {
        let (active, scene) = (registry::active(&self.state), self.state.scene());
        let is_picture = |file: &Path| {
            Source::ends_in(file, Source::IMAGE_ENDINGS)
                && !Heightmap::is_georeferenced(file)
                && ImportKind::of(file).ok() != Some(ImportKind::Drape)
        };
        let request = match &paths[..] {
            [file] if active.kind.info().takes_images && is_picture(file) => {
                Request::picture(file.clone(), Some(active.id), None, scene)
            }
            _ => Subject::Unsorted(paths, scene.materials.clone()).into(),
        };
        self.state.imports.add(request);
    }

    /// Imports `file` as what `old` was.
    pub(in crate::editor) fn find_again(&mut self, old: AssetPath, file: PathBuf) -> Result<()> {
        let uses_it = |source: &&Source| source.paths().any(|path| *path == old);
        let mut georeference = Georeference::default();
        let kind = match self.state.preview.sources.iter().find(uses_it) {
            Some(Source::Model(_)) => ImportKind::Model,
            Some(Source::Heightmap(_, layout)) => {
                georeference.layout = *layout;
                ImportKind::Heightmap
            }
            Some(Source::Paint(_)) => {
                let new = self.state.preview.library.keep(PaintLayer::read(&file)?);
                self.state.preview.forgive(&Source::Paint(new.clone()));
                return self.relink(&old, &new);
            }
            Some(Source::Picture(_)) => ImportKind::Picture,
            Some(Source::Drape(_)) => ImportKind::Drape,
            Some(Source::Sound(_)) => ImportKind::Sound,
            Some(Source::Image(_) | Source::Map(_)) => ImportKind::Image,
            None => bail!("the scene no longer uses {old}"),
        };
        self.state.imports.add(Request {
            replaces: Some(old),
            georeference,
            ..Request::new(file, kind)
        });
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

    pub(super) fn receive(&mut self, arrival: Arrival, log: &mut Log) -> Result<()> {
        match arrival {
            Arrival::Files(files) => self.adopt(*files, log),
            Arrival::Unbaked(files) => files.iter().try_for_each(|file| self.open_unbaked(file)),
        }
    }

    fn open_unbaked(&mut self, file: &Path) -> Result<()> {
        for plugin in registry::plugins() {
            if plugin.open_file(file, &mut self.state)? {
                break;
            }
        }
        Ok(())
    }

    /// Puts files that have been imported to the use that was asked for. If that fails, their copies are removed.
    fn adopt(&mut self, files: ImportedFiles, log: &mut Log) -> Result<()> {
        files.failures.iter().for_each(|failure| log.error(failure));
        self.state.document.history.end_gesture();
        if let Some((old, new)) = files.request.replaces.as_ref().zip(files.baked.first()) {
            self.relink(old, new.source.path())?;
            log.note(format!("{} takes the place of {old}", new.source.path()));
        } else {
            for plugin in registry::plugins() {
                if plugin.adopt(&files, &mut self.state, log)? {
                    break;
                }
            }
        }
        files.copies.into_iter().for_each(CopyGuard::keep);
        for Imported { source, asset } in files.baked {
            self.state.preview.add(source, asset, log);
        }
        Ok(())
    }
}
