//! The lights of a manifest, and what its surfaces do to light.

use farfield_formats::features::Feature;
use farfield_formats::features::occlusion::Opacity;
use glam::{DVec3, dvec3};

use super::*;

/// A triangle with a spot light 2 units over its origin, which shines along -Z, and a sun.
const LAMP: &str = r#"{
    "asset": {"version": "2.0"}, "extensionsUsed": ["KHR_lights_punctual"], "scenes": [{"nodes": [0, 1, 2]}],
    "extensions": {"KHR_lights_punctual": {"lights": [
        {"type": "spot", "color": [1, 0, 0], "intensity": 100, "range": 5, "spot": {"innerConeAngle": 0.25, "outerConeAngle": 0.5}},
        {"type": "directional"}
    ]}},
    "nodes": [
        {"mesh": 0},
        {"translation": [0, 2, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}},
        {"extensions": {"KHR_lights_punctual": {"light": 1}}}
    ],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}]
}"#;

fn with_lamp() -> TestFolder {
    let dir = TestFolder::new();
    dir.write("scene/lamp.gltf", LAMP);
    dir
}

#[test]
fn each_object_has_the_lights_of_its_file_turned_and_scaled_unless_they_are_ignored() {
    let objects = r#"objects: [(model: "lamp.gltf"), (model: "lamp.gltf", position_m: (10, 0, 0), rotation_deg: (0, 90, 0), scale: 2)]"#;
    let dir = with_lamp();
    let lights = dir.bake_text(objects).unwrap().manifest.lights;
    let [first, second] = lights.placed[..] else { panic!("{lights:?}") };
    assert_eq!(
        [first, second].map(|light| DVec3::from(light.position_m)),
        [dvec3(0.0, 2.0, 0.0), dvec3(10.0, 4.0, 0.0)]
    );
    assert!(Vec3::from(second.direction.unwrap()).abs_diff_eq(Vec3::NEG_X, 1e-5));
    let emitter = lights.emitters[second.emitter as usize];
    assert_eq!((emitter.colour.0, emitter.intensity, emitter.range_m), ([255, 0, 0], 6.0, 10.0));
    assert!(
        (emitter.cone_deg.unwrap() - 57.3).abs() < 0.1 && (emitter.softness - 0.5).abs() < 1e-5
    );

    let ignored = dir
        .bake_text(&format!(r#"{objects}, models: {{"lamp.gltf": (ignore_lights: true)}}"#))
        .unwrap();
    assert!(!ignored.manifest.features().contains(Feature::Lights));
}

#[test]
fn lights_past_the_limit_and_lights_of_no_object_are_warned_of() {
    let objects = r#"(model: "lamp.gltf"),"#.repeat(5001);
    let baked = with_lamp()
        .bake_text(&format!(
            r#"objects: [{objects}], lights: [(model: "lamp.gltf"), (model: "gone.obj")]"#
        ))
        .unwrap();
    assert_eq!(
        (baked.manifest.lights.placed.len(), baked.manifest.lights.emitters.len()),
        (10_000, 2)
    );
    assert!(
        baked.warnings[0]
            .ends_with("a directional light is left out, since the sky's suns take its place")
    );
    assert_eq!(
        baked.warnings[1..],
        [
            "lights[1].model: no object has the model gone.obj, so this light is nowhere",
            "2 of the objects' lights are left out, since a scene may have 10000"
        ]
    );
    assert_eq!(Manifest::decode(&baked.manifest.encode()).as_ref(), Ok(&baked.manifest));
}

#[test]
fn glass_and_what_glows_let_light_by_and_a_scene_with_nothing_to_occlude_has_no_such_section() {
    let dir = with_lamp();
    dir.write("scene/square.obj", format!("{SQUARE}f 1 2 3 4\n"));
    let opacity_of = |fields: &str| {
        let scene = format!(
            r#"materials: [(name: "m", {fields})], objects: [(model: "square.obj", materials: {{"default": "m"}})]"#
        );
        dir.bake_text(&scene).unwrap().manifest.occlusion.unwrap().models[0][0].opacity
    };
    let found =
        ["", "transparency: (opacity: 0.3)", r##"finish: (emission: "#ffc070")"##].map(opacity_of);
    assert_eq!(found, [Opacity::Opaque, Opacity::Clear, Opacity::Emissive]);

    let has_section = |fields: &str| dir.bake_text(fields).unwrap().manifest.occlusion.is_some();
    assert!(!has_section("lights: [()], scatter: [(id: 0, kind: Plant(height_m: 0.3))]"));
    assert!(!has_section(r#"occlusion: 0, objects: [(model: "square.obj")]"#));
    assert!(has_section(r#"occlusion: 0, objects: [(model: "square.obj")], lights: [()]"#));
}
