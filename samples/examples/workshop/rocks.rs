//! Rocks: plain shapes, carved by the beds and joints of the stone that they are cut from.

use std::f32::consts::PI;

use glam::{FloatExt, IVec3, Vec3, ivec3, vec3};

use crate::material::{Finish, Material, rgb};
use crate::mesh::Mesh;
use crate::noise::{chance, fractal, hash, ramp, scatter, shard};
use crate::shapes::around;

const ROCK: Finish = Material::Crag.tinted(0xff_ffff);

/// A pillar 24 m high, undercut by the waves.
pub(crate) fn stack() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.surface(ROCK, [44, 54], |u, v| {
        let (up, cap) = ((v / 0.92).min(1.0), ramp(1.0, 0.9, v));
        let y = (-8.0_f32).lerp(23.0, up.powf(0.85)) + 0.9 * (1.0 - cap * cap);
        // One side has fallen away above a shoulder.
        let shoulder = 2.6 * ramp(14.0, 11.5, y) * ramp(0.0, 0.9, around(u, 1.0, 0.0).x);
        let radius_m =
            5.2 - 0.09 * y + 2.4 * ramp(1.2, -3.0, y) + shoulder - ramp(4.5, 1.5, y) * 0.7;
        let point = around(u, radius_m * cap, y) * vec3(1.1, 1.0, 0.85);
        point + around(u, cap, 0.0) * relief_m(point) + Vec3::Y * fractal(point * 0.2, 2) * 2.0 * up
    });
    mesh.crease();
    mesh.stain(tidemarks);
    mesh
}

/// A natural bridge along X, 30 m long and 17 m high.
pub(crate) fn sea_arch() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.surface(ROCK, [36, 76], |u, v| {
        let (sin, cos) = (v * PI).sin_cos();
        let spine =
            vec3(10.0 * cos * (1.0 + 0.35 * sin * sin), 20.5 * sin.abs().powf(0.8) - 7.0, 0.0);
        let girth_m = 3.0 + 3.2 * ramp(0.5, 0.0, v) + 1.2 * ramp(0.7, 1.0, v);
        let across = around(u, 1.0, 0.0);
        let outward =
            vec3(cos, sin.powi(3), 0.0).normalize() * across.x + Vec3::Z * across.z * 1.15;
        let point = spine + outward * girth_m;
        point + outward * relief_m(point + Vec3::Z * 40.0)
    });
    mesh.crease();
    mesh.stain(tidemarks);
    mesh
}

/// A ball 5 m wide, split along many planes. It has no up, so each way that it lies is a new rock.
pub(crate) fn boulder() -> Mesh {
    let mut mesh = Mesh::default();
    let radius_m = |direction: Vec3| {
        let to_plane = |plane: i32| {
            let key = vec3(plane as f32, 3.0, 0.0);
            let y = 1.0 - (plane as f32 + 0.5) / 7.0;
            let normal = around(plane as f32 * 0.618, (1.0 - y * y).sqrt(), y) + scatter(key) * 0.3;
            (1.45 + 0.6 * chance(key, 0)) / direction.dot(normal.normalize()).max(0.01)
        };
        (0..14).map(to_plane).fold(2.9, f32::min) + 0.09 * relief_m(direction * 7.0)
    };
    // Each side of a cube is a chart, which spares the texture a ball's poles.
    for outward in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let right = vec3(outward.y, outward.z, outward.x);
        mesh.surface(ROCK, [16, 16], |u, v| {
            let on_cube =
                outward + right * (2.0 * u - 1.0) + outward.cross(right) * (2.0 * v - 1.0);
            on_cube.normalize() * radius_m(on_cube.normalize()) * vec3(1.25, 0.8, 1.0)
        });
    }
    mesh.crease();
    mesh.stain(|position, normal| {
        let moss = ramp(0.6, 1.3, normal.y + fractal(position * 0.8, 3) * 1.5);
        rgb(0xb8_b6b4).lerp(rgb(0x94_9c74), moss) * (0.72 + 0.28 * ramp(-1.0, 0.8, position.y))
    });
    mesh
}

/// Which of the gently dipping beds a point lies in.
fn bed(point: Vec3) -> f32 {
    hash(ivec3(0, (point.y / 1.5 + point.x * 0.08 + fractal(point * 0.1, 1)).floor() as i32, 5))
}

/// How far the rock stands out: hard beds make ledges, and upright joints part it into blocks.
fn relief_m(point: Vec3) -> f32 {
    let blocks = |size_m: Vec3| {
        let block = shard(point / size_m, IVec3::splat(64));
        chance(block.key, 0) - 0.5 - 0.3 * ramp(0.15, 0.0, block.margin)
    };
    1.6 * fractal(point * 0.13, 2)
        + 0.9 * (bed(point) - 0.5)
        + 2.0 * blocks(vec3(4.0, 11.0, 4.0))
        + 0.5 * blocks(vec3(1.8, 1.6, 1.8))
}

/// Weed at the waterline, a black band of spray above it, and turf wherever it can lodge.
fn tidemarks(position: Vec3, normal: Vec3) -> Vec3 {
    let ragged = fractal(position * 0.5, 3);
    let y = position.y + ragged * 2.0;
    let turf = ramp(0.5, 0.8, normal.y + ragged * 0.5) * ramp(6.0, 11.0, y);
    rgb(0x94_908c)
        .lerp(rgb(0xd8_d0c4), bed(position))
        .lerp(rgb(0x50_4e4c), ramp(3.4, 1.2, y))
        .lerp(rgb(0x4c_5434), ramp(1.0, 0.2, y))
        .lerp(rgb(0x74_904c), turf)
}
