//! From a position as a scene states it to the world's own axes.

use std::cell::OnceCell;

use farfield_formats::world::Site;
use farfield_world::Floor;
use glam::{DQuat, DVec3, Vec3Swizzles};

use crate::assembly::Assembly;

/// A point, and the axes of what stands upright there.
pub(crate) struct Pose {
    pub(crate) position_m: DVec3,
    pub(crate) attitude: DQuat,
}

/// It makes its floor when that is first needed, since most scenes have nothing for it to place.
#[derive(Default)]
pub(crate) struct Placer(OnceCell<Floor>);

impl Placer {
    /// `group` is the one that the thing is in.
    pub(crate) fn place(
        &self,
        assembly: &Assembly,
        site: Site,
        position_m: [f64; 3],
        on_ground: bool,
        group: Option<&str>,
    ) -> Pose {
        let floor = self.0.get_or_init(|| assembly.floor());
        let (there, mut place_m) = (floor.space().moved_to(site), DVec3::from(position_m));
        if on_ground {
            let (site, foot_m) = assembly
                .groups
                .anchor(group)
                .map_or((site, position_m), |anchor| (anchor.site_deg, anchor.position_m));
            place_m.y += floor
                .height_m(floor.space().adopt_place(&floor.space().moved_to(site), foot_m.into()));
        }
        Pose {
            position_m: there.to_planet(there.bend(place_m)),
            attitude: there.attitude_at(place_m.xz()),
        }
    }
}
