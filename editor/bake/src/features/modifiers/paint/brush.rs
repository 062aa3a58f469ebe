use farfield_formats::Range;
use farfield_formats::features::modifiers::raster::level_for;
use farfield_world::exact::smooth_step;

/// What a brush does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    /// Builds the ground up.
    Raise,
    /// Digs it out.
    Lower,
    /// Rounds it off.
    Smooth,
    /// Levels it to the height at which the stroke began.
    Flatten,
    /// Levels it to this height.
    SetHeight(f32),
    /// Adds knolls and hollows.
    Roughen,
    /// Lets rain cut gullies and lay down fans.
    Erode,
    /// Lets slopes that are too steep crumble into scree.
    Crumble,
    /// Takes out all that the layer has there.
    Erase,
    /// Lays on the surface of that zone, of the cliffs after the four zones, or after that the painted surface with that
    /// channel. With none, it brings back the automatic ones.
    Surface(Option<u8>),
    /// Fills in the scatter layer with that id, or clears it.
    Scatter {
        /// The layer's id.
        layer: u8,
        /// Whether it takes things away.
        clears: bool,
    },
}

/// A tool, and how it is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    /// What it does.
    pub tool: Tool,
    /// Where its effect ends.
    pub radius_m: f32,
    /// From 0 to 1: how fast it works.
    pub strength: f32,
    /// From 0 to 1: the share of the radius over which it fades out.
    pub falloff: f32,
}

impl Brush {
    /// The range of `radius_m`.
    pub const RADIUS_M: Range = 1.0..=5000.0;

    /// The lattice that it paints on. It has about as many points under any radius, which is why a
    /// wide stroke costs no more than a narrow one.
    pub(super) fn level(&self) -> u8 {
        let is_fine =
            matches!(self.tool, Tool::Roughen | Tool::Erode | Tool::Crumble | Tool::Surface(_));
        let points_to_edge = if is_fine { 32.0 } else { 26.0 - 14.0 * self.falloff };
        level_for((self.radius_m / points_to_edge).into())
    }

    /// From 1 in the middle to 0 at the radius.
    pub(super) fn weight(&self, distance_m: f64) -> f32 {
        // An edge that is sharper than the lattice would ring.
        smooth_step((1.0 - distance_m as f32 / self.radius_m) / self.falloff.max(0.2))
    }
}
