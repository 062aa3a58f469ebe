//! Files on their way into the scene.

mod layout_dialog;
mod request;

pub(super) use request::{ImportedFiles, ModelUse, Request, Subject};

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use farfield_bake::Cache;

use super::log::Log;
use super::task::{Activity, Task, TaskKind};
use request::Outcome;

/// What an import has led to.
pub(super) enum Arrival {
    Files(Box<ImportedFiles>),
    /// Files that need no baking, and that a plugin reads for itself.
    Unbaked(Vec<PathBuf>),
}

/// Imports take turns, so that they arrive in the order in which they were asked for.
#[derive(Default)]
pub(super) struct Imports {
    waiting: VecDeque<Request>,
    running: Option<(Request, Task<farfield_bake::Result<Outcome>>)>,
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

    pub(super) fn activity(&self) -> Option<Activity> {
        let (request, task) = self.running.as_ref()?;
        Some(Activity {
            kind: TaskKind::Import,
            what: format!("Importing {}", request.name()),
            percent: task.percent(),
        })
    }

    /// Returns what has just been copied into the scene in `folder`.
    pub(super) fn update(
        &mut self,
        ctx: &egui::Context,
        folder: &Path,
        cache: &Cache,
        log: &mut Log,
    ) -> Option<Arrival> {
        let mut done = None;
        match Task::finished(&mut self.running) {
            Some((_, Ok(Ok(Outcome::Imported(files))))) => done = Some(Arrival::Files(files)),
            Some((_, Ok(Ok(Outcome::Sorted(mut plan))))) => {
                plan.notes.iter().for_each(|note| log.note(format!("Import: {note}")));
                done = Some(Arrival::Unbaked(std::mem::take(&mut plan.skies)));
                Request::all_of(*plan)
                    .into_iter()
                    .rev()
                    .for_each(|each| self.waiting.push_front(each));
            }
            Some((request, Ok(Err(error))))
                if error.asks_for_layout() && matches!(request.subject, Subject::File(..)) =>
            {
                let doubt = request.explain(&error).to_string();
                self.unclear = Some((request, doubt));
            }
            Some((request, Ok(Err(error)))) => log.error(&request.explain(&error)),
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
        let Some(is_confirmed) = layout_dialog::ask(ctx, doubt, &mut request.georeference.layout)
        else {
            return;
        };
        if is_confirmed {
            self.waiting.push_front(request.clone());
        }
        self.unclear = None;
    }
}
