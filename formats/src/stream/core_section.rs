//! The layouts of the settings that every manifest has.

use crate::features::grading::CameraSettings;
use crate::world::{
    Area, Band, Basis, Body, CameraMode, Clouds, Cracks, Day, Drawing, Erosion, Fractal, Ground,
    Layer, Mask, Pattern, Site, Sky, Srgb, Stop, Surface, Terraces, Terrain, View, Wrap, Zone,
};
use crate::{wire_enum, wire_struct};

wire_struct!(Srgb(_));
wire_struct!(Site(_));
wire_struct!(Area { min, max });
wire_enum!(Wrap { Repeat, Clamp, Mirror });

wire_struct!(Terrain { seed, layers });
wire_struct!(Layer {
    name,
    enabled,
    variation,
    basis,
    fractal,
    resolution_m,
    height_m,
    lift_m,
    levels,
    lacunarity,
    smoothness,
    stretch,
    warp,
    damping,
    plains,
    mask,
    band,
    terraces,
    erosion
});
wire_enum!(Basis { Simplex, Perlin, DiamondSquare, Craters });
wire_enum!(Fractal { Fbm, Ridged });
wire_struct!(Mask { size_m, cover, softness });
wire_struct!(Band { none_m, whole_m });
wire_struct!(Terraces { step_m, sharpness });
wire_struct!(Erosion { size_m, depth, levels });

wire_struct!(Ground<Image, Name> { zones, cliff, cliff_slope_deg, road });
wire_struct!(Zone<Image, Name> { top_m, blend_m, surface });
wire_struct!(Surface<Image, Name> { pattern, dark, light, size_m, image, material });
wire_enum!(Pattern { Sand, Grass, Scree, Snow, Rock, Strata });

wire_struct!(Sky {
    name,
    hour,
    toward_sun,
    away_from_sun,
    sunlight,
    ambient_light,
    fog,
    cloud_light,
    bodies,
    clouds,
    stars,
    ambient,
    glare,
    visibility_m,
    haze_height_m
} unsent {
    camera: CameraSettings::default(),
    shafts: 0.0,
    mist: None,
    volumetric_clouds: None,
    precipitation: None,
});
wire_struct!(Stop { at, colour });
wire_struct!(Body { azimuth_deg, elevation_deg, size_deg, colour, strength, phase });
wire_struct!(Clouds { cover, softness, height_m, wind_m_per_s, wind_deg });
wire_struct!(Day { length_s, plays, cloud_seed });

wire_struct!(Drawing { view_distance_m, pixel_error, model_error, cracks, memory_mb });
wire_enum!(Cracks { Skirts, Stitches, Open });
wire_struct!(View { name, site_deg, eye_m, heading_deg, pitch_deg, fov_deg, mode, sky } unsent {
    caption: String::new(),
    in_tour: true,
    duration_s: None,
    hold_s: View::HOLD_S,
});
wire_enum!(CameraMode { Orbit, Fly, Walk });
