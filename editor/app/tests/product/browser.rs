use farfield_formats::document::Scene;
use farfield_formats::features::planets::Planet;
use farfield_formats::features::plants::{Rules, ScatterRules};
use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::world::Area;
use farfield_formats::world::{Basis, Layer, Srgb, Terrain};
use farfield_player::WebPlayer;
use farfield_samples::Sample;
use farfield_world::features::drainage::{Basin, BasinJob};
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{Canopy, ScatterJob};
use farfield_world::space::Node;
use farfield_world::tile::{TileJob, TileWork};
use farfield_world::{HeightsJob, Job, Land};
use headless_chrome::protocol::cdp::Page::CaptureScreenshotFormatOption::Png;

use super::support::chromium::{POSE_AS_GRAPHICS_CARD, Page};
use super::*;

/// Software WebGL takes seconds over a picture, so pages are no larger than their checks need.
const WINDOW: (u32, u32) = (320, 180);

const WITHOUT_EXTENSIONS: &str = "{
    const gl = WebGLRenderingContext.prototype, ask = gl.getParameter, get = gl.getExtension;
    gl.getSupportedExtensions = () => [];
    gl.getExtension = function (name) { return /renderer_info/.test(name) ? get.call(this, name) : null; };
    gl.getParameter = function (name) { return name == gl.MAX_TEXTURE_IMAGE_UNITS ? 8 : ask.call(this, name); };
}";

const WITHOUT_HIGHP: &str = "{
    const gl = WebGLRenderingContext.prototype, give = gl.shaderSource;
    gl.shaderSource = function (shader, text) { give.call(this, shader, text.replace('GL_FRAGMENT_PRECISION_HIGH', 'NEVER')); };
}";

/// As a privacy mode does, only more so.
const WITH_SPOILT_CANVASES: &str = "{
    for (const context of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
        context.prototype.getImageData = (x, y, width, height) => new ImageData(width, height);
    }
}";

const COUNT_INSTANCED_DRAWS: &str = "{
    const gl = WebGLRenderingContext.prototype, get = gl.getExtension;
    globalThis.instancedDraws = 0;
    gl.getExtension = function (name) {
        const extension = get.call(this, name), draw = extension?.drawElementsInstancedANGLE;
        if (draw) extension.drawElementsInstancedANGLE = (...all) => (instancedDraws++, draw.apply(extension, all));
        return extension;
    };
}";

/// Of the picture alone, without the title, the labels and the controls over it.
pub(crate) fn screenshot(page: &Page) -> RgbImage {
    let set_opacity = |opacity: &str| {
        page.eval::<bool>(&format!(
            "([window, ...Array.from(window)].flatMap(({{document}}) => [...document.querySelectorAll('.ff')])
                .forEach(({{style}}) => style.opacity = '{opacity}'), true)"
        ))
    };
    set_opacity("0");
    let png = page.tab.capture_screenshot(Png, None, None, true).unwrap();
    set_opacity("");
    image::load_from_memory(&png).unwrap().into_rgb8()
}

/// Holds each visit to a sample, a view and a prelude, to what `render` draws.
/// Returns what `inspect` finds on each page.
fn play_as_rendered<T>(
    sample: &str,
    visits: [(Option<&str>, &str); 2],
    tolerance: f64,
    inspect: impl Fn(&Page) -> T,
) -> [T; 2] {
    let dir = TestDir::new();
    dir.run(&format!("new {sample} --from {sample}"));
    dir.run(&format!("publish {sample} --out site"));
    // A context with eight samplers draws no occlusion.
    dir.run(&format!("new unoccluded --from {sample}"));
    let mut scene = Scene::load(&dir.path("unoccluded")).unwrap();
    scene.occlusion = 0.0;
    scene.save(&dir.path("unoccluded")).unwrap();
    let server = dir.serve("site");
    visits.map(|(view, prelude)| {
        let [query, flag] = ["?view=", " --view "]
            .map(|lead| view.map_or(String::new(), |view| format!("{lead}{view}")));
        let page = Page::new(WINDOW);
        page.open(
            &format!("{}{sample}/{query}", server.url),
            &format!("{prelude}{COUNT_INSTANCED_DRAWS}"),
        );
        page.wait_until_loaded();
        let picture = screenshot(&page);
        let scene = if prelude.contains(WITHOUT_EXTENSIONS) { "unoccluded" } else { sample };
        let expected = render(&dir, &format!("{scene}{flag}"), picture.dimensions());
        let difference = difference(&picture, &expected);
        assert!(
            difference < tolerance && page.complaints().is_empty(),
            "{sample}{flag}: {difference}: {:?}",
            page.complaints()
        );
        inspect(&page)
    })
}

fn with_extensions_and_without(view: Option<&str>) -> [(Option<&str>, &str); 2] {
    [(view, ""), (view, WITHOUT_EXTENSIONS)]
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn the_browser_shows_what_render_draws_with_no_error() {
    let dir = published_valley();
    let server = dir.serve("site");
    let expected = render(&dir, "valley", WINDOW);
    // With a card the waves move, and with eight samplers tiles do not fade into their parents.
    for (prelude, tolerance) in [
        (WITH_SPOILT_CANVASES, SAME),
        (POSE_AS_GRAPHICS_CARD, 3.0),
        (&format!("{WITHOUT_EXTENSIONS}{WITHOUT_HIGHP}"), 3.0),
    ] {
        let page = Page::new(WINDOW);
        page.open(&format!("{}valley/?quality=high", server.url), prelude);
        page.wait_until_loaded();
        assert_same_picture(&screenshot(&page), &expected, tolerance);
        assert_eq!(page.complaints(), [""; 0]);

        let [bytes, triangles, draw_calls]: [u64; 3] =
            page.eval("['bytes', 'triangles', 'drawCalls'].map((name) => farfield.stats()[name])");
        assert!(
            (support::player_bytes(&dir.path("site"), "valley")..220_000).contains(&bytes),
            "{bytes} bytes"
        );
        assert!(triangles > 10_000 && (10..1000).contains(&draw_calls));
    }
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn the_models_sample_plays_as_it_renders_with_instancing_and_without() {
    play_as_rendered("models", with_extensions_and_without(None), 3.0, |_| ());
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn plants_play_as_they_render_instanced_and_batched() {
    let [instanced, batched] =
        play_as_rendered("islands", with_extensions_and_without(Some("beach")), 4.0, |page| {
            page.eval::<[u32; 2]>("[farfield.stats().plants, instancedDraws]")
        });
    assert!(
        instanced[0] > 1000 && instanced[1] > 0 && batched == [instanced[0], 0],
        "{instanced:?}, {batched:?}"
    );
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn every_method_and_the_shadows_play_as_they_render_with_extensions_and_without() {
    play_as_rendered("materials", with_extensions_and_without(Some("methods")), 5.0, |_| ());
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_planet_plays_as_it_renders_from_space_and_from_the_ground() {
    let visits = [(Some("disc"), WITHOUT_EXTENSIONS), (Some("beach"), "")];
    play_as_rendered("planet", visits, 3.0, |_| ());
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_link_chooses_a_view_and_keys_work_the_player() {
    let dir = published_valley();
    let (server, page) = (dir.serve("site"), Page::new(WINDOW));
    page.open(&format!("{}valley?view=pass", server.url), "");
    page.wait_until_loaded();
    let pass = screenshot(&page);
    let [at_pass, at_start] =
        ["valley --view pass", "valley"].map(|view| render(&dir, view, pass.dimensions()));
    assert!(difference(&pass, &at_pass) < SAME && difference(&pass, &at_start) > 15.0);

    let frames: u32 = page.eval("farfield.stats().frames");
    page.tab.press_key("1").unwrap();
    page.wait_for(&format!("farfield.stats().frames > {frames}"));
    page.wait_until_loaded();
    assert_same_picture(&screenshot(&page), &at_start, SAME);

    page.tab.press_key("h").unwrap();
    page.wait_for(
        "/fps[^]*triangles[^]*kB[^]*loading.*preparing.*paused/.test(document.body.innerText)",
    );
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_visitor_switches_among_the_skies_and_plays_the_day() {
    let dir = TestDir::new();
    let state = |name: &str, hour: u8, rgb: &str| {
        format!(
            r##"(name: "{name}", hour: {hour}, toward_sun: [(0, "#{rgb}")], away_from_sun: [(0, "#{rgb}")], clouds: [], bodies: [])"##
        )
    };
    let skies =
        [state("Red", 0, "e00000"), state("<b>Green", 8, "00e000"), state("Blue", 16, "0000e0")]
            .join(", ");
    write_plain(
        &dir,
        "plain",
        &format!(
            r#"skies: [{skies}], day: (length_s: 20), views: [(pitch_deg: 50, sky: "<b>Green")]"#
        ),
    );
    dir.run("publish plain --out site");
    let (server, page) = (dir.serve("site"), Page::new((320, 160)));
    let shown = |action: &dyn Fn()| {
        let frames: u32 = page.eval("window.farfield?.stats().frames ?? 0");
        action();
        page.wait_for(&format!("window.farfield?.stats().frames > {frames}"));
        page.wait_until_loaded();
        (
            screenshot(&page)[(9, 9)].0.map(|level| level > 200),
            page.eval::<String>("document.querySelector('[title^=Sky]').value"),
        )
    };
    assert_eq!(
        shown(&|| page.open(&format!("{}plain/", server.url), "")),
        ([false, true, false], "<b>Green".into())
    );
    assert_eq!(
        shown(&|| _ = page.tab.press_key("k").unwrap()),
        ([false, false, true], "Blue".into())
    );
    let choose = "(list => (list.value = 'Red', list.dispatchEvent(new Event('change'))))(document.querySelector('[title^=Sky]'))";
    assert_eq!(shown(&|| _ = page.eval::<bool>(choose)), ([true, false, false], "Red".into()));

    let frames: u32 = page.eval("farfield.stats().frames");
    page.tab.press_key("t").unwrap();
    page.wait_for(&format!("farfield.stats().frames > {frames} + 30"));
    page.tab.press_key("t").unwrap();
    page.wait_until_loaded();
    assert!(
        screenshot(&page)[(9, 9)].0[1..] > [3, 3][..] && page.complaints().is_empty(),
        "{:?}",
        page.complaints()
    );
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn heights_and_whole_tiles_hash_the_same_natively_and_in_wasm() {
    let dir = TestDir::new();
    let frozen = concat!(env!("CARGO_MANIFEST_DIR"), "/../bake/tests/frozen/1.features");
    let lattice = Terrain {
        seed: u32::MAX,
        layers: vec![Layer { basis: Basis::DiamondSquare, levels: 14, ..Layer::default() }],
    };
    let samples =
        Sample::all().map(|sample| Scene::parse(sample.document, sample.name.as_ref()).unwrap());
    let (planets, flats): (Vec<_>, _) = samples.partition(|scene| scene.planet.is_some());
    let far_out = (flats.into_iter().map(|scene| scene.terrain))
        .chain([lattice.clone()])
        .map(|terrain| (terrain.into(), [1e6 + 0.1, -1e6], Node { level: 3, x: -1, z: 2 }));
    // A page's jobs are given the generated rivers, which the bake's land finds for itself.
    let mut highlands = dir.bake("highlands").land;
    let basins = highlands.basins.take().unwrap();
    highlands.waters.extend(basins.over(Area::around([-5600.0, -2500.0].into(), 1.0)));
    let on_planet = Land { waters: highlands.waters[..2].to_vec(), ..highlands.clone() };
    let with_features = [
        (highlands, [-6500.0, -3500.0], Node::under([-5600.0, 0.0, -2500.0].into(), 5)),
        (dir.bake("valley").land, [-2300.0, -5000.0], Node { level: 4, x: -1, z: -2 }),
        (dir.bake_folder(frozen).land, [-1200.0; 2], Node { level: 4, x: 0, z: 0 }),
    ];
    let flat = FeatureSet::from_iter([
        Feature::Erosion,
        Feature::Perlin,
        Feature::DiamondSquare,
        Feature::Craters,
        Feature::Modifiers,
        Feature::Rasters,
        Feature::Splines,
        Feature::Plants,
        Feature::Footprints,
        Feature::Areas,
        Feature::Reflections,
        Feature::FreshWater,
        Feature::Drainage,
    ]);
    assert_same_in_wasm(&dir, flat, far_out.chain(with_features));

    let sphere = Some(Planet::default().sphere());
    let perlin =
        Terrain { seed: 1, layers: vec![Layer { basis: Basis::Perlin, ..Layer::default() }] };
    let lands = (planets.into_iter().map(|scene| scene.terrain).chain([lattice, perlin]))
        .map(|terrain| Land { sphere, ..terrain.into() })
        .chain([dir.bake_folder(frozen).land, on_planet].map(|land| Land { sphere, ..land }));
    assert_same_in_wasm(
        &dir,
        flat.with(Feature::Planets),
        lands.map(|land| (land, [-1200.0; 2], Node { level: 11, x: 1024, z: 1024 })),
    );
}

/// With the player that has those features. Each land comes with the corner of some heights, and a tile.
fn assert_same_in_wasm(
    dir: &TestDir,
    features: FeatureSet,
    lands: impl Iterator<Item = (Land, [f64; 2], Node)>,
) {
    let rules = Rules {
        slopes_deg: [1.0, 50.0],
        water_m: [20.0, 2000.0],
        cover: 0.9,
        lean: 0.5,
        ..Rules::default()
    };
    let scatter = ScatterRules { id: 1, rules, shade_m2: 30.0, colour: Srgb::hex(0x33_6611) };
    let climate =
        Climate { seed: 1, sea_level_m: Some(-9000.0), per_ice: 1.1, dryness: -0.5, beach_m: 0.0 };
    let jobs = lands.flat_map(|(land, origin_m, node)| {
        let heights = HeightsJob { land: land.clone(), origin_m, step_m: 37.3, side: 65 };
        let tile = TileJob {
            work: TileWork::Tile,
            land: land.clone(),
            node,
            sea_level_m: climate.sea_level_m,
            to_sun: [0.8, 0.0, 0.6],
            canopy: Canopy { layers: vec![scatter], climate },
        };
        let cell = (0..3).fold(node, |node, _| node.children()[0]);
        let basin = (land.sphere.is_none()).then(|| BasinJob {
            land: Land { waters: Vec::new(), ..land.clone() },
            outlets: Vec::new(),
            sea_level_m: 0.0,
            drainage: Default::default(),
            basin: Basin { x: -1, z: node.z },
        });
        let jobs: [Job; 3] = [
            heights.into(),
            tile.into(),
            ScatterJob {
                land,
                node: cell,
                scatter,
                climate,
                extent_m: [2.0, 10.0],
                obstacles: Vec::new(),
            }
            .into(),
        ];
        jobs.into_iter().chain(basin.map(Job::from))
    });
    let jobs: Vec<Job> = jobs.collect();

    let (server, page) = (dir.serve(""), Page::new((200, 60)));
    page.open(&format!("{}islands/", server.url), "");
    page.wait_until_loaded();
    page.lend_worker(WebPlayer(features), &jobs);
    let mut empty = 0;
    for (index, job) in jobs.iter().enumerate() {
        let native = job
            .run()
            .into_iter()
            .fold(0_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619));
        let wasm: u32 = page.eval(&format!("(await runJob({index})).result.reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 0) >>> 0"));
        assert_eq!(wasm, native, "{features:?}: job {index}");
        empty += usize::from(native == 0);
    }
    // Some scatter cells lie on ground that is too flat or too steep.
    assert!(empty * 6 < jobs.len(), "{empty} of {} made nothing", jobs.len());
}
