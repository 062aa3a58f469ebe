//! Selection and the patch mesh, on real tiles.

use std::collections::{HashMap, HashSet};

use farfield_formats::world::{Erosion, Fractal, Layer};
use farfield_world::Job;
use glam::{DVec3, Vec2, Vec3, vec2};

use super::*;
use crate::terrain::patch::{self, Stride};
use crate::terrain::tiles::tests::Simulation;

fn over_mountains() -> Simulation {
    let mut simulation = Simulation::new();
    let layer = Layer {
        fractal: Fractal::Ridged,
        levels: 7,
        erosion: Some(Erosion::default()),
        ..Layer::default()
    };
    simulation.tiles.recipe.terrain.layers = vec![layer];
    (simulation.camera.eye_m.y, simulation.work) = (600.0, Job::run);
    simulation.settle();
    simulation
}

fn vertices_of(simulation: &Simulation, patch: &Patch) -> Vec<patch::Vertex> {
    patch::vertices(
        &Space::default(),
        &simulation.tiles.resident(patch.tile).unwrap().heights,
        patch.tile,
        patch.node,
    )
}

#[test]
fn patches_never_overlap_and_keep_to_the_pixel_error() {
    let simulation = over_mountains();
    let (selection, frustum) = (simulation.selection(4.0), simulation.sectors().frustum);
    for patch in &selection.patches {
        assert_eq!(patch.node.parent().and_then(|parent| selection.covering(parent)), None);
        let error_m =
            simulation.tiles.resident(patch.tile).unwrap().heights.error_m(patch.tile, patch.node);
        let distance_m = patch.node.bounds(patch.range_m).distance_to(frustum.camera.eye_m);
        let error_px =
            f64::from(error_m).min(patch.node.size_m() / 64.0) * frustum.focal_px / distance_m;
        assert!(error_px <= 4.0 * MORPHED_AT, "{error_px} px at {patch:?}");
    }
    assert!(simulation.selection(1.0).patches.len() > 2 * selection.patches.len());
    assert!(
        selection.covering(Node::under(frustum.camera.eye_m + DVec3::Z * 3000.0, 12)).is_none()
    );
}

#[test]
fn in_a_steady_approach_a_patch_splits_only_once_morphed_and_into_its_own_shape() {
    let (mut simulation, mut splits) = (over_mountains(), 0);
    let mut before: HashMap<Node, Patch> = HashMap::new();
    for _ in 0..300 {
        simulation.camera.eye_m.z -= 1.0;
        simulation.settle();
        let patches = simulation.selection(4.0).patches;
        for child in &patches {
            let Some(parent) = child.node.parent().and_then(|parent| before.get(&parent)) else {
                continue;
            };
            splits += 1;
            assert!(parent.morph > 0.9 && child.morph < 0.1, "{parent:?} to {child:?}");
            let (_, [column, row]) = child.node.within(parent.node);
            let (coarse, fine) =
                (vertices_of(&simulation, parent), vertices_of(&simulation, child));
            let height = |x: usize, z: usize| {
                coarse[usize::from(patch::index([column * 16 + x, row * 16 + z]))][2]
            };
            assert_eq!(
                fine[usize::from(patch::index([5, 7]))][3],
                (height(2, 3) + height(3, 4)) / 2.0
            );
        }
        before = patches.into_iter().map(|patch| (patch.node, patch)).collect();
    }
    assert!(splits > 20);
}

#[test]
fn a_stitched_edge_uses_only_vertices_that_its_coarser_neighbour_has() {
    let simulation = over_mountains();
    let selection = simulation.selection(4.0);
    let used = |patch: &Patch| -> HashSet<[u64; 3]> {
        let (vertices, indices) =
            (vertices_of(&simulation, patch), patch::indices(selection.level_gaps(patch.node), 1));
        let position = |&index: &u16| {
            let [u, v, height, _] = vertices[usize::from(index)];
            patch.node.position_m([u.into(), v.into()], height).to_array().map(f64::to_bits)
        };
        indices[Stride::Full.range(false)].iter().map(position).collect()
    };
    let mut seams = 0;
    for patch in &selection.patches {
        let coarser = patch
            .node
            .neighbours()
            .into_iter()
            .filter_map(|neighbour| selection.covering(neighbour));
        for neighbour in coarser.filter(|neighbour| neighbour.level < patch.node.level) {
            let theirs =
                used(selection.patches.iter().find(|patch| patch.node == neighbour).unwrap());
            let column = neighbour.bounds([f32::MIN, f32::MAX]);
            let mut on_seam = used(patch);
            on_seam.retain(|bits| column.distance_to(bits.map(f64::from_bits).into()) == 0.0);
            assert!(
                on_seam.len() > 1 && on_seam.is_subset(&theirs),
                "{:?} against {neighbour:?}",
                patch.node
            );
            seams += 1;
        }
    }
    assert!(seams > 20);
}

#[test]
fn any_stitching_covers_the_patch_once_and_skirts_face_outwards() {
    for gaps in (0..6 * 6 * 6 * 6)
        .map(|index: u32| [0, 1, 2, 3].map(|edge| (index / 6_u32.pow(edge) % 6) as u8))
    {
        let place = |index: u16| vec2(f32::from(index % 33), f32::from(index / 33));
        let indices = patch::indices(gaps, 1);
        let areas = indices[Stride::Full.range(false)]
            .as_chunks()
            .0
            .iter()
            .map(|&[a, b, c]| (place(c) - place(a)).perp_dot(place(b) - place(a)) / 2.0);
        assert!(
            areas.clone().all(|area| area >= 0.0) && areas.sum::<f32>() == 32.0 * 32.0,
            "{gaps:?}"
        );
    }
    let simulation = over_mountains();
    let vertices = vertices_of(&simulation, &simulation.selection(4.0).patches[0]);
    for triangle in patch::indices([0; 4], 1)[Stride::Full.range(false).end..].as_chunks::<3>().0 {
        let [a, b, c] = triangle
            .map(|index| vertices[usize::from(index)])
            .map(|[u, v, y, _]| Vec3::new(u, y, v));
        assert!((b - a).cross(c - a).dot(a - Vec3::new(0.5, a.y, 0.5)) > 0.0);
    }
}

#[test]
fn splits_beyond_the_frames_allowance_wait() {
    let simulation = over_mountains();
    let coarse = simulation.selection(16.0);
    let next = Selection::new(&simulation.tiles, &simulation.sectors(), 4.0, &coarse, 0);
    assert!(next.deferred && !coarse.deferred);
    assert_eq!(next.patches.len(), coarse.patches.len());
}

#[test]
fn a_ray_through_the_tiles_meets_the_true_ground() {
    let simulation = over_mountains();
    let generator = farfield_world::Generator::new(&simulation.tiles.recipe.terrain);
    for screen in [vec2(0.0, -0.9), vec2(0.7, -0.3), Vec2::ZERO] {
        let ray = simulation.camera.ray(screen, 1.0);
        let hit = simulation.tiles.cast(&Space::default(), &ray).unwrap();
        let point = ray.at(hit.distance_m);
        assert!(
            (f64::from(generator.height_at(point.x, point.z)) - point.y).abs() < hit.cell.size_m()
        );
    }
    assert_eq!(
        simulation.tiles.cast(&Space::default(), &simulation.camera.ray(vec2(0.0, 1.0), 1.0)),
        None
    );
}
