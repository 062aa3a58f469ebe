//! Asks for a path: with the system's dialog, or with one of our own where there is none.

mod browser;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Id, Modal};
use farfield_bake::{Heightmap, Source};
use farfield_formats::document::{SKY_ENDING, scene_folder};
use rfd::AsyncFileDialog;

use super::action::{Action, Purpose};
use super::task::Task;
use browser::Browser;

/// Without a desktop portal, rfd answers as if the user had cancelled, but faster than anyone can.
const QUICKEST_CANCEL: Duration = Duration::from_millis(600);

enum Answer {
    Path(PathBuf),
    Cancelled,
    NoDialog,
}

pub(super) struct Dialogs {
    system: Option<(Browser, Task<Answer>)>,
    own: Option<Browser>,
    /// The folder of the last answer, where the next question starts.
    folder: PathBuf,
}

impl Purpose {
    /// The dialog's title, its field and its button.
    fn wording(&self) -> [&'static str; 3] {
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
            Self::Zip => ["Export the site as a zip", "The file to pack it into", "Export site"],
            Self::AddSkies => {
                ["Add saved skies", "A .sky file, or another scene's scene.ron", "Add skies"]
            }
            Self::Picture(_) => ["Choose a picture", "The picture's file", "Use picture"],
            Self::Relink(_) => {
                ["Choose a file to take its place", "The file to use instead", "Relink file"]
            }
        }
    }

    fn is_for_saving(&self) -> bool {
        matches!(self, Self::SaveAs | Self::SaveSky(_) | Self::Zip)
    }

    /// What the files that it takes are called, and their endings.
    fn files(&self) -> (&'static str, Vec<&'static str>) {
        let importable =
            [Source::MODEL_ENDINGS, Source::PICTURE_ENDINGS, Heightmap::ENDINGS].concat();
        match self {
            Self::Open | Self::SaveAs => ("Scenes", vec!["ron"]),
            Self::AddSkies | Self::SaveSky(_) => ("Skies", vec![SKY_ENDING, "ron"]),
            Self::Zip => ("Archives", vec!["zip"]),
            Self::Import => ("Models, heightmaps and textures", importable),
            Self::Relink(_) => ("Assets", [importable, vec!["ffp"]].concat()),
            Self::Heightmap => ("Heightmaps", [&["png"], Heightmap::ENDINGS].concat()),
            Self::Picture(_) | Self::Photograph(_) => ("Pictures", Source::PICTURE_ENDINGS.into()),
        }
    }
}

impl Dialogs {
    pub(super) fn new() -> Self {
        let folder = dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default();
        Self { system: None, own: None, folder }
    }

    pub(super) fn is_open(&self) -> bool {
        self.system.is_some() || self.own.is_some()
    }

    /// `name` is what a new file or folder would be called.
    pub(super) fn ask(
        &mut self,
        ctx: &egui::Context,
        purpose: Purpose,
        name: &str,
        tries_system: bool,
    ) {
        let name = if purpose.is_for_saving() { name } else { "" };
        let browser = Browser::new(purpose.clone(), &self.folder.join(name));
        if !tries_system {
            self.own = Some(browser);
            return;
        }
        // macOS wants the dialog made on this thread. Only the waiting goes elsewhere.
        let dialog =
            AsyncFileDialog::new().set_title(purpose.wording()[0]).set_directory(&self.folder);
        let ((kind, endings), began) = (purpose.files(), Instant::now());
        let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
            match purpose.is_for_saving() {
                true => Box::pin(dialog.set_file_name(name).save_file()),
                false => Box::pin(dialog.add_filter(kind, &endings).pick_file()),
            };
        let wait = move || {
            Ok(match pollster::block_on(answer) {
                Some(file) => Answer::Path(file.into()),
                None if began.elapsed() > QUICKEST_CANCEL => Answer::Cancelled,
                None => Answer::NoDialog,
            })
        };
        self.system = Some((browser, Task::spawn(ctx, wait)));
    }

    pub(super) fn ui(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) {
        let mut answered = None;
        match Task::finished(&mut self.system) {
            Some((browser, Ok(Answer::Path(path)))) => answered = Some((browser.purpose, path)),
            Some((_, Ok(Answer::Cancelled))) | None => {}
            Some((browser, Ok(Answer::NoDialog) | Err(_))) => self.own = Some(browser),
        }
        // The way out if the system's dialog hangs, or has opened behind another window.
        if self.system.is_some() {
            let modal = Modal::new(Id::unique("waiting")).show(ctx, |ui| {
                ui.label("Waiting for the file dialog…");
                ui.button("Choose here instead").clicked()
            });
            if modal.inner || modal.should_close() {
                self.own = self.system.take().map(|(browser, _)| browser).filter(|_| modal.inner);
            }
        }
        if let Some(answer) = self.own.as_mut().and_then(|browser| browser.ui(ctx)) {
            answered = self.own.take().map(|browser| browser.purpose).zip(answer);
        }
        if let Some((purpose, path)) = answered {
            self.folder = scene_folder(&path).parent().unwrap_or(&path).into();
            actions.push(Action::Chosen(purpose, path));
        }
    }
}
