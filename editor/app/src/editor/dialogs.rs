//! Asks for a path: with the system's dialog, or in a field where there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Id, Key, Modal, TextEdit};
use farfield_bake::{Heightmap, Source};
use farfield_formats::document::SKY_ENDING;
use rfd::AsyncFileDialog;

use super::action::{Action, Purpose};
use super::task::Task;
use super::theme::primary_button;

/// Without a desktop portal, rfd answers as if the user had cancelled, but faster than anyone can.
const QUICKEST_CANCEL: Duration = Duration::from_millis(600);

struct Question {
    purpose: Purpose,
    suggestion: String,
}

enum Answer {
    Path(PathBuf),
    Cancelled,
    NoDialog,
}

pub(super) struct Dialogs {
    has_system_dialogs: bool,
    system: Option<(Question, Task<Answer>)>,
    typed: Option<Question>,
}

impl Purpose {
    /// The dialog's title, its field and its button.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Self::Open => ["Open a scene", "The scene's folder, or its scene.ron", "Open scene"],
            Self::SaveAs => ["Save the scene as a folder", "The folder to save into", "Save scene"],
            Self::Import => {
                ["Import a model, a heightmap or a texture", "The file to import", "Import file"]
            }
            Self::Heightmap => ["Import a heightmap", "The heightmap's file", "Import heightmap"],
            Self::Photograph(_) => [
                "Take the sky's colours from a photograph",
                "The photograph's file",
                "Use photograph",
            ],
            Self::SaveSky(_) => {
                ["Save this sky for other scenes", "The file to save it as", "Save sky"]
            }
            Self::AddSkies => {
                ["Add saved skies", "A .sky file, or another scene's scene.ron", "Add skies"]
            }
            Self::Picture(_) => ["Choose a picture", "The picture's file", "Use picture"],
        }
    }
}

impl Dialogs {
    pub(super) fn new(has_system_dialogs: bool) -> Self {
        Self { has_system_dialogs, system: None, typed: None }
    }

    pub(super) fn is_open(&self) -> bool {
        self.system.is_some() || self.typed.is_some()
    }

    /// `name` is what a new file or folder would be called.
    pub(super) fn ask(&mut self, ctx: &egui::Context, purpose: Purpose, name: &str) {
        let documents = dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default();
        let suggestion = match purpose {
            Purpose::SaveAs | Purpose::SaveSky(_) => documents.join(name).display().to_string(),
            _ => String::new(),
        };
        let question = Question { purpose, suggestion };
        if !self.has_system_dialogs {
            self.typed = Some(question);
            return;
        }
        // macOS wants the dialog made on this thread. Only the waiting goes elsewhere.
        let (dialog, began) =
            (AsyncFileDialog::new().set_title(purpose.wording()[0]), Instant::now());
        let importable =
            [Source::MODEL_ENDINGS, Source::PICTURE_ENDINGS, Heightmap::ENDINGS].concat();
        let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
            match purpose {
                Purpose::Open => Box::pin(dialog.add_filter("Scenes", &["ron"]).pick_file()),
                Purpose::AddSkies => {
                    Box::pin(dialog.add_filter("Skies", &[SKY_ENDING, "ron"]).pick_file())
                }
                Purpose::SaveAs | Purpose::SaveSky(_) => {
                    Box::pin(dialog.set_directory(documents).set_file_name(name).save_file())
                }
                Purpose::Import => Box::pin(
                    dialog.add_filter("Models, heightmaps and textures", &importable).pick_file(),
                ),
                Purpose::Heightmap => Box::pin(
                    dialog
                        .add_filter("Heightmaps", &[&["png"], Heightmap::ENDINGS].concat())
                        .pick_file(),
                ),
                Purpose::Picture(_) | Purpose::Photograph(_) => {
                    Box::pin(dialog.add_filter("Pictures", Source::PICTURE_ENDINGS).pick_file())
                }
            };
        let wait = move || {
            Ok(match pollster::block_on(answer) {
                Some(file) => Answer::Path(file.into()),
                None if began.elapsed() > QUICKEST_CANCEL => Answer::Cancelled,
                None => Answer::NoDialog,
            })
        };
        self.system = Some((question, Task::spawn(ctx, wait)));
    }

    pub(super) fn ui(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) {
        match Task::finished(&mut self.system) {
            Some((question, Ok(Answer::Path(path)))) => {
                actions.push(Action::Chosen(question.purpose, path));
            }
            Some((_, Ok(Answer::Cancelled))) | None => {}
            Some((question, Ok(Answer::NoDialog) | Err(_))) => self.typed = Some(question),
        }
        // The way out if the system's dialog hangs, or has opened behind another window.
        if self.system.is_some() {
            let modal = Modal::new(Id::unique("waiting")).show(ctx, |ui| {
                ui.label("Waiting for the file dialog…");
                ui.button("Type a path instead").clicked()
            });
            if modal.inner || modal.should_close() {
                self.typed =
                    self.system.take().map(|(question, _)| question).filter(|_| modal.inner);
            }
        }
        if self.typed.as_mut().is_some_and(|question| typed_path(ctx, question, actions)) {
            self.typed = None;
        }
    }
}

/// True once it is answered or cancelled.
fn typed_path(
    ctx: &egui::Context,
    Question { purpose, suggestion: text }: &mut Question,
    actions: &mut Vec<Action>,
) -> bool {
    let [title, field, verb] = purpose.wording();
    let modal = Modal::new(Id::unique("path")).show(ctx, |ui| {
        ui.heading(title);
        let label = ui.label(field);
        let field = ui.add(TextEdit::singleline(text).desired_width(460.0)).labelled_by(label.id);
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let (confirmed, cancelled) = ui
            .horizontal(|ui| {
                (ui.add(primary_button(verb)).clicked(), ui.button("Cancel").clicked())
            })
            .inner;
        let answered = (confirmed || entered) && !text.trim().is_empty();
        if answered {
            actions.push(Action::Chosen(*purpose, as_typed(text)));
        }
        answered || cancelled
    });
    modal.inner || modal.should_close()
}

/// Takes what a shell would: quotes around it, and `~` for the home folder.
fn as_typed(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~")
        .ok()
        .zip(dirs::home_dir())
        .map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}
