//! Does the engine's requests on threads.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, LazyLock, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use farfield_engine::gpu::Image;
use farfield_engine::{Engine, Lane, Reply, Request, Ticket, Work};
use farfield_formats::stream::BlobId;

const NETWORK_THREADS: usize = 3;
const MAX_WORKERS: usize = 8;

/// Requests are handed out once a frame, so each thread is given enough to last a slow one.
const JOBS_PER_THREAD: usize = 12;

/// Where blobs come from: a server, a folder or memory. It may block.
pub type Blobs = Arc<dyn Fn(BlobId) -> Result<Vec<u8>> + Send + Sync>;

/// Milliseconds since the first call.
pub fn steady_clock_ms() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64() * 1000.0
}

struct Queued {
    request: Request,
    cancelled: Arc<AtomicBool>,
}

struct Pool {
    lane: Lane,
    queue: Sender<Queued>,
    capacity: usize,
    /// For each request that has not been answered, the flag that cancels it.
    open: HashMap<Ticket, Arc<AtomicBool>>,
}

/// Threads that fetch and compute for one engine. They end when it is dropped.
pub struct Loader {
    pools: [Pool; 2],
    replies: Receiver<(Ticket, Reply)>,
    fetched_bytes: Arc<AtomicU64>,
}

impl Loader {
    /// `wake` is called from a thread whenever there is something to [`deliver`](Self::deliver).
    pub fn new(blobs: Blobs, wake: impl Fn() + Clone + Send + 'static) -> Self {
        // A worker that shares the drawing thread's core takes it for milliseconds at a time.
        Self::sparing_cores(1, blobs, wake)
    }

    pub(super) fn sparing_cores(
        spared: usize,
        blobs: Blobs,
        wake: impl Fn() + Clone + Send + 'static,
    ) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers = cores.saturating_sub(spared).clamp(1, MAX_WORKERS);
        let (answers, replies) = channel();
        let fetched_bytes = Arc::new(AtomicU64::new(0));
        let pool = |lane, threads: usize, capacity| {
            let (queue, inbox) = channel::<Queued>();
            let inbox = Arc::new(Mutex::new(inbox));
            for _ in 0..threads {
                let (inbox, answers, wake) = (inbox.clone(), answers.clone(), wake.clone());
                let (blobs, fetched_bytes) = (blobs.clone(), fetched_bytes.clone());
                let fetch = move |blob| {
                    blobs(blob)
                        .inspect(|bytes| _ = fetched_bytes.fetch_add(bytes.len() as u64, Relaxed))
                };
                thread::spawn(move || {
                    while let Some(Queued { request, cancelled }) =
                        inbox.lock().ok().and_then(|inbox| inbox.recv().ok())
                    {
                        if !cancelled.load(Relaxed) {
                            let reply = perform(&request.work, &fetch)
                                .unwrap_or_else(|why| Reply::Failed(format!("{why:#}")));
                            if answers.send((request.ticket, reply)).is_err() {
                                break;
                            }
                            wake();
                        }
                    }
                });
            }
            Pool { lane, queue, capacity, open: HashMap::new() }
        };
        let pools = [
            pool(Lane::Network, NETWORK_THREADS, NETWORK_THREADS),
            pool(Lane::Compute, workers, workers * JOBS_PER_THREAD),
        ];
        Self { pools, replies, fetched_bytes }
    }

    /// Gives the engine what has finished. Call it before an update.
    pub fn deliver(&mut self, engine: &mut Engine) {
        self.wait_and_deliver(engine, Duration::ZERO);
    }

    /// The same, after waiting up to `patience` for the first thing to finish.
    pub(super) fn wait_and_deliver(&mut self, engine: &mut Engine, mut patience: Duration) {
        while let Ok((ticket, reply)) = self.replies.recv_timeout(std::mem::take(&mut patience)) {
            self.close(ticket);
            engine.deliver(ticket, reply);
        }
    }

    /// Drops what the engine no longer wants, and starts what it does. Call it after an update.
    pub fn dispatch(&mut self, engine: &mut Engine) {
        for ticket in engine.take_cancelled() {
            self.close(ticket).inspect(|cancelled| cancelled.store(true, Relaxed));
        }
        for pool in &mut self.pools {
            while pool.open.len() < pool.capacity {
                let Some(request) = engine.next_request(pool.lane) else { break };
                let (ticket, cancelled) = (request.ticket, Arc::new(AtomicBool::new(false)));
                pool.open.insert(ticket, cancelled.clone());
                if pool.queue.send(Queued { request, cancelled }).is_err() {
                    engine.deliver(ticket, Reply::Failed("its threads have stopped".into()));
                }
            }
        }
    }

    /// The size of all the blobs that have been fetched.
    pub fn fetched_bytes(&self) -> u64 {
        self.fetched_bytes.load(Relaxed)
    }

    fn close(&mut self, ticket: Ticket) -> Option<Arc<AtomicBool>> {
        self.pools.iter_mut().find_map(|pool| pool.open.remove(&ticket))
    }
}

fn perform(work: &Work, fetch: &impl Fn(BlobId) -> Result<Vec<u8>>) -> Result<Reply> {
    Ok(match work {
        Work::Fetch(blob) => Reply::Bytes(fetch(*blob)?),
        Work::FetchImage(blob) => {
            let image = image::load_from_memory(&fetch(*blob)?)?.into_rgba8();
            Reply::Image(Image { width: image.width(), rgba: image.into_raw() })
        }
        Work::Run(job) => Reply::Bytes(job.run()),
    })
}
