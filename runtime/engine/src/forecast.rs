//! What a picture will fetch, found without a GPU and without making a tile. Only the editor uses this.

use std::collections::BTreeSet;

use farfield_formats::stream::{BlobId, Manifest};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Node;
use glam::DVec3;

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::controls::Controls;
use crate::features;
use crate::memory::Reserve;
use crate::render::Forecast;
use crate::terrain::tiles::{Need, Sectors};

/// About the blobs that the full picture from that camera takes. `blob` gives those that name further ones.
pub fn forecast(
    world: &Manifest,
    controls: &Controls,
    size_px: [u32; 2],
    blob: impl Fn(BlobId) -> Option<Vec<u8>>,
) -> BTreeSet<BlobId> {
    let (camera, sea_m) = (&controls.camera, world.sea_level_m());
    let mut frustum = Frustum::new(camera, size_px, world.drawing.view_distance_m)
        .over(controls.space(), sea_m.unwrap_or(0.0));
    frustum.mirror_m = sea_m;
    let altitude_m = camera.eye_m.y - controls.floor().height_m(camera.eye_m);
    let limits = MemoryLimits::of(world);
    // Features are taken to fill half of the memory that they keep for themselves.
    let capacity = Reserve::default().tile_capacity(&limits, (limits.content - limits.assets) / 2);

    let mut fetched = BTreeSet::new();
    let mut forecast = Forecast {
        world,
        frustum: &frustum,
        tiles: &|| tiles(&Sectors::new(frustum, DVec3::ZERO, capacity), controls),
        assets: Assets::default(),
        fetch: &mut |id| {
            fetched.insert(id);
            blob(id).unwrap_or_default()
        },
    };
    let mut systems = features::empty_slots();
    features::start_systems(world, &mut systems);
    let ground_px_per_m = (frustum.focal_px / (altitude_m + 1.0)) as f32;
    for system in systems.iter_mut() {
        system.forecast(&mut forecast);
        system.want_for_patches(world, ground_px_per_m, &mut forecast.assets);
    }
    let Forecast { assets, .. } = forecast;
    fetched.extend(assets.wanted_blobs());
    fetched
}

/// The tiles in view or ahead, each taken to be as high as nine points of it.
fn tiles(sectors: &Sectors, controls: &Controls) -> Vec<Node> {
    let (space, mut wanted) = (controls.space(), Vec::new());
    let mut open = space.roots(controls.camera.eye_m, sectors.root_reach_m());
    while let Some(node) = open.pop() {
        let heights_m = (0..9).map(|point| {
            let shares = [point % 3, point / 3].map(|half| f64::from(half) / 2.0);
            controls.floor().height_m(space.unbend(space.position_m(node, shares, 0.0))) as f32
        });
        let range_m =
            heights_m.fold([f32::MAX, f32::MIN], |[low, high], at| [low.min(at), high.max(at)]);
        if sectors.need(node, &sectors.frustum.extent(node, range_m)) >= Need::Ahead {
            wanted.push(node);
            if space.splits(node) {
                open.extend(node.children());
            }
        }
    }
    wanted
}
