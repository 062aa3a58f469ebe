//! The web player's toolbar, its links, and its ways of moving, on a page of its own and in someone else's.

use super::healing::{DETAILS, MESSAGE};
use super::places::{HELPERS, WINDOW, visit};
use super::square::published_square;
use super::support::chromium::Page;
use super::*;

const Z: &str = "farfield.camera.position[2]";

/// The names of the buttons and lists that show and are under 44 px either way.
const SMALL_TARGETS: &str = "[...document.querySelectorAll('.ff :is(button, select)')].filter((target) => target.checkVisibility())
    .filter((target) => Math.min(target.offsetWidth, target.offsetHeight) < 44).map((target) => target.title || target.textContent)";

const WITH_GAMEPAD: &str = "{
    window.pad = {axes: [0, 0, 0, 0], buttons: Array.from({length: 17}, () => ({pressed: false, value: 0}))};
    navigator.getGamepads = () => [null, pad];
}";

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn keys_work_the_toolbar_and_a_locked_mouse_and_a_gamepad_steer() {
    let dir = published_square();
    let server = dir.serve("site");
    let page = visit(&format!("{}square/", server.url), WITH_GAMEPAD);
    assert!(page.eval::<bool>("!!named('Menu') && !named('Link')"), "in a low window");
    page.resize((360, 490));
    assert!(
        page.eval::<String>("document.querySelector('.ff-hint').textContent")
            .contains("W A S D to walk")
    );
    let [x, y] = page.middle_of("named('Link')");
    assert_eq!(
        page.eval::<String>(&format!("document.elementFromPoint({x}, {y}).localName")),
        "canvas"
    );
    assert_eq!(page.eval::<Vec<String>>(SMALL_TARGETS), [""; 0]);

    page.eval::<bool>("(named('View').focus(), true)");
    for view in ["Cellar", "Tower"] {
        page.press("ArrowDown");
        page.wait_for(&format!(
            "named('View').value == '{view}' && document.activeElement == named('View')"
        ));
    }
    page.wait_for("farfield.camera.position[0] == 40 && !named('Mouse look')");
    page.click(page.middle_of("named('Start view')"));
    page.wait_for(&format!("{Z} == 20 && named('Camera').value == 'walk'"));

    page.click(page.middle_of("named('Mouse look')"));
    page.wait_for("document.pointerLockElement");
    // A headless browser gives a locked pointer no movement of its own.
    page.eval::<bool>("document.dispatchEvent(new MouseEvent('mousemove', {movementX: 100}))");
    page.wait_for("farfield.camera.heading > 5 && farfield.camera.heading < 20");
    page.press("m");
    page.wait_for("!document.pointerLockElement");

    let set = |change: &str| page.eval::<bool>(&format!("({change}, true)"));
    set("pad.buttons[8].pressed = true");
    page.wait_for("farfield.camera.heading == 0");
    set("pad.axes[1] = 1");
    page.wait_for(&format!("{Z} > 22"));
    set("pad.axes[1] = 0, pad.buttons[2].pressed = true");
    page.wait_for("!farfield.isShown('Door')");
    set("pad.axes[2] = 1");
    page.wait_for("farfield.camera.heading > 10");
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn on_an_upright_phone_a_joystick_walks_both_ways_and_the_view_keeps_its_width() {
    let dir = published_square();
    let (server, page) = (dir.serve("site"), Page::new((300, 560)));
    page.pose_as_phone();
    page.open(&format!("{}square/", server.url), HELPERS);
    page.wait_until_loaded();
    // At 16:9, a point 15 m to the side is just within the picture.
    let edge_px: f64 = page.eval("farfield.project([15, 1.7, 0]).x");
    assert!((280.0..300.0).contains(&edge_px), "{edge_px}");
    assert!(page.eval::<bool>(
        "!named('Start view') && /stick/.test(document.querySelector('.ff-hint').textContent)"
    ));

    let [x, y] = page.middle_of("document.querySelector('.ff-stick')");
    page.touch("touchStart", &[[x, y]]);
    for (push_px, goal) in [(40.0, "> 22"), (-40.0, "< 19")] {
        page.touch("touchMove", &[[x, y + push_px]]);
        page.wait_for(&format!("{Z} {goal}"));
    }
    page.touch("touchEnd", &[]);
    page.eval::<bool>("(farfield.addEventListener('camera', () => window.jumped ||= farfield.camera.position[1] > 2), true)");
    page.tap(page.middle_of("named('Jump')"));
    page.wait_for("window.jumped");

    page.tap(page.middle_of("named('Menu')"));
    let start = page.middle_of("named('Start view')");
    assert_eq!(page.eval::<Vec<String>>(SMALL_TARGETS), [""; 0]);
    page.tap(start);
    page.wait_for(&format!("{Z} == 20"));
    page.tap(page.middle_of("named('Well <b>')"));
    page.wait_for("card()");
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn an_embedded_world_leaves_the_page_its_scrolling_and_its_fields_and_can_follow_it() {
    let dir = published_square();
    let host = "<!doctype html><link rel=icon href=data:,><body style='margin:0'><div id=track style='height:2000px'>
        <div id=box style='position:sticky;top:0;width:300px;height:200px'><input style='position:absolute;z-index:1'></div></div>
        <script type=module>
        import {load} from './farfield.js';
        window.farfield = await load(box, 'square/?view=cellar&' + location.search.slice(1));
        </script>";
    fs::write(dir.path("site/host.html"), host).unwrap();
    let (server, middle) = (dir.serve("site"), [150.0, 100.0]);
    let page = visit(&format!("{}host.html", server.url), "");
    let (link, is_unmoved): (String, _) =
        (page.eval("window.start = farfield.link"), "farfield.link == start");
    assert!(link.contains("#camera=30,1.7,30,"), "{link}");

    page.scroll(middle, 100.0);
    page.wait_for("scrollY == 100");
    page.swipe(&[[150.0, 180.0]], &[[150.0, 60.0]]);
    page.wait_for("scrollY > 100 && /to explore/.test(box.querySelector('.ff-hint').textContent)");
    page.click(page.middle_of("document.querySelector('input')"));
    page.hold_until('w', "document.querySelector('input').value == 'w'");
    assert!(
        page.eval::<bool>(&format!(
            "(await new Promise((go) => setTimeout(go, 300)), {is_unmoved})"
        ))
    );

    page.click(middle);
    page.eval::<f64>("window.scrolled = scrollY");
    page.scroll(middle, 100.0);
    page.wait_for(&format!("!({is_unmoved}) && scrollY == scrolled"));
    page.press("Escape");
    page.scroll(middle, 100.0);
    page.wait_for("scrollY > scrolled");

    page.eval::<bool>("(scrollTo(0, 0), farfield.tour.follow(track), true)");
    page.wait_for(&format!("{Z} == 20"));
    page.eval::<bool>(&format!("(scrollTo(0, (2000 - {}) / 2), true)", WINDOW.1));
    page.wait_for("Math.abs(farfield.camera.position[0] - 20) < 1");
    page.click(middle);
    page.eval::<bool>(
        "await new Promise((go) => requestAnimationFrame(() => setTimeout(go, 200, true)))",
    );
    page.scroll(middle, 2000.0);
    page.wait_for("farfield.camera.position[0] == 40 && farfield.tour.stop == 1");

    page.open(&format!("{}host.html?gestures=greedy", server.url), "");
    page.wait_for("location.search && window.farfield");
    page.eval::<String>("window.start = farfield.link");
    page.scroll(middle, 100.0);
    page.wait_for(&format!("!({is_unmoved}) && scrollY == 0"));
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_link_keeps_the_hour_and_is_followed_as_far_as_it_makes_sense() {
    let dir = published_square();
    let server = dir.serve("site");
    let page =
        visit(&format!("{}square/?view=TOWER&sky=noon&version=abc#camera=1,9,3", server.url), "");
    let link: String = page.eval("farfield.link");
    assert!(link.ends_with("#camera=1,9,3,270,-10,50,0,0,0&sky=Noon"), "{link}");
    page.wait_for(&format!("{MESSAGE}.includes('There is no version “abc”')"));
    page.eval::<String>("location.hash = 'view=Moon&camera=1,2'");
    page.wait_for(&format!(
        "/no view “Moon”. There are: Start, Cellar, Tower.\\n.*no camera “1,2”/.test({DETAILS})"
    ));

    page.wait_for("(farfield.playsDay = true) && /hour=1[3-9]/.test(farfield.link)");
    let link: String =
        page.eval("(farfield.playsDay = false, farfield.link.replace(/\\?[^#]*/, ''))");
    assert_eq!(visit(&link, "").eval::<String>("farfield.link"), link);
}
