//! What a player fetches of painted and imported ground, and when.

use std::collections::BTreeSet;

use farfield_bake::Baked;
use farfield_engine::{Camera, Engine, Lane, Reply, Request, Tick, Work};
use farfield_formats::stream::BlobId;
use farfield_player::{Offscreen, steady_clock_ms};
use farfield_world::Generator;
use glam::{DVec3, dvec3};

use super::*;

/// `dunes` with 1025 x 1025 heights of `alpine`, 8 m apart, from the origin on.
fn imported_mountains() -> Baked {
    let dir = TestDir::new();
    let lines = [
        "new alpine --from alpine",
        "export alpine -o peaks.png --region 0,0,8192 --samples 1025",
        "new dunes --from dunes",
        "import dunes peaks.png",
    ];
    lines.into_iter().for_each(|line| _ = dir.run(line));
    dir.bake_folder("dunes")
}

/// An engine whose jobs are run at once, and whose fetches are answered when the test says.
struct Visit<'a> {
    baked: &'a Baked,
    engine: Engine,
    camera: Camera,
    unanswered: Vec<Request>,
    fetched: BTreeSet<BlobId>,
}

impl<'a> Visit<'a> {
    fn new(offscreen: &Offscreen, baked: &'a Baked, eye_m: DVec3) -> Self {
        let mut world = baked.manifest.clone();
        world.drawing.view_distance_m = 40_000.0;
        let (engine, camera) = (
            Engine::new(offscreen.gpu().clone(), world).unwrap(),
            Camera { eye_m, fov_deg: 50.0, ..Camera::default() },
        );
        Self { baked, engine, camera, unanswered: Vec::new(), fetched: BTreeSet::new() }
    }

    /// Does all that can be done without the network.
    fn work(&mut self) {
        let tick = Tick {
            camera: self.camera,
            size_px: [160, 90],
            time_s: 0.0,
            drafts: true,
            now_ms: &steady_clock_ms,
        };
        loop {
            self.engine.update(&tick).unwrap();
            self.unanswered.extend(std::iter::from_fn(|| self.engine.next_request(Lane::Network)));
            let Some(Request { ticket, work: Work::Run(job) }) =
                self.engine.next_request(Lane::Compute)
            else {
                break;
            };
            self.engine.deliver(ticket, Reply::Bytes(job.run()));
        }
    }

    /// One round trip.
    fn answer(&mut self) {
        for Request { ticket, work } in std::mem::take(&mut self.unanswered) {
            let Work::Fetch(blob) = work else { panic!("only chunks are fetched") };
            assert!(self.fetched.insert(blob), "a chunk was fetched twice");
            self.engine.deliver(ticket, Reply::Bytes(self.baked.blobs[&blob].to_vec()));
        }
        self.work();
    }

    fn load(&mut self) {
        self.work();
        while !self.unanswered.is_empty() {
            self.answer();
        }
    }

    fn bytes(&self) -> usize {
        self.fetched.iter().map(|blob| self.baked.blobs[blob].len()).sum()
    }

    fn miss_m(&self, at_m: DVec3) -> f32 {
        (self.engine.height_under(at_m).unwrap()
            - Generator::of(&self.baked.land).height_at(at_m.x, at_m.z))
        .abs()
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn imported_ground_comes_coarse_first_and_only_where_it_is_seen() {
    let (baked, offscreen, summit) =
        (imported_mountains(), Offscreen::new().unwrap(), dvec3(4096.0, 0.0, 4096.0));
    let whole: usize = baked.blobs.values().map(|blob| blob.len()).sum();

    let mut elsewhere = Visit::new(&offscreen, &baked, dvec3(200_000.0, 300.0, 0.0));
    elsewhere.load();
    assert!(elsewhere.fetched.is_empty() && elsewhere.engine.stats().tiles_ready > 4);

    // There is ground to draw before any answer, and the mountains are in it after one.
    let mut afar = Visit::new(&offscreen, &baked, dvec3(4096.0, 2000.0, 30_000.0));
    afar.work();
    assert!(afar.unanswered.len() == 1 && afar.miss_m(summit) > 300.0, "{}", afar.miss_m(summit));
    afar.answer();
    assert!(
        afar.miss_m(summit) < 30.0 && afar.bytes() < 20_000,
        "{} m, {} B",
        afar.miss_m(summit),
        afar.bytes()
    );
    afar.load();
    assert!(afar.bytes() < whole / 10, "{} of {whole} B", afar.bytes());

    let ground_m = Generator::of(&baked.land).height_at(summit.x, summit.z);
    let mut near =
        Visit::new(&offscreen, &baked, summit + dvec3(0.0, f64::from(ground_m) + 10.0, 60.0));
    near.load();
    assert!(
        near.miss_m(summit) < 0.1 && near.bytes() < whole * 4 / 5,
        "{} m, {} of {whole} B",
        near.miss_m(summit),
        near.bytes()
    );
}
