//! The lakes and rivers that tiles are made with.

use std::sync::Arc;

use farfield_formats::features::fresh_water::Waters;
use farfield_formats::stream::Manifest;
use farfield_world::Land;
use farfield_world::features::drainage::Basin;
use farfield_world::features::fresh_water::Network;
use farfield_world::space::{Node, Space};

use crate::features::HAS_EDITS;
use crate::request::Ticket;
use crate::terrain::Terrain;
use crate::terrain::tiles::{Lack, TileInput};

/// A job gets the waters that lie this near to its node, for the shadows of their banks and for the plants that go by them.
const MARGIN_M: f64 = 2500.0;

/// One basin of generated rivers that the camera is near.
pub(crate) struct BasinSlot {
    pub(crate) basin: Basin,
    pub(crate) network: Option<Arc<Network>>,
    /// Whether it needs a job: it has had none, or its ground has changed since.
    pub(crate) is_due: bool,
    pub(crate) ticket: Option<Ticket>,
}

#[derive(Default)]
pub(crate) struct Networks {
    /// In a world that has fresh water, the first is empty. Tiles tell such a world by their having any.
    drawn: Vec<Arc<Network>>,
    /// In order.
    pub(crate) basins: Vec<BasinSlot>,
}

impl Networks {
    pub(crate) fn of(terrain: &mut Terrain) -> &mut Self {
        terrain.tiles.inputs.get_or_add()
    }

    /// Takes up the world's drawn lakes and rivers.
    pub(super) fn follow(world: &Manifest, terrain: &mut Terrain) {
        let (own, drawn) = (&mut Self::of(terrain).drawn, &world.fresh_water.drawn);
        let is_wet = !HAS_EDITS || !drawn.is_empty() || world.drainage.is_some();
        let is_same = || own.iter().skip(1).map(|network| &network.waters).eq(drawn);
        if own.is_empty() != is_wet && (!HAS_EDITS || is_same()) {
            return;
        }
        let empty = Waters::default();
        let all = [&empty].into_iter().chain(drawn).filter(|_| is_wet);
        let new: Vec<_> = all.map(|waters| Arc::new(Network::new(waters.clone()))).collect();
        let old = std::mem::replace(own, new.clone());
        if old.is_empty() == is_wet {
            terrain.tiles.relight();
        }
        outdate(terrain, &old, &new);
    }

    pub(super) fn bytes(&self) -> usize {
        self.basins.iter().filter_map(|slot| Some(slot.network.as_ref()?.bytes())).sum()
    }
}

/// Has the ground made again where `new` differs from `old`.
pub(crate) fn outdate(terrain: &mut Terrain, old: &[Arc<Network>], new: &[Arc<Network>]) {
    terrain.has_new_floor = true;
    // A page has no edits, so nothing was there before.
    #[cfg(target_arch = "wasm32")]
    for network in old.iter().chain(new) {
        terrain.tiles.outdate(network.waters.site_deg, network.area);
    }
    #[cfg(not(target_arch = "wasm32"))]
    {
        let [before, after] =
            [old, new].map(|all| Vec::from_iter(all.iter().map(|own| &own.waters)));
        let changed = match old {
            [] => new.iter().map(|network| (network.waters.site_deg, network.area)).collect(),
            _ => farfield_world::features::fresh_water::changed_waters(&before, &after),
        };
        changed.iter().for_each(|&(site, area)| terrain.tiles.outdate(site, area));
        terrain.changed_waters.extend(changed);
    }
}

impl TileInput for Networks {
    fn forget_wants(&mut self) {}

    fn want(&mut self, _: &Space, node: Node, _: f32) -> Lack {
        let lacks =
            |slot: &BasinSlot| slot.network.is_none() && slot.basin.window().meets(&node.area());
        if self.basins.iter().any(lacks) { Lack::Detail } else { Lack::Nothing }
    }

    fn add_to(&self, land: &mut Land, space: &Space, node: Option<Node>) {
        let generated = self.basins.iter().filter_map(|slot| slot.network.as_ref());
        for network in self.drawn.iter().chain(generated) {
            let area = node.map(|node| {
                space.moved_to(network.waters.site_deg).area_of(node).widened(MARGIN_M)
            });
            match area {
                Some(area) if area.meets(&network.area) => {
                    land.waters.push(Arc::new(network.clipped_to(&area)));
                }
                Some(_) if !network.area.is_empty() => {}
                _ => land.waters.push(network.clone()),
            }
        }
    }
}
