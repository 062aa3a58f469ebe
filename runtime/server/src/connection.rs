//! A visitor's connection, from its first byte until it is closed. Each has a thread, so a slow one holds up no other.

use std::io::{self, Read};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::head::{self, Head, Refusal};
use crate::message::Message;
use crate::reply::{self, Site};
use crate::upstream::Upstream;

/// How long a visitor may go on sending after the last reply. To close a socket with unread bytes would reset it, and
/// lose that reply.
const LINGER: Duration = Duration::from_secs(1);

/// How long a visitor may keep the server waiting before its connection is closed.
#[derive(Clone, Copy, Debug)]
pub struct Timeouts {
    /// For the first byte of a request.
    pub idle: Duration,
    /// For the rest of its head.
    pub head: Duration,
    /// For room to write the next piece of a reply.
    pub write: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        let [idle, head, write] = [15, 10, 60].map(Duration::from_secs);
        Self { idle, head, write }
    }
}

pub(crate) struct Connection {
    socket: TcpStream,
    timeouts: Timeouts,
    /// What has been read, and belongs to no request yet.
    received: Vec<u8>,
}

/// Why no request came.
enum Stop {
    /// The visitor has gone, or has nothing more to ask.
    Silence,
    Refused(Refusal),
}

impl Connection {
    pub(crate) fn new(socket: TcpStream, timeouts: Timeouts) -> io::Result<Self> {
        // With Nagle's algorithm a reply on a kept connection waits 40 ms for an acknowledgement.
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(timeouts.idle))?;
        socket.set_write_timeout(Some(timeouts.write))?;
        Ok(Self { socket, timeouts, received: Vec::new() })
    }

    /// Answers requests until there are no more. An error means that the visitor has gone.
    pub(crate) fn serve(mut self, site: &Site, upstream: &Upstream) -> io::Result<()> {
        loop {
            let head = match self.next_head() {
                Ok(head) => head,
                Err(Stop::Silence) => return Ok(()),
                Err(Stop::Refused(refusal)) => {
                    reply::refuse(site, refusal)?.send(None, &self.socket)?;
                    return self.close();
                }
            };
            reply_to(head.forwarded, site, upstream)?.send(site.link.as_ref(), &self.socket)?;
            if !head.keeps_alive {
                return self.close();
            }
        }
    }

    fn next_head(&mut self) -> Result<Head, Stop> {
        if self.received.is_empty() {
            self.receive().or(Err(Stop::Silence))?;
        }
        let deadline = Instant::now() + self.timeouts.head;
        loop {
            if let Some(head) = head::parse(&self.received).map_err(Stop::Refused)? {
                self.received.drain(..head.length);
                return Ok(head);
            }
            self.receive_by(deadline).map_err(|cause| match cause.kind() {
                io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => {
                    Stop::Refused(Refusal::TooSlow)
                }
                _ => Stop::Silence,
            })?;
        }
    }

    fn close(mut self) -> io::Result<()> {
        self.socket.shutdown(Shutdown::Write)?;
        let deadline = Instant::now() + LINGER;
        while self.receive_by(deadline).is_ok() {
            self.received.clear();
        }
        Ok(())
    }

    /// Waits for more bytes, as long as a connection may be idle.
    fn receive(&mut self) -> io::Result<()> {
        let mut piece = [0; 4096];
        match self.socket.read(&mut piece) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => {
                self.received.extend_from_slice(&piece[..count]);
                Ok(())
            }
            // A process that was stopped and continued finds its reads interrupted.
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => self.receive(),
            Err(cause) => Err(cause),
        }
    }

    fn receive_by(&mut self, deadline: Instant) -> io::Result<()> {
        let left = deadline.checked_duration_since(Instant::now()).filter(|left| !left.is_zero());
        self.socket.set_read_timeout(Some(left.ok_or(io::ErrorKind::TimedOut)?))?;
        self.receive()?;
        self.socket.set_read_timeout(Some(self.timeouts.idle))
    }
}

fn reply_to(head: Vec<u8>, site: &Site, upstream: &Upstream) -> io::Result<Arc<Message>> {
    if let Some(reply) = site.cache.get(&head) {
        return Ok(reply);
    }
    let request = upstream.request(head.clone())?;
    let reply = reply::answer(site, &request).map(Arc::new);
    // The reply goes straight to the visitor. tiny_http would send one of its own for a request that is dropped.
    drop(request.into_writer());
    reply.inspect(|reply| site.cache.insert(head, reply))
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_connection_sends_at_once() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let _visitor = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let connection = Connection::new(listener.accept().unwrap().0, Timeouts::default());
        assert!(connection.unwrap().socket.nodelay().unwrap());
    }
}
