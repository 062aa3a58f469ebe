//! Edits that are shown in the tiles at hand, until those have been made again. Only the editor
//! uses this, so the web player does not carry it.

use farfield_formats::world::Area;
use farfield_world::tile::{BrushDelta, TileMaps};

use super::slot::Slot;
use super::{Maps, Tiles};
use crate::request::Budget;

#[derive(Default)]
pub(crate) struct BrushDeltas {
    /// Whether tiles keep the maps that a brush delta changes.
    pub(crate) are_allowed: bool,
    /// The newest brush deltas. Older ones are forgotten.
    pub(crate) list: Vec<BrushDelta>,
    /// How many came before those. Every count of brush deltas includes them, so that it stays true however
    /// long a tile or its job is put aside.
    forgotten: usize,
    /// How many brush deltas the inputs have in them, and so a tile that is begun now.
    pub(super) settled: usize,
}

impl BrushDeltas {
    fn count(&self) -> usize {
        self.forgotten + self.list.len()
    }

    /// Those after the first `count`.
    fn since(&self, count: usize) -> &[BrushDelta] {
        &self.list[count.saturating_sub(self.forgotten)..]
    }

    /// Where the unsettled brush deltas are. From now on the inputs have them all.
    pub(super) fn settle(&mut self) -> Option<Area> {
        let area = self.since(self.settled).iter().map(BrushDelta::area).reduce(Area::and);
        self.settled = self.count();
        area
    }
}

impl<M: Maps> Tiles<M> {
    /// Brings tiles up to date for as long as the budget lasts. True if any changed, or still must.
    pub(crate) fn apply_deltas(&mut self, budget: &Budget) -> bool {
        let (all, sea_level_m) = (&self.deltas, self.recipe.sea_level_m.unwrap_or(0.0));
        let lag = |slot: &Slot<M>| {
            Some(all.since(slot.resident.as_ref()?.deltas).len())
                .filter(|&lag| lag > 0 && slot.wanted())
        };
        let mut has_changed = false;
        // The furthest behind goes first, so that under a wide brush they all get their turn.
        while let Some((node, slot)) = self
            .slots
            .iter_mut()
            .filter(|(_, slot)| lag(slot).is_some())
            .max_by_key(|(_, slot)| (slot.need, lag(slot), slot.priority()))
        {
            let Some(tile) = slot.resident.as_deref_mut() else { break };
            let deltas = all.since(std::mem::replace(&mut tile.deltas, all.count())).iter();
            let deltas = deltas.filter(|delta| delta.area_beside(node).meets(&node.area()));
            let (Some(area), Some((surface, paint))) = (
                deltas.clone().map(|delta| delta.area_beside(node)).reduce(Area::and),
                &mut tile.texels,
            ) else {
                continue;
            };
            let rows = BrushDelta::apply_all(
                deltas,
                TileMaps { node, heights: &mut tile.heights, surface, paint },
                sea_level_m,
            );
            self.reshaped.extend((!rows.is_empty()).then_some((node, area)));
            tile.maps.apply_deltas(surface, rows, paint);
            has_changed = true;
            if budget.left_ms() <= 0.0 {
                break;
            }
        }
        self.forget_settled_touches();
        has_changed
    }

    /// Once every wanted tile has been made again, the brush deltas and the tiles that lack them can go.
    fn forget_settled_touches(&mut self) {
        if self.deltas.settled == self.deltas.count()
            && !self.deltas.list.is_empty()
            && self.pending() == 0
        {
            (self.deltas.list, self.deltas.forgotten) = (Vec::new(), self.deltas.settled);
            for (_, slot) in self.slots.iter_mut() {
                slot.discard_if_outdated();
            }
        }
    }
}
