//! Landforms: a profile from the middle to the foot, with gullies that run down it.

use farfield_formats::sheet::Area;
use farfield_formats::world::{Landform, Stamp};
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::{Relief, Spots, detail_noise};
use crate::exact::{smooth_step, turned_x};

pub(super) fn area_of(stamp: &Stamp) -> Area {
    Area::around(DVec3::from(stamp.at_m).xz(), stamp.radius_m.into())
}

#[derive(Clone)]
pub(super) struct Stamped {
    stamp: Stamp,
    x_axis: DVec2,
}

impl Stamped {
    pub(super) fn new(stamp: &Stamp) -> Self {
        Self { stamp: *stamp, x_axis: turned_x(stamp.turn_deg) }
    }

    pub(super) fn shape(&self, spots: &Spots, relief: &mut Relief) {
        let Stamp { kind, at_m, radius_m, height_m, stretch, ruggedness, variation, .. } =
            self.stamp;
        let seed = variation.wrapping_mul(0x632b_e5ab);
        spots.visit(area_of(&self.stamp), &mut |index, point| {
            let offset = (point - DVec3::from(at_m).xz()) / f64::from(radius_m);
            let local =
                Vec2::new(offset.dot(self.x_axis) as f32, offset.dot(self.x_axis.perp()) as f32);
            let round = local * Vec2::new(stretch, 1.0);
            if round.length_squared() >= 1.0 {
                return;
            }
            // The outline only ever draws in, so the landform ends inside its circle.
            let outline =
                1.0 + ruggedness * 0.22 * (1.0 + detail_noise(seed, round * 1.9 + 0.5)).max(0.0);
            let out = round.length() * outline;
            if out < 1.0 {
                // Gullies run down from a spine, which is a point unless the landform is stretched.
                let spine = Vec2::new(0.0, local.y * (1.0 - 1.0 / stretch));
                let ribs = gullies(seed, (local - spine) * stretch, spine * stretch);
                let (mut rise, flank) = profile(kind, out, ribs * ruggedness);
                if kind == Landform::Mountain {
                    // Shoulders and lesser summits, which no ray from the middle would give.
                    let knots = crests(seed ^ 9, local * stretch.sqrt() * 2.6, 3);
                    rise += knots
                        * ruggedness
                        * 0.5
                        * smooth_step(out * 3.5)
                        * (1.0 - out)
                        * (1.0 - out);
                }
                relief.heights_m[index] += height_m * rise;
                relief.ribs[index] += (ribs * 1.5 - relief.ribs[index]) * flank * ruggedness;
            }
        });
    }
}

/// From about -1 in a gully to 1 on a rib. The pattern is drawn out along the rays from `from`.
fn gullies(seed: u32, offset: Vec2, from: Vec2) -> f32 {
    let sway = Vec2::new(
        detail_noise(seed ^ 1, (from + offset) * 4.0),
        detail_noise(seed ^ 2, (from + offset) * 4.0),
    );
    let swayed = offset + sway * 0.08;
    let point = from + swayed * (0.62 / (swayed.length() + 0.08) + 0.5);
    crests(seed ^ 3, point * 1.7, 5)
}

/// Ridged noise of about -1 to 1.
pub(super) fn crests(seed: u32, mut point: Vec2, levels: u32) -> f32 {
    let (mut sum, mut amplitude) = (0.0, 0.6);
    for level in 0..levels {
        let noise = detail_noise(seed.wrapping_add(level << 8), point + 0.37);
        sum += amplitude * (0.75 - 2.6 * (noise * noise + 0.002).sqrt());
        // Each level is turned, or all would have crests along the same lattice.
        (point, amplitude) = (Vec2::new(1.7, 1.28).rotate(point), amplitude * 0.46);
    }
    sum
}

/// The share of the height at `out`, from 0 in the middle to 1 at the foot, and how much of a flank
/// it is there.
fn profile(kind: Landform, out: f32, ribs: f32) -> (f32, f32) {
    let inward = 1.0 - out;
    let flank = smooth_step(out * 6.0) * smooth_step(inward * 2.5);
    // A cone with a rounded tip, which levels out at its foot.
    let cone = |out: f32| {
        (1.0 - out) * (1.0 - out) * (1.0 + 0.6 * out) - 0.000_4 / (out + 0.02) * (1.0 - out)
    };
    match kind {
        Landform::Mountain => (cone(out) + ribs * 1.25 * out * inward * inward, flank),
        Landform::Valley => {
            let wall = smooth_step((out - 0.15) / 0.85);
            (wall - 1.0 + ribs * 0.55 * wall * (1.0 - wall), 4.0 * wall * (1.0 - wall))
        }
        Landform::Crater => {
            let rim = out / 0.55 + ribs * 0.07 * flank;
            let apron = 0.4 * cone(((rim - 1.0) * 1.22).clamp(0.0, 1.0));
            let bowl = smooth_step(0.5 * (rim - 0.4).max(0.0) / 0.6) * 2.0 - 0.6;
            (bowl.min(apron) * smooth_step(inward * 8.0), flank * smooth_step(rim * 2.0 - 1.0))
        }
        Landform::Mesa => {
            let edge = out - ribs * 0.13 * flank;
            let (cliff, talus) =
                (smooth_step((0.6 - edge) / 0.05), ((1.0 - edge) / 0.45).clamp(0.0, 1.0));
            (0.5 * cliff + 0.5 * talus * talus * smooth_step(inward * 8.0), flank * (1.0 - cliff))
        }
        Landform::Volcano => {
            let outer = cone((out - 0.1).max(0.0) / 0.9) * (0.75 + 0.25 * inward * inward * inward);
            let caldera = 0.2 * (1.0 - smooth_step((out - 0.03) / 0.085));
            (outer * 1.08 - caldera + ribs * 0.45 * out * inward * inward, flank)
        }
    }
}
