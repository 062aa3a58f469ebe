use std::sync::mpsc::{Receiver, TryRecvError, channel};

use anyhow::{Result, anyhow};

/// Work on a thread of its own, which wakes the interface when it ends.
pub(super) struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    pub(super) fn spawn(
        ctx: &egui::Context,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Self {
        let ((sender, receiver), ctx) = (channel(), ctx.clone());
        std::thread::spawn(move || {
            // Nobody is listening if the scene has been closed.
            _ = sender.send(work());
            ctx.request_repaint();
        });
        Self(receiver)
    }

    /// Takes the outcome, and empties the slot, once the work has ended.
    pub(super) fn finished<Tag>(slot: &mut Option<(Tag, Self)>) -> Option<(Tag, Result<T>)> {
        let outcome = match slot.as_ref()?.1.0.try_recv() {
            Ok(outcome) => outcome,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => {
                Err(anyhow!("the work stopped on an internal error"))
            }
        };
        Some((slot.take()?.0, outcome))
    }
}
