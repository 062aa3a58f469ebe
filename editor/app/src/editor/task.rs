//! Work in the background.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use anyhow::{Result, anyhow};
use farfield_bake::{BakeContext, Cache};

use super::log::Log;

/// Work in the background that can be cancelled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TaskKind {
    Import,
    Bake,
    Publish,
}

/// Work that is under way, as the status bar shows it.
pub(super) struct Activity {
    pub(super) kind: TaskKind,
    pub(super) what: String,
    pub(super) percent: u8,
}

/// Work on a thread of its own, which wakes the interface when it ends.
pub(super) struct Task<T> {
    outcome: Receiver<Result<T>>,
    percent: Arc<AtomicU8>,
}

impl<T: Send + 'static> Task<T> {
    pub(super) fn spawn(
        ctx: &egui::Context,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Self {
        let ((sender, outcome), ctx) = (channel(), ctx.clone());
        std::thread::spawn(move || {
            // Nobody is listening if the scene has been closed.
            _ = sender.send(work());
            ctx.request_repaint();
        });
        Self { outcome, percent: Arc::default() }
    }

    /// Work that bakes, and tells how far it is. Once the task is dropped, it gives up at its next report.
    pub(super) fn baking(
        ctx: &egui::Context,
        cache: &Cache,
        work: impl FnOnce(BakeContext) -> Result<T> + Send + 'static,
    ) -> Self {
        let (percent, cache) = (Arc::new(AtomicU8::new(0)), cache.clone());
        let (told, waker) = (Arc::downgrade(&percent), ctx.clone());
        let progress = move |share: f32| {
            // This unwinds as a panic does, but says nothing.
            let told = told.upgrade().unwrap_or_else(|| std::panic::resume_unwind(Box::new(())));
            if told.swap((share * 100.0) as u8, Relaxed) != (share * 100.0) as u8 {
                waker.request_repaint_after(Duration::from_millis(200));
            }
        };
        let Self { outcome, .. } =
            Self::spawn(ctx, move || work(BakeContext { cache: &cache, progress: &progress }));
        Self { outcome, percent }
    }

    pub(super) fn percent(&self) -> u8 {
        self.percent.load(Relaxed)
    }

    /// Blocks until the work has ended. `None` if it panicked.
    pub(super) fn wait(self) -> Option<Result<T>> {
        self.outcome.recv().ok()
    }

    /// Takes the outcome, and empties the slot, once the work has ended.
    pub(super) fn finished<Tag>(slot: &mut Option<(Tag, Self)>) -> Option<(Tag, Result<T>)> {
        let outcome = match slot.as_ref()?.1.outcome.try_recv() {
            Ok(outcome) => outcome,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => {
                Err(anyhow!("the work stopped on an internal error"))
            }
        };
        Some((slot.take()?.0, outcome))
    }
}

/// A value that is made in the background from a key. The last one stays while the next is made,
/// and keys that come and go meanwhile are passed over.
pub(super) struct Latest<K, V> {
    value: Option<(K, Arc<V>)>,
    making: Option<(K, Task<V>)>,
    /// A key whose work has failed, and is not tried again.
    failed: Option<K>,
}

impl<K, V> Default for Latest<K, V> {
    fn default() -> Self {
        Self { value: None, making: None, failed: None }
    }
}

impl<K: PartialEq, V: Send + 'static> Latest<K, V> {
    /// Returns the latest value with its own key. `make` is run only if `key` needs it.
    pub(super) fn follow(
        &mut self,
        ctx: &egui::Context,
        log: &mut Log,
        key: K,
        make: impl FnOnce() -> V + Send + 'static,
    ) -> Option<&(K, Arc<V>)> {
        self.follow_lazily(ctx, log, key, || make)
    }

    /// Like [`Self::follow`], where even to `prepare` the work takes time.
    pub(super) fn follow_lazily<Make: FnOnce() -> V + Send + 'static>(
        &mut self,
        ctx: &egui::Context,
        log: &mut Log,
        key: K,
        prepare: impl FnOnce() -> Make,
    ) -> Option<&(K, Arc<V>)> {
        match Task::finished(&mut self.making) {
            Some((key, Ok(value))) => self.value = Some((key, Arc::new(value))),
            Some((key, Err(error))) => {
                log.error(&error);
                self.failed = Some(key);
            }
            None => {}
        }
        let is_known =
            self.value.iter().map(|(key, _)| key).chain(&self.failed).any(|known| *known == key);
        if self.making.is_none() && !is_known {
            let make = prepare();
            self.making = Some((key, Task::spawn(ctx, move || Ok(make()))));
        }
        self.value.as_ref()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.making.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_dropped_stops_at_its_next_report() {
        let ((go_on, told), (reached, steps)) = (channel::<()>(), channel());
        let task = Task::baking(&egui::Context::default(), &Cache::default(), move |context| {
            for step in 0..3 {
                (context.progress)(0.5);
                reached.send(step)?;
                _ = told.recv();
            }
            Ok(())
        });
        assert_eq!((steps.recv(), task.percent()), (Ok(0), 50));
        drop((task, go_on));
        assert_eq!(steps.iter().count(), 0);
    }
}
