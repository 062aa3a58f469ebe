//! The hash that tells whether the committed web players are stale.

use std::path::Path;
use std::process::Command;

use super::*;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn run_in(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn copy_of_the_repository() -> TestDir {
    let (dir, root) = (TestDir::new(), Path::new(ROOT));
    let files =
        run_in(root, "git", &["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for file in files.split('\0').filter(|file| root.join(file).is_file()) {
        fs::create_dir_all(dir.path(file).parent().unwrap()).unwrap();
        fs::copy(root.join(file), dir.path(file)).unwrap();
    }
    dir
}

#[test]
#[ignore = "needs bash and git: run ./dev test"]
fn it_follows_all_that_the_players_are_built_from_and_nothing_else() {
    let dir = copy_of_the_repository();
    let hash_in = |folder: &Path| run_in(folder, "bash", &["runtime/player/build.sh", "hash"]);
    let mut hash = hash_in(&dir.path(""));
    assert_eq!(hash, hash_in(ROOT.as_ref()));

    let mut changes_with = |edits: &[[&str; 3]]| {
        for [file, old, new] in edits {
            let text = fs::read_to_string(dir.path(file)).unwrap();
            assert!(text.contains(old), "{file} has no {old}");
            fs::write(dir.path(file), text.replacen(old, new, 1)).unwrap();
        }
        run_in(&dir.path(""), "cargo", &["update", "--workspace", "--offline"]);
        let earlier = std::mem::replace(&mut hash, hash_in(&dir.path("")));
        earlier != hash
    };
    let more = "[dependencies]\nstrsim.workspace = true";
    assert!(!changes_with(&[
        ["editor/app/Cargo.toml", "[dependencies]", more],
        ["Cargo.toml", "[workspace.dependencies]", "[workspace.dependencies]\nunused = \"1\""],
        ["Cargo.toml", "[profile.dev]", "[profile.dev]\nincremental = false"],
        ["formats/src/document/mod.rs", "mod ", "mod  "],
        ["runtime/player/web/package.json", "\"eslint\": \"", "\"eslint\": \"^"],
    ]));
    for edit in [
        ["runtime/player/build.sh", "-Oz -Oz", "-Oz"],
        ["runtime/player/bindgen/examples/bindgen.rs", "fn ", "fn  "],
        ["runtime/player/web/package.json", "\"binaryen\": \"", "\"binaryen\": \"^"],
        ["runtime/engine/Cargo.toml", "[dependencies]", more],
        ["runtime/world/src/lib.rs", "mod ", "mod  "],
        ["Cargo.toml", "lto = true", "lto = false"],
    ] {
        assert!(changes_with(&[edit]), "{edit:?}");
    }
}
