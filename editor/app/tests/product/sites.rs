//! Looking after a site, from the command line and from the editor.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use farfield_player::Source;

use super::session::Session;
use super::*;

fn seed_at(link: &str) -> u32 {
    Source::new(link).manifest().unwrap().terrain.seed
}

/// Whether the scene's link leads to all that it needs.
fn assert_whole(dir: &TestDir, site: &str) -> u32 {
    let folder = dir.path(site).join("yard");
    let (world, blobs) =
        (Source::folder(&folder).manifest().unwrap(), Source::folder(&folder).blobs());
    let pictures =
        world.textures.iter().flat_map(|texture| &texture.levels).map(|level| level.blob);
    pictures
        .chain(world.models[0].levels.iter().map(|level| level.blob))
        .for_each(|id| _ = blobs(id).unwrap());
    let pointer = fs::read_to_string(folder.join("current.txt")).unwrap();
    assert!(pointer.lines().chain(["index.html"]).all(|path| folder.join(path).is_file()));
    assert!(dir.run(&format!("versions {site}/yard")).contains("current"));
    world.terrain.seed
}

/// Writes another `yard` in a folder named by its seed, with a texture of its own.
fn write_variant(dir: &TestDir, seed: u32) -> Command {
    write_yard(dir, [[0, 0]]);
    let text = fs::read_to_string(dir.path("yard/scene.ron")).unwrap();
    fs::write(
        dir.path("yard/scene.ron"),
        text.replace("terrain: (", &format!("terrain: (seed: {seed}, ")),
    )
    .unwrap();
    RgbImage::from_fn(128, 128, |x, y| Rgb([x * y, x + seed, seed].map(|level| level as u8)))
        .save(dir.path("yard/assets/paint.png"))
        .unwrap();
    fs::create_dir(dir.path(&seed.to_string())).unwrap();
    fs::rename(dir.path("yard"), dir.path(&format!("{seed}/yard"))).unwrap();
    let mut command = dir.command(&format!("publish {seed}/yard --out site"));
    command.stdout(Stdio::null());
    command
}

#[test]
fn a_kill_at_any_moment_or_several_publishes_at_once_leave_a_whole_version() {
    let dir = TestDir::new();
    assert!(write_variant(&dir, 0).status().unwrap().success());
    let (mut timed, began) = (write_variant(&dir, 1), Instant::now());
    assert!(timed.status().unwrap().success());
    let (usual, mut playing, mut cut_short) = (began.elapsed(), 1, 0);
    for seed in 2..26 {
        let mut publisher = write_variant(&dir, seed).spawn().unwrap();
        std::thread::sleep(usual * (seed - 2) / 20);
        publisher.kill().and_then(|()| publisher.wait()).unwrap();
        let before = std::mem::replace(&mut playing, assert_whole(&dir, "site"));
        assert!([before, seed].contains(&playing));
        cut_short += usize::from(playing == before);
    }
    assert!(cut_short > 0);

    dir.run("prune site/yard --keep 1");
    let mut rivals = [30, 31, 32, 33].map(|seed| write_variant(&dir, seed));
    for mut rival in rivals.each_mut().map(|rival| rival.spawn().unwrap()) {
        assert!(rival.wait().unwrap().success());
    }
    assert!(assert_whole(&dir, "site") >= 30);
    let versions: Vec<serde_json::Value> =
        serde_json::from_str(&dir.run("versions site/yard --json")).unwrap();
    let seed_of = |version: &serde_json::Value| {
        seed_at(&format!("{}?version={}", dir.path("site/yard").display(), version["version"]))
    };
    assert_eq!(versions.iter().map(seed_of).filter(|&seed| seed >= 30).count(), 4);
}

#[test]
fn the_editor_shares_rolls_back_prunes_and_zips() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let mut session = Session::open(&dir, "yard");
    let mut link = String::new();
    for seed in 1..=5 {
        session.enter("Seed", &seed.to_string());
        session.click(&["Publish"]);
        link = session.wait_for("http://127.0.0.1:");
        if seed == 1 {
            session.click(&["QR code and versions…"]);
        }
        session.wait_for(&format!("Version {seed}"));
    }
    assert!(session.has("The link as a QR code"));
    let rebound = ureq::get(&link).header("Host", "example.test").call();
    assert!(matches!(rebound, Err(ureq::Error::StatusCode(403))), "{rebound:?}");
    session.click(&["Go back to 2"]);
    session.wait_for("now plays version 2");
    session.click(&["Remove old versions…", "Remove them"]);
    session.wait_for("Freed");
    assert_eq!([seed_at(&link), seed_at(&format!("{link}?version=4"))], [2, 4]);
    assert!(
        !session.has("Version 1") && Source::new(&format!("{link}?version=1")).manifest().is_err()
    );

    session.click(&["Export the site as a zip…"]);
    session.enter_path("The file to pack it into", &dir.path("upload"));
    session.wait_for("upload.zip (");
    let mut archive =
        zip::ZipArchive::new(fs::File::open(dir.path("upload.zip")).unwrap()).unwrap();
    archive.extract(dir.path("unpacked")).unwrap();
    assert_eq!(assert_whole(&dir, "unpacked"), 2);

    session.click(&["Share on this network"]);
    if if_addrs::get_if_addrs().unwrap().iter().all(|it| it.is_loopback() || it.ip().is_ipv6()) {
        session.wait_for("this computer is on no network");
        return;
    }
    session.wait_for("Everyone on this network");
    let shared = session.wait_for("http://");
    let address = shared.split('/').nth(2).unwrap();
    assert!(!address.starts_with("127.") && TcpStream::connect(address).is_ok(), "{shared}");
    session.click(&["Share on this network"]);
    assert_eq!(seed_at(&session.wait_for("http://127.0.0.1:")), 2);
    assert!(TcpStream::connect(address).is_err());
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_editor_draws_a_picture_for_the_gallery() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let mut session = Session::open(&dir, "yard");
    session.click(&["Publish"]);
    let link = session.wait_for("http://127.0.0.1:");
    let shows_box = || {
        let file =
            ureq::get(format!("{link}thumbnail.jpg")).call().unwrap().body_mut().read_to_vec();
        magenta_pixels(&image::load_from_memory(&file.unwrap()).unwrap().into_rgb8()) > 500
    };
    assert!(!shows_box());
    session.click(&["QR code and versions…", "Update the thumbnail and publish"]);
    session.wait_until(|_| shows_box());
    assert!(dir.path("yard/thumbnail.jpg").is_file());
}

/// Serves `site` with no more than that many descriptors. Returns the process, and its URL.
#[cfg(unix)]
fn serve_within(dir: &TestDir, descriptors: u32) -> (std::process::Child, String) {
    let mut command = Command::new("sh");
    let line =
        format!("ulimit -n {descriptors}; exec \"$0\" serve site --port 0 --until-input-ends");
    command.args(["-c", &line, support::FARFIELD]).current_dir(dir.path("")).stdin(Stdio::piped());
    let mut server = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let url = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (server, url)
}

#[test]
#[cfg(unix)]
fn the_server_takes_connections_again_after_running_out_of_descriptors() {
    let dir = published_yard();
    let (mut server, url) = serve_within(&dir, 40);
    let crowd: Vec<_> =
        (0..40).map(|_| TcpStream::connect(url.split('/').nth(2).unwrap()).unwrap()).collect();
    let mut complaints = BufReader::new(server.stderr.take().unwrap()).lines();
    assert!(complaints.any(|line| line.unwrap().contains("listening again")));
    drop(crowd);
    let ask =
        || ureq::get(&url).config().timeout_global(Some(Duration::from_secs(2))).build().call();
    assert!(
        (0..30)
            .any(|_| ask().inspect_err(|_| std::thread::sleep(Duration::from_millis(200))).is_ok())
    );
    server.kill().and_then(|()| server.wait()).unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn refused_uploads_leave_the_server_no_descriptor_and_no_thread() {
    let dir = published_yard();
    let (mut server, url) = serve_within(&dir, 1024);
    let held = || {
        ["fd", "task"]
            .map(|kind| fs::read_dir(format!("/proc/{}/{kind}", server.id())).unwrap().count())
    };
    let before = held();
    for _ in 0..1100 {
        let mut upload = TcpStream::connect(url.split('/').nth(2).unwrap()).unwrap();
        upload.write_all(b"POST / HTTP/1.1\r\nContent-Length: 9000000000000\r\n\r\nabc").unwrap();
        let refusal = std::io::read_to_string(upload).unwrap();
        assert!(refusal.starts_with("HTTP/1.1 413"), "{refusal}");
    }
    // The thread that waits for the end of its input may not have been counted at first.
    let is_as_before = |_| {
        std::thread::sleep(Duration::from_millis(50));
        let [descriptors, threads] = held();
        descriptors <= before[0] && threads <= before[1] + 1
    };
    assert!((0..200).any(is_as_before), "{before:?}, and then {:?}", held());
    assert!(ureq::get(&url).call().is_ok());
    server.kill().and_then(|()| server.wait()).unwrap();
}

#[test]
fn the_native_player_waits_for_a_server_that_restarts_on_a_slow_line() {
    let dir = published_yard();
    let server = dir.serve("site");
    let (source, port) = (
        Source::new(&format!("{}yard/", server.url)),
        server.url.trim_end_matches('/').rsplit(':').next().unwrap().to_owned(),
    );
    let mesh = source.manifest().unwrap().models[0].levels[0].blob;
    drop(server);
    let fetching = std::thread::spawn(move || source.blobs()(mesh));
    std::thread::sleep(Duration::from_millis(300));
    let _server = dir.serve_with(&format!("site --port {port} --throttle 500kbit --latency 20"));
    assert_eq!(
        fetching.join().unwrap().unwrap(),
        fs::read(dir.path("site/yard").join(mesh.path())).unwrap()
    );
}

#[test]
#[ignore = "needs a display and OpenGL: run ./dev test"]
fn the_native_player_follows_a_links_version_and_camera() {
    let dir = published_yard();
    let expected = render(&dir, "site/yard --view Path", (320, 200));
    republish_yard(&dir, |scene| scene.objects.clear());
    dir.run("play site/yard?version=1#camera=40,2,0,270,-10,50,2,0,0 --size 320x200 --screenshot play.png");
    let shown = image::open(dir.path("play.png")).unwrap().into_rgb8();
    assert!(difference(&shown, &expected) < SAME && magenta_pixels(&shown) > 100);
}

#[test]
#[cfg(unix)]
fn a_command_whose_output_nobody_reads_does_its_work_and_ends_quietly() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let (_, unread) = std::io::pipe().unwrap();
    let output = dir.command("publish yard --out site").stdout(unread).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_whole(&dir, "site");
}
