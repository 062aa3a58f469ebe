use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, field, require};
use crate::document::{AssetPath, is_default};
use crate::features::materials::Finish;
use crate::features::procedural_materials::BuiltIn;
use crate::features::relief::{Method, Relief};

/// What a surface is made of. `Image` names an image: in a scene, by its path.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[serde(bound(
    deserialize = "Image: Deserialize<'de>",
    serialize = "Image: Serialize + PartialEq"
))]
pub struct Material<Image = AssetPath> {
    /// What objects and the ground call it.
    pub name: String,
    /// Gives the colours and the heights, where there is no map of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub built_in: Option<BuiltIn>,
    /// Its images.
    #[serde(skip_serializing_if = "is_default")]
    pub maps: Maps<Image>,
    /// How it takes light.
    #[serde(skip_serializing_if = "is_default")]
    pub finish: Finish,
    /// How its heights are shown.
    #[serde(skip_serializing_if = "is_default")]
    pub relief: Relief,
}

impl<Image> Material<Image> {
    /// A built-in material, at its true depth.
    pub fn built_in(name: String, kind: BuiltIn) -> Self {
        let (method, depth_m, roughness) = match kind {
            BuiltIn::Brick => (Method::Occlusion, 0.036, 0.9),
            BuiltIn::Cobble => (Method::Occlusion, 0.08, 0.55),
            BuiltIn::Planks => (Method::Relief, 0.024, 0.7),
            BuiltIn::Rock => (Method::ConeStep, 0.28, 0.8),
        };
        let scale = (depth_m / kind.width_m() * 1000.0_f32).round() / 1000.0;
        Self {
            name,
            built_in: Some(kind),
            maps: Maps::default(),
            finish: Finish { roughness, ..Finish::default() },
            relief: Relief { method, scale, ..Relief::default() },
        }
    }

    /// A copy of the material with its images named another way, or dropped.
    pub fn map_images<To>(
        &self,
        mut rename: impl FnMut(Role, &Image) -> Option<To>,
    ) -> Material<To> {
        let mut maps = Maps::default();
        for (role, image) in self.maps.iter() {
            *maps.get_mut(role) = rename(role, image);
        }
        let Self { built_in, finish, relief, .. } = *self;
        Material { name: self.name.clone(), built_in, maps, finish, relief }
    }
}

impl<Image> Default for Material<Image> {
    fn default() -> Self {
        Self {
            name: String::new(),
            built_in: None,
            maps: Maps::default(),
            finish: Finish::default(),
            relief: Relief::default(),
        }
    }
}

impl Check for Material {
    fn check(&self) -> Checked {
        require("name", !self.name.is_empty(), "must not be empty")?;
        field("finish", &self.finish)?;
        field("relief", &self.relief)
    }
}

/// What an image tells of a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its colour, and its alpha for cut-outs.
    Colour,
    /// Its heights.
    Height,
    /// Normals in tangent space. A grey image is taken for a bump map.
    Normal,
    /// Read from green, so a grey image will do, and so will one that is packed as glTF does.
    Roughness,
    /// Read from blue, so a grey image will do, and so will one that is packed as glTF does.
    Metalness,
    /// The light that it gives.
    Emission,
    /// Takes the place of the colour map's alpha.
    Opacity,
}

impl Role {
    /// Every one.
    pub const ALL: [Self; 7] = [
        Self::Colour,
        Self::Height,
        Self::Normal,
        Self::Roughness,
        Self::Metalness,
        Self::Emission,
        Self::Opacity,
    ];

    /// Its field in [`Maps`].
    pub fn name(self) -> &'static str {
        ["colour", "height", "normal", "roughness", "metalness", "emission", "opacity"]
            [self as usize]
    }
}

/// An image for each [`Role`] that has one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, bound(deserialize = "Image: Deserialize<'de>"))]
#[expect(missing_docs, reason = "each is the role of its name")]
pub struct Maps<Image> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colour: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roughness: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metalness: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emission: Option<Image>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opacity: Option<Image>,
}

impl<Image> Maps<Image> {
    /// The images that are there, each with its role.
    pub fn iter(&self) -> impl Iterator<Item = (Role, &Image)> {
        let Self { colour, height, normal, roughness, metalness, emission, opacity } = self;
        let all = Role::ALL
            .into_iter()
            .zip([colour, height, normal, roughness, metalness, emission, opacity]);
        all.filter_map(|(role, image)| Some((role, image.as_ref()?)))
    }

    /// The place for that one.
    pub fn get_mut(&mut self, role: Role) -> &mut Option<Image> {
        match role {
            Role::Colour => &mut self.colour,
            Role::Height => &mut self.height,
            Role::Normal => &mut self.normal,
            Role::Roughness => &mut self.roughness,
            Role::Metalness => &mut self.metalness,
            Role::Emission => &mut self.emission,
            Role::Opacity => &mut self.opacity,
        }
    }
}

impl<Image> Default for Maps<Image> {
    fn default() -> Self {
        let [colour, height, normal, roughness, metalness, emission, opacity] = Default::default();
        Self { colour, height, normal, roughness, metalness, emission, opacity }
    }
}
