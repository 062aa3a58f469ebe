//! The time of a walker's step among many solid objects.

use std::time::Instant;

use farfield_engine::{Controls, Input};
use farfield_formats::document::{Object, Scene};
use farfield_formats::features::collision::CollisionMesh;
use farfield_formats::world::{CameraMode, View};
use farfield_world::Runnable;
use farfield_world::features::collision::{MeshState, TriangleMesh};
use farfield_world::features::models::MeshJob;
use glam::Vec3;

use crate::support::TestDir;
use crate::{percentile, report};

const BUDGET_MS: f64 = 0.3;

/// Between the middles of two abbeys, which are 34 m long. The walker is seldom far from a wall.
const SPACING_M: f64 = 30.0;

pub(crate) fn run() {
    let dir = TestDir::new();
    dir.bake("models");
    for side in [10_u32, 100, 316] {
        let mut controls = among_abbeys(&dir, side);
        let step_ms = |frame: u32| {
            let steer = if frame % 600 < 200 { 0.7 } else { 0.0 };
            let input = Input {
                travel: Vec3::Z,
                steer,
                jump: frame.is_multiple_of(90),
                ..Input::default()
            };
            let began = Instant::now();
            controls.update(&input, 1.0 / 60.0);
            began.elapsed().as_secs_f64() * 1000.0
        };
        let what = format!("a step among {} abbeys", side * side);
        let times_ms: Vec<_> = (0..20_000).map(step_ms).collect();
        for (name, share) in [("median", 0.5), ("99th percentile", 0.99)] {
            report(
                &format!("{what}, {name}"),
                percentile(times_ms.clone(), share),
                "ms",
                Some((BUDGET_MS, "budget", 1.0)),
            );
        }
    }
}

/// In the middle of a square of them, on the sample's own terrain.
fn among_abbeys(dir: &TestDir, side: u32) -> Controls {
    let mut scene = Scene::load(&dir.path("models")).unwrap();
    let abbey = scene.objects.iter().find(|object| object.name == "Abbey").unwrap().clone();
    let from_middle_m = |index: u32| (f64::from(index) - f64::from(side / 2)) * SPACING_M;
    let copy = |index: u32| Object {
        position_m: [
            abbey.position_m[0] + from_middle_m(index % side),
            -0.2,
            abbey.position_m[2] + from_middle_m(index / side),
        ],
        rotation_deg: [0.0, (index * 37 % 360) as f32, 0.0],
        ..abbey.clone()
    };
    scene.objects = (0..side * side).map(copy).collect();
    scene.views = vec![View {
        eye_m: [abbey.position_m[0], 1.7, abbey.position_m[2]],
        mode: CameraMode::Walk,
        ..View::default()
    }];
    (scene.scatter, scene.hotspots) = Default::default();
    let context = farfield_bake::BakeContext { cache: &dir.bake_cache(), progress: &|_| {} };
    let baked = farfield_bake::bake(&scene, &dir.path("models"), context).unwrap();

    let blob = &baked.blobs[&baked.manifest.collision.meshes[0].unwrap()];
    let CollisionMesh { origin, levels, stretch } = CollisionMesh::decode(blob).unwrap();
    let mesh =
        TriangleMesh::of_parts(&MeshJob { levels }.run(), origin.into(), stretch.into()).unwrap();
    if side == 10 {
        report("the abbey's collision mesh", blob.len() as f64, "B", None);
    }
    let mut controls = Controls::new(&baked.manifest);
    controls.colliders.set_mesh(0, MeshState::Ready(mesh.into()));
    controls
}
