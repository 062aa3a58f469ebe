//! The web player that `publish` links for a scene.

use farfield_formats::features::Feature::*;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_player::{LinkedPlayer, WebPlayer};

use super::support::{PLAYER_BUDGET_BYTES, deferred_bytes, sent_bytes};
use super::*;

const BARE_BUDGET_BYTES: u64 = 100_000;

/// For drawing one untextured model on bare ground.
const MODEL_BUDGET_BYTES: u64 = 25_000;

/// What making that model solid adds, after the first ground.
const COLLISION_BYTES: u64 = 8500;

/// What its light adds, also after the first ground: occlusion, unless the scene turns that off, and temporal antialiasing.
const OCCLUSION_BYTES: u64 = 15_000;
const ANTIALIASING_BYTES: u64 = 2500;

const ALL_CODE_BUDGET_BYTES: u64 = 250_000;

fn all_bytes(player: WebPlayer) -> u64 {
    sent_bytes(player) + deferred_bytes(player)
}

fn player(features: &[Feature]) -> WebPlayer {
    WebPlayer(features.iter().copied().chain([Navigation]).collect())
}

#[test]
fn a_scene_gets_the_least_player_that_shows_it() {
    const WOODS: &[Feature] = &[Shadows, Plants, Collision, Occlusion, TemporalAntialiasing];
    const WEATHER: &[Feature] = &[SkyBlending, SkyEffects, Grading, Mist, VolumetricClouds, Bloom];
    const SEA: &[Feature] = &[Sea, Reflections, Swimming];
    let dir = TestDir::new();
    let of_sample = |name| WebPlayer::of(&dir.bake(name).manifest);
    assert_eq!(of_sample("moon"), player(&[Planets, Craters]));
    assert_eq!(of_sample("islands"), player(&[&[Erosion], SEA, WOODS].concat()));
    let of_fields = |fields| WebPlayer::of(&visit::world(fields));
    assert_eq!(of_fields(""), player(&[]));
    assert_eq!(of_fields("features: [(shape: Pin())]"), player(&[Modifiers]));
    assert_eq!(of_fields("drainage: ()"), player(&[Reflections, FreshWater, Drainage, Swimming]));
    assert_eq!(of_fields("skies: [(), (name: \"b\")]"), player(&[SkyBlending]));
    assert_eq!(of_fields("navigation: (jumps: false)"), player(&[VisitorSettings]));
    assert_eq!(of_fields("hotspots: [(name: \"a\")]"), player(&[Hotspots]));
    assert_eq!(of_fields("hotspots: [(name: \"a\", text: \"b\")]"), player(&[Hotspots, Cards]));
    assert_eq!(
        of_sample("valley"),
        player(&[&[Erosion, Modifiers, Rasters, Splines], SEA, WOODS, WEATHER].concat())
    );
    assert!(!of_sample("materials").0.contains(Rasters));
    assert_eq!(
        of_fields("materials: [(name: \"a\", built_in: Rock)], ground: (cliff: (material: \"a\"))"),
        player(&[Materials, Textures, ProceduralMaterials, GroundMaterials, Relief])
    );
}

#[test]
fn the_smallest_and_the_largest_players_are_within_their_budgets() {
    for bare in [
        player(&[]),
        player(&[Sea, Reflections, Swimming]),
        player(&[Planets, Sea, Reflections, Swimming]),
    ] {
        assert!(sent_bytes(bare) <= BARE_BUDGET_BYTES, "{bare:?} takes {}", sent_bytes(bare));
    }
    for whole in [FeatureSet::ALL, FeatureSet::ALL.without(Planets)].map(WebPlayer) {
        assert!(sent_bytes(whole) <= PLAYER_BUDGET_BYTES, "{whole:?} takes {}", sent_bytes(whole));
        assert!(all_bytes(whole) <= ALL_CODE_BUDGET_BYTES, "{whole:?} takes {}", all_bytes(whole));
    }
}

#[test]
fn solid_trunks_bring_no_code_of_models() {
    let [passable, solid] = [player(&[Plants]), player(&[Plants, Collision])].map(deferred_bytes);
    assert!(solid - passable <= COLLISION_BYTES + 1000, "{passable} and {solid}");
}

#[test]
fn a_cube_on_bare_ground_adds_only_the_code_of_models_and_publish_says_so() {
    let dir = TestDir::new();
    write_plain(&dir, "bare", "");
    write_plain(&dir, "cube", "objects: [(model: \"cube.obj\")]");
    write_plain(&dir, "flat", "objects: [(model: \"cube.obj\")], occlusion: 0");
    let corners = (0..8).map(|bits| format!("v {} {} {}\n", bits & 1, bits >> 1 & 1, bits >> 2));
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    fs::write(dir.path("cube/cube.obj"), corners.collect::<String>() + faces).unwrap();
    fs::copy(dir.path("cube/cube.obj"), dir.path("flat/cube.obj")).unwrap();
    let [bare, cube, _] =
        ["bare", "cube", "flat"].map(|name| dir.run(&format!("publish {name} --out site")));
    assert!(bare.contains(" kB  Ground, sky and controls\n") && !bare.contains("Models"), "{bare}");
    assert!(cube.contains(" kB  Models\n") && !cube.contains("Plants"), "{cube}");
    let [bare, cube] = ["bare", "cube"].map(|name| support::player_bytes(&dir.path("site"), name));
    assert!((1..=MODEL_BUDGET_BYTES).contains(&(cube - bare)), "{bare} and {cube}");
    let [bare, cube, flat] =
        ["bare", "cube", "flat"].map(|name| support::code_bytes(&dir.path("site"), name));
    assert!(
        bare <= BARE_BUDGET_BYTES
            && flat - bare <= MODEL_BUDGET_BYTES + COLLISION_BYTES + ANTIALIASING_BYTES
            && cube - flat <= OCCLUSION_BYTES,
        "{bare}, {flat} and {cube}"
    );
}

#[test]
fn any_set_of_features_links_to_a_valid_module_that_grows_with_each() {
    let size_of = |set| {
        let LinkedPlayer { module, deferred_module, deferred_script } =
            WebPlayer(set).link().unwrap();
        for module in [&module, &deferred_module] {
            wasmparser::validate(module).unwrap_or_else(|error| panic!("{set:?}: {error}"));
        }
        module.len() + deferred_module.len() + deferred_script.len()
    };
    let flat = FeatureSet::ALL.without(Planets);
    let [bare, whole, whole_flat] = [FeatureSet::NONE, FeatureSet::ALL, flat].map(size_of);
    // Every player has `Navigation`.
    for feature in FeatureSet::ALL.without(Navigation).iter() {
        assert!(size_of(FeatureSet::NONE.with(feature)) >= bare, "{feature:?}");
        // No planet can have drainage.
        let (all, whole) =
            if feature == Drainage { (flat, whole_flat) } else { (FeatureSet::ALL, whole) };
        assert!(size_of(all.without(feature)) + 500 < whole, "{feature:?}");
    }
}

#[test]
fn a_player_has_no_data_and_no_shader_of_a_feature_that_it_lacks() {
    let text_of =
        |set| String::from_utf8_lossy(&WebPlayer(set).link().unwrap().module).into_owned();
    let whole = text_of(FeatureSet::ALL);
    for (feature, name) in [(Plants, "u_wind"), (Planets, "u_planet")] {
        assert!(whole.contains(name), "{name}");
        assert!(!text_of(FeatureSet::ALL.without(feature)).contains(name), "{name}");
    }
}

#[test]
fn the_web_player_holds_no_local_path_and_no_parser() {
    let modules = [FeatureSet::ALL, FeatureSet::ALL.without(Planets)].map(|set| {
        let LinkedPlayer { module, deferred_module, deferred_script } =
            WebPlayer(set).link().unwrap();
        [module, deferred_module, deferred_script].concat()
    });
    for file in [&modules[0], &modules[1], WebPlayer::SCRIPT].map(String::from_utf8_lossy) {
        for stray in ["/root/", "/home/", "/Users/", "registry/src", "implicit_some", "IHDR"] {
            assert!(!file.contains(stray), "{stray}");
        }
    }
}
