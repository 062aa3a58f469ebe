//! The inspector's pictures, and all that has to happen while GL is at hand.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use egui::PaintCallback;
use egui::mutex::Mutex;
use egui_glow::CallbackFn;
use farfield_engine::{Gpu, GpuError, Rect, Screen};
use farfield_preview::{ModelPreview, PreviewMesh, Staging};

use super::analysis::{LodAnalysis, MeshOverlays};
use crate::editor::orbit::BACKGROUND;
use crate::editor::viewport::pixels_of;

/// What one tile is to show.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FrameParams {
    /// Counted from the base.
    pub(super) level: usize,
    pub(super) overlays: MeshOverlays,
    pub(super) staging: Staging,
}

#[derive(Default)]
pub(super) struct Renderer {
    /// Made at the first paint of each analysis.
    gpu_state: Option<GpuState>,
    pub(super) failure: Option<GpuError>,
}

struct GpuState {
    gpu: Gpu,
    analysis: Arc<LodAnalysis>,
    preview: ModelPreview,
    /// By level, all with these overlays.
    meshes: (MeshOverlays, HashMap<usize, PreviewMesh>),
    /// Each tile's picture is kept, so that using the panels around it costs no drawing.
    tiles: Vec<(Screen, Option<FrameKey>)>,
}

/// What a kept picture shows, and its size.
type FrameKey = (FrameParams, [u32; 2]);

/// Paints the tile of that number.
pub(super) fn callback(
    renderer: Arc<Mutex<Renderer>>,
    analysis: Arc<LodAnalysis>,
    slot: usize,
    rect: egui::Rect,
    params: FrameParams,
) -> PaintCallback {
    let paint = CallbackFn::new(move |info, painter| {
        let mut renderer = renderer.lock();
        let kept = renderer
            .gpu_state
            .take()
            .filter(|gpu_state| Arc::ptr_eq(&gpu_state.analysis, &analysis));
        let gpu_state = kept
            .map_or_else(|| GpuState::new(Gpu::new(painter.gl().clone()), analysis.clone()), Ok);
        let painted = gpu_state.and_then(|gpu_state| {
            renderer.gpu_state.insert(gpu_state).paint(slot, params, pixels_of(&info))
        });
        renderer.failure = painted.err();
    });
    PaintCallback { rect, callback: Arc::new(paint) }
}

impl GpuState {
    fn new(gpu: Gpu, analysis: Arc<LodAnalysis>) -> Result<Self, GpuError> {
        let pictures = analysis.pictures.iter().map(|picture| {
            ([picture.width() as usize, picture.height() as usize], &picture.as_raw()[..])
        });
        let preview = ModelPreview::new(&gpu, &analysis.materials, pictures)?;
        Ok(Self { gpu, analysis, preview, meshes: Default::default(), tiles: Vec::new() })
    }

    fn paint(&mut self, slot: usize, params: FrameParams, rect: Rect) -> Result<(), GpuError> {
        while self.tiles.len() <= slot {
            self.tiles.push((Screen::new(&self.gpu)?, None));
        }
        let (screen, shown) = &mut self.tiles[slot];
        if shown.replace((params, rect.size)) != Some((params, rect.size)) {
            if self.meshes.0 != params.overlays {
                self.meshes = (params.overlays, HashMap::new());
            }
            let mesh = match self.meshes.1.entry(params.level) {
                Entry::Occupied(made) => made.into_mut(),
                Entry::Vacant(place) => {
                    place.insert(self.analysis.mesh(&self.gpu, params.level, params.overlays)?)
                }
            };
            let mut drawn = Ok(());
            screen.redraw(rect.size, true, |rect| {
                drawn = self.preview.draw(mesh, &params.staging, BACKGROUND, rect);
            })?;
            drawn?;
        }
        screen.show(rect);
        Ok(())
    }
}
