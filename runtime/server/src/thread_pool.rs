//! The threads that answer requests. One is always free, so a slow reader holds up nobody else.

use std::collections::HashMap;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{io, thread};

use tiny_http::Request;

use crate::reply::{self, Site};

/// A thread that has had no request for this long ends, unless it is needed.
const IDLE_TIMEOUT: Duration = Duration::from_secs(120);

/// Once this is dropped, they go on answering the connections that they have until those fall silent.
pub(crate) struct ThreadPool(Arc<Shared>);

struct Shared {
    server: tiny_http::Server,
    own_address: SocketAddr,
    site: Arc<Site>,
    recent_peers: Mutex<RecentPeers>,
    idle_threads: AtomicUsize,
    is_shut_down: AtomicBool,
}

impl ThreadPool {
    pub(crate) fn start(
        listener: &TcpListener,
        own_address: SocketAddr,
        site: Arc<Site>,
    ) -> io::Result<Self> {
        let shared = Arc::new(Shared {
            server: tiny_http::Server::from_listener(listener.try_clone()?, None)
                .map_err(io::Error::other)?,
            own_address,
            site,
            recent_peers: Mutex::default(),
            idle_threads: AtomicUsize::new(0),
            is_shut_down: AtomicBool::new(false),
        });
        shared.spawn_thread()?;
        Ok(Self(shared))
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.0.is_shut_down.store(true, SeqCst);
    }
}

impl Shared {
    fn spawn_thread(self: &Arc<Self>) -> io::Result<()> {
        let shared = self.clone();
        self.idle_threads.fetch_add(1, SeqCst);
        let spawned = thread::Builder::new().spawn(move || shared.work());
        spawned.map(drop).inspect_err(|_| _ = self.idle_threads.fetch_sub(1, SeqCst))
    }

    fn work(self: &Arc<Self>) {
        loop {
            let next = self.server.recv_timeout(IDLE_TIMEOUT);
            let was_last = self.idle_threads.fetch_sub(1, SeqCst) == 1;
            match next {
                Ok(Some(request)) => {
                    if let Some(Err(cause)) = was_last.then(|| self.spawn_thread()) {
                        eprintln!("warning: requests have to wait: {cause}");
                    }
                    self.answer(request);
                }
                Ok(None) if !was_last || self.is_shut_down.load(SeqCst) => return,
                // The server's own check finds that connections are no longer taken.
                Ok(None) | Err(_) => {}
            }
            self.idle_threads.fetch_add(1, SeqCst);
        }
    }

    fn answer(&self, request: Request) {
        let Some(request) = reply::refuse_body(request) else { return };
        let is_new = |&peer| {
            self.recent_peers.lock().is_ok_and(|mut recent_peers| recent_peers.is_new(peer))
        };
        if request.remote_addr().is_some_and(is_new) {
            // tiny_http's pool can leave a connection queued behind busy threads. One more
            // connection makes it start another thread, which then works off the queue.
            drop(TcpStream::connect_timeout(&self.own_address, Duration::from_secs(1)));
        }
        reply::answer(&self.site, request);
    }
}

/// Tells a connection's first request from its later ones, which tiny_http does not.
#[derive(Default)]
struct RecentPeers(HashMap<SocketAddr, Instant>);

impl RecentPeers {
    /// After a silence this long, the same address may be another connection.
    const MEMORY: Duration = Duration::from_secs(1);

    fn is_new(&mut self, peer: SocketAddr) -> bool {
        if self.0.len() == self.0.capacity() {
            self.0.retain(|_, seen| seen.elapsed() < Self::MEMORY);
        }
        self.0.insert(peer, Instant::now()).is_none_or(|seen| seen.elapsed() >= Self::MEMORY)
    }
}
