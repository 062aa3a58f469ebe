//! The surfaces to start from. A scene gets one when a brush, an area or a road first asks for it by name.

use std::collections::BTreeSet;

use farfield_bake::Library;
use farfield_formats::document::{Material, PaintedSurface, Scene};
use farfield_formats::features::overlays::ZONE_SURFACES;
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::world::{Pattern, Srgb, Surface};

#[derive(Clone, Copy)]
enum Look {
    /// With its dark and its light colour, and the width of one repeat.
    Tinted(Pattern, u32, u32, f32),
    /// With the name of the material.
    Material(BuiltIn, &'static str),
}

const PRESETS: [(&str, Look); 18] = [
    ("Dirt", Look::Tinted(Pattern::Scree, 0x5e_4c36, 0x8c_7656, 2.0)),
    ("Gravel", Look::Tinted(Pattern::Scree, 0x67_645c, 0xaa_a69a, 1.2)),
    ("Cobbles", Look::Material(BuiltIn::Cobble, "Cobble")),
    ("Brick paving", Look::Material(BuiltIn::Brick, "Brick")),
    ("Boards", Look::Material(BuiltIn::Planks, "Planks")),
    ("Asphalt", Look::Tinted(Pattern::Scree, 0x2c_2d30, 0x44_4547, 0.6)),
    ("Soil", Look::Tinted(Pattern::Scree, 0x38_281c, 0x62_4a34, 1.5)),
    ("Mud", Look::Tinted(Pattern::Snow, 0x33_291e, 0x54_4634, 3.0)),
    ("Beach sand", Look::Tinted(Pattern::Sand, 0xb0_9c74, 0xde_cda4, 4.0)),
    ("Red earth", Look::Tinted(Pattern::Sand, 0x74_3a22, 0xa8_6440, 4.0)),
    ("Lawn", Look::Tinted(Pattern::Grass, 0x34_5424, 0x74_9c44, 1.2)),
    ("Dry grass", Look::Tinted(Pattern::Grass, 0x64_5830, 0xbc_a862, 2.0)),
    ("Straw", Look::Tinted(Pattern::Grass, 0x5c_4626, 0xc4_a458, 1.5)),
    ("Heather", Look::Tinted(Pattern::Grass, 0x30_2a28, 0x80_5c74, 2.0)),
    ("Forest floor", Look::Tinted(Pattern::Grass, 0x18_2012, 0x48_4c28, 2.0)),
    ("Bare rock", Look::Tinted(Pattern::Rock, 0x3c_3c3c, 0x94_908a, 8.0)),
    ("Snow patch", Look::Tinted(Pattern::Snow, 0xd9_e0ea, 0xf6_f7f9, 8.0)),
    ("Open water", Look::Tinted(Pattern::Snow, 0x24_4c66, 0x30_5e7a, 20.0)),
];

/// The names of the presets that the scene has no surface of yet.
pub(crate) fn preset_names(scene: &Scene) -> impl Iterator<Item = &'static str> {
    let has_room = scene.surfaces.len() < *PaintedSurface::COUNT.end();
    PRESETS
        .into_iter()
        .map(|(name, _)| name)
        .filter(move |name| has_room && scene.surface_named(name).is_none())
}

/// The ids that no surface has. Those that a removed surface has left strokes for come last.
pub(crate) fn free_surface_ids(scene: &Scene, library: &Library) -> Vec<u8> {
    let paintings =
        scene.features.iter().filter_map(|modifier| library.painting(modifier.shape.file()?));
    let painted: BTreeSet<u8> =
        paintings.flat_map(|painting| painting.painted_surfaces()).collect();
    let mut free: Vec<_> =
        PaintedSurface::ID.filter(|&id| scene.surfaces.iter().all(|each| each.id != id)).collect();
    free.sort_by_key(|id| painted.contains(&(ZONE_SURFACES + id)));
    free
}

/// What a scene needs, to have one of the presets.
pub(crate) struct NewSurface {
    pub(crate) painted: PaintedSurface,
    pub(crate) material: Option<Material>,
}

impl NewSurface {
    /// `None` unless it is one of the [`preset_names`].
    pub(crate) fn named(name: &str, scene: &Scene, library: &Library) -> Option<Self> {
        preset_names(scene).find(|own| *own == name)?;
        let (surface, material) = match PRESETS.into_iter().find(|(own, _)| *own == name)?.1 {
            Look::Tinted(pattern, dark, light, size_m) => (
                Surface {
                    dark: Srgb::hex(dark),
                    light: Srgb::hex(light),
                    size_m,
                    ..Surface::of(pattern)
                },
                None,
            ),
            Look::Material(kind, material) => (
                Surface {
                    size_m: kind.width_m(),
                    material: Some(material.into()),
                    ..Surface::default()
                },
                scene
                    .material(material)
                    .is_none()
                    .then(|| Material::built_in(material.into(), kind)),
            ),
        };
        let id = *free_surface_ids(scene, library).first()?;
        Some(Self { painted: PaintedSurface { name: name.into(), id, surface }, material })
    }

    pub(crate) fn add_to(self, scene: &mut Scene) {
        scene.surfaces.push(self.painted);
        scene.materials.extend(self.material);
    }
}
