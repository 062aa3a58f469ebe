//! Keeps the baked form of the scene up to date, in memory, for the viewport's engine.

mod files;
mod objects;
mod ray_cast;
mod watch;

pub(super) use ray_cast::{ModelHit, RoughModel};

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::Context;
use egui::mutex::Mutex;
use farfield_bake::{Asset, Cache, Library, MapFrame, ModelSettings, PlacedObject, Source};
use farfield_formats::annotations::Annotations;
use farfield_formats::document::{GroupTree, is_scene_file};
use farfield_formats::features::models::ObjectId;
use farfield_formats::stream::{BlobId, Manifest};
use farfield_player::Blobs;
use farfield_world::Land;

use super::document::Document;
use super::log::Log;
use super::task::Task;
use objects::Copies;
use watch::Watch;

/// With more objects, they follow the ground only when a drag ends.
const MOST_FOLLOWING: usize = 500;

type Batch = Vec<(Source, ModelSettings)>;
type Outcomes = Vec<(Source, farfield_bake::Result<Asset>)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    Edit,
    /// Files that the scene had all along have been read.
    Baked,
}

#[derive(Default)]
pub(super) struct Preview {
    pub(super) library: Library,
    /// Every object shows in it. See [`Self::world_at_start`].
    pub(super) world: Manifest,
    pub(super) annotations: Annotations,
    /// The objects that a visit starts without.
    starts_hidden: Vec<ObjectId>,
    pub(super) land: Land,
    /// The files that the scene uses.
    pub(super) sources: BTreeSet<Source>,
    /// Counts the times that `world` was assembled.
    pub(super) edition: u64,
    /// For each baked file, the edition that it came before.
    pub(super) arrivals: BTreeMap<Source, u64>,
    /// Whether `scene.ron` has been written since this was last taken.
    pub(super) is_file_touched: bool,
    pub(super) groups: GroupTree,
    /// One for each heightmap that says where it lies on the Earth.
    pub(super) map_frames: Vec<MapFrame>,
    /// The scene's objects, and then the copies.
    placed: Vec<Option<PlacedObject>>,
    copies: Copies,
    warnings: Vec<String>,
    /// Why each file that failed did.
    faults: BTreeMap<Source, String>,
    /// Whether `world` was assembled in haste.
    is_sketch: bool,
    blobs: Arc<Mutex<BTreeMap<BlobId, Arc<[u8]>>>>,
    /// The revision of the scene that `world` was assembled from.
    revision: u64,
    /// Whether `world` has all that the library has.
    is_assembled: bool,
    baking: Option<(Batch, Task<Outcomes>)>,
    /// Not tried again until their settings or their files change.
    failed: Batch,
    /// Made with the first update. It is an error if the system has no more watches to give.
    watch: Option<notify::Result<Watch>>,
    /// The assets whose files have changed since they were baked.
    stale: BTreeSet<Source>,
    /// Whether the user has asked for a reload, which takes even a file that looks cut short.
    takes_anything: bool,
}

impl Preview {
    /// `library` holds what is in no file yet.
    pub(super) fn new(library: Library) -> Self {
        Self { library, ..Self::default() }
    }

    /// Why `world` has changed, if it has. Settings show at once; files are baked meanwhile.
    pub(super) fn update(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        cache: &Cache,
        log: &mut Log,
    ) -> Option<Change> {
        if let Some((batch, outcomes)) = Task::finished(&mut self.baking) {
            self.take_in(batch, outcomes, log);
        }
        if let Some(Ok(watch)) = &self.watch {
            let saved = watch.saved_files(ctx);
            self.is_file_touched |= saved.iter().any(|file| is_scene_file(file));
            self.outdate(&saved);
        }
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        self.is_assembled &= is_dragging || !self.is_sketch;
        let is_edited =
            std::mem::replace(&mut self.revision, document.history.revision()) != self.revision;
        if std::mem::replace(&mut self.is_assembled, true) && !is_edited {
            return None;
        }
        let mut batch = self.library.lacking(document.scene());
        self.library.bake_primitives(&mut batch);
        batch.retain(|wanted| !self.failed.contains(wanted));
        self.sources = Source::all_of(document.scene());
        self.watch_files(ctx, document, log);
        if self.baking.is_none() {
            batch.extend(
                self.take_stale(document.scene())
                    .into_iter()
                    .filter(|stale| !batch.contains(stale))
                    .collect::<Batch>(),
            );
            self.takes_anything &= !batch.is_empty();
        }
        if self.baking.is_none() && !batch.is_empty() {
            let (folder, sources) = (document.folder().to_owned(), batch.clone());
            let task = Task::baking(ctx, cache, move |context| {
                Ok(Library::bake_each(sources, &folder, context))
            });
            self.baking = Some((batch, task));
        }
        self.is_sketch = is_dragging
            && (self.placed.len() > MOST_FOLLOWING || document.scene().drainage.is_some());
        let assemble = if self.is_sketch { Library::sketch } else { Library::assemble };
        let baked = assemble(&mut self.library, document.scene());
        (self.world, self.land, self.placed, self.warnings) =
            (baked.manifest, baked.land, baked.placed, baked.warnings);
        self.annotations = baked.annotations;
        self.copies = Copies::new(document.scene().objects.len(), baked.copies, baked.owners);
        self.groups = GroupTree::of(document.scene());
        self.map_frames = MapFrame::all_of(document.scene(), &self.library);
        self.starts_hidden = self.world.actions.hidden.iter().map(|object| object.id).collect();
        self.world.show_all();
        self.edition += 1;
        // During a drag, the engine still has the modifiers from before it.
        let mut blobs = self.blobs.lock();
        if !is_dragging {
            blobs.clear();
        }
        blobs.extend(baked.blobs);
        Some(if is_edited { Change::Edit } else { Change::Baked })
    }

    /// `world` as it is published.
    pub(super) fn world_at_start(&self) -> Manifest {
        let mut world = self.world.clone();
        self.starts_hidden.iter().for_each(|&id| world.set_shown(id, false));
        world
    }

    /// The blobs that `world` leads to now.
    pub(super) fn frozen_blobs(&self) -> BTreeMap<BlobId, Arc<[u8]>> {
        self.blobs.lock().clone()
    }

    pub(super) fn blobs(&self) -> Blobs {
        let blobs = self.blobs.clone();
        Arc::new(move |id| {
            Ok(blobs.lock().get(&id).context("it is no longer in the scene")?.to_vec())
        })
    }
}
