//! An engine whose clock, jobs and fetches are in a test's hands, so that a run repeats exactly.

use std::collections::BTreeMap;
use std::sync::Arc;

use farfield_bake::Baked;
use farfield_engine::gpu::Image;
use farfield_engine::{
    Camera, Controls, Engine, Gpu, Lane, Reply, Request, Screen, Stats, Tick, Work,
};
use farfield_formats::stream::BlobId;
use farfield_player::Offscreen;
use image::buffer::ConvertBuffer;
use image::{RgbImage, RgbaImage};

/// How many requests of each lane are under way at once.
const IN_FLIGHT: usize = 16;

const FRAME_MS: f64 = 100.0;

pub(crate) struct Driver {
    pub(crate) engine: Engine,
    pub(crate) camera: Camera,
    pub(crate) size_px: [u32; 2],
    /// Every blob that was fetched, in order.
    pub(crate) fetched: Vec<BlobId>,
    /// The oldest first.
    pub(crate) unanswered: Vec<Request>,
    blobs: BTreeMap<BlobId, Arc<[u8]>>,
    memory_bytes: usize,
    clock_ms: f64,
}

impl Driver {
    pub(crate) fn new(offscreen: &Offscreen, baked: &Baked) -> Self {
        Self::on(offscreen.gpu().clone(), baked)
    }

    pub(crate) fn on(gpu: Gpu, baked: &Baked) -> Self {
        let mut driver = Self {
            engine: Engine::new(gpu, baked.manifest.clone()).unwrap(),
            camera: Controls::new(&baked.manifest).camera,
            size_px: [160, 90],
            fetched: Vec::new(),
            unanswered: Vec::new(),
            blobs: BTreeMap::new(),
            memory_bytes: 0,
            clock_ms: 0.0,
        };
        driver.set_world(baked);
        driver
    }

    pub(crate) fn set_world(&mut self, baked: &Baked) {
        self.blobs.extend(baked.blobs.iter().map(|(id, bytes)| (*id, bytes.clone())));
        self.memory_bytes = usize::from(baked.manifest.drawing.memory_mb) * 1_000_000;
        self.engine.set_world(baked.manifest.clone());
    }

    /// Updates the engine and takes its requests. Every frame must be within the world's memory.
    pub(crate) fn frame(&mut self) -> Stats {
        self.clock_ms += FRAME_MS;
        let (camera, size_px, clock_ms) = (self.camera, self.size_px, self.clock_ms);
        let tick = Tick { camera, size_px, time_s: 0.0, drafts: false, now_ms: &|| clock_ms };
        self.engine.update(&tick).unwrap();
        for lane in [Lane::Network, Lane::Compute] {
            let is_job = |request: &&Request| matches!(request.work, Work::Run(_));
            let is_of_lane = |request: &&Request| is_job(request) == (lane == Lane::Compute);
            let room = IN_FLIGHT - self.unanswered.iter().filter(is_of_lane).count();
            self.unanswered
                .extend(std::iter::from_fn(|| self.engine.next_request(lane)).take(room));
        }
        let cancelled = self.engine.take_cancelled();
        self.unanswered.retain(|request| !cancelled.contains(&request.ticket));
        assert_eq!(self.engine.take_messages(), [""; 0]);
        let stats = self.engine.stats();
        assert!(stats.memory_bytes <= self.memory_bytes, "{stats:?}");
        stats
    }

    /// Does the work of that unanswered request.
    pub(crate) fn answer(&mut self, index: usize) {
        let Request { ticket, work } = self.unanswered.remove(index);
        let mut fetch = |blob| {
            self.fetched.push(blob);
            self.blobs[&blob].to_vec()
        };
        let reply = match work {
            Work::Run(job) => Reply::Bytes(job.run()),
            Work::Fetch(blob) => Reply::Bytes(fetch(blob)),
            Work::FetchImage(blob) => {
                let image = image::load_from_memory(&fetch(blob)).unwrap().into_rgba8();
                Reply::Image(Image { width: image.width(), rgba: image.into_raw() })
            }
        };
        self.engine.deliver(ticket, reply);
    }

    /// Draws the last frame.
    pub(crate) fn draw(&mut self, screen: &mut Screen, is_multisampled: bool) -> RgbImage {
        screen.redraw(self.size_px, is_multisampled, |rect| self.engine.draw(rect)).unwrap();
        let ([width, height], pixels) = screen.pixels();
        RgbaImage::from_raw(width, height, pixels).unwrap().convert()
    }

    /// Answers everything until nothing more is wanted.
    pub(crate) fn settle(&mut self) -> Stats {
        for _ in 0..2000 {
            let stats = self.frame();
            if stats.pending == 0 {
                assert_eq!(stats.tiles_loading, 0, "at rest");
                return stats;
            }
            while !self.unanswered.is_empty() {
                self.answer(0);
            }
        }
        panic!("it never comes to rest: {:?}", self.engine.stats());
    }
}
