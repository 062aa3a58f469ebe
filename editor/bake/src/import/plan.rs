//! Sorts any mix of files, folders and zips into the things that they hold.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use farfield_formats::document::{Material, SKY_ENDING};
use farfield_formats::features::modifiers::RawLayout;
use rayon::prelude::*;

use super::unpacking::{Scratch, Unpacker, is_container};
use super::{Finder, ending_of};
use crate::error::InFile;
use crate::features::models::{ModelFile, refusal_by_ending};
use crate::{Error, Heightmap, ImportKind, Mosaic, Result, Source, TextureSet, VectorMap};

/// Where a model comes in several formats, the one that is first here is taken: it keeps most.
const BEST_FORMATS: [&str; 7] = ["glb", "gltf", "fbx", "dae", "obj", "ply", "stl"];

/// More files than this that cannot be read are not named.
const MOST_NAMED: usize = 10;

/// What an import is to make of some files.
#[derive(Debug, Default)]
pub struct ImportPlan {
    /// Each becomes a material, or adds to one.
    pub texture_sets: Vec<TextureSet>,
    /// Those that adjoin are joined into one file already.
    pub heightmaps: Vec<PathBuf>,
    /// Each brings the files that it names.
    pub models: Vec<PathBuf>,
    /// Maps and aerial pictures.
    pub drapes: Vec<PathBuf>,
    /// GPX and GeoJSON.
    pub vector_maps: Vec<PathBuf>,
    /// Recordings.
    pub sounds: Vec<PathBuf>,
    /// Files of skies.
    pub skies: Vec<PathBuf>,
    /// What was left out or joined, and why.
    pub notes: Vec<String>,
    /// Holds the files that were unpacked or joined.
    pub scratch: Scratch,
}

/// What is known besides the files.
#[derive(Clone, Copy, Default)]
pub struct ImportHints<'a> {
    /// What the user says that they are. Of the files in a folder or a zip, only those that can be so are taken.
    pub kind: Option<ImportKind>,
    /// Whether a picture that may be heights is terrain, whatever its name.
    pub prefers_terrain: bool,
    /// For heightmaps that are joined.
    pub layout: RawLayout,
    /// The scene's, which pictures may belong to.
    pub materials: &'a [Material],
}

/// Files by what they can be. Pictures are sorted last, since that depends on the rest.
#[derive(Default)]
struct Sorter {
    plan: ImportPlan,
    pictures: Vec<PathBuf>,
    /// Those that came in a folder or a zip, where the user has not picked them.
    unpicked: BTreeSet<PathBuf>,
    /// Why each file that is of no known kind is not.
    refusals: Vec<Error>,
}

impl ImportPlan {
    /// The plan has at least one thing or one note. Only models are read, and those only if pictures come with them.
    pub fn of(paths: &[PathBuf], hints: ImportHints) -> Result<Self> {
        let mut sorter = Sorter::default();
        match sorter.sort(paths, hints) {
            Ok(()) => Ok(sorter.plan),
            Err(error) => Err(error.renamed(|text| sorter.plan.scratch.tidy(text))),
        }
    }

    fn count(&self) -> usize {
        let files = [
            &self.heightmaps,
            &self.models,
            &self.sounds,
            &self.skies,
            &self.drapes,
            &self.vector_maps,
        ];
        self.texture_sets.len() + files.map(Vec::len).iter().sum::<usize>()
    }
}

impl Sorter {
    fn sort(&mut self, paths: &[PathBuf], hints: ImportHints) -> Result<()> {
        let mut seen = BTreeSet::new();
        for path in paths.iter().filter(|path| seen.insert(*path)) {
            path.metadata().in_file(path)?;
            if is_container(path) {
                self.add_container(path, hints)?;
            } else {
                self.add_picked(path, hints, paths.len() > 1);
            }
        }
        self.sort_pictures(hints)?;
        self.join_heightmaps(hints.layout)?;
        // Packs carry the files of other programs beside those that are read, which matters only where no model is.
        let is_missed =
            |error: &&Error| self.plan.models.is_empty() || !self.unpicked.contains(error.file());
        let missed: Vec<_> = self.refusals.iter().filter(is_missed).take(MOST_NAMED).collect();
        if self.plan.count() == 0 {
            let nothing =
                || Error::new(&paths[0], "it holds no model, texture, heightmap or sound");
            return Err(missed
                .into_iter()
                .cloned()
                .reduce(Error::followed_by)
                .unwrap_or_else(nothing));
        }
        self.plan.notes.extend(missed.iter().map(|error| format!("{error}. It is left out")));
        self.plan.notes = self.plan.notes.iter().map(|note| self.plan.scratch.tidy(note)).collect();
        Ok(())
    }

    fn add_picked(&mut self, file: &Path, hints: ImportHints, has_company: bool) {
        // People pick a model with its library and its buffers, which it brings anyway.
        let is_companion = Source::ends_in(file, &["mtl", "bin"]) || Heightmap::is_sidecar(file);
        if has_company && is_companion {
            return;
        }
        if Source::ends_in(file, &[SKY_ENDING]) {
            return self.plan.skies.push(file.into());
        }
        if hints.kind.is_none() && VectorMap::is_one(file) {
            return self.plan.vector_maps.push(file.into());
        }
        match hints.kind.map_or_else(|| ImportKind::of(file), Ok) {
            Ok(kind) => self.add(file, kind, hints),
            Err(refusal) => self.refusals.push(refusal),
        }
    }

    fn add_container(&mut self, container: &Path, hints: ImportHints) -> Result<()> {
        let earlier = self.plan.models.len();
        for file in Unpacker::files_in(container, &mut self.plan.scratch)? {
            let is_picture = Source::ends_in(&file, Source::IMAGE_ENDINGS);
            let said = hints.kind.filter(|kind| {
                is_picture
                    && [ImportKind::Image, ImportKind::Heightmap, ImportKind::Drape].contains(kind)
            });
            match said.or_else(|| ImportKind::of(&file).ok()) {
                _ if Heightmap::is_sidecar(&file) => {}
                None if hints.kind.is_none() && VectorMap::is_one(&file) => {
                    self.plan.vector_maps.push(file.clone());
                }
                Some(kind) if hints.kind.is_none_or(|said| said == kind) => {
                    self.add(&file, kind, hints);
                }
                Some(_) => {}
                None => self.refusals.extend(refusal_by_ending(&file)),
            }
            self.unpicked.insert(file);
        }
        let delivered = self.plan.models.split_off(earlier);
        let kept = in_best_formats(&delivered);
        if let twins @ 1.. = delivered.len() - kept.len() {
            self.plan.notes.push(format!(
                "left out {twins} of the models, since each comes in a better format too"
            ));
        }
        self.plan.models.extend(kept);
        Ok(())
    }

    fn add(&mut self, file: &Path, kind: ImportKind, hints: ImportHints) {
        let may_be_a_map = || {
            hints.kind.is_none()
                && !hints.prefers_terrain
                && Source::ends_in(file, Source::IMAGE_ENDINGS)
                && !Heightmap::is_georeferenced(file)
        };
        match kind {
            ImportKind::Model => &mut self.plan.models,
            ImportKind::Sound => &mut self.plan.sounds,
            ImportKind::Drape => &mut self.plan.drapes,
            ImportKind::Heightmap if !may_be_a_map() => &mut self.plan.heightmaps,
            ImportKind::Heightmap | ImportKind::Image | ImportKind::Picture => &mut self.pictures,
        }
        .push(file.into());
    }

    fn sort_pictures(&mut self, hints: ImportHints) -> Result<()> {
        if self.pictures.is_empty() {
            return Ok(());
        }
        let needs = ModelNeeds::of(&self.plan.models);
        self.pictures
            .retain(|file| file.canonicalize().is_ok_and(|file| !needs.images.contains(&file)));
        let sets = TextureSet::group(&self.pictures, hints.materials);
        let sure = sets.iter().filter(|set| set.is_surely_a_material).count();
        let is_wanted = |set: &TextureSet| match self.plan.models.len() {
            _ if set.maps.iter().any(|map| !self.unpicked.contains(&map.file)) => true,
            // The other pictures of a delivery are mostly previews.
            0 => set.is_surely_a_material || sure == 0,
            _ => needs.lacks_maps && (set.is_surely_a_material || sets.len() == 1),
        };
        let (wanted, unwanted): (Vec<_>, Vec<_>) = sets.iter().cloned().partition(is_wanted);
        let unused: Vec<_> = unwanted
            .iter()
            .flat_map(|set| &set.maps)
            .filter_map(|map| map.file.file_name())
            .collect();
        if let Some(first) = unused.first().map(|name| name.display()) {
            let count = unused.len();
            self.plan.notes.push(format!(
                "left out {count} of the pictures, such as {first}, since nothing uses them"
            ));
        }
        let doubtful =
            wanted.iter().filter(|set| !set.is_surely_a_material && hints.kind.is_none());
        let doubtful: Vec<_> =
            doubtful.flat_map(|set| &set.maps).map(|map| map.file.clone()).collect();
        // A flat tile of a web map shows no sign of its heights, but its neighbours do.
        for mosaic in Mosaic::group(&doubtful)? {
            if mosaic.files().iter().any(|file| Heightmap::is_one(file)) {
                self.plan.heightmaps.extend_from_slice(mosaic.files());
            }
        }
        let terrain: BTreeSet<_> = self.plan.heightmaps.iter().collect();
        for mut set in wanted {
            set.maps.retain(|map| !terrain.contains(&map.file));
            if !(set.maps.is_empty() && set.notes.is_empty()) {
                self.plan.texture_sets.push(set);
            }
        }
        Ok(())
    }

    fn join_heightmaps(&mut self, layout: RawLayout) -> Result<()> {
        let plan = &mut self.plan;
        if plan.heightmaps.len() < 2 {
            return Ok(());
        }
        for mosaic in Mosaic::group(&std::mem::take(&mut plan.heightmaps))? {
            if let [only] = mosaic.files() {
                plan.heightmaps.push(only.clone());
                continue;
            }
            let name = format!("{}.tif", mosaic.name());
            let joined = plan.scratch.folder()?.join(&name);
            plan.notes.extend(mosaic.write(&joined, layout)?);
            plan.notes.push(format!("joined {} tiles into {name}", mosaic.files().len()));
            plan.heightmaps.push(joined);
        }
        Ok(())
    }
}

/// Each of the `models` in only its best format. Asset sites deliver several.
fn in_best_formats(models: &[PathBuf]) -> Vec<PathBuf> {
    let rank = |file: &Path| BEST_FORMATS.iter().position(|ending| *ending == ending_of(file));
    let name = |file: &Path| {
        let mut stem = Path::new(file.file_stem().unwrap_or_default());
        // Some converters add their ending to the one before.
        if rank(stem).is_some() {
            stem = Path::new(stem.file_stem().unwrap_or_default());
        }
        stem.to_string_lossy().to_lowercase()
    };
    let mut best = BTreeMap::new();
    for file in models {
        let known = best.entry(name(file)).or_insert(rank(file));
        *known = rank(file).min(*known);
    }
    models.iter().filter(|file| best[&name(file)] == rank(file)).cloned().collect()
}

/// What some models have to do with the pictures beside them.
#[derive(Default)]
struct ModelNeeds {
    /// The canonical paths of those that they name.
    images: BTreeSet<PathBuf>,
    /// Whether any has texture coordinates for a colour map, and names none that is there.
    lacks_maps: bool,
}

impl ModelNeeds {
    /// A model that cannot be read needs nothing. Its own import says why.
    fn of(models: &[PathBuf]) -> Self {
        let read =
            models.par_iter().filter_map(|file| ModelFile::read(file, &Finder::anywhere()).ok());
        let each = read.map(|model| Self {
            images: model.image_files().collect(),
            lacks_maps: model.lacks_maps(),
        });
        each.reduce(Self::default, |mut all, mut more| {
            all.images.append(&mut more.images);
            Self { lacks_maps: all.lacks_maps || more.lacks_maps, ..all }
        })
    }
}
