//! What one layer places: its two meshes, and the impostor views that its impostors show.

use std::ops::Range;

use farfield_formats::features::models::Model;
use farfield_formats::features::plants::{Kind, Leaf, ScatterLayer};
use farfield_formats::stream::{Manifest, Outfit};
use farfield_formats::world::Pattern;
use farfield_shaders::{CASTER, Features, MODEL, PLANT};
use farfield_world::features::plants::{ATLAS_SIDES, Mesh};
use farfield_world::sky::linear;
use glam::{DVec3, Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3};

use crate::assets::{Assets, Key};
use crate::gpu::{
    Gpu, GpuError, Layering, Pass, Placeable, Placements, Program, Programs, Rect, Target,
};
use crate::materials::{self, BoundMaterial};
use crate::models;
use crate::models::mesh::placement;

/// The heights on screen that a model's two levels are chosen for.
const MODEL_PX: [f32; 2] = [900.0, 250.0];

/// What a mesh is drawn for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    MipChain,
    Shadow,
    Portrait,
}

/// What a form is drawn from.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) gpu: &'a Gpu,
    pub(super) world: &'a Manifest,
    pub(super) assets: &'a Assets,
}

pub(crate) struct Prototype {
    pub(super) layer: ScatterLayer,
    /// The full one and the simpler one. A model has its own.
    pub(super) meshes: Vec<Placeable>,
    /// The impostor atlas: eight by four views of colours, under as many of normals.
    pub(super) portraits: Target,
    /// How many assets had arrived when those were drawn.
    portrayed_at: Option<u32>,
}

/// What a layer scatters, unless that is generated.
#[inline(always)]
fn model_of<'a>(world: &'a Manifest, layer: &ScatterLayer) -> Option<&'a Model> {
    let Kind::Model(index) = layer.kind else { return None };
    Outfit::Furnished.only(&world.models).get(index as usize)
}

/// The level of a model that is good for so many pixels.
fn level_for(model: &Model, layer: &ScatterLayer, size_px: f32) -> usize {
    let tolerance = layer.extent_m[1].max(2.0 * layer.extent_m[0]) * 1.5 / size_px;
    model.levels.iter().position(|level| level.error <= tolerance).unwrap_or(model.levels.len() - 1)
}

impl Prototype {
    pub(super) fn new(
        gpu: &Gpu,
        layer: &ScatterLayer,
        portraits: Target,
    ) -> Result<Self, GpuError> {
        let upload = |mesh: &Mesh| {
            Placeable::new(
                gpu,
                (bytemuck::cast_slice(&mesh.vertices), mesh.vertices.len()),
                bytemuck::cast_slice(&mesh.indices),
                Placeable::LARGEST_BATCH,
            )
        };
        let [full, simple] = Mesh::levels(&layer.kind);
        portraits.keep_depth(false);
        Ok(Self {
            layer: *layer,
            meshes: vec![upload(&full)?, upload(&simple)?],
            portraits,
            portrayed_at: None,
        })
    }

    /// Asks for what a layer is drawn with.
    pub(crate) fn want(world: &Manifest, layer: &ScatterLayer, assets: &mut Assets) {
        let size_px = MODEL_PX[0];
        match model_of(world, layer) {
            Some(model) => {
                let per_unit = size_px / layer.extent_m[1].max(2.0 * layer.extent_m[0]);
                models::want(
                    world,
                    model,
                    Placeable::LARGEST_BATCH,
                    level_for(model, layer, size_px),
                    vec2(per_unit, per_unit / layer.scatter.rules.sizes[1]),
                    assets,
                );
            }
            None => {
                textures(layer).into_iter().for_each(|key| assets.want(key, size_px));
            }
        }
    }

    /// Whether it has all that it needs for a first picture.
    pub(super) fn is_ready(&self, Sources { world, assets, .. }: Sources) -> bool {
        match model_of(world, &self.layer) {
            Some(model) => assets.ready_levels(&model.levels) > 0,
            None => textures(&self.layer).iter().all(|&key| assets.texture(key).is_some()),
        }
    }

    /// From its root to where its mesh counts from.
    pub(super) fn origin(&self, world: &Manifest) -> Vec3 {
        let Some(model) = model_of(world, &self.layer) else { return Vec3::ZERO };
        let [min, max] = model.bounds.map(DVec3::from);
        ((min - max) / 2.0).as_vec3().with_y(0.0)
    }

    /// Sets what its meshes and its impostors share.
    pub(super) fn bind(&self, program: &mut Program) {
        let [radius_m, height_m] = self.layer.extent_m;
        let (leaf, bark, bend_m) = match self.layer.kind {
            Kind::Plant(plant) => {
                (linear(plant.colour).extend(1.0), plant.bark, 0.09 * height_m.sqrt())
            }
            Kind::Rock(rock) => (Vec4::ZERO, rock.colour, 0.0),
            Kind::Model(_) => (Vec4::ZERO, self.layer.scatter.colour, 0.0),
        };
        program
            .set("u_extent", vec3(radius_m, height_m, bend_m))
            .set("u_leaf", leaf)
            .set("u_bark", linear(bark));
    }

    /// Draws one of its two meshes at a run of placements. `bind` hears of each program first.
    pub(super) fn draw(
        &self,
        (pass, programs): (&mut Pass, &mut Programs),
        Sources { gpu, world, assets }: Sources,
        (purpose, level): (Purpose, usize),
        placed: (&Placements, Range<usize>),
        bind: &dyn Fn(&mut Program),
    ) -> Result<(), GpuError> {
        let features = [Features::SHADOWS, Features::CASTS, Features::PORTRAIT][purpose as usize];
        let Some(model) = model_of(world, &self.layer) else {
            let (id, [leaves, grain]) =
                (programs.need(gpu, &PLANT.with(features))?, textures(&self.layer));
            let (program, mesh) = (programs.get(id), &self.meshes[level]);
            bind(program);
            self.bind(
                program
                    .texture("u_cutout", assets.generated(leaves))
                    .texture("u_grain", assets.generated(grain)),
            );
            let layering =
                if purpose == Purpose::MipChain { Layering::CutOut } else { Layering::TwoSided };
            pass.draw_placed(program, layering, mesh, mesh.triangles(), placed);
            return Ok(());
        };
        let level = level_for(model, &self.layer, MODEL_PX[level])
            .min(assets.ready_levels(&model.levels).saturating_sub(1));
        for part in assets.level(model.levels[level].blob).unwrap_or_default() {
            let Some(slot) = model.slots.get(part.slot) else { continue };
            let material = &world.materials[slot.material as usize];
            let shader = if purpose == Purpose::MipChain {
                MODEL.with(materials::features(material))
            } else {
                CASTER
            };
            let id = programs.need(
                gpu,
                &shader
                    .with(features.and(Features::SOWN).and(materials::outline(&material.finish))),
            )?;
            bind(programs.get(id));
            BoundMaterial::of(world, material, assets)
                .bind(programs.get(id).set("u_floor", f32::MIN));
            part.draw(pass, programs.get(id), placed.clone());
        }
        Ok(())
    }

    /// Draws the impostor views, unless they are up to date. `impostor.vert` has the same frames.
    pub(super) fn portray(
        &mut self,
        programs: &mut Programs,
        sources: Sources,
    ) -> Result<(), GpuError> {
        let arrivals =
            if matches!(self.layer.kind, Kind::Model(_)) { sources.assets.arrivals } else { 0 };
        if self.portrayed_at.replace(arrivals) == Some(arrivals) {
            return Ok(());
        }
        let ([radius_m, height_m], origin) = (self.layer.extent_m, self.origin(sources.world));
        let side_px = self.portraits.rect().size[0];
        let frame_px = side_px / 8;
        let mip_bias = side_px.ilog2() as f32 - ATLAS_SIDES[0].ilog2() as f32;
        self.portraits.keep_depth(true);
        self.portraits.while_bound(|| {
            for row in 0..8 {
                let lift = (row % 4) as f32 * 25_f32.to_radians();
                let span_m = vec2(
                    2.0 * radius_m,
                    (Vec2::from_angle(lift) * vec2(height_m, 2.0 * radius_m)).length(),
                ) * 1.12;
                let frame = |column: u8| {
                    let turn = Quat::from_rotation_x(lift)
                        * Quat::from_rotation_y(f32::from(column) * -std::f32::consts::FRAC_PI_4);
                    let middle = Vec3::X * (f32::from(column) - 3.5) * span_m.x;
                    placement(
                        middle + turn * (origin - Vec3::Y * height_m / 2.0),
                        1.0,
                        turn,
                        1.0,
                        [1.0; 2],
                    )
                };
                let placements = Placements::new(sources.gpu, (0..8).map(frame).collect())?;
                let clip_from_offset = Mat4::from_scale(vec3(
                    0.25 / span_m.x,
                    2.0 / span_m.y,
                    -0.5 / (height_m + radius_m),
                ));
                let mut pass = sources.gpu.begin(Rect {
                    corner: [0, row * frame_px as i32],
                    size: [8 * frame_px, frame_px],
                });
                pass.clear(Vec4::ZERO);
                let level = usize::from(matches!(self.layer.kind, Kind::Model(_)));
                self.draw(
                    (&mut pass, programs),
                    sources,
                    (Purpose::Portrait, level),
                    (&placements, 0..8),
                    &|program| {
                        program
                            .bind()
                            .set("u_clip_from_offset", clip_from_offset)
                            .set("u_mip_bias", mip_bias)
                            .set("u_half", (row / 4) as f32);
                    },
                )?;
            }
            Ok(())
        })?;
        self.portraits.keep_depth(false);
        self.portraits.colour.start_tiling();
        Ok(())
    }
}

/// Those of the leaves, and of the bark or the stone.
fn textures(layer: &ScatterLayer) -> [Key; 2] {
    [
        Key::Leaves(if let Kind::Plant(plant) = layer.kind { plant.leaf } else { Leaf::Broad }),
        Key::Pattern(Pattern::Rock),
    ]
}
