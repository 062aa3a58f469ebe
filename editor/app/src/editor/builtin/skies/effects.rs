//! The fields of a sky's effects: its weather near the ground, and its camera.

use farfield_formats::features::grading::CameraSettings;
use farfield_formats::features::mist::Mist;
use farfield_formats::features::precipitation::Precipitation;
use farfield_formats::features::volumetric_clouds::VolumetricClouds;
use farfield_formats::world::{ALTITUDE_M, SHARE, Sky};

use crate::editor::property_grid::{DragStyle, PropertyGrid, Unit, field};

/// New mist and new clouds lie this far over the ground in view.
const MIST_OVER_GROUND_M: f32 = 30.0;
const CLOUDS_OVER_GROUND_M: f32 = 400.0;

/// `ground_m` is the height of the ground in view. New mist and new clouds start from there, or they might be out of sight.
pub(super) fn fields(grid: &mut PropertyGrid, sky: &mut Sky, ground_m: &dyn Fn() -> f32) {
    let over_ground = |height_m: f32| {
        (ground_m() + height_m).round().clamp(*ALTITUDE_M.start(), *ALTITUDE_M.end())
    };
    let before = sky.effects();
    let caption =
        ("Volumetric clouds", "Clouds at a true height, which wrap peaks and can be flown through");
    grid.optional(caption, &mut sky.volumetric_clouds, |grid, clouds| {
        if before.volumetric_clouds.is_none() {
            clouds.base_m = over_ground(CLOUDS_OVER_GROUND_M);
        }
        volumetric_clouds(grid, clouds);
    });
    grid.optional(
        ("Mist", "It lies in the valleys, up to a height"),
        &mut sky.mist,
        |grid, own| {
            if before.mist.is_none() {
                own.top_m = over_ground(MIST_OVER_GROUND_M);
            }
            mist(grid, own);
        },
    );
    grid.optional(
        ("Rain and snow", "In the air and on the ground"),
        &mut sky.precipitation,
        |grid, own| {
            if before.precipitation.is_none() {
                own.rain = 0.5;
            }
            precipitation(grid, own);
        },
    );
    camera(grid, &mut sky.camera);
}

fn volumetric_clouds(grid: &mut PropertyGrid, clouds: &mut VolumetricClouds) {
    grid.number(
        ("Layer cover", "From a few wisps to a closed sheet"),
        field!(clouds.cover),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Layer softness", "From crisp edges to mist"),
        field!(clouds.softness),
        SHARE,
        Unit::Plain,
    );
    grid.coordinate(
        ("Layer base", "The height of its underside"),
        &mut clouds.base_m,
        &ALTITUDE_M,
        DragStyle::metres(5.0),
    );
    let caption = ("Layer thickness", "From its underside to its highest tops");
    grid.number(caption, field!(clouds.thickness_m), VolumetricClouds::THICKNESS_M, Unit::Metres);
}

fn mist(grid: &mut PropertyGrid, mist: &mut Mist) {
    grid.coordinate(
        ("Mist top", "The height that it fills the land to"),
        &mut mist.top_m,
        &ALTITUDE_M,
        DragStyle::metres(1.0),
    );
    grid.number(
        ("Mist fade", "The height over which it thins above that"),
        field!(mist.fade_m),
        Mist::FADE_M,
        Unit::Metres,
    );
    grid.number(
        ("Mist visibility", "Less means thicker mist"),
        field!(mist.visibility_m),
        Mist::VISIBILITY_M,
        Unit::Metres,
    );
    grid.colour(
        ("Mist colour", "Multiplies the light that it takes from the sky"),
        field!(mist.colour),
    );
}

fn precipitation(grid: &mut PropertyGrid, own: &mut Precipitation) {
    grid.number(
        ("Rain", "How hard it rains. Animate shows it fall"),
        field!(own.rain),
        SHARE,
        Unit::Plain,
    );
    grid.number(("Snow", "How thickly it snows"), field!(own.snow), SHARE, Unit::Plain);
    let (mut wetness, mut snow_cover) = (own.wetness_in_force(), own.snow_cover_in_force());
    grid.number(
        ("Wet ground", "From damp to puddles. It follows the rain until it is set"),
        &mut wetness,
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Snow cover", "From a dusting to a blanket. It follows the snow until it is set"),
        &mut snow_cover,
        SHARE,
        Unit::Plain,
    );
    if wetness != own.wetness_in_force() {
        own.wetness = Some(wetness);
    }
    if snow_cover != own.snow_cover_in_force() {
        own.snow_cover = Some(snow_cover);
    }
}

fn camera(grid: &mut PropertyGrid, camera: &mut CameraSettings) {
    grid.section("Camera");
    let caption = (
        "Exposure",
        "In stops: each doubles the light on the land. The sky stays as it is painted",
    );
    grid.number(caption, field!(camera.exposure), CameraSettings::EXPOSURE, Unit::Plain);
    let caption = ("Contrast", "Over 1, it darkens the shade and brightens the light");
    grid.number(caption, field!(camera.contrast), CameraSettings::CONTRAST, Unit::Plain);
    grid.number(
        ("Saturation", "0 is grey"),
        field!(camera.saturation),
        CameraSettings::SATURATION,
        Unit::Plain,
    );
    let caption = ("Temperature", "The white balance, from blue to amber");
    grid.number(caption, field!(camera.temperature), CameraSettings::TEMPERATURE, Unit::Plain);
    grid.number(
        ("Tint", "The white balance, from green to magenta"),
        field!(camera.tint),
        CameraSettings::TINT,
        Unit::Plain,
    );
    grid.number(
        ("Bloom", "How far the brightest parts glow"),
        field!(camera.bloom),
        SHARE,
        Unit::Plain,
    );
    let caption = ("Eye adaptation", "How far the picture brightens indoors and in deep shade");
    grid.number(caption, field!(camera.adaptation), SHARE, Unit::Plain);
}
