//! What a published scene's shaders hold, and which variants are tested.
#![cfg(test)]

use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::wire;
use farfield_shaders::core::GROUND;
use farfield_shaders::features::models::MODEL;
use farfield_shaders::features::plants::{MODEL_ATLAS, PLANT};
use farfield_shaders::{Dialect, Flags, Library, Shader, check_variant, editor, tested_variants};

fn source_in(features: &[Feature], shader: Shader) -> Option<String> {
    let library = Library::for_features(features.iter().copied().collect());
    library.sources(&shader, Dialect::Es100).map(|stages| stages.concat())
}

#[test]
fn a_scene_gets_only_the_shaders_and_the_hooks_of_its_features() {
    let bare = source_in(&[], GROUND).unwrap();
    for (feature, uniform) in [
        (Feature::Splines, "u_river"),
        (Feature::Shadows, "u_cascades"),
        (Feature::Planets, "u_air"),
    ] {
        assert!(
            !bare.contains(uniform) && source_in(&[feature], GROUND).unwrap().contains(uniform),
            "{uniform}"
        );
    }
    assert!(source_in(&[], PLANT).is_none() && source_in(&[Feature::Plants], PLANT).is_some());
    assert!(source_in(&[Feature::Plants], MODEL_ATLAS).is_none());
    assert!(source_in(&[Feature::Plants, Feature::Models], MODEL_ATLAS).is_some());
    assert!(!source_in(&[Feature::Models], MODEL).unwrap().contains("u_relief"));
    assert!(source_in(Feature::ALL, editor::LINES).is_none());
}

#[test]
fn a_library_survives_its_journey() {
    let library = Library::for_features(FeatureSet::ALL);
    assert_eq!(wire::decode(&wire::encode(&library), 1), Some(library));
}

#[test]
fn every_flag_of_every_shader_is_tested_set_and_unset_within_its_rules() {
    let variants = tested_variants();
    assert_eq!(variants.iter().try_for_each(check_variant), Ok(()));
    let has = |shader: Shader, set: Flags, unset: Flags| {
        let own = variants.iter().filter(|variant| variant.fragment == shader.fragment);
        own.into_iter().any(|variant| {
            variant.flags.contains(set) && variant.flags.within(unset) == Flags::NONE
        })
    };
    assert!(has(MODEL, Flags::CONES.and(Flags::TRIPLANAR), Flags::NONE));
    assert!(has(MODEL, Flags::NORMAL_MAP, Flags::HEIGHT_MAP));
    assert!(has(GROUND, Flags::EIGHT_SAMPLERS.and(Flags::PLANETS), Flags::NONE));
    assert!(!has(MODEL, Flags::MARCH.and(Flags::PARALLAX), Flags::NONE));
    assert!(check_variant(&MODEL.with(Flags::CONES)).unwrap_err().contains("CONES"));
    assert!(farfield_shaders::all().all(|shader| has(shader, Flags::NONE, Flags::NONE)));
}
