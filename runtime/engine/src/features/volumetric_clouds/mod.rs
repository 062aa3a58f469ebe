//! Marches the clouds at a true height into a map, which `volumetric_clouds/air.glsl` lays over every surface.

use std::cell::Cell;

use farfield_formats::stream::Manifest;
use farfield_shaders::features::volumetric_clouds::CLOUD_VOLUME;
use farfield_world::features::GeneratedTexture;
use farfield_world::pattern::threshold;
use glam::{Mat4, Vec4, vec4};

use super::sky_effects::Blended;
use crate::camera::{View, ViewKind};
use crate::gpu::{GpuError, Program, RenderState, Target};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, System, TargetContext,
};
use crate::terrain::Terrain;

/// No cloud is marched from further away.
const LONGEST_REACH_M: f32 = 45_000.0;

#[derive(Default)]
pub(super) struct VolumetricClouds {
    /// The noise at which cloud begins, its softness, its base and its thickness. All are zero while there is none.
    slab: Vec4,
    /// It is `None` until the map's shader is ready.
    map: Option<Target>,
    /// The projection that the map was last drawn with.
    clip_from_direction: Cell<Mat4>,
    drifts: bool,
}

impl System for VolumetricClouds {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { world, sky, plan, .. } = context.scene;
        let Blended { mean, presence } = Blended::of(world, sky, &|effects| {
            effects.volumetric_clouds.map(|clouds| {
                vec4(clouds.cover, clouds.softness, clouds.base_m, clouds.thickness_m)
            })
        });
        let (cover, size) = (
            mean.x * presence * sky.landed,
            context.size_px.map(|side| side / plan.quality.cloud_shrink + 1),
        );
        let kept = std::mem::take(self).map.filter(|map| map.rect().size == size);
        let draw = Draw {
            phase: Phase::Clouds,
            key: SortKey::LATE,
            state: RenderState::REPLACE,
            shader: CLOUD_VOLUME,
            item: 0,
        };
        if cover > 0.0 && context.queue(draw)? {
            self.slab = mean.with_x(threshold(cover, 1.3));
            self.map = Some(kept.map_or_else(|| Target::new(context.gpu, size), Ok)?);
            self.drifts = sky.weather.clouds[0].wind_m_per_s.length_squared() > 0.0;
        }
        Ok(())
    }

    fn draw_targets(&self, context: &mut TargetContext) {
        let (ViewKind::Main, Some(map)) = (context.view.kind, &self.map) else { return };
        let view = View::perspective(
            ViewKind::CloudVolume,
            context.view.camera,
            map.rect(),
            context.view.aspect,
            1.0,
        );
        self.clip_from_direction.set(view.clip_from_offset);
        map.while_bound(|| (context.draw)(&view));
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::CloudVolume
    }

    fn bind(&self, program: &mut Program, _: SceneView, view: &View) {
        let map = self.map.as_ref().filter(|_| view.kind == ViewKind::Main);
        let base_m =
            if self.map.is_some() { self.slab.z - view.camera.eye_m.y as f32 } else { 0.0 };
        program.set("u_slab", self.slab.with_z(base_m)).set(
            "u_cloud_volume_from_direction",
            map.map_or(Mat4::ZERO, |_| self.clip_from_direction.get()),
        );
        map.inspect(|map| _ = program.texture("u_cloud_volume", &map.colour));
    }

    fn draw(
        &self,
        _: usize,
        DrawContext { scene, view, pass, program, quad, .. }: &mut DrawContext,
    ) {
        program
            .set("u_cloud_steps", 2.0 * scene.plan.quality.cloud_steps)
            .set("u_slab_reach_m", scene.world.drawing.view_distance_m.min(LONGEST_REACH_M))
            .set("u_direction_from_screen", view.camera.direction_from_screen(view.aspect))
            .set("u_frame", vec4(0.0, 0.0, 1.0, 1.0));
        // Neighbouring rays part in the clouds, and an anisotropic filter would smear their reads into specks.
        let noise = scene.assets.generated(GeneratedTexture::Noise);
        noise.set_anisotropic(false);
        quad.draw(pass, program.texture("u_noise", noise));
        noise.set_anisotropic(true);
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.is_animated |= self.drifts;
    }
}
