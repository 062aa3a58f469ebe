//! The scenes that were opened or saved last, each with a picture.

use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use farfield_formats::document::write_atomically;
use image::{DynamicImage, RgbImage, RgbaImage};

const KEPT: usize = 10;

/// Losing this list loses no work, so a failure to write it is passed over.
pub(super) struct Recent {
    folder: PathBuf,
    /// The newest first.
    pub(super) scenes: Vec<PathBuf>,
}

impl Recent {
    pub(super) fn load(home: &Path) -> Self {
        let mut recent = Self { folder: home.join("recent"), scenes: Vec::new() };
        recent.read();
        recent
    }

    fn read(&mut self) {
        let text = fs::read_to_string(self.folder.join("scenes.ron")).unwrap_or_default();
        self.scenes = ron::from_str(&text).unwrap_or_default();
    }

    pub(super) fn add(&mut self, scene: &Path) {
        self.change(scene, Some(scene.into()));
    }

    pub(super) fn forget(&mut self, scene: &Path) {
        self.change(scene, None);
        _ = fs::remove_file(self.picture_file(scene));
    }

    fn change(&mut self, removed: &Path, first: Option<PathBuf>) {
        // Another editor may have added to it.
        self.read();
        self.scenes.retain(|other| other != removed);
        self.scenes.splice(..0, first);
        for old in self.scenes.split_off(KEPT.min(self.scenes.len())) {
            _ = fs::remove_file(self.picture_file(&old));
        }
        if let Ok(text) = ron::to_string(&self.scenes) {
            _ = write_atomically(&self.folder.join("scenes.ron"), text.as_bytes());
        }
    }

    fn picture_file(&self, scene: &Path) -> PathBuf {
        self.folder.join(format!("{:016x}.jpg", rustc_hash::FxBuildHasher.hash_one(scene)))
    }

    pub(super) fn picture(&self, scene: &Path) -> Option<RgbImage> {
        Some(image::open(self.picture_file(scene)).ok()?.into_rgb8())
    }

    pub(super) fn set_image(&self, scene: &Path, picture: RgbaImage) {
        let file = self.picture_file(scene);
        std::thread::spawn(move || {
            let small =
                DynamicImage::from(picture).resize_to_fill(192, 108, image::imageops::Triangle);
            _ = small.into_rgb8().save(file);
        });
    }
}
