//! The ship's masts, sails and ropes, trimmed for a wind on the port quarter. Ropes are thin tubes,
//! since cut-outs that fine would vanish from the smaller levels of their texture.

use std::f32::consts::PI;

use glam::{FloatExt, Vec3, vec3};

use crate::material::{Finish, Material, rgb};
use crate::mesh::{Mesh, fractions};
use crate::noise::{fractal, ramp};
use crate::ship::{TAR, hull};

/// The seams of canvas run along a tube, as the grain of a spar does.
const SPAR: Finish = Material::Canvas.tinted(0x88_6440);
pub(crate) const ROPE: Finish = Material::Plain.tinted(0x5c_4c3c);
const SAIL: Finish = Material::Canvas.tinted(0xf0_e8e4);
const BUNTING: Finish = Material::Canvas.tinted(0xb0_342c);

pub(crate) const BOWSPRIT_END: Vec3 = vec3(24.5, 8.2, 0.0);

/// The way that the sails fill, and the way along their yards to starboard.
const LEEWARD: Vec3 = vec3(0.8, 0.0, 0.6);
const YARDWISE: Vec3 = vec3(-0.6, 0.0, 0.8);

#[derive(Clone, Copy)]
struct Mast {
    /// Where it stands, as [`hull`] counts.
    along: f32,
    height_m: f32,
}

impl Mast {
    /// A share of the way up it. Masts rake aft.
    fn at(self, up: f32) -> Vec3 {
        hull(self.along, 0.8, 0.0) + vec3(-0.05, 1.0, 0.0) * self.height_m * up
    }
}

const FORE: Mast = Mast { along: 0.79, height_m: 24.0 };
const MAIN: Mast = Mast { along: 0.5, height_m: 27.5 };
const MIZZEN: Mast = Mast { along: 0.21, height_m: 20.5 };

/// The foot of the lowest sail and then each yard: how far up it is, and its half length, both
/// as shares of the mast.
const YARDS: [(f32, f32); 4] = [(0.14, 0.27), (0.4, 0.26), (0.69, 0.19), (0.9, 0.125)];

/// The platform where the lower shrouds end.
const TOP: f32 = 0.44;

pub(crate) fn rig(mesh: &mut Mesh) {
    // The spanker takes the place of the mizzen's lowest sail.
    for (mast, yards) in [(FORE, &YARDS[..]), (MAIN, &YARDS[..]), (MIZZEN, &YARDS[1..])] {
        step(mesh, mast);
        square_sails(mesh, mast, yards);
    }
    let heel = hull(0.93, 0.95, 0.0);
    mesh.tube(SPAR, 7, &[(heel, 0.32), (heel.lerp(BOWSPRIT_END, 0.6), 0.2), (BOWSPRIT_END, 0.07)]);
    for (out, up) in [(1.0, 0.92), (0.74, 0.72), (0.46, 0.55)] {
        let (tack, masthead) = (heel.lerp(BOWSPRIT_END, out), FORE.at(up));
        let (foot, head) = (tack.lerp(masthead, 0.05), tack.lerp(masthead, 0.76));
        let clew = tack + vec3(-5.2, 1.4, 1.7);
        mesh.rod(ROPE, 0.035, tack, masthead);
        fore_and_aft_sail(mesh, [clew, foot, head, head]);
        rope(mesh, clew, hull(0.88, 1.0, 1.0));
    }
    for (aft, fore) in [(MAIN, FORE), (MIZZEN, MAIN)] {
        for (from, to) in [(TOP, 0.1), (0.73, TOP), (0.95, 0.73)] {
            rope(mesh, aft.at(from), fore.at(to));
        }
    }

    let (tack, throat) = (MIZZEN.at(0.17), MIZZEN.at(0.42));
    let (clew, peak) = (tack + vec3(-8.6, 0.7, 1.2), throat + vec3(-6.0, 3.6, 1.0));
    mesh.rod(SPAR, 0.12, tack, tack.lerp(clew, 1.05));
    mesh.rod(SPAR, 0.1, throat, throat.lerp(peak, 1.06));
    fore_and_aft_sail(mesh, [clew, tack, throat, peak]);
    rope(mesh, peak, MIZZEN.at(0.73));
    rope(mesh, clew, hull(0.0, 1.0, 0.5));
    for (mast, length_m, depth_m) in [(MAIN, 8.0, 0.8), (FORE, 3.0, 0.7), (MIZZEN, 3.2, 1.3)] {
        pennant(mesh, mast.at(0.995), length_m, depth_m);
    }
}

/// Stands a mast, with its top and the shrouds that hold it up.
fn step(mesh: &mut Mesh, mast: Mast) {
    let taper = [(0.0, 0.36), (0.25, 0.33), (0.5, 0.28), (0.51, 0.2), (0.75, 0.16), (1.0, 0.06)];
    mesh.tube(SPAR, 8, &taper.map(|(up, radius_m)| (mast.at(up), radius_m)));
    for (up, radius_m) in [(TOP, 1.25), (0.73, 0.6)] {
        let platform = [(0.2, -0.5), (radius_m, -0.08), (radius_m, 0.08), (0.0, 0.08)];
        mesh.lathe(TAR.flat(), mast.at(up), 8, &platform);
    }
    for side in [-1.0, 1.0] {
        let chains = |t: f32| hull(mast.along - 0.1 * t, 0.9, side * 1.1);
        mesh.rail(TAR, 0.2, 2, |t| chains(t) * vec3(1.0, 1.0, 0.96));
        shrouds(mesh, 5, [chains(0.0), chains(1.0)], mast.at(TOP));
        let rim = mast.at(TOP) + Vec3::Z * side * 1.1;
        shrouds(mesh, 3, [rim + Vec3::X * 0.4, rim - Vec3::X * 0.6], mast.at(0.73));
        mesh.rod(ROPE, 0.03, hull(mast.along - 0.14, 1.0, side), mast.at(0.95));
    }
}

/// A fan of ropes, with ratlines across it to climb by.
fn shrouds(mesh: &mut Mesh, count: usize, [first, last]: [Vec3; 2], head: Vec3) {
    for t in fractions(count - 1) {
        mesh.rod(ROPE, 0.035, first.lerp(last, t), head);
    }
    for up in
        fractions((first.distance(head) / 0.6) as usize).filter(|up| (0.08..0.85).contains(up))
    {
        mesh.rod(ROPE, 0.022, first.lerp(head, up), last.lerp(head, up));
    }
}

fn square_sails(mesh: &mut Mesh, mast: Mast, yards: &[(f32, f32)]) {
    let on_yard = |(up, half): (f32, f32), across: f32| {
        mast.at(up) + LEEWARD * 0.45 + YARDWISE * across * half * mast.height_m
    };
    for &yard in yards.iter().filter(|yard| yard.0 > YARDS[0].0) {
        let taper = [(-1.1, 0.06), (-0.5, 0.14), (0.5, 0.14), (1.1, 0.06)];
        mesh.tube(SPAR, 6, &taper.map(|(across, radius_m)| (on_yard(yard, across), radius_m)));
        for side in [-1.0, 1.0] {
            rope(mesh, on_yard(yard, side * 1.05), mast.at(yard.0 + 0.08));
            rope(mesh, on_yard(yard, side * 1.05), hull((mast.along - 0.3).max(0.0), 1.0, side));
        }
    }
    for side in [-1.0, 1.0] {
        rope(mesh, on_yard(yards[0], side), hull(mast.along - 0.15, 1.0, side));
    }
    for pair in yards.windows(2) {
        let drop_m = (pair[1].0 - pair[0].0) * mast.height_m;
        let cloth = mesh.surface(SAIL, [14, 9], |u, v| {
            let across = 1.0 - 2.0 * u;
            let flat = on_yard(pair[0], across).lerp(on_yard(pair[1], across), v);
            // Held along its head and by two corners, a sail's foot lifts and blows forward.
            let slack = 1.0 - across * across;
            let belly = (v * PI).sin() * (0.11 + 0.13 * slack) + 0.17 * slack * (1.0 - v);
            let creases = fractal(vec3(across * 5.0 / (0.6 + v), v, flat.x * 0.1), 2) * 0.04;
            let fill = LEEWARD * (belly + creases * ramp(1.0, 0.8, v) * slack.sqrt());
            flat + (fill + Vec3::Y * 0.12 * slack * (1.0 - v).powi(2)) * drop_m
        });
        for corner in cloth.iter_mut().flat_map(|face| &mut face.corners) {
            let wear = ramp(-0.2, 0.5, fractal(corner.position * vec3(0.4, 0.2, 0.4), 2));
            corner.tint *= Vec3::ONE.lerp(rgb(0xe8_d8bc), wear);
        }
    }
}

/// The corners run from the clew forward along the foot, and back along the head.
fn fore_and_aft_sail(mesh: &mut Mesh, [clew, tack, throat, peak]: [Vec3; 4]) {
    mesh.surface(SAIL, [6, 9], |u, v| {
        let (leech, luff) = (clew.lerp(peak, v), tack.lerp(throat, v));
        let belly = 0.55 * (1.0 - u) * (0.3 + u) * (0.15 + (v * PI).sin());
        leech.lerp(luff, u) + Vec3::Z * belly * leech.distance(luff) * 0.6
    });
}

fn pennant(mesh: &mut Mesh, hoist: Vec3, length_m: f32, depth_m: f32) {
    mesh.surface(BUNTING, [16, 1], |u, v| {
        let wave = (u * length_m * 2.2 + v).sin() * u.sqrt() * vec3(0.0, 0.12, 0.3);
        let drop_m = 0.1 * length_m * u * u + depth_m * (0.5 - (v - 0.5) * 1.0.lerp(0.1, u));
        hoist + Vec3::X * length_m * u + wave - Vec3::Y * drop_m
    });
}

/// A running rope, which hangs a little.
fn rope(mesh: &mut Mesh, from: Vec3, to: Vec3) {
    let sag_m = (to - from).with_y(0.0).length() * 0.18;
    mesh.rail(ROPE, 0.025, 3, |t| from.lerp(to, t) - Vec3::Y * sag_m * t * (1.0 - t));
}
