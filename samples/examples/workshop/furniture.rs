//! What stands about the courtyard.

use std::f32::consts::PI;

use glam::{Affine3A, Vec2, Vec3, vec2, vec3};

use crate::material::{Finish, Material};
use crate::mesh::{Mesh, fractions};
use crate::noise::{chance, fractal};
use crate::plants;
use crate::shapes::{around, facing};

const STONE: Finish = Material::Dressings.tinted(0xff_ffff);
const IRON: Finish = Material::Plain.tinted(0x30_2c2a);

/// A rectangle that faces +Z and shows its texture once, or mirrored.
fn plate(mesh: &mut Mesh, finish: Finish, centre: Vec3, size: Vec2, is_mirrored: bool) {
    let corner = |uv: Vec2| {
        (
            centre + ((uv - 0.5) * size).extend(0.0),
            if is_mirrored { vec2(1.0 - uv.x, uv.y) } else { uv },
        )
    };
    mesh.face(finish.flat(), [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(corner));
}

/// A carved basin of eight sides, with a bronze pine cone.
pub(crate) fn fountain() -> Mesh {
    let (mut mesh, mut side) = (Mesh::default(), Mesh::default());
    for (x, is_mirrored) in [(-0.275, false), (0.275, true)] {
        plate(
            &mut side,
            Material::Carving.tinted(0xff_ffff),
            vec3(x, 0.415, 1.4),
            Vec2::splat(0.55),
            is_mirrored,
        );
    }
    side.block(
        STONE,
        Affine3A::from_translation(vec3(0.0, 0.75, 1.34)),
        vec3(1.24, 0.13, 0.32),
        0.02,
    );
    side.block(STONE, Affine3A::from_translation(vec3(0.0, 0.0, 1.5)), vec3(1.44, 0.28, 0.5), 0.02);
    side.block(
        STONE,
        facing(1.0 / 16.0, around(1.0 / 16.0, 1.47, 0.42)),
        vec3(0.13, 0.6, 0.16),
        0.012,
    );
    side.plank(STONE, vec3(0.0, 0.4, 1.28), vec3(1.1, 0.6, 0.1));
    (0..8).for_each(|index| mesh.place(&side, facing(index as f32 / 8.0, Vec3::ZERO)));

    mesh.lathe(Material::Water.tinted(0xff_ffff), Vec3::ZERO, 16, &[(1.36, 0.62), (0.0, 0.62)]);
    let stem = [
        (0.36, 0.5),
        (0.34, 0.72),
        (0.2, 0.8),
        (0.15, 1.1),
        (0.24, 1.2),
        (0.4, 1.27),
        (0.4, 1.34),
        (0.0, 1.34),
    ];
    mesh.lathe(STONE, Vec3::ZERO, 20, &stem);
    let cone = |t: f32| ((t * PI).sin().max(0.0).powf(0.7) * (0.52 - 0.2 * t), 1.32 + t * 1.1);
    mesh.lathe(
        Material::Bronze.tinted(0xff_ffff),
        Vec3::ZERO,
        32,
        &fractions(20).map(cone).collect::<Vec<_>>(),
    );
    mesh
}

/// Two triangles in a frame.
pub(crate) fn panel() -> Mesh {
    let mut mesh = Mesh::default();
    plate(&mut mesh, Material::Carving.tinted(0xff_ffff), Vec3::Z * 0.1, Vec2::splat(1.1), false);
    for side in [-1.0, 1.0] {
        mesh.block(
            STONE,
            Affine3A::from_translation(vec3(0.0, side * 0.59, 0.05)),
            vec3(1.34, 0.1, 0.18),
            0.012,
        );
        mesh.block(
            STONE,
            Affine3A::from_translation(vec3(side * 0.58, 0.0, 0.04)),
            vec3(0.08, 1.1, 0.15),
            0.01,
        );
    }
    mesh
}

pub(crate) fn barrel() -> Mesh {
    let (mut mesh, boards) = (Mesh::default(), Material::Boards.tinted(0xff_ffff));
    let radius_m = |y: f32| 0.3 + 0.07 * (y / 0.95 * PI).sin();
    let staves = mesh.lathe(
        boards,
        Vec3::ZERO,
        20,
        &fractions(6).map(|t| (radius_m(t * 0.95), t * 0.95)).collect::<Vec<_>>(),
    );
    // The boards of the texture run across it.
    staves
        .iter_mut()
        .flat_map(|face| &mut face.corners)
        .for_each(|corner| corner.uv = vec2(corner.uv.y, corner.uv.x * 2.0));
    mesh.polygon(
        boards,
        &fractions(20).take(20).map(|turns| around(turns, 0.305, 0.91)).collect::<Vec<_>>(),
    );
    for y in [0.04, 0.26, 0.64, 0.88] {
        let hoop = [(0.0, y), (0.012, y), (0.012, y + 0.05), (0.0, y + 0.05)]
            .map(|(out, y)| (radius_m(y) + out, y));
        mesh.lathe(IRON, Vec3::ZERO, 20, &hoop);
    }
    mesh
}

/// On a bracket from a wall behind the origin.
pub(crate) fn lantern() -> Mesh {
    let (mut mesh, mut side, middle) = (Mesh::default(), Mesh::default(), Vec3::Z * 0.36);
    plate(&mut side, Material::Lamp.tinted(0xff_ffff), Vec3::Z * 0.11, vec2(0.22, 0.32), false);
    side.plank(IRON, vec3(0.11, 0.0, 0.11), vec3(0.025, 0.34, 0.025));
    (0..4).for_each(|index| mesh.place(&side, facing(index as f32 / 4.0, middle)));
    let mut cap = Mesh::default();
    cap.lathe(IRON.flat(), Vec3::ZERO, 4, &[(0.0, 0.16), (0.21, 0.16), (0.04, 0.3), (0.01, 0.42)]);
    cap.lathe(
        IRON.flat(),
        Vec3::ZERO,
        4,
        &[(0.0, -0.24), (0.18, -0.17), (0.18, -0.15), (0.0, -0.15)],
    );
    mesh.place(&cap, facing(0.125, middle));
    mesh.rail(IRON, 0.014, 8, |t| vec3(0.0, 0.1 + 0.38 * (t * 2.0).sin(), 0.4 * t * t));
    mesh.plank(IRON, Vec3::Y * 0.16, vec3(0.06, 0.34, 0.03));
    mesh
}

/// A bay tree in a pot.
pub(crate) fn planter() -> Mesh {
    let (mut mesh, mut crown) = (Mesh::default(), Mesh::default());
    let pot = [
        (0.2, -0.05),
        (0.3, 0.25),
        (0.33, 0.5),
        (0.37, 0.52),
        (0.37, 0.58),
        (0.3, 0.58),
        (0.29, 0.5),
        (0.0, 0.5),
    ];
    mesh.lathe(Material::Dressings.tinted(0xe0_9064), Vec3::ZERO, 16, &pot);
    mesh.rod(Material::Plain.tinted(0x50_4030), 0.035, Vec3::Y * 0.5, vec3(0.03, 1.4, 0.0));
    for index in 0..60 {
        let up = 1.0 - (index as f32 + 0.5) / 34.0;
        let outward = around(index as f32 * 0.618, (1.0 - up * up).sqrt(), up);
        plants::ivy(&mut crown, outward * (0.3 + 0.3 * chance(outward, 0)), outward);
    }
    mesh.place(
        &crown,
        Affine3A::from_translation(Vec3::Y * 1.5) * Affine3A::from_scale(Vec3::splat(0.5)),
    );
    mesh
}

/// A plain lump, with no texture coordinates to speak of.
pub(crate) fn rock() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.surface(Material::Rubble.tinted(0xff_ffff), [28, 16], |turns, up| {
        let outward = around(turns, (up * PI).sin().max(0.0), -(up * PI).cos());
        let blocky = outward / outward.abs().powf(4.0).element_sum().powf(0.25);
        blocky * vec3(1.2, 0.8, 1.0) * (1.0 + fractal(outward * 1.3 + 4.2, 3) * 0.45)
    });
    mesh
}
