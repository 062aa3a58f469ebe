//! Does the engine's requests on threads.

use std::collections::{HashMap, HashSet};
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

/// So many fetches that have failed wait for their next try without holding up the others.
const MAX_FAILING: usize = 30;

/// The pause after a failed fetch doubles from the first of these to the second.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(8)];

/// With fetches failing and no result for this long, loading has stalled.
const STALL: Duration = Duration::from_secs(2);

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

enum Answer {
    Done(Reply),
    /// The blob could not be fetched, for that reason, and is being tried again.
    Failing(String),
}

/// What a thread needs to do requests.
#[derive(Clone)]
struct Worker<Wake> {
    blobs: Blobs,
    answers: Sender<(Ticket, Answer)>,
    wake: Wake,
    fetched_bytes: Arc<AtomicU64>,
    retries: Arc<AtomicBool>,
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
    replies: Receiver<(Ticket, Answer)>,
    fetched_bytes: Arc<AtomicU64>,
    retries: Arc<AtomicBool>,
    failing: HashSet<Ticket>,
    last_result: Instant,
    warnings: Vec<String>,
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
        let (fetched_bytes, retries) = Default::default();
        let worker = Worker { blobs, answers, wake, fetched_bytes, retries };
        let pool = |lane, threads: usize, capacity| {
            let (queue, inbox) = channel::<Queued>();
            let inbox = Arc::new(Mutex::new(inbox));
            for _ in 0..threads {
                let (inbox, worker) = (inbox.clone(), worker.clone());
                thread::spawn(move || {
                    while let Some(queued) = inbox.lock().ok().and_then(|inbox| inbox.recv().ok()) {
                        worker.take(queued);
                    }
                });
            }
            Pool { lane, queue, capacity, open: HashMap::new() }
        };
        let pools = [
            pool(Lane::Network, NETWORK_THREADS, NETWORK_THREADS),
            pool(Lane::Compute, workers, workers * JOBS_PER_THREAD),
        ];
        let Worker { fetched_bytes, retries, .. } = worker;
        let (failing, warnings) = Default::default();
        Self {
            pools,
            replies,
            fetched_bytes,
            retries,
            failing,
            last_result: Instant::now(),
            warnings,
        }
    }

    /// Has it try a blob again for as long as the engine wants it, and not report it as failed.
    #[must_use]
    pub fn retrying(self) -> Self {
        self.retries.store(true, Relaxed);
        self
    }

    /// Why blobs are being tried again. It tells of the first of each outage.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Gives the engine what has finished. Call it before an update.
    pub fn deliver(&mut self, engine: &mut Engine) {
        self.wait_and_deliver(engine, Duration::ZERO);
    }

    /// The same, after waiting up to `patience` for the first thing to finish.
    pub(super) fn wait_and_deliver(&mut self, engine: &mut Engine, mut patience: Duration) {
        while let Ok((ticket, answer)) = self.replies.recv_timeout(std::mem::take(&mut patience)) {
            match answer {
                Answer::Done(reply) => {
                    self.close(ticket);
                    self.last_result = Instant::now();
                    engine.deliver(ticket, reply);
                }
                Answer::Failing(why) if self.pools[0].open.contains_key(&ticket) => {
                    self.warnings.extend(self.failing.is_empty().then_some(why));
                    self.failing.insert(ticket);
                }
                Answer::Failing(_) => {}
            }
        }
        engine.set_stalled(!self.failing.is_empty() && self.last_result.elapsed() > STALL);
    }

    /// Drops what the engine no longer wants, and starts what it does. Call it after an update.
    pub fn dispatch(&mut self, engine: &mut Engine) {
        for ticket in engine.take_cancelled() {
            self.close(ticket).inspect(|cancelled| cancelled.store(true, Relaxed));
        }
        for pool in &mut self.pools {
            let waiting = if pool.lane == Lane::Network { self.failing.len() } else { 0 };
            while pool.open.len() < pool.capacity + waiting.min(MAX_FAILING) {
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
        self.failing.remove(&ticket);
        self.pools.iter_mut().find_map(|pool| pool.open.remove(&ticket))
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        let open = self.pools.iter().flat_map(|pool| pool.open.values());
        open.for_each(|cancelled| cancelled.store(true, Relaxed));
    }
}

impl<Wake: Fn() + Clone + Send + 'static> Worker<Wake> {
    fn take(&self, queued: Queued) {
        if queued.cancelled.load(Relaxed) {
            return;
        }
        let ticket = queued.request.ticket;
        match self.perform(&queued.request.work).map_err(|why| format!("{why:#}")) {
            Ok(reply) => self.answer(ticket, Answer::Done(reply)),
            Err(why) if self.retries.load(Relaxed) => {
                self.answer(ticket, Answer::Failing(why));
                let worker = self.clone();
                thread::spawn(move || worker.retry(queued));
            }
            Err(why) => self.answer(ticket, Answer::Done(Reply::Failed(why))),
        }
    }

    fn retry(&self, Queued { request, cancelled }: Queued) {
        let [mut pause, longest] = PAUSES;
        while !cancelled.load(Relaxed) {
            thread::sleep(pause);
            pause = longest.min(pause * 2);
            if let Ok(reply) = self.perform(&request.work) {
                return self.answer(request.ticket, Answer::Done(reply));
            }
        }
    }

    /// Fails only if a blob cannot be fetched.
    fn perform(&self, work: &Work) -> Result<Reply> {
        let fetch = |blob| {
            (self.blobs)(blob)
                .inspect(|bytes| _ = self.fetched_bytes.fetch_add(bytes.len() as u64, Relaxed))
        };
        Ok(match work {
            Work::Fetch(blob) => Reply::Bytes(fetch(*blob)?),
            Work::FetchImage(blob) => match image::load_from_memory(&fetch(*blob)?) {
                Ok(image) => Reply::Image(Image {
                    width: image.width(),
                    rgba: image.into_rgba8().into_raw(),
                }),
                Err(why) => Reply::Failed(why.to_string()),
            },
            Work::Run(job) => Reply::Bytes(job.run()),
        })
    }

    fn answer(&self, ticket: Ticket, answer: Answer) {
        // Sending fails only once the loader has gone.
        if self.answers.send((ticket, answer)).is_ok() {
            (self.wake)();
        }
    }
}
