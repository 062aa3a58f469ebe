//! The same site from another server, in another browser, and on a weaker phone.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use base64::Engine;
use farfield_engine::Gpu;
use farfield_shaders::{Dialect, Flags, Shader};

use super::browser::screenshot;
use super::support::chromium::Page;
use super::visit::{Visit, world};
use super::*;

#[test]
#[ignore = "needs Chromium and nginx: run ./dev test"]
fn a_site_plays_from_nginx_under_a_path_with_the_manuals_settings_and_with_none() {
    let dir = published_yard();
    let nginx = support::nginx::serve(&dir);
    let [tuned, bare] = ["worlds/", "a/bare/host/"].map(|path| {
        let page = Page::in_new_browser((400, 240));
        page.tab.navigate_to(&format!("{}{path}", nginx.url)).unwrap();
        page.wait_for("document.querySelector('img').naturalWidth");
        page.open(&page.eval::<String>("document.querySelector('a').href"), "");
        page.wait_until_loaded();
        let picture = screenshot(&page);
        assert_same_picture(&picture, &render(&dir, "yard", picture.dimensions()), SAME);
        assert_eq!(page.complaints(), [""; 0]);
        page.eval::<u64>("farfield.stats().bytes")
    });
    assert!(tuned < 170_000 && bare > 2 * tuned, "{tuned}, {bare}");

    let caching = |path: &str| {
        let reply = ureq::head(format!("{}worlds/yard/{path}", nginx.url)).call().unwrap();
        reply.headers()["cache-control"].to_str().unwrap().to_owned()
    };
    let pointer = fs::read_to_string(dir.path("site/yard/current.txt")).unwrap();
    assert!(
        caching("current.txt") == "no-cache"
            && caching(pointer.lines().next().unwrap()).contains("immutable")
    );
}

#[test]
#[ignore = "needs a display and Firefox: run ./dev test"]
fn firefox_shows_what_render_draws() {
    let dir = published_valley();
    let host = "<!doctype html><div style='width:480px;height:300px'></div><script type=module>
        import {load} from './farfield.js';
        const say = (text) => dump(`PAGE ${text}\\n`);
        const world = await load(document.querySelector('div'), 'valley/?quality=high').catch(say);
        world.addEventListener('message', ({detail}) => detail && say(detail));
        world.addEventListener('loaded', () => say(document.querySelector('canvas').toDataURL()));
        </script>";
    fs::write(dir.path("site/host.html"), host).unwrap();
    let settings = ["browser.dom.window.dump.enabled", "webgl.force-enabled"];
    fs::create_dir(dir.path("profile")).unwrap();
    fs::write(
        dir.path("profile/user.js"),
        settings.map(|name| format!("user_pref('{name}', true);\n")).concat(),
    )
    .unwrap();

    let server = dir.serve("site");
    // Offline, it talks to nobody but loopback.
    let mut command = Command::new("firefox-esr");
    command.args(["--headless", "--offline", "--no-remote", "--profile"]).arg(dir.path("profile"));
    command.arg(format!("{}host.html", server.url)).env("HOME", dir.path("profile"));
    let mut firefox =
        command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Firefox starts");
    let mut lines = BufReader::new(firefox.stdout.take().unwrap()).lines().map_while(Result::ok);
    let (tell, hear) = std::sync::mpsc::channel();
    std::thread::spawn(move || tell.send(lines.find(|line| line.starts_with("PAGE "))));
    let said = hear
        .recv_timeout(Duration::from_secs(300))
        .ok()
        .flatten()
        .unwrap_or("it said nothing".into());
    firefox.kill().and_then(|()| firefox.wait()).unwrap();

    let png = said.strip_prefix("PAGE data:image/png;base64,").unwrap_or_else(|| panic!("{said}"));
    let picture = image::load_from_memory(&base64::prelude::BASE64_STANDARD.decode(png).unwrap())
        .unwrap()
        .into_rgb8();
    assert_same_picture(&picture, &render(&dir, "valley", (480, 300)), 3.0);
}

#[test]
#[ignore = "needs Mesa, which computes mediump in 16 bits: run ./dev test"]
fn a_flat_world_survives_mediump_with_less_fine_detail() {
    let dir = TestDir::new();
    let far_out = world("views: [(eye_m: (900000, 2, -700000))]");
    let [dunes, reefs] = ["dunes", "reefs"].map(|name| dir.bake(name).manifest);
    // Close by, the ground's pattern is lost and only its colour is left.
    for (world, tolerance) in [(dunes, 3.0), (reefs, 6.0), (far_out, 16.0)] {
        let [exact, rough] =
            [Gpu::clone, Gpu::without_highp].map(|gpu| Visit::with(world.clone(), gpu).loaded());
        assert!(
            exact != rough && difference(&exact, &rough) < tolerance,
            "{}",
            difference(&exact, &rough)
        );
    }
    let offscreen = farfield_player::Offscreen::new().unwrap();
    // Only the editor makes heights in a shader.
    let is_the_players = |shader: &Shader| !shader.flags.contains(Flags::GPU_HEIGHTS);
    for shader in farfield_shaders::tested_variants().into_iter().filter(is_the_players) {
        offscreen.gpu().try_shader(&shader, Dialect::Es100Mediump).unwrap();
    }
}
