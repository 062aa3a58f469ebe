//! The inspector's pictures, and all that has to happen while GL is at hand.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use egui::PaintCallback;
use egui::mutex::Mutex;
use egui_glow::CallbackFn;
use farfield_engine::{Gpu, GpuError, ModelPreview, PreviewMesh, Rect, Screen, Staging};

use super::survey::{Marks, Survey};
use crate::editor::orbit::BACKGROUND;
use crate::editor::viewport::pixels_of;

/// What one tile is to show.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shot {
    /// Counted from the base.
    pub(super) level: usize,
    pub(super) marks: Marks,
    pub(super) staging: Staging,
}

#[derive(Default)]
pub(super) struct Stage {
    /// Made at the first paint of each survey.
    set: Option<Set>,
    pub(super) failure: Option<GpuError>,
}

struct Set {
    gpu: Gpu,
    survey: Arc<Survey>,
    studio: ModelPreview,
    /// By level, all with these marks.
    exhibits: (Marks, HashMap<usize, PreviewMesh>),
    /// Each tile's picture is kept, so that using the panels around it costs no drawing.
    tiles: Vec<(Screen, Option<Framing>)>,
}

/// What a kept picture shows, and its size.
type Framing = (Shot, [u32; 2]);

/// Paints the tile of that number.
pub(super) fn callback(
    stage: Arc<Mutex<Stage>>,
    survey: Arc<Survey>,
    slot: usize,
    rect: egui::Rect,
    shot: Shot,
) -> PaintCallback {
    let paint = CallbackFn::new(move |info, painter| {
        let mut stage = stage.lock();
        let kept = stage.set.take().filter(|set| Arc::ptr_eq(&set.survey, &survey));
        let set = kept.map_or_else(|| Set::new(Gpu::new(painter.gl().clone()), survey.clone()), Ok);
        let painted = set.and_then(|set| stage.set.insert(set).paint(slot, shot, pixels_of(&info)));
        stage.failure = painted.err();
    });
    PaintCallback { rect, callback: Arc::new(paint) }
}

impl Set {
    fn new(gpu: Gpu, survey: Arc<Survey>) -> Result<Self, GpuError> {
        let pictures = survey.pictures.iter().map(|picture| {
            ([picture.width() as usize, picture.height() as usize], &picture.as_raw()[..])
        });
        let studio = ModelPreview::new(&gpu, &survey.materials, pictures)?;
        Ok(Self { gpu, survey, studio, exhibits: Default::default(), tiles: Vec::new() })
    }

    fn paint(&mut self, slot: usize, shot: Shot, rect: Rect) -> Result<(), GpuError> {
        while self.tiles.len() <= slot {
            self.tiles.push((Screen::new(&self.gpu)?, None));
        }
        let (screen, shown) = &mut self.tiles[slot];
        if shown.replace((shot, rect.size)) != Some((shot, rect.size)) {
            if self.exhibits.0 != shot.marks {
                self.exhibits = (shot.marks, HashMap::new());
            }
            let exhibit = match self.exhibits.1.entry(shot.level) {
                Entry::Occupied(made) => made.into_mut(),
                Entry::Vacant(place) => {
                    place.insert(self.survey.exhibit(&self.gpu, shot.level, shot.marks)?)
                }
            };
            let mut drawn = Ok(());
            screen.redraw(rect.size, true, |rect| {
                drawn = self.studio.draw(exhibit, &shot.staging, BACKGROUND, rect);
            })?;
            drawn?;
        }
        screen.show(rect);
        Ok(())
    }
}
