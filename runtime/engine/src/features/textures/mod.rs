//! Finds the sizes of a map, wants them, and gives the sharpest that has arrived.

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::textures::Texture;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Srgb;
use farfield_world::features::GeneratedTexture;
use farfield_world::features::procedural_materials::ProceduralTexture;

use crate::assets::{Assets, Key, TextureSize};

/// A texture that comes in several sizes.
#[derive(Clone, Copy)]
pub(crate) enum MipChain<'a> {
    Sent(&'a Texture),
    Generated(ProceduralTexture),
}

impl<'a> MipChain<'a> {
    /// That map of the material, if it uses one.
    pub(crate) fn of(world: &'a Manifest, material: &Material, map: Map) -> Option<Self> {
        if !material.uses(map) {
            return None;
        }
        let sent =
            material.maps[map as usize].map(|index| Self::Sent(&world.textures[index as usize]));
        sent.or(ProceduralTexture::of(material, map).map(Self::Generated))
    }

    pub(crate) fn average(self) -> Srgb {
        match self {
            Self::Sent(texture) => texture.average,
            Self::Generated(texture) => texture.average(),
        }
    }

    /// From small to large.
    fn sizes(self) -> impl DoubleEndedIterator<Item = TextureSize> {
        let count = match self {
            Self::Sent(texture) => texture.levels.len(),
            Self::Generated(_) => ProceduralTexture::SIDES.len(),
        };
        (0..count).map(move |index| match self {
            Self::Sent(texture) => TextureSize {
                key: Key::Image(texture.levels[index].blob),
                side: texture.levels[index].side,
            },
            Self::Generated(texture) => {
                let side = ProceduralTexture::SIDES[index];
                TextureSize {
                    key: Key::Generated(GeneratedTexture::Material(texture.sized(side))),
                    side,
                }
            }
        })
    }

    /// As [`Assets::want_sizes`].
    pub(crate) fn want(self, repeat_px: f32, size_px: f32, assets: &mut Assets) {
        // A web player gets the code that generates a map only after its first ground.
        if matches!(self, Self::Sent(_)) || hook!(ProceduralMaterials, ()).is_some() {
            assets.want_sizes(&self.sizes().collect::<Vec<_>>(), repeat_px, size_px);
        }
    }

    /// The sharpest size that has arrived.
    pub(crate) fn sharpest(self, assets: &Assets) -> Option<Key> {
        self.sizes().rev().map(|size| size.key).find(|&key| assets.texture(key).is_some())
    }
}
