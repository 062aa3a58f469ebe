//! What one draw of a model shows.

use std::ops::Range;

use farfield_formats::stream::BlobId;
use farfield_shaders::Flags;
use farfield_world::space::Bounds;
use glam::Vec3;

/// One part of one level of a model, at a run of instances that show that level.
pub(super) struct Batch {
    pub(super) level: BlobId,
    pub(super) part: usize,
    pub(super) material: usize,
    pub(super) stretch: Vec3,
    /// The variant of the model's shader that shades it.
    pub(super) flags: Flags,
    pub(super) instances: Range<usize>,
    /// Around all of the instances.
    pub(super) bounds: Bounds,
    /// Whether the sea may mirror any of them.
    pub(super) is_mirrored: bool,
}
