//! The preview's pictures, and all that has to happen while GL is at hand.

use std::sync::Arc;

use egui::PaintCallback;
use egui::mutex::Mutex;
use egui_glow::CallbackFn;
use farfield_engine::{Gpu, GpuError, Rect, Screen};
use farfield_formats::features::materials::Map;
use farfield_formats::world::Sky;
use farfield_preview::{MaterialPreview, PreviewMesh, Rendering, Showing};

use super::geometry::{Maps, PreviewGeometry};
use crate::editor::orbit::BACKGROUND;
use crate::editor::viewport::pixels_of;

/// What one frame is to show.
pub(super) struct FrameParams {
    pub(super) maps: Arc<Maps>,
    pub(super) shape: Arc<PreviewGeometry>,
    pub(super) sky: Sky,
    /// Left and right of the wipe.
    pub(super) sides: [Option<Showing>; 2],
    pub(super) wipe: f32,
    /// Whether the picture is about to change again, so that a slow renderer should draft.
    pub(super) is_moving: bool,
}

#[derive(Default)]
pub(super) struct Renderer {
    /// Made at the first paint.
    gpu_state: Option<GpuState>,
    pub(super) failure: Option<GpuError>,
}

struct GpuState {
    gpu: Gpu,
    preview: MaterialPreview,
    sky: Sky,
    maps: Option<Arc<Maps>>,
    /// The geometry, with its plain and its displaced mesh on the GPU.
    shape: Option<(Arc<PreviewGeometry>, PreviewMesh, Option<PreviewMesh>)>,
    /// Each side's picture is kept, so that wiping costs no drawing.
    sides: [(Screen, Option<FrameKey>); 2],
}

/// What a kept picture shows.
#[derive(Clone, Copy, PartialEq)]
struct FrameKey {
    showing: Showing,
    size: [u32; 2],
    is_draft: bool,
}

pub(super) fn callback(
    renderer: Arc<Mutex<Renderer>>,
    rect: egui::Rect,
    params: FrameParams,
) -> PaintCallback {
    let paint = CallbackFn::new(move |info, painter| {
        let mut renderer = renderer.lock();
        let gpu_state = renderer
            .gpu_state
            .take()
            .map_or_else(|| GpuState::new(Gpu::new(painter.gl().clone()), &params.sky), Ok);
        renderer.failure = gpu_state
            .and_then(|gpu_state| {
                renderer.gpu_state.insert(gpu_state).paint(&params, pixels_of(&info))
            })
            .err();
    });
    PaintCallback { rect, callback: Arc::new(paint) }
}

impl GpuState {
    fn new(gpu: Gpu, sky: &Sky) -> Result<Self, GpuError> {
        let sides = [(Screen::new(&gpu)?, None), (Screen::new(&gpu)?, None)];
        Ok(Self {
            preview: MaterialPreview::new(&gpu, sky)?,
            sky: sky.clone(),
            maps: None,
            shape: None,
            sides,
            gpu,
        })
    }

    /// Uploads what is new. True if anything is.
    fn follow(
        &mut self,
        FrameParams { maps, shape, sky, .. }: &FrameParams,
    ) -> Result<bool, GpuError> {
        let new_maps = self.maps.replace(maps.clone()).is_none_or(|last| !Arc::ptr_eq(&last, maps));
        let new_shape = self.shape.as_ref().is_none_or(|(last, ..)| !Arc::ptr_eq(last, shape));
        if new_maps {
            Map::ALL.into_iter().try_for_each(|map| self.preview.set_map(map, maps.texels(map)))?;
        }
        if new_shape {
            let mesh = |level| PreviewMesh::new(&self.gpu, level, &[], true);
            self.shape = Some((
                shape.clone(),
                mesh(&shape.plain)?,
                shape.displaced.as_ref().map(mesh).transpose()?,
            ));
        }
        let new_sky = std::mem::replace(&mut self.sky, sky.clone()) != *sky;
        if new_sky {
            self.preview.set_sky(sky)?;
        }
        Ok(new_sky || new_maps || new_shape)
    }

    fn paint(&mut self, params: &FrameParams, rect: Rect) -> Result<(), GpuError> {
        if self.follow(params)? {
            self.sides.iter_mut().for_each(|side| side.1 = None);
        }
        let Some((_, plain, displaced)) = &self.shape else { return Ok(()) };
        let left_px = (rect.size[0] as f32 * params.wipe) as u32;
        let right = Rect {
            corner: [rect.corner[0] + left_px as i32, rect.corner[1]],
            size: [rect.size[0] - left_px, rect.size[1]],
        };
        for (((screen, shown), showing), part) in
            self.sides.iter_mut().zip(params.sides).zip([rect, right])
        {
            let Some(showing) = showing else { continue };
            let full = FrameKey { showing, size: rect.size, is_draft: false };
            let wanted = FrameKey { is_draft: params.is_moving && self.gpu.is_software(), ..full };
            if *shown != Some(full) && shown.replace(wanted) != Some(wanted) {
                let shape = match displaced {
                    Some(displaced) if showing.rendering == Rendering::Displaced => displaced,
                    Some(_) | None => plain,
                };
                let (size, mut drawn) =
                    (rect.size.map(|side| side / if wanted.is_draft { 2 } else { 1 }), Ok(()));
                screen.redraw(size, !wanted.is_draft, |rect| {
                    drawn = self.preview.draw(shape, &showing, BACKGROUND, rect);
                })?;
                drawn?;
            }
            screen.show_part(rect, part);
        }
        Ok(())
    }
}
