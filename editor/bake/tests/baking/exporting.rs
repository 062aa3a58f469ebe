use farfield_bake::{Region, export};
use farfield_formats::world::Terrain;
use farfield_world::Generator;

use super::*;

const REGION: Region = Region {
    site_deg: farfield_formats::world::Site([0.0; 2]),
    corner_m: [-1000.0, 640.0],
    size_m: 792.0,
    samples: 100,
};

fn exported(dir: &TestFolder, name: &str) -> (Vec<u8>, [f32; 2]) {
    let range = export(
        &Terrain::default().into(),
        farfield_bake::Heights::Ground,
        REGION,
        &dir.path(name),
        |_| {},
    )
    .unwrap();
    (fs::read(dir.path(name)).unwrap(), range)
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
}

#[test]
fn heightmaps_hold_the_generators_heights_in_rows_along_z() {
    let (dir, generator) = (TestFolder::new(), Generator::new(&Terrain::default()));
    let (r32, [low, high]) = exported(&dir, "a.r32");
    let expected: Vec<f32> = (0..100 * 100)
        .map(|i| generator.height_at(f64::from(i % 100 * 8 - 1000), f64::from(i / 100 * 8 + 640)))
        .collect();
    assert_eq!(floats(&r32), expected);

    let r16: Vec<u16> = exported(&dir, "a.r16")
        .0
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| u16::from_le_bytes(bytes))
        .collect();
    assert_eq!(*image::load_from_memory(&exported(&dir, "a.PNG").0).unwrap().into_luma16(), r16);
    assert!(
        r16.iter().zip(expected).all(|(&level, height)| (low
            + f32::from(level) / 65535.0 * (high - low)
            - height)
            .abs()
            < 0.01)
    );
}

#[test]
fn an_exported_obj_imports_again_facing_up() {
    let dir = TestFolder::new();
    let (_, [low, _]) = exported(&dir, "a.obj");
    let mesh = dir.mesh_of(&dir.path("a.obj"));
    assert_eq!(mesh.bounds()[0].as_vec3().to_array(), [-1000.0, low, 640.0]);
    assert!(
        (faces(&mesh).map(|normal| normal.y).sum::<f32>() / (792.0 * 792.0) - 1.0).abs() < 1e-3
    );
}

#[test]
fn an_exported_glb_adds_up() {
    let dir = TestFolder::new();
    let (glb, heights) = (exported(&dir, "a.glb").0, floats(&exported(&dir, "a.r32").0));
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    let (json, data) = (&glb[20..20 + word(12)], &glb[28 + word(12)..]);
    let json: serde_json::Value = serde_json::from_slice(json).unwrap();
    assert_eq!((&glb[..4], word(8), word(12) % 4), (&b"glTF"[..], glb.len(), 0));
    assert_eq!(json["buffers"][0]["byteLength"], data.len());
    assert_eq!(json["accessors"][2]["count"], 99 * 99 * 6);
    assert_eq!(floats(&data[203 * 24..][..12]), [24.0, heights[203], 16.0]);
}

#[test]
fn impossible_exports_are_refused() {
    let dir = TestFolder::new();
    let cases = [
        ("a.stl", REGION, "must end in"),
        ("a.r32", Region { samples: 1, ..REGION }, "samples is 1"),
        ("a.obj", Region { samples: 4000, ..REGION }, "from 2 to 3163"),
        ("a.r32", Region { size_m: f64::NAN, ..REGION }, "the region"),
        ("a.r32", Region { corner_m: [0.0, 2e7], ..REGION }, "the region"),
    ];
    for (name, region, cause) in cases {
        assert!(
            export(
                &Terrain::default().into(),
                farfield_bake::Heights::Ground,
                region,
                &dir.path(name),
                |_| {}
            )
            .unwrap_err()
            .to_string()
            .contains(cause)
        );
        assert!(!dir.path(name).exists());
    }
}
