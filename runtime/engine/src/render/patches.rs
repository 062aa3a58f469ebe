//! What all draws of terrain patches share.

use farfield_world::sky::direction;
use glam::Vec3;

use super::DrawContext;
use crate::camera::{ViewKind, WRAP_M};
use crate::gpu::{Elements, Program, Vertices};
use crate::terrain::{Patch, PatchMesh, place_patch};

/// The nearest scale to that size of which a whole number of repeats fit in [`WRAP_M`].
pub(crate) fn repeats_per_m(size_m: f32) -> f32 {
    (WRAP_M as f32 / size_m + 0.5).floor() / WRAP_M as f32
}

/// What is drawn for one patch.
type PatchDraw<'a> = (&'a Vertices, Elements<'a>);

impl<'scene> DrawContext<'scene, '_> {
    /// Draws the triangles that `choose` gives of each patch in this view. With `floor_m`, lower vertices are raised to
    /// that height.
    pub(crate) fn draw_patches<'a>(
        &mut self,
        floor_m: Option<f32>,
        choose: &dyn Fn(&Patch, PatchMesh<'a>) -> Option<Elements<'a>>,
    ) where
        'scene: 'a,
    {
        self.draw_patches_with(floor_m, &|patch, mesh, _| {
            Some((mesh.vertices, choose(patch, mesh)?))
        });
    }

    /// As [`Self::draw_patches`], where `choose` may set uniforms for each patch, and gives the vertices too.
    pub(crate) fn draw_patches_with<'a>(
        &mut self,
        floor_m: Option<f32>,
        choose: &dyn Fn(&Patch, PatchMesh<'a>, &mut Program) -> Option<PatchDraw<'a>>,
    ) where
        'scene: 'a,
    {
        let (terrain, mut bound_tile) = (self.scene.terrain, None);
        let is_reflection = self.view.kind == ViewKind::Reflection;
        // The unit may still hold the texture that is being drawn into.
        self.program.texture("u_parent", &self.scene.assets.blanks()[0]);
        if let Some(geometry) = terrain.geometry() {
            geometry.bind(self.program);
        }
        for (patch, mesh) in terrain.patches() {
            let is_mirrored = || {
                let bounds = terrain.space.bounds(patch.node, patch.range_m);
                terrain.may_mirror(&self.scene.plan.sectors.frustum, &bounds)
            };
            let is_in_view =
                if is_reflection { patch.reflected && is_mirrored() } else { patch.seen };
            let Some((vertices, triangles)) =
                is_in_view.then(|| choose(&patch, mesh, self.program)).flatten()
            else {
                continue;
            };
            // Neither a reflection nor a murky bed shows the step from a tile to its parent.
            let fades = !is_reflection && !patch.is_submerged;
            if bound_tile.replace((patch.tile, fades)) != Some((patch.tile, fades)) {
                terrain.bind_tile(self.program, patch.tile, self.scene.plan.clock_s, fades);
            }
            place_patch(self.program, &patch, &terrain.space, self.view.camera.eye_m, floor_m);
            if let Some(geometry) = terrain.geometry() {
                geometry.bind_patch(self.program, &terrain.space, patch.node);
            }
            self.pass.draw(self.program, vertices, triangles);
        }
    }

    /// Sets the uniforms of `splat.glsl`, which say where each of the ground's surfaces lies.
    pub(crate) fn bind_splat(&mut self) {
        let ground = &self.scene.world.ground;
        // A border with no zone above it lies out of reach.
        let (mut heights_m, mut rates) = (Vec3::splat(1e6), Vec3::ONE);
        for (index, [zone, _]) in ground.zones.array_windows().enumerate() {
            (heights_m[index], rates[index]) = (zone.top_m, 1.0 / zone.blend_m);
        }
        self.program
            .set("u_borders_m", heights_m)
            .set("u_border_rates", rates)
            .set("u_cliff_up", direction(0.0, 90.0 - ground.cliff_slope_deg).y);
    }
}
