//! The same site from another server, in another browser, and on a weaker phone.

use std::io::{BufRead, BufReader};
use std::process::Command;
use std::time::Duration;

use base64::Engine;
use farfield_engine::Gpu;
use farfield_shaders::{Dialect, Flags, Shader};

use super::browser::screenshot;
use super::support::chromium::{POSE_AS_GRAPHICS_CARD, Page, Renderer};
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
#[ignore = "needs a display, Chromium and Mesa: run ./dev test"]
fn chromium_on_desktop_gl_shows_what_render_draws() {
    let dir = published_valley();
    let (server, page) = (dir.serve("site"), Page::drawn_by(Renderer::Llvmpipe, (480, 300)));
    page.open(&format!("{}valley/", server.url), "");
    page.wait_until_loaded();
    assert!(page.eval::<String>("farfield.probe.surface.renderer").contains("llvmpipe"));
    assert_same_picture(&screenshot(&page), &render(&dir, "valley", (480, 300)), SAME);
    assert_eq!(page.complaints(), [""; 0]);
}

/// `valley`, in a site whose `host.html` embeds it. That page calls `say` with its picture as a data URL, or else with
/// what went wrong.
fn hosted_valley(prelude: &str, say: &str) -> TestDir {
    let dir = published_valley();
    let host = format!(
        "<!doctype html><div style='width:480px;height:300px'></div><script type=module>
        import {{load}} from './farfield.js';
        {prelude}
        const say = {say};
        const world = await load(document.querySelector('div'), 'valley/?quality=high').catch(say);
        world.addEventListener('message', ({{detail}}) => detail && say(detail));
        world.addEventListener('loaded', () => say(document.querySelector('canvas').toDataURL()));
        </script>"
    );
    fs::write(dir.path("site/host.html"), host).unwrap();
    dir
}

fn assert_shows_the_valley(dir: &TestDir, said: &str) {
    let png = said.strip_prefix("data:image/png;base64,").unwrap_or_else(|| panic!("{said}"));
    let picture = image::load_from_memory(&base64::prelude::BASE64_STANDARD.decode(png).unwrap());
    assert_same_picture(&picture.unwrap().into_rgb8(), &render(dir, "valley", (480, 300)), 3.0);
}

/// Runs a browser until it prints a line with `PAGE` in it, and returns the rest of that line.
fn hear_from(mut command: Command) -> String {
    let (output, input) = std::io::pipe().unwrap();
    command.stdout(input.try_clone().unwrap()).stderr(input);
    let mut browser = command.spawn().expect("the browser starts");
    drop(command);
    let mut lines = BufReader::new(output).lines().map_while(Result::ok);
    let (tell, hear) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        tell.send(lines.find_map(|line| Some(line.split_once("PAGE ")?.1.to_owned())))
    });
    let said = hear.recv_timeout(Duration::from_secs(300)).ok().flatten();
    browser.kill().and_then(|()| browser.wait()).unwrap();
    said.unwrap_or("it said nothing".into())
}

#[test]
#[ignore = "needs a display and Firefox: run ./dev test"]
fn firefox_shows_what_render_draws() {
    let dir = hosted_valley("", "(text) => dump(`PAGE ${text}\\n`)");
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
    assert_shows_the_valley(&dir, &hear_from(command));
}

#[test]
#[ignore = "needs a display and WebKitGTK: run ./dev test"]
fn webkit_shows_what_render_draws() {
    // WebKit calls every renderer "Apple GPU", and the player would then ask far too much of this one.
    let prelude = POSE_AS_GRAPHICS_CARD.replace("a card", "llvmpipe");
    let dir = hosted_valley(&prelude, "(text) => console.log(`PAGE ${text}`)");
    let server = dir.serve("site");
    let folders = fs::read_dir("/usr/lib").unwrap().map(|entry| entry.unwrap().path());
    let mut places = folders.map(|folder| folder.join("webkit2gtk-4.1/MiniBrowser"));
    let mut command = Command::new(places.find(|place| place.exists()).expect("it is installed"));
    command.arg("--enable-write-console-messages-to-stdout=true");
    command.arg(format!("{}host.html", server.url)).env("HOME", dir.path("profile"));
    assert_shows_the_valley(&dir, &hear_from(command));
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
