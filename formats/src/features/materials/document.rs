use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, field, require};
use crate::document::{AssetPath, Channels, is_default};
use crate::features::materials::{Finish, UvTransform};
use crate::features::procedural_materials::BuiltIn;
use crate::features::relief::{Method, Relief};
use crate::features::transparency::Transparency;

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
    /// Where its grey maps are in their images.
    #[serde(skip_serializing_if = "is_default")]
    pub channels: Channels,
    /// How each map lies.
    #[serde(skip_serializing_if = "is_default")]
    pub transforms: UvTransforms,
    /// How it takes light.
    #[serde(skip_serializing_if = "is_default")]
    pub finish: Finish,
    /// With this, it is blended over what is behind it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transparency: Option<Transparency>,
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
            finish: Finish { roughness, ..Finish::default() },
            relief: Relief { method, scale, ..Relief::default() },
            ..Self::default()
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
        let Self { built_in, channels, transforms, finish, transparency, relief, .. } = *self;
        let name = self.name.clone();
        Material { name, built_in, maps, channels, transforms, finish, transparency, relief }
    }
}

impl Material {
    /// Whether version 1 of the scene file has all of the fields that it uses.
    pub(crate) fn fits_version_1(&self) -> bool {
        let Finish { filter, unlit, single_sided, occlusion_strength, emits_at_dusk, .. } =
            Finish::default();
        self.finish
            == Finish {
                filter,
                unlit,
                single_sided,
                occlusion_strength,
                emits_at_dusk,
                ..self.finish
            }
            && self.maps.occlusion.is_none()
            && is_default(&self.channels)
            && is_default(&self.transforms)
            && self.transparency.is_none()
    }
}

impl<Image> Default for Material<Image> {
    fn default() -> Self {
        Self {
            name: String::new(),
            built_in: None,
            maps: Maps::default(),
            channels: Channels::default(),
            transforms: UvTransforms::default(),
            finish: Finish::default(),
            transparency: None,
            relief: Relief::default(),
        }
    }
}

impl Check for Material {
    fn check(&self) -> Checked {
        require("name", !self.name.is_empty(), "must not be empty")?;
        field("finish", &self.finish)?;
        field("transforms", &self.transforms)?;
        field("transparency", &self.transparency)?;
        field("relief", &self.relief)
    }
}

/// The transform of each map. Heights have none, since a march follows the mesh's own coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UvTransforms {
    /// The opacity map lies the same way.
    #[serde(skip_serializing_if = "is_default")]
    pub colour: UvTransform,
    /// Of the normal map.
    #[serde(skip_serializing_if = "is_default")]
    pub normal: UvTransform,
    /// The metalness map lies the same way.
    #[serde(skip_serializing_if = "is_default")]
    pub roughness: UvTransform,
    /// Of the emission map.
    #[serde(skip_serializing_if = "is_default")]
    pub emission: UvTransform,
    /// Of the occlusion map.
    #[serde(skip_serializing_if = "is_default")]
    pub occlusion: UvTransform,
}

impl UvTransforms {
    /// The transform that lays the map of that role, unless it is the heights.
    pub fn get(mut self, role: Role) -> Option<UvTransform> {
        self.get_mut(role).copied()
    }

    /// Whether any map lies on a mesh's second set of texture coordinates.
    pub fn use_second_set(self) -> bool {
        self.to_array().iter().any(|transform| transform.second_set)
    }

    /// The place for the transform of that role.
    pub fn get_mut(&mut self, role: Role) -> Option<&mut UvTransform> {
        match role {
            Role::Colour | Role::Opacity => Some(&mut self.colour),
            Role::Normal => Some(&mut self.normal),
            Role::Roughness | Role::Metalness => Some(&mut self.roughness),
            Role::Emission => Some(&mut self.emission),
            Role::Occlusion => Some(&mut self.occlusion),
            Role::Height => None,
        }
    }

    /// Every one, in the order of the fields.
    pub fn to_array(self) -> [UvTransform; 5] {
        [self.colour, self.normal, self.roughness, self.emission, self.occlusion]
    }
}

impl Check for UvTransforms {
    fn check(&self) -> Checked {
        field("colour", &self.colour)?;
        field("normal", &self.normal)?;
        field("roughness", &self.roughness)?;
        field("emission", &self.emission)?;
        field("occlusion", &self.occlusion)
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
    /// One of its [`Channels`].
    Roughness,
    /// One of its [`Channels`].
    Metalness,
    /// The light that it gives.
    Emission,
    /// Takes the place of the colour map's alpha.
    Opacity,
    /// How much of the sky each place sees. One of its [`Channels`].
    Occlusion,
}

impl Role {
    /// Every one.
    pub const ALL: [Self; 8] = [
        Self::Colour,
        Self::Height,
        Self::Normal,
        Self::Roughness,
        Self::Metalness,
        Self::Emission,
        Self::Opacity,
        Self::Occlusion,
    ];

    /// Its field in [`Maps`].
    pub fn name(self) -> &'static str {
        ["colour", "height", "normal", "roughness", "metalness", "emission", "opacity", "occlusion"]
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub occlusion: Option<Image>,
}

impl<Image> Maps<Image> {
    /// The images that are there, each with its role.
    pub fn iter(&self) -> impl Iterator<Item = (Role, &Image)> {
        let Self { colour, height, normal, roughness, metalness, emission, opacity, occlusion } =
            self;
        let all = Role::ALL
            .into_iter()
            .zip([colour, height, normal, roughness, metalness, emission, opacity, occlusion]);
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
            Role::Occlusion => &mut self.occlusion,
        }
    }
}

impl<Image> Default for Maps<Image> {
    fn default() -> Self {
        let [colour, height, normal, roughness, metalness, emission, opacity, occlusion] =
            Default::default();
        Self { colour, height, normal, roughness, metalness, emission, opacity, occlusion }
    }
}
