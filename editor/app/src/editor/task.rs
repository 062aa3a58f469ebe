use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use anyhow::{Result, anyhow};
use farfield_bake::{Cache, Oven};

use super::log::Log;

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

    /// Work that bakes, and tells how far it is.
    pub(super) fn baking(
        ctx: &egui::Context,
        cache: &Cache,
        work: impl FnOnce(Oven) -> Result<T> + Send + 'static,
    ) -> Self {
        let (percent, cache) = (Arc::new(AtomicU8::new(0)), cache.clone());
        let told = percent.clone();
        let progress = move |share: f32| told.store((share * 100.0) as u8, Relaxed);
        Self {
            percent,
            ..Self::spawn(ctx, move || work(Oven { cache: &cache, progress: &progress }))
        }
    }

    pub(super) fn percent(&self) -> u8 {
        self.percent.load(Relaxed)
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
    /// It is not tried again.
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
            self.making = Some((key, Task::spawn(ctx, move || Ok(make()))));
        }
        self.value.as_ref()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.making.is_some()
    }
}
