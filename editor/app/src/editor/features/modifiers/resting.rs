//! The height that a modifier's point gets where it is put or dragged.

use farfield_world::WaterColumn;
use glam::{DVec2, DVec3, Vec3Swizzles, dvec3};

use crate::editor::plugin::ViewContext;

/// What a point that is over water keeps its height from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RestsOn {
    /// The surface, unless the point has been sunk more than halfway to the bed.
    Water,
    Bed,
}

/// The ground and the water under one of the scene's modifiers.
pub(super) struct Support<'a, 'view> {
    pub(super) view: &'a ViewContext<'view>,
    pub(super) index: usize,
    pub(super) pinned: bool,
}

impl Support<'_, '_> {
    fn column(&self, at_m: DVec2) -> WaterColumn {
        let bed_m =
            self.view.preview.library.stack.ground_under(self.index).height_at(at_m.x, at_m.y);
        // The modifier itself may have raised the ground out of the sea.
        let sea_m = self.view.scene.sea.map_or(f32::MIN, |sea| sea.level_m);
        let shown = self.view.viewport.floor().column(dvec3(at_m.x, 0.0, at_m.y));
        let water_m = if shown.depth_m() > 0.0 { shown.surface_m } else { sea_m };
        WaterColumn { bed_m, surface_m: water_m.max(bed_m) }
    }

    /// The true height of a point whose Y is zero.
    fn datum_m(&self, column: WaterColumn) -> f64 {
        if self.pinned { 0.0 } else { column.bed_m.into() }
    }

    /// A new point, on the ground or on the water.
    pub(super) fn point_at(&self, at_m: DVec2) -> DVec3 {
        let column = self.column(at_m);
        (dvec3(at_m.x, f64::from(column.surface_m) - self.datum_m(column), at_m.y) * 10.0).round()
            / 10.0
    }

    /// A point at another place, at the same height over what it rests on.
    pub(super) fn slid(&self, point_m: DVec3, to_m: DVec2, rests_on: RestsOn) -> DVec3 {
        let (from, to) = (self.column(point_m.xz()), self.column(to_m));
        let height_m = point_m.y + self.datum_m(from);
        let is_sunk =
            from.depth_m() > 0.0 && height_m < f64::from(from.bed_m.midpoint(from.surface_m));
        let [from_m, there_m] = [from, to].map(|own| {
            f64::from(if is_sunk || rests_on == RestsOn::Bed { own.bed_m } else { own.surface_m })
        });
        let y = height_m - from_m + there_m - self.datum_m(to);
        dvec3(to_m.x, (y * 100.0).round() / 100.0, to_m.y)
    }
}
