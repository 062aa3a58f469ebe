//! Saving over a `scene.ron` that was typed by hand.
#![cfg(test)]

use std::fs;

use farfield_formats::document::{Modifier, Object, SCENE_FILE, Scene, decode_text};
use farfield_formats::features::modifiers::{Shape, Stamp};
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{Layer, Mask, Srgb, View};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TYPED: &str = r##"// A bay, typed by hand.
#![enable(implicit_some)]
Scene(
  objects: [
    // The harbour
    (model: "a.obj", name: "Pier", position_m: (1, 0, -2.50)), // rotten
    (model: "b.obj", scale: 2 /* for now */),

    // The hill
    (name: "Mill", model: "a.obj", on_ground: false)
  ],
  version: 1, /* never /* ever */ more */
  sea: Some((level_m: 3, deep: "#0A3444")),
  terrain: (layers: [(height_m: 1e2, name: r#"Low "hills""#), (levels: 3)], seed: 0x10),
  views: [
    // none yet
  ],
)
// The end
"##;

fn saved(bytes: &[u8], change: impl FnOnce(&mut Scene)) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(SCENE_FILE), bytes).unwrap();
    let mut scene = Scene::load(folder.path()).unwrap();
    change(&mut scene);
    scene.save(folder.path()).unwrap();
    let (read, bytes) = Scene::read(&folder.path().join(SCENE_FILE)).unwrap();
    assert_eq!(read, scene);
    bytes
}

#[test]
fn an_edit_changes_only_its_own_characters() {
    type Change = fn(&mut Scene);
    let cases: [(Change, &str, &str); 13] = [
        (|_| {}, "", ""),
        (
            |scene| scene.objects.push(Object::of(String::from("c.obj").try_into().unwrap())),
            "false)\n",
            "false),\n    (model: \"c.obj\", position_m: (0.0, 0.0, 0.0), scale: 1.0)\n",
        ),
        (|scene| scene.objects[0].position_m[1] = 4.0, "(1, 0, -2.50)", "(1, 4.0, -2.50)"),
        (|scene| scene.objects[1].scale = 3.0, "scale: 2 ", "scale: 3.0 "),
        (|scene| scene.objects[2].on_ground = true, "on_ground: false", "on_ground: true"),
        (|scene| scene.objects[1].hidden = true, r#""b.obj","#, r#""b.obj", hidden: true,"#),
        (|scene| scene.sea.as_mut().unwrap().level_m = 1.5, "level_m: 3", "level_m: 1.5"),
        (|scene| scene.terrain.seed = 2, "0x10", "2"),
        (|scene| scene.terrain.layers[1].levels = Layer::default().levels, "(levels: 3)", "()"),
        (|scene| scene.title = "Bay".into(), "more */\n", "more */\n  title: \"Bay\",\n"),
        (
            |scene| _ = scene.objects.remove(0),
            "    (model: \"a.obj\", name: \"Pier\", position_m: (1, 0, -2.50)), // rotten\n",
            "",
        ),
        (
            |scene| scene.terrain.layers.swap(0, 1),
            r##"(height_m: 1e2, name: r#"Low "hills""#), (levels: 3)"##,
            r##"(levels: 3), (height_m: 1e2, name: r#"Low "hills""#)"##,
        ),
        (
            |scene| scene.views.push(View { pitch_deg: 5.0, ..View::default() }),
            "views: [\n",
            "views: [\n    (pitch_deg: 5.0),\n",
        ),
    ];
    for (change, from, to) in cases {
        assert_eq!(decode_text(&saved(TYPED.as_bytes(), change)), TYPED.replacen(from, to, 1));
    }
}

#[test]
fn what_was_left_to_its_default_gains_only_the_field_that_changed() {
    let text = saved(b"(version: 1)", |scene| scene.terrain.seed = 9);
    assert_eq!(decode_text(&text), "(version: 1, terrain: (seed: 9))");
}

#[test]
fn the_encoding_and_the_line_endings_stay() {
    let text = TYPED.replace("A bay", "Fjörd");
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|latin| latin as u8).collect(),
    ];
    for form in forms {
        let found = saved(&form(&text), |scene| scene.terrain.seed = 2);
        assert_eq!(found, form(&text.replace("0x10", "2")));
        saved(&form(&text), |scene| scene.title = "峡湾".into());
    }
}

fn edit(scene: &mut Scene, kind: u8, number: u8) {
    let (amount, objects) = (f32::from(number) / 255.0, scene.objects.len());
    let at = usize::from(number) % objects.max(1);
    match kind {
        0 if objects > 0 => drop(scene.objects.remove(at)),
        1 if objects > 0 => scene.objects.swap(0, at),
        2 if objects > 0 => scene.objects[at].rotation_deg[1] = amount,
        3 => {
            scene.sea = number.is_multiple_of(2).then(|| Sea { waves: amount, ..Sea::default() });
        }
        4 => scene.ground.cliff.dark = Srgb([number; 3]),
        5 => scene.skies[0].ambient = amount,
        6 => scene.terrain.layers[0].mask = number.is_multiple_of(2).then(Mask::default),
        7 => scene.features.push(Modifier {
            crossing: None,
            name: number.to_string(),
            hidden: false,
            pinned: false,
            site_deg: Default::default(),
            shape: Shape::Stamp(Stamp::default()),
            colour: None,
            epsg: None,
            surface: None,
        }),
        8 => scene.views.insert(0, View { name: scene.views.len().to_string(), ..View::default() }),
        9 => scene.skies[0].toward_sun[0].colour = Srgb([number; 3]),
        _ => scene.objects.insert(at, Object::of(format!("{number}.obj").try_into().unwrap())),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 150, ..ProptestConfig::default() })]

    #[test]
    fn comments_outlast_any_run_of_saves(
        saves in prop::collection::vec(prop::collection::vec((0..11_u8, any::<u8>()), 1..5), 1..5),
        has_usual_brackets: bool,
    ) {
        let modifier = "features: [(shape: Stamp(( /* mine */ radius_m: 9)))], views:";
        let mut bytes: Vec<u8> =
            if has_usual_brackets { TYPED.replace("views:", modifier) } else { TYPED.into() }.into();
        for edits in saves {
            bytes = saved(&bytes, |scene| edits.into_iter().for_each(|(kind, number)| edit(scene, kind, number)));
        }
        let text = decode_text(&bytes);
        for comment in ["A bay", "The harbour", "The hill", "ever", "none yet", "The end", "1e2"] {
            prop_assert!(text.contains(comment), "{comment} is not in {text}");
        }
    }
}
