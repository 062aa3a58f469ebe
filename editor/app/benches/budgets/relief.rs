//! Each method of surface mapping beside dense geometry: its error, its reads and its time.

use farfield_formats::features::relief::Method;
use farfield_player::Offscreen;
use farfield_preview::Rendering;
use farfield_world::features::relief::add_cones;
use glam::Vec3;
use image::{DynamicImage, RgbaImage};

use crate::support::relief::{ANGLES_DEG, Trial, error, hills, image_of, patches};
use crate::{median_ms, report};

const ROUNDS: usize = 7;

pub(crate) fn run() {
    let mut heights = image_of(|uv| Vec3::splat(hills(uv)));
    report(
        "cones of 512 x 512 heights, one thread",
        median_ms(ROUNDS, || add_cones(heights.as_chunks_mut().0, 512)),
        "ms",
        None,
    );

    let offscreen = Offscreen::new().unwrap();
    let mut trial = Trial::new(offscreen.gpu(), hills, patches);
    let renderings: Vec<_> =
        Method::ALL.map(Rendering::Mapped).into_iter().chain([Rendering::Displaced]).collect();
    let (width, mut top) = (trial.width_px, 0);
    let mut sheet = RgbaImage::new(width * renderings.len() as u32, width * 2);
    for angle_deg in ANGLES_DEG {
        let truth = trial.draw(Rendering::Displaced, angle_deg);
        for (column, &rendering) in (0..).zip(&renderings) {
            let picture = trial.draw(rendering, angle_deg);
            report(
                &format!("{rendering:?} at {angle_deg}°: error"),
                error(&picture, &truth),
                "",
                None,
            );
            report(
                &format!("{rendering:?} at {angle_deg}°: reads"),
                trial.reads(rendering, angle_deg),
                "",
                None,
            );
            image::imageops::replace(&mut sheet, &picture, column * i64::from(width), top);
        }
        top += i64::from(truth.height()) + 6;
    }
    let file = concat!(env!("CARGO_TARGET_TMPDIR"), "/methods.png");
    DynamicImage::from(sheet).into_rgb8().save(file).unwrap();
    println!("The pictures are in {file}");

    // The same picture at two sizes, so that what does not grow with the pixels drops out.
    let mut pixels_ms = |rendering, self_shadow| {
        trial.material.relief.self_shadow = self_shadow;
        let [small_ms, large_ms] = [768, 2304].map(|width_px| {
            trial.width_px = width_px;
            median_ms(ROUNDS, || _ = trial.draw(rendering, 45.0))
        });
        large_ms - small_ms
    };
    let flat_ms = pixels_ms(Rendering::Mapped(Method::Flat), 0.0);
    for (method, self_shadow) in Method::ALL
        .map(|method| (method, 0.0))
        .into_iter()
        .skip(1)
        .chain([(Method::Occlusion, 1.0)])
    {
        let name = format!(
            "{method:?} at 45°{}",
            if self_shadow > 0.0 { " with self-shadows" } else { "" }
        );
        report(
            &name,
            pixels_ms(Rendering::Mapped(method), self_shadow),
            "ms",
            Some((flat_ms, "flat", f64::INFINITY)),
        );
    }
}
