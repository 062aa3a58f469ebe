//! Files on their way into the scene.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use egui::{Id, Modal};
use farfield_bake::{
    BakeContext, Cache, CopyGuard, Georeference, ImportKind, Imported, PendingImport, Source,
};
use farfield_formats::document::{AssetPath, Role};
use farfield_formats::features::modifiers::{ByteOrder, RawSample};
use glam::DVec3;

use super::document::EntityId;
use super::log::Log;
use super::property_grid::PropertyGrid;
use super::task::{Activity, Task, TaskKind};
use super::theme::primary_button;

#[derive(Clone)]
pub(super) struct Request {
    pub(super) file: PathBuf,
    /// `None` to go by the file.
    pub(super) kind: Option<ImportKind>,
    /// The entity that a picture is for. Without one, the file's name tells.
    pub(super) target: Option<EntityId>,
    /// Which map a picture is. Without one, the file's name tells.
    pub(super) role: Option<Role>,
    pub(super) georeference: Georeference,
    /// Where a model is to stand, if the user has said.
    pub(super) point_m: Option<DVec3>,
    /// The file whose place it takes.
    pub(super) replaces: Option<AssetPath>,
}

/// A file that has been copied into the scene's folder, and has yet to be put to use.
pub(super) struct ImportedFile {
    pub(super) request: Request,
    pub(super) imported: Imported,
    pub(super) copies: CopyGuard,
}

impl ImportedFile {
    /// Its path in the scene, if it is a picture for the ground or a material.
    pub(super) fn picture(&self) -> Option<&AssetPath> {
        if let Source::Image(path) = &self.imported.source { Some(path) } else { None }
    }
}

type Outcome = farfield_bake::Result<ImportedFile>;

impl Request {
    pub(super) fn new(file: PathBuf, kind: Option<ImportKind>) -> Self {
        Self {
            file,
            kind,
            target: None,
            role: None,
            georeference: Georeference::default(),
            point_m: None,
            replaces: None,
        }
    }

    fn run(&self, folder: &Path, context: BakeContext) -> Outcome {
        let (file, said) = (&self.file, self.georeference);
        let kind = self.kind.map_or_else(|| ImportKind::of(file), Ok)?;
        let said = if kind == ImportKind::Heightmap { said.or_noted_for(file)? } else { said };
        let (imported, copies) =
            PendingImport::read(file, kind, said.layout, context)?.copy_into(folder)?;
        Ok(ImportedFile { request: Self { georeference: said, ..self.clone() }, imported, copies })
    }
}

/// Imports take turns, so that they arrive in the order in which they were asked for.
#[derive(Default)]
pub(super) struct Imports {
    waiting: VecDeque<Request>,
    running: Option<(Request, Task<Outcome>)>,
    /// A heightmap with no header that can be read in several ways, and why.
    unclear: Option<(Request, String)>,
}

impl Imports {
    pub(super) fn add(&mut self, request: Request) {
        self.waiting.push_back(request);
    }

    /// Gives up the one that is running, and those that wait.
    pub(super) fn cancel(&mut self) {
        *self = Self::default();
    }

    /// The files that have not arrived yet.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.waiting
            .iter()
            .chain(self.running.iter().map(|(request, _)| request))
            .map(|request| request.file.as_path())
    }

    pub(super) fn activity(&self) -> Option<Activity> {
        let (request, task) = self.running.as_ref()?;
        let name = request.file.file_name().unwrap_or_default().display();
        Some(Activity {
            kind: TaskKind::Import,
            what: format!("Importing {name}"),
            percent: task.percent(),
        })
    }

    /// Returns a file that has just been copied into the scene in `folder`.
    pub(super) fn update(
        &mut self,
        ctx: &egui::Context,
        folder: &Path,
        cache: &Cache,
        log: &mut Log,
    ) -> Option<ImportedFile> {
        let mut done = None;
        match Task::finished(&mut self.running) {
            Some((_, Ok(Ok(file)))) => done = Some(file),
            Some((request, Ok(Err(error)))) if error.asks_for_layout() => {
                self.unclear = Some((request, error.to_string()));
            }
            Some((_, Ok(Err(error)))) => log.error(&error.into()),
            Some((_, Err(error))) => log.error(&error),
            None => {}
        }
        self.ask_for_layout(ctx);
        if self.running.is_none()
            && self.unclear.is_none()
            && let Some(request) = self.waiting.pop_front()
        {
            let (folder, copy) = (folder.to_owned(), request.clone());
            let task = Task::baking(ctx, cache, move |context| Ok(copy.run(&folder, context)));
            self.running = Some((request, task));
        }
        done
    }

    fn ask_for_layout(&mut self, ctx: &egui::Context) {
        let Some((request, doubt)) = &mut self.unclear else { return };
        let layout = &mut request.georeference.layout;
        let modal = Modal::new(Id::unique("layout")).show(ctx, |ui| {
            ui.set_width(420.0);
            ui.heading("How is this heightmap laid out?");
            ui.label(doubt.as_str());
            let mut grid = PropertyGrid { ui, changed: None };
            let mut width = layout.width.unwrap_or(0);
            grid.row(("Samples a row", "Zero leaves it to be worked out"), |ui| {
                (ui.add(egui::DragValue::new(&mut width).range(0..=16_384)), false)
            });
            layout.width = Some(width).filter(|&width| width > 0);
            let samples = [
                (None, "Work it out"),
                (Some(RawSample::U8), "8 bits"),
                (Some(RawSample::U16), "16 bits"),
                (Some(RawSample::I16), "16 bits, signed"),
                (Some(RawSample::F32), "32-bit float"),
            ];
            grid.choice(("Sample", "The type of each height"), &mut layout.sample, &samples);
            let orders = [
                (None, "Work it out"),
                (Some(ByteOrder::Little), "Little-endian (PC)"),
                (Some(ByteOrder::Big), "Big-endian (Mac)"),
            ];
            grid.choice(
                ("Byte order", "Which end of a number comes first"),
                &mut layout.order,
                &orders,
            );
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                [ui.add(primary_button("Read it so")).clicked(), ui.button("Cancel").clicked()]
            })
            .inner
        });
        if modal.inner[0] {
            self.waiting.push_front(request.clone());
        }
        if modal.inner.contains(&true) || modal.should_close() {
            self.unclear = None;
        }
    }
}
