//! From a site to a public address: a real S3 server on loopback, and a bare repository.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use farfield_player::Source;

use super::healing::{WINDOW, assert_shows_the_yard};
use super::mock_host::{Answer, MockHost};
use super::s3_server::{KEY_ID, S3Server, SECRET};
use super::session::Session;
use super::support::chromium::Page;
use super::*;

/// All that a command prints, once it has ended as expected. That never has a key in it.
fn said(mut command: Command, succeeds: bool) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    assert_eq!(output.status.success(), succeeds, "{text}");
    assert!(
        ![KEY_ID, SECRET, "TOKEN", "X-Amz"].iter().any(|secret| text.contains(secret)),
        "{text}"
    );
    text
}

fn play(link: &str) {
    let page = Page::new(WINDOW);
    page.open(link, "");
    assert_shows_the_yard(&page);
    assert_eq!(page.complaints(), [""; 0]);
}

fn seed_at(link: &str) -> u32 {
    let source = Source::new(link);
    let world = source.manifest().unwrap();
    let blobs = source.blobs();
    world.blobs().into_iter().for_each(|id| _ = blobs(id).unwrap());
    world.terrain.seed
}

fn git(dir: &TestDir, line: &str) -> String {
    let mut command = Command::new("git");
    command.args(["-c", "user.name=Owner", "-c", "user.email=owner@example.test"]);
    command.args(line.split(' ')).current_dir(dir.path(""));
    said(command, true)
}

#[test]
#[ignore = "needs SeaweedFS, Chromium and OpenGL: run ./dev test"]
fn a_bucket_gets_what_is_new_with_its_headers_and_the_pointer_last_and_plays() {
    let (dir, s3) = (published_yard(), S3Server::start());
    let deploy = |options: &str| {
        said(s3.command(&dir, &format!("deploy site s3://worlds/my+art/ {options}")), true)
    };
    let (report, root) = (deploy(""), format!("{}/worlds/my%2Bart/", s3.endpoint));
    let link = report.lines().last().unwrap();
    assert!(link == format!("{root}yard/index.html") && !report.contains("warning"), "{report}");
    let uploads = s3.take_uploads();
    assert!(uploads.last().unwrap().ends_with("yard/current.txt"), "{uploads:?}");
    assert!(
        !uploads
            .iter()
            .any(|path| [".br", ".gz", ".source", ".lock"].iter().any(|end| path.ends_with(end)))
    );
    play(link);

    let pointer = fs::read_to_string(dir.path("site/yard/current.txt")).unwrap();
    let [_, script, module] = [0, 1, 2].map(|line| &pointer.lines().nth(line).unwrap()[3..]);
    let headers = |path: &str| {
        let reply = ureq::head(format!("{root}{path}")).call().unwrap();
        ["content-type", "cache-control"]
            .map(|name| reply.headers()[name].to_str().unwrap().to_owned())
    };
    let forever = "public, max-age=31536000, immutable";
    assert_eq!(headers(script), ["text/javascript", forever]);
    assert_eq!(headers(module), ["application/wasm", forever]);
    assert_eq!(headers("yard/index.html"), ["text/html; charset=utf-8", "no-cache"]);
    assert_eq!(headers("yard/current.txt"), ["text/plain; charset=utf-8", "no-cache"]);

    assert!(deploy("").contains("nothing new") && s3.take_uploads().is_empty());
    republish_yard(&dir, |scene| scene.terrain.seed = 7);
    let json: serde_json::Value = serde_json::from_str(&deploy("--json")).unwrap();
    // The manifest, the version and the pointer, and the ledger before them.
    assert_eq!((json["sent_files"].as_u64(), s3.take_uploads().len()), (Some(3), 4));
    assert_eq!((json["scenes"][0]["link"].as_str(), seed_at(link)), (Some(link), 7));

    // Browsers take Brotli only over HTTPS. ureq hides the header, so the reply is read as it comes.
    let encoding = || {
        let mut socket = std::net::TcpStream::connect(&s3.endpoint["http://".len()..]).unwrap();
        write!(
            socket,
            "HEAD /worlds/my%2Bart/{module} HTTP/1.0\r\nAccept-Encoding: gzip, br\r\n\r\n"
        )
        .unwrap();
        let head = std::io::read_to_string(socket).unwrap();
        head.lines().find_map(|line| line.strip_prefix("Content-Encoding: ")).map(String::from)
    };
    assert_eq!(encoding().unwrap(), "gzip");
    // The address is taken to be HTTPS, which this server does not speak.
    let secure = format!("{}/art", &s3.endpoint["http://".len()..]);
    let report = deploy(&format!("--site-url {secure}"));
    assert!(
        report.contains("visitors cannot open")
            && report.ends_with(&format!("https://{secure}/yard/index.html\n")),
        "{report}"
    );
    assert_eq!(encoding().unwrap(), "br");
    let fetch = |path: &str| {
        ureq::get(format!("{root}{path}")).call().unwrap().body_mut().read_to_vec().unwrap()
    };
    assert!(fetch(module) == fs::read(dir.path("site").join(module)).unwrap());
    assert!(
        String::from_utf8(fetch("yard/index.html"))
            .unwrap()
            .contains(&format!("https://{secure}/yard/thumbnail.jpg"))
    );
}

#[test]
#[ignore = "needs SeaweedFS: run ./dev test"]
fn a_deploy_that_is_cut_off_leaves_the_link_whole_and_the_next_goes_on() {
    let (dir, s3) = (published_yard(), S3Server::start());
    let command = || s3.command(&dir, "deploy site s3://worlds");
    let link = said(command(), true).lines().last().unwrap().to_owned();
    let first_seed = seed_at(&link);
    RgbImage::from_fn(128, 128, |x, y| Rgb([x * y, x, y].map(|level| level as u8)))
        .save(dir.path("yard/assets/paint.png"))
        .unwrap();
    republish_yard(&dir, |scene| scene.terrain.seed = 7);
    s3.take_uploads();

    let start_and_cut = |uploads| {
        let cuts = {
            let mut line = s3.line.lock().unwrap();
            line.uploads_left = Some(uploads);
            line.cuts
        };
        let mut deploy = command().stdout(Stdio::null()).spawn().unwrap();
        while s3.line.lock().unwrap().cuts == cuts && deploy.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(20));
        }
        deploy
    };
    for uploads in [0, 2, 1] {
        let mut deploy = start_and_cut(uploads);
        std::thread::sleep(Duration::from_millis(200));
        deploy.kill().and_then(|()| deploy.wait()).unwrap();
        assert_eq!(seed_at(&link), first_seed);
    }
    // This one outlasts the cut.
    let mut deploy = start_and_cut(1);
    s3.line.lock().unwrap().uploads_left = None;
    assert!(deploy.wait().unwrap().success() && seed_at(&link) == 7);
    let mut blobs: Vec<_> =
        s3.take_uploads().into_iter().filter(|path| path.contains("/blobs/")).collect();
    let sent = blobs.len();
    blobs.sort();
    blobs.dedup();
    // One that was under way at a kill may be sent again.
    assert!(blobs.len() > 2 && sent <= blobs.len() + 1, "{sent} uploads of {blobs:?}");
}

#[test]
#[ignore = "needs SeaweedFS: run ./dev test"]
fn what_else_is_in_a_bucket_stays_and_each_refusal_says_why() {
    let (dir, s3) = (published_yard(), S3Server::start());
    let run = |line: &str, succeeds| said(s3.command(&dir, line), succeeds);
    let fetch = |key: &str| {
        let reply = ureq::get(format!("{}/worlds/{key}", s3.endpoint)).call();
        reply.ok().map(|mut reply| reply.body_mut().read_to_string().unwrap())
    };
    let foreign =
        ["index.html", "notes.txt", "yard/blobs/0123456789abcdef01234567", "taken/yard/index.html"];
    foreign.iter().for_each(|key| s3.put(key, "mine"));
    assert!(
        run("deploy site s3://worlds/taken", false).contains("yard/index.html is there already")
    );
    assert_eq!(s3.take_uploads(), [""; 0]);
    assert!(run("deploy site s3://worlds", true).contains("the gallery was left out"));

    republish_yard(&dir, |scene| scene.terrain.seed = 7);
    dir.run("prune site/yard --keep 1");
    run("deploy site s3://worlds", true);
    assert!(fetch("yard/versions/1.txt").is_some());
    assert!(run("deploy site s3://worlds --prune", true).contains("Removed 2 files"));
    assert!(
        fetch("yard/versions/1.txt").is_none()
            && seed_at(&format!("{}/worlds/yard", s3.endpoint)) == 7
    );
    assert!(foreign.iter().all(|key| fetch(key).as_deref() == Some("mine")));

    assert!(run("deploy site s3://private", true).contains("visitors cannot open"));
    assert!(run("deploy site s3://absent", false).contains("Create the bucket first"));
    assert!(run("deploy site/yard s3://worlds", false).contains("give the site's folder"));
    let with = |name: &str, value: &str| {
        let mut command = s3.command(&dir, "deploy site s3://worlds");
        command.env(name, value);
        said(command, false)
    };
    assert!(with("AWS_SECRET_ACCESS_KEY", "TOKEN").contains("403 SignatureDoesNotMatch"));
    assert!(
        with("AWS_SECRET_ACCESS_KEY", "")
            .contains("set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
    );

    let mesh =
        Source::folder(dir.path("site/yard")).manifest().unwrap().models[0].levels[0].blob.path();
    fs::write(dir.path("site/yard").join(&mesh), "torn").unwrap();
    assert!(run("deploy site s3://worlds/new", false).contains(&format!("{mesh}: it is damaged")));
    fs::remove_file(dir.path("site/yard").join(&mesh)).unwrap();
    assert!(run("deploy site s3://worlds/new", false).contains(&format!("{mesh}: it is missing")));
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_branch_gets_one_commit_for_each_change_keeps_its_other_files_and_plays() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    dir.run("publish yard --out site --name _yard");
    for line in ["init -q --bare pages.git", "init -q -b gh-pages work"] {
        git(&dir, line);
    }
    fs::write(dir.path("work/CNAME"), "worlds.test\n").unwrap();
    for line in
        ["-C work add .", "-C work commit -qm Domain", "-C work push -q ../pages.git gh-pages"]
    {
        git(&dir, line);
    }
    let deploy = |options: &str, succeeds| {
        let mut command = dir.command(&format!("deploy site {options}"));
        // Somebody who has never set git up.
        command.env("HOME", dir.path("home")).env("GIT_CONFIG_NOSYSTEM", "1");
        said(command, succeeds)
    };
    let commits = || git(&dir, "-C pages.git rev-list --count gh-pages");
    assert!(deploy("pages.git", true).ends_with("https://worlds.test/_yard/\n"));
    assert!(deploy("pages.git", true).contains("nothing new") && commits() == "2\n");
    git(&dir, "-C work pull -q ../pages.git gh-pages");
    assert!(dir.path("work/.nojekyll").is_file() && dir.path("work/CNAME").is_file());
    play(&format!("{}_yard/", MockHost::new(dir.path("work")).url));

    // A push that is refused, or cut off, leaves the branch as it was.
    fs::remove_dir_all(dir.path("site")).unwrap();
    dir.run("publish yard --out site");
    fs::write(dir.path("pages.git/refs/heads/gh-pages.lock"), "").unwrap();
    assert!(deploy("pages.git --prune", false).contains("git push failed") && commits() == "2\n");
    fs::remove_file(dir.path("pages.git/refs/heads/gh-pages.lock")).unwrap();
    assert!(deploy("pages.git", true).contains("_yard/ is not in this site, and stays public"));
    assert!(
        deploy("pages.git --prune", true).contains("_yard/ is not in this site, and is removed")
    );
    let names = git(&dir, "-C pages.git ls-tree --name-only gh-pages");
    assert!(
        names.contains("CNAME") && names.contains("\nyard") && !names.contains("_yard"),
        "{names}"
    );

    // Another site has other versions under the same name, and a gallery that links to a deleted scene.
    dir.run("new other --from dunes");
    for name in ["yard", "draft"] {
        dir.run(&format!("publish other --out second --name {name}"));
    }
    fs::remove_dir_all(dir.path("second/draft")).unwrap();
    assert!(dir.warnings("deploy second pages.git").contains("yard/ came from another site"));
    let gallery = git(&dir, "-C pages.git show gh-pages:index.html");
    assert!(gallery.contains("yard/") && !gallery.contains("draft/"), "{gallery}");

    let url = format!("file://{}", dir.path("pages.git").display());
    assert!(deploy(&format!("{url} --branch site"), true).contains("give the public address"));
    assert_eq!(git(&dir, "-C pages.git rev-list --count site"), "1\n");
    assert!(deploy("pages.git --branch a..b", false).contains("cannot be the name of a branch"));
    let refusing = MockHost::new(dir.path("home")).url.replace("//", "//me:TOKEN@");
    assert!(deploy(&format!("{refusing}none.git"), false).contains("git ls-remote failed"));
}

#[test]
fn the_editor_deploys_and_remembers_the_public_link_with_its_embed_code() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    git(&dir, "init -q --bare pages.git");
    dir.run("publish yard --out site --name draft");
    let mut session = Session::open(&dir, "yard");
    session.click(&["Publish"]);
    session.wait_for("http://127.0.0.1:");
    session.click(&["Put it on the web…"]);
    session.wait_for("with every scene in it: draft, yard");
    session.wait_for("This scene has not been deployed");
    session.enter("Send to", "nowhere");
    session.click(&["Deploy"]);
    session.wait_for("Not deployed: \"nowhere\" is no target");
    let silent = MockHost::new(dir.path("site"));
    silent.behave(|_| Answer::Hang);
    session.enter("Send to", &format!("{}pages.git", silent.url));
    session.click(&["Deploy"]);
    session.wait_until(|_| silent.count("pages.git") > 0);
    session.click(&["Cancel publish"]);
    session.wait_for("Cancelled publishing");
    session.enter("Send to", dir.path("pages.git").to_str().unwrap());
    session.enter("Branch", "pages");
    session.enter("Public address", "worlds.test/art");
    session.click(&["Deploy"]);
    session.wait_for("The host has the current version");
    session.wait_for("No problems");
    assert!(
        git(&dir, "-C pages.git show pages:yard/index.html")
            .contains("worlds.test/art/yard/thumbnail.jpg")
    );
    drop(session);

    let mut session = Session::open(&dir, "yard");
    session.enter("Seed", "7");
    session.click(&["Publish"]);
    session.wait_for("http://127.0.0.1:");
    session.click(&["Put it on the web…"]);
    session.wait_for("Visitors still get version 1");
    let copies = ["https://worlds.test/art/yard/", "Copy its public link", "Copy its local link"];
    assert!(copies.iter().all(|label| session.has(label)));
    let code = session.widget("Embed code").value().unwrap();
    assert!(
        code.starts_with(
            r#"<iframe src="https://worlds.test/art/yard/" title="yard" width="960" height="540""#
        ),
        "{code}"
    );
    session.click(&["Deploy"]);
    session.wait_for("Sent 3 files");
    session.enter("Branch", "other");
    session.wait_for("This scene has not been deployed");

    session.click(&["Export this scene as a zip…"]);
    session.enter_path("The file to pack it into", &dir.path("upload"));
    session.wait_for("upload.zip (");
    let archive = zip::ZipArchive::new(fs::File::open(dir.path("upload.zip")).unwrap()).unwrap();
    assert!(archive.index_for_name("current.txt").is_some());
}
