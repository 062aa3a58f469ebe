//! What the tests and the benchmark share: the binary, its server, and Chromium.

pub(crate) mod chromium;
pub(crate) mod nginx;
pub(crate) mod relief;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use farfield_bake::{Baked, Cache, Oven, PlayerFiles};
use farfield_formats::document::Scene;
use farfield_player::WebPlayer;
use farfield_samples::Sample;
use tempfile::TempDir;

pub(crate) const FARFIELD: &str = env!("CARGO_BIN_EXE_farfield");

/// An empty folder to run commands in.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `line` is split at its spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(FARFIELD);
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path())
            .env("XDG_CACHE_HOME", self.path("cache"));
        command
    }

    /// The output of a command that must succeed.
    pub(crate) fn run(&self, line: &str) -> String {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        assert!(status.success(), "farfield {line}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// A sample, baked.
    pub(crate) fn bake(&self, name: &str) -> Baked {
        let folder = self.path(name);
        Sample::named(name).unwrap().write_into(&folder).unwrap();
        self.bake_folder(name)
    }

    /// The scene in that folder, baked.
    pub(crate) fn bake_folder(&self, name: &str) -> Baked {
        let (folder, oven) =
            (self.path(name), Oven { cache: &Cache::default(), progress: &|_| {} });
        farfield_bake::bake(&Scene::load(&folder).unwrap(), &folder, oven).unwrap()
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

/// A web player's size with Brotli, with a page and a pointer.
pub(crate) fn sent_bytes(player: WebPlayer) -> u64 {
    PlayerFiles { script: WebPlayer::SCRIPT, module: player.module(), api: WebPlayer::API }
        .sent_bytes()
}

/// The size of the web player that a site's scene loads, with Brotli.
pub(crate) fn player_bytes(site: &Path, scene: &str) -> u64 {
    let page = fs::read_to_string(site.join(scene).join("index.html")).unwrap();
    let files = page.split('"').filter_map(|text| text.strip_prefix("../"));
    let packed: Vec<_> = files.map(|file| site.join(file).with_added_extension("br")).collect();
    assert_eq!(packed.len(), 2);
    packed.iter().map(|file| file.metadata().unwrap().len()).sum()
}
