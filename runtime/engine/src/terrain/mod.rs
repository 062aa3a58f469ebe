//! Terrain: its tiles, the patches that are cut from them, and how they are shaded.

mod atlas;
mod geometry;
mod horizon;
mod meshes;
pub mod patch;
mod placing;
mod select;
pub mod tiles;

pub use geometry::PatchGeometry;
pub use meshes::PatchMesh;
pub use patch::Stride;
pub use placing::place_patch;
pub(crate) use placing::smallest_patches;
pub use select::Patch;

use std::any::Any;

use farfield_formats::stream::Manifest;
use farfield_formats::world::Cracks;
use farfield_shaders::Flags;
use farfield_world::memory::{MemoryLimits, TILE_BYTES};
use farfield_world::space::{Bounds, Node, Space};
use farfield_world::tile::LIGHT_SIDE;
use glam::{DVec3, Vec3};

use crate::camera::Frustum;
use crate::gpu::{Gpu, GpuError, Texture};
use crate::request::{Budget, Outbox};
use horizon::Horizon;
use meshes::{Meshes, PATCH_BYTES};
use select::Selection;
use tiles::{Recipe, Sectors, Tiles};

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

/// The horizon is taken to lie lower than the heights give it, by so many times a patch's error and so many pixels more.
/// A patch that has just split still has its parent's shape, and a draft's pixels are larger.
const ERRORS_OF_MARGIN: f32 = 3.0;
const LEAST_MARGIN_PX: f32 = 2.0;

/// Changes when the ground first appears, and when an edited terrain takes over.
#[derive(PartialEq)]
pub(crate) struct Progress {
    shows_old_tiles: bool,
    covers_view: bool,
}

/// The ground of a world: its tiles, and the patches of the last frame.
pub struct Terrain {
    /// As the camera of this frame has it.
    pub space: Space,
    /// The tiles that are being made.
    pub tiles: Tiles<Texture>,
    /// Those from before an edit, shown until `tiles` can take over.
    outgoing: Option<Tiles<Texture>>,
    selection: Selection,
    /// How far a patch may stray from its heights, in pixels.
    pixel_error: f32,
    /// What `pixel_error` is multiplied by, so that the patches fit in their memory.
    coarsening: f32,
    meshes: Meshes,
    pub(crate) cracks: Cracks,
    /// Patches within this distance have stitched meshes, whatever `cracks` says. See [`Self::stitched`].
    pub(crate) stitches_within_m: f32,
    /// Where lakes and rivers have changed in this frame, for what grows beside them.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) changed_waters: Vec<(farfield_formats::world::Site, farfield_formats::world::Area)>,
    geometry: Option<Box<dyn PatchGeometry>>,
    /// Rises whenever the heights on screen are replaced or changed, so that meshes of them must be built again.
    pub(crate) edition: u32,
    /// Whether the ground that cameras stand on has changed since this was last taken.
    pub(crate) has_new_floor: bool,
    /// Whether the tiles being made are not yet those of the world.
    is_behind: bool,
    /// Whether the picture will change even if nothing more arrives.
    unsettled: bool,
}

impl Terrain {
    pub(crate) fn new() -> Self {
        Self {
            tiles: Tiles::new(Recipe::default()),
            outgoing: None,
            selection: Selection::default(),
            pixel_error: 1.0,
            coarsening: 1.0,
            meshes: Meshes::default(),
            cracks: Cracks::Skirts,
            stitches_within_m: 0.0,
            #[cfg(not(target_arch = "wasm32"))]
            changed_waters: Vec::new(),
            space: Space::default(),
            geometry: None,
            edition: 0,
            has_new_floor: false,
            is_behind: false,
            unsettled: true,
        }
    }

    /// Uploads the tiles that have arrived, and wants those that `sectors` need.
    pub(crate) fn stream(
        &mut self,
        gpu: &Gpu,
        sectors: &mut Sectors,
        pixel_error: f32,
        to_sun: Vec3,
        budget: &Budget,
        outbox: &mut Outbox,
    ) {
        let is_lit_amiss = self.follow_sun(if self.space.is_round() {
            to_sun
        } else {
            to_sun.with_y(0.0).normalize_or(Vec3::X)
        });

        if self.is_roots_only() {
            sectors.detail = 0.0;
        }
        self.tiles.prepare(gpu, budget, outbox);
        self.pixel_error = if self.is_roots_only() { f32::MAX } else { pixel_error };
        let error_px = self.pixel_error * self.coarsening * ERRORS_OF_MARGIN + LEAST_MARGIN_PX;
        for tiles in self.outgoing.iter_mut().chain([&mut self.tiles]) {
            let heights_of = |node| Some(&tiles.resident(node)?.heights);
            tiles.horizon = Horizon::new(&sectors.frustum, error_px, &heights_of);
        }
        self.tiles.plan(sectors, outbox);
        for (tile, area) in self.tiles.reshaped.drain(..) {
            self.meshes.outdate(tile, area);
            self.edition += 1;
        }
        if self.outgoing.is_some() && self.tiles.covers_view(SWAP_URGENCY) {
            self.show_incoming();
        }

        let is_fading_in = self.tiles.last_arrival_s() + FADE_IN_S > budget.clock_s;
        self.unsettled = self.is_behind || is_lit_amiss || is_fading_in;
    }

    /// Drops the tiles from before an edit, and all that was built from them.
    fn show_incoming(&mut self) {
        (self.outgoing, self.meshes, self.selection) = Default::default();
        self.edition += 1;
    }

    /// Evicts tiles until no more than `capacity` are held. Those from before an edit give way to the new.
    pub(crate) fn fit(&mut self, capacity: usize, outbox: &mut Outbox) {
        self.tiles.capacity = capacity;
        self.tiles.fit(outbox);
        let Some(outgoing) = &mut self.outgoing else { return };
        outgoing.capacity = capacity.saturating_sub(self.tiles.held());
        outgoing.fit(outbox);
        if outgoing.held() > outgoing.capacity {
            self.show_incoming();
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
        let capacity = MemoryLimits::of(world).patches / PATCH_BYTES;
        self.selection = loop {
            let error = self.pixel_error * self.coarsening;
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
        let is_stitched = self.cracks == Cracks::Stitches;
        self.meshes.update(
            gpu,
            shown,
            &self.selection,
            is_stitched,
            self.stitches_within_m,
            capacity,
        )?;
        if let Some(geometry) = &self.geometry {
            geometry.adjust(&mut self.selection.patches);
        }
        for index in 0..self.selection.patches.len() {
            self.selection.patches[index].flags = self.flags_of(&self.selection.patches[index]);
        }
        Ok(())
    }

    /// What takes the place of the patches' usual meshes, if anything does.
    pub fn geometry(&self) -> Option<&dyn PatchGeometry> {
        self.geometry.as_deref()
    }

    /// The geometry, if it is a `T`.
    pub fn geometry_as<T: PatchGeometry>(&self) -> Option<&T> {
        (self.geometry()? as &dyn Any).downcast_ref()
    }

    /// Has patches drawn with `geometry`. With `None` it removes the present geometry, if that is a `T` too.
    pub fn set_geometry<T: PatchGeometry>(&mut self, geometry: Option<T>) {
        if geometry.is_some() || self.geometry_as::<T>().is_some() {
            self.geometry = geometry.map(|geometry| Box::new(geometry) as _);
        }
    }

    fn is_roots_only(&self) -> bool {
        self.geometry().is_some_and(PatchGeometry::is_roots_only)
    }

    /// What the shaders of its patches need.
    pub(crate) fn flags(&self) -> Flags {
        self.geometry().map_or(Flags::NONE, PatchGeometry::flags)
    }

    /// Starts on the tiles of `world`, if those are not being made. A dragged slider changes the world every frame, so
    /// each change is finished and shown before the latest is taken up.
    pub(crate) fn follow_edits(&mut self, world: &Manifest, outbox: &mut Outbox) {
        let (recipe, sea_level_m) = (&self.tiles.recipe, world.sea_level_m());
        let outdated = recipe.terrain != world.terrain
            || recipe.sea_level_m != sea_level_m
            || recipe.sphere != world.sphere();
        // The tiles of a flat world cannot stand in for a planet's.
        let is_other_kind = recipe.sphere.is_some() != world.planet.is_some();
        let starts_anew = outdated && self.outgoing.is_none() || is_other_kind;
        self.is_behind = outdated && !starts_anew;
        if starts_anew {
            self.tiles.cancel_all(outbox);
            let incoming = self.tiles.successor(Recipe {
                sphere: world.sphere(),
                terrain: world.terrain.clone(),
                sea_level_m,
            });
            self.outgoing = Some(std::mem::replace(&mut self.tiles, incoming))
                .filter(|old| old.held() > 0 && !is_other_kind);
            if self.outgoing.is_none() {
                self.show_incoming();
            }
        }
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

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            shows_old_tiles: self.outgoing.is_some(),
            covers_view: self.shown().covers_view(f32::MAX),
        }
    }

    /// The tiles on screen.
    pub fn shown(&self) -> &Tiles<Texture> {
        self.outgoing.as_ref().unwrap_or(&self.tiles)
    }

    /// The level of the sea that the tiles on screen were made for.
    pub fn sea_level_m(&self) -> Option<f32> {
        self.shown().recipe.sea_level_m
    }

    /// Whether the ground on screen hides all of a box from the frame's camera, and its reflection too.
    pub(crate) fn hides(&self, bounds: &Bounds) -> bool {
        self.shown().horizon.hides(bounds)
    }

    /// Whether the water in view could mirror some of a box. A reflection lies between the eye and its object, and the
    /// higher that is, the nearer to the eye. So what stands inland of a far shore has none.
    pub(crate) fn may_mirror(&self, frustum: &Frustum, bounds: &Bounds) -> bool {
        let (eye_m, level_m) = (frustum.camera.eye_m, f64::from(frustum.mirror_m.unwrap_or(0.0)));
        let (eye_over_m, foot_over_m) = (eye_m.y - level_m, (bounds.min.y - level_m).max(0.0));
        let nearest_water_m = if frustum.mirror_m == self.sea_level_m() {
            self.selection.nearest_water_m
        } else {
            0.0
        };
        bounds.furthest_on_level(eye_m) * eye_over_m >= nearest_water_m * (eye_over_m + foot_over_m)
            && frustum.sees_reflected(bounds)
            && !self.hides(bounds)
    }

    /// Whether any ground in view is lower than `height_m`.
    pub(crate) fn shows_ground_under(&self, height_m: f32) -> bool {
        self.selection.patches.iter().any(|patch| patch.seen && patch.range_m[0] < height_m)
    }

    /// The patches of the last frame.
    pub(crate) fn selected(&self) -> &[Patch] {
        &self.selection.patches
    }

    /// The patches that are in view or reflected into view, each with its mesh.
    pub fn patches(&self) -> impl Iterator<Item = (Patch, PatchMesh<'_>)> {
        self.selection.patches.iter().filter_map(|patch| {
            let gaps = if self.cracks == Cracks::Stitches {
                self.selection.level_gaps(patch.node)
            } else {
                [0; 4]
            };
            let own = self.geometry().and_then(|geometry| geometry.mesh(patch.node));
            let is_coarse =
                patch.is_submerged && self.cracks == Cracks::Skirts && !self.space.is_round();
            let stride = if is_coarse { Stride::Quarter } else { Stride::Full };
            let mesh = own.or_else(|| self.meshes.get(patch.node, gaps, stride))?;
            // Patches morph each at its own pace, which only skirts can hide.
            let morph = if self.cracks == Cracks::Skirts { patch.morph } else { 1.0 };
            Some((Patch { morph, ..*patch }, mesh))
        })
    }

    /// The whole mesh of a patch that is near enough to have one with stitches. No skirt can hide the cracks of a surface that moves.
    pub(crate) fn stitched(&self, patch: &Patch) -> Option<PatchMesh<'_>> {
        let is_near = patch.distance_m < self.stitches_within_m && self.geometry.is_none();
        is_near.then(|| {
            self.meshes.get(patch.node, self.selection.level_gaps(patch.node), Stride::Full)
        })?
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
            + self.geometry().map_or(0, PatchGeometry::bytes)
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
