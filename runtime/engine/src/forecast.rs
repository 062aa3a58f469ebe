//! What a picture will fetch, found without a GPU and without making a tile. Only the editor uses this.

use std::collections::BTreeSet;

use farfield_formats::stream::{BlobId, Manifest};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Node;
use glam::DVec3;

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::memory::Reserve;
use crate::models::Models;
use crate::plants::Prototype;
use crate::request::Outbox;
use crate::terrain::tiles::{ChunkCache, Need, Sectors};
use crate::terrain::{DetailPasses, Ground, Terrain};
use crate::{Controls, Reply, Work};

/// About the blobs that the full picture from that camera takes. `blob` gives those of painted
/// ground, which name further ones.
pub fn forecast(
    world: &Manifest,
    controls: &Controls,
    size_px: [u32; 2],
    blob: impl Fn(BlobId) -> Option<Vec<u8>>,
) -> BTreeSet<BlobId> {
    let (camera, sea_m) = (&controls.camera, world.sea.map(|sea| sea.level_m));
    let mut frustum = Frustum::new(camera, size_px, world.drawing.view_distance_m)
        .over(controls.space(), sea_m.unwrap_or(0.0));
    frustum.mirror_m = sea_m;

    let mut assets = Assets::default();
    let altitude_m = camera.eye_m.y - controls.floor().height_m(camera.eye_m);
    Ground::want_textures(world, &mut assets);
    DetailPasses::want_maps(world, (frustum.focal_px / (altitude_m + 1.0)) as f32, &mut assets);
    world.scatter_layers.iter().for_each(|layer| Prototype::want(world, layer, &mut assets));
    let overhead = glam::Vec3::Y;
    Models::default().update(world, (&frustum, &Terrain::new(), overhead), 0.0, &mut assets);
    let mut wanted: BTreeSet<BlobId> = assets.wanted_blobs().collect();

    if world.modifiers.iter().any(|feature| feature.shape.file().is_some()) {
        let limits = MemoryLimits::of(world);
        let capacity = Reserve::default().tile_capacity(&limits, limits.plants / 2);
        let tiles = tiles(&Sectors::new(frustum, DVec3::ZERO, capacity), controls);
        let (mut pyramids, mut outbox) = (ChunkCache::default(), Outbox::default());
        pyramids.set_features(&world.modifiers, &mut outbox);
        loop {
            tiles.iter().for_each(|&node| _ = pyramids.want((&frustum.space, node), 1.0));
            let Some(request) = pyramids.next_request(&mut outbox) else { break };
            let Work::Fetch(id) = request.work else { break };
            wanted.insert(id);
            pyramids.deliver(
                request.ticket,
                Reply::Bytes(blob(id).unwrap_or_default()),
                &mut outbox,
            );
        }
    }
    wanted
}

/// Those in view or ahead, each taken to be as high as nine points of it.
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
            open.extend(node.children().into_iter().filter(|_| space.splits(node)));
        }
    }
    wanted
}
