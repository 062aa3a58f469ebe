//! The scenes that come with Farfield.

use std::path::Path;
use std::{fs, io};

use include_dir::{Dir, include_dir};

/// A scene, embedded.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// What `--from` calls it.
    pub name: &'static str,
    /// One line for the gallery.
    pub summary: &'static str,
    /// Its `scene.ron`.
    pub document: &'static str,
    /// Its first view, as a JPEG. `./dev pictures` draws it.
    pub thumbnail: &'static [u8],
    /// The one folder beside its document, if it has any, with that folder's name.
    files: Option<(&'static str, &'static Dir<'static>)>,
}

macro_rules! sample {
    ($folder:literal, $name:literal, $summary:literal) => {
        Sample {
            name: $name,
            summary: $summary,
            document: include_str!(concat!("../", $folder, $name, "/scene.ron")),
            thumbnail: include_bytes!(concat!("../thumbnails/", $name, ".jpg")),
            files: None,
        }
    };
}

static VALLEY_PAINT: Dir = include_dir!("$CARGO_MANIFEST_DIR/valley/paint");

/// `cargo run -p farfield-samples --example workshop -- models` makes these.
static MODELS: Dir = include_dir!("$CARGO_MANIFEST_DIR/models/assets");

/// With `materials`, it makes these.
static MATERIALS: Dir = include_dir!("$CARGO_MANIFEST_DIR/materials/assets");

/// Its states of the sky are the presets.
pub const SKIES: Sample =
    sample!("", "skies", "One coast from dawn to a moonlit night, and under alien suns");

macro_rules! thumbnails {
    ($($view:literal),*) => { [$(include_bytes!(concat!("../thumbnails/skies/", $view, ".jpg"))),*] };
}

/// A JPEG for each state of [`SKIES`], in order. `./dev pictures` draws them.
pub const SKY_THUMBNAILS: [&[u8]; 10] = thumbnails!(
    "sunset",
    "dawn",
    "noon",
    "overcast",
    "afterglow",
    "night",
    "alien",
    "storm",
    "rain",
    "snow"
);

/// Finished scenes.
pub const SAMPLES: [Sample; 7] = [
    Sample {
        files: Some(("paint", &VALLEY_PAINT)),
        ..sample!("", "valley", "A painted glen, its river and a lake among snowy peaks")
    },
    Sample {
        files: Some(("assets", &MODELS)),
        ..sample!("", "models", "A ship, a lighthouse and a ruined abbey on a headland")
    },
    Sample {
        files: Some(("assets", &MATERIALS)),
        ..sample!(
            "",
            "materials",
            "A courtyard of flat walls, with all of its relief in the shader"
        )
    },
    SKIES,
    sample!("", "planet", "A world of the Earth's size, from orbit down to a beach"),
    sample!("", "islands", "Palms, jungle and ferns, all grown from a few rules"),
    sample!("", "highlands", "A tarn above a waterfall, and rivers from the seed"),
];

/// Kinds of landscape. Each is a scene to start from, and lends its terrain to any other.
pub const PRESETS: [Sample; 5] = [
    sample!("presets/", "alpine", "High ridges, gullies and snowfields"),
    sample!("presets/", "hills", "Green downs with ponds"),
    sample!("presets/", "canyon", "Red mesas cut by a river"),
    sample!("presets/", "dunes", "A sea of sand under a low sun"),
    sample!("presets/", "reefs", "Steep islands in clear water"),
];

/// Kinds of planet. Each is a scene to start from, and lends its terrain to any other.
pub const PLANETS: [Sample; 4] = [
    sample!("planets/", "earthlike", "Oceans, ranges, deserts and ice caps"),
    sample!("planets/", "desert", "Rust and sand under thin air"),
    sample!("planets/", "ice", "Glaciers in a last belt of open sea"),
    sample!("planets/", "moon", "Craters of every size, and no air"),
];

impl Sample {
    /// The samples, then the presets.
    pub fn all() -> impl Iterator<Item = Self> {
        SAMPLES.into_iter().chain(PRESETS).chain(PLANETS)
    }

    /// The one of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|sample| sample.name == name)
    }

    /// Writes the scene's files into `folder`.
    pub fn write_into(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        for (name, file) in
            self.files.iter().flat_map(|(name, files)| files.files().map(move |file| (name, file)))
        {
            let copy = folder.join(name).join(file.path());
            if fs::read(&copy).is_ok_and(|there| there != file.contents()) {
                return Err(io::Error::other(format!(
                    "a different {} is already there",
                    copy.display()
                )));
            }
            fs::create_dir_all(folder.join(name))?;
            fs::write(copy, file.contents())?;
        }
        fs::write(folder.join("scene.ron"), self.document)
    }
}
