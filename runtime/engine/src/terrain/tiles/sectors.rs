//! How much a tile is needed, from where it lies.

use farfield_world::sky::direction;
use farfield_world::space::Node;
use farfield_world::tile::CELLS;
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::camera::{Extent, Frustum};

/// A tile gives way to its children when its texels would be wider than this on screen.
const TEXEL_PX: f64 = 1.6;

/// Submerged ground gets the detail of ground that is so many times as far away.
pub(crate) const SUBMERGED_COARSENING: f64 = 2.0;

/// From least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// Outside the third sector: work on it is cancelled.
    Stale,
    /// Outside the second: a result is kept, but not prepared.
    Paused,
    /// Outside the first: work goes on, but none begins.
    Tolerated,
    /// In the first sector: wanted for what comes next.
    Ahead,
    /// Wanted for this picture.
    InView,
}

/// A wedge of ground around the heading, swept along the camera's course.
#[derive(Clone, Copy, Debug)]
pub struct Sector {
    /// What a tile inside it counts as.
    pub need: Need,
    /// From the heading to either edge.
    pub half_angle_deg: f32,
    /// Where the camera will be, relative to the eye.
    pub lead_m: DVec3,
    /// Multiplies the distance at which each level is needed.
    pub slack: f64,
    /// The inward normals of the left and right edge.
    edges: [DVec2; 2],
}

/// One frame's view, and the three sectors around it.
#[derive(Clone, Copy, Debug)]
pub struct Sectors {
    /// What the camera sees.
    pub frustum: Frustum,
    /// A tile is needed within this many times its own size.
    pub(crate) detail: f64,
    /// From narrow to wide.
    pub sectors: [Sector; 3],
}

impl Sectors {
    /// `capacity` is how many tiles fit in memory.
    pub(crate) fn new(frustum: Frustum, velocity: DVec3, capacity: usize) -> Self {
        let camera = &frustum.camera;
        let half_view_deg = (camera.fov_deg * frustum.aspect * 0.45).min(80.0);
        // The tiles that a view needs grow with its angle and with the square of the detail.
        // A planet has more levels, and tiles that lie askew in their boxes.
        let crowding = if frustum.space.is_round() { 1.7 } else { 1.0 };
        let affordable =
            (capacity as f64 / crowding / (0.36 * f64::from(half_view_deg) + 2.0)).sqrt();
        let detail = (2.0 * frustum.focal_px / (CELLS as f64 * TEXEL_PX)).min(affordable).max(1.0);

        let widening = 1.15 + 0.35 * (velocity.length() as f32 / 50.0).min(1.0);
        let sector = |need, width: f32, lead_s: f64, slack| {
            let half_angle_deg = (half_view_deg * width + 3.0).min(180.0);
            let inward = |side: f32| {
                direction(camera.heading_deg + side * (half_angle_deg - 90.0), 0.0).xz().as_dvec2()
            };
            Sector {
                need,
                half_angle_deg,
                lead_m: velocity * lead_s,
                slack,
                edges: [inward(-1.0), inward(1.0)],
            }
        };
        let sectors = [
            sector(Need::Ahead, widening, 1.5, 1.05),
            sector(Need::Tolerated, 1.9, 2.5, 1.3),
            sector(Need::Paused, 2.9, 4.0, 1.7),
        ];
        Self { frustum, detail, sectors }
    }

    /// The distance within which the picture needs `node`'s tile rather than its parent.
    pub(crate) fn range_m(&self, node: Node) -> f64 {
        self.detail * self.frustum.space.size_m(node)
    }

    /// How far roots are kept ready on every side, so that no turn or dash finds a hole.
    pub(crate) fn root_reach_m(&self) -> f64 {
        self.frustum.reach_m * 1.05 + self.sectors[2].lead_m.length()
    }

    /// Whether the camera is moving over the ground.
    pub(crate) fn is_under_way(&self) -> bool {
        self.sectors[0].lead_m != DVec3::ZERO
    }

    /// The tile's size on screen, in arbitrary units. A parent's is more than its child's.
    pub(crate) fn urgency(extent: &Extent) -> f32 {
        let size = extent.size_m / (extent.distance_m + 1.0);
        (if extent.is_seen { size } else { size / 4.0 }) as f32
    }

    pub(crate) fn need(&self, node: Node, extent: &Extent) -> Need {
        let (eye, &Extent { bounds, is_seen: seen, .. }) = (self.frustum.camera.eye_m, extent);
        let is_root = node.level == 0;
        if extent.beyond_m > self.root_reach_m() - self.frustum.reach_m {
            // A planet's far side comes round quickly.
            return if is_root && self.frustum.space.is_round() {
                Need::Ahead
            } else {
                Need::Stale
            };
        }
        if is_root || (seen && extent.distance_m < self.range_m(node)) {
            return Need::InView;
        }
        let to_centre = bounds.centre() - eye;
        let holds = |sector: &&Sector| {
            let along = to_centre.dot(sector.lead_m) / (sector.lead_m.length_squared() + 1e-9);
            let closest_m = bounds.distance_to(eye + sector.lead_m * along.clamp(0.0, 1.0));
            let [left, right] = sector.edges.map(|edge| {
                edge.dot(to_centre.xz()) + edge.abs().dot((bounds.max - bounds.min).xz()) / 2.0
                    >= 0.0
            });
            let in_wedge = if sector.half_angle_deg < 90.0 { left && right } else { left || right };
            (seen || in_wedge) && closest_m < self.range_m(node) * sector.slack
        };
        self.sectors.iter().find(holds).map_or(Need::Stale, |sector| sector.need)
    }

    /// Whether a turn on the spot would soon want this tile: those are the last to be evicted.
    pub(crate) fn keeps(&self, node: Node, extent: &Extent) -> bool {
        extent.distance_m < 0.6 * self.range_m(node) && extent.beyond_m < 0.0
    }
}
