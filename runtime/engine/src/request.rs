//! How the engine asks its shell for data. It does no I/O and starts no threads itself.

use farfield_formats::stream::{BlobId, DecodeError};
use farfield_formats::wire::{self, Wire};
use farfield_world::Job;

use crate::gpu::Image;

/// Ties a [`Reply`] to its [`Request`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(pub u32);

/// What a request waits on. A shell asks for each lane's next request when it has room there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// [`Work::Fetch`] and [`Work::FetchImage`].
    Network,
    /// [`Work::Run`].
    Compute,
}

/// Something for the shell to do.
#[derive(Debug)]
pub enum Work {
    /// Fetch a blob, and reply with its bytes.
    Fetch(BlobId),
    /// Fetch a WebP, JPEG or PNG blob, and reply with it decoded.
    FetchImage(BlobId),
    /// Run a job off the drawing thread, and reply with its result.
    Run(Job),
}

/// Work, and the ticket to reply with.
#[derive(Debug)]
pub struct Request {
    /// Never reused.
    pub ticket: Ticket,
    /// What to do.
    pub work: Work,
}

/// The outcome of a [`Request`].
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// A blob, or the result of a job.
    Bytes(Vec<u8>),
    /// A decoded image file.
    Image(Image),
    /// Why the work could not be done.
    Failed(String),
}

impl Reply {
    /// The value that its bytes hold, or else why there is none.
    pub(crate) fn decoded<T: Wire>(&self) -> Result<T, &str> {
        match self {
            Self::Bytes(bytes) => wire::decode(bytes, u8::MAX).ok_or(DecodeError::Damaged.reason()),
            Self::Image(_) => Err(DecodeError::Damaged.reason()),
            Self::Failed(why) => Err(why),
        }
    }
}

/// What the parts of the engine leave for the shell to collect.
#[derive(Default)]
pub struct Outbox {
    pub(crate) issued: u32,
    pub(crate) cancelled: Vec<Ticket>,
    pub(crate) messages: Vec<String>,
}

impl Outbox {
    pub(crate) fn request(&mut self, work: Work) -> Request {
        self.issued += 1;
        Request { ticket: Ticket(self.issued), work }
    }

    pub(crate) fn report(&mut self, what: &str, why: &str) {
        self.messages.push([what, " could not be loaded: ", why].concat());
    }
}

/// The one job that a system has at a time.
#[derive(Default)]
pub(crate) enum RunningJob {
    #[default]
    Idle,
    Queued(Job),
    Requested(Ticket),
    Answered(Reply),
}

impl RunningJob {
    pub(crate) fn start(&mut self, job: Job) {
        *self = Self::Queued(job);
    }

    /// True until its result has been taken.
    pub(crate) fn is_busy(&self) -> bool {
        !matches!(self, Self::Idle)
    }

    pub(crate) fn next_request(&mut self, lane: Lane, outbox: &mut Outbox) -> Option<Request> {
        match std::mem::take(self) {
            Self::Queued(job) if lane == Lane::Compute => {
                let request = outbox.request(Work::Run(job));
                *self = Self::Requested(request.ticket);
                return Some(request);
            }
            other => *self = other,
        }
        None
    }

    /// Gives the reply back if it is to another request.
    pub(crate) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        if !matches!(self, Self::Requested(own) if *own == ticket) {
            return Some(reply);
        }
        *self = Self::Answered(reply);
        None
    }

    /// Its bytes, or why it has failed, once it has been answered.
    pub(crate) fn take_result(&mut self) -> Option<Result<Vec<u8>, String>> {
        match std::mem::take(self) {
            Self::Answered(Reply::Bytes(bytes)) => return Some(Ok(bytes)),
            Self::Answered(Reply::Failed(why)) => return Some(Err(why)),
            Self::Answered(Reply::Image(_)) => {
                return Some(Err(DecodeError::Damaged.reason().into()));
            }
            other => *self = other,
        }
        None
    }
}

/// The time that one frame may spend on streaming, on the shell's clock.
pub struct Budget<'a> {
    pub(crate) now_ms: &'a dyn Fn() -> f64,
    /// When the frame began.
    pub(crate) clock_s: f64,
    pub(crate) end_ms: f64,
}

impl Budget<'_> {
    pub(crate) fn left_ms(&self) -> f64 {
        self.end_ms - (self.now_ms)()
    }
}
