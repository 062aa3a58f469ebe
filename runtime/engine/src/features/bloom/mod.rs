//! Bloom and light shafts.
//!
//! WebGL 1 can multisample only its canvas, so these do not use the scene target. They copy the finished picture, work on
//! small images of it, and draw it again.

use farfield_formats::world::Palette;
use farfield_shaders::features::bloom::{BLUR, COMPOSITE, SHAFTS};
use farfield_world::exact::smooth_step;
use farfield_world::sky::luminance;
use glam::{Vec2, Vec3, Vec4, Vec4Swizzles, vec4};

use super::sky_effects::Blended;
use crate::camera::{View, ViewKind};
use crate::gpu::{Gpu, GpuError, RenderState, Target, Texture};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, System};

/// The pyramid's first image is this many times smaller than the picture, and so is that of the shafts.
const SHRINK: u32 = 4;

/// The pyramid ends at an image that is about so many pixels high.
const SMALLEST_PX: u32 = 12;

/// On the way up, each image takes this share from the smaller one. More makes the glow wider.
const SCATTER: f32 = 0.6;

/// The passes, in their order. The last draws the picture.
const BLOOM: usize = 0;
const SUN_SHAFTS: usize = 1;

struct Images {
    copy: Target,
    pyramid: Vec<Target>,
    shafts: Target,
}

#[derive(Default)]
pub(super) struct Bloom {
    /// The light of a full shaft, and the strength of the bloom.
    strengths: Vec4,
    /// The pass that copies the picture, which is the first that is drawn.
    first_pass: usize,
    /// They are made when they are drawn, since only then is the picture's size known.
    images: std::cell::RefCell<Option<Images>>,
}

impl Images {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Result<Self, GpuError> {
        let shrunk = |times: u32| Target::new(gpu, size.map(|side| side.div_ceil(times)));
        let mut pyramid = vec![shrunk(SHRINK)?];
        while size[1] / (SHRINK << pyramid.len()) >= SMALLEST_PX {
            pyramid.push(shrunk(SHRINK << pyramid.len())?);
        }
        Ok(Self { copy: shrunk(1)?, pyramid, shafts: shrunk(SHRINK)? })
    }
}

/// Draws the bound program over all of `target`, with that image.
fn draw_into(
    target: &Target,
    image: &Texture,
    DrawContext { view, pass, program, quad, .. }: &mut DrawContext,
) {
    target.while_bound(|| {
        pass.set_viewport(target.rect());
        quad.draw(pass, program.texture("u_image", image));
    });
    pass.set_viewport(view.rect);
}

fn texel_of(target: &Target) -> Vec2 {
    target.rect().size.map(|side| 1.0 / side as f32).into()
}

fn draw_bloom(Images { copy, pyramid, .. }: &Images, context: &mut DrawContext) {
    let mut source = copy;
    for target in pyramid {
        let is_first = f32::from(std::ptr::eq(source, copy));
        context
            .program
            .set("u_spread", texel_of(source))
            .set("u_is_first", is_first)
            .set("u_share", 1.0);
        draw_into(target, &source.colour, context);
        source = target;
    }
    context.pass.set_state(RenderState::OVERLAY);
    for target in pyramid.iter().rev().skip(1) {
        context.program.set("u_spread", texel_of(source) * 0.5).set("u_share", SCATTER);
        draw_into(target, &source.colour, context);
        source = target;
    }
}

fn draw_shafts(Images { copy, shafts, .. }: &Images, context: &mut DrawContext) {
    let (SceneView { sky, plan, .. }, view) = (context.scene, context.view);
    let to_sun = sky.light.key.direction;
    let clip = view.clip_from_offset * to_sun.extend(0.0);
    let (place, span) = (clip.xy() / clip.w * 0.5 + 0.5, 2.0 * view.camera.spread(view.aspect));
    // A palette's strip goes by the root of the angle.
    let behind_sun = sky.weather.colour(Palette::TowardSun, (to_sun.y.max(0.0) * 0.7).sqrt());
    (context.program)
        .set("u_sun_place", vec4(place.x, place.y, span.x, span.y))
        .set(
            "u_sky_level",
            luminance(behind_sun.light() + sky.light.key.light * 0.05).min(0.8) + 1e-3,
        )
        .set("u_shaft_steps", plan.quality.shaft_steps);
    draw_into(shafts, &copy.colour, context);
}

impl System for Bloom {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let (SceneView { world, sky, plan, .. }, camera) = (context.scene, &context.frustum.camera);
        let asked = Blended::of(world, sky, &|effects| {
            Some(vec4(effects.shafts, 0.0, 0.0, effects.camera.bloom))
        });
        // They fade as the sun leaves the picture, since nothing outside it can cast one.
        let corner = camera.spread(context.frustum.aspect).extend(1.0).normalize().z;
        let in_view =
            smooth_step((camera.forward().dot(sky.light.key.direction) - corner + 0.15) / 0.25);
        let shafts = sky.light.key.light
            * asked.mean.x
            * in_view
            * sky.landed
            * plan.quality.shaft_steps.min(1.0);
        // The picture has lost how bright its whites are. The darker the sky, the further they are likely to stand out.
        let bloom = asked.mean.w / (0.1 + luminance(sky.light.ambient[2]))
            * f32::from(plan.quality.has_bloom);
        self.strengths = (shafts * 0.7).extend(bloom);
        if self.strengths == Vec4::ZERO {
            self.images.take();
            return Ok(());
        }
        let passes =
            [(BLUR, self.strengths.w > 0.0), (SHAFTS, shafts != Vec3::ZERO), (COMPOSITE, true)];
        self.first_pass = if passes[BLOOM].1 { BLOOM } else { SUN_SHAFTS };
        let mut are_ready = true;
        for (shader, _) in passes.iter().filter(|(_, is_needed)| *is_needed) {
            are_ready &= context.programs.request(context.gpu, shader)?.is_some();
        }
        for (item, (shader, _)) in
            passes.into_iter().enumerate().filter(|(_, (_, is_needed))| *is_needed && are_ready)
        {
            let (key, state) = (SortKey::LATE, RenderState::REPLACE);
            context.queue(Draw { phase: Phase::Transparent, key, state, shader, item })?;
        }
        Ok(())
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        let (mut images, rect) = (self.images.borrow_mut(), context.view.rect);
        if images.as_ref().is_none_or(|images| images.copy.rect().size != rect.size) {
            // A context that has no room for them still shows the picture.
            *images = Images::new(context.pass.gpu(), rect.size).ok();
        }
        let Some(images) = &*images else { return };
        if item == self.first_pass {
            images.copy.copy_from_bound(rect);
        }
        match item {
            BLOOM => draw_bloom(images, context),
            SUN_SHAFTS => draw_shafts(images, context),
            _ => {
                (context.program)
                    .set("u_strengths", self.strengths)
                    .texture("u_image", &images.copy.colour)
                    .texture("u_bloom", &images.pyramid[0].colour)
                    .texture("u_shafts", &images.shafts.colour);
                context.quad.draw(context.pass, context.program);
            }
        }
    }
}
