//! The tile manager: which tiles to make, in what order, and which to let go.
//!
//! Each frame it
//!
//! 1. wants every tile in the view that the ground does not hide,
//! 2. wants those in a sector ahead,
//! 3. pauses the preparation of those outside a second sector,
//! 4. cancels work outside a third,
//! 5. evicts the least recently used when memory is full, and
//! 6. prepares what has arrived, most urgent first, for as long as the frame's budget lasts.

mod deltas;
mod input;
mod sectors;
mod slot;
#[cfg(test)]
pub(super) mod tests;

pub(crate) use input::{Lack, TileInput, TileInputs};
pub(super) use sectors::SUBMERGED_COARSENING;
pub use sectors::{Need, Sector, Sectors};
pub use slot::TileState;
pub use slot::{Maps, Resident};

use farfield_formats::features::planets::Sphere;
use farfield_formats::world::{Area, Site, Terrain};
use farfield_world::Land;
use farfield_world::features::plants::Canopy;
use farfield_world::space::{Bounds, Node, Ray, Space};
use farfield_world::tile::{CELLS, Hit, SHADOW_REACH_M, TileJob, TileWork};
use glam::DVec3;

use super::horizon::Horizon;
use crate::request::{Budget, Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;
use deltas::BrushDeltas;
use slot::Slot;

/// How many levels are wanted below the finest tile that is ready. Deeper than that, too little
/// is known of the heights to tell what is in view.
const LOOKAHEAD_LEVELS: u8 = 2;

/// The heights that are assumed of a root until it arrives.
const UNKNOWN_RANGE_M: [f32; 2] = [-1000.0, 4000.0];

/// However far apart its samples are, a tile is taken to miss no higher peak between them.
const MOST_MISSED_M: f32 = 1500.0;

/// What stands on a tile takes its light from it, so a tile is hidden only if things of this height would be too.
const TALLEST_M: f64 = 30.0;

/// How far under the horizon a tile must lie not to be wanted, as a slope.
const HIDDEN_MARGIN: f32 = 0.005;

/// When this changes, every tile is out of date. An input changes only the tiles near them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    /// The planet, or `None` for a flat world.
    pub sphere: Option<Sphere>,
    /// The generator's layers and paints.
    pub terrain: Terrain,
    pub(crate) sea_level_m: Option<f32>,
}

impl Recipe {
    /// A range of heights, with the water over them.
    pub(crate) fn awash(&self, [low_m, high_m]: [f32; 2]) -> [f32; 2] {
        [low_m, self.sea_level_m.map_or(high_m, |level_m| level_m.max(high_m))]
    }

    fn space_at(&self, site: Site) -> Space {
        Space::at(self.sphere, site)
    }
}

/// The tiles of one recipe. `M` is a tile's maps on the GPU.
pub struct Tiles<M> {
    /// What they are generated from.
    pub recipe: Recipe,
    /// The direction that tiles should be lit from, as a job takes it.
    pub(crate) to_sun: [f32; 3],
    /// How many tiles may hold memory at once.
    pub(crate) capacity: usize,
    pub(crate) inputs: TileInputs,
    /// What they hide from this frame's camera.
    pub(super) horizon: Horizon,
    /// Whether the first picture still waits for its roots.
    is_first: bool,
    /// What their canopies are made from.
    canopy: Canopy,
    pub(crate) deltas: BrushDeltas,
    /// Tiles whose heights have changed since this was last emptied, and where.
    pub(crate) reshaped: Vec<(Node, Area)>,
    slots: SortedMap<Node, Slot<M>>,
    frame: u64,
}

impl<M: Maps> Tiles<M> {
    pub(crate) fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            to_sun: [0.0; 3],
            capacity: 0,
            inputs: TileInputs::default(),
            horizon: Horizon::default(),
            is_first: true,
            canopy: Canopy::default(),
            deltas: BrushDeltas::default(),
            reshaped: Vec::new(),
            slots: SortedMap::default(),
            frame: 0,
        }
    }

    /// An empty set for another recipe. It takes over the inputs.
    pub(crate) fn successor(&mut self, recipe: Recipe) -> Self {
        let mut next = Self { inputs: std::mem::take(&mut self.inputs), ..Self::new(recipe) };
        next.is_first = self.held() == 0;
        next.deltas.are_allowed = self.deltas.are_allowed;
        next
    }

    /// The ground has changed in an area that counts from `site`. Its tiles stay on screen until they have been made
    /// again, and those nearby until they have been lit again.
    pub(crate) fn outdate(&mut self, site: Site, changed: Area) {
        let (space, watched) =
            (self.recipe.space_at(site), self.deltas.settle().unwrap_or(changed));
        for (node, slot) in self.slots.iter_mut() {
            let area = space.area_of(node).widened(space.size_m(node) / 32.0);
            slot.is_outdated |= area.meets(&changed.and(watched));
            slot.is_watched |= area.meets(&watched);
            if area.widened(SHADOW_REACH_M).meets(&changed) {
                slot.lit_from = None;
            }
        }
    }

    /// Tiles keep their canopies until they have been lit again.
    pub(crate) fn set_canopy(&mut self, mut canopy: Canopy) {
        // While a slider is dragged the tiles lag behind the world, and their plants must match their own ground.
        if !canopy.layers.is_empty() {
            (canopy.climate.seed, canopy.climate.sea_level_m) =
                (self.recipe.terrain.seed, self.recipe.sea_level_m);
        }
        if self.canopy != canopy {
            self.canopy = canopy;
            self.relight();
        }
    }

    /// Has every tile's light map made again.
    pub(crate) fn relight(&mut self) {
        self.slots.iter_mut().for_each(|(_, slot)| slot.lit_from = None);
    }

    /// The tiles that can be drawn.
    pub(crate) fn residents(&self) -> impl Iterator<Item = &Resident<M>> {
        self.slots.iter().filter_map(|(_, slot)| slot.resident.as_deref())
    }

    /// Steps 1 to 5.
    pub(crate) fn plan(&mut self, sectors: &Sectors, outbox: &mut Outbox) {
        self.frame += 1;
        for root in
            sectors.frustum.space.roots(sectors.frustum.camera.eye_m, sectors.root_reach_m())
        {
            let range_m = self
                .resident(root)
                .map_or(UNKNOWN_RANGE_M, |tile| tile.heights.range_m(root, root));
            self.want(sectors, root, self.recipe.awash(range_m), None);
        }

        let frame = self.frame;
        self.slots.retain(|node, slot| {
            if slot.wanted_in != frame {
                let extent = sectors.frustum.extent(node, slot.range_m);
                (slot.need, slot.kept) = (
                    sectors.need(node, &extent).min(Need::Tolerated),
                    sectors.keeps(node, &extent),
                );
            }
            if slot.need == Need::Stale {
                slot.cancel(outbox);
            }
            slot.wanted() || slot.holds_memory()
        });

        self.fit(outbox);

        self.inputs.forget_wants();
        for (node, slot) in self.slots.iter_mut().filter(|(_, slot)| slot.wanted()) {
            slot.lacks = self.inputs.want(&sectors.frustum.space, node, slot.urgency);
        }
    }

    /// Step 5, which also gives up the least urgent of the wanted tiles if they exceed the capacity.
    pub(crate) fn fit(&mut self, outbox: &mut Outbox) {
        // Wanting more than fits would evict and fetch the same tiles for ever. Roots stay, even on a
        // planet's far side: without their heights its horizon has to be taken as further away.
        let wanted = self.slots.iter().filter(|(_, slot)| slot.wanted()).count();
        for _ in self.capacity..wanted {
            let wanted =
                self.slots.iter_mut().filter(|(node, slot)| node.level > 0 && slot.wanted());
            if let Some((_, least)) = wanted.min_by_key(|(_, slot)| slot.priority()) {
                least.need = Need::Tolerated;
            }
        }
        self.evict_down_to(self.capacity, outbox);
    }

    /// `known` is the nearest ancestor that is ready.
    fn want(&mut self, sectors: &Sectors, node: Node, range_m: [f32; 2], known: Option<Node>) {
        let (space, extent) = (&sectors.frustum.space, sectors.frustum.extent(node, range_m));
        let mut need = sectors.need(node, &extent);
        if known.is_some_and(|known| self.is_submerged(sectors, known, node, extent.distance_m))
            && extent.distance_m * SUBMERGED_COARSENING > sectors.range_m(node)
        {
            need = need.min(Need::Tolerated);
        }
        let bounds = Bounds { max: extent.bounds.max + DVec3::Y * TALLEST_M, ..extent.bounds };
        if node.level > 0 && self.horizon.hides_with_margin(&bounds, HIDDEN_MARGIN) {
            // A camera that is under way may soon come over the ridge.
            need = need.min(if sectors.is_under_way() { Need::Ahead } else { Need::Tolerated });
        }
        if need < Need::Ahead {
            return;
        }
        let slot = self.slots.get_or_insert(node, Slot::new());
        (slot.range_m, slot.need, slot.urgency) = (range_m, need, Sectors::urgency(&extent));
        (slot.kept, slot.wanted_in) = (sectors.keeps(node, &extent), self.frame);

        let Some(known) = slot.resident.as_ref().map(|_| node).or(known) else { return };
        if space.splits(node) && node.level < known.level + LOOKAHEAD_LEVELS {
            for child in node.children() {
                self.want(sectors, child, self.estimate_range(space, known, child), Some(known));
            }
        }
    }

    /// Whether all of a node at that distance lies under murky water, as far as the ready tile `known` can tell.
    pub(super) fn is_submerged(
        &self,
        sectors: &Sectors,
        known: Node,
        node: Node,
        distance_m: f64,
    ) -> bool {
        self.resident(known).is_some_and(|tile| {
            sectors.frustum.is_submerged(tile.heights.range_m(known, node)[1], distance_m)
        })
    }

    /// The heights of a descendant of the ready tile `known`, with room for what its samples miss.
    pub(crate) fn estimate_range(&self, space: &Space, known: Node, node: Node) -> [f32; 2] {
        let [low_m, high_m] =
            self.resident(known).map_or(UNKNOWN_RANGE_M, |tile| tile.heights.range_m(known, node));
        let margin_m = ((space.size_m(known) / CELLS as f64) as f32).min(MOST_MISSED_M);
        self.recipe.awash([low_m - margin_m, high_m + margin_m])
    }

    /// No higher than any ground that the roots know of, or the sea.
    pub(crate) fn floor_m(&self, space: &Space) -> f32 {
        let lows = space
            .roots(DVec3::ZERO, 0.0)
            .into_iter()
            .map(|root| self.estimate_range(space, root, root)[0]);
        lows.fold(f32::MAX, f32::min).max(self.recipe.sea_level_m.unwrap_or(f32::MIN))
    }

    fn evict_down_to(&mut self, count: usize, outbox: &mut Outbox) {
        for _ in count..self.held() {
            // Of tiles last used together the finest goes first: a child is no use without its parent.
            let spare =
                self.slots.iter_mut().filter(|(_, slot)| slot.holds_memory() && !slot.wanted());
            if let Some((_, slot)) =
                spare.min_by_key(|(node, slot)| (slot.kept, slot.wanted_in, u8::MAX - node.level))
            {
                slot.cancel(outbox);
                slot.resident = None;
            }
        }
    }

    /// The most urgent job that has not begun.
    pub(crate) fn next_request(&mut self, outbox: &mut Outbox) -> Option<Request> {
        let to_sun = self.to_sun;
        // The first picture does not wait for data. Its roots are made again when the coarsest has
        // come, and once more when they have all that they take.
        let can_begin = |node: Node, slot: &Slot<M>| {
            slot.lacks == Lack::Nothing
                || node.level == 0 && (slot.resident.is_none() || slot.lacks < slot.lacked)
        };
        let due = self
            .slots
            .iter_mut()
            .filter(|(node, slot)| slot.needs_job(to_sun) && can_begin(*node, slot));
        let (node, slot) = due.max_by_key(|(node, slot)| {
            // Textures wait for the roots, so near detail must not keep a far root waiting.
            let is_bare = node.level == 0 && slot.resident.is_none();
            let is_missed =
                slot.need == Need::InView && (slot.resident.is_none() || slot.is_watched);
            (is_bare, is_missed, slot.resident.is_none() || slot.is_outdated, slot.priority())
        })?;
        let (is_new, is_whole) = (slot.resident.is_none(), slot.begin(to_sun, self.deltas.settled));
        // The first picture does not wait for shadows or plants either: its roots are lit afterwards.
        self.is_first &= is_new && node.level == 0;
        if self.is_first {
            slot.lit_from = None;
        }
        if is_new {
            self.evict_down_to(self.capacity.saturating_sub(1), outbox);
        }
        let work = match (self.is_first, is_whole) {
            (true, _) => TileWork::Sketch,
            (_, true) => TileWork::Tile,
            _ => TileWork::Light,
        };
        let job = self.job(work, node);
        let request = outbox.request(Work::Run(job.into()));
        self.slots.get_mut(node)?.await_reply(request.ticket);
        Some(request)
    }

    fn job(&self, work: TileWork, node: Node) -> TileJob {
        let (land, canopy) = (self.land_under(&self.recipe, node), self.canopy.clone());
        TileJob {
            work,
            land,
            node,
            sea_level_m: self.recipe.sea_level_m,
            to_sun: self.to_sun,
            canopy,
        }
    }

    /// A recipe's ground, with the inputs that a job for that node needs.
    pub(crate) fn land_under(&self, recipe: &Recipe, node: Node) -> Land {
        let mut land = Land { sphere: recipe.sphere, ..recipe.terrain.clone().into() };
        self.inputs.add_to(&mut land, Some(node));
        land
    }

    /// The finest ready tile that holds a node.
    pub(crate) fn holding(&self, node: Node) -> Option<(Node, &Resident<M>)> {
        (0..=node.level)
            .map(|level| node.ancestor(level))
            .map_while(|tile| Some((tile, self.resident(tile)?)))
            .last()
    }

    /// A reply to a cancelled request is dropped.
    pub(crate) fn deliver(&mut self, ticket: Ticket, reply: Reply) {
        if let Some((_, slot)) = self.slots.iter_mut().find(|(_, slot)| slot.awaits(ticket)) {
            slot.receive(reply);
        }
    }

    /// Step 6. It takes at least one step, so that a slow machine still gets there.
    pub(crate) fn prepare(&mut self, device: &M::Device, budget: &Budget, outbox: &mut Outbox) {
        loop {
            let preparing =
                self.slots.iter_mut().filter(|(_, slot)| slot.state() == TileState::Preparing);
            let Some((node, slot)) = preparing.max_by_key(|(_, slot)| slot.priority()) else {
                break;
            };
            match slot.prepare_step(device, budget.clock_s, self.deltas.are_allowed) {
                Ok(has_replaced) => {
                    self.reshaped.extend(has_replaced.then_some((node, node.area())));
                }
                Err(why) => outbox.report("A tile", &why),
            }
            if budget.left_ms() <= 0.0 {
                break;
            }
        }
    }

    pub(crate) fn cancel_all(&mut self, outbox: &mut Outbox) {
        self.slots.iter_mut().for_each(|(_, slot)| slot.cancel(outbox));
    }

    /// That node's tile, if it can be drawn.
    pub fn resident(&self, node: Node) -> Option<&Resident<M>> {
        self.slots.get(node)?.resident.as_deref()
    }

    /// The finest ready tile under a point, and its cell there.
    pub(crate) fn finest_under(
        &self,
        space: &Space,
        point_m: DVec3,
    ) -> Option<([Node; 2], &Resident<M>)> {
        let (deepest, cell_depth) = (if space.is_round() { 17 } else { 8 }, CELLS.ilog2() as u8);
        let speck = space.node_under(point_m, deepest + cell_depth);
        let (node, tile) = self.holding(speck)?;
        Some(([node, speck.ancestor(node.level + cell_depth)], tile))
    }

    /// Where `ray` first meets the finest tiles that are ready.
    pub(crate) fn cast(&self, space: &Space, ray: &Ray) -> Option<Hit> {
        let roots = self.slots.iter().map(|(node, _)| node).take_while(|node| node.level == 0);
        nearest(roots.filter_map(|root| self.cast_in(space, root, ray)))
    }

    fn cast_in(&self, space: &Space, node: Node, ray: &Ray) -> Option<Hit> {
        let tile = self.resident(node)?;
        ray.enters(&space.bounds(node, self.estimate_range(space, node, node)))?;
        nearest(node.children().into_iter().filter_map(|child| match self.resident(child) {
            Some(_) => self.cast_in(space, child, ray),
            None => tile.heights.cast(space, node, child, ray),
        }))
    }

    /// Whether every tile in view down to this urgency has arrived, or never will.
    pub(crate) fn covers_view(&self, urgency: f32) -> bool {
        let missing = |node: Node, slot: &Slot<M>| {
            let matters = slot.need == Need::InView && (node.level == 0 || slot.urgency > urgency);
            matters && slot.resident.is_none() && slot.state() != TileState::Failed
        };
        self.slots.len() > 0 && !self.slots.iter().any(|(node, slot)| missing(node, slot))
    }

    /// When the newest tile became ready.
    pub(crate) fn last_arrival_s(&self) -> f64 {
        self.residents().fold(f64::MIN, |last, tile| last.max(tile.ready_at_s))
    }

    /// Whether a root has yet to be asked for.
    pub(crate) fn lacks_a_root(&self) -> bool {
        self.slots.iter().any(|(node, slot)| {
            node.level == 0 && slot.wanted() && slot.state() == TileState::Wanted
        })
    }

    pub(crate) fn held(&self) -> usize {
        self.slots.iter().filter(|(_, slot)| slot.holds_memory()).count()
    }

    /// Work that is wanted or under way.
    pub(crate) fn pending(&self) -> usize {
        let busy =
            |slot: &Slot<M>| matches!(slot.state(), TileState::Loading | TileState::Preparing);
        self.slots.iter().filter(|(_, slot)| slot.needs_job(self.to_sun) || busy(slot)).count()
    }

    /// Leaves out the tiles that were given up for lack of memory, which wait for nothing.
    pub fn states(&self) -> impl Iterator<Item = (Node, TileState)> {
        let is_given_up = |slot: &Slot<M>| slot.state() == TileState::Wanted && !slot.wanted();
        self.slots
            .iter()
            .filter(move |(_, slot)| !is_given_up(slot))
            .map(|(node, slot)| (node, slot.state()))
    }
}

fn nearest(hits: impl Iterator<Item = Hit>) -> Option<Hit> {
    hits.min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
}
