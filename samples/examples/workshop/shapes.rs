//! The shapes that every model is made from.

use std::f32::consts::TAU;

use glam::{Affine3A, Quat, Vec3, vec3};

use crate::material::Finish;
use crate::mesh::{Face, Mesh, fractions};
use crate::noise::{chance, scatter};

/// A point on a circle about the Y axis. Turns start at +Z and pass through +X.
pub(crate) fn around(turns: f32, radius_m: f32, y: f32) -> Vec3 {
    let (sin, cos) = (turns.fract() * TAU).sin_cos();
    vec3(sin * radius_m, y, cos * radius_m)
}

/// Turns a part about Y, as [`around`] does, and moves it to `position`.
pub(crate) fn facing(turns: f32, position: Vec3) -> Affine3A {
    Affine3A::from_rotation_translation(Quat::from_rotation_y(turns * TAU), position)
}

impl Mesh {
    /// Turns a profile of `(radius, height)`, from the bottom up, about a vertical through `foot`.
    pub(crate) fn lathe(
        &mut self,
        finish: Finish,
        foot: Vec3,
        sides: usize,
        profile: &[(f32, f32)],
    ) -> &mut [Face] {
        let ring = |&(radius_m, y): &(f32, f32)| {
            fractions(sides).map(|turns| foot + around(turns, radius_m, y)).collect()
        };
        self.loft(finish, &profile.iter().map(ring).collect::<Vec<_>>())
    }

    /// An open tube through points, each with its radius.
    pub(crate) fn tube(&mut self, finish: Finish, sides: usize, path: &[(Vec3, f32)]) {
        let mut frame = Quat::IDENTITY;
        let ring = |(index, &(centre, radius_m)): (usize, &(Vec3, f32))| {
            let ahead = path[(index + 1).min(path.len() - 1)].0 - path[index.saturating_sub(1)].0;
            // The least turn from one ring to the next keeps the tube from twisting.
            frame = Quat::from_rotation_arc(frame * Vec3::Y, ahead.normalize()) * frame;
            fractions(sides).map(|turns| centre + frame * around(turns, radius_m, 0.0)).collect()
        };
        self.loft(finish, &path.iter().enumerate().map(ring).collect::<Vec<_>>());
    }

    /// A tube of one radius along a function of 0 to 1.
    pub(crate) fn rail(
        &mut self,
        finish: Finish,
        radius_m: f32,
        steps: usize,
        path: impl Fn(f32) -> Vec3,
    ) {
        let sides = if radius_m < 0.06 { 3 } else { 5 };
        self.tube(
            finish,
            sides,
            &fractions(steps).map(|t| (path(t), radius_m)).collect::<Vec<_>>(),
        );
    }

    pub(crate) fn rod(&mut self, finish: Finish, radius_m: f32, from: Vec3, to: Vec3) {
        self.rail(finish, radius_m, 1, |t| from.lerp(to, t));
    }

    /// A box with sharp edges, for joinery that is too small to show wear.
    pub(crate) fn plank(&mut self, finish: Finish, centre: Vec3, size: Vec3) {
        let ring = |y| PLAN.map(|(x, z)| centre + vec3(x, y, z) * size / 2.0).to_vec();
        self.solid(finish.flat(), &[ring(-1.0), ring(1.0)]);
    }

    /// A bevelled block with a tint of its own, and corners knocked off by up to `wear_m`.
    pub(crate) fn block(&mut self, finish: Finish, pose: Affine3A, size: Vec3, wear_m: f32) {
        let key = Vec3::from(pose.translation);
        // Each corner is cut into three points, one on the face across each axis.
        let cut = |corner: Vec3, axis: Vec3| {
            let bevel_m = wear_m * (0.3 + chance(key + corner, 0).powi(3) * 1.2);
            let point = corner * (size / 2.0 - (1.0 - axis) * bevel_m);
            pose.transform_point3(point + scatter(key + corner) * wear_m * 0.35)
        };
        let ring = |y: f32, is_end: bool| {
            let pair = |(x, z): (f32, f32)| {
                let sides = if x == z { [Vec3::Z, Vec3::X] } else { [Vec3::X, Vec3::Z] };
                (if is_end { [Vec3::Y; 2] } else { sides }).map(|axis| cut(vec3(x, y, z), axis))
            };
            PLAN.into_iter().flat_map(pair).collect()
        };
        let rings = [ring(-1.0, true), ring(-1.0, false), ring(1.0, false), ring(1.0, true)];
        self.solid(finish.varied(key), &rings);
    }
}

/// The corners of a square in X and Z, anticlockwise from above.
const PLAN: [(f32, f32); 4] = [(-1.0, 1.0), (1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)];
