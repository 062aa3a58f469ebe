//! Painted and imported data as it is sent: round trips, frozen bytes, and damage.
#![cfg(test)]

use std::sync::Arc;

use farfield_formats::features::modifiers::raster::{
    Channel, Chunk, ChunkLink, FINEST_LEVEL, Square, TILE_SIDE, Tile,
};
use farfield_formats::features::overlays::LAST_PAINTED_SURFACE;
use farfield_formats::stream::{BlobId, DecodeError};
use farfield_formats::wire;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const POINTS: usize = TILE_SIDE * TILE_SIDE;

fn mound() -> Vec<f32> {
    let height =
        |x: i32, z: i32| (90 - (x - 20) * (x - 20) - (z - 40) * (z - 40) + x * z % 3).max(0);
    (0..POINTS as i32).map(|index| height(index % 64, index / 64) as f32 / 8.0).collect()
}

fn chunk() -> Chunk {
    let square = Square { level: 5, place: [-3, 70_000] };
    Chunk {
        tiles: vec![((Channel::Calm(7), square), Arc::new(Tile::new(&mound(), 0.125).unwrap()))],
        links: vec![ChunkLink { square, blob: BlobId([9; 12]) }],
    }
}

#[test]
fn version_1_still_reads() {
    let Chunk { tiles, links } = Chunk::decode(include_bytes!("frozen/1.parcel")).unwrap();
    assert_eq!(
        (tiles[0].0, tiles[0].1.values(), links),
        (chunk().tiles[0].0, &mound()[..], chunk().links)
    );
}

#[test]
fn every_truncation_is_refused_and_so_are_levels_and_channels_that_do_not_exist() {
    let whole = chunk().encode();
    assert!((0..whole.len()).all(|end| Chunk::decode(&whole[..end]).is_err()));
    let (mut too_fine, mut unknown, mut endless) = (chunk(), chunk(), chunk());
    too_fine.tiles[0].0.1.level = FINEST_LEVEL + 1;
    unknown.tiles[0].0.0 = Channel::Surface(LAST_PAINTED_SURFACE + 1);
    endless.links[0].square.level = FINEST_LEVEL;
    for chunk in [too_fine, unknown, endless] {
        assert_eq!(Chunk::decode(&chunk.encode()), Err(DecodeError::Damaged));
    }
}

#[test]
fn a_tile_that_rounds_to_nothing_is_none() {
    assert_eq!(Tile::new(&[0.4; POINTS], 1.0), None);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn values_come_back_rounded_to_the_quantum(spots in prop::collection::vec((0..POINTS, -9000.0..9000.0_f32), 1..300), bits in 0..10) {
        let (mut values, quantum) = (mound(), 0.5_f32.powi(bits));
        for (index, value) in spots {
            values[index] = value;
        }
        let rounded: Vec<f32> = values.iter().map(|value| (value / quantum).round() * quantum).collect();
        prop_assert!(Tile::new(&values, quantum).unwrap().values() == rounded);
    }

    #[test]
    fn any_bytes_are_a_tile_of_finite_numbers(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        let tile: Tile = wire::decode(&wire::encode(&bytes), 1).unwrap();
        prop_assert!(tile.values().len() == POINTS && tile.values().iter().all(|value| value.is_finite()));
    }
}
