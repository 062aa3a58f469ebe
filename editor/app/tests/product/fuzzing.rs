//! Damaged input gives an error or a sound result, and never a panic.

use farfield_bake::{BakeContext, Baked, Cache};
use farfield_engine::gpu::Image;
use farfield_engine::{Controls, Engine, Input, Lane, Reply, Target, Tick, Work};
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::raster::Chunk;
use farfield_formats::stream::Manifest;
use farfield_player::Offscreen;
use farfield_player::visit::{Arrival, Sight, Venue, Visit};

use super::mutation::fuzz;
use super::*;

const FROZEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../bake/tests/frozen/1.features");

#[test]
fn the_readers_of_models_and_scenes() {
    let dir = TestDir::new();
    write_model(&dir);
    RgbImage::new(4, 4).save(dir.path("paint.png")).unwrap();
    let obj = fs::read_to_string(dir.path("box.obj")).unwrap()
        + "vn 0 1 0\ns 1\ng top\nv 2 2 2 0.5 0.5 1\nf -1//1 3//1 4//1 8//1 7//1\nl 1 2\nf 1/1/1 2/2/1 \\\n5/3/1\n";
    let mtl = "newmtl paint\nKd 1 0.5 0\nNs 10\nd 0.5\nKe 0 0 1\nmap_Kd -s 2 2 1 -o 0.5 0 -clamp on paint.png\nbump -bm 2 paint.png\n";
    let corners = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0]
        .map(f32::to_le_bytes)
        .concat();
    let buffer = [corners, vec![0, 1, 2, 3]].concat();
    fs::write(dir.path("box.bin"), &buffer).unwrap();
    let gltf = r#"{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],"nodes":[{"children":[1],"scale":[1,2,1]},
        {"mesh":0,"rotation":[0,0,0,1],"translation":[1,0,0]}],"meshes":[{"primitives":[{"mode":5,"material":0,"indices":1,
        "attributes":{"POSITION":0,"NORMAL":0,"COLOR_0":0,"TEXCOORD_0":2}}]}],"materials":[{"alphaMode":"MASK","alphaCutoff":0.5,
        "pbrMetallicRoughness":{"baseColorFactor":[1,1,1,1],"baseColorTexture":{"index":0,"texCoord":0}}}],
        "textures":[{"source":0,"sampler":0}],"samplers":[{"wrapS":33071}],"images":[{"uri":"paint.png"}],
        "accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},{"bufferView":1,"componentType":5121,"count":4,"type":"SCALAR"},
        {"componentType":5126,"count":4,"type":"VEC2","sparse":{"count":2,"indices":{"bufferView":1,"byteOffset":1,"componentType":5121},"values":{"bufferView":0}}}],
        "bufferViews":[{"buffer":0,"byteLength":48,"byteStride":12},{"buffer":0,"byteOffset":48,"byteLength":4}],"buffers":[{"uri":"box.bin","byteLength":52}]}"#;
    let chunk =
        |kind: &[u8], body: &[u8]| [&(body.len() as u32).to_le_bytes(), kind, body].concat();
    let chunks = [
        chunk(b"JSON", gltf.replace(r#""uri":"box.bin","#, "").as_bytes()),
        chunk(b"BIN\0", &buffer),
    ]
    .concat();
    let glb = [b"glTF\x02\0\0\0", &(chunks.len() as u32 + 12).to_le_bytes()[..], &chunks].concat();

    let files = [
        ("a.obj", obj.as_bytes(), "a.obj"),
        ("a.gltf", gltf.as_bytes(), "a.gltf"),
        ("a.glb", &glb, "a.glb"),
        ("box.mtl", mtl.as_bytes(), "box.obj"),
    ];
    for (name, sound, model) in files {
        let scene = format!(r#"(version: 1, objects: [(model: "{model}")])"#);
        let scene = Scene::parse(&scene, "scene.ron".as_ref()).unwrap();
        let context = BakeContext { cache: &Cache::default(), progress: &|_| {} };
        fuzz(name, sound, 400, |bytes| {
            // Ext4 waits for the disk when a file is overwritten.
            _ = fs::remove_file(dir.path(name));
            fs::write(dir.path(name), bytes).unwrap();
            let baked = farfield_bake::bake(&scene, &dir.path(""), context);
            baked.is_ok_and(|baked| {
                assert_eq!(
                    Manifest::decode(&baked.manifest.encode()).as_ref(),
                    Ok(&baked.manifest)
                );
                let levels = baked.manifest.models.iter().flat_map(|model| &model.levels);
                let stream: Vec<_> = levels.map(|level| &baked.blobs[&level.blob]).collect();
                assert!(
                    stream.is_empty()
                        || farfield_formats::features::models::mesh::decode(&stream).is_ok()
                );
                baked.warnings.is_empty() || bytes == sound
            })
        });
    }
    let scene = fs::read(format!("{FROZEN}/scene.ron")).unwrap();
    fuzz("scene.ron", &scene, 400, |bytes| {
        Scene::parse(&String::from_utf8_lossy(bytes), "scene.ron".as_ref()).is_ok()
    });
}

#[test]
fn the_decoder_of_painted_tiles() {
    let Baked { blobs, .. } = TestDir::new().bake_folder(FROZEN);
    let chunks = blobs.values().filter(|blob| Chunk::decode(blob).is_ok());
    fuzz("a chunk", chunks.min_by_key(|blob| blob.len()).unwrap(), 1000, |bytes| {
        let Ok(chunk) = Chunk::decode(bytes) else { return false };
        for ((_, square), tile) in &chunk.tiles {
            assert!(
                tile.values().iter().all(|value| value.is_finite()) && !square.area().is_empty()
            );
        }
        true
    });
}

/// Streams and draws a few frames on this thread. `spoil` may change each reply.
fn play(
    offscreen: &Offscreen,
    world: Manifest,
    baked: &Baked,
    mut spoil: impl FnMut(&Work, Vec<u8>) -> Vec<u8>,
) -> bool {
    let (mut controls, target) =
        (Controls::new(&world), Target::new(offscreen.gpu(), [32, 18]).unwrap());
    let mut engine = Engine::new(offscreen.gpu().clone(), world).unwrap();
    for frame in 0..5 {
        controls.follow(&mut engine);
        let now_ms = &|| f64::from(frame) * 1000.0;
        engine
            .update(&Tick {
                camera: controls.camera,
                size_px: [32, 18],
                time_s: 0.0,
                drafts: true,
                now_ms,
            })
            .unwrap();
        for lane in [Lane::Network; 8].into_iter().chain([Lane::Compute; 3]) {
            let Some(request) = engine.next_request(lane) else { continue };
            let bytes = match &request.work {
                Work::Fetch(id) | Work::FetchImage(id) => {
                    baked.blobs.get(id).map_or(Vec::new(), |blob| blob.to_vec())
                }
                Work::Run(job) => job.run(),
            };
            let reply = match &request.work {
                Work::FetchImage(_) => Reply::Image(Image { width: 4, rgba: vec![200; 64] }),
                work => Reply::Bytes(spoil(work, bytes)),
            };
            engine.deliver(request.ticket, reply);
        }
    }
    walk_about(&engine, &mut controls);
    target.while_bound(|| engine.draw(target.rect()));
    offscreen.gpu().check().unwrap();
    engine.take_messages().is_empty()
}

/// Has a visitor walk, open every hotspot, and take the tour.
fn walk_about(engine: &Engine, controls: &mut Controls) {
    let (world, mut visit) = (engine.world(), Visit::default());
    controls.follow_bodies(engine);
    let venue = &mut Venue { world, controls };
    visit.start(venue, Arrival::default());
    for _ in 0..30 {
        visit.update(venue, &Input { travel: glam::Vec3::Z, ..Input::default() }, 0.25);
    }
    (0..world.hotspots.len() as u32).for_each(|hotspot| visit.open_hotspot(venue, hotspot));
    visit.seek_tour(0.7);
    visit.update(venue, &Input::default(), 0.25);
    let sight = Sight { controls, size: glam::vec2(320.0, 180.0), ground_along: &|_| None };
    assert!(visit.lay_out_labels(world, &sight, &[]).len() <= world.hotspots.len());
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_engine_with_any_manifest_that_decodes_and_with_any_blob() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    square::write_square(&dir);
    write_yard(&dir, [[0, 0], [9, 9]]);
    let night = r#"skies: [(camera: (exposure: 1, bloom: 0.5), shafts: 1, mist: (), volumetric_clouds: (), precipitation: (rain: 1))],
        views: [(eye_m: (0, 2, 8))], objects: [(model: "room.obj")], lights: [(model: "room.obj", flicker: 1), (cone_deg: 40)]"#;
    write_plain(&dir, "night", night);
    room::write_blocks(&dir, "night/room.obj", &room::room(0.2, 1.0));
    let scenes = [
        ("yard", dir.bake_folder("yard")),
        ("features", dir.bake_folder(FROZEN)),
        ("planet", dir.bake("planet")),
        ("square", dir.bake_folder("square")),
        ("night", dir.bake_folder("night")),
    ];
    for (name, baked) in &scenes {
        fuzz(name, &baked.manifest.encode(), 60, |bytes| {
            Manifest::decode(bytes)
                .map(|world| play(&offscreen, world, baked, |_, bytes| bytes))
                .is_ok()
        });
    }
    let (painted, square) = (&scenes[1].1, &scenes[3].1);
    let root =
        painted.manifest.modifiers.iter().find_map(|feature| feature.shape.file()).unwrap().root;
    let mesh = square.manifest.collision.meshes[0].unwrap();
    for (name, baked, blob) in [("a root chunk", painted, root), ("a collision mesh", square, mesh)]
    {
        fuzz(name, &baked.blobs[&blob], 30, |damaged| {
            let spoil = |work: &Work, bytes| {
                if matches!(work, Work::Fetch(id) if *id == blob) {
                    damaged.to_vec()
                } else {
                    bytes
                }
            };
            play(&offscreen, baked.manifest.clone(), baked, spoil)
        });
    }
}
