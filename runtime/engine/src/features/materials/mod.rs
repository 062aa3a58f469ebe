//! What it takes to draw a material: its variant of the shaders, its maps and its uniforms.

use farfield_formats::features::material_extensions::UvTransform;
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::relief::Method;
use farfield_formats::features::transparency::Transparency;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_shaders::Flags;
use farfield_world::sky::linear;
use glam::{Vec2, Vec3, vec2, vec3, vec4};

use super::textures::MipChain;
use super::transparency;
use crate::assets::Assets;
use crate::gpu::{Program, RenderState, Texture};

/// For each [`Map`].
const SAMPLERS: [&str; Map::ALL.len()] =
    ["u_colour_map", "u_height", "u_normal", "u_gloss", "u_emission"];

/// The flags that say how a material is shaded.
pub fn shading_flags(material: &Material) -> Flags {
    let marched = Flags::MARCH.and(Flags::BISECT);
    let method = match material.relief.method {
        Method::Flat | Method::Normals => Flags::NONE,
        Method::Parallax => Flags::PARALLAX,
        Method::OffsetLimited => Flags::PARALLAX.and(Flags::OFFSET_LIMITED),
        Method::Relief => marched,
        Method::Occlusion => Flags::MARCH,
        Method::ConeStep => marched.and(Flags::CONES),
    };
    (Flags::HEIGHT_MAP.and(method).when(material.uses(Map::Height)))
        .and(Flags::NORMAL_MAP.when(material.uses(Map::Normal)))
        .and(Flags::GLOSS_MAP.when(material.uses(Map::Gloss)))
        .and(Flags::EMISSION_MAP.when(material.uses(Map::Emission)))
}

/// The flags that say how a material's maps are laid on and cut out. A model's shadow needs these too.
pub fn mapping_flags(Material { finish, transforms, .. }: &Material) -> Flags {
    Flags::TRIPLANAR
        .when(finish.projected_m.is_some())
        .and(Flags::ALPHA_TEST.when(finish.cutoff > 0))
        .and(Flags::MAP_TRANSFORMS.when(transforms.is_some() && finish.projected_m.is_none()))
}

/// All the flags of a material on a model, but for those of a [`BlendPass`](super::transparency::BlendPass).
pub fn model_flags(material: &Material) -> Flags {
    shading_flags(material)
        .and(mapping_flags(material))
        .and(Flags::UNLIT.when(material.finish.unlit))
}

/// How the opaque pixels of a material are drawn. `None` if it has none.
pub fn opaque_state(Material { finish, transparency, .. }: &Material) -> Option<RenderState> {
    let state = if finish.single_sided { RenderState::OPAQUE } else { RenderState::TWO_SIDED };
    // With multisampling, alpha smooths the edges of what is cut out. Where the rest is blended, that would leave a gap.
    let alpha_to_coverage = finish.cutoff > 0 && transparency.is_none();
    (transparency.is_none() || finish.cutoff > 0)
        .then_some(RenderState { alpha_to_coverage, ..state })
}

/// Whether it is drawn into the shadow map.
pub fn casts_shadow(material: &Material) -> bool {
    material.transparency.is_none_or(Transparency::casts_shadow)
}

/// Asks for the maps, colours first. The sizes are those of one repeat and of what it lies on.
pub(crate) fn want(
    world: &Manifest,
    material: &Material,
    repeat_px: f32,
    mut size_px: f32,
    assets: &mut Assets,
) {
    hook!(Textures, {
        for map in Map::ALL {
            if let Some(chain) = MipChain::of(world, material, map) {
                chain.want(repeat_px, size_px, assets);
                size_px *= 0.7;
            }
        }
    });
}

/// A material with the textures that it has for now.
pub struct BoundMaterial<'a> {
    /// What the manifest says of it.
    pub material: &'a Material,
    /// For each [`Map`].
    pub textures: [&'a Texture; Map::ALL.len()],
    /// Multiply the colour and the emission: the mean of a map that has not arrived, and else one.
    pub stand_ins: [Vec3; 2],
}

impl<'a> BoundMaterial<'a> {
    pub(crate) fn of(world: &Manifest, material: &'a Material, assets: &'a Assets) -> Self {
        let [neutral, white] = assets.blanks();
        let mut textures = [white, neutral, neutral, white, white];
        let mut means = [Vec3::ONE; Map::ALL.len()];
        hook!(Textures, {
            for map in Map::ALL {
                let Some(chain) = MipChain::of(world, material, map) else { continue };
                match chain.sharpest(assets).and_then(|key| assets.texture(key)) {
                    Some(texture) => textures[map as usize] = texture,
                    None => means[map as usize] = linear(chain.average()),
                }
            }
        });
        Self {
            material,
            textures,
            stand_ins: [means[Map::Colour as usize], means[Map::Emission as usize]],
        }
    }

    /// In linear light. It multiplies the colour map.
    pub(crate) fn colour(&self) -> Vec3 {
        linear(self.material.finish.colour) * self.stand_ins[0]
    }

    /// Sets the uniforms of `material.glsl`, and those that `model.vert` lays the maps on by.
    pub fn bind(&self, program: &mut Program) {
        let Material { finish, relief, transparency, transforms, .. } = self.material;
        // A normal that leans to the right belongs to a slope that falls that way, and V points down.
        let lean = vec2(-1.0, if relief.green_down { -1.0 } else { 1.0 }) * relief.normal_strength;
        program
            .set("u_colour", self.colour().extend(f32::from(finish.cutoff) / 255.0))
            .set("u_finish", vec4(finish.roughness, finish.metalness, lean.x, lean.y))
            .set("u_glow", linear(finish.emission) * finish.emission_strength * self.stand_ins[1])
            .texture(SAMPLERS[Map::Colour as usize], self.textures[Map::Colour as usize]);
        hook!(Textures, self.bind_maps(program));
        hook!(Lights, _ = program.set("u_emits_at_dusk", f32::from(finish.emits_at_dusk)));
        hook!(Relief, self.bind_relief(program));
        hook!(Transparency, transparency.map(|each| transparency::bind(each, program)));
        hook!(MaterialExtensions, transforms.as_ref().map(|each| bind_transforms(each, program)));
    }

    fn bind_maps(&self, program: &mut Program) {
        let finish = &self.material.finish;
        for (sampler, texture) in SAMPLERS.into_iter().zip(self.textures) {
            program.wrapped(sampler, texture, finish.wrap);
            program.filtered(sampler, texture, finish.filter);
        }
        let repeats_per_m = 1.0 / finish.projected_m.unwrap_or(1.0);
        program
            .set("u_tiling", Vec2::from(finish.tiling).extend(repeats_per_m))
            .set("u_repeats_per_m", repeats_per_m)
            .set("u_occlusion", finish.occlusion_strength);
    }

    fn bind_relief(&self, program: &mut Program) {
        let relief = &self.material.relief;
        let texel =
            Vec2::from(self.textures[Map::Height as usize].size.map(|side| 1.0 / side as f32));
        // The shaders divide by it.
        let scale = relief.scale.max(0.0001);
        program
            .set("u_relief", vec4(scale, relief.bias_in_force(), texel.x, texel.y))
            .set(
                "u_steps",
                vec3(relief.steps.into(), relief.most_steps.into(), relief.bisections.into()),
            )
            .set("u_self_shadow", vec2(relief.self_shadow, relief.softness));
    }
}

/// Sets the uniforms of `transforms.glsl`.
fn bind_transforms(transforms: &[UvTransform; 5], program: &mut Program) {
    let vectors = transforms.each_ref().map(|transform| {
        let (matrix, set) = (transform.matrix(), f32::from(transform.second_set));
        [matrix.matrix2.to_cols_array(), [matrix.translation.x, matrix.translation.y, set, 0.0]]
    });
    program.set("u_uv_transforms", vectors.as_flattened());
}
