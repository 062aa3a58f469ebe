use glam::Vec3;

/// Stores ratios as their logarithms, from 0 to 1. Interpolating those also lets less light through a thin wall.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LogScale {
    /// The logarithm that is stored as 0, to the base of 2.
    pub least_stops: f32,
    /// From there to the one that is stored as 1.
    pub span_stops: f32,
}

/// To within 0.01, and far faster than a browser's own.
fn log2(value: f32) -> f32 {
    // A float's bits are its exponent and then its mantissa. A parabola bends the mantissa into its logarithm.
    let (bits, one) = (value.to_bits(), 1_u32 << 23);
    let mantissa = (bits % one) as f32 / one as f32;
    (bits / one) as f32 - 127.0 + mantissa * (1.346 - 0.346 * mantissa)
}

impl LogScale {
    /// A colour that is too bright for it keeps its hue.
    pub(super) fn encode(self, ratio: Vec3) -> Vec3 {
        let shares = (Vec3::new(log2(ratio.x), log2(ratio.y), log2(ratio.z)) - self.least_stops)
            / self.span_stops;
        shares - (shares.max_element() - 1.0).max(0.0)
    }

    pub(super) fn decode(self, byte: u8) -> f32 {
        2_f32.powf(self.least_stops + f32::from(byte) / 255.0 * self.span_stops)
    }
}
