//! Serves a published site, read-only, to one machine and its LAN.
//!
//! tiny_http has no timeouts and no limits on headers, so run this in a process of its own, and
//! give a public audience a static host instead.

mod reply;
mod route;

use std::collections::HashMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{io, thread};

use socket2::SockRef;

const BACKLOG: i32 = 1024;

/// A reader that takes nothing for this long loses its connection, and frees its thread.
const WRITE_TIMEOUT: Duration = Duration::from_secs(60);

/// Why a server could not start.
#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    /// The folder is missing or unreadable.
    #[error("{}: {cause}", site.display())]
    Site {
        /// The folder.
        site: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Another program has the port.
    #[error("port {0} is in use: stop the program that has it, or choose another with --port")]
    PortInUse(u16),
    /// The address cannot be listened on.
    #[error("cannot listen on {host}, port {port}: {cause}")]
    Listen {
        /// As it was given.
        host: String,
        /// As it was given.
        port: u16,
        /// What the system said.
        cause: io::Error,
    },
}

/// A site with its port open.
pub struct Server {
    site: Arc<Path>,
    listener: TcpListener,
    address: SocketAddr,
}

impl Server {
    /// Port 0 takes any that is free.
    pub fn bind(site: &Path, host: &str, port: u16) -> Result<Self, ServeError> {
        let folder = site.read_dir().and_then(|_| site.canonicalize());
        let folder = folder.map_err(|cause| ServeError::Site { site: site.into(), cause })?;
        let listen = || {
            let listener = TcpListener::bind((host, port))?;
            // Connections inherit these. With Nagle's algorithm a reply on a kept connection
            // waits 40 ms for an acknowledgement.
            let socket = SockRef::from(&listener);
            socket.set_tcp_nodelay(true)?;
            socket.set_write_timeout(Some(WRITE_TIMEOUT))?;
            socket.listen(BACKLOG)?;
            Ok(Self { site: folder.into(), address: reachable(listener.local_addr()?), listener })
        };
        listen().map_err(|cause: io::Error| match cause.kind() {
            io::ErrorKind::AddrInUse => ServeError::PortInUse(port),
            _ => ServeError::Listen { host: host.into(), port, cause },
        })
    }

    /// Where this machine finds the site, ending in a slash.
    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Serves until the process ends.
    pub fn run(self) -> ! {
        loop {
            // tiny_http stops accepting after one error, such as running out of descriptors.
            eprintln!("warning: {}; listening again", self.serve_until_error());
            thread::sleep(Duration::from_millis(250));
        }
    }

    fn serve_until_error(&self) -> io::Error {
        let start = || {
            tiny_http::Server::from_listener(self.listener.try_clone()?, None)
                .map_err(io::Error::other)
        };
        let server = match start() {
            Ok(server) => server,
            Err(cause) => return cause,
        };
        let mut arrivals = Arrivals::default();
        loop {
            let request = match server.recv() {
                Ok(request) => request,
                Err(cause) => return cause,
            };
            let Some(request) = reply::refuse_body(request) else { continue };
            let (site, own_address) = (self.site.clone(), self.address);
            let is_new = request.remote_addr().is_some_and(|&peer| arrivals.is_new(peer));
            // A thread for each request, so that a slow reader holds up nobody else.
            let answering = thread::Builder::new().spawn(move || {
                if is_new {
                    // tiny_http's pool can leave a connection queued behind busy threads. One more
                    // connection makes it start another thread, which then works off the queue.
                    drop(TcpStream::connect_timeout(&own_address, Duration::from_secs(1)));
                }
                reply::answer(&site, request);
            });
            if let Err(cause) = answering {
                eprintln!("warning: a request was dropped: {cause}");
            }
        }
    }
}

/// A listener on every interface is reached through loopback.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        let loopback: IpAddr =
            if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() };
        address.set_ip(loopback);
    }
    address
}

/// Tells a connection's first request from its later ones, which tiny_http does not.
#[derive(Default)]
struct Arrivals(HashMap<SocketAddr, Instant>);

impl Arrivals {
    /// After a silence this long, the same address may be another connection.
    const MEMORY: Duration = Duration::from_secs(1);

    fn is_new(&mut self, peer: SocketAddr) -> bool {
        if self.0.len() == self.0.capacity() {
            self.0.retain(|_, seen| seen.elapsed() < Self::MEMORY);
        }
        self.0.insert(peer, Instant::now()).is_none_or(|seen| seen.elapsed() >= Self::MEMORY)
    }
}
