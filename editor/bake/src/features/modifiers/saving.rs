//! Writes a scene together with what is painted in it.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Scene, SceneLock};

use crate::{Asset, Library, PaintLayer, Result, Source};

impl Library {
    /// Writes the scene into `folder`: first its painted layers, then the document that names them,
    /// and only then removes the layers that the document named before. So wherever it is stopped,
    /// the folder holds one whole scene. A layer that could not be read is left alone.
    pub fn save(&self, scene: &Scene, folder: &Path) -> Result<()> {
        let lock = SceneLock::acquire(folder)?;
        self.save_like(scene, lock.found(), &lock).map(drop)
    }

    /// Saves the scene as [`Self::save`] does, keeping the comments and layout of the document `earlier`. Returns what
    /// the document holds now.
    pub fn save_like(&self, scene: &Scene, earlier: &[u8], lock: &SceneLock) -> Result<Vec<u8>> {
        let folder = lock.folder();
        let painted = |scene: &Scene| -> Vec<(AssetPath, &Arc<PaintLayer>)> {
            let files = scene.features.iter().filter_map(|modifier| modifier.shape.file());
            files.filter_map(|file| Some((file.clone(), self.painting(file)?))).collect()
        };
        let has_paint = self.assets.values().any(|asset| asset.as_painting().is_some());
        let saved = has_paint.then(|| Scene::load(folder).ok()).flatten();
        let (before, after) = (saved.as_ref().map(painted).unwrap_or_default(), painted(scene));
        after.iter().try_for_each(|(path, painting)| painting.save(&path.under(folder)))?;
        let written = scene.save_like(earlier, lock)?;
        for (path, painting) in
            before.iter().filter(|(path, _)| after.iter().all(|(kept, _)| kept != path))
        {
            let file = path.under(folder);
            if *path == painting.path() && PaintLayer::read(&file).is_ok() {
                // One that stays behind costs only its space.
                _ = fs::remove_file(file);
            }
        }
        Ok(written)
    }

    /// Reads the scene's painted layers that are in `folder` and not here yet.
    pub fn take_paint(&mut self, scene: &Scene, folder: &Path) {
        for (source, _) in self.lacking(scene) {
            if let Source::Paint(path) = &source
                && let Ok(painting) = PaintLayer::read(&path.under(folder))
            {
                self.assets.insert(source, Asset::paint(painting));
            }
        }
    }
}
