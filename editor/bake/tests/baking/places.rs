//! Collision meshes, hotspots and actions.

use farfield_formats::features::actions::{BakedAction, Cause};
use farfield_formats::features::collision::CollisionMesh;

use super::*;

/// A floor of 2 by 2 m with bumps of 2 cm, in 3,200 triangles.
fn bumpy_floor() -> String {
    let points = (0..41 * 41).map(|at| {
        format!(
            "v {} {} {}\n",
            f64::from(at % 41) / 20.0,
            f64::from(at * at % 5) / 200.0,
            f64::from(at / 41) / 20.0
        )
    });
    let corners = (0..40 * 40).map(|cell| cell / 40 * 41 + cell % 40 + 1);
    points.chain(corners.map(|at| format!("f {at} {} {} {}\n", at + 41, at + 42, at + 1))).collect()
}

#[test]
fn a_collision_mesh_is_as_coarse_as_the_size_of_its_objects_allows() {
    let dir = TestFolder::new();
    dir.write("scene/floor.obj", bumpy_floor());
    let bytes_at = |scale| {
        let baked = dir
            .bake_text(&format!(
                r#"objects: [(model: "floor.obj"), (model: "floor.obj", scale: {scale})]"#
            ))
            .unwrap();
        let blob = &baked.blobs[&baked.manifest.collision.meshes[0].unwrap()];
        assert!(
            CollisionMesh::decode(blob).is_ok()
                && CollisionMesh::decode(&blob[..blob.len() - 1]).is_err()
        );
        blob.len()
    };
    let (small, large) = (bytes_at(1), bytes_at(100));
    assert!(small < 1000 && large > small * 3, "{small} and {large}");
}

#[test]
fn a_hotspot_stands_on_the_top_of_its_object_and_turns_with_it() {
    let dir = TestFolder::new();
    dir.write("scene/post.obj", "v -1 0 -1\nv 1 0 1\nv 0 3 0\nf 1 2 3");
    let baked = dir.bake_text(
        r#"objects: [(name: "Post", model: "post.obj", position_m: (10, 5, 20), rotation_deg: (0, 90, 0), scale: 2)],
        hotspots: [(name: "Sign", object: "Post", position_m: (0, 1, 4))]"#,
    );
    let [x, y, z] =
        baked.unwrap().manifest.hotspots[0].position_m.map(|axis| (axis * 1000.0).round() / 1000.0);
    assert_eq!([x, y, z], [14.0, 12.0, 20.0]);
}

#[test]
fn what_names_something_missing_is_left_out_with_a_warning_that_names_both() {
    let baked = TestFolder::new().bake_text(
        r#"views: [(name: "Here")],
        on_start: [GoToView("There"), SetSky("Night"), GoToView("Here"), Toggle("Door"), PlaySound("Bell")],
        hotspots: [(name: "Sign", object: "Post"), (name: "Unseen", hidden: true, on_click: [Hide("Gate")])]"#,
    );
    let Baked { manifest, warnings, .. } = baked.unwrap();
    let triggers: Vec<_> =
        manifest.actions.triggers.iter().map(|trigger| (trigger.cause, trigger.action)).collect();
    assert_eq!(
        (triggers, manifest.hotspots),
        (vec![(Cause::Start, BakedAction::GoToView(0))], vec![])
    );
    assert_eq!(warnings.len(), 5, "{warnings:?}");
    for [user, target] in [
        ["the start", "There"],
        ["the start", "Night"],
        ["the start", "Door"],
        ["the start", "Bell"],
        ["Sign", "Post"],
    ] {
        assert!(
            warnings.iter().any(|warning| warning.contains(user) && warning.contains(target)),
            "{target}: {warnings:?}"
        );
    }
}

#[test]
fn bad_fields_and_files_are_refused_by_name() {
    let dir = TestFolder::new();
    dir.write("scene/note.wav", "words");
    let long_name = format!(r#"hotspots: [(name: "{}")]"#, "n".repeat(201));
    for (fields, expected) in [
        (r#"on_start: [OpenLink("javascript:alert(1)")]"#, "must begin with https://"),
        (r#"on_start: [OpenScene("../other")]"#, "OpenScene"),
        (r#"hotspots: [(name: "a", range_m: (9, 1))]"#, "range_m"),
        (&long_name, "200"),
        ("navigation: (modes: [])", "at least one"),
        ("zones: [(size_m: (0, 1, 1))]", "size_m"),
        (
            r#"sounds: [(name: "a", file: "note.wav")]"#,
            "note.wav: it is not a WAV, MP3 or Ogg Vorbis file",
        ),
        (r#"hotspots: [(name: "a", picture: "gone.png")]"#, "gone.png"),
    ] {
        let refusal = dir.bake_text(fields).err().unwrap().to_string();
        assert!(refusal.contains(expected), "{refusal}");
    }
}
