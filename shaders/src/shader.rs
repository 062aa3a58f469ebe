use crate::Flags;

/// A vertex attribute: its name in the shader, and its number of floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute(pub &'static str, pub u8);

/// A vertex and a fragment stage that link together, in one variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shader {
    /// The name of the vertex stage's file, without `.vert`.
    pub vertex: &'static str,
    /// The name of the fragment stage's file, without `.frag`. Messages call the shader by it.
    pub fragment: &'static str,
    /// In the order of their locations.
    pub attributes: &'static [Attribute],
    /// The variant.
    pub flags: Flags,
}

impl Shader {
    pub(crate) const fn new(
        vertex: &'static str,
        fragment: &'static str,
        attributes: &'static [Attribute],
    ) -> Self {
        Self { vertex, fragment, attributes, flags: Flags::NONE }
    }

    /// Whether both are the same variant of the same stages.
    pub fn is(&self, other: &Self) -> bool {
        self.flags == other.flags && self.fragment == other.fragment && self.vertex == other.vertex
    }

    /// The variant that has these flags too.
    pub const fn with(self, flags: Flags) -> Self {
        Self { flags: self.flags.and(flags), ..self }
    }
}
