//! A banded lighthouse, whose door faces +Z, with the keeper's cottage on its +X side.

use glam::{FloatExt, Vec3, vec3};

use crate::arch::DRESSED;
use crate::material::{Finish, Material, rgb};
use crate::mesh::{Mesh, fractions};
use crate::noise::{chance, fractal, ramp};
use crate::shapes::{around, facing};
use crate::{masonry, plants};

const WHITEWASH: Finish = Material::Limewash.tinted(0xec_ecec);
const RUBBLE: Finish = Material::Ashlar.tinted(0xe4_e0dc);
const COPPER: Finish = Material::Stone.tinted(0x84_b8b8);
const IRON: Finish = Material::Plain.tinted(0x34_3638);
const SASH: Finish = Material::Plain.tinted(0xe8_e4d8);
const GLASS: Finish = Material::Plain.tinted(0x40_546c);
const LENS: Finish = Material::Plain.tinted(0xff_e8a0);

const PLINTH_M: f32 = 3.6;
const GALLERY_M: f32 = 21.0;

/// The shaft flares towards its foot, like the trunk of an oak.
fn radius_m(y: f32) -> f32 {
    2.25 + 1.75 * (1.0 - y / GALLERY_M).powf(1.7)
}

pub(crate) fn build() -> Mesh {
    let mut mesh = shaft();
    mesh.place(&doorway(), facing(0.0, vec3(0.0, 0.62, radius_m(1.0) + 0.2)));
    for (turns, y) in [(0.0, 5.2), (0.0, 11.9), (0.75, 8.3), (0.75, 15.6), (0.4, 11.9)] {
        mesh.place(&window(), facing(turns, around(turns, radius_m(y - 0.4), y)));
    }
    mesh.place(&cottage(), facing(0.0, Vec3::X * 7.0));
    // The keeper's brush holds most of the weather off.
    mesh.stain(|position, normal| {
        let rust = ramp(-0.1, 0.4, fractal(position * vec3(1.6, 0.1, 1.6), 2));
        masonry::weathering(position, normal).lerp(Vec3::ONE, 0.7 * ramp(0.5, 4.0, position.y))
            * Vec3::ONE.lerp(rgb(0xd0_b494), rust * ramp(14.0, GALLERY_M, position.y))
    });
    mesh.place(&lantern(), facing(0.0, Vec3::Y * GALLERY_M));
    for turns in fractions(36).filter(|turns| (0.05..0.95).contains(turns)) {
        let root = around(turns, radius_m(0.0) + 0.3, -0.2);
        plants::tuft(&mut mesh, root, 0.5 + 0.6 * chance(root, 0));
    }
    mesh
}

fn shaft() -> Mesh {
    let mut mesh = Mesh::default();
    let profile = |from: f32, to: f32, steps: usize, proud_m: f32| -> Vec<_> {
        fractions(steps).map(|t| from.lerp(to, t)).map(|y| (radius_m(y) + proud_m, y)).collect()
    };
    mesh.lathe(RUBBLE, Vec3::ZERO, 32, &profile(-2.0, PLINTH_M, 7, 0.12));
    let wall = mesh.lathe(WHITEWASH, Vec3::ZERO, 32, &profile(PLINTH_M, GALLERY_M, 24, 0.0));
    for band in [5..10, 15..20] {
        wall[band.start * 32..band.end * 32].iter_mut().for_each(|face| face.paint(rgb(0xa8_4c40)));
    }
    for y in [PLINTH_M, GALLERY_M - 1.7] {
        let course = [(0.0, -0.2), (0.24, -0.08), (0.24, 0.1), (-0.05, 0.28)];
        let course = course.map(|(proud_m, rise_m)| (radius_m(y) + proud_m, rise_m));
        mesh.lathe(DRESSED.flat(), Vec3::Y * y, 32, &course);
    }
    let corbel = [(2.2, -1.3), (2.5, -1.15), (2.6, -0.75), (3.1, -0.55), (3.2, -0.2), (2.2, -0.2)];
    for turns in fractions(16).skip(1) {
        let side = |x: f32| {
            let pose = facing(turns, Vec3::Y * GALLERY_M);
            corbel.map(|(z, y)| pose.transform_point3(vec3(x, y, z))).to_vec()
        };
        mesh.solid(DRESSED.varied(Vec3::X * turns).flat(), &[side(0.18), side(-0.18)]);
    }
    let floor = [(2.2, -0.25), (3.3, -0.25), (3.45, -0.05), (3.45, 0.12), (1.6, 0.15)];
    mesh.lathe(DRESSED.flat(), Vec3::Y * GALLERY_M, 32, &floor);
    mesh
}

/// Everything above the gallery's floor. The glazing is left out, so that the lens shows.
fn lantern() -> Mesh {
    let mut mesh = Mesh::default();
    for turns in fractions(24).skip(1) {
        mesh.rod(IRON, 0.04, around(turns, 3.25, 0.1), around(turns, 3.25, 1.25));
    }
    for (radius_m, y) in [(0.03, 0.5), (0.03, 0.87), (0.055, 1.25)] {
        mesh.rail(IRON, radius_m, 24, |turns| around(turns, 3.25, y));
    }
    mesh.lathe(WHITEWASH, Vec3::ZERO, 24, &[(1.85, 0.1), (1.85, 0.7), (1.85, 1.4)]);
    mesh.lathe(IRON.flat(), Vec3::ZERO, 12, &[(1.85, 1.35), (2.02, 1.4), (2.0, 1.52), (0.0, 1.55)]);
    for turns in fractions(12).skip(1) {
        mesh.rod(SASH, 0.055, around(turns, 1.8, 1.5), around(turns, 1.8, 4.0));
    }
    mesh.rail(SASH, 0.04, 12, |turns| around(turns, 1.8, 2.75));
    let prism = |t: f32| (0.3 + 2.2 * t * (1.0 - t) + 0.1 * (t * 7.0).fract(), 1.55 + 2.3 * t);
    let lens: Vec<_> = fractions(14).map(prism).collect();
    mesh.lathe(LENS.flat(), Vec3::ZERO, 10, &lens);
    let dome = [(0.0, 3.95), (2.1, 3.9), (2.15, 4.1), (1.8, 4.35), (1.4, 5.2), (0.2, 5.75)];
    mesh.lathe(COPPER.flat(), Vec3::ZERO, 12, &dome);
    let finial = [(0.3, 5.6), (0.16, 5.95), (0.34, 6.15), (0.3, 6.4), (0.05, 6.55), (0.0, 7.9)];
    mesh.lathe(COPPER, Vec3::ZERO, 8, &finial);
    mesh
}

/// Jambs, lintel and sill for an opening that stands on the origin and faces +Z.
fn frame(width_m: f32, height_m: f32) -> Mesh {
    let mut mesh = Mesh::default();
    for side in [-0.5, 0.5] {
        let centre = vec3(side * (width_m + 0.2), height_m / 2.0, -0.2);
        mesh.plank(DRESSED, centre, vec3(0.24, height_m, 0.7));
    }
    for y in [-0.1, height_m + 0.1] {
        mesh.block(DRESSED, facing(0.0, vec3(0.0, y, -0.17)), vec3(width_m + 0.6, 0.26, 0.8), 0.04);
    }
    mesh
}

fn window() -> Mesh {
    let mut mesh = frame(0.8, 1.4);
    mesh.surface(GLASS, [2, 2], |u, v| vec3(0.8 * u - 0.4, 1.4 * v, 0.04));
    mesh.rod(SASH, 0.035, vec3(0.0, 0.0, 0.06), vec3(0.0, 1.4, 0.06));
    for y in [0.47, 0.93] {
        mesh.rod(SASH, 0.03, vec3(-0.4, y, 0.06), vec3(0.4, y, 0.06));
    }
    mesh
}

fn doorway() -> Mesh {
    let mut mesh = frame(1.2, 2.05);
    // Rows run up the door, so that its boards do.
    let leaf = |u: f32, v: f32| vec3(0.6 - 1.2 * v, 2.05 * u, 0.02);
    mesh.surface(Material::Planks.tinted(0x4c_8084), [3, 3], leaf);
    for y in [0.45, 1.6] {
        mesh.plank(IRON, vec3(-0.15, y, 0.03), vec3(0.85, 0.07, 0.04));
    }
    for step in [0.0, 1.0, 2.0] {
        let centre = vec3(0.0, -0.78 - 0.16 * step, 0.1 + 0.35 * step);
        mesh.block(DRESSED, facing(0.0, centre), vec3(2.0 + 0.3 * step, 1.2, 1.0), 0.06);
    }
    mesh
}

fn cottage() -> Mesh {
    const HALF: Vec3 = vec3(4.5, 3.0, 2.6);
    let roof_m = |z: f32| HALF.y + (HALF.z - z.abs()) * 0.85;
    let mut mesh = Mesh::default();
    for side in [-1.0, 1.0] {
        let wall = |x: f32, z: f32, v: f32| vec3(x * side, (-1.5).lerp(roof_m(z), v), z * side);
        mesh.surface(WHITEWASH, [14, 7], |u, v| wall(HALF.x * (2.0 * u - 1.0), HALF.z, v));
        mesh.surface(RUBBLE, [8, 8], |u, v| wall(HALF.x, HALF.z * (1.0 - 2.0 * u), v));
        mesh.surface(Material::Slate.tinted(0xd0_d0d4), [12, 4], |u, v| {
            let (x, z) = ((HALF.x + 0.25) * (2.0 * u - 1.0), (HALF.z + 0.4) * (1.0 - v));
            // Old rafters sag between the gables.
            vec3(x * side, roof_m(z) + 0.2 - 0.5 * u * (1.0 - u) * v, z * side)
        });
        for x in [-1.2, 2.2] {
            mesh.place(&window(), facing(0.25 - side / 4.0, vec3(x, 1.0, side * (HALF.z + 0.03))));
        }
    }
    let ridge = |t: f32| vec3(4.75 * (2.0 * t - 1.0), roof_m(0.0) + 0.2 - 0.5 * t * (1.0 - t), 0.0);
    mesh.rail(DRESSED, 0.13, 8, ridge);
    let chimney = vec3(HALF.x - 0.4, roof_m(0.0) + 0.3, 0.0);
    mesh.block(RUBBLE, facing(0.0, chimney), vec3(0.9, 2.0, 1.3), 0.05);
    mesh.block(DRESSED, facing(0.0, chimney + Vec3::Y), vec3(1.1, 0.2, 1.5), 0.05);
    for z in [-0.3, 0.3] {
        let pot = [(0.19, 1.1), (0.14, 1.6), (0.18, 1.66), (0.0, 1.6)];
        mesh.lathe(Material::Stone.tinted(0xd8_8460), chimney + Vec3::Z * z, 8, &pot);
    }
    mesh
}
