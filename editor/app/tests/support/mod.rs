//! What the tests and the benchmark share: the binary, its server, and Chromium.

mod browsers;
pub(crate) mod chromium;
pub(crate) mod driver;
pub(crate) mod gestures;
pub(crate) mod nginx;
pub(crate) mod relief;
pub(crate) mod spy;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Arc, LazyLock};
use std::time::UNIX_EPOCH;

use farfield_bake::{BakeContext, Baked, Cache, PlayerFiles};
use farfield_formats::document::Scene;
use farfield_formats::stream::Pointer;
use farfield_player::{LinkedPlayer, WebPlayer};
use farfield_samples::Sample;
use tempfile::TempDir;

pub(crate) const FARFIELD: &str = env!("CARGO_BIN_EXE_farfield");

/// A cache for all tests of one build of the binary, so that each sample is baked once and each
/// player compressed once. Those of earlier builds are removed: they may have baked differently.
static SHARED_CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = fs::metadata(FARFIELD).and_then(|about| about.modified()).unwrap();
    let caches = Path::new(env!("CARGO_TARGET_TMPDIR")).join("caches");
    let own = caches.join(built.duration_since(UNIX_EPOCH).unwrap().as_nanos().to_string());
    fs::create_dir_all(&own).unwrap();
    for other in fs::read_dir(caches).unwrap().flatten().filter(|entry| entry.path() != own) {
        // Another test process may be removing it too.
        _ = fs::remove_dir_all(other.path());
    }
    own
});

/// Copies a folder with all that is in it.
pub(crate) fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

/// An empty folder to run commands in. It is removed when its last clone is dropped.
#[derive(Clone)]
pub(crate) struct TestDir {
    folder: Arc<TempDir>,
    /// What the commands take for the user's cache folder.
    cache: PathBuf,
}

impl TestDir {
    pub(crate) fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap().into(), cache: SHARED_CACHE.clone() }
    }

    /// One whose commands start with an empty cache.
    pub(crate) fn uncached() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { cache: folder.path().join("cache"), folder: folder.into() }
    }

    /// One that is never dropped, to be kept in a static. It goes with the shared cache.
    pub(crate) fn lasting() -> Self {
        Self {
            folder: tempfile::tempdir_in(&*SHARED_CACHE).unwrap().into(),
            cache: SHARED_CACHE.clone(),
        }
    }

    /// A new one with the same files.
    pub(crate) fn copy(&self) -> Self {
        let dir = Self::new();
        copy_folder(self.folder.path(), dir.folder.path());
        dir
    }

    /// The bake cache that its commands use.
    pub(crate) fn bake_cache(&self) -> Cache {
        Cache { folder: Some(self.cache.join("farfield/baked")) }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `line` is split at its spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(FARFIELD);
        command
            .args(line.split_whitespace())
            .current_dir(self.folder.path())
            .env("XDG_CACHE_HOME", &self.cache);
        command
    }

    /// The output of a command that must succeed.
    pub(crate) fn run(&self, line: &str) -> String {
        String::from_utf8(self.succeed(line).stdout).unwrap()
    }

    /// The warnings of a command that must succeed.
    pub(crate) fn warnings(&self, line: &str) -> String {
        String::from_utf8(self.succeed(line).stderr).unwrap()
    }

    fn succeed(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "farfield {line}: {complaint}");
        output
    }

    /// A sample, baked.
    pub(crate) fn bake(&self, name: &str) -> Baked {
        let folder = self.path(name);
        Sample::named(name).unwrap().write_into(&folder).unwrap();
        self.bake_folder(name)
    }

    /// The scene in that folder, baked.
    pub(crate) fn bake_folder(&self, name: &str) -> Baked {
        let (folder, context) =
            (self.path(name), BakeContext { cache: &self.bake_cache(), progress: &|_| {} });
        farfield_bake::bake(&Scene::load(&folder).unwrap(), &folder, context).unwrap()
    }

    pub(crate) fn serve(&self, site: &str) -> Served {
        self.serve_with(&format!("{site} --port 0"))
    }

    pub(crate) fn serve_with(&self, arguments: &str) -> Served {
        let mut child = self
            .command(&format!("serve {arguments}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next().and_then(Result::ok);
        Served { child, url: url.expect("the server prints its address") }
    }
}

pub(crate) struct Served {
    child: Child,
    pub(crate) url: String,
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

/// For the player of any scene, with its page. A sample's must also leave room for its manifest in [`FIRST_GROUND_BYTES`].
pub(crate) const PLAYER_BUDGET_BYTES: u64 = 180_000;

/// All that a visit to a sample may take before its first ground.
pub(crate) const FIRST_GROUND_BYTES: u64 = 170_000;

fn measured(player: WebPlayer, measure: fn(&PlayerFiles) -> u64) -> u64 {
    let LinkedPlayer { module, deferred_module, deferred_script } = &player.link().unwrap();
    measure(&PlayerFiles {
        script: WebPlayer::SCRIPT,
        module,
        deferred_module,
        deferred_script,
        api: WebPlayer::API,
    })
}

/// What the first picture takes of a web player, with Brotli, and with a page and a pointer.
pub(crate) fn sent_bytes(player: WebPlayer) -> u64 {
    measured(player, |files| files.sent_bytes())
}

/// What a web player fetches after its first ground, with Brotli.
pub(crate) fn deferred_bytes(player: WebPlayer) -> u64 {
    measured(player, |files| files.deferred_bytes())
}

/// The size of all the code of a site's scene, with Brotli.
pub(crate) fn code_bytes(site: &Path, scene: &str) -> u64 {
    let pointer =
        Pointer::decode(&fs::read(site.join(scene).join("current.txt")).unwrap()).unwrap();
    let packed =
        pointer.player_files().map(|file| site.join(scene).join(file).with_added_extension("br"));
    packed.map(|file| file.metadata().unwrap().len()).sum()
}

/// The size of the web player that a site's scene loads for its first picture, with Brotli.
pub(crate) fn player_bytes(site: &Path, scene: &str) -> u64 {
    let page = fs::read_to_string(site.join(scene).join("index.html")).unwrap();
    let files = page.split('"').filter_map(|text| text.strip_prefix("../"));
    let packed: Vec<_> = files.map(|file| site.join(file).with_added_extension("br")).collect();
    assert_eq!(packed.len(), 2);
    packed.iter().map(|file| file.metadata().unwrap().len()).sum()
}
