//! The guides that are lines in the air: tiles, sectors, rays and the quadtree's boxes.

use farfield_engine::render::SceneView;
use farfield_engine::sky;
use farfield_engine::terrain::patch;
use farfield_engine::terrain::tiles::{Need, Sectors, TileState};
use farfield_world::sky::direction;
use farfield_world::space::{Bounds, Node};
use farfield_world::tile::Hit;
use glam::{DVec3, Vec2, Vec3, Vec4, vec2, vec4};

use super::{Overlay, level_colour};

/// Coloured segments, relative to an eye.
pub(super) struct Lines {
    pub(super) eye_m: DVec3,
    pub(super) vertices: Vec<[f32; 7]>,
}

impl Lines {
    /// All at one height, where they read as a map.
    pub(super) fn tiles(&mut self, scene: SceneView, height_m: f64) {
        for (node, state) in scene.terrain.tiles.states() {
            let colour = Vec3::from(Overlay::colour_of(state).map(f32::from)) / 255.0;
            let opacity = if state == TileState::Cached { 0.5 } else { 0.75 };
            // Drawn a little small, so that neighbours and parents do not hide each other.
            let on_border = |step: usize| {
                patch::on_edge([2, 1, 3, 0][step / 8], step % 8 * 4)
                    .map(|cells| 0.02 + 0.03 * cells as f64)
            };
            let border: Vec<_> = (0..32)
                .map(|step| scene.terrain.space.position_m(node, on_border(step), height_m as f32))
                .collect();
            self.outline(&border, colour.extend(opacity));
        }
    }

    /// A blocked ray ends at the ground, in a small box.
    pub(super) fn sun_rays(&mut self, scene: SceneView, eye_m: DVec3, length_m: f64) {
        for lamp in [scene.sky.light.key, scene.sky.light.fill] {
            for (ray, blocked_m) in sky::rays(&lamp, eye_m, scene.terrain) {
                let [r, g, b] =
                    if blocked_m.is_some() { Overlay::BLOCKED_RAY } else { Overlay::FREE_RAY };
                let colour = Vec4::from([r, g, b, u8::MAX].map(f32::from)) / 255.0;
                let hit_m = blocked_m
                    .filter(|blocked_m| blocked_m.is_finite())
                    .map(|blocked_m| ray.at(blocked_m));
                self.segment(eye_m, hit_m.unwrap_or(ray.at(length_m)), colour);
                if let Some(hit_m) = hit_m {
                    self.cage(
                        &Bounds { min: hit_m - length_m * 0.004, max: hit_m + length_m * 0.004 },
                        colour,
                    );
                }
            }
        }
    }

    fn segment(&mut self, from: DVec3, to: DVec3, colour: Vec4) {
        for offset in [from, to].map(|end| (end - self.eye_m).as_vec3()) {
            self.vertices
                .push([offset.x, offset.y, offset.z, colour.x, colour.y, colour.z, colour.w]);
        }
    }

    pub(super) fn outline(&mut self, corners: &[DVec3], colour: Vec4) {
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            self.segment(from, to, colour);
        }
    }

    fn square(&mut self, Bounds { min, max }: &Bounds, height_m: f64, colour: Vec4) -> [DVec3; 4] {
        let corners = [*min, min.with_x(max.x), *max, min.with_z(max.z)]
            .map(|corner| corner.with_y(height_m));
        self.outline(&corners, colour);
        corners
    }

    fn cage(&mut self, bounds: &Bounds, colour: Vec4) {
        self.square(bounds, bounds.max.y, colour);
        for corner in self.square(bounds, bounds.min.y, colour) {
            self.segment(corner, corner.with_y(bounds.max.y), colour);
        }
    }

    pub(super) fn path_to(&mut self, hit: &Hit, scene: SceneView) {
        let tiles = scene.terrain.shown();
        for node in std::iter::successors(Some(hit.cell), |node| node.parent()) {
            let tile: Node = node.ancestor(node.level.min(hit.tile.level));
            if let Some(resident) = tiles.resident(tile) {
                self.cage(
                    &scene.terrain.space.bounds(node, resident.heights.range_m(tile, node)),
                    level_colour(node.level).extend(0.9),
                );
            }
        }
        self.outline(&hit.triangle, Vec4::ONE);
    }

    /// The frustum and the sectors have a length for each level; they are drawn at `length_m`.
    pub(super) fn sectors(&mut self, sectors: &Sectors, length_m: f64) {
        let (camera, length_m) = (&sectors.frustum.camera, length_m.min(sectors.frustum.reach_m));
        let screen_corners = [Vec2::NEG_ONE, vec2(1.0, -1.0), Vec2::ONE, vec2(-1.0, 1.0)];
        let far_corners =
            screen_corners.map(|corner| camera.ray(corner, sectors.frustum.aspect).at(length_m));
        self.outline(&far_corners, Vec4::ONE);
        far_corners.into_iter().for_each(|corner| self.segment(camera.eye_m, corner, Vec4::ONE));

        for sector in &sectors.sectors {
            let on_arc = |step: i8| {
                let outwards = direction(
                    camera.heading_deg + sector.half_angle_deg * f32::from(step) / 24.0,
                    0.0,
                );
                camera.eye_m + sector.lead_m + outwards.as_dvec3() * length_m * sector.slack
            };
            let colour = match sector.need {
                Need::Ahead => vec4(0.3, 1.0, 1.0, 1.0),
                Need::Tolerated => vec4(1.0, 0.9, 0.3, 1.0),
                _ => vec4(1.0, 0.35, 0.45, 1.0),
            };
            self.outline(&(-24..=24).map(on_arc).chain([camera.eye_m]).collect::<Vec<_>>(), colour);
        }
    }
}
