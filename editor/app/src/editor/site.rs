//! Which site of a planet a modifier, a lake or a river counts its places from.

use farfield_formats::world::Site;
use glam::DVec3;

use crate::editor::plugin::ViewContext;

/// The cosine of how far over a planet a modifier may lie from its site: 12°, where its map is 1% too large.
const SITE_REACH: f64 = 0.978;

/// Whether a modifier at a point of the camera's space could count from `site`.
pub(super) fn is_near(view: &ViewContext, site: Site, point_m: DVec3) -> bool {
    let here = view.viewport.controls.space();
    !here.is_round()
        || here.moved_to(site).axes().y_axis.dot(here.to_planet(point_m).normalize()) > SITE_REACH
}

/// The site for a new modifier at a point. Neighbours share theirs, which lets a brush work faster.
pub(super) fn site_for(view: &ViewContext, point_m: DVec3) -> Site {
    let modifiers = view.scene.features.iter().rev().map(|modifier| modifier.site_deg);
    let mut sites = modifiers.chain(view.scene.rivers.iter().map(|river| river.site_deg));
    sites
        .find(|&site| is_near(view, site, point_m))
        .unwrap_or_else(|| view.viewport.controls.space().site_under(point_m))
}
