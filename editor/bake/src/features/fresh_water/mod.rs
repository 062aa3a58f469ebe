//! Lakes and rivers. Those that are drawn are solved here, so a player gets their levels and their outlines ready made.

mod digging;
mod lakes;
mod mouths;
mod profile;
mod rivers;
mod taking_over;

pub use lakes::{LakeSurvey, lake_at};
pub use rivers::course_of;
pub use taking_over::{TakenOver, take_over};

use std::sync::Arc;

use farfield_formats::document::{Lake, River, Scene};
use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::fresh_water::{FreshWater, Waters};
use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::planets::Sphere;
use farfield_formats::world::{Area, Terrain};
use farfield_world::Land;
use farfield_world::features::drainage::{Basin, BasinCache, BasinJob, shapes_rivers};
use farfield_world::features::fresh_water::Network;
use farfield_world::features::modifiers::changed_areas;

use crate::Library;
use crate::assembly::Assembly;
use lakes::SolvedLake;
use rivers::SolvedRiver;

/// All that the ground under the water is made from.
#[derive(Clone, Debug, Default, PartialEq)]
struct GroundKey {
    sphere: Option<Sphere>,
    terrain: Terrain,
    sea_level_m: Option<f32>,
    modifiers: Vec<BakedModifier<PyramidLink>>,
}

/// All that a basin depends on.
#[derive(Clone, Debug, PartialEq)]
struct BasinKey {
    ground: GroundKey,
    drainage: Drainage,
    outlets: Vec<Waters>,
}

/// The water of the scene that was assembled last. An edit solves again only what it may have changed.
#[derive(Clone, Debug, Default)]
pub struct SolvedWaters {
    key: GroundKey,
    /// The ground that water finds: it has no roads, and no water but the sea.
    ground: Land,
    /// In the scene's order.
    lakes: Vec<(Lake, SolvedLake)>,
    rivers: Vec<(River, SolvedRiver)>,
    basins: Option<(BasinKey, Arc<BasinCache>)>,
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    for lake in scene.lakes.iter().filter(|lake| !lake.hidden) {
        digging::areas_of(lake).into_iter().for_each(|area| assembly.add_area(lake.site_deg, area));
    }
    let (solved, baked) = (&mut library.waters, &mut assembly.baked);
    let modifiers = baked
        .manifest
        .modifiers
        .iter()
        .filter(|modifier| !modifier.shape.is_road())
        .cloned()
        .collect();
    let (sphere, terrain) = (baked.land.sphere, baked.manifest.terrain.clone());
    let key = GroundKey { sphere, terrain, sea_level_m: baked.manifest.sea_level_m(), modifiers };
    solved.ground = baked.land.clone();
    solved.ground.modifiers.retain(|modifier| !modifier.shape.is_road());
    solved.update(scene, key, assembly.is_sketch);

    let lakes = solved.lakes.iter().map(|(_, own)| &own.network);
    baked.land.waters =
        lakes.chain(solved.rivers.iter().map(|(_, own)| &own.network)).flatten().cloned().collect();
    baked.land.basins = solved.basins.as_ref().map(|(_, cache)| cache.clone());
    baked.manifest.drainage = scene.drainage;
    if !baked.land.waters.is_empty() || scene.drainage.is_some() {
        let drawn = baked.land.waters.iter().map(|network| network.waters.clone()).collect();
        baked.manifest.fresh_water = FreshWater { colours: scene.fresh_water, drawn };
    }
    baked.warnings.extend(solved.warnings());
}

impl SolvedWaters {
    fn update(&mut self, scene: &Scene, key: GroundKey, is_sketch: bool) {
        let before = std::mem::replace(&mut self.key, key);
        let is_new_world = GroundKey { modifiers: Vec::new(), ..before.clone() }
            != GroundKey { modifiers: Vec::new(), ..self.key.clone() };
        let changed = changed_areas(&before.modifiers, &self.key.modifiers);
        // Areas of different sites cannot be compared.
        let has_changed = |area: &Area| {
            is_new_world
                || changed.iter().any(|(_, own)| self.key.sphere.is_some() || own.meets(area))
        };
        let known = std::mem::take(&mut self.lakes);
        let mut is_stale = is_new_world
            || !changed.is_empty()
            || !known.iter().map(|(lake, _)| lake).eq(&scene.lakes);
        for lake in &scene.lakes {
            let kept =
                known.iter().find(|(own, solved)| own == lake && !has_changed(&solved.searched));
            let solved = kept.map_or_else(
                || SolvedLake::of(lake, &self.ground, self.key.sea_level_m),
                |(_, own)| own.clone(),
            );
            self.lakes.push((lake.clone(), solved));
        }
        is_stale |= !self.rivers.iter().map(|(river, _)| river).eq(&scene.rivers);
        is_stale |= self.basins.as_ref().map(|(key, _)| key.drainage) != scene.drainage;
        let has_old_basins =
            self.basins.as_ref().is_some_and(|(key, _)| *key != self.basin_key(key.drainage));
        if is_stale || has_old_basins && !is_sketch {
            self.solve_rivers(scene, is_sketch);
        }
    }

    /// Rivers that take over come before the generated ones, which end in them. The others come after, and may end in those.
    fn solve_rivers(&mut self, scene: &Scene, is_sketch: bool) {
        let mut land = self.ground.clone();
        land.waters = self.lakes.iter().filter_map(|(_, solved)| solved.network.clone()).collect();
        self.rivers =
            scene.rivers.iter().map(|river| (river.clone(), SolvedRiver::default())).collect();
        rivers::solve(&mut self.rivers, |river| river.takes_over, &mut land, self.key.sea_level_m);
        let known = self.basins.take();
        self.basins = scene.drainage.map(|drainage| {
            let key = self.basin_key(drainage);
            // Solving the basins under a scene takes too long for each frame of a drag.
            known.filter(|(own, _)| is_sketch || *own == key).unwrap_or_else(|| {
                let mut land = self.ground.clone();
                land.modifiers.retain(|modifier| shapes_rivers(&modifier.shape));
                let (outlets, sea_level_m) =
                    (key.outlets.clone(), self.key.sea_level_m.unwrap_or(f32::MIN));
                let job =
                    BasinJob { land, outlets, sea_level_m, drainage, basin: Basin { x: 0, z: 0 } };
                (key, Arc::new(BasinCache::new(job)))
            })
        });
        land.basins = self.basins.as_ref().map(|(_, cache)| cache.clone());
        rivers::solve(&mut self.rivers, |river| !river.takes_over, &mut land, self.key.sea_level_m);
    }

    /// One for each lake or river that has no water.
    fn warnings(&self) -> impl Iterator<Item = String> {
        let warning = |list: &str, index: usize, name: &str, fault: &str| {
            let name = if name.is_empty() { String::new() } else { format!(" ({name})") };
            format!("{list}[{index}]{name} has no water, since {fault}")
        };
        let lakes = self.lakes.iter().enumerate().filter_map(move |(index, (lake, solved))| {
            Some(warning("lakes", index, &lake.name, solved.fault?))
        });
        let rivers = self.rivers.iter().enumerate().filter_map(move |(index, (river, solved))| {
            let is_dry = !river.hidden && solved.network.is_none();
            is_dry.then(|| {
                warning("rivers", index, &river.name, "it needs two points that lie apart")
            })
        });
        lakes.chain(rivers)
    }

    fn basin_key(&self, drainage: Drainage) -> BasinKey {
        let mut ground = self.key.clone();
        ground.modifiers.retain(|modifier| shapes_rivers(&modifier.shape));
        let lakes = self.lakes.iter().map(|(_, own)| &own.network);
        let drawn = lakes.chain(self.rivers.iter().map(|(_, own)| &own.network)).flatten();
        let outlets = drawn
            .map(|network| &network.waters)
            .filter(|waters| waters.is_outlet)
            .cloned()
            .collect();
        BasinKey { ground, drainage, outlets }
    }

    /// The ground that water finds: it has no roads, and no water but the sea.
    pub fn ground(&self) -> &Land {
        &self.ground
    }

    /// The water of the scene's lake of that index, if it has any.
    pub fn lake(&self, index: usize) -> Option<&Arc<Network>> {
        self.lakes.get(index)?.1.network.as_ref()
    }

    /// The water of the scene's river of that index, if it has any.
    pub fn river(&self, index: usize) -> Option<&Arc<Network>> {
        self.rivers.get(index)?.1.network.as_ref()
    }

    /// Whether the scene's river of that index ends in other water. If not, it soaks away.
    pub fn has_mouth(&self, index: usize) -> bool {
        self.rivers.get(index).is_some_and(|(_, solved)| solved.has_mouth)
    }
}
