use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::limits::{SUMMARY_CHARACTERS, TEXT_CHARACTERS, text};
use super::version::StatedVersion;
use super::{
    AssetPath, Drape, Group, Hotspot, ImportSettings, Lake, Light, Lod, Material, Modifier, Object,
    PaintedSurface, PrefabInstance, Repeat, River, Scatter, Sound, TriggerAction, TriggerZone,
    VERSION,
};
use crate::Invalid;
use crate::check::{Check, Checked, Range, Step, field, in_entry, list, require, under, within};
use crate::features::actions::ZONES;
use crate::features::drainage::Drainage;
use crate::features::hotspots::HOTSPOTS;
use crate::features::lights::LIGHTS;
use crate::features::navigation::{Navigation, TourSettings};
use crate::features::planets::Planet;
use crate::features::plants::{Kind, SCATTER_LAYERS};
use crate::features::sea::Sea;
use crate::features::sounds::SOUNDS;
use crate::omitted::{is_default, is_one, one};
use crate::world::{Day, Drawing, Erosion, Ground, Layer, SHARE, Sky, Terrain, View, WaterColours};

/// A world as its designer describes it. Only the version is required.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    pub(super) version: StatedVersion,
    /// Heads the published page. When it is empty, the folder's name does.
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: String,
    /// Says what the world is, on its page and in previews of its link. It is plain text.
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: String,
    /// Who made it, in Markdown.
    #[serde(default, skip_serializing_if = "is_default")]
    pub credits: String,
    /// Without one, the world is flat and endless.
    #[serde(default, skip_serializing_if = "is_default")]
    pub planet: Option<Planet>,
    /// The heights.
    #[serde(default)]
    pub terrain: Terrain,
    /// What is painted, stamped and imported over them, in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub features: Vec<Modifier>,
    /// What covers them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ground: Ground<AssetPath>,
    /// What brushes, areas and roads can lay over that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub surfaces: Vec<PaintedSurface>,
    /// Pictures that are laid over the ground, in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub drapes: Vec<Drape>,
    /// What stands on the ground.
    #[serde(default, skip_serializing_if = "is_default")]
    pub scatter: Vec<Scatter>,
    /// The sea, if any.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sea: Option<Sea>,
    /// Lakes that are drawn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lakes: Vec<Lake>,
    /// Rivers that are drawn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rivers: Vec<River>,
    /// Gives a flat world rivers and lakes of its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub drainage: Option<Drainage>,
    /// What all lakes and rivers look like.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fresh_water: WaterColours,
    /// The states of the sky. A visit begins with the first, unless its view has another.
    #[serde(default = "one_sky", skip_serializing_if = "is_one_sky")]
    pub skies: Vec<Sky>,
    /// How they follow each other.
    #[serde(default, skip_serializing_if = "is_default")]
    pub day: Day,
    /// How far models and plants darken the shade around them, and bounce light into it.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub occlusion: f32,
    /// Point and spot lights.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lights: Vec<Light>,
    /// What a player spends on the terrain and the models.
    #[serde(default, skip_serializing_if = "is_default")]
    pub drawing: Drawing,
    /// Saved cameras. A visit starts at the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub views: Vec<View>,
    /// How the tour of those begins and ends.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tour: TourSettings,
    /// What visitors may do, and where.
    #[serde(default, skip_serializing_if = "is_default")]
    pub navigation: Navigation,
    /// What happens when a visit begins.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_start: Vec<TriggerAction>,
    /// Labels, and the cards that they open.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hotspots: Vec<Hotspot>,
    /// Boxes that run actions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub zones: Vec<TriggerZone>,
    /// What is heard.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sounds: Vec<Sound>,
    /// For objects and the ground to use.
    #[serde(default, skip_serializing_if = "is_default")]
    pub materials: Vec<Material>,
    /// What was settled about each model's file when it was imported, where that is not the usual.
    #[serde(default, skip_serializing_if = "is_default")]
    pub models: BTreeMap<AssetPath, ImportSettings>,
    /// How each model's file is simplified, where that is not the usual way.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lods: BTreeMap<AssetPath, Lod>,
    /// Things that are handled as one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub groups: Vec<Group>,
    /// Copies of groups, which follow them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub prefabs: Vec<PrefabInstance>,
    /// Copies of models along paths.
    #[serde(default, skip_serializing_if = "is_default")]
    pub repeats: Vec<Repeat>,
    /// Placed models.
    #[serde(default, skip_serializing_if = "is_default")]
    pub objects: Vec<Object>,
}

pub(crate) fn yes() -> bool {
    true
}

pub(crate) fn is_true(value: &bool) -> bool {
    *value
}

fn one_sky() -> Vec<Sky> {
    vec![Sky::default()]
}

fn is_one_sky(skies: &[Sky]) -> bool {
    skies == one_sky()
}

impl Scene {
    /// How many objects a scene may place.
    pub const OBJECTS: Range<usize> = 0..=100_000;

    /// How many features a scene may have.
    pub const MODIFIERS: Range<usize> = 0..=500;

    /// How many materials a scene may have.
    pub const MATERIALS: Range<usize> = 0..=1000;

    /// The material of that name.
    pub fn material(&self, name: &str) -> Option<&Material> {
        self.materials.iter().find(|material| material.name == name)
    }

    /// How the model in that file is simplified.
    pub fn lod_of(&self, model: &AssetPath) -> Lod {
        self.lods.get(model).cloned().unwrap_or_default()
    }

    /// Has all that uses the file `old` use `new`.
    pub fn relink(&mut self, old: &AssetPath, new: &AssetPath) {
        let relinked = |file: &AssetPath| Some(if file == old { new } else { file }.clone());
        // Each part of a kit follows its file.
        let (old_file, new_file) = (old.file(), new.file());
        let relink_model = |model: &mut AssetPath| {
            if model.file() == old_file {
                *model = model.part().map_or(new_file.clone(), |part| new_file.with_part(part));
            }
        };
        self.objects.iter_mut().for_each(|object| relink_model(&mut object.model));
        self.repeats.iter_mut().for_each(|repeat| relink_model(&mut repeat.model));
        self.lights.iter_mut().filter_map(|light| light.model.as_mut()).for_each(relink_model);
        for layer in &mut self.scatter {
            if let Kind::Model(model) = &mut layer.kind {
                relink_model(model);
            }
        }
        for feature in &mut self.features {
            if let Some(shape) = feature.shape.with_file(relinked) {
                feature.shape = shape;
            }
        }
        for material in &mut self.materials {
            *material = material.map_images(|_, file| relinked(file));
        }
        let zones = self.ground.zones.iter_mut().map(|zone| &mut zone.surface);
        let painted = self.surfaces.iter_mut().map(|painted| &mut painted.surface);
        for surface in zones.chain([&mut self.ground.cliff]).chain(painted) {
            surface.image = surface.image.as_ref().and_then(relinked);
        }
        for hotspot in &mut self.hotspots {
            hotspot.picture = hotspot.picture.as_ref().and_then(relinked);
        }
        for picture in self.actions_mut().filter_map(TriggerAction::picture_mut) {
            *picture = picture.as_ref().and_then(relinked);
        }
        for drape in self.drapes.iter_mut().filter(|drape| drape.file == *old) {
            drape.file = new.clone();
        }
        for sound in self.sounds.iter_mut().filter(|sound| sound.file == *old) {
            sound.file = new.clone();
        }
        let lods: Vec<_> = self.lods.extract_if(.., |model, _| model.file() == old_file).collect();
        for (mut model, lod) in lods {
            relink_model(&mut model);
            self.lods.entry(model).or_insert(lod);
        }
        if let Some(settings) = self.models.remove(&old_file) {
            self.models.entry(new_file.clone()).or_insert(settings);
        }
    }

    /// What a new scene holds: hills by a sea, and a view to start from.
    pub fn starter() -> Self {
        let hills = Layer {
            name: "Hills".into(),
            resolution_m: 7000.0,
            height_m: 520.0,
            lift_m: 130.0,
            levels: 5,
            erosion: Some(Erosion::default()),
            ..Layer::default()
        };
        let detail = Layer {
            name: "Detail".into(),
            variation: 1,
            resolution_m: 150.0,
            height_m: 3.0,
            levels: 7,
            ..Layer::default()
        };
        let terrain = Terrain { layers: vec![hills, detail], ..Terrain::default() };
        Self { terrain, sea: Some(Sea::default()), views: vec![View::default()], ..Self::default() }
    }
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            version: StatedVersion(VERSION),
            title: String::new(),
            description: String::new(),
            credits: String::new(),
            planet: None,
            terrain: Terrain::default(),
            features: Vec::new(),
            ground: Ground::default(),
            surfaces: Vec::new(),
            drapes: Vec::new(),
            scatter: Vec::new(),
            sea: None,
            lakes: Vec::new(),
            rivers: Vec::new(),
            drainage: None,
            fresh_water: WaterColours::default(),
            skies: one_sky(),
            day: Day::default(),
            occlusion: one(),
            lights: Vec::new(),
            drawing: Drawing::default(),
            views: Vec::new(),
            tour: TourSettings::default(),
            navigation: Navigation::default(),
            on_start: Vec::new(),
            hotspots: Vec::new(),
            zones: Vec::new(),
            sounds: Vec::new(),
            materials: Vec::new(),
            models: BTreeMap::new(),
            lods: BTreeMap::new(),
            groups: Vec::new(),
            prefabs: Vec::new(),
            repeats: Vec::new(),
            objects: Vec::new(),
        }
    }
}

impl Check for Scene {
    fn check(&self) -> Checked {
        within("version", self.version.0, 1..=VERSION)?;
        text("description", &self.description, SUMMARY_CHARACTERS)?;
        text("credits", &self.credits, TEXT_CHARACTERS)?;
        field("planet", &self.planet)?;
        field("terrain", &self.terrain)?;
        list("features", &self.features, Self::MODIFIERS)?;
        field("ground", &self.ground)?;
        self.check_surfaces()?;
        list("drapes", &self.drapes, Drape::COUNT)?;
        list("scatter", &self.scatter, SCATTER_LAYERS)?;
        for (index, layer) in self.scatter.iter().enumerate() {
            let is_own = self.scatter[..index].iter().all(|earlier| earlier.id != layer.id);
            in_entry("scatter", index, require("id", is_own, "is taken by an earlier layer"))?;
        }
        field("sea", &self.sea)?;
        list("lakes", &self.lakes, Lake::COUNT)?;
        list("rivers", &self.rivers, River::COUNT)?;
        field("drainage", &self.drainage)?;
        let is_flat = self.drainage.is_none() || self.planet.is_none();
        require("drainage", is_flat, Drainage::NEEDS_FLAT_WORLD)?;
        field("fresh_water", &self.fresh_water)?;
        list("skies", &self.skies, Sky::STATES)?;
        let skies = unique_names(
            "skies",
            self.skies.iter().map(|sky| &sky.name),
            "is taken by an earlier sky",
        )?;
        for (index, view) in self.views.iter().enumerate() {
            let known = view.sky.iter().all(|name| skies.contains(name));
            in_entry(
                "views",
                index,
                require("sky", known, "names a sky that the scene does not have"),
            )?;
        }
        field("day", &self.day)?;
        within("occlusion", self.occlusion, SHARE)?;
        list("lights", &self.lights, LIGHTS)?;
        field("drawing", &self.drawing)?;
        field("views", &self.views)?;
        unique_names(
            "views",
            self.views.iter().map(|view| &view.name),
            "is taken by an earlier view",
        )?;
        self.check_visit()?;
        list("materials", &self.materials, Self::MATERIALS)?;
        let names = self.materials.iter().map(|material| &material.name);
        let names = unique_names("materials", names, "is taken by an earlier material")?;
        self.models.values().try_for_each(|settings| field("models", settings))?;
        self.lods.values().try_for_each(|lod| field("lods", lod))?;
        list("objects", &self.objects, Self::OBJECTS)?;

        list("groups", &self.groups, Group::COUNT)?;
        let groups = self.groups.iter().map(|group| &group.name);
        unique_names("groups", groups, "is taken by an earlier group")?;
        list("prefabs", &self.prefabs, PrefabInstance::COUNT)?;
        list("repeats", &self.repeats, Repeat::COUNT)?;
        self.check_groups()?;
        const UNKNOWN: &str = "names a material that the scene does not have";
        for (index, surface) in self.ground.surfaces().enumerate() {
            let known = require(
                "material",
                surface.material.iter().all(|name| names.contains(name)),
                UNKNOWN,
            );
            let known = if index < self.ground.zones.len() {
                in_entry("zones", index, under(Step::Field("surface"), known))
            } else {
                under(Step::Field("cliff"), known)
            };
            under(Step::Field("ground"), known)?;
        }
        for (index, PaintedSurface { surface, .. }) in self.surfaces.iter().enumerate() {
            let known = require(
                "material",
                surface.material.iter().all(|name| names.contains(name)),
                UNKNOWN,
            );
            in_entry("surfaces", index, under(Step::Field("surface"), known))?;
        }
        for (index, repeat) in self.repeats.iter().enumerate() {
            let known = repeat.materials.values().all(|name| names.contains(name));
            in_entry("repeats", index, require("materials", known, UNKNOWN))?;
        }
        self.objects.iter().enumerate().try_for_each(|(index, object)| {
            let known = object.materials.values().all(|name| names.contains(name));
            in_entry("objects", index, require("materials", known, UNKNOWN))?;
            let known = object.part_materials.values().all(|name| names.contains(name));
            in_entry("objects", index, require("part_materials", known, UNKNOWN))
        })
    }
}

impl Scene {
    fn check_surfaces(&self) -> Checked {
        list("surfaces", &self.surfaces, PaintedSurface::COUNT)?;
        let names = self.surfaces.iter().map(|painted| &painted.name);
        unique_names("surfaces", names, "is taken by an earlier surface")?;
        for (index, painted) in self.surfaces.iter().enumerate() {
            let is_own = self.surfaces[..index].iter().all(|earlier| earlier.id != painted.id);
            in_entry("surfaces", index, require("id", is_own, "is taken by an earlier surface"))?;
        }
        self.features.iter().enumerate().try_for_each(|(index, feature)| {
            let known = feature.surface.iter().all(|name| self.surface_named(name).is_some());
            let rule = "names a surface or a material that the scene does not have";
            in_entry("features", index, require("surface", known, rule))
        })
    }

    /// Checks what a visitor meets. An action whose target is missing is no error here: the bake warns of it, so that
    /// removing an object is never refused.
    fn check_visit(&self) -> Checked {
        for (index, view) in self.views.iter().enumerate() {
            let checked = text("caption", &view.caption, SUMMARY_CHARACTERS)
                .and(within("duration_s", view.duration_s.unwrap_or(0.0), View::TIME_S))
                .and(within("hold_s", view.hold_s, View::TIME_S));
            in_entry("views", index, checked)?;
        }
        field("navigation", &self.navigation)?;
        list("on_start", &self.on_start, TriggerAction::IN_A_LIST)?;
        list("hotspots", &self.hotspots, HOTSPOTS)?;
        list("zones", &self.zones, ZONES)?;
        list("sounds", &self.sounds, SOUNDS)?;
        let names = self.sounds.iter().map(|sound| &sound.name);
        unique_names("sounds", names, "is taken by an earlier sound").map(drop)
    }
}

fn unique_names<'a>(
    list: &'static str,
    names: impl Iterator<Item = &'a String>,
    rule: &'static str,
) -> Result<HashSet<&'a String>, Invalid> {
    let mut taken = HashSet::new();
    for (index, name) in names.enumerate() {
        in_entry(list, index, require("name", taken.insert(name), rule))?;
    }
    Ok(taken)
}
