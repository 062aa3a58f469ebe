//! Our own file dialog: a path to type, over the folder that it leads to.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use egui::{Align, Button, Id, Key, Layout, Modal, Modifiers, ScrollArea, TextEdit, Ui};
use farfield_bake::Source;
use farfield_formats::document::scene_file;

use crate::editor::action::{FilePrompt, Purpose};
use crate::editor::icons::{self, Icon};
use crate::editor::key_names;
use crate::editor::theme::primary_button;

const CHOOSING_SEVERAL: &str =
    "Ctrl-click or Shift-click to choose several. With none chosen, the whole folder is imported.";

const ROW_HEIGHT: f32 = 22.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Folder,
    /// A folder that can be opened as one.
    Scene,
    File,
}

pub(super) struct Browser {
    pub(super) purpose: Purpose,
    prompt: FilePrompt,
    text: String,
    folder: PathBuf,
    /// What is in that folder, or why that is not known.
    entries: Result<Vec<(Kind, String)>, String>,
    /// The files that were picked besides the one that is typed, for an import.
    others: BTreeSet<PathBuf>,
}

impl Browser {
    pub(super) fn new(purpose: Purpose, prompt: FilePrompt, folder: &Path) -> Self {
        let text = folder.join(prompt.save_as.as_deref().unwrap_or_default()).display().to_string();
        Self {
            purpose,
            prompt,
            text,
            folder: PathBuf::new(),
            entries: Ok(Vec::new()),
            others: BTreeSet::new(),
        }
    }

    /// `Some` once it is over: with at least one path, unless it was cancelled.
    pub(super) fn ui(&mut self, ctx: &egui::Context) -> Option<Option<Vec<PathBuf>>> {
        let FilePrompt { title, field, button, .. } = self.prompt;
        let modal = Modal::new(Id::unique("path")).show(ctx, |ui| {
            ui.set_width(540.0);
            ui.heading(title);
            let label = ui.label(field);
            let mut is_chosen = ui.horizontal(|ui| self.path_row(ui, label.id)).inner;
            self.follow_text();
            is_chosen |=
                egui::Frame::canvas(ui.style()).inner_margin(4).show(ui, |ui| self.list(ui)).inner;
            if self.takes_many() {
                ui.weak(match self.others.len() {
                    0 => key_names::localised(CHOOSING_SEVERAL).into(),
                    others => format!("{} files are chosen.", others + 1),
                });
            }
            let buttons = |ui: &mut Ui| [ui.add(primary_button(button)), ui.button("Cancel")];
            let [confirmed, cancelled] =
                ui.horizontal(buttons).inner.map(|button| button.clicked());
            let is_chosen = (is_chosen || confirmed) && !self.text.trim().is_empty();
            (is_chosen || cancelled).then(|| is_chosen.then(|| self.chosen()))
        });
        let is_closed = modal.should_close();
        modal.inner.or(is_closed.then_some(None))
    }

    fn takes_many(&self) -> bool {
        matches!(self.purpose, Purpose::Import)
    }

    fn chosen(&self) -> Vec<PathBuf> {
        let mut all = self.others.clone();
        all.insert(as_typed(&self.text));
        all.into_iter().collect()
    }

    /// A plain click chooses one file. For an import, Ctrl adds or removes one, and Shift adds all up to it.
    fn pick(&mut self, path: PathBuf, modifiers: Modifiers) {
        let typed = Some(as_typed(&self.text)).filter(|typed| typed.is_file() && self.takes_many());
        match typed {
            Some(typed) if modifiers.shift => {
                let files = self.entries.iter().flatten().filter(|(kind, _)| *kind == Kind::File);
                let files: Vec<_> = files.map(|(_, name)| self.folder.join(name)).collect();
                let ends = [&typed, &path].map(|end| files.iter().position(|file| file == end));
                if let [Some(a), Some(b)] = ends {
                    self.others.extend(files[a.min(b)..=a.max(b)].iter().cloned());
                }
            }
            Some(_) if modifiers.command && self.others.remove(&path) => return,
            Some(typed) if modifiers.command && typed == path => {
                self.text =
                    self.others.pop_last().unwrap_or(self.folder.join("")).display().to_string();
                return;
            }
            Some(typed) if modifiers.command => _ = self.others.insert(typed),
            _ => self.others.clear(),
        }
        self.others.remove(&path);
        self.text = path.display().to_string();
    }

    /// True if Enter was pressed in the field.
    fn path_row(&mut self, ui: &mut Ui, label: Id) -> bool {
        let places = [
            (Icon::ArrowUp, "Up one folder", self.folder.parent().map(Into::into)),
            (Icon::House, "Home folder", dirs::home_dir()),
        ];
        for (icon, name, place) in places {
            if let Some(place) = icons::button(ui, icon, name, 24.0, false)
                .on_hover_text(name)
                .clicked()
                .then_some(place)
                .flatten()
            {
                self.enter(&place);
            }
        }
        let field = ui
            .add(TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY))
            .labelled_by(label);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        is_entered
    }

    /// A name that is to be saved under comes along.
    fn enter(&mut self, folder: &Path) {
        let typed = as_typed(&self.text);
        let name = self.prompt.save_as.as_ref().and(typed.strip_prefix(&self.folder).ok());
        self.text = folder.join(name.unwrap_or(Path::new(""))).display().to_string();
    }

    fn follow_text(&mut self) {
        let typed = as_typed(&self.text);
        let is_folder = self.text.ends_with(std::path::is_separator);
        let folder = if is_folder { &typed } else { typed.parent().unwrap_or(&typed) };
        if self.folder == folder {
            return;
        }
        self.others.clear();
        let opens_scenes = matches!(self.purpose, Purpose::Open);
        let entry = |entry: fs::DirEntry| {
            let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
            let kind = match path.is_dir() {
                true if opens_scenes && scene_file(&path).is_file() => Kind::Scene,
                true => Kind::Folder,
                false => Source::ends_in(&path, &self.prompt.endings).then_some(Kind::File)?,
            };
            (!name.starts_with('.')).then_some((kind, name))
        };
        let entries = fs::read_dir(folder)
            .map(|entries| entries.flatten().filter_map(entry).collect::<Vec<_>>());
        (self.folder, self.entries) = (folder.into(), entries.map_err(|cause| cause.to_string()));
        if let Ok(entries) = &mut self.entries {
            entries.sort_by_cached_key(|(kind, name)| (*kind == Kind::File, name.to_lowercase()));
        }
    }

    /// True if an entry was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        ui.set_min_size(egui::vec2(ui.available_width(), 240.0));
        let entries = match &self.entries {
            Ok(entries) => entries,
            Err(cause) => {
                ui.weak(cause);
                return false;
            }
        };
        if entries.is_empty() {
            ui.weak("There is nothing to choose in this folder.");
        }
        let (typed, mut clicked) = (as_typed(&self.text), None);
        let modifiers = ui.input(|input| input.modifiers);
        ui.spacing_mut().item_spacing.y = 0.0;
        let area =
            ScrollArea::vertical().id_salt(&self.folder).max_height(240.0).auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, entries.len(), |ui, in_sight| {
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                for (kind, name) in &entries[in_sight] {
                    let (icon, path) = (
                        [Icon::Folder, Icon::Mountain, Icon::File][*kind as usize],
                        self.folder.join(name),
                    );
                    let row = Button::selectable(
                        path == typed || self.others.contains(&path),
                        (icons::glyph(icon, 14.0), name),
                    )
                    .truncate();
                    let row = icons::named(ui.add(row.min_size(egui::vec2(0.0, ROW_HEIGHT))), name);
                    if row.clicked() {
                        clicked = Some((
                            *kind,
                            row.double_clicked() && path == typed && modifiers.is_none(),
                            path,
                        ));
                    }
                }
            });
        });
        match clicked {
            Some((Kind::Folder, _, path)) => self.enter(&path),
            Some((_, true, _)) => return true,
            Some((_, false, path)) => self.pick(path, modifiers),
            None => {}
        }
        false
    }
}

/// Takes what a shell would: quotes around it, and `~` for the home folder.
fn as_typed(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~")
        .ok()
        .zip(dirs::home_dir())
        .map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}
