//! The shape of a crater.

use fearless_simd::prelude::*;

use super::{at_least, saturate};

/// The rim's height, in depths of the bowl.
const RIM: f32 = 0.28;

/// A ball around a lattice point is cut by the ground, `depth` from its middle, and the crater with
/// its apron fills that cut. So craters vary in size, and end where their point's reach does.
/// `squared` is the squared distance from the point. The lower its `chance`, the more it has worn away.
#[inline(always)]
pub(super) fn crater<S: Simd>(squared: S::f32s, depth: S::f32s, chance: S::f32s) -> S::f32s {
    let room = at_least::<S>(-(depth * depth) + 0.5, 1e-6);
    let out = saturate::<S>((squared - depth * depth) / room);
    let (to_rim, left) = (out * (1.0 / 0.3), (-out + 1.0) * (1.0 / 0.7));
    let (bowl, apron) = (to_rim * (to_rim * 0.6 + 0.4) + (RIM - 1.0), left * left * left * RIM);
    // The lesser of the two, rounded where they cross.
    let overlap = at_least::<S>(-(bowl - apron).abs() + 0.15, 0.0);
    let shape = apron - at_least::<S>(apron - bowl, 0.0) - overlap * overlap * (0.25 / 0.15);
    shape * room.sqrt() * saturate::<S>(chance * 1.3 + 0.1) * 1.6
}
