//! Numbers as the editor shows them.

/// With a comma before each three digits.
pub(super) fn grouped(count: usize) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}

/// The same angle, from -180 up to 180.
pub(super) fn signed_deg(angle_deg: f32) -> f32 {
    (angle_deg + 180.0).rem_euclid(360.0) - 180.0
}
