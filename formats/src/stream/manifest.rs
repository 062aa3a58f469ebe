use super::section::RawSection;
use super::{BlobId, BlobKind, DecodeError, Opened, Section};
use crate::annotations::AnnotationBlobs;
use crate::check::{CHECKS_MANIFESTS, Check, Checked, field, list, require};
use crate::features::actions::Actions;
use crate::features::collision::Collision;
use crate::features::drainage::Drainage;
use crate::features::footprints::Footprint;
use crate::features::fresh_water::FreshWater;
use crate::features::hotspots::BakedHotspot;
use crate::features::lights::Lights;
use crate::features::materials::Material;
use crate::features::models::Model;
use crate::features::modifiers::BakedModifier;
use crate::features::modifiers::raster::PyramidLink;
use crate::features::navigation::{Navigation, TourPlan};
use crate::features::occlusion::Occlusion;
use crate::features::overlays::Overlay;
use crate::features::planets::{Planet, Sphere};
use crate::features::plants::ScatterLayer;
use crate::features::repeats::Repeats;
use crate::features::sea::Sea;
use crate::features::sky_effects::SkyEffects;
use crate::features::sounds::BakedSound;
use crate::features::textures::Texture;
use crate::features::waterlines::WaterlineBlob;
use crate::hook;
use crate::wire::{self, Reader, Wire, Writer};
use crate::world::{Day, Drawing, Ground, Sky, Surface, Terrain, View};

/// This version is that of the list of sections. Each section has a version of its own.
const KIND: BlobKind = BlobKind { tag: *b"FFW", version: 2 };

/// The first section holds the settings that every world has.
const CORE_TAG: [u8; 4] = *b"CORE";
const CORE_VERSION: u8 = 1;

/// Declares the manifest from its core fields, its sections, and the sections of deferred features. All are sent in the
/// order given here, so each comes after those that it refers to.
macro_rules! manifest {
    (
        core { $($(#[$core_doc:meta])* $core:ident: $core_type:ty = $default:expr,)* }
        sections { $($(#[$doc:meta])* $section:ident: $type:ty [$feature:ident],)* }
        deferred { $($(#[$later_doc:meta])* $later:ident: $later_type:ty [$later_feature:ident],)* }
    ) => {
        /// All that a player needs for its first picture, and the names of what it may fetch later.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Manifest {
            $($(#[$core_doc])* pub $core: $core_type,)*
            $($(#[$doc])* pub $section: $type,)*
            $($(#[$later_doc])* pub $later: $later_type,)*
        }

        impl Default for Manifest {
            fn default() -> Self {
                Self { $($core: $default,)* $($section: Default::default(),)* $($later: Default::default(),)* }
            }
        }

        impl Manifest {
            fn read_core(from: &mut Reader) -> Self {
                Self { $($core: Wire::read(from),)* $($section: Default::default(),)* $($later: Default::default(),)* }
            }

            fn read_section(&mut self, raw: &RawSection) -> Result<(), DecodeError> {
                $(if raw.tag == <$type>::TAG {
                    let read = hook!($feature, raw.decode(self).map(|section| self.$section = section));
                    return read.unwrap_or(Err(DecodeError::Damaged));
                })*
                // A web player that lacks its deferred code comes back for the rest with `read_deferred`.
                hook!(Navigation, self.read_deferred_section(raw).unwrap_or(Err(DecodeError::Newer))).unwrap_or(Ok(()))
            }

            /// `None` if it is no section of a deferred feature.
            fn read_deferred_section(&mut self, raw: &RawSection) -> Option<Result<(), DecodeError>> {
                $(if raw.tag == <$later_type>::TAG {
                    let read = hook!($later_feature, raw.decode(self).map(|section: $later_type| {
                        section.expand_into(self);
                        self.$later = section;
                    }));
                    return Some(read.unwrap_or(Err(DecodeError::Damaged)));
                })*
                None
            }

            fn encode_sections(&self) -> Vec<u8> {
                let (mut core, mut sections) = (Writer::default(), Writer::default());
                $(self.$core.write(&mut core);)*
                RawSection { tag: CORE_TAG, version: CORE_VERSION, body: &core.0 }.write(&mut sections);
                let mut count = 1_u32;
                $(count += u32::from(self.$section.write_if_used(&mut sections));)*
                $(count += u32::from(self.$later.write_if_used(&mut sections));)*
                KIND.seal(&[wire::encode(&count), sections.0].concat())
            }

            /// The blobs that it names. Some of those name further ones.
            pub fn blobs(&self) -> Vec<BlobId> {
                [$(self.$section.blobs(),)* $(self.$later.blobs(),)*].concat()
            }
        }
    };
}

manifest! {
    core {
        /// The heights.
        terrain: Terrain = Terrain::default(),
        /// What covers the terrain. Its indices are into `textures` and `materials`.
        ground: Ground<u32, u32> = Ground::default(),
        /// The states of the sky. A visit begins with the first, unless its view has another.
        skies: Vec<Sky> = vec![Sky::default()],
        /// How the skies follow each other.
        day: Day = Day::default(),
        /// What to spend on drawing.
        drawing: Drawing = Drawing::default(),
        /// Saved cameras. A visit starts at the first.
        views: Vec<View> = Vec::new(),
    }
    sections {
        /// Without one, the world is flat.
        planet: Option<Planet> [Planets],
        /// The sea, if any.
        sea: Option<Sea> [Sea],
        /// What is laid on the terrain, in order.
        modifiers: Vec<BakedModifier<PyramidLink>> [Modifiers],
        /// The images that the ground and the materials use.
        textures: Vec<Texture> [Textures],
        /// The materials of the ground and the models.
        materials: Vec<Material> [Materials],
        /// The meshes, each with the places where it stands.
        models: Vec<Model> [Models],
        /// One for each sky, or none if no sky has any.
        sky_effects: Vec<SkyEffects> [SkyEffects],
    }
    deferred {
        /// Lakes and rivers.
        fresh_water: FreshWater [FreshWater],
        /// Without it, there are only the lakes and rivers that are drawn.
        drainage: Option<Drainage> [Drainage],
        /// What is placed by rule.
        scatter_layers: Vec<ScatterLayer> [Plants],
        /// What is laid over the ground's zones.
        overlays: Vec<Overlay> [Overlays],
        /// The rules of models that are placed along paths.
        repeats: Repeats [Repeats],
        /// For each model that plants keep off.
        footprints: Vec<Footprint> [Footprints],
        /// Where models stand in water.
        waterlines: Option<WaterlineBlob> [Waterlines],
        /// Without it, visitors may do everything everywhere.
        navigation: Option<Navigation> [VisitorSettings],
        /// See [`Self::tour_plan`].
        tour: Option<TourPlan> [VisitorSettings],
        /// The words, pictures and sounds.
        annotations: AnnotationBlobs [Navigation],
        /// What is solid.
        collision: Collision [Collision],
        /// Where labels stand.
        hotspots: Vec<BakedHotspot> [Hotspots],
        /// Where sounds are heard.
        sounds: Vec<BakedSound> [Sounds],
        /// What happens when.
        actions: Actions [Actions],
        /// Point and spot lights.
        lights: Lights [Lights],
        /// Without it, nothing blocks the light of the sky or of a lamp.
        occlusion: Option<Occlusion> [Occlusion],
    }
}

impl Manifest {
    /// The shape of its planet, if it is one.
    pub fn sphere(&self) -> Option<Sphere> {
        self.planet.map(Planet::sphere)
    }

    /// The height of its sea, if it has one.
    pub fn sea_level_m(&self) -> Option<f32> {
        self.sea.map(|sea| sea.level_m)
    }

    /// Where a visit begins.
    pub fn start_view(&self) -> View {
        self.views.first().cloned().unwrap_or_default()
    }

    /// Whether it has the image and the material that a surface names.
    pub(crate) fn has_maps_of(&self, surface: &Surface<u32, u32>) -> bool {
        let is_under =
            |index: Option<u32>, count| index.is_none_or(|index| (index as usize) < count);
        is_under(surface.image, self.textures.len())
            && is_under(surface.material, self.materials.len())
    }

    /// The bytes that are published.
    pub fn encode(&self) -> Vec<u8> {
        let mut sent = self.clone();
        self.repeats.remove_from(&mut sent.models);
        sent.encode_sections()
    }

    /// Reads what [`Self::encode`] wrote, in this release or an earlier one. Every setting of the result is in its
    /// range and every index is in bounds.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let Opened { version, body } = KIND.open(bytes)?;
        if version == 1 {
            // A published version keeps the web player that it was published with, so only native code meets these.
            #[cfg(not(target_arch = "wasm32"))]
            return Self::decode(&super::version_1::upgrade(body)?.encode());
            #[cfg(target_arch = "wasm32")]
            return Err(DecodeError::Damaged);
        }
        let mut from = Reader::new(body, version);
        let count = u32::read(&mut from);
        let mut world = Self::decode_core(&RawSection::read(&mut from))?;
        // A later section must not take away what an earlier one has been checked against.
        let mut tags = Vec::new();
        for _ in 1..count {
            let raw = RawSection::read(&mut from);
            if !from.is_sound() || tags.contains(&raw.tag) {
                return Err(DecodeError::Damaged);
            }
            if CHECKS_MANIFESTS {
                tags.push(raw.tag);
            }
            world.read_section(&raw)?;
        }
        if from.is_finished() && (!CHECKS_MANIFESTS || world.check().is_ok()) {
            Ok(world)
        } else {
            Err(DecodeError::Damaged)
        }
    }

    /// Reads the sections that [`Self::decode`] passed over in `bytes`, because their code had not arrived.
    pub fn read_deferred(&mut self, bytes: &[u8]) -> Result<(), DecodeError> {
        let Opened { version, body } = KIND.open(bytes)?;
        let mut from = Reader::new(body, version);
        (0..u32::read(&mut from)).try_for_each(|_| {
            self.read_deferred_section(&RawSection::read(&mut from)).unwrap_or(Ok(()))
        })
    }

    fn decode_core(raw: &RawSection) -> Result<Self, DecodeError> {
        DecodeError::check_version(raw.version, CORE_VERSION)?;
        let mut from = Reader::new(raw.body, raw.version);
        let world = Self::read_core(&mut from);
        if raw.tag == CORE_TAG && from.is_finished() {
            Ok(world)
        } else {
            Err(DecodeError::Damaged)
        }
    }
}

/// Checks the core. Each other section is checked as it is read.
impl Check for Manifest {
    fn check(&self) -> Checked {
        field("terrain", &self.terrain)?;
        field("ground", &self.ground)?;
        list("skies", &self.skies, Sky::STATES)?;
        field("day", &self.day)?;
        field("drawing", &self.drawing)?;
        field("views", &self.views)?;
        let is_known = self.ground.surfaces().all(|surface| self.has_maps_of(surface));
        require("ground", is_known, "must name textures and materials")
    }
}
