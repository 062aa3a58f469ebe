//! The foam where models stand in water.

use crate::check::{Checked, Range};
use crate::stream::{BlobId, Manifest, Section};
use crate::wire_struct;

use super::models::ObjectId;

pub(super) const TITLE: &str = "Foam around models";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.waterlines.is_some()
}

/// The outline of one part of an object at the water's surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Waterline {
    /// The instance that it surrounds. It shows only while that does.
    pub object: ObjectId,
    /// How much of the sea's swell reaches it, from 0 to 255.
    pub exposure: u8,
    /// A convex loop, counter-clockwise from above. Each point counts from the instance's position, in the world's own axes and in
    /// units of [`Self::UNIT_M`].
    pub points: Vec<[i32; 3]>,
}

impl Waterline {
    /// The unit of its points.
    pub const UNIT_M: f32 = 1.0 / 16.0;
    /// How many a world may have.
    pub const COUNT: Range<usize> = 0..=200;
    /// How many points each may have.
    pub const POINTS: Range<usize> = 3..=12;
}

wire_struct!(Waterline { object, exposure, points });

/// The blob that lists a world's [`Waterline`]s. The first picture does not wait for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaterlineBlob(pub BlobId);

wire_struct!(WaterlineBlob(_));

impl Section for Option<WaterlineBlob> {
    const TAG: [u8; 4] = *b"WLIN";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        Ok(())
    }

    fn blobs(&self) -> Vec<BlobId> {
        self.iter().map(|own| own.0).collect()
    }
}
