//! The Assets panel: the scene's models, materials and pictures, to drag into the viewport.

mod thumbnails;
mod tile;

use std::collections::BTreeSet;
use std::path::Path;

use egui::{ScrollArea, TextEdit, Ui, Vec2};
use farfield_bake::{Cache, Source};
use farfield_formats::document::AssetPath;

use super::action::{Action, Purpose};
use super::document::list_files;
use super::icons::{self, Icon};
use super::panes::Workspace;
use super::plugin::{AssetRef, AssetType, DropPoint};
use super::registry;
use super::state::EditorState;
use super::task::Task;
use crate::placement::stem_of;
use thumbnails::Thumbnails;
use tile::{TILE, Tile};

/// Textures and heightmaps, whatever uses them.
const PICTURES: AssetType = AssetType {
    title: "Pictures",
    noun: "Picture",
    icon: Icon::Image,
    help: "Click to select what uses it",
    workspace: None,
    endings: &[],
    list: pictures,
    thumbnail: None,
    place: None,
    uses: &[],
    drop: None,
};

/// What the pointer carries from a tile to the viewport.
pub(super) struct DraggedAsset {
    pub(super) asset: AssetRef,
    pub(super) drop: fn(&AssetRef, DropPoint) -> Option<Action>,
}

#[derive(Default)]
pub(super) struct AssetBrowser {
    /// The title of the only asset type that shows. With none, all do.
    tab: Option<&'static str>,
    filter: String,
    /// How many files the scene used when `assets/` was looked into.
    looked_at: Option<usize>,
    looking: Option<((), Task<BTreeSet<AssetPath>>)>,
    thumbnails: Thumbnails,
}

impl AssetBrowser {
    pub(super) fn enter(&mut self, workspace: Workspace) {
        self.tab = asset_types().find(|own| own.workspace == Some(workspace)).map(|own| own.title);
    }

    pub(super) fn look_again(&mut self) {
        self.looked_at = None;
    }

    /// Keeps [`EditorState::asset_files`] up to date, whether the panel shows or not.
    pub(super) fn update(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        if let Some(((), found)) = Task::finished(&mut self.looking) {
            state.asset_files = found.unwrap_or_default();
        }
        if self.looked_at.replace(state.preview.sources.len()) != self.looked_at {
            let folder = state.document.folder().to_owned();
            self.looking = Some(((), Task::spawn(ctx, move || files_in(&folder))));
        }
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        state: &EditorState,
        cache: &Cache,
        actions: &mut Vec<Action>,
    ) {
        ui.horizontal_wrapped(|ui| self.bar(ui, actions));
        let tiles = self.tiles(state);
        if tiles.is_empty() {
            ui.weak("Nothing is here. Use the Add menu, import a file, or drop one on the window.");
        }
        let columns = ((ui.available_width() / TILE.x) as usize).max(1);
        ui.spacing_mut().item_spacing = Vec2::ZERO;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            TILE.y,
            tiles.len().div_ceil(columns),
            |ui, in_sight| {
                for row in tiles.chunks(columns).skip(in_sight.start).take(in_sight.len()) {
                    ui.horizontal(|ui| {
                        for tile in row {
                            let thumbnail = self.thumbnails.of(ui.ctx(), tile, state, cache);
                            tile.ui(ui, thumbnail, actions);
                        }
                    });
                }
            },
        );
    }

    fn bar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        for tab in [None].into_iter().chain(asset_types().map(|own| Some(own.title))) {
            let title = tab.unwrap_or("All");
            icons::named(
                ui.selectable_value(&mut self.tab, tab, title),
                &format!("List {}", title.to_lowercase()),
            );
        }
        let field =
            ui.add(TextEdit::singleline(&mut self.filter).hint_text("Filter").desired_width(130.0));
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Filter the assets"));
        let import = icons::named(ui.button("Import…"), "Import an asset");
        actions.extend(import.clicked().then_some(Action::Choose(Purpose::Import)));
    }

    fn tiles(&self, state: &EditorState) -> Vec<Tile> {
        let (library, filter) = (&state.preview.library, self.filter.trim().to_lowercase());
        let mut tiles = Vec::new();
        for asset_type in asset_types().filter(|own| self.tab.is_none_or(|tab| tab == own.title)) {
            for asset in (asset_type.list)(state) {
                let (name, is_missing) = match &asset {
                    AssetRef::File(source) => (
                        stem_of(source.path()),
                        library.unread.contains(source) && !library.assets.contains_key(source),
                    ),
                    AssetRef::Entity(id) => (
                        registry::entity(state.scene(), *id)
                            .map(|entity| entity.label())
                            .unwrap_or_default(),
                        false,
                    ),
                };
                if name.to_lowercase().contains(&filter) {
                    tiles.push(Tile { asset_type, asset, name, is_missing });
                }
            }
        }
        tiles
    }
}

fn asset_types() -> impl Iterator<Item = &'static AssetType> {
    registry::plugins().flat_map(|plugin| plugin.asset_types()).chain([&PICTURES])
}

fn pictures(state: &EditorState) -> Vec<AssetRef> {
    let is_image = |source: &&Source| match source {
        Source::Image(_) | Source::Map(_) | Source::Heightmap(..) | Source::Drape(_) => true,
        Source::Model(_) | Source::Paint(_) | Source::Picture(_) | Source::Sound(_) => false,
    };
    let mut seen = BTreeSet::new();
    let pictures = state.preview.sources.iter().filter(is_image);
    pictures.filter(|source| seen.insert(source.path())).cloned().map(AssetRef::File).collect()
}

/// The files in a scene's `assets` folder that some asset type lists.
fn files_in(folder: &Path) -> anyhow::Result<BTreeSet<AssetPath>> {
    let mut files = Vec::new();
    list_files(&folder.join("assets"), &mut files)?;
    files.retain(|file| asset_types().any(|own| Source::ends_in(file, own.endings)));
    Ok(files.iter().filter_map(|file| AssetPath::of(file, folder)).collect())
}
