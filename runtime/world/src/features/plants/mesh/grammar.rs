//! Limbs that bear limbs, after Weber and Penn 1995, with far fewer settings. A stem is one unit long.

use std::f32::consts::TAU;

use farfield_formats::features::plants::{Leaf, Plant};
use glam::{Vec2, Vec3, vec2, vec3};

use super::{Mesh, Vertex, random, random_way};
use crate::noise::hash;

/// Between one shoot and the next, so that none stands over another.
const GOLDEN_ANGLE: f32 = 2.399_963;

/// A parabola. A spray of leaves is one too.
#[derive(Clone, Copy)]
struct Limb {
    key: u32,
    foot: Vec3,
    /// Where it would end if it were straight, and how far it bends from there.
    way: Vec3,
    bend: Vec3,
    radius: f32,
    /// At its foot and at its tip: from 0 at the stem to about 1 at the outside of the crown.
    outness: Vec2,
    phase: f32,
}

impl Limb {
    fn at(&self, share: f32) -> Vec3 {
        self.foot + (self.way + self.bend * share) * share
    }

    /// Along it, level across it, and over it.
    fn axes(&self, share: f32) -> [Vec3; 3] {
        let along = (self.way + self.bend * (2.0 * share)).normalize_or(Vec3::Y);
        let across = along
            .cross(self.way.with_y(0.0).normalize_or(Vec3::X) * -0.01 + Vec3::Y)
            .normalize_or(Vec3::Z);
        [along, across, across.cross(along)]
    }

    fn vertex(&self, share: f32, position: Vec3, normal: Vec3, uv: Vec2, leafiness: f32) -> Vertex {
        let outness = self.outness.x + (self.outness.y - self.outness.x) * share;
        Vertex {
            position_m: position.into(),
            exposure: (0.16 + 0.6 * outness + 0.28 * position.y).clamp(0.15, 1.0),
            normal: normal.normalize_or(Vec3::Y).into(),
            flex: outness * outness,
            uv: uv.into(),
            phase: self.phase,
            leafiness,
        }
    }
}

struct PlantBuilder<'a> {
    plant: &'a Plant,
    is_full: bool,
    mesh: Mesh,
}

/// The simpler mesh has the same limbs, and half of the sprays at a larger size.
pub(super) fn grow(plant: &Plant, is_full: bool) -> Mesh {
    let mut builder = PlantBuilder { plant, is_full, mesh: Mesh::default() };
    for stem in 0..plant.stems {
        let (key, around) = (
            hash(stem.into(), 0, plant.seed),
            Vec2::from_angle(f32::from(stem) * GOLDEN_ANGLE + random(plant.seed, 1) * 3.0),
        );
        let (outward, splay) =
            (vec3(around.x, 0.0, around.y), (f32::from(stem) / f32::from(plant.stems)).sqrt());
        // It begins under the ground, which may slope, and leans out before it straightens.
        let way = (Vec3::Y + outward * (splay + 0.6 * plant.bend)).normalize() * 1.06;
        let stem = Limb {
            key,
            foot: way * -0.06,
            way,
            bend: outward * -0.25 * plant.bend,
            radius: plant.girth,
            outness: vec2(0.0, 0.2),
            phase: 0.0,
        };
        builder.limb(&stem, 0);
    }
    builder.mesh
}

impl PlantBuilder<'_> {
    fn limb(&mut self, limb: &Limb, depth: usize) {
        let plant = *self.plant;
        self.wood(limb, depth);
        let shoots = [plant.branches, plant.twigs, 0][depth];
        let count = if shoots > 0 { shoots } else { plant.leaves };
        for index in 0..count {
            let key = hash(index.into(), 1, limb.key);
            let share = (f32::from(index) + 1.0 + 0.3 * random(key, 1).min(0.0)) / f32::from(count);
            let bare = if depth == 0 { plant.bare } else { 0.1 };
            let at = bare + (1.0 - bare) * share;
            let [along, across, over] = limb.axes(at);
            // Boughs of needles lie flat.
            let divergence =
                if depth > 0 && plant.leaf == Leaf::Needles { TAU / 2.0 } else { GOLDEN_ANGLE };
            let around = Vec2::from_angle(f32::from(index) * divergence + 0.4 * random(key, 2));
            let angle_deg = if depth == 0 {
                plant.angle_deg * (1.0 + (0.5 - share) * (1.5 - 1.1 * plant.cone))
            } else {
                70.0 - 55.0 * share
            };
            let splay = Vec2::from_angle((angle_deg * (1.0 + 0.15 * random(key, 3))).to_radians());
            let way = along * splay.x + (across * around.x + over * around.y) * splay.y;

            let round = 1.0 - 1.3 * (share - 0.35) * (share - 0.35);
            let length = match (shoots, depth) {
                (0, 0) => plant.leaf_size,
                (0, _) => {
                    plant.leaf_size
                        * (0.22
                            + 0.78
                                * (limb.way.length()
                                    / (plant.spread * if depth > 1 { 0.4 } else { 1.0 }))
                                .min(1.0))
                }
                (_, 0) => plant.spread * (round + (1.04 - share - round) * plant.cone),
                _ => limb.way.length() * (0.62 - 0.25 * share),
            } * (1.0 + 0.2 * random(key, 4));
            let outness = limb.outness.x + (limb.outness.y - limb.outness.x) * at;
            let shoot = Limb {
                key,
                foot: limb.at(at),
                way: way * length,
                bend: (random_way(key, 1) * (0.3 * plant.bend) - Vec3::Y * plant.droop) * length,
                radius: limb.radius * (0.6 - 0.42 * at) * (1.0 - 0.5 * plant.cone),
                outness: vec2(
                    outness,
                    outness
                        + if depth > 0 {
                            0.3
                        } else if shoots > 0 {
                            0.55
                        } else {
                            0.9
                        },
                ),
                phase: if depth == 0 { random(key, 5) * 3.0 } else { limb.phase },
            };
            if shoots > 0 {
                self.limb(&shoot, depth + 1);
            } else if self.is_full || depth == 0 || (count - index) % 2 == 1 {
                self.spray(shoot, if self.is_full || depth == 0 { 1.0 } else { 1.25 });
            }
        }
    }

    fn wood(&mut self, limb: &Limb, depth: usize) {
        let cells = if self.is_full {
            [[8, 8], [4, 3], [3, 1]][depth]
        } else {
            [[4, 4], [3, 1], [0, 0]][depth]
        };
        if cells[0] == 0 || limb.radius <= if self.is_full { 0.0 } else { 0.004 * depth as f32 } {
            return;
        }
        // A stem that bears only leaves holds them all at its top.
        let taper = if self.plant.branches > 0 { 0.88 } else { 0.4 };
        self.mesh.add_grid(cells, &|shares| {
            let (share, around) =
                (shares.y * (0.4 + 0.6 * shares.y), Vec2::from_angle(shares.x * TAU));
            let along = limb.axes(share)[0];
            let across = limb
                .way
                .cross(vec3(0.6, 0.1, 0.8))
                .reject_from_normalized(along)
                .normalize_or(Vec3::X);
            let outward = across * around.x + across.cross(along) * around.y;
            let flare = if depth == 0 { (1.0 - 7.0 * share).max(0.0) * 0.7 } else { 0.0 };
            let position = limb.at(share) + outward * limb.radius * (1.0 - taper * share + flare);
            let vertex = limb.vertex(
                share,
                position,
                outward,
                vec2(shares.x, share * limb.way.length() / limb.radius * 0.03),
                0.0,
            );
            Vertex {
                exposure: vertex.exposure.max(0.75 - position.y + self.plant.bare * 0.8).min(0.9),
                ..vertex
            }
        });
    }

    fn spray(&mut self, mut limb: Limb, scale: f32) {
        // Its cells, its width, how far its sides hang, and how far it may roll.
        let (cells, width, fold, roll) = match (self.plant.leaf, self.is_full) {
            (Leaf::Broad, _) => ([1, 1], 1.0, 0.0, 1.3),
            (Leaf::Needles, is_full) => ([2, 1 + u16::from(is_full)], 0.8, 0.55, 0.4),
            (Leaf::Frond, is_full) => ([2, 3 + 3 * u16::from(is_full)], 0.36, 0.6, 0.35),
            (Leaf::Blades, is_full) => ([1, 1 + u16::from(is_full)], 0.9, 0.0, 3.0),
        };
        let is_tuft = self.plant.leaf == Leaf::Blades;
        if is_tuft {
            limb.foot = random_way(limb.key, 2).with_y(-0.1) * self.plant.spread;
        }
        (limb.way, limb.bend) = (limb.way * scale, limb.bend * scale);
        let (roll, lightness) =
            (Vec2::from_angle(random(limb.key, 6) * roll), 1.0 + 0.22 * random(limb.key, 7));
        let (middle, cone) = ((self.plant.bare + 0.2).min(0.85), self.plant.cone);
        self.mesh.add_grid(cells, &|uv| {
            let [_, across, over] = limb.axes(uv.y);
            let (across, over) = (across * roll.x + over * roll.y, over * roll.x - across * roll.y);
            let aside = (uv.x - 0.5) * width * limb.way.length();
            let position = limb.at(uv.y) + across * aside - over * (aside.abs() * fold);
            let outward =
                position.with_y((position.y - middle) * (1.0 - cone)).normalize_or(Vec3::Y);
            let normal = if is_tuft {
                Vec3::Y + outward.with_y(0.0) * 0.3
            } else {
                outward + over * 0.45 + Vec3::Y * 0.35
            };
            let vertex = limb.vertex(uv.y, position, normal, uv, lightness);
            if is_tuft { Vertex { exposure: 0.8 + 0.2 * uv.y, ..vertex } } else { vertex }
        });
    }
}
