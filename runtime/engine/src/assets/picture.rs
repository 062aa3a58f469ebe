use farfield_formats::features::materials::{Map, Material};
use farfield_formats::stream::{self, Manifest};
use farfield_formats::world::Srgb;
use farfield_world::features::procedural_materials::ProceduralTexture;

use super::Key;

/// A texture that comes in several sizes.
#[derive(Clone, Copy)]
pub(crate) enum MipChain<'a> {
    Sent(&'a stream::Texture),
    Generated(ProceduralTexture),
}

impl<'a> MipChain<'a> {
    /// That map of the material, if it uses one.
    pub(crate) fn of(world: &'a Manifest, material: &Material, map: Map) -> Option<Self> {
        let sent =
            material.maps[map as usize].map(|index| Self::Sent(&world.textures[index as usize]));
        sent.or(ProceduralTexture::of(material, map).map(Self::Generated))
            .filter(|_| material.uses(map))
    }

    pub(crate) fn average(self) -> Srgb {
        match self {
            Self::Sent(texture) => texture.average,
            Self::Generated(texture) => texture.average(),
        }
    }

    /// From small to large, each with its longer side.
    pub(super) fn levels(self) -> impl DoubleEndedIterator<Item = (Key, u16)> + ExactSizeIterator {
        let count = match self {
            Self::Sent(texture) => texture.levels.len(),
            Self::Generated(_) => ProceduralTexture::SIDES.len(),
        };
        (0..count).map(move |index| match self {
            Self::Sent(texture) => {
                (Key::Image(texture.levels[index].blob), texture.levels[index].side)
            }
            Self::Generated(texture) => (
                Key::ProceduralTexture(texture.sized(ProceduralTexture::SIDES[index])),
                ProceduralTexture::SIDES[index],
            ),
        })
    }
}
