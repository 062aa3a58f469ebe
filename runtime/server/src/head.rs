//! Checks the head of a request, which is its first line and its headers, before tiny_http sees it.

/// The longest head that is taken. Browsers send about 1 kB, and cookies for the same host add to that.
pub(crate) const MAX_HEAD_BYTES: usize = 16 << 10;
const MAX_HEADERS: usize = 100;

/// A request with a body of up to this length is answered as if it had none, and is the last of its connection.
const IGNORED_BODY_BYTES: u64 = 1024;

/// The headers that a reply depends on. The others stay behind, and with them all that tiny_http would act on by itself.
const FORWARDED: [&str; 5] = ["Host", "Accept-Encoding", "Range", "If-Range", "If-None-Match"];

/// Why a request is not answered. Its connection is then closed, since the next request cannot be found in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Malformed,
    TooSlow,
    HasBody,
    TooLarge,
}

impl Refusal {
    pub(crate) fn status(self) -> u16 {
        match self {
            Self::Malformed => 400,
            Self::TooSlow => 408,
            Self::HasBody => 413,
            Self::TooLarge => 431,
        }
    }

    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Malformed => "This is not an HTTP/1 request.",
            Self::TooSlow => "The request took too long to arrive.",
            Self::HasBody => "This server takes no uploads.",
            Self::TooLarge => "The request's headers are too large.",
        }
    }
}

/// A head that is whole and within the limits.
#[derive(Debug)]
pub(crate) struct Head {
    /// How many of the received bytes it took.
    pub(crate) length: usize,
    /// What tiny_http gets: always ASCII and HTTP/1.1, with no body, on a connection that stays open.
    pub(crate) forwarded: Vec<u8>,
    pub(crate) keeps_alive: bool,
}

/// The head that `received` begins with, or `None` while more of it is to come.
pub(crate) fn parse(received: &[u8]) -> Result<Option<Head>, Refusal> {
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut request = httparse::Request::new(&mut headers);
    let length = match request.parse(&received[..received.len().min(MAX_HEAD_BYTES)]) {
        Ok(httparse::Status::Complete(length)) => length,
        Ok(httparse::Status::Partial) if received.len() < MAX_HEAD_BYTES => return Ok(None),
        Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
            return Err(Refusal::TooLarge);
        }
        Err(_) => return Err(Refusal::Malformed),
    };
    let (method, target) = request.method.zip(request.path).ok_or(Refusal::Malformed)?;
    let mut forwarded = Vec::with_capacity(length);
    forwarded.extend([method, " ", target, " HTTP/1.1\r\n"].into_iter().flat_map(str::bytes));
    let mut keeps_alive = request.version == Some(1);
    for &httparse::Header { name, value } in request.headers.iter() {
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        if is("Transfer-Encoding") {
            return Err(Refusal::HasBody);
        } else if is("Content-Length") {
            let bytes = str::from_utf8(value).ok().and_then(|text| text.parse::<u64>().ok());
            keeps_alive &=
                bytes.filter(|&bytes| bytes <= IGNORED_BODY_BYTES).ok_or(Refusal::HasBody)? == 0;
        } else if is("Connection") {
            let mut options = value.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
            keeps_alive &= !options.any(|option| option.eq_ignore_ascii_case(b"close"));
        } else if FORWARDED.into_iter().any(is) {
            for part in [name.as_bytes(), b": ", value, b"\r\n"] {
                forwarded.extend_from_slice(part);
            }
        }
    }
    forwarded.extend_from_slice(b"\r\n");
    if !forwarded.is_ascii() {
        return Err(Refusal::Malformed);
    }
    Ok(Some(Head { length, forwarded, keeps_alive }))
}
