//! What each level of quality spends on a frame. The shell chooses the number of pixels.

/// How well the world is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    /// For old phones.
    Low,
    /// For phones and weak integrated graphics.
    Medium,
    /// All that the scene has. Only this level is meant to be multisampled, and the others are smoothed in the post phase.
    #[default]
    High,
}

/// What water reflects besides the sky.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reflections {
    None,
    GroundAndModels,
    All,
}

/// What one [`Quality`] stands for.
pub(crate) struct QualitySettings {
    /// The most steps of a ray through the cumulus layer.
    pub(crate) cloud_steps: f32,
    /// How many times smaller than the picture its cloud map is.
    pub(crate) cloud_shrink: u32,
    pub(crate) has_soft_shadows: bool,
    pub(crate) longest_shadow_side: u32,
    pub(crate) reflections: Reflections,
    /// Multiplies the distances to which plants and their meshes are drawn.
    pub(crate) plant_reach: f32,
    /// Multiplies the terrain's `pixel_error`.
    pub(crate) terrain_error: f32,
    /// The irradiance volume has no finer cells. Plants are in it only at its finest.
    pub(crate) least_volume_cell_m: f32,
    /// How many local lights light surfaces, and how many of those may reach one place.
    pub(crate) lights: usize,
    pub(crate) lights_per_cell: usize,
    /// The share of the raindrops and snowflakes that is drawn.
    pub(crate) particle_share: f32,
    pub(crate) has_bloom: bool,
    /// The reads of each pixel of the light shafts. With none there are no shafts.
    pub(crate) shaft_steps: f32,
    /// Whether frames are blended over time while the camera moves.
    pub(crate) has_temporal_antialiasing: bool,
}

impl Quality {
    pub(crate) fn settings(self) -> &'static QualitySettings {
        match self {
            Self::Low => &QualitySettings {
                cloud_steps: 14.0,
                cloud_shrink: 2,
                has_soft_shadows: false,
                longest_shadow_side: 1024,
                reflections: Reflections::None,
                plant_reach: 0.6,
                terrain_error: 1.5,
                least_volume_cell_m: 0.6,
                lights: 24,
                lights_per_cell: 4,
                particle_share: 0.3,
                has_bloom: false,
                shaft_steps: 0.0,
                has_temporal_antialiasing: false,
            },
            Self::Medium => &QualitySettings {
                cloud_steps: 22.0,
                cloud_shrink: 3,
                has_soft_shadows: false,
                longest_shadow_side: 1024,
                reflections: Reflections::GroundAndModels,
                plant_reach: 0.7,
                terrain_error: 1.5,
                least_volume_cell_m: 0.0,
                lights: 64,
                lights_per_cell: 8,
                particle_share: 0.6,
                has_bloom: true,
                shaft_steps: 16.0,
                has_temporal_antialiasing: true,
            },
            Self::High => &QualitySettings {
                cloud_steps: 32.0,
                cloud_shrink: 2,
                has_soft_shadows: true,
                longest_shadow_side: 2048,
                reflections: Reflections::All,
                plant_reach: 1.0,
                terrain_error: 1.0,
                least_volume_cell_m: 0.0,
                lights: 64,
                lights_per_cell: 12,
                particle_share: 1.0,
                has_bloom: true,
                shaft_steps: 32.0,
                has_temporal_antialiasing: true,
            },
        }
    }
}
