//! Finds public test files. The tests of the whole product use this too.

use std::path::{Path, PathBuf};

/// A folder of public test files, which are not part of the project. A contributor may lack them. CI has
/// them if it has `../shared` at all, and there a missing folder fails the test.
pub(crate) fn corpus(name: &str) -> Option<PathBuf> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    find_corpus(&shared, name, std::env::var_os("CI").is_some())
        .unwrap_or_else(|why| panic!("{why}"))
}

pub(crate) fn find_corpus(
    shared: &Path,
    name: &str,
    is_ci: bool,
) -> Result<Option<PathBuf>, String> {
    let folder = shared.join("corpus").join(name);
    if folder.is_dir() {
        return Ok(Some(folder));
    } else if is_ci && shared.is_dir() {
        return Err(format!("../shared/corpus/{name} is missing"));
    }
    // Straight to the terminal: the test runner hides what a passing test prints.
    let notice =
        format!("SKIPPED: a test of public files, since ../shared/corpus/{name} is absent\n");
    std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    Ok(None)
}
