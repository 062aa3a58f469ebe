//! What the context has bound, so that nothing is bound twice. In a browser every GL call is validated and sent to another
//! process, which makes their number the main cost of a frame on the processor.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{RenderState, api};

/// More than any shader has samplers.
const TEXTURE_UNITS: usize = 16;

/// Names a GL object. GL's own names are used again once an object is deleted, and these are not.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct ObjectId(u32);

impl ObjectId {
    /// It is never the default one, which stands for no object or an unknown one.
    pub(super) fn new() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(1);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The state of one vertex array object, or of a context that has none.
#[derive(Default)]
pub(super) struct VertexInput {
    /// The buffer and the first entry of each stream.
    pub(super) streams: [Cell<(ObjectId, usize)>; 2],
    pub(super) indices: Cell<ObjectId>,
    /// A bit for each attribute location.
    pub(super) enabled: Cell<u32>,
    pub(super) per_instance: Cell<u32>,
}

pub(super) struct Bindings {
    pub(super) active_unit: Cell<Option<u32>>,
    pub(super) textures: [Cell<ObjectId>; TEXTURE_UNITS],
    /// `None` until the state that all passes share has been set too.
    pub(super) state: Cell<Option<RenderState>>,
    /// Asking WebGL for this would be slow. A module's instance has one context, and nothing else binds in it.
    pub(super) web_framebuffer: Cell<Option<api::Framebuffer>>,
}

thread_local! {
    /// Those of the thread's current context.
    pub(super) static BINDINGS: Bindings = const {
        Bindings {
            active_unit: Cell::new(None),
            textures: [const { Cell::new(ObjectId(0)) }; TEXTURE_UNITS],
            state: Cell::new(None),
            web_framebuffer: Cell::new(None),
        }
    };
}

/// A native context is shared with a host such as egui, which may have bound anything between two passes.
pub(super) fn forget_if_shared() {
    if !super::IS_WEB {
        BINDINGS.with(|bound| {
            bound.active_unit.take();
            bound.state.take();
            bound.textures.iter().for_each(|texture| _ = texture.take());
        });
    }
}
