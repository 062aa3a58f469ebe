//! The manifest and the pointer: round trips, frozen bytes, and damage.
#![cfg(test)]

use farfield_formats::raster::{Area, PyramidLink};
use farfield_formats::stream::{
    BlobId, DecodeError, Instance, Manifest, Material, MeshLevel, Model, Pointer, ScatterLayer,
    ScatterRules, Slot, Texture, TextureLevel,
};
use farfield_formats::world::{
    BakedModifier, Band, Basis, Body, BuiltIn, Bump, Finish, Ground, Heightmap, Kind, Layer,
    Method, Path, Pin, Planet, Plant, Relief, Rock, Rules, Sea, Shape, Site, Sky, Srgb, Stamp,
    Terrain, Tessellation, View, Wrap,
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
fn version_1_still_reads_and_is_still_what_is_written() {
    let frozen = include_bytes!("frozen/1.manifest");
    assert_eq!(Manifest::decode(frozen), Ok(manifest()));
    assert_eq!(manifest().encode(), frozen);
}

#[test]
fn every_truncation_is_refused() {
    let world = manifest().encode();
    assert!((0..world.len()).all(|end| Manifest::decode(&world[..end]).is_err()));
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
        let mut bytes = manifest().encode().split_off(4);
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        let theirs = postcard::take_from_bytes::<Manifest>(&bytes).ok().filter(|(_, rest)| rest.is_empty());
        // Encoded again, since a NaN is not equal to itself.
        let ours = farfield_formats::stream::read::<Manifest>(&bytes).map(|world| world.encode());
        prop_assert!(ours == theirs.map(|(world, _)| world.encode()));
    }

    #[test]
    fn a_pointer_names_its_blob(id: [u8; 12]) {
        let pointer = Pointer { manifest: BlobId(id), player: ["a.js", "b.wasm"].map(String::from) };
        prop_assert_eq!(Pointer::decode(pointer.encode().replace('\n', "\r\n").as_bytes()), Ok(pointer));
    }
}
