//! What rivers from the seed cost: `highlands` beside the same scene with no fresh water.

use farfield_formats::document::Scene;
use farfield_world::features::drainage::{Basin, BasinJob};

use crate::first_ground::first_visit_ms;
use crate::flight::fly_fast;
use crate::support::TestDir;
use crate::{median_ms, percentile, report};

const ROUNDS: usize = 5;

pub(crate) fn run() {
    let dir = TestDir::new();
    let names = ["wet", "dry"];
    names.iter().for_each(|name| _ = dir.run(&format!("new {name} --from highlands")));
    let wet = Scene::load(&dir.path("wet")).unwrap();
    let mut dry = wet.clone();
    (dry.drainage, dry.lakes, dry.rivers) = Default::default();
    dry.save(&dir.path("dry")).unwrap();

    let (land, drainage) = (wet.terrain.into(), wet.drainage.unwrap());
    let job = BasinJob {
        land,
        outlets: Vec::new(),
        sea_level_m: 0.0,
        drainage,
        basin: Basin { x: -1, z: -1 },
    };
    report(
        "solving a basin",
        median_ms(ROUNDS, || _ = std::hint::black_box(job.solve())),
        "ms",
        None,
    );

    names.iter().for_each(|name| _ = dir.run(&format!("publish {name} --out site")));
    let server = dir.serve("site");
    let rounds = Vec::from_iter(
        (0..ROUNDS).map(|_| names.map(|name| first_visit_ms(&format!("{}{name}/", server.url)))),
    );
    let [wet_ms, dry_ms] =
        [0, 1].map(|side| percentile(rounds.iter().map(|round| round[side]).collect(), 0.5));
    report("highlands: first ground", wet_ms, "ms", Some((dry_ms, "no fresh water", 1.25)));
    names.iter().for_each(|name| fly_fast(&format!("highlands, {name}"), dir.bake_folder(name)));
}
