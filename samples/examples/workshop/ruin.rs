//! The nave of a ruined abbey, along X: a gable at the east end, a wall of lancets to the north, a
//! falling arcade to the south and a doorway in the west.

use glam::{Affine3A, Quat, Vec2, Vec3, vec3};

use crate::arch::{Arch, DRESSED};
use crate::mesh::{Face, Mesh, fractions};
use crate::noise::{chance, fractal, ramp, scatter};
use crate::shapes::{around, facing};
use crate::{masonry, plants};

/// From the middle of the nave to the middles of its walls, which are a metre thick.
const HALF_LENGTH_M: f32 = 11.5;
const HALF_WIDTH_M: f32 = 5.5;

const COLUMN_M: f32 = 4.55;
const BAYS_M: [f32; 4] = [8.5, 4.0, -0.5, -5.0];
const EAST_WINDOW: Arch = Arch { middle_m: 0.0, half_span_m: 2.7, sill_m: 3.15, spring_m: 8.6 };
const GABLE_LIGHT: Arch = Arch { middle_m: 0.0, half_span_m: 0.45, sill_m: 14.0, spring_m: 15.0 };
const DOORWAY: Arch = Arch { middle_m: 0.0, half_span_m: 1.3, sill_m: -0.7, spring_m: 2.3 };

/// Where ivy has taken hold, and how far it has spread.
const IVY: [(Vec3, f32); 6] = [
    (vec3(11.5, 1.5, 6.5), 3.4),
    (vec3(11.0, 9.5, -4.8), 2.6),
    (vec3(6.3, 9.3, 5.5), 1.7),
    (vec3(10.0, 1.0, -4.5), 3.6),
    (vec3(1.7, 3.0, -5.5), 2.8),
    (vec3(-11.5, 1.5, -3.5), 2.6),
];

fn lancet(middle_m: f32) -> Arch {
    Arch { middle_m, half_span_m: 0.8, sill_m: 2.8, spring_m: 6.0 }
}

fn arcade(middle_m: f32) -> Arch {
    Arch { middle_m, half_span_m: 1.8, sill_m: COLUMN_M, spring_m: COLUMN_M }
}

/// The abbey as it was built.
fn is_wall(Vec3 { x, y, z }: Vec3) -> bool {
    let (past_end_m, past_side_m) = (x.abs() - HALF_LENGTH_M, z.abs() - HALF_WIDTH_M);
    // Buttresses step back as they rise.
    let buttress_m = 2.0 - 0.5 * (y / 3.0).floor().max(0.0);
    if past_end_m.abs() < 0.5 && past_side_m < buttress_m.max(0.5) {
        let openings: &[Arch] = if x > 0.0 { &[EAST_WINDOW, GABLE_LIGHT] } else { &[DOORWAY] };
        !openings.iter().any(|arch| arch.clears(z, y))
    } else if past_side_m.abs() < 0.5 && past_end_m < buttress_m.max(0.5) {
        let opening = if z < 0.0 { lancet } else { arcade };
        let on_columns = z > 0.0 && y < COLUMN_M && (-7.0..10.5).contains(&x);
        !on_columns && !BAYS_M.iter().any(|&bay_m| opening(bay_m).clears(x, y))
    } else {
        let between_bays = BAYS_M.iter().any(|bay_m| (x - bay_m + 2.25).abs() < 0.4);
        z < 0.0 && between_bays && (0.0..buttress_m).contains(&past_side_m)
    }
}

/// How much of it is left.
fn standing_m(Vec3 { x, z, .. }: Vec3) -> f32 {
    let height_m = if x > HALF_LENGTH_M - 0.5 {
        19.4 - 1.15 * z.abs() - 1.6 * ramp(-1.5, -3.0, z) - 3.0 * ramp(5.8, 7.0, z.abs())
    } else if x < 0.5 - HALF_LENGTH_M {
        1.5 + 4.6 * ramp(4.2, 1.2, (z + 0.4).abs())
    } else if z < 0.0 {
        1.5 + 1.6 * ramp(-9.0, -3.0, x) + 6.0 * ramp(-2.5, 3.0, x) + 2.0 * ramp(4.0, 10.0, x)
    } else {
        1.2 + 8.2 * ramp(-2.6, 2.4, x) + 0.8 * ramp(4.0, 10.0, x)
    };
    height_m + 1.5 * fractal(vec3(x, 0.5, z) * 0.4, 2)
}

pub(crate) fn build() -> Mesh {
    let mut mesh = masonry::lay(vec3(14.0, 21.0, 8.0), is_wall, standing_m);
    let growth = overgrow(&mesh.faces);

    let mut line = |arch: Arch, wall: Affine3A, overhang_m: f32| {
        let mut stones = Mesh::default();
        let remain =
            |at: Vec2| at.y < standing_m(wall.transform_point3(at.extend(0.0))) + overhang_m;
        arch.line(&mut stones, remain);
        mesh.place(&stones, wall);
    };
    let east = facing(0.25, Vec3::X * HALF_LENGTH_M);
    line(EAST_WINDOW, east, 0.0);
    line(GABLE_LIGHT, east, 0.0);
    line(DOORWAY, facing(0.25, Vec3::X * -HALF_LENGTH_M), 0.0);
    for bay_m in BAYS_M {
        line(lancet(bay_m), facing(0.0, Vec3::Z * -HALF_WIDTH_M), -0.9);
        // The ring of an arch outlasts the wall that it carried.
        line(arcade(bay_m), facing(0.0, Vec3::Z * HALF_WIDTH_M), 3.2);
    }
    mesh.place(&tracery(), east);
    for (x, drums) in [(10.75, 5), (6.25, 5), (1.75, 5), (-2.75, 5), (-6.6, 2)] {
        mesh.place(&column(drums, x), facing(0.0, vec3(x, 0.0, HALF_WIDTH_M)));
    }
    strew_rubble(&mut mesh);
    mesh.stain(masonry::weathering);
    mesh.faces.extend(growth.faces);
    mesh
}

/// Two mullions that branch into three lights under a ring.
fn tracery() -> Mesh {
    let mut mesh = Mesh::default();
    let Arch { half_span_m, spring_m, .. } = EAST_WINDOW;
    for light in [-1.0, 0.0, 1.0] {
        let (middle_m, half_span_m) = (light * half_span_m * 2.0 / 3.0, half_span_m / 3.0);
        let arch = Arch { middle_m, half_span_m, spring_m: spring_m - 0.5, ..EAST_WINDOW };
        for side in [-1.0, 1.0] {
            mesh.rail(DRESSED, 0.14, 4, |t| arch.point(side, t, 0.0).extend(0.0));
            if light == 0.0 {
                mesh.rail(DRESSED, 0.16, 5, |t| arch.point(side, t * 1.05 - 1.05, 0.0).extend(0.0));
            }
        }
    }
    let mut ring = |centre: Vec3, radius_m: f32, thickness_m: f32| {
        let point = |turns| around(turns, radius_m, 0.0);
        mesh.rail(DRESSED, thickness_m, 14, |t| centre + vec3(point(t).x, point(t).z, 0.0));
    };
    let rose = Vec3::Y * (spring_m + 2.1);
    ring(rose, 1.45, 0.16);
    for petal in [Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y] {
        ring(rose + petal * 0.8, 0.56, 0.09);
    }
    mesh
}

/// A clustered pier. Five drums carry a capital; fewer are a stump.
fn column(drums: usize, seed: f32) -> Mesh {
    let mut mesh = Mesh::default();
    mesh.block(DRESSED, facing(0.0, Vec3::Y * -0.25), vec3(1.55, 1.3, 1.55), 0.1);
    let base = [(0.7, 0.38), (0.74, 0.5), (0.6, 0.6), (0.63, 0.68), (0.45, 0.78)];
    mesh.lathe(DRESSED, Vec3::ZERO, 12, &base);
    for level in 0..drums {
        let key = vec3(seed, 0.7 + level as f32 * 0.62, 0.0);
        let foot = Vec3::Y * key.y + scatter(key) * vec3(0.02, 0.0, 0.02);
        mesh.place(&drum(key), facing(0.0, foot));
    }
    if drums == 5 {
        let bell = [(0.45, 3.74), (0.6, 3.8), (0.5, 3.9), (0.58, 4.1), (0.76, 4.28)];
        mesh.lathe(DRESSED, Vec3::ZERO, 12, &bell);
        mesh.block(DRESSED, facing(0.0, Vec3::Y * (COLUMN_M - 0.13)), vec3(1.5, 0.3, 1.4), 0.07);
    }
    mesh
}

fn drum(key: Vec3) -> Mesh {
    let ring = |y: f32| {
        let point = |(side, turns): (usize, f32)| {
            let point = around(turns, if side % 3 == 0 { 0.43 } else { 0.54 }, y);
            point + scatter(point + key) * vec3(0.014, 0.008, 0.014)
        };
        fractions(18).take(18).enumerate().map(point).collect()
    };
    let mut mesh = Mesh::default();
    mesh.solid(DRESSED.varied(key).flat(), &[ring(0.0), ring(0.61)]);
    mesh
}

/// What fell lies in heaps below the gaps, half sunk in the turf.
fn strew_rubble(mesh: &mut Mesh) {
    for (x, z, stones) in [(-3.0, 6.5, 13), (-6.5, -3.0, 11), (4.0, 0.5, 8)] {
        for stone in 0..stones {
            let key = vec3(x, stone as f32, z);
            let spread_m = 0.5 + stone as f32 * 0.22;
            let heap_m = 0.08 + 0.4 * ramp(1.6, 0.4, spread_m);
            let centre = vec3(x, 0.0, z) + around(stone as f32 * 0.618, spread_m, heap_m);
            let tumble = Quat::from_scaled_axis(scatter(key) * vec3(0.5, 3.0, 0.5));
            let size = vec3(0.9, 0.5, 0.6) * (1.0 + scatter(centre) * 0.3);
            mesh.block(DRESSED, Affine3A::from_rotation_translation(tumble, centre), size, 0.13);
        }
    }
    // The stump's drums lie in a row, as they toppled.
    for fallen in [0.0, 1.0, 2.1, 3.6] {
        let centre = vec3(-7.2 - fallen * 0.3, 0.3, 7.2 + fallen * 0.8);
        let lie = Quat::from_rotation_y(scatter(centre).x * 0.5 - 0.3) * Quat::from_rotation_x(1.5);
        mesh.place(&drum(centre), Affine3A::from_rotation_translation(lie, centre));
    }
}

/// Ivy on the walls, and grass along their feet and their broken tops.
fn overgrow(walls: &[Face]) -> Mesh {
    let mut mesh = Mesh::default();
    for face in walls {
        let (centre, normal) = (face.centre(), face.normal());
        let vigour = |&(root, spread_m): &(Vec3, f32)| {
            1.0 - ((centre - root) * vec3(1.0, 0.65, 1.0)).length() / spread_m
        };
        let ivy = IVY.iter().map(vigour).fold(-1.0, f32::max) + fractal(centre * 0.7, 2) * 0.8;
        let luck = chance(centre, 0);
        if centre.y > 0.0 && luck < ramp(0.1, 0.4, ivy) * 0.5 {
            plants::ivy(&mut mesh, centre, normal);
        } else if normal.y > 0.8 && luck < 0.22 {
            plants::tuft(&mut mesh, centre - Vec3::Y * 0.05, 0.3 + luck * 1.4);
        } else if (-0.35..0.0).contains(&centre.y) && luck < 0.55 {
            plants::tuft(&mut mesh, centre + normal * (0.2 + chance(centre, 1) * 0.4), 0.6 + luck);
        }
    }
    mesh
}
