//! Work that is too slow for the drawing thread.

use std::fmt;

use farfield_formats::wire::{self, Wire, Writer};

/// Lets the editor and the tests find the type of a trait object. In wasm, each type's id would be 16 bytes that do not compress.
#[cfg(not(target_arch = "wasm32"))]
pub use std::any::Any as NativeAny;
/// Every type that holds no reference has this in wasm.
#[cfg(target_arch = "wasm32")]
pub trait NativeAny: 'static {}
#[cfg(target_arch = "wasm32")]
impl<T: 'static> NativeAny for T {}

/// One kind of job. It holds all that it needs and its result is bytes, so a thread can run it and so can a Web Worker
/// that shares no memory. Each kind is listed in [`crate::features`], which makes it a [`Job`].
pub trait Runnable: NativeAny + Send + Sync {
    /// Does the work.
    fn run(&self) -> Vec<u8>;
}

/// A job that can be sent to a worker.
trait Message: Runnable {
    fn write_to(&self, to: &mut Writer);
}

impl<T: Runnable + Wire> Message for T {
    fn write_to(&self, to: &mut Writer) {
        self.write(to);
    }
}

/// A job of any kind.
pub struct Job {
    kind: u8,
    runnable: Box<dyn Message>,
}

impl Job {
    pub(crate) fn new(kind: u8, runnable: impl Runnable + Wire) -> Self {
        Self { kind, runnable: Box::new(runnable) }
    }

    /// Does the work.
    pub fn run(&self) -> Vec<u8> {
        self.runnable.run()
    }

    /// The job as a `T`, or `None` if it is of another kind.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn downcast<T: Runnable>(&self) -> Option<&T> {
        (&*self.runnable as &dyn NativeAny).downcast_ref()
    }

    /// The job as a message, which [`Self::run_message`] takes in a worker of the same build.
    pub fn encode(&self) -> Vec<u8> {
        let mut to = Writer::default();
        self.kind.write(&mut to);
        self.runnable.write_to(&mut to);
        to.0
    }
}

/// Runs the body of a message.
pub(crate) fn run_as<T: Runnable + Wire>(body: &[u8]) -> Option<Vec<u8>> {
    // The sender is the same build, so the body has every field.
    wire::decode::<T>(body, u8::MAX).map(|job| job.run())
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("kind", &self.kind).finish_non_exhaustive()
    }
}
