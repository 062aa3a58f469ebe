//! What the editor remembers from one day to the next, apart from the scenes.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use farfield_formats::document::write_atomically;
use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::panes::Workspace;
use super::snapping::Snapping;
use super::theme::Theme;

const FILE: &str = "preferences.ron";
const ZOOM: RangeInclusive<f32> = 0.5..=3.0;

#[derive(Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub(super) theme: Theme,
    /// Multiplies the size of the interface, on top of the screen's own scale.
    zoom: f32,
    /// In points.
    pub(super) window_size: [f32; 2],
    pub(super) workspace: Workspace,
    pub(super) snapping: Snapping,
    /// Whether the system's file dialog is passed over.
    pub(super) has_own_dialogs: bool,
    /// In the order of [`Workspace::ALL`].
    layouts: [Layout; 4],
    #[serde(skip)]
    file: PathBuf,
    /// What was last written, or failed to be.
    #[serde(skip)]
    text: String,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            theme: Theme::default(),
            zoom: 1.0,
            window_size: [1440.0, 860.0],
            workspace: Workspace::default(),
            snapping: Snapping::default(),
            has_own_dialogs: false,
            layouts: Workspace::ALL.map(Layout::of),
            file: PathBuf::new(),
            text: String::new(),
        }
    }
}

impl Preferences {
    /// Whatever is missing or damaged starts afresh.
    pub(super) fn load(home: &Path) -> Self {
        let file = home.join(FILE);
        let text = fs::read_to_string(&file).unwrap_or_default();
        let mut read: Self = ron::from_str(&text).unwrap_or_default();
        for (layout, workspace) in read.layouts.iter_mut().zip(Workspace::ALL) {
            if !layout.is_sound() {
                *layout = Layout::of(workspace);
            }
        }
        let usual = Self::default();
        if !ZOOM.contains(&read.zoom) {
            read.zoom = usual.zoom;
        }
        if !read.window_size.iter().all(|side| (300.0..=16_384.0).contains(side)) {
            read.window_size = usual.window_size;
        }
        Self { file, text, ..read }
    }

    /// Writes them, if they have changed.
    pub(super) fn save(&mut self) -> Result<()> {
        let text = ron::to_string(self)?;
        if std::mem::replace(&mut self.text, text) == self.text {
            return Ok(());
        }
        write_atomically(&self.file, self.text.as_bytes())
            .with_context(|| self.file.display().to_string())
    }

    pub(super) fn apply(&mut self, ctx: &egui::Context) {
        self.theme.apply(ctx);
        ctx.set_zoom_factor(self.zoom);
        let frame = egui::Frame::window(&ctx.global_style()).total_margin();
        self.layouts.iter_mut().for_each(|layout| layout.restore_windows(frame));
    }

    /// By so many tenths. Zero goes back to the usual size.
    pub(super) fn zoom_by(&mut self, ctx: &egui::Context, steps: i8) {
        let tenths = if steps == 0 { 10.0 } else { (self.zoom * 10.0).round() + f32::from(steps) };
        self.zoom = (tenths / 10.0).clamp(*ZOOM.start(), *ZOOM.end());
        ctx.set_zoom_factor(self.zoom);
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.layouts[self.workspace as usize]
    }

    pub(super) fn layout_mut(&mut self) -> &mut Layout {
        &mut self.layouts[self.workspace as usize]
    }
}
