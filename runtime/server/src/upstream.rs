//! tiny_http, behind the server's limits.
//!
//! tiny_http reads whatever a socket sends, for as long as that takes, and allocates the length that an upload declares.
//! It cannot be given a socket that has been checked. So it has just one client, this module, which pipelines the
//! checked heads of all visitors over one connection.

use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread;
use std::time::Duration;

use tiny_http::Request;

/// A head comes back within microseconds. After this long, tiny_http has dropped the connection.
const PATIENCE: Duration = Duration::from_secs(10);

/// A head, and where its request goes.
struct Forwarded {
    head: Vec<u8>,
    back: SyncSender<Request>,
}

#[derive(Clone)]
pub(crate) struct Upstream(Sender<Forwarded>);

impl Upstream {
    pub(crate) fn start() -> io::Result<Self> {
        let (mut pipeline, (sender, queue)) = (Pipeline::open()?, channel());
        thread::Builder::new().spawn(move || {
            while let Err(cause) = pipeline.run(&queue) {
                eprintln!("warning: requests were dropped: {cause}");
                // If this fails, so does the next batch, which leads here again.
                pipeline = Pipeline::open().unwrap_or(pipeline);
            }
        })?;
        Ok(Self(sender))
    }

    /// The request that tiny_http reads from a [checked head](crate::head::Head::forwarded).
    pub(crate) fn request(&self, head: Vec<u8>) -> io::Result<Request> {
        let (back, parsed) = sync_channel(1);
        self.0.send(Forwarded { head, back }).or(Err(io::ErrorKind::BrokenPipe))?;
        Ok(parsed.recv().or(Err(io::ErrorKind::BrokenPipe))?)
    }
}

struct Pipeline {
    server: tiny_http::Server,
    socket: TcpStream,
}

impl Pipeline {
    fn open() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let socket = TcpStream::connect(listener.local_addr()?)?;
        socket.set_nodelay(true)?;
        let server = tiny_http::Server::from_listener(listener.try_clone()?, None)
            .map_err(io::Error::other)?;
        let mut pipeline = Self { server, socket };
        // Once this has come back, tiny_http has accepted the connection.
        pipeline.socket.write_all(b"HEAD / HTTP/1.1\r\n\r\n")?;
        drop(pipeline.next_request()?.into_writer());
        // No other program is to reach it. tiny_http closes its port at the first accept that fails.
        listener.set_nonblocking(true)?;
        drop(TcpStream::connect(listener.local_addr()?)?);
        Ok(pipeline)
    }

    /// Forwards heads until the queue ends. Those that gather meanwhile go in one write.
    fn run(&mut self, queue: &Receiver<Forwarded>) -> io::Result<()> {
        while let Ok(first) = queue.recv() {
            let batch: Vec<_> = [first].into_iter().chain(queue.try_iter()).collect();
            let heads: Vec<&[u8]> = batch.iter().map(|forwarded| &*forwarded.head).collect();
            self.socket.write_all(&heads.concat())?;
            for Forwarded { back, .. } in batch {
                // The connection's thread is waiting for it, so this cannot fail.
                _ = back.send(self.next_request()?);
            }
        }
        Ok(())
    }

    fn next_request(&self) -> io::Result<Request> {
        match self.server.recv_timeout(PATIENCE) {
            // This is the accept that closed the port.
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => self.next_request(),
            received => Ok(received?.ok_or(io::ErrorKind::TimedOut)?),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::head;

    #[test]
    fn tiny_http_reads_every_head_that_passes_the_check() {
        let upstream = Upstream::start().unwrap();
        let name = "Host|Range|If-Range|Expect|Connection|Upgrade|TE|[!-9;-~]{1,4}";
        let value = "close|upgrade|100-continue|[\t -~]{0,12}";
        let header = format!("({name}):({value})\r?\n");
        let text = format!(
            "(\r\n)?(GET|[A-Z!~]{{1,5}}) [!-~]{{1,12}} HTTP/1\\.[01]\r?\n({header}){{0,5}}\r?\n"
        );
        proptest!(|(text in prop::string::string_regex(&text).unwrap())| {
            let head = head::parse(text.as_bytes());
            prop_assume!(head.is_ok());
            let request = upstream.request(head.unwrap().unwrap().forwarded).unwrap();
            prop_assert_eq!(Some(request.url()), text.split(' ').nth(1));
            drop(request.into_writer());
        });
    }

    #[test]
    fn its_port_closes_behind_its_one_client() {
        let mut pipeline = Pipeline::open().unwrap();
        let port = pipeline.socket.peer_addr().unwrap();
        let is_refused = |_| {
            thread::sleep(Duration::from_millis(20));
            TcpStream::connect(port).is_err()
        };
        assert!((0..500).any(is_refused));
        pipeline.socket.write_all(b"GET /on HTTP/1.1\r\n\r\n").unwrap();
        assert_eq!(pipeline.next_request().unwrap().url(), "/on");
    }
}
