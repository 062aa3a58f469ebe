//! Where a placed entity is.

use farfield_engine::Controls;
use farfield_formats::document::{Group, Scene};
use farfield_formats::world::{COORDINATE_M, Site};
use farfield_world::space::Space;
use glam::{DQuat, DVec3};

use crate::editor::property_grid::{DragStyle, PropertyGrid};
use crate::editor::viewport::circle;
use crate::placement::rounded_m;

/// A kind that cannot turn or scale ignores those fields when it is given one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) struct Transform {
    /// On a planet, what X and Z count from.
    pub(in crate::editor) site_deg: Site,
    pub(in crate::editor) position_m: [f64; 3],
    /// Whether Y counts from the ground or the sea.
    pub(in crate::editor) on_ground: bool,
    /// About X, Y and Z, applied in the order Z, X, Y.
    pub(in crate::editor) rotation_deg: [f32; 3],
    pub(in crate::editor) scale: f32,
    /// Along each of its own axes, before the scale.
    pub(in crate::editor) stretch: [f32; 3],
}

impl Transform {
    /// With no turn, and at its own size.
    pub(in crate::editor) fn at(site_deg: Site, position_m: [f64; 3], on_ground: bool) -> Self {
        Self {
            site_deg,
            position_m,
            on_ground,
            rotation_deg: [0.0; 3],
            scale: 1.0,
            stretch: [1.0; 3],
        }
    }

    /// At a point of the camera's space, with a height that counts from the ground.
    pub(in crate::editor) fn over_ground(point_m: DVec3, controls: &Controls) -> Self {
        let here = controls.space();
        let (site, place_m) = (here.site_under(point_m), here.unbend(point_m));
        let height_m = place_m.y - controls.floor().height_m(place_m);
        Self::at(
            site,
            rounded_m(here.moved_to(site).adopt_place(&here, place_m).with_y(height_m)),
            true,
        )
    }

    /// The inspector's fields for its site and its position.
    pub(in crate::editor) fn place_fields(
        &mut self,
        grid: &mut PropertyGrid,
        scene: &Scene,
        controls: &Controls,
    ) {
        grid.site(&mut self.site_deg, scene);
        let caption = ("Position", "On the ground, Y counts from there");
        grid.vector(caption, &mut self.position_m, &COORDINATE_M, DragStyle::metres(0.1));
        let was_on_ground = self.on_ground;
        grid.switch(
            ("On the ground", "Follows the terrain when that changes"),
            &mut self.on_ground,
        );
        if self.on_ground != was_on_ground {
            // It stays where it is: only what its height counts from changes.
            let ground_m = controls.floor().height_m(self.place_m(&controls.space()));
            self.position_m = rounded_m(
                DVec3::from(self.position_m)
                    + DVec3::Y * if was_on_ground { ground_m } else { -ground_m },
            );
        }
    }

    /// A circle on the ground around it, as points of the camera's space.
    pub(in crate::editor) fn ring_m(
        self,
        radius_m: f32,
        controls: &Controls,
    ) -> impl Iterator<Item = DVec3> {
        circle().map(move |way| {
            let ([x, _, z], way_m) = (self.position_m, way * f64::from(radius_m));
            Self::at(self.site_deg, [x + way_m.x, 0.0, z + way_m.y], true).point_m(controls)
        })
    }

    /// Its position in the flat coordinates of a space, with Y as it is stored.
    pub(in crate::editor) fn place_m(&self, space: &Space) -> DVec3 {
        space.adopt_place(&space.moved_to(self.site_deg), self.position_m.into())
    }

    /// The pivot of a group.
    pub(in crate::editor) fn of_group(group: &Group) -> Self {
        let Group { site_deg, position_m, on_ground, rotation_deg, scale, .. } = *group;
        Self { rotation_deg, scale, ..Self::at(site_deg, position_m, on_ground) }
    }

    /// How it is turned about the upright.
    pub(in crate::editor) fn heading(&self) -> DQuat {
        DQuat::from_rotation_y(f64::from(self.rotation_deg[1]).to_radians())
    }

    /// Its position as a point of the camera's space.
    pub(in crate::editor) fn point_m(&self, controls: &Controls) -> DVec3 {
        self.point_in_m(None, controls)
    }

    /// The same for a member of a rigid group, whose height counts from the ground under that `anchor`.
    pub(in crate::editor) fn point_in_m(
        &self,
        anchor: Option<&Group>,
        controls: &Controls,
    ) -> DVec3 {
        let place_m = self.place_m(&controls.space());
        let foot_m =
            anchor.map_or(place_m, |anchor| Self::of_group(anchor).place_m(&controls.space()));
        let ground_m = if self.on_ground { controls.floor().height_m(foot_m) } else { 0.0 };
        controls.space().bend(place_m + DVec3::Y * ground_m)
    }
}
