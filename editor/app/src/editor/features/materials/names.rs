//! What the interface calls the relief methods and the built-in materials.

use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::relief::Method;

/// In the order of [`Method::ALL`].
pub(super) const METHODS: [(Method, &str); 7] = [
    (Method::Flat, "Flat"),
    (Method::Normals, "Normal mapping"),
    (Method::Parallax, "Parallax"),
    (Method::OffsetLimited, "Offset-limited parallax"),
    (Method::Relief, "Relief mapping"),
    (Method::Occlusion, "Parallax occlusion"),
    (Method::ConeStep, "Cone stepping"),
];

pub(super) const BUILT_IN: [(Option<BuiltIn>, &str); 5] = [
    (None, "None"),
    (Some(BuiltIn::Brick), "Brick"),
    (Some(BuiltIn::Cobble), "Cobble"),
    (Some(BuiltIn::Planks), "Planks"),
    (Some(BuiltIn::Rock), "Rock"),
];
