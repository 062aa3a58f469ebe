//! Serves a published site, read-only, to one machine and its LAN.
//!
//! tiny_http has no timeouts and no limits on headers, so run this in a process of its own, and
//! give a public audience a static host instead.

mod range;
mod reply;
mod route;
mod thread_pool;
mod throttle;

pub use throttle::Throttle;

use std::io::{Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use socket2::SockRef;

use reply::Site;
use thread_pool::ThreadPool;
use throttle::ThrottledLink;

const BACKLOG: i32 = 1024;

/// A reader that takes nothing for this long loses its connection, and frees its thread.
const WRITE_TIMEOUT: Duration = Duration::from_secs(60);

/// Between two checks that connections are still taken, and how long one waits for its answer.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
const CHECK_TIMEOUT: Duration = Duration::from_secs(3);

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
    site: Site,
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
            Ok(Self {
                site: Site { folder, link: None },
                address: reachable(listener.local_addr()?),
                listener,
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

    /// Sends everything over one slow link, which all visitors share.
    #[must_use]
    pub fn throttled(mut self, throttle: Throttle) -> Self {
        self.site.link = Some(ThrottledLink::new(throttle));
        self
    }

    /// Serves until the process ends.
    pub fn run(self) -> ! {
        // tiny_http takes two descriptors for a connection, and most systems start a process with 1,024.
        _ = rlimit::increase_nofile_limit(u64::MAX);
        let site = Arc::new(self.site);
        loop {
            // Once it has run out of descriptors, tiny_http accepts no more, and does not always say so.
            let check = |_pool: ThreadPool| loop {
                thread::sleep(CHECK_INTERVAL);
                if let Err(cause) = check_health(self.address) {
                    break cause;
                }
            };
            let cause = ThreadPool::start(&self.listener, self.address, site.clone())
                .map_or_else(|cause| cause, check);
            eprintln!("warning: connections are not being taken ({cause}); listening again");
            thread::sleep(Duration::from_millis(250));
        }
    }
}

/// Fails unless the server answers a new connection.
fn check_health(address: SocketAddr) -> io::Result<()> {
    let mut socket = TcpStream::connect_timeout(&address, CHECK_TIMEOUT)?;
    socket.set_read_timeout(Some(CHECK_TIMEOUT))?;
    socket.write_all(b"HEAD /.check HTTP/1.0\r\n\r\n")?;
    socket.read_exact(&mut [0])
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_connection_sends_at_once_and_gives_up_on_a_reader_that_takes_nothing() {
        let server = Server::bind(".".as_ref(), "127.0.0.1", 0).unwrap();
        let _visitor = TcpStream::connect(server.address).unwrap();
        let (connection, _) = server.listener.accept().unwrap();
        assert_eq!(
            (connection.nodelay().unwrap(), connection.write_timeout().unwrap()),
            (true, Some(WRITE_TIMEOUT))
        );
    }
}
