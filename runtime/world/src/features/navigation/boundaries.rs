//! How far a place lies outside the boundaries that visitors are kept in.

use farfield_formats::features::navigation::Boundary;
use glam::DVec3;

use crate::Floor;

/// The shortest way from the boundaries to a place. It is zero inside them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Excess {
    /// Over the ground.
    pub outward_m: DVec3,
    /// Over the ceiling.
    pub upward_m: f64,
}

/// For a place of the floor's space.
pub fn excess_of(place_m: DVec3, boundaries: &[Boundary], floor: &Floor) -> Excess {
    let (space, mut least) = (floor.space(), None::<Excess>);
    let size_m = |excess: Excess| excess.outward_m.length() + excess.upward_m;
    for &Boundary { site_deg, at_m: [x, z], radius_m, ceiling_m } in boundaries {
        let centre_m = space.adopt_place(&space.moved_to(site_deg), DVec3::new(x, 0.0, z));
        let offset_m = (place_m - centre_m).with_y(0.0);
        let over_m = |ceiling_m| place_m.y - floor.height_m(place_m) - f64::from(ceiling_m);
        let own = Excess {
            outward_m: offset_m - offset_m.clamp_length_max(radius_m.into()),
            upward_m: ceiling_m.map_or(0.0, over_m).max(0.0),
        };
        if least.is_none_or(|least| size_m(own) < size_m(least)) {
            least = Some(own);
        }
    }
    least.unwrap_or_default()
}
