//! The Assets panel: the scene's models, materials and pictures, to drag into the viewport.

mod portraits;
mod tile;

use std::collections::BTreeSet;
use std::path::Path;

use egui::{ScrollArea, TextEdit, Ui, Vec2};
use farfield_bake::{Cache, Source};
use farfield_formats::document::AssetPath;

use super::action::{Action, Purpose};
use super::document::{Document, list_files};
use super::icons;
use super::layout::Workspace;
use super::preview::Preview;
use super::task::Task;
use crate::placement::stem_of;
use portraits::Portraits;
use tile::{TILE, tile};

#[derive(Clone, PartialEq)]
pub(super) enum Item {
    Model(AssetPath),
    /// By its index in the scene.
    Material(usize),
    /// A texture or a heightmap.
    Picture(Source),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Models,
    Materials,
    Pictures,
}

#[derive(Default)]
pub(super) struct AssetBrowser {
    shelf: Shelf,
    filter: String,
    /// The models in `assets/`, whether the scene uses them or not.
    in_folder: BTreeSet<AssetPath>,
    /// How many files the scene used when that folder was looked into.
    looked_at: Option<usize>,
    looking: Option<((), Task<BTreeSet<AssetPath>>)>,
    portraits: Portraits,
}

impl AssetBrowser {
    pub(super) fn enter(&mut self, workspace: Workspace) {
        self.shelf = if workspace == Workspace::Materials { Shelf::Materials } else { Shelf::All };
    }

    pub(super) fn look_again(&mut self) {
        self.looked_at = None;
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        (document, preview): (&Document, &Preview),
        cache: &Cache,
        actions: &mut Vec<Action>,
    ) {
        if let Some(((), found)) = Task::finished(&mut self.looking) {
            self.in_folder = found.unwrap_or_default();
        }
        if self.looked_at.replace(preview.sources.len()) != self.looked_at {
            let folder = document.folder().to_owned();
            self.looking = Some(((), Task::spawn(ui.ctx(), move || models_in(&folder))));
        }
        ui.horizontal_wrapped(|ui| self.bar(ui, actions));
        let items = self.items(document, preview);
        if items.is_empty() {
            ui.weak("Nothing is here. Use the Add menu, import a file, or drop one on the window.");
        }
        let columns = ((ui.available_width() / TILE.x) as usize).max(1);
        ui.spacing_mut().item_spacing = Vec2::ZERO;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            TILE.y,
            items.len().div_ceil(columns),
            |ui, in_sight| {
                for row in items.chunks(columns).skip(in_sight.start).take(in_sight.len()) {
                    ui.horizontal(|ui| {
                        for (item, name) in row {
                            let is_missing = item.source().is_some_and(|source| {
                                preview.library.unread.contains(&source)
                                    && !preview.library.assets.contains_key(&source)
                            });
                            let portrait =
                                self.portraits.of(ui.ctx(), item, (document, preview), cache);
                            tile(ui, (item, name), portrait, is_missing, actions);
                        }
                    });
                }
            },
        );
    }

    fn bar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        for shelf in [Shelf::All, Shelf::Models, Shelf::Materials, Shelf::Pictures] {
            let tab = ui.selectable_value(&mut self.shelf, shelf, format!("{shelf:?}"));
            icons::named(tab, &format!("List {}", format!("{shelf:?}").to_lowercase()));
        }
        let field =
            ui.add(TextEdit::singleline(&mut self.filter).hint_text("Filter").desired_width(130.0));
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Filter the assets"));
        let import = icons::named(ui.button("Import…"), "Import an asset");
        actions.extend(import.clicked().then_some(Action::Choose(Purpose::Import)));
    }

    /// With their names.
    fn items(&self, document: &Document, preview: &Preview) -> Vec<(Item, String)> {
        let (mut models, mut pictures, mut seen) =
            (self.in_folder.clone(), Vec::new(), BTreeSet::new());
        for source in &preview.sources {
            match source {
                Source::Model(file) => _ = models.insert(file.clone()),
                Source::Paint(_) => {}
                _ => pictures.extend(
                    seen.insert(source.path())
                        .then(|| (Item::Picture(source.clone()), stem_of(source.path()))),
                ),
            }
        }
        let models =
            models.into_iter().map(|file| (Item::Model(file.clone()), stem_of(&file))).collect();
        let materials = document.scene().materials.iter().enumerate();
        let materials = materials
            .map(|(index, material)| (Item::Material(index), material.name.clone()))
            .collect();
        let shelves =
            [(Shelf::Models, models), (Shelf::Materials, materials), (Shelf::Pictures, pictures)];
        let shown =
            shelves.into_iter().filter(|(shelf, _)| [Shelf::All, *shelf].contains(&self.shelf));
        let filter = self.filter.trim().to_lowercase();
        shown
            .flat_map(|(_, items)| items)
            .filter(|(_, name)| name.to_lowercase().contains(&filter))
            .collect()
    }
}

fn models_in(folder: &Path) -> anyhow::Result<BTreeSet<AssetPath>> {
    let mut files = Vec::new();
    list_files(&folder.join("assets"), &mut files)?;
    files.retain(|file| Source::ends_in(file, Source::MODEL_ENDINGS));
    Ok(files.iter().filter_map(|file| AssetPath::of(file, folder)).collect())
}

impl Item {
    fn source(&self) -> Option<Source> {
        match self {
            Self::Model(file) => Some(Source::Model(file.clone())),
            Self::Picture(source) => Some(source.clone()),
            Self::Material(_) => None,
        }
    }
}
