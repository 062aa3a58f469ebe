//! Hotspots, actions, sounds and stories in a browser.

use farfield_formats::stream::BlobId;
use serde_json::{Value, json};

use super::browser::screenshot;
use super::square::{published_square, wav};
use super::support::chromium::Page;
use super::*;

pub(crate) const WINDOW: (u32, u32) = (560, 315);

/// Gives a page `named(words)`, which finds what shows and has that name, `labels()`, `card()`, and `heard`, which lists
/// the world's events.
pub(crate) const HELPERS: &str = "{
    const shown = (selector) => [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
    window.named = (words) => shown('.ff :is(button, select)').find((element) =>
        [element.ariaLabel, element.labels[0]?.firstChild.textContent, element.textContent].includes(words));
    window.labels = () => shown('.ff-label').map((label) => label.textContent).join();
    window.card = () => document.querySelector('dialog[open]');
    window.heard = [];
    let world;
    Object.defineProperty(window, 'farfield', { get: () => world, set(next) {
        world = next;
        for (const type of ['click', 'hotspot', 'zone', 'tourstep', 'open']) {
            world.addEventListener(type, ({detail}) => heard.push([type, type == 'click' ? detail.object?.name ?? null : detail]));
        }
        // A test must not leave for another host.
        world.addEventListener('open', (event) => event.detail.url.startsWith(origin) || event.preventDefault());
    } });
}";

const COUNT_SOUNDS: &str = "{
    const {start} = AudioBufferSourceNode.prototype;
    window.started = [];
    AudioBufferSourceNode.prototype.start = function () { started.push(this); start.call(this); };
}";

pub(crate) fn visit(link: &str, prelude: &str) -> Page {
    let page = Page::new(WINDOW);
    page.open(link, &format!("{HELPERS}{prelude}"));
    page.wait_until_loaded();
    page
}

fn heard(page: &Page) -> Value {
    page.eval("heard.splice(0)")
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn labels_give_way_and_open_cards_whose_text_stays_text() {
    let dir = published_square();
    dir.run("publish square --out site --name harbour");
    let server = dir.serve("site");
    let page = visit(&format!("{}square/", server.url), "");
    page.wait_for("labels() == 'Well <b>,Away'");
    let picture = "performance.getEntriesByType('resource').length";
    let fetched_before: u32 = page.eval(picture);

    page.click(page.middle_of("named('Well <b>')"));
    page.wait_for("card()?.querySelector('img').naturalWidth == 100");
    assert!(page.eval::<u32>(picture) > fetched_before, "a picture waits for its card");
    let card: Value = page.eval(
        "[card().ariaLabel, card().querySelector('div').textContent, card().querySelectorAll('img').length,
            card().querySelector('strong').textContent, [...card().querySelectorAll('a')].map((link) => link.href)]",
    );
    let words = "Well <b>It is deep. <img src=x onerror=alert(1)>More and less";
    assert_eq!(card, json!(["Well <b>", words, 1, "deep", ["https://example.com/well"]]));
    page.press("Escape");
    page.wait_for("!card() && document.activeElement == named('Well <b>')");
    page.press("Enter");
    page.wait_for("card() == document.activeElement");
    page.click(page.middle_of("card().querySelector('button')"));
    page.wait_for("!card()");
    assert_eq!(
        heard(&page),
        json!([["hotspot", { "name": "Well <b>" }], ["hotspot", { "name": "Well <b>" }]])
    );

    page.eval::<bool>(
        "(farfield.camera = {position: [0, 40, 110], pitch: -10, mode: 'fly'}, true)",
    );
    page.wait_for("labels().includes('Only from afar') && !labels().includes('Under')");
    assert_eq!(page.complaints(), [""; 0]);

    page.eval::<bool>("(farfield.openHotspot('Away'), true)");
    page.wait_for("location.pathname == '/harbour/' && window.farfield");
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_walker_sets_off_a_zone_is_stopped_by_a_door_and_opens_it_with_a_click() {
    let dir = published_square();
    let server = dir.serve("site");
    let page = visit(&format!("{}square/", server.url), COUNT_SOUNDS);
    let has_fetched = |sample| {
        let path = BlobId(blake3::hash(&wav(sample)).as_bytes()[..12].try_into().unwrap()).path();
        page.eval::<bool>(&format!(
            "performance.getEntriesByType('resource').some(({{name}}) => name.endsWith('{path}'))"
        ))
    };
    assert_same_picture(&screenshot(&page), &render(&dir, "square", WINDOW), SAME);
    assert_eq!([130, 131, 132].map(has_fetched), [false; 3], "before any gesture");

    page.hold_until('w', "card() && farfield.camera.position[2] < 0.35");
    page.wait_for("farfield.sky == 'Night' && started.length == 1 && started[0].loop");
    assert_eq!([130, 131, 132].map(has_fetched), [true, false, false]);
    assert!(page.eval::<f64>("farfield.camera.position[2]") > 0.29);
    let crossing = |inside| json!(["zone", { "name": "Porch", "inside": inside }]);
    assert_eq!(heard(&page), json!([crossing(true), crossing(false)]));
    page.press("Escape");

    page.press("0");
    page.wait_for("farfield.camera.position[2] == 20");
    let api: Value = page.eval(
        "[farfield.pickObject(280, 150).name, Math.round(farfield.pickObject(280, 150).distance), farfield.pick(280, 150) ?? null,
            farfield.heightAt(0, -2), Object.values(farfield.project([0, 1.7, 10])).map((value) => Math.round(value * 2) / 2), farfield.project([0, 1, -10]).hidden,
            farfield.project([0, 1.7, 30]) ?? null, farfield.objects, farfield.isShown('Lamp')]",
    );
    let ahead = json!([280, 157.5, 10, 0]);
    assert_eq!(api, json!(["Door", 20, null, 0, ahead, true, null, ["Door", "Lamp"], false]));
    page.click([280.0, 150.0]);
    page.wait_for("!farfield.isShown('Door') && /Behind/.test(labels()) && /Wick/.test(labels()) && started.length == 2");
    assert_eq!(heard(&page), json!([["click", "Door"]]));
    page.hold_until('w', "farfield.camera.position[2] < -5");
    assert!(page.eval::<bool>("!card()"), "the zone acts only once");

    page.click(page.middle_of("named('Mute')"));
    page.wait_for("farfield.muted && named('Unmute') && started[0].context.state == 'suspended'");
    page.eval::<bool>(
        "(farfield.goToView('Start'), farfield.sky = 'Noon', farfield.hideObject('Lamp'), true)",
    );
    page.wait_until_loaded();
    assert_eq!(magenta_pixels(&screenshot(&page)), 0);
    let wrongs = "['showObject', 'openHotspot', 'playSound'].map((call) => { try { farfield[call]('none') } catch (why) { return why.name } })";
    assert_eq!(page.eval::<[String; 3]>(wrongs), ["RangeError"; 3]);
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_story_is_told_to_eyes_to_screen_readers_and_to_link_previews() {
    let dir = published_square();
    let mut scene = farfield_formats::document::Scene::load(&dir.path("square")).unwrap();
    scene.tour.plays = true;
    scene.save(&dir.path("square")).unwrap();
    dir.run("publish square --out site");
    let server = dir.serve("site");
    let page = visit(&format!("{}square/", server.url), "");
    let words: [String; 3] = page.eval(
        "[document.querySelector('h1').firstChild.textContent, document.querySelector('[property=\"og:description\"]').content,
            document.querySelector('.ff-title').textContent]",
    );
    let (title, description) = ("The <i>square</i>", "A square & its \"door\". {summary}");
    assert_eq!(
        words,
        [
            title.into(),
            format!("{description} · Made by the makers."),
            format!("{title}{description}Made by the makers.")
        ]
    );

    let story = "document.querySelector('[aria-live]').textContent";
    page.wait_for(&format!(
        "farfield.tours && {story} == 'You are here.' && farfield.tour.stops == 2"
    ));
    page.click(page.middle_of("named('Next stop')"));
    page.wait_for(&format!("{story} == 'From the tower' && farfield.camera.position[0] == 40"));
    page.wait_for("[...document.querySelectorAll('select')].slice(0, 2).map(({value}) => value) == 'Tower,Night'");
    page.click(page.middle_of("named('Pause the tour')"));
    page.wait_for("!farfield.tours && farfield.tour.stop == 1 && named('Play the tour')");
    page.click(page.middle_of("named('Previous stop')"));
    page.wait_for(
        "farfield.camera.position[2] == 20 && farfield.camera.mode == 'walk' && !farfield.tours",
    );
    let step = |stop, view| json!(["tourstep", { "stop": stop, "view": view }]);
    assert_eq!(heard(&page), json!([step(0, "Start"), step(1, "Tower"), step(0, "Start")]));
    page.press("i");
    page.wait_for("card()?.querySelector('a').href == 'https://example.com/makers'");

    page.ask_for_reduced_motion();
    page.open(&format!("{}square/?again", server.url), "");
    page.wait_for("location.search");
    page.wait_until_loaded();
    assert!(!page.eval::<bool>("farfield.tours"));
    let places: Vec<f64> = page.eval(
        "await new Promise((go) => {
            const places = new Set();
            farfield.addEventListener('camera', () => places.add(farfield.camera.position[0]).has(40) && go([...places]));
            farfield.tour.previous();
        })",
    );
    assert_eq!((places, page.complaints()), (vec![40.0], vec![]));
}
