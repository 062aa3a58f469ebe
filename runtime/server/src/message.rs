//! A reply that is ready for the wire.

use std::io::{self, BufReader, IoSlice, Read, Seek, SeekFrom, Write};
use std::net::TcpStream;
use std::ops::Range;

use crate::file::{Content, SiteFile};
use crate::throttle::ThrottledLink;

/// A large file is read and sent in pieces of this size.
const STREAMED_BYTES: usize = 256 << 10;

/// An HTTP response whose head has been printed, so that it can be sent many times.
pub(crate) struct Message {
    /// The status line and the headers.
    pub(crate) head: Vec<u8>,
    pub(crate) body: Body,
    /// The reply to a `HEAD`, and a 304, only describe their body.
    pub(crate) sends_body: bool,
}

pub(crate) enum Body {
    Text(&'static str),
    /// A file, and the range of its bytes that was asked for.
    File(SiteFile, Range<u64>),
}

impl Body {
    pub(crate) fn length(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::File(_, bytes) => (bytes.end - bytes.start) as usize,
        }
    }
}

impl Message {
    pub(crate) fn file(&self) -> Option<&SiteFile> {
        match &self.body {
            Body::Text(_) => None,
            Body::File(file, _) => Some(file),
        }
    }

    pub(crate) fn send(
        &self,
        link: Option<&ThrottledLink>,
        mut socket: &TcpStream,
    ) -> io::Result<()> {
        let length = if self.sends_body { self.body.length() } else { 0 };
        let (file, start) = match &self.body {
            Body::Text(text) => {
                return write_together(socket, &self.head, &text.as_bytes()[..length]);
            }
            Body::File(file, bytes) => (file, bytes.start),
        };
        let body: Box<dyn Read> = match &file.content {
            Content::Read(content) => {
                let body = &content[start as usize..][..length];
                if link.is_none() {
                    return write_together(socket, &self.head, body);
                }
                Box::new(body)
            }
            Content::Open(content) => {
                let mut content = content;
                content.seek(SeekFrom::Start(start))?;
                Box::new(content.take(length as u64))
            }
        };
        let mut body: Box<dyn Read> = match link {
            Some(link) => Box::new(link.throttle_body(body)),
            None => body,
        };
        socket.write_all(&self.head)?;
        let sent = io::copy(&mut BufReader::with_capacity(STREAMED_BYTES, &mut body), &mut socket)?;
        // A file that has shrunk leaves the visitor waiting for the rest, until the connection is closed.
        if sent == length as u64 { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}

/// In one call where the socket has room, so that a small reply is one packet.
fn write_together(mut socket: &TcpStream, head: &[u8], body: &[u8]) -> io::Result<()> {
    let written = socket.write_vectored(&[head, body].map(IoSlice::new))?;
    socket.write_all(&head[written.min(head.len())..])?;
    socket.write_all(&body[written.saturating_sub(head.len())..])
}
