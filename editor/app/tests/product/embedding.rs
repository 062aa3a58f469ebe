//! Scenes in other people's pages.

use farfield_formats::world::Site;
use farfield_world::Generator;
use serde::Deserialize;

use super::browser::screenshot;
use super::support::chromium::Page;
use super::*;

#[derive(Debug, Deserialize)]
struct Hit {
    position: [f64; 3],
    site: Site,
    distance: f64,
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_page_loads_a_flat_world_and_a_planet_and_asks_them_about_their_ground() {
    let dir = TestDir::new();
    let lands = ["dunes", "moon"].map(|name| dir.bake(name).land);
    ["dunes", "moon"].iter().for_each(|name| _ = dir.run(&format!("publish {name} --out site")));
    let host = "<!doctype html><link rel=icon href=data:,><style>div{width:160px;height:100px}</style><div></div><div></div>
        <script type=module>
        import {load} from './farfield.js';
        const boxes = document.querySelectorAll('div');
        Object.assign(window, {load, worlds: [await load(boxes[0], 'dunes'), await load(boxes[1], 'moon/index.html')]});
        window.farfield = worlds[0];
        </script>";
    fs::write(dir.path("site/host.html"), host).unwrap();
    let (server, page) = (dir.serve("site"), Page::new((400, 260)));
    page.open(&format!("{}host.html", server.url), "");

    for (index, land) in lands.iter().enumerate() {
        let world = format!("worlds[{index}]");
        let ground_m = |site, x, z| f64::from(Generator::of(land).at_site(site).height_at(x, z));
        let height_m: f64 = page.eval(&format!("{world}.heightAt(1234.5, -99, [20, -30])"));
        assert!(
            (height_m - ground_m(Site([20.0, -30.0]), 1234.5, -99.0)).abs() < 0.01,
            "{height_m}"
        );

        let looks_down = "{position: [0, 300, 0], pitch: -89, heading: 10, site: [-5, 70]}";
        let hit: Hit = page.eval(&format!("({world}.camera = {looks_down}, {world}.pick(80, 50))"));
        let [x, y, z] = hit.position;
        assert!(
            (hit.distance - 300.0).abs() < 6.0 && (y - ground_m(hit.site, x, z)).abs() < 0.1,
            "{hit:?}"
        );
        let [altitude, heading]: [f64; 2] =
            page.eval(&format!("[{world}.camera.position[1], {world}.camera.heading]"));
        assert!(
            (altitude - 300.0).abs() < 0.1 && (heading - 10.0).abs() < 0.1,
            "{altitude}, {heading}"
        );
        assert!(
            page.eval::<bool>(&format!("({world}.camera = {{pitch: 80}}, !{world}.pick(80, 50))"))
        );
    }

    let wrongs = "[(w) => w.camera = {pitch: 100}, (w) => w.camera = {position: [NaN, 0, 0]}, (w) => w.camera = {mode: 'swim'},
        (w) => w.sky = 'none', (w) => w.goToView('none'), (w) => w.quality = 'best']";
    let refusals: Vec<String> =
        page.eval(&format!("{wrongs}.map((wrong) => {{ try {{ wrong(farfield); return '' }} catch (why) {{ return why.name }} }})"));
    assert_eq!(refusals, ["RangeError"; 6]);
    let hear = |event: &str, cause: &str| {
        page.eval::<bool>(&format!("await new Promise((go) => {{ farfield.addEventListener('{event}', () => go(true)); {cause} }})"))
    };
    assert!(hear(
        "loaded",
        "farfield.goToView(farfield.views[0]); farfield.sky = farfield.skies[0]"
    ));
    assert!(hear("camera", "farfield.tours = true"));
    assert_eq!(
        page.eval::<u32>("(worlds[1].destroy(), document.querySelectorAll('canvas').length)"),
        1
    );
    assert_eq!(page.complaints(), [""; 0]);
    assert!(
        page.eval::<String>("await load(document.body, 'nowhere').catch(String)")
            .contains("no scene is published")
    );
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn two_frames_of_one_scene_show_the_same_picture() {
    let dir = published_yard();
    let frame = "<iframe src=yard/ style='width:160px;height:120px;border:0'></iframe>";
    let host =
        format!("<!doctype html><body style='margin:0' onload='window.farfield=1'>{frame}{frame}");
    fs::write(dir.path("site/host.html"), host).unwrap();
    let (server, page) = (dir.serve("site"), Page::new((400, 260)));
    page.open(&format!("{}host.html", server.url), "");
    page.wait_for("[0, 1].every((index) => frames[index].farfield?.stats().pending === 0)");
    let picture = screenshot(&page);
    let [left, right] =
        [0, 160].map(|x| image::imageops::crop_imm(&picture, x, 0, 160, 120).to_image());
    assert!(left == right && magenta_pixels(&left) > 50);
}
