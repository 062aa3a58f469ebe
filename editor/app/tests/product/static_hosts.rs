//! A site on mocks of common hosts, each with its quirks.

use std::path::PathBuf;

use super::browser::screenshot;
use super::healing::{MESSAGE, WINDOW, assert_shows_the_yard};
use super::mock_host::{Answer, MockHost};
use super::support::chromium::Page;
use super::*;

fn play(url: &str) -> Page {
    let page = Page::new(WINDOW);
    page.open(url, "");
    assert_shows_the_yard(&page);
    assert_eq!(page.complaints(), [""; 0]);
    page
}

/// Follows the first link of the gallery at `url`, once its picture shows.
fn first_link(url: &str) -> String {
    let page = Page::new(WINDOW);
    page.begin_to_open(url, "");
    page.wait_for(
        "document.querySelector('img').naturalWidth && document.readyState == 'complete'",
    );
    page.eval("document.querySelector('a').href")
}

/// Unpacks a zip where itch.io would, and serves it as that does. Returns the host, and the address of the page.
pub(crate) fn upload_to_itch(dir: &TestDir, zip: &str) -> (MockHost, String) {
    let mut archive = zip::ZipArchive::new(fs::File::open(dir.path(zip)).unwrap()).unwrap();
    let root: PathBuf = dir.path(&format!("{zip}.host"));
    assert!(archive.len() <= 998 && archive.index_for_name("index.html").is_some());
    archive.extract(root.join("html/7")).unwrap();
    let host = MockHost::new(root);
    host.fail(Answer::Status(403), |path| path.ends_with('/') || !path.starts_with("html/7/"));
    let url = format!("{}html/7/index.html", host.url);
    (host, url)
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_folder_that_is_served_without_its_slash_plays() {
    let dir = published_yard();
    let host = MockHost::new(dir.path(""));
    assert_eq!(first_link(&format!("{}site", host.url)), format!("{}site/yard/", host.url));
    let page = play(&format!("{}site/yard?quality=high#sky=", host.url));
    let link: String = page.eval("farfield.link");
    assert!(link.starts_with(&format!("{}site/yard/?quality=high#camera=", host.url)), "{link}");
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn files_that_are_redirected_to_another_origin_and_name_play() {
    let dir = published_yard();
    let (host, cdn) = (MockHost::new(dir.path("site")), MockHost::new(dir.path("site")));
    let reversed = |path: &str| path.replace('/', "~").chars().rev().collect::<String>();
    cdn.behave(move |path| Answer::File(reversed(path).replace('~', "/")));
    let elsewhere = cdn.url.clone();
    host.behave(move |path| match path.contains("farfield-player/") || path.contains("/blobs/") {
        true => Answer::Redirect(format!("{elsewhere}{}?signed", reversed(path))),
        false => Answer::File(path.into()),
    });
    let page = play(&format!("{}yard/", host.url));
    let seconds: f64 = page.eval("performance.now() / 1000");
    assert!((host.count("current.txt") as f64) < 3.0 + seconds / 0.6 && host.count("yard/") > 3);

    republish_yard(&dir, |scene| scene.objects.clear());
    page.eval::<bool>(
        "await new Promise((go) => farfield.addEventListener('ready', () => go(true)))",
    );
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_zip_of_a_scene_or_of_a_site_plays_on_itch() {
    let dir = published_yard();
    // The page now names another player than the current version's.
    republish_yard(&dir, |scene| scene.objects.clear());
    dir.run("rollback site/yard");
    dir.run("zip site/yard/ -o scene.zip");
    dir.run("zip site -o site.zip");
    let (_host, url) = upload_to_itch(&dir, "scene.zip");
    play(&url);
    let files = |folder: &str| {
        fs::read_dir(dir.path("scene.zip.host/html/7").join(folder)).unwrap().count()
    };
    assert_eq!(files("farfield-player"), 4);
    let from_disk = Page::new(WINDOW);
    from_disk.begin_to_open(
        &format!("file://{}", dir.path("scene.zip.host/html/7/index.html").display()),
        "",
    );
    from_disk.wait_for(&format!("/needs a web server/.test({MESSAGE})"));

    let (_host, url) = upload_to_itch(&dir, "site.zip");
    play(&first_link(&url));
    assert!(dir.path("site.zip.host/html/7/.nojekyll").is_file());
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_scene_with_more_blobs_than_itch_takes_files_plays_from_packs() {
    let dir = TestDir::new();
    write_yard(&dir, (0..600).map(|index| [index % 30 * 6 - 90, index / 30 * -6]));
    let mut scene = farfield_formats::document::Scene::load(&dir.path("yard")).unwrap();
    let model = fs::read_to_string(dir.path("box.obj")).unwrap();
    for (index, object) in scene.objects.iter_mut().enumerate() {
        let write = |ending, text: String| {
            fs::write(dir.path(&format!("yard/assets/{index}.{ending}")), text).unwrap();
        };
        let own = model.replace("box.mtl", &format!("{index}.mtl"));
        write("obj", own.replace("v 1 1 1", &format!("v 1 1.{index:03} 1")));
        write("mtl", format!("newmtl paint\nmap_Kd {index}.png"));
        let paint =
            |x, _| if x == 0 { Rgb([index as u8, 0, (index / 256 * 80) as u8]) } else { MAGENTA };
        RgbImage::from_fn(8, 8, paint).save(dir.path(&format!("yard/assets/{index}.png"))).unwrap();
        object.model = format!("assets/{index}.obj").try_into().unwrap();
    }
    scene.save(&dir.path("yard")).unwrap();
    dir.run("publish yard --out site");
    assert!(dir.warnings("zip site -o site.zip").contains("itch.io takes 1000"));
    assert_eq!(dir.warnings("zip site/yard -o scene.zip"), "");

    let (_host, url) = upload_to_itch(&dir, "scene.zip");
    let page = Page::new(WINDOW);
    page.open(&url, "");
    page.wait_until_loaded();
    assert!(page.eval::<bool>("!!document.querySelector('[data-packs]')"));
    assert_same_picture(&screenshot(&page), &render(&dir, "yard", WINDOW), 3.0);
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn another_origin_embeds_a_world_only_from_a_server_with_cors() {
    let dir = published_yard();
    let embed = |server: &support::Served| {
        let code = format!(
            "<!doctype html><link rel=icon href=data:,><body style='margin:0;height:100vh'><script type=module>
            import {{load}} from './site/farfield.js';
            load(document.body, '{}yard/').then((world) => window.farfield = world, (why) => window.refusal = why.message);
            </script>",
            server.url
        );
        fs::write(dir.path("embedder.html"), code).unwrap();
        format!("{}embedder.html", MockHost::new(dir.path("")).url)
    };
    let open = dir.serve_with("site --port 0 --cors");
    assert!(play(&embed(&open)).eval::<f64>("farfield.stats().bytes") > 50_000.0);

    let (closed, page) = (dir.serve("site"), Page::new(WINDOW));
    page.begin_to_open(&embed(&closed), "");
    page.wait_for("/Access-Control-Allow-Origin/.test(window.refusal)");
}
