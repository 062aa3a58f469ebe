//! The fields of a surface of the ground, and the choice of one by name.

use farfield_bake::Library;
use farfield_formats::document::{AssetPath, Material, Scene};
use farfield_formats::world::{self, Pattern};

use super::action::Action;
use super::document::Edit;
use super::plugin::InspectorContext;
use super::property_grid::{Caption, Field, PropertyGrid, Unit, name_options};
use crate::placement::{NewSurface, preset_names};

pub(super) type Surface = world::Surface<AssetPath>;

const PATTERNS: [(Pattern, &str); 6] = [
    (Pattern::Sand, "Sand"),
    (Pattern::Grass, "Grass"),
    (Pattern::Scree, "Scree"),
    (Pattern::Snow, "Snow"),
    (Pattern::Rock, "Rock"),
    (Pattern::Strata, "Strata"),
];

pub(super) fn texture(
    grid: &mut PropertyGrid,
    surface: &mut Surface,
    InspectorContext { scene, id, .. }: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("Texture");
    let before = surface.material.clone();
    let caption = ("Made of", "A material of the scene shows its relief on near ground");
    let mut chosen = before.as_ref();
    let names = scene.materials.iter().map(|material| &material.name);
    grid.choice(caption, &mut chosen, &name_options("A pattern or a picture", names));
    surface.material = chosen.cloned();
    if let Some(material) = chosen.and_then(|name| scene.material(name)) {
        if surface.material != before {
            surface.size_m = material.ground_size_m().unwrap_or(surface.size_m);
        }
    } else if let Some(image) = &surface.image {
        grid.note(image.to_string());
    } else {
        let mut pattern = surface.pattern;
        grid.choice(
            ("Pattern", "Made by the player, so it costs no download"),
            &mut pattern,
            &PATTERNS,
        );
        if pattern != surface.pattern {
            *surface = Surface::of(pattern);
        }
        let usual = Surface::of(pattern);
        grid.colour(
            ("Dark", "The colour of the hollows"),
            Field::new(&mut surface.dark, usual.dark),
        );
        grid.colour(
            ("Light", "The colour of the tops"),
            Field::new(&mut surface.light, usual.light),
        );
    }
    let usual_m = Surface::of(surface.pattern).size_m;
    grid.number(
        ("Size", "The width of one repeat"),
        Field::new(&mut surface.size_m, usual_m),
        Surface::SIZE_M,
        Unit::Metres,
    );
    if let Some(name) = chosen {
        after.extend(
            grid.buttons([("Edit the material", true)])
                .and(scene.find::<Material>(name).map(Action::Select)),
        );
        return;
    }
    match grid.buttons([("Use a picture…", true), ("Use the pattern", surface.image.is_some())]) {
        Some(0) => after.push(Action::import_image(Some(id), None)),
        Some(_) => surface.image = None,
        None => {}
    }
}

/// A choice among the scene's painted surfaces, the presets and its materials. [`supplying`] adds a preset that is chosen.
pub(super) fn surface_choice(
    grid: &mut PropertyGrid,
    caption: Caption,
    none: &str,
    name: &mut Option<String>,
    scene: &Scene,
) {
    let painted = || scene.surfaces.iter().map(|painted| painted.name.as_str());
    let materials = scene
        .materials
        .iter()
        .map(|material| material.name.as_str())
        .filter(|name| painted().all(|other| other != *name));
    let names = painted().chain(preset_names(scene).map(|name| -> &str { name })).chain(materials);
    let options: Vec<_> =
        [(None, none)].into_iter().chain(names.map(|name| (Some(name), name))).collect();
    let before = name.clone();
    let mut chosen = before.as_deref();
    grid.choice(caption, &mut chosen, &options);
    *name = chosen.map(String::from);
}

/// The edit that adds the preset of that name. `None` if the scene has such a surface, or there is no such preset.
pub(super) fn supplying(name: &str, scene: &Scene, library: &Library) -> Option<Edit> {
    let NewSurface { painted, material } = NewSurface::named(name, scene, library)?;
    Some(Edit::Together(vec![
        Edit::append(scene, Vec::from_iter(material)),
        Edit::append(scene, vec![painted]),
    ]))
}
