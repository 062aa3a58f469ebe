//! An engine that is driven a frame at a time.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use farfield_engine::{Camera, Controls, Engine, Gpu, Target, Tick};
use farfield_formats::stream::Manifest;
use farfield_player::{Loader, Offscreen, steady_clock_ms};

use super::graphics::{advance, pixels};
use super::*;

/// Level ground with these other fields.
pub(crate) fn world(fields: &str) -> Manifest {
    let dir = TestDir::new();
    write_plain(&dir, "plain", fields);
    dir.bake_folder("plain").manifest
}

pub(crate) struct Visit {
    pub(crate) engine: Engine,
    pub(crate) loader: Loader,
    pub(crate) camera: Camera,
    pub(crate) size_px: [u32; 2],
    offscreen: Rc<Offscreen>,
}

/// A thread has one current context, so its visits share that.
fn context() -> Rc<Offscreen> {
    thread_local!(static CURRENT: RefCell<Weak<Offscreen>> = RefCell::default());
    CURRENT.with_borrow_mut(|current| {
        let context = current.upgrade().unwrap_or_else(|| Rc::new(Offscreen::new().unwrap()));
        *current = Rc::downgrade(&context);
        context
    })
}

impl Visit {
    pub(crate) fn new(world: Manifest) -> Self {
        Self::with(world, Gpu::clone)
    }

    pub(crate) fn with(world: Manifest, gpu: fn(&Gpu) -> Gpu) -> Self {
        let (offscreen, camera) = (context(), Controls::new(&world).camera);
        let loader = Loader::new(Arc::new(|_| anyhow::bail!("there are none")), || {});
        Self {
            engine: Engine::new(gpu(offscreen.gpu()), world).unwrap(),
            loader,
            camera,
            size_px: [320, 180],
            offscreen,
        }
    }

    pub(crate) fn next(&mut self) -> RgbImage {
        advance(&mut self.engine, &mut self.loader, self.camera, self.size_px);
        self.picture()
    }

    pub(crate) fn loaded(&mut self) -> RgbImage {
        while advance(&mut self.engine, &mut self.loader, self.camera, self.size_px) {}
        self.next()
    }

    /// At that time of the wind and the waves.
    pub(crate) fn at(&mut self, time_s: f64) -> RgbImage {
        self.update(time_s);
        self.picture()
    }

    /// Starts no work, and draws nothing.
    pub(crate) fn update(&mut self, time_s: f64) {
        let tick = Tick {
            camera: self.camera,
            size_px: self.size_px,
            time_s,
            drafts: false,
            now_ms: &steady_clock_ms,
        };
        self.engine.update(&tick).unwrap();
    }

    fn picture(&mut self) -> RgbImage {
        let target = Target::new(self.offscreen.gpu(), self.size_px).unwrap();
        let picture = target.while_bound(|| {
            self.engine.draw(target.rect());
            pixels(&self.offscreen, self.size_px)
        });
        self.offscreen.gpu().check().unwrap();
        picture
    }
}
