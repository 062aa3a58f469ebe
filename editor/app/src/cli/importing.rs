//! `farfield import`: adds models, heightmaps, maps, textures, sounds and skies to a scene.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use farfield_bake::{
    CopyGuard, Crs, Georeference, ImportHints, ImportKind, ImportPlan, Imported, Library,
    PendingImport, PendingSet, TextureSet, VectorMap, is_container,
};
use farfield_formats::document::{Scene, scene_folder};
use farfield_formats::world::Sky;

use super::additions::Additions;
use super::arguments::{Import, Zone};
use super::{warn, with_bake_context};

/// Files that have been read, and are in no scene yet. Reading takes time, so it is done before the scene is locked.
#[derive(Default)]
struct Pending {
    skies: Vec<Vec<Sky>>,
    texture_sets: Vec<PendingSet>,
    /// A picture for the ground.
    ground_image: Option<PendingImport>,
    heightmaps: Vec<(PendingImport, Georeference)>,
    drapes: Vec<PendingImport>,
    /// Each with the name of its file.
    vector_maps: Vec<(VectorMap, String)>,
    models: Vec<PendingImport>,
    sounds: Vec<PendingImport>,
    /// Why each file that could not be read could not.
    failures: Vec<String>,
}

pub(super) fn import(arguments: &Import) -> Result<()> {
    let Import { scene, files, region, .. } = arguments;
    ensure!(region.is_none_or(|[.., size_m]| size_m > 0.0), "--region needs a SIZE over zero");
    if let Some(code) = arguments.epsg {
        ensure!(
            Crs::of(code).is_some(),
            "--epsg {code} is no coordinate system that Farfield knows"
        );
    }
    let folder = scene_folder(scene);
    // An import takes time, so this copy only guides it. The edit is made on the scene as it is by then.
    let earlier = Scene::load(folder)?;
    arguments.zone.map(|zone| surface_of(&earlier, zone)).transpose()?;
    let plan = plan(arguments, &earlier)?;
    ensure!(
        arguments.epsg.is_none() || !plan.heightmaps.is_empty(),
        "--epsg is for a heightmap that is being imported. For one that the scene has, change its `epsg` field"
    );
    let tidy = |text: &String| plan.scratch.tidy(text);
    let pending = Pending::read(&plan, arguments)?;
    let mut failures: Vec<String> = pending.failures.iter().map(tidy).collect();
    if pending.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }

    let mut library = Library::default();
    if pending.models.len()
        + pending.heightmaps.len()
        + pending.drapes.len()
        + pending.vector_maps.len()
        > 0
    {
        bake_lacking(&mut library, &earlier, folder);
    }
    let (additions, copies) =
        Scene::update(folder, |scene| pending.add_to(scene, &mut library, arguments))
            .with_context(|| format!("{} was not imported", files[0].display()))?;
    copies.into_iter().for_each(CopyGuard::keep);
    failures.extend(additions.failures);
    ensure!(!additions.reports.is_empty() || failures.is_empty(), "{}", failures.join("\nerror: "));
    plan.notes.iter().for_each(|note| eprintln!("note: {note}"));
    warn(&additions.warnings.iter().map(tidy).collect::<Vec<_>>());
    additions.reports.iter().for_each(|report| println!("{report}"));
    additions.advice.iter().for_each(|advice| eprintln!("{advice}"));
    ensure!(failures.is_empty(), "{}\nThe other files were imported.", failures.join("\nerror: "));
    Ok(())
}

/// What the flags say takes the place of what the files' names do.
fn plan(arguments: &Import, scene: &Scene) -> Result<ImportPlan> {
    let Import { files, reading, region, range, zone, material, map, depth, .. } = arguments;
    let is_texture = zone.is_some() || material.is_some() || map.is_some() || *depth;
    let hints = ImportHints {
        kind: reading.kind().or(is_texture.then_some(ImportKind::Image)),
        prefers_terrain: region.is_some() || range.is_some(),
        layout: reading.layout(),
        materials: &scene.materials,
    };
    let mut plan = ImportPlan::of(files, hints).map_err(with_advice)?;
    let pictures: usize = plan.texture_sets.iter().map(|set| set.maps.len()).sum();
    ensure!(
        pictures <= 1 || zone.is_none() && map.is_none() && !depth,
        "--zone, --map and --depth are for one picture, and there are {pictures}"
    );
    match &files[..] {
        [file]
            if is_texture
                && pictures <= 1
                && !plan.texture_sets.is_empty()
                && !is_container(file) =>
        {
            plan.texture_sets =
                vec![TextureSet::chosen(file, material.as_deref(), *map, *depth, &scene.materials)];
        }
        _ => plan
            .texture_sets
            .iter_mut()
            .zip(material.iter().cycle())
            .for_each(|(set, name)| set.rename(name)),
    }
    Ok(plan)
}

/// Adds how to settle a doubt about what a file is.
pub(super) fn with_advice(error: farfield_bake::Error) -> anyhow::Error {
    if error.asks_for_layout() {
        anyhow!("{error}. Say which with --width, --sample or --byte-order")
    } else if error.asks_for_kind() {
        anyhow!("{error}. Or say so with --as")
    } else {
        error.into()
    }
}

/// The index of the ground's surface that `--zone` names.
fn surface_of(scene: &Scene, zone: Zone) -> Result<usize> {
    let zones = scene.ground.zones.len();
    match zone {
        Zone::Number(number) => number
            .checked_sub(1)
            .filter(|&index| index < zones)
            .with_context(|| format!("--zone must be from 1 to {zones}, or `cliff`")),
        Zone::Cliff => Ok(zones),
    }
}

/// What is in the scene already only tells a newcomer where to stand, so a file that fails is no matter.
fn bake_lacking(library: &mut Library, scene: &Scene, folder: &Path) {
    let baked = with_bake_context("Baking", |context| {
        Library::bake_each(library.lacking(scene), folder, context)
    });
    library
        .assets
        .extend(baked.into_iter().filter_map(|(source, asset)| Some((source, asset.ok()?))));
}

impl Pending {
    fn read(plan: &ImportPlan, arguments: &Import) -> Result<Self> {
        let Import { reading, region, range, zone, .. } = arguments;
        let skies = plan.skies.iter().map(|file| Sky::load_all(file)).collect::<Result<_, _>>()?;
        let mut pending = Self { skies, ..Self::default() };
        let picture = plan.texture_sets.iter().flat_map(|set| &set.maps).next();
        if let Some(map) = picture.filter(|_| zone.is_some()) {
            pending.ground_image =
                pending.read_all(std::slice::from_ref(&map.file), ImportKind::Image).pop();
        } else {
            for set in &plan.texture_sets {
                let read = pending.unless_failed(PendingSet::read(set.clone()));
                pending.texture_sets.extend(read);
            }
        }
        for file in &plan.heightmaps {
            let said =
                Georeference { region_m: *region, heights_m: *range, layout: reading.layout() };
            let read = said.or_noted_for(file).and_then(|said| {
                with_bake_context("Importing", |context| {
                    Ok((
                        PendingImport::read(file, ImportKind::Heightmap, said.layout, context)?,
                        said,
                    ))
                })
            });
            let read = pending.unless_failed(read);
            pending.heightmaps.extend(read);
        }
        pending.drapes = pending.read_all(&plan.drapes, ImportKind::Drape);
        for file in &plan.vector_maps {
            let read = pending.unless_failed(VectorMap::read(file));
            pending.vector_maps.extend(
                read.map(|map| (map, file.file_name().unwrap_or_default().display().to_string())),
            );
        }
        pending.models = pending.read_all(&plan.models, ImportKind::Model);
        pending.sounds = pending.read_all(&plan.sounds, ImportKind::Sound);
        Ok(pending)
    }

    fn read_all(&mut self, files: &[PathBuf], kind: ImportKind) -> Vec<PendingImport> {
        let all =
            with_bake_context("Importing", |context| PendingImport::read_all(files, kind, context));
        all.into_iter().filter_map(|read| self.unless_failed(read)).collect()
    }

    fn unless_failed<T>(&mut self, read: farfield_bake::Result<T>) -> Option<T> {
        read.map_err(|error| self.failures.push(with_advice(error).to_string())).ok()
    }

    fn is_empty(&self) -> bool {
        let Self {
            skies,
            texture_sets,
            ground_image,
            heightmaps,
            drapes,
            vector_maps,
            models,
            sounds,
            ..
        } = self;
        ground_image.is_none()
            && [
                skies.len(),
                texture_sets.len(),
                heightmaps.len(),
                drapes.len(),
                vector_maps.len(),
                models.len(),
                sounds.len(),
            ] == [0; 7]
    }

    /// Copies the files into the scene's folder, and has the scene use them. Models come last, since they stand on the
    /// heightmaps and may take the materials.
    fn add_to(
        &self,
        scene: &mut Scene,
        library: &mut Library,
        arguments: &Import,
    ) -> Result<(Additions, Vec<CopyGuard>)> {
        let (folder, mut additions, mut copies) =
            (scene_folder(&arguments.scene), Additions::default(), Vec::new());
        self.skies.iter().for_each(|skies| additions.skies(scene, skies));
        let mut materials = Vec::new();
        for pending in &self.texture_sets {
            let (set, guard) = pending.copy_into(folder)?;
            copies.push(guard);
            materials.extend(additions.texture_set(scene, &set));
        }
        let mut copy = |pending: &PendingImport| -> Result<Imported> {
            let (imported, guard) = pending.copy_into(folder)?;
            copies.push(guard);
            Ok(imported)
        };
        if let Some((image, zone)) = self.ground_image.as_ref().zip(arguments.zone) {
            additions.ground_image(scene, &copy(image)?, surface_of(scene, zone)?);
        }
        for sound in &self.sounds {
            additions.sound(scene, &copy(sound)?);
        }
        for (heightmap, said) in &self.heightmaps {
            bake_lacking(library, scene, folder);
            additions.heightmap(scene, library, &copy(heightmap)?, *said, arguments);
        }
        for (map, name) in &self.vector_maps {
            additions.vector_map(scene, library, map, name);
        }
        for drape in &self.drapes {
            additions.drape(scene, library, &copy(drape)?);
        }

        if !self.models.is_empty() {
            let models = self.models.iter().map(copy).collect::<Result<Vec<_>>>()?;
            bake_lacking(library, scene, folder);
            additions.models(scene, library, &models, &materials, arguments);
        }
        Ok((additions, copies))
    }
}
