//! An open scene and its folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use farfield_bake::Library;
use farfield_formats::document::{SCENE_FILE, Scene, scene_folder, write_atomically};
use farfield_samples::Sample;
use tempfile::TempDir;

use super::history::History;

pub(super) struct Document {
    pub(super) history: History,
    /// What it is published as.
    pub(super) name: String,
    folder: PathBuf,
    /// Holds the folder of a scene that was never saved, so that it can import like any other.
    scratch: Option<TempDir>,
}

impl Document {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let folder = scene_folder(path);
        let history = History::new(Scene::load(folder)?);
        Ok(Self {
            history,
            name: farfield_bake::scene_name(folder)?,
            folder: std::path::absolute(folder)?,
            scratch: None,
        })
    }

    /// A copy of the sample, or a new scene.
    pub(super) fn untitled(sample: Option<Sample>) -> Result<Self> {
        let scratch = tempfile::tempdir().context("no temporary folder")?;
        let folder = scratch.path().join(sample.map_or("untitled", |sample| sample.name));
        match sample {
            Some(sample) => sample.write_into(&folder)?,
            None => Scene::starter().save(&folder)?,
        }
        Ok(Self { scratch: Some(scratch), ..Self::open(&folder)? })
    }

    pub(super) fn scene(&self) -> &Scene {
        self.history.scene()
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `None` until the user has chosen one.
    pub(super) fn home(&self) -> Option<&Path> {
        self.scratch.is_none().then_some(&self.folder)
    }

    /// Saves into the folder at `path`, which is the scene's from then on. If that is a new one,
    /// `assets/` and the files that it uses go with it.
    pub(super) fn save_in(&mut self, path: &Path, library: &Library) -> Result<()> {
        let folder = std::path::absolute(scene_folder(path))?;
        let here = self.folder.canonicalize().unwrap_or_else(|_| self.folder.clone());
        if folder != self.folder && folder.canonicalize().ok().as_ref() != Some(&here) {
            ensure!(
                !folder.join(SCENE_FILE).exists(),
                "{}: another scene is already there",
                folder.display()
            );
            let mut used: Vec<PathBuf> =
                library.assets.values().flat_map(|asset| asset.files.clone()).collect();
            list_files(&here.join("assets"), &mut used)?;
            // A painted layer that could not be read is still the user's.
            let painted = self.scene().features.iter().filter_map(|feature| feature.shape.file());
            used.extend(
                painted
                    .filter(|file| library.painting(file).is_none())
                    .map(|file| file.under(&here))
                    .filter(|file| file.is_file()),
            );
            for (file, name) in
                used.iter().filter_map(|file| Some((file, file.strip_prefix(&here).ok()?)))
            {
                let (copy, content) = (
                    folder.join(name),
                    fs::read(file).with_context(|| file.display().to_string())?,
                );
                ensure!(
                    fs::read(&copy).ok().is_none_or(|there| there == content),
                    "{}: a different file is already there",
                    copy.display()
                );
                write_atomically(&copy, &content).with_context(|| copy.display().to_string())?;
            }
        }
        library.save(self.scene(), &folder)?;
        self.history.mark_saved();
        (self.name, self.folder, self.scratch) =
            (farfield_bake::scene_name(&folder)?, folder, None);
        Ok(())
    }
}

fn list_files(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !folder.is_dir() {
        return Ok(());
    }
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let entry = entry?;
        match entry.file_type()? {
            kind if kind.is_dir() => list_files(&entry.path(), files)?,
            kind if kind.is_file() => files.push(entry.path()),
            _ => {}
        }
    }
    Ok(())
}
