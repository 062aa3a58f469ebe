//! Each method of surface mapping against the truth, on real GL.

use farfield_engine::{Request, Target, Work};
use farfield_formats::features::relief::Method::{self, *};
use farfield_player::Offscreen;
use farfield_preview::Rendering::{Displaced, Mapped};
use farfield_world::tile::TileJob;
use glam::{Vec2, Vec3, vec2, vec3};
use image::RgbaImage;

use super::support::driver::Driver;
use super::support::relief::{ANGLES_DEG, Trial, error, hills, image_of, patches};
use super::*;

const MARCHES: [Method; 3] = [Relief, Occlusion, ConeStep];

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn marches_come_closer_to_dense_geometry_than_parallax_and_that_closer_than_flat() {
    let offscreen = Offscreen::new().unwrap();
    let mut trial = Trial::new(offscreen.gpu(), hills, patches);
    for angle_deg in ANGLES_DEG {
        let truth = trial.draw(Displaced, angle_deg);
        let errors =
            Method::ALL.map(|method| error(&trial.draw(Mapped(method), angle_deg), &truth));
        let [flat, normals, parallax, limited, marches @ ..] = errors;
        let holds = normals < flat
            && parallax < normals
            && limited < normals
            && marches.iter().all(|&march| march < parallax.min(limited).min(1.0));
        assert!(holds, "at {angle_deg}°: {errors:.2?}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn bias_and_uneven_tiling_move_the_relief_as_they_move_geometry() {
    let offscreen = Offscreen::new().unwrap();
    let mut trial = Trial::new(offscreen.gpu(), hills, patches);
    let centred = trial.draw(Displaced, 45.0);
    trial.material.relief.bias = Some(-0.06);
    let sunk = trial.draw(Displaced, 45.0);
    assert!(error(&centred, &sunk) > 8.0 && error(&trial.draw(Mapped(Relief), 45.0), &sunk) < 1.0);

    // Tiled four times across, a repeat is half as wide on average, and its relief half as deep.
    let squeezed = |uv: Vec2| uv * vec2(4.0, 1.0);
    let mut laid_out =
        Trial::new(offscreen.gpu(), |uv| hills(squeezed(uv)), |uv| patches(squeezed(uv)));
    (laid_out.material.relief.scale, trial.material.relief.bias, trial.material.finish.tiling) =
        (0.03, None, [4.0, 1.0]);
    let apart = error(&trial.draw(Mapped(Relief), 45.0), &laid_out.draw(Displaced, 45.0));
    assert!(apart < 2.5, "{apart}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_thin_ridge_is_not_skipped() {
    let offscreen = Offscreen::new().unwrap();
    let is_red =
        |pixel: &&image::Rgba<u8>| pixel[0] > pixel[1].saturating_add(20) && pixel[0] > pixel[2];
    let red = |picture: &RgbaImage| picture.pixels().filter(is_red).count() as f64;
    // A red wall across the view, that many of 512 texels thick. Only cones find the thinnest.
    for (texels, methods) in [(4.0, &MARCHES[..]), (1.0, &[ConeStep])] {
        let from_wall = |uv: Vec2| (uv.y * 512.0 - 256.0 - texels / 2.0).abs() - texels / 2.0;
        let colour =
            |uv| if from_wall(uv) < 2.0 { vec3(0.9, 0.1, 0.1) } else { vec3(0.1, 0.5, 0.1) };
        let mut trial = Trial::new(offscreen.gpu(), |uv| f32::from(from_wall(uv) < 0.0), colour);
        trial.width_px = 768;
        for angle_deg in [45.0, 75.0] {
            // The wall stands this many pixels tall.
            let wall = 768.0 * 768.0 / 0.56 * 0.06 * f64::from(angle_deg).to_radians().sin();
            for &method in methods {
                let share = red(&trial.draw(Mapped(method), angle_deg)) / wall;
                assert!(
                    (if texels > 1.0 { 0.97 } else { 0.7 }..1.3).contains(&share),
                    "{method:?} at {angle_deg}°, {texels}: {share}"
                );
            }
            assert!(red(&trial.draw(Mapped(Parallax), angle_deg)) < wall / 2.0);
        }
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn relief_shades_itself_where_geometry_does() {
    let offscreen = Offscreen::new().unwrap();
    let posts = |uv: Vec2| (2.5 - ((uv * 4.0).fract() - 0.5).length() * 12.0).clamp(0.0, 1.0);
    let mut trial = Trial::new(offscreen.gpu(), posts, |_| Vec3::splat(0.8));
    trial.to_sun = vec3(0.9, 0.5, 0.3).normalize();
    let truth = trial.draw(Displaced, 45.0);
    for method in MARCHES {
        let [none, hard, soft] = [(0.0, 0.0), (1.0, 0.05), (1.0, 1.0)].map(|shadow| {
            (trial.material.relief.self_shadow, trial.material.relief.softness) = shadow;
            error(&trial.draw(Mapped(method), 45.0), &truth)
        });
        assert!(
            hard < none / 3.0 && hard < soft && soft < none,
            "{method:?}: {none}, {hard}, {soft}"
        );
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn marches_take_more_steps_at_a_slant_and_cones_fewer_than_the_others() {
    let offscreen = Offscreen::new().unwrap();
    let mut trial = Trial::new(offscreen.gpu(), hills, patches);
    let [flat, parallax, relief, cones] = [Flat, Parallax, Relief, ConeStep]
        .map(|method| ANGLES_DEG.map(|angle_deg| trial.reads(Mapped(method), angle_deg)));
    assert!(
        flat == [0.0; 3] && parallax == [1.0; 3] && relief.is_sorted() && cones[2] < relief[2],
        "{relief:?}, {cones:?}"
    );
    (trial.material.relief.most_steps, trial.material.relief.bisections) = (4, 0);
    assert!(trial.reads(Mapped(Relief), 75.0) <= 5.0);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn relief_fades_to_normal_mapping_with_no_jump_as_it_shrinks_on_screen() {
    let offscreen = Offscreen::new().unwrap();
    let mut trial = Trial::new(offscreen.gpu(), hills, patches);
    trial.material.relief.scale = 0.01;
    // From a depth of half a pixel to one of four.
    let shares: Vec<f64> = (28..=220)
        .step_by(8)
        .map(|width_px| {
            trial.width_px = width_px;
            let [far, near] = [Normals, Occlusion].map(|method| trial.draw(Mapped(method), 45.0));
            error(&far, &near)
        })
        .collect();
    let whole = shares[shares.len() - 1];
    assert!(
        shares[0] < 0.02
            && whole > 1.0
            && shares.windows(2).all(|pair| (pair[1] - pair[0]).abs() < whole / 7.0),
        "{shares:.2?}"
    );
}

/// A scene with `model` standing before the camera, in a material of those maps.
fn wall_scene(
    dir: &TestDir,
    name: &str,
    model: &str,
    lay: impl Fn(Vec2) -> Vec2,
    fields: &str,
) -> RgbImage {
    write_plain(
        dir,
        name,
        &format!(
            r#"views: [(eye_m: (1.6, 2, 1.6), heading_deg: 315, pitch_deg: 0, fov_deg: 20)], skies: [(clouds: [], bodies: [(azimuth_deg: 230)])],
        materials: [(name: "m", maps: (colour: "c.png", height: "h.png"), {fields})],
        objects: [(model: "wall.obj", position_m: (0, 1, 0), materials: {{"default": "m"}})]"#
        ),
    );
    fs::write(dir.path(name).join("wall.obj"), model).unwrap();
    image_of(|uv| patches(lay(uv))).save(dir.path(name).join("c.png")).unwrap();
    image_of(|uv| Vec3::splat(hills(lay(uv)))).save(dir.path(name).join("h.png")).unwrap();
    render(dir, name, (240, 240))
}

/// Two metres square, in two halves that share their middle edge.
const WALL: &str = "v -1 0 0\nv 0 0 0\nv 1 0 0\nv -1 2 0\nv 0 2 0\nv 1 2 0\n";
const HALVES: &str = "f 1/1 2/2 5/5 4/4\nf 2/2 3/3 6/6 5/5\n";

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn mirrored_turned_and_missing_texture_coordinates_give_the_same_relief() {
    let dir = TestDir::new();
    let with_uvs = |uv: fn(Vec2) -> Vec2| {
        let uvs = (0..6)
            .map(|corner| uv(vec2((corner % 3) as f32 / 2.0, (corner / 3) as f32)))
            .map(|uv| format!("vt {} {}\n", uv.x, uv.y));
        format!("{WALL}{}{HALVES}", uvs.collect::<String>())
    };
    let fold = |uv: Vec2| vec2(0.5 - (uv.x - 0.5).abs(), uv.y);
    for method in ["Parallax", "ConeStep"] {
        let (relief, flat) = (
            format!("relief: (method: {method}, scale: 0.05, bias: -0.05)"),
            "relief: (method: Normals, scale: 0.05)",
        );
        let plain = wall_scene(&dir, "plain", &with_uvs(|uv| uv), |uv| uv, &relief);
        let unmapped = format!("{WALL}f 1 2 5 4\nf 2 3 6 5\n");
        let others = [
            wall_scene(
                &dir,
                "mirrored",
                &with_uvs(|uv| vec2(1.0 - uv.x, uv.y)),
                |uv| vec2(1.0 - uv.x, uv.y),
                &relief,
            ),
            wall_scene(
                &dir,
                "turned",
                &with_uvs(|uv| vec2(uv.y, 1.0 - uv.x)),
                |uv| vec2(uv.y, 1.0 - uv.x),
                &relief,
            ),
            wall_scene(&dir, "unmapped", &unmapped, |uv| uv, &relief),
            wall_scene(&dir, "normals", &with_uvs(|uv| uv), |uv| uv, flat),
        ];
        let apart = others.map(|other| difference(&other, &plain));
        assert!(
            apart[..3].iter().all(|&apart| apart < 1.0) && apart[3] > 8.0,
            "{method}: {apart:.2?}"
        );
    }
    // Both halves show the left of the maps, and share the vertices between them.
    let relief = "relief: (method: Relief, scale: 0.05, bias: -0.05)";
    let [folded, laid_out] =
        [with_uvs(|uv| vec2(0.5 - (uv.x - 0.5).abs(), uv.y)), with_uvs(|uv| uv)]
            .map(|model| wall_scene(&dir, "halves", &model, fold, relief));
    assert!(difference(&folded, &laid_out) < 1.0, "{}", difference(&folded, &laid_out));
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_normal_map_lights_a_wall_as_the_heights_that_it_was_made_from_do() {
    let (dir, model) = (
        TestDir::new(),
        format!("{WALL}vt 0 0\nvt .5 0\nvt 1 0\nvt 0 1\nvt .5 1\nvt 1 1\n{HALVES}"),
    );
    let from_heights =
        wall_scene(&dir, "wall", &model, |uv| uv, "relief: (method: Relief, scale: 0.05)");
    let slope =
        |uv: Vec2, axis: Vec2| (hills(uv + axis * 0.001) - hills(uv - axis * 0.001)) / 0.002 * 0.05;
    image_of(|uv| vec3(-slope(uv, Vec2::X), slope(uv, Vec2::Y), 1.0).normalize() * 0.5 + 0.5)
        .save(dir.path("wall/n.png"))
        .unwrap();
    let scene = fs::read_to_string(dir.path("wall/scene.ron"))
        .unwrap()
        .replace("height: \"", "normal: \"n.png\", height: \"");
    let [up, down] = ["scale", "green_down: true, scale"].map(|fields| {
        fs::write(dir.path("wall/scene.ron"), scene.replace("scale", fields)).unwrap();
        difference(&render(&dir, "wall", (240, 240)), &from_heights)
    });
    assert!(up < 1.0 && down > 3.0, "{up}, {down}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn near_ground_shows_the_relief_that_a_model_does_and_fades_out_with_no_line() {
    let dir = TestDir::new();
    let draw = |method: &str, (view, fields): (&str, &str), size| {
        write_plain(
            &dir,
            "yard",
            &format!(
                r#"views: [({view})], skies: [(clouds: [], visibility_m: 500000)],
            materials: [(name: "m", built_in: Cobble, relief: (method: {method}, scale: 0.04))], {fields}"#
            ),
        );
        fs::write(dir.path("yard/floor.obj"), "v 0 0 0\nv 0 0 8\nv 8 0 8\nv 8 0 0\nf 1 2 3 4\n")
            .unwrap();
        render(&dir, "yard", size)
    };
    let (on_ground, near) = (
        r#"ground: (zones: [(surface: (material: "m", size_m: 2))])"#,
        "eye_m: (4, 1, 6), pitch_deg: -40, fov_deg: 30",
    );
    let on_model = r#"objects: [(model: "floor.obj", position_m: (0, 0.001, 0), materials: {"default": "m"})]"#;
    let [model, ground, plain] =
        [("Relief", on_model), ("Relief", on_ground), ("Normals", on_ground)]
            .map(|(method, fields)| draw(method, (near, fields), (240, 160)));
    let apart = [difference(&ground, &model), difference(&plain, &model)];
    assert!(apart[0] < 4.0 && apart[1] > 2.5 * apart[0], "{apart:?}");

    // Against the ground without its relief, each band of rows is about as bright as the next.
    let far = ("eye_m: (4, 2, 6), pitch_deg: -16, fov_deg: 30", on_ground);
    let [with, without] = ["Occlusion", "Flat"]
        .map(|method| image::imageops::thumbnail(&draw(method, far, (960, 240)), 1, 60));
    let gains: Vec<f64> = with
        .pixels()
        .zip(without.pixels())
        .map(|(with, without)| f64::from(with[1]) / f64::from(without[1]))
        .collect();
    assert!(
        (gains[0] - 1.0).abs() < 0.02
            && gains[..24].windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.05),
        "{gains:.2?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn cliffs_show_relief_on_every_side() {
    let dir = TestDir::new();
    fs::create_dir(dir.path("crag")).unwrap();
    image_of(patches).save(dir.path("crag/c.png")).unwrap();
    image_of(|uv| Vec3::splat(hills(uv))).save(dir.path("crag/h.png")).unwrap();
    for (eye_m, heading_deg) in [("0, 9, 36", 0), ("-36, 9, 0", 90), ("0, 9, -36", 180)] {
        let [flat, relief] = [r#"material: "flat""#, r#"material: "deep""#].map(|cliff| {
            write_plain(&dir, "crag", &format!(
                r#"features: [(shape: Stamp(kind: Mesa, radius_m: 40, height_m: 30, ruggedness: 0))], ground: (cliff: ({cliff}, size_m: 8)),
                views: [(eye_m: ({eye_m}), heading_deg: {heading_deg}, pitch_deg: 40, fov_deg: 16)], skies: [(clouds: [], bodies: [])],
                materials: [(name: "flat", maps: (colour: "c.png")), (name: "deep", maps: (colour: "c.png", height: "h.png"), relief: (scale: 0.08))]"#
            ));
            render(&dir, "crag", (120, 120))
        });
        assert!(difference(&flat, &relief) > 5.0, "{}", difference(&flat, &relief));
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_first_ground_is_drawn_without_the_detail_pass_of_its_material() {
    let (offscreen, dir) = (Offscreen::new().unwrap(), TestDir::new());
    let draw_calls = |driver: &mut Driver| {
        let target = Target::new(offscreen.gpu(), driver.size_px).unwrap();
        target.while_bound(|| driver.engine.draw(target.rect()));
        driver.engine.stats().draw_calls
    };
    let is_tile = |request: &Request| matches!(&request.work, Work::Run(job) if job.downcast::<TileJob>().is_some());
    let mut drivers = ["()", "(material: \"a\")"].map(|surface| {
        let ground = format!("ground: (zones: [(surface: {surface})])");
        let rest = "materials: [(name: \"a\", built_in: Rock)], views: [(eye_m: (0, 2, 0))]";
        write_plain(&dir, "plain", &format!("{ground}, {rest}"));
        let mut driver = Driver::new(&offscreen, &dir.bake_folder("plain"));
        driver.frame();
        while let Some(index) = driver.unanswered.iter().position(is_tile) {
            driver.answer(index);
            driver.frame();
        }
        driver
    });
    let [plain, rocky] = drivers.each_mut().map(draw_calls);
    assert!(plain > 10 && rocky == plain, "{rocky} against {plain}");
    drivers.iter_mut().for_each(|driver| _ = driver.settle());
    let [plain, rocky] = drivers.each_mut().map(draw_calls);
    assert!(rocky > plain, "{rocky} against {plain}");
}
