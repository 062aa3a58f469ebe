//! The sky as it is drawn, on real GL.

use std::cell::Cell;
use std::sync::Arc;

use farfield_bake::SkyBrush;
use farfield_engine::{Camera, Controls, Engine, Lane, SkyChoice, Target, Tick};
use farfield_formats::stream::Manifest;
use farfield_formats::world::Srgb;
use farfield_player::{Loader, Offscreen};
use farfield_preview::{Guides, Overlay};
use farfield_world::sky::direction;

use super::graphics::{advance, draw, pixels};
use super::*;

const SIZE_PX: [u32; 2] = [320, 180];

fn world(fields: &str) -> Manifest {
    let dir = TestDir::new();
    write_plain(&dir, "plain", fields);
    dir.bake_folder("plain").manifest
}

/// A fully loaded world, on a clock that only the test moves.
struct Visit {
    engine: Engine,
    target: Target,
    camera: Camera,
    clock_s: Cell<f64>,
    offscreen: Offscreen,
}

impl Visit {
    fn new(world: Manifest) -> Self {
        let (offscreen, camera) = (Offscreen::new().unwrap(), Controls::new(&world).camera);
        let (mut engine, mut loader) = (
            Engine::new(offscreen.gpu().clone(), world).unwrap(),
            Loader::new(Arc::new(|_| anyhow::bail!("there are none")), || {}),
        );
        while advance(&mut engine, &mut loader, camera, SIZE_PX) {}
        Self {
            engine,
            target: Target::new(offscreen.gpu(), SIZE_PX).unwrap(),
            camera,
            clock_s: Cell::new(1e6),
            offscreen,
        }
    }

    /// The picture a tenth of a second on, with the world's time at `time_s`. No job is run.
    fn next(&mut self, time_s: f64) -> RgbImage {
        self.clock_s.set(self.clock_s.get() + 0.1);
        let now_ms = || self.clock_s.get() * 1000.0;
        self.engine
            .update(&Tick {
                camera: self.camera,
                size_px: SIZE_PX,
                time_s,
                drafts: false,
                now_ms: &now_ms,
            })
            .unwrap();
        self.target.while_bound(|| {
            self.engine.draw(self.target.rect());
            pixels(&self.offscreen, SIZE_PX)
        })
    }
}

/// The mean of each channel along a row.
fn row(picture: &RgbImage, y: u32) -> [f64; 3] {
    [0, 1, 2].map(|channel| {
        (0..picture.width()).map(|x| f64::from(picture[(x, y)][channel])).sum::<f64>()
            / f64::from(picture.width())
    })
}

fn apart(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|channel| (a[channel] - b[channel]).abs()).fold(0.0, f64::max)
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_dome_comes_out_in_its_colours_and_a_slow_gradient_has_no_bands() {
    let dome = |stops: &str, view: &str| {
        draw(world(&format!(
            "skies: [(toward_sun: [{stops}], away_from_sun: [{stops}], bodies: [], clouds: [])], views: [({view})]"
        )))
    };
    let plain = dome(r##"(0, "#f08020")"##, "pitch_deg: 60");
    assert!(
        difference(
            &plain,
            &RgbImage::from_pixel(plain.width(), plain.height(), Rgb([0xf0, 0x80, 0x20]))
        ) < 0.7
    );

    // Five levels over 360 rows. With bands, most rows would be the same as those 12 further on.
    let slow = dome(r##"(0, "#202020"), (90, "#484848")"##, "pitch_deg: 40, fov_deg: 12");
    let greys: Vec<f64> = (0..30)
        .map(|band| (0..12).map(|y| row(&slow, band * 12 + y)[1]).sum::<f64>() / 12.0)
        .collect();
    assert!(
        greys.windows(2).all(|pair| (0.04..0.35).contains(&(pair[0] - pair[1]))),
        "{greys:.2?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn painting_at_a_height_changes_the_drawn_sky_there_and_not_elsewhere() {
    let mut world = world(
        "skies: [(clouds: [], bodies: [(azimuth_deg: 0, elevation_deg: -30)])], views: [(pitch_deg: 30, fov_deg: 58)]",
    );
    let mut painted = world.clone();
    let brush = SkyBrush { colour: Srgb::hex(0xe0_3020), radius_deg: 8.0, strength: 0.5 };
    (0..12).for_each(|_| brush.dab(&mut painted.skies[0], direction(0.0, 30.0)));
    let column = |world: &Manifest| {
        image::imageops::crop_imm(&draw(world.clone()), 310, 0, 20, 360).to_image()
    };
    let (before, after) = (column(&world), column(&painted));
    assert!(
        apart(row(&after, 180), [224.0, 48.0, 32.0]) < 60.0
            && apart(row(&before, 180), row(&after, 180)) > 100.0,
        "{:?}",
        row(&after, 180)
    );
    // These are over 14° from it.
    assert!((0..98).chain(262..360).all(|y| apart(row(&before, y), row(&after, y)) < 2.0));

    (world.views[0].heading_deg, painted.views[0].heading_deg) = (180.0, 180.0);
    assert!(difference(&column(&world), &column(&painted)) < 0.5, "the far side is as it was");
}

/// A mesa 500 m high is straight ahead. Its rim is 3,000 - 0.55 x 1,000 m from an eye that is 2 m up.
fn behind_a_ridge(sun_over_rim_deg: f32, sky: &str) -> Manifest {
    let elevation_deg = (498.0_f32 / 2450.0).atan().to_degrees() + sun_over_rim_deg;
    world(&format!(
        "features: [(shape: Stamp(kind: Mesa, at_m: (0, 0, -3000), radius_m: 1000, height_m: 500, ruggedness: 0))],
        skies: [(clouds: [], bodies: [(azimuth_deg: 0, elevation_deg: {elevation_deg})], {sky})], views: [(eye_m: (0, 2, 0), pitch_deg: 10, fov_deg: 20)]"
    ))
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn glare_follows_the_rays_as_the_sun_goes_behind_a_known_ridge() {
    // The rows of rays are 0.69° apart.
    let steps = [1.1, 0.35, -0.35, -1.1].map(|over_deg| {
        let mut visit = Visit::new(behind_a_ridge(over_deg, "glare: 1"));
        let cliff = visit.next(0.0)[(160, 110)][0];

        let (mut overlay, outside) = (
            Overlay::new(&visit.engine).unwrap(),
            Camera {
                attitude: Default::default(),
                eye_m: glam::dvec3(6000.0, 900.0, -1500.0),
                heading_deg: 270.0,
                pitch_deg: 0.0,
                fov_deg: 40.0,
                roll_deg: 0.0,
            },
        );
        let picture = visit.target.while_bound(|| {
            overlay
                .draw_world(
                    &mut visit.engine,
                    &Guides::default(),
                    &Default::default(),
                    Some(&outside),
                    visit.target.rect(),
                )
                .unwrap();
            overlay
                .draw_lines(&visit.engine, &Guides::default(), Some(&outside), visit.target.rect())
                .unwrap();
            pixels(&visit.offscreen, SIZE_PX)
        });
        let shows = [Overlay::FREE_RAY, Overlay::BLOCKED_RAY]
            .map(|colour| picture.pixels().filter(|pixel| pixel.0 == colour).count() > 20);
        ((visit.engine.sun_in_sight() * 9.0).round(), shows, cliff)
    });
    assert_eq!(
        steps.map(|step| (step.0, step.1)),
        [(9.0, [true, false]), (6.0, [true, true]), (3.0, [true, true]), (0.0, [false, true])]
    );
    assert!(steps.windows(2).all(|pair| pair[0].2 > pair[1].2 + 10), "{steps:?}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn hazy_ground_melts_into_the_sky_on_either_side_and_hides_the_sun() {
    let sky = r##"toward_sun: [(0, "#f0a040")], away_from_sun: [(0, "#304080")], fog: [(0, "#00ff00")], visibility_m: 100"##;
    for heading_deg in [0.0, 90.0, 180.0] {
        let mut hazy = behind_a_ridge(-4.0, sky);
        (hazy.views[0].heading_deg, hazy.views[0].pitch_deg) = (heading_deg, 12.0);
        let mut bare = hazy.clone();
        (bare.skies[0].bodies[0].size_deg, bare.skies[0].glare) = (0.2, 0.0);
        bare.modifiers.clear();
        let (with, without) = (draw(hazy), draw(bare));
        let brightest = with.pixels().map(|pixel| pixel[2]).max().unwrap();
        assert!(
            difference(&with, &without) < 0.5 && (heading_deg > 0.0 || brightest < 140),
            "{heading_deg}: {brightest}"
        );
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_moon_shows_its_phase_and_there_may_be_many() {
    let night = r##"toward_sun: [(0, "#000000")], away_from_sun: [(0, "#000000")], clouds: []"##;
    let phases = [0.0, 0.25, 0.5, 0.75].map(|phase| {
        let fields = format!("skies: [({night}, bodies: [(azimuth_deg: 0, elevation_deg: 30, size_deg: 10, strength: 0, phase: {phase})])], views: [(pitch_deg: 30, fov_deg: 20)]");
        let picture = draw(world(&fields));
        [270, 370].map(|x| picture[(x, 180)][0] > 100)
    });
    assert_eq!(phases, [[false, false], [false, true], [true, true], [true, false]]);

    let many: String = (0..30)
        .map(|index| format!("(azimuth_deg: {}, elevation_deg: 5, strength: 0),", index * 2 - 29))
        .collect();
    let picture =
        draw(world(&format!("skies: [({night}, bodies: [{many}])], views: [(pitch_deg: 5)]")));
    let mut lit: Vec<bool> =
        (0..640).map(|x| (170..190).any(|y| picture[(x, y)][0] > 150)).collect();
    lit.dedup();
    assert_eq!(lit.len(), 61);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn clouds_have_dark_bases_and_their_shadows_drift_with_the_wind() {
    let clouds = "skies: [(visibility_m: 500000, clouds: [(cover: 0.5, softness: 0, wind_m_per_s: 150, wind_deg: 90)], bodies: [(elevation_deg: 60, strength: 1.5)])]";
    let above = draw(world(&format!("{clouds}, views: [(pitch_deg: 30)]")));
    let greys: Vec<u8> = above
        .pixels()
        .filter(|pixel| pixel[2].abs_diff(pixel[0]) < 50)
        .map(|pixel| pixel[1])
        .collect();
    let range = greys.iter().max().unwrap() - greys.iter().min().unwrap();
    assert!(range > 40 && greys.len() > 20_000, "{range} over {} pixels", greys.len());

    let snow =
        r##"ground: (zones: [(surface: (pattern: Snow, dark: "#909090", light: "#909090"))])"##;
    let mut visit = Visit::new(world(&format!(
        "{clouds}, {snow}, views: [(eye_m: (0, 6000, 0), pitch_deg: -89, fov_deg: 53.13)]"
    )));
    // In four seconds they go 600 m east, which is 18 pixels.
    let [before, after] = [0.0, 4.0].map(|time_s| visit.next(time_s));
    let from =
        |picture: &RgbImage, left| image::imageops::crop_imm(picture, left, 0, 280, 180).to_image();
    let (still, moved) = (
        difference(&from(&before, 0), &from(&after, 0)),
        difference(&from(&before, 0), &from(&after, 18)),
    );
    assert!(still > 5.0 && moved < still / 3.0, "{still}, {moved}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn states_blend_and_the_day_plays_with_no_job_to_wait_for() {
    let state = |name: &str, hour: u8| {
        format!(
            r##"(name: "{name}", hour: {hour}, toward_sun: [(0, "#{name}")], away_from_sun: [(0, "#{name}")], clouds: [], bodies: [])"##
        )
    };
    let mut visit = Visit::new(world(&format!(
        "skies: [{}, {}], day: (length_s: 6), views: [(pitch_deg: 0)]",
        state("e04020", 6),
        state("2040e0", 18)
    )));
    let red = |visit: &mut Visit| {
        let picture = visit.next(0.0);
        assert!(
            visit.engine.next_request(Lane::Compute).is_none()
                && visit.engine.next_request(Lane::Network).is_none()
        );
        [10, 170].map(|y| row(&picture, y)[0])
    };
    visit.engine.show_sky(SkyChoice::State(1), true);
    let reds: Vec<_> = (0..22).map(|_| red(&mut visit)).collect();
    assert!(
        reds[0][0] > 220.0 && (reds[21][0] - 32.0).abs() < 1.0 && reds[0][1] > reds[21][1] + 10.0,
        "the ground follows: {reds:.0?}"
    );
    assert!(
        reds.windows(2).all(|pair| (-0.1..25.0).contains(&(pair[0][0] - pair[1][0]))),
        "{reds:.0?}"
    );

    visit.engine.play_day(true);
    let reds: Vec<_> = (0..61).map(|_| red(&mut visit)[0]).collect();
    assert!(reds[30] > 215.0 && reds[60] < 45.0, "{reds:.0?}");
}

#[test]
fn the_sample_has_a_view_of_each_preset_and_each_is_a_few_hundred_bytes() {
    let world = TestDir::new().bake("skies").manifest;
    assert_eq!(world.skies.len(), farfield_samples::SKY_THUMBNAILS.len());
    for (sky, view) in world.skies.iter().zip(&world.views) {
        let with = |skies| Manifest { skies, ..Manifest::default() }.encode().len();
        assert!(
            view.sky.as_ref() == Some(&sky.name)
                && with(vec![sky.clone()]) - with(Vec::new()) < 320,
            "{}",
            sky.name
        );
    }
}
