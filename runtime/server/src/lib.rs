//! Serves a published site, read-only, to one machine and its LAN.
//!
//! It has no TLS and takes a thread for each connection, so give a public audience a static host instead.

mod cache;
mod connection;
mod file;
mod head;
mod headers;
mod message;
mod range;
mod reply;
mod route;
mod throttle;
mod upstream;

pub use connection::Timeouts;
pub use headers::{cache_control, media_type};
pub use throttle::Throttle;

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use socket2::SockRef;

use cache::ReplyCache;
use connection::Connection;
use reply::Site;
use throttle::ThrottledLink;
use upstream::Upstream;

const BACKLOG: i32 = 1024;

/// After a connection could not be taken, as when there are no descriptors left.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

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

/// How a server behaves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Sends everything over one slow link, which all visitors share.
    pub throttle: Option<Throttle>,
    /// Lets pages of any origin read the site.
    pub cors: bool,
    /// While it listens on loopback, it answers only requests that name this computer. Any web page could otherwise
    /// read the site, by pointing a name of its own at 127.0.0.1 (DNS rebinding).
    pub checks_host: bool,
    /// When it gives up on a visitor.
    pub timeouts: Timeouts,
}

/// A site with its port open.
pub struct Server {
    site: Arc<Site>,
    listener: TcpListener,
    address: SocketAddr,
    upstream: Upstream,
    timeouts: Timeouts,
}

impl Server {
    /// Port 0 takes any that is free.
    pub fn bind(site: &Path, host: &str, port: u16, options: Options) -> Result<Self, ServeError> {
        let folder = site.read_dir().and_then(|_| site.canonicalize());
        let folder = folder.map_err(|cause| ServeError::Site { site: site.into(), cause })?;
        let listen = || {
            let listener = TcpListener::bind((host, port))?;
            SockRef::from(&listener).listen(BACKLOG)?;
            let address = listener.local_addr()?;
            let site = Site {
                folder,
                link: options.throttle.map(ThrottledLink::new),
                cors: options.cors,
                checks_host: options.checks_host && address.ip().is_loopback(),
                cache: ReplyCache::default(),
            };
            Ok(Self {
                site: Arc::new(site),
                listener,
                address: reachable(address),
                upstream: Upstream::start()?,
                timeouts: options.timeouts,
            })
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
        // Most systems start a process with 1,024 descriptors.
        _ = rlimit::increase_nofile_limit(u64::MAX);
        let mut was_failing = false;
        loop {
            let outcome = self.accept();
            if let Err(cause) = &outcome {
                if !was_failing {
                    eprintln!(
                        "warning: connections are not being taken ({cause}); listening again"
                    );
                }
                thread::sleep(ACCEPT_PAUSE);
            }
            was_failing = outcome.is_err();
        }
    }

    fn accept(&self) -> io::Result<()> {
        let (socket, _) = self.listener.accept()?;
        let (site, upstream, timeouts) = (self.site.clone(), self.upstream.clone(), self.timeouts);
        // The thread's error means that the visitor has gone, and there is nobody left to tell.
        let serve = move || Connection::new(socket, timeouts)?.serve(&site, &upstream);
        thread::Builder::new().spawn(serve).map(drop)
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
