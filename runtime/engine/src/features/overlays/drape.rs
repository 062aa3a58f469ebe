//! The pages of draped pictures.

use farfield_formats::features::overlays::DrapedPage;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Wrap;
use farfield_world::space::{Bounds, Space};
use glam::{DVec3, Vec3, Vec4};

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::features::textures::MipChain;
use crate::render::{DrawContext, SceneView};
use crate::systems::GROUND_PX;
use crate::terrain::Patch;

/// From a point of a space to a place on a page.
pub(super) struct PageProjection {
    corner_m: DVec3,
    /// The dot product of each with an offset from the corner is a share of the page.
    axes: [DVec3; 2],
}

impl PageProjection {
    pub(super) fn new(page: &DrapedPage, space: &Space) -> Self {
        let sides_m =
            page.sides_m.map(|side_m| space.axes().transpose() * Vec3::from(side_m).as_dvec3());
        Self {
            corner_m: space.to_point(page.corner_m.into()),
            axes: sides_m.map(|side_m| side_m / side_m.length_squared()),
        }
    }

    /// Whether some of a patch may lie under the page.
    pub(super) fn covers(&self, patch: &Patch, space: &Space) -> bool {
        let bounds @ Bounds { min, max } = space.bounds(patch.node, patch.range_m);
        let (offset_m, half_m) = (bounds.centre() - self.corner_m, (max - min) / 2.0);
        // The projection goes right through a planet.
        let is_this_side =
            !space.is_round() || bounds.distance_to(self.corner_m) < space.radius_m();
        is_this_side
            && self
                .axes
                .iter()
                .all(|axis| (axis.dot(offset_m) - 0.5).abs() <= 0.5 + axis.abs().dot(half_m))
    }
}

fn chain_of<'a>(world: &'a Manifest, page: &DrapedPage) -> MipChain<'a> {
    MipChain::Sent(&world.textures[page.texture as usize])
}

/// Wants a page as sharp as it shows from that distance.
pub(super) fn want(
    world: &Manifest,
    page: &DrapedPage,
    frustum: &Frustum,
    distance_m: f32,
    assets: &mut Assets,
) {
    let side_m = Vec3::from(page.sides_m[0]).length().max(Vec3::from(page.sides_m[1]).length());
    let side_px = side_m * frustum.focal_px as f32 / (distance_m + 1.0);
    chain_of(world, page).want(side_px, side_px.min(GROUND_PX), assets);
}

pub(super) fn draw(page: &DrapedPage, context: &mut DrawContext) {
    let SceneView { world, terrain, assets, .. } = context.scene;
    let Some(texture) = chain_of(world, page).sharpest(assets).and_then(|key| assets.texture(key))
    else {
        return;
    };
    let projection = PageProjection::new(page, &terrain.space);
    let eye_m = context.view.camera.eye_m - projection.corner_m;
    let [across, down]: [Vec4; 2] =
        projection.axes.map(|axis| axis.extend(axis.dot(eye_m)).as_vec4());
    context.program.wrapped("u_surface", texture, [Wrap::Clamp; 2]);
    context
        .program
        .set("u_page_across", across)
        .set("u_page_down", down)
        .set("u_opacity", page.opacity);
    context.draw_patches(None, &|patch, mesh| {
        projection.covers(patch, &terrain.space).then(|| mesh.surface())
    });
}
