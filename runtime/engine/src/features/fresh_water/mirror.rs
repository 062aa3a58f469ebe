//! Which water gets the one true reflection.

/// The level that has it keeps it until another shows this many times as much.
const LOYALTY: f32 = 1.3;

/// The water on one patch.
pub(super) struct Candidate {
    pub(super) level_m: f32,
    pub(super) area_m2: f32,
    /// From the eye to about its middle.
    pub(super) distance_m: f32,
}

impl Candidate {
    /// How much of the picture it fills, if a mirror at that level serves it. `reflections/water.glsl` has the same tolerance.
    fn served_by(&self, mirror_m: f32, eye_m: f32) -> f32 {
        let Self { level_m, area_m2, distance_m } = *self;
        let is_served = (level_m - mirror_m).abs() < 0.6 + 0.015 * distance_m;
        // Water that is seen at a glance fills less, but mirrors more.
        if is_served && eye_m > mirror_m { area_m2 / (distance_m * distance_m) } else { 0.0 }
    }
}

/// The level that serves most, for an eye at that height. It is `present` unless another is clearly better.
pub(super) fn best_level_m(
    candidates: &[Candidate],
    eye_m: f32,
    present: Option<f32>,
) -> Option<f32> {
    let worth =
        |level_m: f32| candidates.iter().map(|own| own.served_by(level_m, eye_m)).sum::<f32>();
    let (mut best, mut most) = (present, present.map_or(0.0, worth) * LOYALTY);
    for &Candidate { level_m, .. } in candidates {
        let own = worth(level_m);
        if own > most {
            (best, most) = (Some(level_m), own);
        }
    }
    best.filter(|_| most > 0.0)
}
