//! The hull of a small three-master, with its bow towards +X and its waterline at zero.

use std::f32::consts::FRAC_PI_2;

use glam::{FloatExt, Vec3, vec3};

use crate::material::{Finish, Material, rgb};
use crate::mesh::{Mesh, fractions};
use crate::noise::{fractal, ramp};
use crate::rigging::{self, ROPE};
use crate::shapes::facing;

const DECK: Finish = Material::Planks.tinted(0xe8_d4b4);
const OAK: Finish = Material::Planks.tinted(0x80_6044);
const RED: Finish = Material::Planks.tinted(0x94_4034);
const GILT: Finish = Material::Plain.tinted(0xd8_b060);
pub(crate) const TAR: Finish = Material::Planks.tinted(0x48_4240);
const GLASS: Finish = Material::Plain.tinted(0x30_4458);

/// From the keel up: the level where each band of paint ends, and its colour.
const STRAKES: [(f32, u32); 10] = [
    (0.08, 0x9c_6c50),
    (0.22, 0x9c_6c50),
    (0.36, 0x9c_6c50),
    (0.43, 0xd8_d0bc),
    (0.51, 0x70_543c),
    (0.6, 0x70_543c),
    (0.66, 0x40_3c3c),
    (0.82, 0xdc_b06c),
    (0.87, 0x40_3c3c),
    (1.0, 0x3c_5c78),
];

const DECK_LEVEL: f32 = 0.83;
const BEAK: Vec3 = vec3(17.6, 4.3, 0.0);

/// How far along the hull the quarterdeck ends and the forecastle begins.
const WAIST: [f32; 2] = [0.28, 0.84];

/// A point on the hull. `along` runs from 0 at the stern to 1 at the stem, `level` from 0 at the
/// keel to 1 at the rail, and `side` from -1 to port to 1 to starboard.
pub(crate) fn hull(along: f32, level: f32, side: f32) -> Vec3 {
    let sheer_m = 3.3 + 6.0 * (along - 0.55).powi(2);
    let x = (-12.6 - 2.4 * level).lerp(11.5 + 3.6 * level.sqrt(), along);
    let bow = (1.0 - ((along - 0.55).max(0.0) / 0.45).powf(2.2 + level)).max(0.0).powf(0.7);
    // Aft, the run narrows to the sternpost under water, but stays broad for the transom above.
    let run = 1.0 - ramp(0.45, -0.15, along) * (1.1 - 0.72 * ramp(0.2, 0.62, level));
    let bilge = (1.0 - (1.0 - level / 0.55).max(0.0).powi(2)).sqrt();
    let tumblehome = 1.0 - 0.13 * ramp(0.55, 1.1, level);
    vec3(x, (-2.2).lerp(sheer_m, level), side * (0.1 + 3.9 * bow * run * bilge * tumblehome))
}

pub(crate) fn build() -> Mesh {
    let mut mesh = Mesh::default();
    for side in [-1.0, 1.0] {
        plank_side(&mut mesh, side);
        arm_side(&mut mesh, side);
    }
    lay_decks(&mut mesh);
    close_stern(&mut mesh);
    fit_out(&mut mesh);
    // Salt and rust run down the sides, and the sea wets their foot.
    mesh.stain(|position, _| {
        let streaks = ramp(-0.1, 0.5, fractal(position * vec3(1.1, 0.2, 1.1), 2));
        Vec3::splat(1.0 - 0.18 * streaks - 0.25 * ramp(0.7, 0.0, position.y))
    });
    rigging::rig(&mut mesh);
    mesh
}

fn plank_side(mesh: &mut Mesh, side: f32) {
    const FRAMES: usize = 30;
    // Frames crowd towards the bow, where the hull turns fastest.
    let along = |t: f32| (if side > 0.0 { t } else { 1.0 - t } * FRAC_PI_2).sin();
    let row = |level: f32| fractions(FRAMES).map(|t| hull(along(t), level, side)).collect();
    let rows: Vec<_> = [0.0].into_iter().chain(STRAKES.map(|(level, _)| level)).map(row).collect();
    for (strake, (_, colour)) in mesh.loft(OAK, &rows).chunks_mut(FRAMES).zip(STRAKES) {
        strake.iter_mut().for_each(|face| face.paint(rgb(colour)));
    }
    mesh.surface(RED, [FRAMES, 1], |u, v| {
        hull(along(1.0 - u), DECK_LEVEL.lerp(1.0, v), side * 0.95)
    });
    for (finish, radius_m, level) in [(TAR, 0.13, 0.62), (GILT, 0.05, 0.87), (OAK, 0.16, 1.0)] {
        mesh.rail(finish, radius_m, FRAMES, |t| hull(along(t), level, side * 0.99));
    }
    balustrade(mesh, 14, |t| hull(t * WAIST[0], 1.0, side * 0.97));
    balustrade(mesh, 7, |t| hull(WAIST[1].lerp(0.985, t), 1.0, side * 0.97));
    // The head rails sweep from the bow to the beak.
    for level in [0.72, 0.92] {
        let from = hull(0.94, level, side);
        mesh.rail(GILT, 0.08, 5, |t| from.lerp(BEAK, t) - Vec3::Y * 1.4 * t * (1.0 - t));
    }
}

fn arm_side(mesh: &mut Mesh, side: f32) {
    for along in fractions(7).map(|t| 0.14.lerp(0.8, t)) {
        let on_hull = |step: f32, level: f32| hull(along + step * 0.012, level, side * 1.015);
        let port =
            [(-1.0, 0.685), (1.0, 0.685), (1.0, 0.8), (-1.0, 0.8)].map(|(x, y)| on_hull(x, y));
        mesh.polygon(Material::Plain.tinted(0x18_1412), &port);
        let raised = vec3(0.0, 0.25, side * 0.55);
        mesh.polygon(RED, &[port[3], port[2], port[2] + raised, port[3] + raised]);
        let breech = on_hull(0.0, 0.735);
        mesh.tube(TAR, 6, &[(breech, 0.14), (breech + Vec3::Z * side * 0.55, 0.1)]);
    }
}

fn lay_decks(mesh: &mut Mesh) {
    let [aft, fore] = WAIST;
    for (from, to, level) in [(0.0, aft, 1.0), (aft, fore, DECK_LEVEL), (fore, 1.0, 1.0)] {
        mesh.surface(DECK, [((to - from) * 44.0) as usize, 8], |u, v| {
            hull(from.lerp(to, u), level, 0.98 - 1.96 * v) + Vec3::Y * 0.5 * v * (1.0 - v)
        });
    }
    for (along, side) in [(aft, 1.0), (fore, -1.0)] {
        let across = |u: f32, level: f32| hull(along, level, side * (0.97 - 1.94 * u));
        mesh.surface(RED, [6, 1], |u, v| across(u, DECK_LEVEL.lerp(1.02, v)));
        balustrade(mesh, 10, |t| across(t, 1.0));
    }
}

fn close_stern(mesh: &mut Mesh) {
    let transom = |across: f32, level: f32| {
        hull(0.0, level, across) - Vec3::X * 0.45 * level * (1.0 - across * across)
    };
    mesh.surface(Material::Planks.tinted(0x3c_5c78), [8, 10], |u, v| transom(2.0 * u - 1.0, v));
    mesh.surface(DECK, [8, 1], |u, v| transom(2.0 * u - 1.0, 1.0).lerp(hull(0.02, 1.0, 0.0), v));
    let proud = |across: f32, level: f32| transom(across, level) - Vec3::X * 0.05;
    mesh.surface(GLASS, [8, 1], |u, v| proud(1.7 * u - 0.85, 0.72.lerp(0.88, v)));
    for across in fractions(10).map(|t| 1.7 * t - 0.85) {
        mesh.rod(GILT, 0.055, proud(across, 0.72), proud(across, 0.88));
    }
    for (radius_m, level) in [(0.1, 0.62), (0.08, 0.72), (0.03, 0.8), (0.08, 0.88), (0.12, 1.0)] {
        mesh.rail(GILT, radius_m, 8, |t| proud(2.0 * t - 1.0, level));
    }
    balustrade(mesh, 9, |t| transom(1.94 * t - 0.97, 1.0));
    for across in [-0.85, 0.85] {
        let lantern = [(0.04, 0.8), (0.06, 1.2), (0.2, 1.3), (0.27, 1.8), (0.0, 2.1)];
        mesh.lathe(GILT.flat(), transom(across, 1.0), 6, &lantern);
    }
    mesh.plank(TAR, vec3(-13.7, -0.3, 0.0), vec3(1.6, 3.6, 0.25));
}

/// The cutwater, and what stands on deck.
fn fit_out(mesh: &mut Mesh) {
    mesh.surface(OAK, [1, 8], |u, v| {
        let stem = hull(1.0, v * 0.85, 0.0);
        stem.lerp((stem + Vec3::X * 0.4).lerp(BEAK, v.powi(4)), u)
    });
    let on_deck = |along: f32, side: f32| hull(along, DECK_LEVEL, side) + Vec3::Y * 0.1;
    for along in [0.38, 0.68] {
        mesh.block(OAK, facing(0.0, on_deck(along, 0.0)), vec3(2.2, 0.7, 2.0), 0.05);
    }
    for (along, side) in [(0.33, 0.7), (0.36, 0.72), (0.72, -0.6), (0.6, 0.7), (0.45, -0.7)] {
        let cask = [(0.3, 0.0), (0.38, 0.3), (0.38, 0.6), (0.3, 0.9), (0.0, 0.87)];
        mesh.lathe(OAK, on_deck(along, side), 8, &cask);
    }

    mesh.rod(ROPE, 0.04, hull(1.0, 0.5, 0.0), rigging::BOWSPRIT_END);
}

fn balustrade(mesh: &mut Mesh, gaps: usize, foot: impl Fn(f32) -> Vec3) {
    let top = |t: f32| foot(t) + Vec3::Y * 0.85;
    mesh.rail(OAK, 0.08, gaps, top);
    for t in fractions(gaps) {
        mesh.rod(DECK, 0.055, foot(t), top(t));
    }
}
