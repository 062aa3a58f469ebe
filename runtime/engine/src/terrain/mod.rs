//! Terrain: its tiles, the patches that are cut from them, and how they are shaded.

mod coats;
mod displacing;
mod ground;
mod meshes;
pub(crate) mod patch;
mod placing;
mod select;
pub(crate) mod tiles;
mod water;
pub(crate) mod whole;

pub(crate) use coats::DetailPasses;
pub(crate) use displacing::Displaced;
pub use displacing::Displacing;
pub(crate) use ground::Ground;
pub(crate) use placing::place_patch;
pub(crate) use select::Patch;
pub(crate) use water::{Water, mirroring};

use std::ops::Range;

use farfield_formats::features::sea::Sea;
use farfield_formats::stream::{Manifest, Outfit};
use farfield_formats::world::Cracks;
use farfield_shaders::Features;
use farfield_world::features::planets::Climate;
use farfield_world::memory::{MemoryLimits, TILE_ATLAS_ROWS, TILE_BYTES};
use farfield_world::space::{Node, Space};
use farfield_world::tile::{LIGHT_SIDE, LightMap, SIDE, Texel, Tile};
use glam::{DVec3, Vec3};

use crate::camera::Frustum;
use crate::frame::Viewpoint;
use crate::gpu::{Gpu, GpuError, IS_WEB, Texture};
use crate::request::{Budget, Outbox};
use meshes::{Mesh, Meshes, PATCH_BYTES};
use select::Selection;
use tiles::{Maps, Recipe, Sectors, Tiles};

/// How long a tile that arrives late takes to fade in.
const FADE_IN_S: f64 = 0.3;

/// After an edit the old terrain stays until the new has every tile larger on screen than this.
const SWAP_URGENCY: f32 = 1.2;

/// The cosine of how far the shadows' bearing may lag behind the sun's: 20°.
const COS_LAG: f32 = 0.94;

/// What building the four meshes of one split is taken to cost.
const SPLIT_MS: f64 = 0.15;

/// The step by which `pixel_error` is raised while the patches exceed their memory.
const COARSENING: f32 = 1.25;

impl Maps for Texture {
    type Device = Gpu;

    fn upload(gpu: &Gpu, tile: &Tile) -> Result<Self, GpuError> {
        let atlas = Self::map(gpu, [2 * LIGHT_SIDE, TILE_ATLAS_ROWS], None)?;
        atlas.apply_deltas(&tile.surface, 0..SIDE, &tile.paint);
        atlas.relight(&tile.light);
        Ok(atlas)
    }

    fn relight(&self, light: &LightMap) {
        self.write([0, SIDE], LIGHT_SIDE, light.texels());
        for half in 0..2 {
            let rows = &light.canopy[half * (LIGHT_SIDE / 2) * LIGHT_SIDE..]
                [..LIGHT_SIDE.div_ceil(2) * LIGHT_SIDE];
            self.write([half * LIGHT_SIDE, SIDE + LIGHT_SIDE], LIGHT_SIDE, rows);
        }
    }

    fn apply_deltas(&self, surface: &[Texel], rows: Range<usize>, paint: &[Texel]) {
        self.write([0, rows.start], SIDE, &surface[rows.start * SIDE..rows.end * SIDE]);
        self.write([LIGHT_SIDE, SIDE], LIGHT_SIDE, paint);
    }
}

pub(crate) struct Terrain {
    /// As the camera of this frame has it.
    pub(crate) space: Space,
    /// The tiles that are being made.
    pub(crate) tiles: Tiles<Texture>,
    /// Those from before an edit, shown until `tiles` can take over.
    outgoing: Option<Tiles<Texture>>,
    selection: Selection,
    /// What `pixel_error` is multiplied by, so that the patches fit in their memory.
    coarsening: f32,
    meshes: Meshes,
    cracks: Cracks,
    is_whole: bool,
    pub(crate) displacing: Displacing,
    displaced: Option<Displaced>,
    /// Whether the picture will change even if nothing more arrives.
    unsettled: bool,
}

impl Terrain {
    pub(crate) fn new() -> Self {
        Self {
            tiles: Tiles::new(Recipe::default()),
            outgoing: None,
            selection: Selection::default(),
            coarsening: 1.0,
            meshes: Meshes::default(),
            cracks: Cracks::Skirts,
            space: Space::default(),
            is_whole: false,
            displacing: Displacing::Never,
            displaced: None,
            unsettled: true,
        }
    }

    /// Streams for one frame.
    pub(crate) fn stream(
        &mut self,
        gpu: &Gpu,
        world: &Manifest,
        (frustum, velocity): (Frustum, DVec3),
        to_sun: Vec3,
        budget: &Budget,
        outbox: &mut Outbox,
    ) -> Sectors {
        let outdated = self.follow_edits(world, outbox);
        if Outfit::Landscaped.is_built() {
            self.tiles.set_features(&world.modifiers, outbox);
        }
        self.tiles.set_flora(
            world.scatter_layers.iter().map(|layer| layer.scatter).collect(),
            Climate::of(world),
        );
        let is_lit_amiss = self.follow_sun(if self.space.is_round() {
            to_sun
        } else {
            to_sun.with_y(0.0).normalize_or(Vec3::X)
        });

        let mut sectors = Sectors::new(frustum, velocity, self.tiles.capacity);
        self.is_whole = self.space.is_round()
            && world.planet.is_some_and(|planet| planet.mesh.halvings().is_some());
        if self.is_whole {
            sectors.detail = 0.0;
        }
        self.tiles.prepare(gpu, budget, outbox);
        self.tiles.plan(&sectors, outbox);
        self.tiles.reshaped.drain(..).for_each(|(tile, area)| self.meshes.outdate(tile, area));
        if self.outgoing.is_some() && self.tiles.covers_view(SWAP_URGENCY) {
            (self.outgoing, self.meshes, self.selection) = Default::default();
        }

        self.unsettled =
            outdated || is_lit_amiss || self.tiles.last_arrival_s() + FADE_IN_S > budget.clock_s;
        sectors
    }

    /// Evicts tiles until no more than `capacity` are held. Those from before an edit give way to the new.
    pub(crate) fn fit(&mut self, capacity: usize, outbox: &mut Outbox) {
        self.tiles.capacity = capacity;
        self.tiles.fit(outbox);
        let Some(outgoing) = &mut self.outgoing else { return };
        outgoing.capacity = capacity.saturating_sub(self.tiles.held());
        outgoing.fit(outbox);
        if outgoing.held() > outgoing.capacity {
            (self.outgoing, self.meshes, self.selection) = Default::default();
        }
    }

    /// Picks the patches of a picture, and builds their meshes.
    pub(crate) fn select(
        &mut self,
        gpu: &Gpu,
        world @ Manifest { drawing, .. }: &Manifest,
        sectors: &Sectors,
        budget: &Budget,
    ) -> Result<(), GpuError> {
        let shown = self.outgoing.as_ref().unwrap_or(&self.tiles);
        let splits = (budget.left_ms() / SPLIT_MS).max(4.0) as usize;
        let pixel_error = if self.is_whole { f32::MAX } else { drawing.pixel_error };
        let capacity = MemoryLimits::of(world).patches / PATCH_BYTES;
        self.selection = loop {
            let error = pixel_error * self.coarsening;
            let selection = Selection::new(shown, sectors, error, &self.selection, splits);
            // Each tile takes a patch whatever the error, so coarsening has an end.
            if selection.patches.len() <= capacity || self.coarsening > 1000.0 {
                break selection;
            }
            self.coarsening *= COARSENING;
        };
        // A step back adds about half as many patches again, so it is safe only well under the capacity.
        if !self.selection.deferred && self.selection.patches.len() < capacity / 2 {
            self.coarsening = (self.coarsening / COARSENING).max(1.0);
        }
        self.cracks = drawing.cracks;
        if let Some(planet) = world.planet.filter(|_| self.space.is_round()) {
            self.meshes.fix(gpu, shown, planet.mesh)?;
        }
        let is_stale =
            shown.recipe.terrain != world.terrain || shown.recipe.sphere != world.sphere();
        if !IS_WEB {
            let displaces = self.displacing == Displacing::Always
                || self.displacing == Displacing::WhileEditing && is_stale;
            self.displaced =
                if displaces { Displaced::new(gpu, world, &self.space)? } else { None };
        }
        self.meshes.update(
            gpu,
            (&self.space, shown),
            &self.selection,
            self.cracks == Cracks::Stitches,
            capacity,
        )?;
        if self.displaced().is_some() {
            self.selection.refine();
        }
        Ok(())
    }

    pub(crate) fn displaced(&self) -> Option<&Displaced> {
        self.displaced.as_ref().filter(|_| !IS_WEB)
    }

    /// What the shaders of its patches need.
    pub(crate) fn features(&self) -> Features {
        Features::WHOLE
            .when(self.is_whole)
            .and(Features::GENERATED.when(self.displaced().is_some()))
    }

    /// True while the tiles being made are not those of `world`. A dragged slider changes it every
    /// frame, so each change is finished and shown before the latest is taken up.
    fn follow_edits(&mut self, world: &Manifest, outbox: &mut Outbox) -> bool {
        let (recipe, sea_level_m) = (&self.tiles.recipe, world.sea.map(|sea| sea.level_m));
        let outdated = recipe.terrain != world.terrain
            || recipe.sea_level_m != sea_level_m
            || recipe.sphere != world.sphere();
        // The tiles of a flat world cannot stand in for a planet's.
        let is_other_kind = recipe.sphere.is_some() != world.planet.is_some();
        if outdated && self.outgoing.is_none() || is_other_kind {
            self.tiles.cancel_all(outbox);
            let incoming = self.tiles.successor(Recipe {
                sphere: world.sphere(),
                terrain: world.terrain.clone(),
                sea_level_m,
            });
            self.outgoing = Some(std::mem::replace(&mut self.tiles, incoming))
                .filter(|old| old.held() > 0 && !is_other_kind);
            if self.outgoing.is_none() {
                (self.meshes, self.selection) = Default::default();
            }
            return false;
        }
        outdated
    }

    /// True while the tiles are being lit from another bearing. A day that plays turns the sun every
    /// frame, and the far tiles would never get their turn unless each bearing were finished first.
    fn follow_sun(&mut self, to_sun: Vec3) -> bool {
        if Vec3::from(self.tiles.to_sun).dot(to_sun) < COS_LAG || self.tiles.pending() == 0 {
            self.tiles.to_sun = to_sun.into();
        }
        self.tiles.to_sun != to_sun.to_array()
    }

    /// Whether the view lacks no more than detail.
    pub(crate) fn is_roughed_in(&self) -> bool {
        self.outgoing.is_none() && self.tiles.covers_view(SWAP_URGENCY)
    }

    /// Changes when the ground first appears, and when an edited terrain takes over.
    pub(crate) fn stage(&self) -> (bool, bool) {
        (self.outgoing.is_some(), self.shown().covers_view(f32::MAX))
    }

    /// The tiles on screen.
    pub(crate) fn shown(&self) -> &Tiles<Texture> {
        self.outgoing.as_ref().unwrap_or(&self.tiles)
    }

    /// The sea, at the level that the tiles on screen were made for.
    pub(crate) fn sea(&self, world: &Manifest) -> Option<Sea> {
        Some(Sea { level_m: self.shown().recipe.sea_level_m?, ..world.sea.unwrap_or_default() })
    }

    pub(crate) fn shows_water(&self) -> bool {
        let level_m = self.shown().recipe.sea_level_m.unwrap_or(f32::MIN);
        self.selection.patches.iter().any(|patch| patch.seen && patch.range_m[0] < level_m)
    }

    pub(crate) fn patches(&self, viewpoint: Viewpoint) -> impl Iterator<Item = (Patch, Mesh<'_>)> {
        let shows = move |patch: &&Patch| {
            if viewpoint == Viewpoint::Mirror { patch.reflected } else { patch.seen }
        };
        self.selection.patches.iter().filter(shows).filter_map(|patch| {
            let gaps = if self.cracks == Cracks::Stitches {
                self.selection.level_gaps(patch.node)
            } else {
                [0; 4]
            };
            let mesh = self
                .displaced()
                .map(Displaced::mesh)
                .or_else(|| self.meshes.get(patch.node, gaps))?;
            // Patches morph each at its own pace, which only skirts can hide.
            let morph = if self.cracks == Cracks::Skirts { patch.morph } else { 1.0 };
            Some((Patch { morph, ..*patch }, mesh))
        })
    }

    /// From 0 when `tile` arrives to 1.
    fn fade_in(&self, tile: Node, clock_s: f64) -> f32 {
        self.shown()
            .resident(tile)
            .map_or(1.0, |tile| ((clock_s - tile.ready_at_s) / FADE_IN_S).min(1.0) as f32)
    }

    pub(crate) fn nearest_m(&self) -> f64 {
        self.selection.nearest_m
    }

    /// The pixels that a metre of the nearest ground takes.
    pub(crate) fn px_per_m(&self, frustum: &Frustum) -> f32 {
        (frustum.focal_px / (self.nearest_m() + 1.0)) as f32
    }

    pub(crate) fn pending(&self) -> usize {
        self.tiles.pending().max((self.unsettled || self.selection.deferred).into())
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        (self.tiles.held() + self.outgoing.as_ref().map_or(0, Tiles::held)) * TILE_BYTES
            + self.meshes.bytes()
    }

    /// The highest corner of the cell under a position, in the finest tile there.
    pub(crate) fn height_under(&self, position_m: DVec3) -> Option<f32> {
        let ([node, cell], tile) = self.shown().finest_under(&self.space, position_m)?;
        Some(tile.heights.range_m(node, cell)[1])
    }

    /// The sine of the horizon towards the sun, and the share of open sky, on the ground there.
    pub(crate) fn light_at(&self, position_m: DVec3) -> [f32; 2] {
        let Some(([node, cell], tile)) = self.shown().finest_under(&self.space, position_m) else {
            return [0.0, 1.0];
        };
        let (_, [column, row]) = cell.within(node);
        let [horizon, open_sky, ..] = tile.light.texels()[row / 2 * LIGHT_SIDE + column / 2];
        [horizon, open_sky].map(|byte| f32::from(byte) / 255.0)
    }
}
