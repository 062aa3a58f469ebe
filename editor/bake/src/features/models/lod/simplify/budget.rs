//! Keeps the time that a mesh takes in proportion to its faces.
//!
//! A vertex split is coded with one bit for each face on its parent. If thousands of vertices
//! collapse one by one onto a vertex with thousands of faces, then writing the stream, and reading
//! it in the player, take quadratic time. That is counted here, before any of it is spent.

/// A visit is the coding of one face in one split. Ordinary models take about six for each face.
const VISITS_PER_FACE: usize = 64;

/// Any mesh may take this many, however small it is.
const FREE_VISITS: usize = 1 << 22;

/// Merely looking at a face is about this many times quicker than coding it.
const LOOKUPS_PER_VISIT: usize = 16;

/// The work that a mesh may still take, in look-ups.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn for_faces(faces: usize) -> Self {
        Self((FREE_VISITS + faces * VISITS_PER_FACE) * LOOKUPS_PER_VISIT)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0 == 0
    }

    pub(super) fn charge_lookups(&mut self, faces: usize) {
        self.0 = self.0.saturating_sub(faces);
    }

    /// Charges for `splits` of one parent. The coder also searches the parent's faces for each face
    /// that the child gets.
    pub(super) fn charge_splits(&mut self, splits: usize, parent_faces: usize, child_faces: usize) {
        self.charge_lookups(parent_faces.saturating_mul(splits * LOOKUPS_PER_VISIT + child_faces));
    }
}
