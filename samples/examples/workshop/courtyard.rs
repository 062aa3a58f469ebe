//! A court that is open to the south and the west. Its walls are flat: materials give the relief.

use std::f32::consts::PI;

use glam::{Affine3A, Quat, Vec3, vec3};

use crate::material::{Finish, Material};
use crate::mesh::{Mesh, fractions};
use crate::noise::{chance, fractal, scatter};
use crate::plants;
use crate::shapes::facing;

const BRICKS: Finish = Material::Bricks.tinted(0xff_ffff);
const RUBBLE: Finish = Material::Rubble.tinted(0xff_ffff);
const STONE: Finish = Material::Dressings.tinted(0xff_ffff);
const BOARDS: Finish = Material::Boards.tinted(0xff_ffff);
const TILES: Finish = Material::Tiles.tinted(0xff_ffff);
const IRON: Finish = Material::Plain.tinted(0x30_2c2a);
const DARK: Finish = Material::Water.tinted(0x80_6068);

/// Walls reach this far under the ground.
const FOOT_M: f32 = -0.6;

/// Ambient occlusion is kept at the vertices, so walls have them about this far apart.
const CELL_M: f32 = 0.7;

pub(crate) fn build() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.place(&loggia(), facing(0.0, vec3(-8.0, 0.0, -6.0)));
    mesh.place(&tower(), facing(0.0, vec3(6.0, 0.0, -7.6)));
    mesh.place(&gallery(), facing(-0.25, vec3(8.0, 0.0, -5.4)));
    mesh.place(&parapet(13.4), facing(0.25, vec3(-8.2, 0.0, 7.4)));
    mesh.place(&parapet(6.2), facing(0.0, vec3(-8.2, 0.0, 7.4)));
    mesh.place(&parapet(6.6), facing(0.0, vec3(1.4, 0.0, 7.4)));
    mesh
}

impl Mesh {
    /// From X `span`, with its front on Z zero, between a function of X and `top_m`.
    fn wall(
        &mut self,
        finish: Finish,
        span: [f32; 2],
        bottom_m: impl Fn(f32) -> f32,
        top_m: f32,
        depth_m: f32,
    ) {
        let [left, right] = span;
        let is_arched = bottom_m(left) != bottom_m(left.midpoint(right));
        let columns = if is_arched { 12 } else { ((right - left) / CELL_M).ceil() as usize };
        let rows = ((top_m - bottom_m(left)) / CELL_M).ceil().max(5.0) as usize;
        let at = |u: f32, v: f32, z: f32| {
            // An arch is steepest at its ends, and needs its points there.
            let x = left + (right - left) * if is_arched { 0.5 - 0.5 * (u * PI).cos() } else { u };
            vec3(x, bottom_m(x) + (top_m - bottom_m(x)) * v, -z * depth_m)
        };
        let through = (depth_m / CELL_M).ceil() as usize;
        self.surface(finish.flat(), [columns, rows], |u, v| at(u, v, 0.0));
        self.surface(finish.flat(), [columns, rows], |u, v| at(1.0 - u, v, 1.0));
        self.surface(finish.flat(), [columns, through], |u, v| at(u, 1.0, v));
        if is_arched {
            self.surface(finish, [columns, through], |u, v| at(u, 0.0, 1.0 - v));
        } else {
            self.surface(finish.flat(), [through, rows], |u, v| at(0.0, v, 1.0 - u));
            self.surface(finish.flat(), [through, rows], |u, v| at(1.0, v, u));
        }
    }

    fn stone(&mut self, centre: Vec3, size: Vec3) {
        self.block(STONE, Affine3A::from_translation(centre), size, 0.018);
    }

    /// A row of stones along X.
    fn course(&mut self, from: Vec3, length_m: f32, [height_m, depth_m]: [f32; 2]) {
        let count = (length_m / 0.85).round();
        for index in 0..count as usize {
            let centre = from + Vec3::X * (index as f32 + 0.5) * length_m / count;
            self.stone(centre, vec3(length_m / count - 0.008, height_m, depth_m));
        }
    }

    /// The stones around a half circle.
    fn arch_ring(&mut self, centre: Vec3, radius_m: f32, depth_m: f32) {
        let count = (radius_m * 4.0) as usize * 2 + 5;
        for index in 0..count {
            let rotation = Quat::from_rotation_z(PI * (0.5 - (index as f32 + 0.5) / count as f32));
            let height_m = if index == count / 2 { 0.42 } else { 0.28 };
            let pose = Affine3A::from_rotation_translation(
                rotation,
                centre + rotation * Vec3::Y * (radius_m - 0.03 + height_m / 2.0),
            );
            self.block(
                STONE,
                pose,
                vec3(PI * (radius_m + 0.12) / count as f32, height_m, depth_m),
                0.016,
            );
        }
    }

    /// A leaf of upright boards, from its bottom left corner.
    fn leaf(&mut self, corner: Vec3, width_m: f32, height_m: f32) {
        let (right, up) = (Vec3::X * width_m, Vec3::Y * height_m);
        self.polygon(BOARDS, &[corner + right, corner + right + up, corner + up, corner]);
        for share in [0.17, 0.66] {
            self.plank(
                IRON,
                corner + right / 2.0 + up * share + Vec3::Z * 0.01,
                vec3(width_m * 0.86, 0.045, 0.02),
            );
        }
    }

    /// With its shutters open.
    fn window(&mut self, sill: Vec3) {
        self.plank(DARK, sill + Vec3::Y * 0.62, vec3(0.7, 1.15, 0.03));
        self.plank(BOARDS, sill + vec3(0.0, 0.62, 0.02), vec3(0.05, 1.15, 0.04));
        self.plank(BOARDS, sill + vec3(0.0, 0.8, 0.02), vec3(0.7, 0.04, 0.04));
        self.stone(sill, vec3(1.0, 0.1, 0.28));
        self.stone(sill + Vec3::Y * 1.28, vec3(1.05, 0.2, 0.16));
        for left_m in [-0.76, 0.36] {
            self.plank(BOARDS, sill + vec3(left_m + 0.2, 0.62, 0.03), vec3(0.4, 1.1, 0.055));
            self.leaf(sill + vec3(left_m, 0.07, 0.06), 0.4, 1.1);
        }
    }

    /// A slope of tiles from the ends of its eave to those of its ridge. The lowest tiles are solid,
    /// since no shader gives an outline.
    fn roof(&mut self, [left, right]: [Vec3; 2], [top_right, top_left]: [Vec3; 2]) {
        self.polygon(TILES, &[left, right, top_right, top_left]);
        self.polygon(
            BOARDS,
            &[right, left, top_left, top_right].map(|corner| corner - Vec3::Y * 0.09),
        );
        let (along, pitch_m) = ((right - left).normalize(), Material::Tiles.repeat_m() / 6.0);
        let up = (top_left - left).reject_from(along).normalize();
        for index in 0..(left.distance(right) / pitch_m) as usize {
            let end = left + along * (index as f32 + 0.5) * pitch_m - Vec3::Y * 0.045;
            let clay = Material::Plain.tinted(0xb8_7048).varied(end);
            self.tube(
                clay,
                6,
                &[(end - up * 0.06, 0.0), (end - up * 0.07, 0.1), (end + up * 0.2, 0.085)],
            );
        }
        self.rod(Material::Plain.tinted(0xa8_6440), 0.1, right, top_right);
    }

    /// Ivy that has climbed a wall on Z zero from X `root_m`.
    fn creeper(&mut self, root_m: f32, height_m: f32) {
        for index in 0..(height_m * 16.0) as usize {
            let key = vec3(root_m, index as f32, 0.0);
            let y = chance(key, 0) * height_m;
            let spread_m = 0.15 + y * 0.24 + fractal(vec3(root_m, y, 0.3), 2) * 0.6;
            plants::ivy(self, vec3(root_m + scatter(key).x * spread_m, y, -0.1), Vec3::Z);
        }
    }

    /// Grass along the foot of a wall.
    fn weeds(&mut self, length_m: f32, z: f32) {
        for share in fractions((length_m * 2.5) as usize) {
            let root = vec3(share * length_m, 0.0, z);
            if fractal(root * 0.6 + 0.3, 2) > 0.0 {
                plants::tuft(
                    self,
                    root + scatter(root) * vec3(0.15, 0.0, 0.05),
                    0.16 + 0.2 * chance(root, 1),
                );
            }
        }
    }
}

/// Two storeys, the lower an arcade.
fn loggia() -> Mesh {
    const BAY_M: f32 = 2.8;
    const RADIUS_M: f32 = 1.05;
    const SPRING_M: f32 = 2.0;
    const EAVE_M: f32 = 6.0;
    let (mut mesh, length_m) = (Mesh::default(), 4.0 * BAY_M + 0.7);
    for bay in 0..=4 {
        let pier_m = bay as f32 * BAY_M;
        mesh.wall(BRICKS, [pier_m, pier_m + 0.7], |_| FOOT_M, EAVE_M, 0.55);
        mesh.stone(vec3(pier_m + 0.35, 0.05, -0.275), vec3(0.86, 0.6, 0.72));
        mesh.stone(vec3(pier_m + 0.35, SPRING_M - 0.08, -0.275), vec3(0.86, 0.16, 0.72));
        if bay < 4 {
            let middle_m = pier_m + 0.7 + RADIUS_M;
            let arch =
                |x: f32| SPRING_M + (RADIUS_M.powi(2) - (x - middle_m).powi(2)).max(0.0).sqrt();
            mesh.wall(BRICKS, [middle_m - RADIUS_M, middle_m + RADIUS_M], arch, EAVE_M, 0.55);
            mesh.arch_ring(vec3(middle_m, SPRING_M, -0.275), RADIUS_M, 0.63);
            mesh.window(vec3(middle_m, 4.2, 0.0));
        }
    }
    mesh.course(vec3(-0.05, 3.72, 0.0), length_m + 0.1, [0.14, 0.2]);

    let mut inside = Mesh::default();
    inside.wall(BRICKS, [0.0, length_m], |_| FOOT_M, EAVE_M, 0.5);
    inside.leaf(vec3(4.0, 0.0, 0.05), 1.1, 2.2);
    inside.stone(vec3(4.55, 2.32, 0.0), vec3(1.5, 0.24, 0.2));
    mesh.place(&inside, facing(0.0, Vec3::Z * -3.2));
    mesh.plank(BOARDS, vec3(length_m / 2.0, 3.6, -1.85), vec3(length_m - 0.2, 0.1, 2.8));
    for share in fractions(12) {
        mesh.plank(BOARDS, vec3(0.3 + share * (length_m - 0.6), 3.45, -1.85), vec3(0.14, 0.2, 2.8));
    }
    // The west end is open too, and lets the low sun along the arcade.
    let mut end = Mesh::default();
    end.wall(
        BRICKS,
        [0.0, 2.65],
        |x| SPRING_M + (1.0 - (x / 1.325 - 1.0).powi(2)).max(0.0).sqrt() * 1.2,
        EAVE_M,
        0.5,
    );
    mesh.place(&end, facing(-0.25, Vec3::Z * -3.2));

    let eaves = [(-0.5, 0.5), (length_m + 0.2, 0.5), (length_m + 0.2, -4.2), (-0.5, -4.2)]
        .map(|(x, z)| vec3(x, EAVE_M - 0.05, z));
    let [west, east] = [1.8, length_m + 0.2].map(|x| vec3(x, EAVE_M + 1.25, -1.85));
    mesh.roof([eaves[0], eaves[1]], [east, west]);
    mesh.roof([eaves[2], eaves[3]], [west, east]);
    mesh.roof([eaves[3], eaves[0]], [west, west]);
    mesh.rod(Material::Plain.tinted(0xa8_6440), 0.11, west, east);
    mesh.creeper(0.35, 5.2);
    mesh.creeper(8.75, 3.4);
    mesh
}

/// Brick on a storey of rough stone, with a gate.
fn tower() -> Mesh {
    const HALF_M: f32 = 2.2;
    const RADIUS_M: f32 = 1.05;
    const TOP_M: f32 = 9.6;
    let mut mesh = Mesh::default();
    for side in 0..4 {
        let mut face = Mesh::default();
        if side == 0 {
            face.wall(RUBBLE, [-HALF_M, -RADIUS_M], |_| FOOT_M, 3.65, 0.5);
            face.wall(RUBBLE, [RADIUS_M, HALF_M], |_| FOOT_M, 3.65, 0.5);
            face.wall(
                RUBBLE,
                [-RADIUS_M, RADIUS_M],
                |x| 2.0 + (RADIUS_M * RADIUS_M - x * x).max(0.0).sqrt(),
                3.65,
                0.5,
            );
            face.arch_ring(vec3(0.0, 2.0, -0.14), RADIUS_M, 0.42);
            for (index, x) in (0..5).flat_map(|index| [(index, -1.0), (index, 1.0)]) {
                let width_m = [0.3, 0.48][index % 2];
                face.stone(
                    vec3(x * (RADIUS_M - 0.03 + width_m / 2.0), 0.2 + index as f32 * 0.4, -0.14),
                    vec3(width_m, 0.39, 0.42),
                );
            }
            face.leaf(vec3(-1.08, -0.1, -0.28), 1.075, 3.2);
            face.leaf(vec3(0.005, -0.1, -0.28), 1.075, 3.2);
            for x in [-0.16, 0.16] {
                face.rail(IRON, 0.013, 12, |t| {
                    vec3(x + 0.08 * (t * 2.0 * PI).sin(), 1.2 + 0.08 * (t * 2.0 * PI).cos(), -0.255)
                });
            }
            face.stone(vec3(0.0, 0.0, 0.0), vec3(2.6, 0.2, 0.9));
        } else {
            face.wall(RUBBLE, [-HALF_M, HALF_M], |_| FOOT_M, 3.65, 0.5);
        }
        face.wall(BRICKS, [-HALF_M, HALF_M], |_| 3.65, TOP_M, 0.5);
        face.course(vec3(-HALF_M - 0.1, 3.72, -0.04), 2.0 * HALF_M + 0.06, [0.18, 0.28]);
        face.course(vec3(-HALF_M - 0.12, TOP_M - 0.2, -0.04), 2.0 * HALF_M + 0.06, [0.2, 0.32]);
        face.window(vec3(0.0, 7.4, 0.0));
        let (eave, apex) =
            (|x: f32| vec3(x * (HALF_M + 0.5), TOP_M, 0.5), vec3(0.0, TOP_M + 1.7, -HALF_M));
        face.roof([eave(-1.0), eave(1.0)], [apex, apex]);
        mesh.place(
            &face,
            facing(side as f32 / 4.0, Vec3::ZERO) * Affine3A::from_translation(Vec3::Z * HALF_M),
        );
    }
    mesh
}

/// The wall that the panels hang on.
fn gallery() -> Mesh {
    let (mut mesh, length_m) = (Mesh::default(), 13.0);
    mesh.wall(BRICKS, [0.0, length_m], |_| FOOT_M, 3.0, 0.5);
    mesh.course(vec3(0.0, 0.1, 0.0), length_m, [0.5, 0.14]);
    mesh.course(vec3(0.0, 3.07, -0.25), length_m + 0.1, [0.14, 0.7]);
    mesh.creeper(12.3, 3.1);
    mesh.weeds(length_m, 0.16);
    mesh
}

fn parapet(length_m: f32) -> Mesh {
    let mut mesh = Mesh::default();
    mesh.wall(RUBBLE, [0.0, length_m], |_| FOOT_M, 0.72, 0.5);
    mesh.course(vec3(0.0, 0.78, -0.25), length_m, [0.13, 0.62]);
    for x in [0.0, length_m] {
        mesh.stone(vec3(x, 0.35, -0.25), vec3(0.7, 1.5, 0.7));
        mesh.stone(vec3(x, 1.16, -0.25), vec3(0.84, 0.13, 0.84));
    }
    mesh.weeds(length_m, 0.08);
    mesh.weeds(length_m, -0.58);
    mesh
}
