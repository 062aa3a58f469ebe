//! Lakes and rivers. Tiles are carved with them and bring their water along, so this feeds the tile jobs and draws that water.

mod mirror;
mod networks;
mod surface;

pub(crate) use networks::{BasinSlot, Networks, outdate};

use farfield_formats::stream::Manifest;
use farfield_formats::world::{Pattern, Wrap};
use farfield_shaders::features::fresh_water::FRESH_WATER;
use farfield_world::features::GeneratedTexture;
use farfield_world::features::fresh_water::WetSample;
use farfield_world::sky::linear;
use farfield_world::tile::SIDE;
use glam::DVec3;

use crate::camera::{View, ViewKind};
use crate::gpu::{GpuError, Program, RenderState};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, StreamContext, System,
    UpdateContext,
};
use crate::systems::GROUND_PX;
use crate::terrain::{Patch, Terrain};
use mirror::{Candidate, best_level_m};
use surface::{PatchWater, TileWater};

const GRAVEL: GeneratedTexture = GeneratedTexture::Surface(Pattern::Scree);

/// How long a mesh outlives its last use.
const GRACE_S: f64 = 3.0;

#[derive(Default)]
pub(super) struct FreshWater {
    tiles: Vec<TileWater>,
    /// The level that the last picture would have its mirror at, and the one that it had.
    wanted_mirror_m: Option<f32>,
    mirror_m: Option<f32>,
    is_in_view: bool,
    bytes: usize,
}

/// The height of the lake or the river at a point, as it is drawn.
pub(super) fn level_at_m(terrain: &Terrain, point_m: DVec3) -> Option<f32> {
    let ([tile, cell], resident) = terrain.shown().finest_under(&terrain.space, point_m)?;
    let (_, [column, row]) = cell.within(tile);
    let found =
        resident.water.binary_search_by_key(&((row * SIDE + column) as u32), |own| own.index);
    Some(resident.water[found.ok()?].level_m)
}

impl FreshWater {
    fn water_of(&self, patch: &Patch) -> Option<(&TileWater, &PatchWater)> {
        let tile = self.tiles.iter().find(|own| own.tile == patch.tile)?;
        Some((tile, tile.patches.iter().find(|own| own.node == patch.node)?))
    }

    /// Makes the map and the mesh of a patch that lacks them. `None` if its tile is dry.
    fn load(
        &mut self,
        patch: &Patch,
        context: &PrepareContext,
    ) -> Result<Option<&mut PatchWater>, GpuError> {
        let resident = context.scene.terrain.shown().resident(patch.tile);
        let Some(resident) = resident.filter(|resident| !resident.water.is_empty()) else {
            return Ok(None);
        };
        let known =
            self.tiles.iter().position(|own| own.tile == patch.tile).unwrap_or(self.tiles.len());
        if known == self.tiles.len() {
            self.tiles.push(TileWater::new(context.gpu, patch.tile, resident)?);
        }
        let patches = &mut self.tiles[known].patches;
        let known = patches.iter().position(|own| own.node == patch.node).unwrap_or(patches.len());
        if known == patches.len() {
            patches.push(PatchWater::new(context.gpu, patch.node, patch.tile, resident)?);
        }
        Ok(Some(&mut patches[known]))
    }
}

impl System for FreshWater {
    fn update(&mut self, UpdateContext { world, terrain, frustum, .. }: &mut UpdateContext) {
        Networks::follow(world, terrain);
        (self.mirror_m, frustum.mirror_m) = (self.wanted_mirror_m, self.wanted_mirror_m);
    }

    fn stream(
        &mut self,
        StreamContext { terrain, assets, .. }: &mut StreamContext,
    ) -> Result<(), GpuError> {
        assets.want_generated(GRAVEL, GROUND_PX);
        let samples = terrain.shown().residents().map(|resident| size_of_val(&resident.water[..]));
        self.bytes = samples.chain(self.tiles.iter().map(TileWater::bytes)).sum();
        self.bytes += Networks::of(terrain).bytes();
        Ok(())
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { terrain, plan, .. } = context.scene;
        self.tiles.retain_mut(|own| {
            own.patches.retain(|patch| patch.used_at_s + GRACE_S > plan.clock_s);
            let resident = terrain.shown().resident(own.tile);
            !own.patches.is_empty() && resident.is_some_and(|tile| tile.made_at_s == own.made_at_s)
        });
        let mut candidates = Vec::new();
        self.is_in_view = false;
        // Neither a fixed mesh nor a displaced one has the ground that the water would lie on.
        for patch in
            terrain.selected().iter().filter(|patch| patch.seen && terrain.geometry().is_none())
        {
            let [size_m, tile_m] =
                [patch.node, patch.tile].map(|node| terrain.space.size_m(node) as f32);
            let distance_m = patch.distance_m + size_m / 2.0;
            if let Some(level_m) =
                terrain.sea_level_m().filter(|&level_m| patch.range_m[0] < level_m)
            {
                let share = if patch.range_m[1] < level_m { 1.0 } else { 0.3 };
                candidates.push(Candidate {
                    level_m,
                    area_m2: share * size_m * size_m,
                    distance_m,
                });
            }
            let Some(water) = self.load(patch, context)? else { continue };
            water.used_at_s = plan.clock_s;
            if water.wet_share > 0.0 {
                let area_m2 = water.wet_share * tile_m * tile_m;
                candidates.push(Candidate { level_m: water.level_m, area_m2, distance_m });
            }
            self.is_in_view |= water.mesh.is_some();
        }
        let eye_m = context.frustum.camera.eye_m.y as f32;
        self.wanted_mirror_m = best_level_m(&candidates, eye_m, self.mirror_m);
        if self.is_in_view {
            context.notes.has_water = true;
            let (state, shader) = (RenderState::DECAL, FRESH_WATER);
            context.queue(Draw {
                phase: Phase::Decal,
                key: SortKey::LATE,
                state,
                shader,
                item: 0,
            })?;
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind != ViewKind::Reflection
    }

    fn bind(&self, program: &mut Program, SceneView { world, assets, .. }: SceneView, _: &View) {
        program.set("u_fresh_shallow", linear(world.fresh_water.colours.shallow));
        program.wrapped("u_gravel", assets.generated(GRAVEL), [Wrap::Repeat; 2]);
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        let SceneView { world, terrain, plan, .. } = context.scene;
        let colours = world.fresh_water.colours;
        (context.program)
            .set("u_deep", linear(colours.deep).extend(1.0 / colours.clarity_m))
            .set("u_phase", plan.phase());
        context.draw_patches_with(None, &|patch, _, program| {
            let (tile, water) = self.water_of(patch)?;
            let (vertices, indices) = water.mesh.as_ref()?;
            let unit_m = WetSample::depth_unit_m(&terrain.space, patch.tile);
            program.texture("u_water_map", &tile.map).set("u_depth_unit_m", unit_m);
            Some((vertices, indices.all_triangles()))
        });
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.bytes += self.bytes;
        status.pending += usize::from(self.mirror_m != self.wanted_mirror_m);
        status.is_animated |= self.is_in_view;
    }
}
