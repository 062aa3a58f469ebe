//! Curves that give the same bits on every platform.

use glam::DVec2;

/// From 0 at 0 to 1 at 1, level at both ends.
pub fn smooth_step(t: f32) -> f32 {
    let t = if t > 1.0 {
        1.0
    } else if t > 0.0 {
        t
    } else {
        0.0
    };
    t * t * (3.0 - 2.0 * t)
}

/// Where the X axis points after a turn that is clockwise from above. It is a series, since a
/// platform's own sine differs from another's in its last bits.
pub fn rotated_x(turn_deg: f32) -> DVec2 {
    let (angle, mut sum, mut term) =
        (f64::from(turn_deg) * (std::f64::consts::PI / 180.0), DVec2::ZERO, DVec2::X);
    for power in 1..40 {
        (sum, term) = (sum + term, term.perp() * (angle / f64::from(power)));
    }
    sum
}
