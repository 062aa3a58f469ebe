//! The manifest and the pointer: round trips, frozen bytes, and damage.
#![cfg(test)]

use farfield_formats::annotations::AnnotationBlobs;
use farfield_formats::document::Light;
use farfield_formats::features::actions::{Actions, BakedAction, BakedZone, Cause, Trigger};
use farfield_formats::features::areas::{Planting, Polygon, Rows};
use farfield_formats::features::collision::Collision;
use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::footprints::Footprint;
use farfield_formats::features::fresh_water::{FreshWater, LakeMask, Station, Waters};
use farfield_formats::features::grading::CameraSettings;
use farfield_formats::features::hotspots::BakedHotspot;
use farfield_formats::features::lights::{Lights, PlacedLight};
use farfield_formats::features::materials::{Filter, Finish, Material, UvTransform};
use farfield_formats::features::models::{Instance, MeshLevel, Model, ObjectId, Slot};
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::modifiers::{
    BakedModifier, Bump, Heightmap, Path, Pin, Shape, Stamp,
};
use farfield_formats::features::navigation::{Boundary, Navigation, TourPlan, TourSettings};
use farfield_formats::features::occlusion::{Occlusion, Opacity, Reflector};
use farfield_formats::features::overlays::{LineOverlay, Overlay};
use farfield_formats::features::planets::{Planet, Tessellation};
use farfield_formats::features::plants::{Kind, Plant, Rock, Rules, ScatterLayer, ScatterRules};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::relief::{Method, Relief};
use farfield_formats::features::repeats::{BakedRepeat, Fit, RepeatRule, Repeats};
use farfield_formats::features::sea::Sea;
use farfield_formats::features::sky_effects::SkyEffects;
use farfield_formats::features::sounds::BakedSound;
use farfield_formats::features::textures::{Texture, TextureLevel};
use farfield_formats::features::transparency::Transparency;
use farfield_formats::features::waterlines::WaterlineBlob;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::stream::{BlobId, DecodeError, Manifest, Pointer};
use farfield_formats::wire;
use farfield_formats::world::{
    Area, Band, Basis, Body, Ground, Layer, Site, Sky, Srgb, Stop, Terrain, View, Wrap,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn manifest() -> Manifest {
    let model = Model {
        levels: vec![MeshLevel { blob: BlobId([1; 12]), error: 0.25 }],
        bounds: [[-1.0; 3], [2.0; 3]],
        slots: vec![Slot { material: 0, repeat_size: 4.0 }],
        instances: vec![Instance {
            position_m: [1e6, 2.0, -3.5],
            rotation: [0.0, 0.0, 0.0, 1.0],
            scale: 2.0,
        }],
        stretch: [1.0; 3],
    };
    let material = Material {
        built_in: Some(BuiltIn::Planks),
        maps: [Some(0), None, Some(0), None, None],
        finish: Finish {
            colour: Srgb::hex(0x10_2030),
            projected_m: Some(3.0),
            wrap: [Wrap::Clamp, Wrap::Mirror],
            cutoff: 128,
            ..Finish::default()
        },
        relief: Relief {
            method: Method::ConeStep,
            bias: Some(-0.25),
            inverted: true,
            ..Relief::default()
        },
        ..Material::default()
    };
    let mut ground = Ground::default();
    ground.cliff.material = Some(0);
    let texture = Texture {
        average: Srgb::hex(0x80_8080),
        levels: vec![TextureLevel { blob: BlobId([2; 12]), side: 64 }],
    };
    let file =
        PyramidLink { root: BlobId([3; 12]), area: Area { min: [-8.0, 0.0], max: [8.0, 64.0] } };
    let shapes = [
        Shape::Paint(Some(file)),
        Shape::Pin(Pin::default()),
        Shape::Stamp(Stamp::default()),
        Shape::Path(Path { points_m: vec![[1.0, 2.0, 3.0]; 2], ..Path::default() }),
        Shape::Heightmap(Heightmap {
            file,
            layout: None,
            at_m: [5.0, 6.0],
            size_m: [70.0, 80.0],
            turn_deg: 9.0,
            heights_m: [-1.0, 10.0],
            edge_m: 11.0,
        }),
    ];
    let scatter = ScatterRules {
        id: 7,
        rules: Rules::default(),
        shade_m2: 12.0,
        colour: Srgb::hex(0x20_4010),
    };
    let bump = Bump { at: [-4, 9], radius_m: 30.0, height_m: -2.0 };
    Manifest {
        modifiers: shapes
            .map(|shape| BakedModifier {
                site_deg: Site([-12.5, 170.0]),
                bumps: vec![bump],
                shape,
                replaces: true,
                overlay: None,
            })
            .into(),
        planet: Some(Planet { mesh: Tessellation::Icosphere(4), ..Planet::default() }),
        terrain: Terrain {
            seed: u32::MAX,
            layers: vec![Layer {
                basis: Basis::Craters,
                band: Some(Band::default()),
                ..Layer::default()
            }],
        },
        sea: Some(Sea::default()),
        views: vec![View { sky: Some("Day".into()), ..View::default() }],
        skies: vec![Sky {
            hour: Some(6.5),
            bodies: vec![Body { phase: Some(0.25), ..Body::default() }],
            ..Sky::default()
        }],
        textures: vec![texture],
        materials: vec![material],
        ground,
        models: vec![model],
        scatter_layers: [Kind::Plant(Plant::PALM), Kind::Rock(Rock::default()), Kind::Model(0)]
            .map(|kind| ScatterLayer { scatter, kind, extent_m: [2.0, 9.0] })
            .into(),
        ..Manifest::default()
    }
}

#[test]
fn version_1_still_reads() {
    assert_eq!(Manifest::decode(include_bytes!("frozen/1.manifest")), Ok(manifest()));
}

#[test]
fn version_2_still_reads_with_each_version_of_its_sections_and_is_still_what_is_written() {
    assert_eq!(Manifest::decode(include_bytes!("frozen/2.manifest")), Ok(manifest()));
    let (mut world, frozen) = (manifest(), include_bytes!("frozen/2.materials-2.manifest"));
    world.materials.push(glass());
    assert_eq!(Manifest::decode(frozen).as_ref(), Ok(&world));
    let frozen = include_bytes!("frozen/2.materials-3.manifest");
    world.materials.last_mut().unwrap().finish.emits_at_dusk = true;
    assert_eq!(Manifest::decode(frozen).as_ref(), Ok(&world));
    let frozen = include_bytes!("frozen/2.models-2.modifiers-2.manifest");
    world.models[0].stretch = [2.0, 1.0, 0.5];
    let road =
        Path { points_m: vec![[0.0; 3], [9.0; 3]], widths_m: vec![3.0, 8.0], ..Path::default() };
    world.modifiers.extend([Shape::Path(road), field()].map(|shape| BakedModifier {
        shape,
        overlay: Some(6),
        ..BakedModifier::default()
    }));

    assert_eq!(Manifest::decode(frozen).as_ref(), Ok(&world));
    let frozen = include_bytes!("frozen/2.sea-2.water.manifest");
    (world.planet, world.drainage, world.fresh_water) =
        (None, Some(Drainage::default()), fresh_water());
    world.sea = Some(Sea { beach_m: Some(2.0), sand: Srgb([4; 3]), ..Sea::default() });
    world.waterlines = Some(WaterlineBlob(BlobId([5; 12])));
    assert_eq!(Manifest::decode(frozen).as_ref(), Ok(&world));
    assert_eq!(world.encode(), frozen);
}

/// Its lake has runs that are too long for one byte.
fn fresh_water() -> FreshWater {
    let station =
        Station { at_m: [1.0, 2.0], level_m: 3.0, half_width_m: 4.0, depth_m: 0.5, bank_m: 20.0 };
    let points = [vec![0; 64], vec![LakeMask::RIM], vec![LakeMask::FLOODED; 135]].concat();
    let lake = LakeMask { corner_m: [-8.0; 2], step_m: 2.0, level_m: 3.0, columns: 20, points };
    let waters = Waters {
        origin_m: [1e6, 7.0],
        stations: vec![station; 3],
        lakes: vec![lake],
        ..Waters::default()
    };
    FreshWater { drawn: vec![waters], ..FreshWater::default() }
}

fn field<File>() -> Shape<File> {
    let points_m = vec![[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]];
    Shape::Area(Polygon {
        points_m,
        level_m: Some(4.0),
        plants: Planting::Only(7),
        rows: Some(Rows::default()),
        ..Polygon::default()
    })
}

/// Where the section with that tag begins.
fn section_at(bytes: &[u8], tag: &[u8; 4]) -> Option<usize> {
    bytes.array_windows().position(|window| window == tag)
}

const TAGS: [&[u8; 4]; 8] =
    [b"CORE", b"PLNT", b"SEA ", b"MODS", b"TEXS", b"MATS", b"MDLS", b"SCAT"];

const DEFERRED_TAGS: [&[u8; 4]; 14] = [
    b"NAVI", b"TOUR", b"NOTE", b"COLL", b"SPOT", b"SNDS", b"ACTS", b"LITS", b"OCCL", b"OVER",
    b"REPS", b"FOOT", b"WATR", b"WLIN",
];

/// A material with every field that version 2 of its section adds.
fn glass() -> Material {
    let (filter, occlusion_strength) = (Filter::Nearest, 0.5);
    Material {
        finish: Finish {
            filter,
            unlit: true,
            single_sided: true,
            occlusion_strength,
            ..Finish::default()
        },
        transparency: Some(Transparency { opacity: 0.25, transmission: 0.5 }),
        transforms: Some(
            [UvTransform { second_set: true, rotation_deg: 30.0, ..UvTransform::default() }; 5],
        ),
        ..Material::default()
    }
}

/// The same world, with something in each section of the deferred features.
fn place() -> Manifest {
    let (id, world) = (ObjectId { model: 0, instance: 0 }, manifest());
    let trigger = |cause, action| Trigger { cause, action };
    let mut place = Manifest {
        navigation: Some(Navigation {
            boundaries: vec![Boundary { ceiling_m: Some(9.0), ..Boundary::default() }],
            ..Navigation::default()
        }),
        tour: Some(TourPlan::of(&world.views, TourSettings { plays: true, loops: false })),
        annotations: AnnotationBlobs {
            text: Some(BlobId([4; 12])),
            media: vec![BlobId([5; 12])],
            has_prose: true,
        },
        collision: Collision {
            meshes: vec![Some(BlobId([6; 12]))],
            passable: vec![id],
            solid_layers: vec![7],
        },
        hotspots: vec![BakedHotspot {
            position_m: [1.0, 2.0, 3.0],
            range_m: [4.0, 5.0],
            object: Some(id),
        }],
        sounds: vec![BakedSound { position_m: Some([1.0; 3]), range_m: 30.0, volume: 0.5 }],
        actions: Actions {
            zones: vec![BakedZone {
                centre_m: [3.0; 3],
                rotation: [0.0, 0.0, 0.0, 1.0],
                size_m: [2.0; 3],
                once: true,
            }],
            triggers: vec![
                trigger(Cause::Start, BakedAction::GoToView(0)),
                trigger(Cause::ObjectClicked(id), BakedAction::Toggle(0)),
                trigger(Cause::ZoneLeft(0), BakedAction::StopSound(0)),
            ],
            groups: vec![vec![id]],
            hidden: Vec::new(),
        },
        lights: Lights {
            emitters: vec![Light { cone_deg: Some(30.0), ..Light::default() }.emitter()],
            placed: vec![PlacedLight {
                emitter: 0,
                position_m: [1.0; 3],
                direction: Some([0.0, 1.0, 0.0]),
                object: Some(id),
            }],
        },
        occlusion: Some(Occlusion {
            strength: 0.5,
            zones: vec![Srgb([9; 3]); world.ground.zones.len()],
            models: vec![vec![Reflector { albedo: Srgb([7; 3]), opacity: Opacity::Emissive }]],
        }),
        overlays: vec![Overlay::Line(LineOverlay { id: 6, colour: Srgb([1; 3]) })],
        footprints: vec![Footprint { model: 0, up_axis: 1, rows: vec![0b101] }],
        repeats: Repeats(vec![BakedRepeat { model: 0, rule: fence() }]),
        fresh_water: fresh_water(),
        waterlines: Some(WaterlineBlob(BlobId([5; 12]))),
        ..world
    };
    place.models[0].instances.extend(fence().instances());
    place.modifiers.push(BakedModifier { shape: field(), ..BakedModifier::default() });
    place.set_shown(id, false);
    for basis in [Basis::Perlin, Basis::DiamondSquare, Basis::Craters] {
        place.terrain.layers.push(Layer {
            basis,
            erosion: Some(Default::default()),
            ..Layer::default()
        });
    }
    place.skies.push(Sky { name: "Night".into(), ..Sky::default() });
    place.materials.push(glass());
    place.materials[0].finish.emits_at_dusk = true;
    let effects = SkyEffects {
        camera: CameraSettings { exposure: 1.0, ..CameraSettings::default() },
        shafts: 0.5,
        mist: Some(Default::default()),
        volumetric_clouds: Some(Default::default()),
        precipitation: Some(Default::default()),
    };
    place.sky_effects = vec![effects; place.skies.len()];
    place
}

/// Of two pieces.
fn fence() -> RepeatRule {
    RepeatRule {
        origin_m: [0.0; 3],
        attitude: [0.0, 0.0, 0.0, 1.0],
        curvature: 0.0,
        points_m: vec![[0.0; 2], [4.0, 0.0]],
        offset_m: 0.0,
        shares: [0.0, 0.5],
        rises_cm: vec![0, 10, -5],
        fit: Fit::Sloped,
        jitter_m: 0.0,
        jitter_turn: 0.0,
        jitter_size: 0.0,
        seed: 0,
        piece: Instance { position_m: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0], scale: 1.0 },
        length_m: 2.0,
    }
}

#[test]
fn the_deferred_sections_read_back_at_once_or_later_and_name_their_blobs() {
    let (whole, mut early) = (place(), manifest());
    assert_eq!(Manifest::decode(&whole.encode()).as_ref(), Ok(&whole));
    early.read_deferred(&whole.encode()).unwrap();
    early.models.clone_from(&whole.models);
    early.materials.clone_from(&whole.materials);
    early.modifiers.clone_from(&whole.modifiers);
    (early.terrain, early.skies) = (whole.terrain.clone(), whole.skies.clone());
    early.sky_effects.clone_from(&whole.sky_effects);
    assert_eq!(early, whole);
    assert!([4, 5, 6].iter().all(|&byte| whole.blobs().contains(&BlobId([byte; 12]))));
    early.show_all();
    early.models[0].instances.truncate(1);
    assert_eq!((whole.models[0].instances[0].scale, early.models), (0.0, manifest().models));
}

#[test]
fn a_deferred_section_that_names_what_is_not_there_is_refused() {
    let faults: [fn(&mut Manifest); 15] = [
        |world| world.footprints[0].model = 1,
        |world| world.footprints[0].rows.clear(),
        |world| world.repeats.0[0].rule.points_m.truncate(1),
        |world| world.lights.emitters.clear(),
        |world| world.lights.placed[0].object = Some(ObjectId { model: 3, instance: 0 }),
        |world| world.occlusion.as_mut().unwrap().models.clear(),
        |world| _ = world.sky_effects.pop(),
        |world| world.views.clear(),
        |world| world.sounds.clear(),
        |world| world.actions.groups.clear(),
        |world| world.actions.groups[0][0].instance = 3,
        |world| world.actions.hidden[0].id.model = 1,
        |world| world.collision.meshes.push(None),
        |world| world.collision.passable[0].model = 9,
        |world| world.hotspots[0].object = Some(ObjectId { model: 0, instance: 5 }),
    ];
    for fault in faults {
        let mut world = place();
        fault(&mut world);
        assert_eq!(Manifest::decode(&world.encode()), Err(DecodeError::Damaged));
    }
}

#[test]
fn a_world_sends_only_the_sections_that_it_uses() {
    let world = Manifest { sea: Some(Sea::default()), ..Manifest::default() };
    let sent = |world: &Manifest| TAGS.map(|tag| section_at(&world.encode(), tag).is_some());
    assert_eq!(sent(&world), TAGS.map(|tag| [b"CORE", b"SEA "].contains(&tag)));
    assert_eq!(sent(&manifest()), [true; 8]);
    assert_eq!(
        world.features().iter().collect::<Vec<_>>(),
        [Feature::Reflections, Feature::Sea, Feature::Navigation, Feature::Swimming]
    );
    // A planet cannot have drainage, so no valid world has every feature.
    assert_eq!(
        Manifest { drainage: Some(Drainage::default()), ..place() }.features(),
        FeatureSet::ALL
    );
}

#[test]
fn each_section_has_a_version_of_its_own() {
    let whole = place().encode();
    for tag in TAGS.into_iter().chain(DEFERRED_TAGS).chain([b"SKFX"]) {
        let changed = |offset: usize, byte: u8| {
            let mut bytes = whole.clone();
            bytes[section_at(&whole, tag).unwrap() + offset] = byte;
            Manifest::decode(&bytes)
        };
        assert_eq!(changed(4, 200), Err(DecodeError::Newer));
        assert_eq!(changed(4, 0), Err(DecodeError::Damaged));
        let unknown = if tag == b"CORE" { DecodeError::Damaged } else { DecodeError::Newer };
        assert_eq!(changed(0, b'?'), Err(unknown));
    }
}

#[test]
fn a_section_that_comes_twice_is_refused() {
    let mut bytes = manifest().encode();
    bytes[4] += 1;
    // An empty list of textures, after the materials that use one.
    bytes.extend(b"TEXS\x01\x01\x00");
    assert_eq!(Manifest::decode(&bytes), Err(DecodeError::Damaged));
}

#[test]
fn every_truncation_is_refused() {
    for world in [&place().encode()[..], include_bytes!("frozen/1.manifest")] {
        assert!((0..world.len()).all(|end| Manifest::decode(&world[..end]).is_err()));
    }
}

#[test]
fn newer_and_foreign_data_are_told_from_damage() {
    let mut bytes = manifest().encode();
    bytes[3] += 1;
    assert_eq!(Manifest::decode(&bytes), Err(DecodeError::Newer));
    assert_eq!(Manifest::decode(b"FFM\x01"), Err(DecodeError::Foreign));
    assert_eq!(Pointer::decode(b"<!doctype html>"), Err(DecodeError::Foreign));
    assert_eq!(Pointer::decode(b"blobs/../../../../../../../../"), Err(DecodeError::Damaged));
}

#[test]
fn what_would_trip_the_engine_is_refused() {
    let faults: [fn(&mut Manifest); 12] = [
        |world| world.scatter_layers[2].kind = Kind::Model(1),
        |world| world.scatter_layers[0].scatter.rules.per_hectare = 1e9,
        |world| world.scatter_layers[0].kind = Kind::Plant(Plant { branches: 120, ..Plant::PALM }),
        |world| world.planet = Some(Planet { mesh: Tessellation::Cube(30), ..Planet::default() }),
        |world| world.modifiers[0].site_deg.0[0] = f32::NAN,
        |world| world.textures.clear(),
        |world| world.skies.clear(),
        |world| world.models[0].slots[0].material = 1,
        |world| world.ground.cliff.material = Some(1),
        |world| world.materials[0].relief.most_steps = 0,
        |world| world.drawing.view_distance_m = f32::INFINITY,
        |world| world.models[0].levels.clear(),
    ];
    for fault in faults {
        let mut world = manifest();
        fault(&mut world);
        assert_eq!(Manifest::decode(&world.encode()), Err(DecodeError::Damaged));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_bytes_read_as_postcard_reads_them(changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4)) {
        type Settings = ((Terrain, Option<Planet>), (Vec<(Vec<Stop>, Vec<Body>)>, (Vec<(Site, Option<String>)>, Ground<u32, u32>)));
        let Manifest { terrain, planet, skies, views, ground, .. } = manifest();
        // Some of the fields of a view and of a sky are not sent.
        let skies = skies.into_iter().map(|sky| (sky.toward_sun, sky.bodies)).collect();
        let views = views.into_iter().map(|view| (view.site_deg, view.sky)).collect();
        let mut bytes = wire::encode::<Settings>(&((terrain, planet), (skies, (views, ground))));
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        let theirs = postcard::take_from_bytes::<Settings>(&bytes).ok().filter(|(_, rest)| rest.is_empty());
        // Encoded again, since a NaN is not equal to itself.
        let ours = wire::decode::<Settings>(&bytes, 1).map(|settings| wire::encode(&settings));
        prop_assert!(ours == theirs.map(|(settings, _)| postcard::to_allocvec(&settings).unwrap()));
    }

    #[test]
    fn a_pointer_names_its_blob(id: [u8; 12]) {
        let pointer = Pointer { manifest: BlobId(id), player: ["a.js", "b.wasm"].map(String::from), deferred: vec!["c.wasm".into(), "d.js".into()] };
        prop_assert_eq!(Pointer::decode(pointer.encode().replace('\n', "\r\n").as_bytes()), Ok(pointer));
    }
}
