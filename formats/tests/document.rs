//! Reading and writing `scene.ron`.
#![cfg(test)]

use std::fs;
use std::path::Path;

use farfield_formats::document::{
    AssetPath, Material, Object, SCENE_FILE, Scene, decode_text, scene_folder,
};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::world::Srgb;

fn refusal(text: &str) -> String {
    Scene::parse(text, Path::new("a/scene.ron")).unwrap_err().to_string()
}

fn furnished() -> Scene {
    let mut scene = Scene::starter();
    scene.title = "Fjörd \"one\" // not a comment".into();
    scene.skies[0].bodies[0].colour = Srgb::hex(0x01_02ff);
    scene.views[0].sky = Some("Day".into());
    scene.ground.cliff.image = Some(String::from("assets/rock.png").try_into().unwrap());
    scene.objects.push(Object {
        name: "Tower".into(),
        position_m: [1_000_000.125, 0.1, -3.0],
        on_ground: true,
        rotation_deg: [0.0, 33.3, 0.0],
        scale: 0.01,
        materials: [("Walls (north)".into(), "Old \"brick\"".into())].into(),
        ..Object::of(String::from("assets/tower/tower.obj").try_into().unwrap())
    });
    let mut material = Material::built_in("Old \"brick\"".into(), BuiltIn::Brick);
    (material.maps.normal, material.relief.bias) = (scene.ground.cliff.image.clone(), Some(0.0));
    scene.materials.push(material);
    scene
}

#[test]
fn a_version_alone_is_a_scene() {
    assert_eq!(Scene::parse("(version: 1)", Path::new("")).unwrap(), Scene::default());
}

#[test]
fn a_saved_scene_loads_the_same_and_leaves_nothing_else_behind() {
    let folder = tempfile::tempdir().unwrap();
    furnished().save(folder.path()).unwrap();
    assert_eq!(Scene::load(folder.path()).unwrap(), furnished());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_layer_is_written_without_its_defaults() {
    let mut scene = furnished();
    scene.title = "(lacunarity: 2.0, a)".into();
    scene.terrain.layers[1].name = "levels: 8, (".into();
    scene.terrain.layers.push(Default::default());
    let text = scene.to_text();
    assert!(
        text.contains(
            "(\", variation: 1, resolution_m: 150.0, height_m: 3.0, levels: 7),\n            (),\n"
        ),
        "{text}"
    );
    assert_eq!(Scene::parse(&text, Path::new("")).unwrap(), scene);
}

#[test]
fn a_material_is_written_without_its_defaults() {
    let text = furnished().to_text();
    for line in [
        "maps: (normal: \"assets/rock.png\"),",
        "finish: (roughness: 0.9),",
        "relief: (scale: 0.02, bias: 0.0),",
    ] {
        assert!(text.lines().any(|written| written.trim() == line), "{line} is not in {text}");
    }
}

#[test]
fn a_material_or_a_sky_must_be_there_once_and_in_range() {
    for (fields, cause) in [
        (
            r#"ground: (zones: [(), (surface: (material: "x"))])"#,
            "2:43: ground.zones[1].surface.material names a material that",
        ),
        (
            r#"objects: [(model: "a.obj", materials: {"a": "x"})]"#,
            "2:39: objects[0].materials names a material that",
        ),
        (r#"materials: [(name: "x"), (name: "x")]"#, "2:33: materials[1].name is taken"),
        (r#"views: [(sky: "Dusk")]"#, "2:15: views[0].sky names a sky that"),
        ("skies: [(), ()]", "2:13: skies[1].name is taken"),
        ("skies: []", "2:8: skies has 0 entries"),
        (
            r##"skies: [(fog: [(2, "#ffffff")])]"##,
            "2:15: skies[0].fog is 2, but must be from 0 to 1",
        ),
        ("skies: [(toward_sun: [])]", "2:22: skies[0].toward_sun has 0 entries"),
        (
            r#"materials: [(name: "x", relief: (scale: NaN))]"#,
            "2:41: materials[0].relief.scale is NaN",
        ),
    ] {
        let found = refusal(&format!("(version: 1,\n{fields})"));
        assert!(found.contains(cause), "{found}");
    }
}

#[test]
fn an_invalid_scene_does_not_replace_a_good_one() {
    let folder = tempfile::tempdir().unwrap();
    let mut scene = furnished();
    scene.save(folder.path()).unwrap();
    scene.skies[0].ambient = f32::NAN;
    assert!(scene.save(folder.path()).unwrap_err().to_string().contains("skies[0].ambient is NaN"));
    assert_eq!(Scene::load(folder.path()).unwrap(), furnished());
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let text = furnished().to_text();
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    let forms: [Vec<u8>; 7] = [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    for bytes in forms {
        assert_eq!(decode_text(&bytes), text);
    }
}

#[test]
fn a_newer_version_is_refused_before_its_new_fields_are() {
    let message = refusal("// version: 1\n(\n  moons: [Full],\n  version: 3,\n)");
    assert!(message.starts_with("a/scene.ron:4:12: this scene has format version 3"), "{message}");
}

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    let cases = [
        ("(version: 1,\n terrain: (sead: 3))", "2:12:", "no field `sead`: did you mean `seed`?"),
        ("(version: 1, views: [\n(Fov: 3)])", "2:2:", "did you mean `fov_deg`?"),
        ("(version: 1, views: [\n(mode: walk)])", "2:8:", "no kind `walk`: did you mean `Walk`?"),
        ("(version: 1, sea: (\nwetness: 1))", "2:1:", "the nearest is `waves`, of `level_m`"),
        ("(version: 1, /* a /* b */ ( */ sea: (\nwaves: 2))", "2:8:", "sea.waves is 2"),
        ("(version: 1,\n sea: (deep: \"blue\"))", "2:", "\"blue\" is not a colour"),
        ("(terrain: ())", "1:", "`version`"),
        (" \n", "1:1:", "it is empty"),
        ("(version: 0)", "1:11:", "version is 0"),
        (
            "(version: 1, terrain: (layers: [\n(),\n(name: \"a, (b\", lacunarity: 9)]))",
            "3:29:",
            "terrain.layers[1].lacunarity is 9, but must be from 1.2 to 4",
        ),
        (
            "(version: 1, terrain: (layers: [(mask: Some((\ncover: NaN)))]))",
            "2:8:",
            "terrain.layers[0].mask.cover is NaN",
        ),
        (
            "(version: 1, /* skies: */ skies: [(\nbodies: [(strength: inf)])])",
            "2:21:",
            "skies[0].bodies[0].strength is inf",
        ),
        ("(version: 1, ground: (zones: []))", "1:30:", "ground.zones has 0 entries"),
        (
            "(version: 1, views: [(name: r#\"a\"#),\n(name: \"a\")])",
            "2:8:",
            "views[1].name is taken",
        ),
        ("(version: 1, objects: [\n(model: \"../x.obj\")])", "2:", "inside the scene's folder"),
    ];
    for (text, place, cause) in cases {
        let message = refusal(text);
        assert!(
            message.starts_with(&format!("a/scene.ron:{place}")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn every_cut_of_a_document_is_an_error() {
    let text = furnished().to_text();
    for (end, _) in text.trim_end().char_indices() {
        assert!(refusal(&text[..end]).starts_with("a/scene.ron:"));
    }
}

#[test]
fn limits_are_refused_by_name() {
    assert!(
        refusal(&"(".repeat(100_000))
            .starts_with("a/scene.ron:1:65: brackets are nested more than 64")
    );

    let folder = tempfile::tempdir().unwrap();
    fs::File::create(folder.path().join(SCENE_FILE)).unwrap().set_len(65 << 20).unwrap();
    assert!(Scene::load(folder.path()).unwrap_err().to_string().contains("64 MB"));

    let mut scene = furnished();
    scene.objects = vec![scene.objects[0].clone(); 100_001];
    assert!(scene.validate().unwrap_err().to_string().starts_with("objects has 100001 entries"));
}

#[test]
fn asset_paths_stay_in_the_folder() {
    for outside in ["/etc/passwd", "a/../../b", "..\\b", "C:\\b", ""] {
        assert!(AssetPath::try_from(outside.to_owned()).is_err(), "{outside}");
    }
    assert_eq!(
        AssetPath::try_from("assets\\a b.obj".to_owned()).unwrap().to_string(),
        "assets/a b.obj"
    );
}

#[test]
fn a_scene_is_named_by_its_folder_or_its_file() {
    for (path, folder) in [("a/b", "a/b"), ("a/b/scene.ron", "a/b"), ("scene.ron", ".")] {
        assert_eq!(scene_folder(Path::new(path)), Path::new(folder));
    }
}
