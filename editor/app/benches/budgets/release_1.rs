//! The samples as this tree and release 1 publish them. `FARFIELD_RELEASE_1` names that release's binary, and
//! `./dev bench` builds it.

use std::process::Command;

use crate::support::{Served, TestDir};
use crate::{percentile, report};

/// The samples that release 1 has too.
pub(crate) const SAMPLES: [&str; 6] =
    ["valley", "models", "materials", "skies", "planet", "islands"];

const ROUNDS: usize = 3;

pub(crate) struct Sites {
    servers: [Served; 2],
    _dir: TestDir,
}

impl Sites {
    pub(crate) fn publish() -> Self {
        let release_1 = std::env::var_os("FARFIELD_RELEASE_1").expect("FARFIELD_RELEASE_1 is set");
        let dir = TestDir::uncached();
        for name in SAMPLES {
            for line in [format!("new {name} --from {name}"), format!("publish {name} --out old")] {
                let mut command = Command::new(&release_1);
                command
                    .args(line.split(' '))
                    .current_dir(dir.path(""))
                    .env("XDG_CACHE_HOME", dir.path("cache"));
                assert!(command.output().unwrap().status.success(), "release 1: {line}");
            }
            dir.run(&format!("publish {name} --out new"));
        }
        Self { servers: ["new", "old"].map(|site| dir.serve(site)), _dir: dir }
    }

    /// A sample's page: ours, and then release 1's.
    pub(crate) fn links(&self, sample: &str) -> [String; 2] {
        self.servers.each_ref().map(|server| format!("{}{sample}/", server.url))
    }
}

/// Reports the median time of ours beside that of release 1's. The two take turns, so that a slow spell of the machine
/// falls on both.
pub(crate) fn compare<T>(
    what: &str,
    contenders: &[T; 2],
    allowed: f64,
    time_ms: impl Fn(&T) -> f64,
) {
    report_medians(
        what,
        (0..ROUNDS).map(|_| contenders.each_ref().map(&time_ms)).collect(),
        allowed,
    );
}

/// Each round has our time, and then release 1's.
pub(crate) fn report_medians(what: &str, rounds: Vec<[f64; 2]>, allowed: f64) {
    let [ours, theirs] =
        [0, 1].map(|side| percentile(rounds.iter().map(|round| round[side]).collect(), 0.5));
    report(what, ours, "ms", Some((theirs, "release 1", allowed)));
}
