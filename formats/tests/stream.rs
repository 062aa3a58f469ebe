//! The binary formats: round trips, frozen bytes, and damage.
#![cfg(test)]

use farfield_formats::stream::{
    BlobId, DecodeError, Instance, Manifest, Material, Mesh, Model, Part, Texture,
};
use farfield_formats::world::{Sea, Srgb, View};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn manifest() -> Manifest {
    let model = Model {
        mesh: BlobId([1; 12]),
        bounds: [[-1.0; 3], [2.0; 3]],
        materials: vec![Material { colour: Srgb::hex(0x10_2030), texture: Some(0) }],
        instances: vec![Instance {
            position_m: [1e6, 2.0, -3.5],
            rotation: [0.0, 0.0, 0.0, 1.0],
            scale: 2.0,
        }],
    };
    let texture = Texture { average: Srgb::hex(0x80_8080), levels: vec![BlobId([2; 12])] };
    Manifest {
        sea: Some(Sea::default()),
        views: vec![View::default()],
        textures: vec![texture],
        models: vec![model],
        ..Manifest::default()
    }
}

fn triangle() -> Mesh {
    let vertex = |x, z| [x, 0.0, z, 0.0, 1.0, 0.0, x, z];
    let vertices = vec![vertex(0.0, 0.0), vertex(0.0, 1.0), vertex(1.0, 0.0)];
    Mesh { parts: vec![Part { material: 3, vertices, indices: vec![0, 1, 2] }] }
}

#[test]
fn version_1_still_reads_and_is_still_what_is_written() {
    let (frozen_manifest, frozen_mesh) =
        (include_bytes!("frozen/1.manifest"), include_bytes!("frozen/1.mesh"));
    assert_eq!(Manifest::decode(frozen_manifest), Ok(manifest()));
    assert_eq!(Mesh::decode(frozen_mesh), Ok(triangle()));
    assert_eq!(manifest().encode(), frozen_manifest);
    assert_eq!(triangle().encode(), frozen_mesh);
}

#[test]
fn every_truncation_is_refused() {
    let (world, mesh) = (manifest().encode(), triangle().encode());
    assert!((0..world.len()).all(|end| Manifest::decode(&world[..end]).is_err()));
    assert!((0..mesh.len()).all(|end| Mesh::decode(&mesh[..end]).is_err()));
}

#[test]
fn newer_and_foreign_data_are_told_from_damage() {
    let mut bytes = manifest().encode();
    bytes[3] += 1;
    assert_eq!(Manifest::decode(&bytes), Err(DecodeError::Newer));
    assert_eq!(Manifest::decode(&triangle().encode()), Err(DecodeError::Foreign));
    assert_eq!(BlobId::from_pointer(b"<!doctype html>"), Err(DecodeError::Foreign));
    assert_eq!(BlobId::from_pointer(b"blobs/../../../../../../../../"), Err(DecodeError::Damaged));
}

#[test]
fn what_would_trip_the_engine_is_refused() {
    let (mut dangling, mut endless, mut mesh) = (manifest(), manifest(), triangle());
    dangling.textures.clear();
    endless.drawing.view_distance_m = f32::INFINITY;
    mesh.parts[0].indices[2] = 3;
    assert_eq!(Manifest::decode(&dangling.encode()), Err(DecodeError::Damaged));
    assert_eq!(Manifest::decode(&endless.encode()), Err(DecodeError::Damaged));
    assert_eq!(Mesh::decode(&mesh.encode()), Err(DecodeError::Damaged));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_pointer_names_its_blob(id: [u8; 12]) {
        prop_assert_eq!(BlobId::from_pointer(BlobId(id).to_pointer().as_bytes()), Ok(BlobId(id)));
    }

    #[test]
    fn positions_come_back_to_within_their_grid(vertices in prop::collection::vec(prop::array::uniform8(-50.0..50.0_f32), 3..60)) {
        let indices = (0..vertices.len() as u16 / 3 * 3).rev().collect();
        let mesh = Mesh { parts: vec![Part { material: 0, vertices, indices }] };
        let decoded = Mesh::decode(&mesh.encode()).unwrap();
        prop_assert_eq!(&decoded.parts[0].indices, &mesh.parts[0].indices);
        for (after, before) in decoded.parts[0].vertices.iter().zip(&mesh.parts[0].vertices) {
            prop_assert!((0..3).all(|axis| (after[axis] - before[axis]).abs() < 100.0 / 32_000.0));
        }
    }

    #[test]
    fn a_damaged_mesh_never_indexes_past_its_vertices(at: prop::sample::Index, byte: u8) {
        let mut bytes = triangle().encode();
        *at.get_mut(&mut bytes) = byte;
        for part in Mesh::decode(&bytes).unwrap_or_default().parts {
            prop_assert!(part.indices.iter().all(|&index| usize::from(index) < part.vertices.len()));
        }
    }
}
