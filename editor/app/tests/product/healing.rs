//! The player through outages of its host and deaths of its workers.

use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use farfield_engine::{Controls, Engine};
use farfield_formats::stream::Pointer;
use farfield_player::{Loader, Offscreen, Source};
use headless_chrome::protocol::cdp::Page::CaptureScreenshotFormatOption::Png;

use super::browser::screenshot;
use super::graphics::advance;
use super::mock_host::{Answer, MockHost};
use super::support::chromium::{POSE_AS_GRAPHICS_CARD, Page};
use super::*;

pub(crate) const WINDOW: (u32, u32) = (320, 200);
pub(crate) const MESSAGE: &str = "document.querySelector('[role=alert]').innerText";
pub(crate) const DETAILS: &str = "document.querySelector('[role=alert] small').textContent";

/// Has the page's timers run ten times as fast, so that a test need not sit out a pause or a timeout.
const HURRIED: &str = "for (const name of ['setTimeout', 'setInterval']) {
    const set = window[name];
    window[name] = (act, ms, ...rest) => set(act, ms / 10, ...rest);
}";

/// Waits for the whole of `yard`, with nothing said over it.
pub(crate) fn assert_shows_the_yard(page: &Page) {
    static EXPECTED: LazyLock<RgbImage> =
        LazyLock::new(|| render(&published_yard(), "yard", WINDOW));
    page.wait_for("window.farfield");
    page.wait_until_loaded();
    page.wait_for("!document.querySelector('[role=alert]')?.innerText");
    assert_same_picture(&screenshot(page), &EXPECTED, SAME);
}

/// `yard` on a host, and the path of its manifest there.
fn hosted_yard() -> (TestDir, MockHost, String) {
    let dir = published_yard();
    let pointer = Pointer::decode(&fs::read(dir.path("site/yard/current.txt")).unwrap()).unwrap();
    let host = MockHost::new(dir.path("site"));
    (dir, host, format!("yard/{}", pointer.manifest.path()))
}

fn visit(host: &MockHost, path: &str, prelude: &str) -> Page {
    let page = Page::new(WINDOW);
    page.begin_to_open(&format!("{}{path}", host.url), prelude);
    page
}

/// Waits for a message, which must be short and free of addresses and hashes.
fn wait_for_message(page: &Page, expected: &str) {
    page.wait_for(&format!("{MESSAGE}.includes({expected:?})"));
    let message: String = page.eval(MESSAGE);
    assert!(message.len() < 70 && !message.contains(char::is_numeric), "{message}");
}

fn wait_for_requests(host: &MockHost, part: &str, count: usize) {
    let has_come = |_| {
        std::thread::sleep(Duration::from_millis(50));
        host.count(part) >= count
    };
    assert!((0..4000).any(has_come), "{part} was asked for {} times", host.count(part));
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn blobs_that_fail_in_any_way_stay_pending_and_are_shown_once_they_are_back() {
    let (_dir, host, manifest) = hosted_yard();
    for (answer, cause) in [
        (Answer::Status(404), "404"),
        (Answer::Status(502), "502"),
        (Answer::WrongPage, "damaged"),
        (Answer::Hang, "does not answer"),
        (Answer::HangInBody, "does not answer"),
    ] {
        let (hangs, manifest) = (cause == "does not answer", manifest.clone());
        host.fail(answer, move |path| path.contains("/blobs/") && path != manifest);
        let (before, page) = (host.count("/blobs/"), visit(&host, "yard/", HURRIED));
        page.wait_for("window.farfield?.stats().triangles > 1000");
        wait_for_message(&page, "have not arrived");
        wait_for_requests(&host, "/blobs/", before + if hangs { 4 } else { 30 });
        let (details, pending): (String, u32) =
            page.eval(&format!("[{DETAILS}, farfield.stats().pending]"));
        assert!(details.contains("/blobs/") && details.contains(cause) && pending > 0, "{details}");
        host.recover();
        assert_shows_the_yard(&page);
    }
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_visit_that_begins_in_an_outage_ends_with_the_world() {
    let (_dir, host, manifest) = hosted_yard();
    for (part, answer, said) in [
        (&*manifest, Answer::Status(404), "was not found"),
        (&manifest, Answer::Status(503), "cannot be reached"),
        ("current.txt", Answer::WrongPage, "cannot be reached"),
        (".wasm", Answer::Hang, "cannot be reached"),
        (".js", Answer::Hang, "cannot be reached"),
        // Everything but the page.
        (".", Answer::Status(502), "cannot be reached"),
    ] {
        let part = part.to_owned();
        host.fail(answer, move |path| path.contains(&part));
        let page = visit(&host, "yard/", HURRIED);
        wait_for_message(&page, said);
        host.recover();
        assert_shows_the_yard(&page);
    }
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_pointer_that_moves_on_from_a_missing_version_is_followed() {
    let (dir, host, _) = hosted_yard();
    republish_yard(&dir, |scene| scene.objects.clear());
    let pointer = Pointer::decode(&fs::read(dir.path("site/yard/current.txt")).unwrap()).unwrap();
    fs::remove_file(dir.path("site/yard").join(pointer.manifest.path())).unwrap();
    let page = visit(&host, "yard/", "");
    wait_for_message(&page, "was not found");
    dir.run("rollback site/yard");
    assert_shows_the_yard(&page);

    // A world that is whole says nothing of a host that has gone, and asks it ever more seldom.
    host.fail(Answer::Status(502), |_| true);
    wait_for_requests(&host, "current.txt", host.count("current.txt") + 5);
    let before = host.count("current.txt");
    std::thread::sleep(Duration::from_secs(2));
    assert!(host.count("current.txt") <= before + 1 && page.eval::<String>(MESSAGE).is_empty());
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_message_is_small_on_a_phone_opens_to_its_details_and_closes_while_the_rest_is_finished() {
    let (_dir, host, manifest) = hosted_yard();
    host.fail(Answer::Status(404), move |path| path.contains("/blobs/") && path != manifest);
    let page = visit(&host, "yard/", "");
    page.resize((360, 640));
    wait_for_message(&page, "have not arrived");
    let height: f64 = page.eval("document.querySelector('[role=alert]').offsetHeight");
    assert!(height < 64.0, "{height}");
    page.tab.find_element("summary").unwrap().click().unwrap();
    page.wait_for(&format!("{MESSAGE}.includes('the server answered 404')"));
    page.tab.find_element("[aria-label=Close]").unwrap().click().unwrap();

    // The ground is drawn in full and then left alone, while the fetches go on.
    page.wait_for(
        "document.querySelector('canvas').width == 360 && farfield.stats().triangles > 1000",
    );
    let is_still = "(async (frames) => (await new Promise((go) => setTimeout(go, 3000)), frames == farfield.stats().frames))";
    assert!((0..20).any(|_| page.eval(&format!("await {is_still}(farfield.stats().frames)"))));
    wait_for_requests(&host, "/blobs/", host.count("/blobs/") + 1);
    assert_eq!(page.eval::<String>(MESSAGE), "");
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn dead_workers_are_replaced_and_their_jobs_are_run_again() {
    let (_dir, host, _) = hosted_yard();
    let with_workers = |how: &str| {
        format!("{HURRIED} {{ let made = 0; const Real = Worker;
            const of = (code) => URL.createObjectURL(new Blob([code], {{type: 'text/javascript'}}));
            Worker = function (script, options) {{ const nth = made++; {how}; return new Real(script, options); }}; }}")
    };
    for how in [
        // Only the second of all ever starts.
        "if (nth != 1) script = 'missing.js'",
        // The first two end in the middle of their work, and say nothing.
        "if (nth < 2) script = of(`import '${script}'; const send = postMessage; let count = 0;
            postMessage = (...all) => ++count > 3 ? close() : send(...all)`)",
        // In the first two, a job throws.
        "if (nth < 2) script = of(`import '${script}'; const send = postMessage;
            postMessage = (result) => { if (result.buffer) throw 'out of memory'; send(result); }`)",
    ] {
        assert_shows_the_yard(&visit(&host, "yard/", &with_workers(how)));
    }

    // No worker starts, in one way and then in another.
    let how = "if (!window.starts) { if (nth % 4 < 2) throw 'refused'; script = 'missing.js'; }";
    let page = visit(&host, "yard/", &with_workers(how));
    wait_for_message(&page, "land could not be built");
    page.wait_for(&format!("{DETAILS}.includes('did not start')"));
    page.eval::<bool>("window.starts = true");
    assert_shows_the_yard(&page);
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn the_page_alone_shows_the_start_view_and_its_progress_until_there_is_ground() {
    let dir = TestDir::new();
    dir.run("new dunes --from dunes");
    let text = fs::read_to_string(dir.path("dunes/scene.ron")).unwrap();
    let views = r#"pitch_deg: -10), (name: "aside", eye_m: (300, 120, 0), pitch_deg: -20, heading_deg: 120)"#;
    fs::write(dir.path("dunes/scene.ron"), text.replace("pitch_deg: -10)", views)).unwrap();
    dir.run("publish dunes --out site");
    let host = MockHost::new(dir.path("site"));
    host.fail(Answer::Hang, |path| path != "dunes/");
    let note_fade = "addEventListener('transitionstart', ({target}) =>
        target.matches('h1') && (window.fadedAt = farfield.stats().triangles))";
    let page = visit(&host, "dunes/", &format!("{POSE_AS_GRAPHICS_CARD}{note_fade}"));
    let bar = "document.querySelector('hr').offsetWidth";
    page.wait_for(&format!("{bar} > 0"));
    let poster = page.tab.capture_screenshot(Png, None, None, true).unwrap();
    let poster = image::load_from_memory(&poster).unwrap().into_rgb8();
    let [at_start, elsewhere] = ["dunes", "dunes --view aside"]
        .map(|view| difference(&poster, &render(&dir, view, WINDOW)));
    assert!(at_start < 15.0 && at_start < elsewhere / 1.5, "{at_start}, {elsewhere}");

    let at_first: u32 = page.eval(bar);
    host.recover();
    page.wait_for(&format!("{bar} > {at_first}"));
    page.wait_until_loaded();
    assert!(page.eval::<u32>("fadedAt") > 100);
    assert_eq!(
        page.eval::<[u32; 2]>(&format!("[{bar}, document.querySelector('h1').offsetWidth]")),
        [0, 1],
        "the heading stays for screen readers alone"
    );
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn an_embedded_world_waits_for_its_host_and_tells_its_page() {
    let (dir, host, manifest) = hosted_yard();
    let embedder = "<!doctype html><body style='margin:0;height:100vh'><script type=module>
        import {load} from './farfield.js';
        window.farfield = await load(document.body, 'yard/');
        farfield.addEventListener('message', ({detail, details}) => window.said = [detail, details]);
        </script>";
    fs::write(dir.path("site/embedder.html"), embedder).unwrap();
    host.fail(Answer::Status(502), |path| path.starts_with("yard/"));
    let page = visit(&host, "embedder.html", HURRIED);
    wait_for_requests(&host, "current.txt", 3);
    host.fail(Answer::Status(502), |path| path.starts_with("farfield-player/"));
    wait_for_requests(&host, "farfield-player/", 2);
    host.fail(Answer::Status(502), move |path| path.contains("/blobs/") && path != manifest);
    page.wait_for("/have not arrived.*blobs.*502/.test(window.said)");
    host.recover();
    assert_shows_the_yard(&page);
    assert_eq!(page.eval::<[String; 2]>("said"), ["", ""]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_native_player_keeps_asking_for_blobs_and_rests_meanwhile() {
    let (dir, offscreen) = (published_yard(), Offscreen::new().unwrap());
    let source = Source::folder(dir.path("site/yard"));
    let (world, blobs, is_back) =
        (source.manifest().unwrap(), source.blobs(), Arc::new(AtomicBool::new(false)));
    let (camera, has_files) = (Controls::new(&world).camera, is_back.clone());
    let blobs = move |id| if has_files.load(Relaxed) { blobs(id) } else { anyhow::bail!("404") };
    let mut loader = Loader::new(Arc::new(blobs), || {}).retrying();
    let mut engine = Engine::new(offscreen.gpu().clone(), world).unwrap();
    let mut run_until = |engine: &mut Engine, holds: fn(&Engine) -> bool| {
        let has_held = (0..20_000).any(|_| {
            advance(engine, &mut loader, camera, [160, 90]);
            std::thread::sleep(Duration::from_millis(5));
            holds(engine)
        });
        assert!(has_held, "{:?}", engine.stats());
        loader.take_warnings()
    };
    assert_eq!(run_until(&mut engine, |engine| !engine.is_busy()), ["404"]);
    assert!(engine.stats().pending > 0);
    is_back.store(true, Relaxed);
    run_until(&mut engine, |engine| engine.stats().pending == 0);
    assert!(engine.take_messages().is_empty() && loader.fetched_bytes() > 0);
}
