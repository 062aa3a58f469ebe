//! The fields of a zone of the ground, of the cliffs, and of the sea.

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{ALTITUDE_M, Ground, Pattern, SHARE, Surface, Zone};

use super::field::{Field, field};
use super::form::{Form, Unit};
use super::material;
use crate::editor::action::{Action, Purpose, Target};

const PATTERNS: [(Pattern, &str); 6] = [
    (Pattern::Sand, "Sand"),
    (Pattern::Grass, "Grass"),
    (Pattern::Scree, "Scree"),
    (Pattern::Snow, "Snow"),
    (Pattern::Rock, "Rock"),
    (Pattern::Strata, "Strata"),
];

pub(super) fn surface(
    form: &mut Form,
    ground: &mut Ground<AssetPath>,
    index: usize,
    scene: &Scene,
    after: &mut Vec<Action>,
) {
    match &mut ground.zones[index..] {
        [] => {
            let range = Ground::<AssetPath>::CLIFF_SLOPE_DEG;
            form.number(
                ("From slope", "Ground steeper than this is cliff, at any height"),
                field!(ground.cliff_slope_deg),
                range,
                Unit::Degrees,
            );
        }
        [_] => form.note("The highest zone reaches the peaks."),
        [zone, ..] => {
            form.number(
                ("Top", "Where the next zone begins"),
                field!(zone.top_m),
                ALTITUDE_M,
                Unit::Metres,
            );
            form.number(
                ("Blend", "How far that border wanders up and down"),
                field!(zone.blend_m),
                Zone::<AssetPath>::BLEND_M,
                Unit::Metres,
            );
        }
    }

    let Some(surface) = ground.surface_mut(index) else { return };
    form.section("Texture");
    let before = surface.material.clone();
    let caption = ("Made of", "A material of the scene shows its relief on near ground");
    let mut chosen = before.as_ref();
    form.choice(caption, &mut chosen, &material::options(scene, "A pattern or a picture"));
    surface.material = chosen.cloned();
    if let Some(material) = chosen.and_then(|name| scene.material(name)) {
        let life_size_m = material.finish.projected_m.or(material.built_in.map(BuiltIn::width_m));
        if let Some(size_m) = life_size_m.filter(|_| surface.material != before) {
            let sizes = Surface::<AssetPath>::SIZE_M;
            surface.size_m = size_m.clamp(*sizes.start(), *sizes.end());
        }
    } else if let Some(image) = &surface.image {
        form.note(image.to_string());
    } else {
        let mut pattern = surface.pattern;
        form.choice(
            ("Pattern", "Made by the player, so it costs no download"),
            &mut pattern,
            &PATTERNS,
        );
        if pattern != surface.pattern {
            *surface = Surface::of(pattern);
        }
        let usual = Surface::<AssetPath>::of(pattern);
        form.colour(
            ("Dark", "The colour of the hollows"),
            Field::new(&mut surface.dark, usual.dark),
        );
        form.colour(
            ("Light", "The colour of the tops"),
            Field::new(&mut surface.light, usual.light),
        );
    }
    let usual_m = Surface::<AssetPath>::of(surface.pattern).size_m;
    form.number(
        ("Size", "The width of one repeat"),
        Field::new(&mut surface.size_m, usual_m),
        Surface::<AssetPath>::SIZE_M,
        Unit::Metres,
    );
    if let Some(name) = chosen {
        after.extend(
            form.buttons([("Edit the material", true)]).and(material::opening(scene, name)),
        );
        return;
    }
    match form.buttons([("Use a picture…", true), ("Use the pattern", surface.image.is_some())]) {
        Some(0) => after.push(Action::Choose(Purpose::Picture(Target::Surface(index)))),
        Some(_) => surface.image = None,
        None => {}
    }
}

pub(super) fn sea(form: &mut Form, sea: &mut Option<Sea>) {
    form.optional(("Water", "Fills the terrain up to one level"), sea, |form, sea| {
        form.number(
            ("Level", "The height of the surface"),
            field!(sea.level_m),
            ALTITUDE_M,
            Unit::Metres,
        );
        form.number(
            ("Waves", "From a mirror to a fresh breeze with surf"),
            field!(sea.waves),
            SHARE,
            Unit::Plain,
        );
        form.number(
            ("Clarity", "The depth at which the bed fades"),
            field!(sea.clarity_m),
            Sea::CLARITY_M,
            Unit::Metres,
        );
        form.colour(
            ("Shallows", "The tint of the bed, seen through a little water"),
            field!(sea.shallow),
        );
        form.colour(("Depths", "The colour where the bed is out of sight"), field!(sea.deep));
    });
}
