//! What a scene asks of the baking of each of its models.

use std::collections::{BTreeMap, BTreeSet};

use farfield_formats::document::{AssetPath, Lod, Object, Primitive, Scene, Up};

/// All that a baked model depends on besides its files.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModelSettings {
    /// How it is simplified.
    pub lod: Lod,
    /// The axis that its thumbnail stands on, if that is not left to a guess.
    pub up: Option<Up>,
    /// The point of its file that becomes its origin.
    pub origin: [f64; 3],
    /// The parts that get slots of their own, since objects give them other materials.
    pub separate_parts: BTreeSet<String>,
    /// Whether a scene's material reads its second set of texture coordinates. That set costs bytes, so it is dropped
    /// wherever nothing does.
    pub keeps_second_uv: bool,
    /// Whether its instances are joined into one mesh, which is what a scatter layer or a repeat copies, and what can be
    /// stretched.
    pub is_flattened: bool,
}

impl From<Lod> for ModelSettings {
    fn from(lod: Lod) -> Self {
        Self { lod, ..Self::default() }
    }
}

impl ModelSettings {
    /// Those of a model that nothing in the scene uses.
    pub fn of_unused(model: &AssetPath, scene: &Scene) -> Self {
        let import = scene.models.get(&model.file());
        Self {
            up: import.and_then(|import| import.up),
            // A part has an origin of its own.
            origin: import.filter(|_| model.part().is_none()).map_or([0.0; 3], |each| each.origin),
            ..scene.lod_of(model).into()
        }
    }

    /// Those of each model that the scene uses.
    pub fn all_of(scene: &Scene) -> BTreeMap<AssetPath, Self> {
        let mut all = BTreeMap::new();
        for run in scene.objects.chunk_by(|a, b| a.model == b.model) {
            let settings = Self::entry(&mut all, &run[0].model, scene);
            run.iter().for_each(|object| settings.serve(object, scene));
        }
        for repeat in &scene.repeats {
            let settings = Self::entry(&mut all, &repeat.model, scene);
            settings.serve(&repeat.object(), scene);
            settings.is_flattened = true;
        }
        for model in scene.scatter.iter().filter_map(|layer| layer.model()) {
            Self::entry(&mut all, model, scene).is_flattened = true;
        }
        // A primitive is one mesh anyway, and need not be baked again when it is first stretched.
        all.iter_mut()
            .for_each(|(model, settings)| settings.is_flattened &= Primitive::of(model).is_none());
        all.into_iter().map(|(model, settings)| (model.clone(), settings)).collect()
    }

    fn entry<'a, 'b>(
        all: &'b mut BTreeMap<&'a AssetPath, Self>,
        model: &'a AssetPath,
        scene: &Scene,
    ) -> &'b mut Self {
        all.entry(model).or_insert_with(|| Self::of_unused(model, scene))
    }

    fn serve(&mut self, object: &Object, scene: &Scene) {
        self.is_flattened |= object.stretch != [1.0; 3];
        if object.materials.is_empty() && object.part_materials.is_empty() {
            return;
        }
        self.separate_parts.extend(object.part_materials.keys().cloned());
        let mut materials = object.material_names().filter_map(|name| scene.material(name));
        self.keeps_second_uv |= materials.any(|material| material.transforms.use_second_set());
    }
}
