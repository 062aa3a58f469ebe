//! The scatter layers to start from.

use farfield_formats::document::{AssetPath, Object, Scatter};
use farfield_formats::features::plants::{Kind, Plant, Rock, Rules};

use crate::placement::stem_of;

/// Each kind of plant, with the name of a layer of it.
pub(super) const SPECIES: [(Plant, &str); 6] = [
    (Plant::CONIFER, "Conifers"),
    (Plant::BROADLEAF, "Broadleaf trees"),
    (Plant::PALM, "Palms"),
    (Plant::BUSH, "Bushes"),
    (Plant::GRASS, "Grass"),
    (Plant::REEDS, "Reeds"),
];

/// The rules that suit each of the [`SPECIES`], and then rocks and models.
fn first_rules() -> [Rules; 7] {
    let ashore = Rules { heights_m: [3.0, 900.0], ..Rules::default() };
    [
        Rules { per_hectare: 200.0, ..ashore },
        Rules { per_hectare: 80.0, heights_m: [3.0, 500.0], slopes_deg: [0.0, 32.0], ..ashore },
        Rules { per_hectare: 110.0, heights_m: [1.5, 60.0], cover: 0.8, clump_m: 90.0, ..ashore },
        Rules { per_hectare: 300.0, cover: 0.3, clump_m: 50.0, ..ashore },
        Rules {
            per_hectare: 45_000.0,
            slopes_deg: [0.0, 45.0],
            cover: 0.9,
            clump_m: 14.0,
            lean: 0.5,
            ..ashore
        },
        Rules {
            per_hectare: 22_000.0,
            slopes_deg: [0.0, 20.0],
            water_m: [0.0, 5.0],
            cover: 0.4,
            clump_m: 25.0,
            ..Rules::default()
        },
        Rules {
            per_hectare: 40.0,
            cover: 0.4,
            clump_m: 70.0,
            sizes: [0.3, 1.8],
            lean: 1.0,
            hardy: true,
            tint: 0.25,
            ..Rules::default()
        },
    ]
}

fn layer(name: String, kind: Kind<AssetPath>, rules: Rules) -> Scatter {
    Scatter { name, id: 0, hidden: false, solid: true, kind, rules }
}

/// The layers to start from: each kind of plant, and rocks.
pub(super) fn starters() -> Vec<Scatter> {
    let [plants @ .., rocks] = first_rules();
    let grown = SPECIES
        .into_iter()
        .zip(plants)
        .map(|((plant, name), rules)| layer(name.into(), Kind::Plant(plant), rules));
    grown.chain([layer("Rocks".into(), Kind::Rock(Rock::default()), rocks)]).collect()
}

pub(super) fn name_of_copies(model: &AssetPath) -> String {
    format!("Copies of {}", stem_of(model))
}

/// A layer of an object's model, at about its scale.
pub(super) fn copies_of(object: &Object) -> Scatter {
    let [.., rocks] = first_rules();
    let sizes = [0.8, 1.2]
        .map(|share| (share * object.scale).clamp(*Rules::SIZES.start(), *Rules::SIZES.end()));
    layer(
        name_of_copies(&object.model),
        Kind::Model(object.model.clone()),
        Rules { per_hectare: 5.0, sizes, lean: 0.0, ..rocks },
    )
}
