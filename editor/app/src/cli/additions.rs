//! Has a scene use files that have been copied into its folder, and words what was done.

use farfield_bake::{Baked, Georeference, Imported, ImportedSet, Library, VectorMap};
use farfield_engine::{Controls, instance_bounds};
use farfield_formats::document::{Modifier, Object, Scene, Sound, Up};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Sky;
use farfield_world::Floor;

use super::arguments::Import;
use crate::names::{add_skies, free_name};
use crate::placement::{
    NewModel, NewObjects, Sizing, Surroundings, assign_by_name, fit_world, lay_drape,
    lay_heightmap, lay_vectors, place, split, stem_of, wants_fitting,
};

/// What an import has to tell.
#[derive(Default)]
pub(super) struct Additions {
    /// A line for each thing that was added.
    pub(super) reports: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// Why each file that was read could not be used.
    pub(super) failures: Vec<String>,
    /// What was guessed, and what the user can do next.
    pub(super) advice: Vec<String>,
}

impl Additions {
    pub(super) fn skies(&mut self, scene: &mut Scene, skies: &[Sky]) {
        add_skies(&mut scene.skies, skies.to_vec());
        self.reports.push(format!("Added the sky {:?}", scene.skies[scene.skies.len() - 1].name));
    }

    /// Returns the name of its material, unless all of its pictures were left out.
    pub(super) fn texture_set(&mut self, scene: &mut Scene, set: &ImportedSet) -> Option<String> {
        self.advice.extend(set.notes().iter().map(|note| format!("note: {note}")));
        let index = set.add_to(&mut scene.materials)?;
        let material = &scene.materials[index];
        self.reports.extend(set.roles_in(material).map(|(path, roles)| {
            format!("Added {path} as the {roles} map of the material {:?}", material.name)
        }));
        Some(material.name.clone())
    }

    pub(super) fn ground_image(&mut self, scene: &mut Scene, image: &Imported, surface: usize) {
        let path = image.source.path();
        if let Some(surface) = scene.ground.surface_mut(surface) {
            (surface.image, surface.material) = (Some(path.clone()), None);
            self.reports.push(format!("Laid {path} on the ground"));
        }
    }

    pub(super) fn sound(&mut self, scene: &mut Scene, Imported { source, asset }: &Imported) {
        let (path, is_taken) =
            (source.path(), |name: &str| scene.sounds.iter().any(|sound| sound.name == name));
        let name = free_name(&stem_of(path), is_taken);
        self.reports.push(format!("Added {path} as the sound {name:?}, which is heard everywhere"));
        self.warnings.extend_from_slice(&asset.warnings);
        scene.sounds.push(Sound::of(name, path.clone()));
    }

    pub(super) fn heightmap(
        &mut self,
        scene: &mut Scene,
        library: &mut Library,
        Imported { source, asset }: &Imported,
        said: Georeference,
        arguments: &Import,
    ) {
        let (path, Some(heights)) = (source.path(), asset.as_heightmap()) else { return };
        let feature = lay_heightmap(path, heights, said, &first_view(scene, library).1, scene);
        if let Shape::Heightmap(map) = &feature.shape {
            let [x, z] = [0, 1].map(|axis| map.at_m[axis] - f64::from(map.size_m[axis]) / 2.0);
            let ([width, length], [low, high]) = (map.size_m, map.heights_m);
            self.reports.push(format!(
                "Laid {path} from corner ({x}, {z}) over {width} x {length} m, with heights from {low} m to {high} m"
            ));
        }
        self.warnings
            .extend(asset.warnings.iter().cloned().chain(heights.size_warning(path, said)));
        let (fits, index) = (
            arguments.fit_world || !arguments.keep_world && wants_fitting(scene, heights, said),
            scene.features.len(),
        );
        scene.features.push(Modifier { epsg: arguments.epsg, ..feature });
        library.assets.insert(source.clone(), asset.clone());
        if fits {
            self.reports.extend(fit_world(scene, index, library));
        }
        if let Shape::Heightmap(map) = &mut scene.features[index].shape {
            map.edge_m = arguments.edge.unwrap_or(map.edge_m);
        }
    }

    pub(super) fn drape(
        &mut self,
        scene: &mut Scene,
        library: &mut Library,
        Imported { source, asset }: &Imported,
    ) {
        let Some(picture) = asset.as_drape() else { return };
        let (drape, report) =
            lay_drape(source.path(), picture, &first_view(scene, library).1, scene, library);
        self.reports.push(report);
        scene.drapes.push(drape);
    }

    /// `name` is its file's.
    pub(super) fn vector_map(
        &mut self,
        scene: &mut Scene,
        library: &mut Library,
        map: &VectorMap,
        name: &str,
    ) {
        let controls = first_view(scene, library).1;
        match lay_vectors(map, name, scene, library, &controls) {
            Ok(mut laid) => {
                self.reports.push(laid.report);
                self.warnings.append(&mut laid.warnings);
            }
            Err(error) => self.failures.push(error.to_string()),
        }
    }

    /// `materials` are the names of those that came with the models.
    pub(super) fn models(
        &mut self,
        scene: &mut Scene,
        library: &mut Library,
        imported: &[Imported],
        materials: &[String],
        arguments: &Import,
    ) {
        self.warnings.extend(imported.iter().flat_map(|each| each.asset.warnings.clone()));
        let models: Vec<_> = imported.iter().filter_map(NewModel::of).collect();
        let (Baked { manifest: world, placed, .. }, controls) = &first_view(scene, library);
        let last = placed.get(scene.objects.len().wrapping_sub(1)).and_then(Option::as_ref);
        let last =
            last.map(|last| instance_bounds(last.bounds, &controls.space().show(&last.instance)));
        let said = Sizing { unit: arguments.unit, up: arguments.up, fits: arguments.fit };
        let NewObjects { objects, settings, sizes, guesses, .. } =
            place(&models, said, None, Surroundings { scene, world, controls, last });
        scene.models = settings;
        self.advice.extend(guesses.iter().map(|guess| format!("note: {guess}")));
        if !guesses.is_empty() {
            self.advice.push(
                "If the unit or the axis is wrong, change it in the editor, or remove the object and import it with --unit or --up."
                    .into(),
            );
        }
        for ((mut object, size), NewModel { path, model }) in
            objects.into_iter().zip(sizes).zip(models)
        {
            let assigned = assign_by_name(&mut object, model, materials);
            self.advice.extend(assigned.iter().map(|note| format!("note: {note}")));
            let turned = if object.rotation_deg[0] == Up::Z.tilt_deg() {
                ", with its Z axis up"
            } else {
                ""
            };
            self.reports
                .push(format!("Placed {path} in the first view at scale {}{turned}", object.scale));
            self.advice.push(format!("{} is {size}.", object.name));
            match (arguments.split, model.pieces.len()) {
                (true, pieces @ 1..) => {
                    self.reports.push(format!("Split {path} into {pieces} objects"));
                    scene.objects.extend(split(
                        &object,
                        model,
                        controls.floor(),
                        &mut scene.models,
                    ));
                    continue;
                }
                (true, 0) => {
                    self.warnings.push(format!("{path}: it is all one part, so it is not split"));
                }
                (false, _) => {}
            }
            scene.objects.push(object);
        }
        self.advice.extend(scene.objects.last().map(|object| how_to_see(object, arguments)));
    }
}

/// The baked scene, and a camera at its first view.
fn first_view(scene: &Scene, library: &mut Library) -> (Baked, Controls) {
    let baked = library.assemble(scene);
    let mut controls = Controls::new(&baked.manifest);
    controls.follow_floor(Floor::new(&baked.land, scene.sea));
    (baked, controls)
}

/// At its true size, a thing may be a speck in the first view.
fn how_to_see(object: &Object, arguments: &Import) -> String {
    let [scene, name] = [arguments.scene.display().to_string(), object.name.clone()].map(quoted);
    format!(
        "To see it up close, run `farfield render {scene} --object {name} -o close.png`, or select it in the editor and press F."
    )
}

/// As one word of a shell's command.
fn quoted(word: String) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-./".contains(letter);
    if word.chars().all(is_plain) { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
