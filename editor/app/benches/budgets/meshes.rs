//! The three mesh budgets, beside meshoptimizer in the same process and the published figures of
//! gltfpack and Draco.

use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

use farfield_bake::{Corner, LodChain, Mesh, Model, Triangle, TriangleBvh};
use farfield_formats::document::Lod;
use meshopt::{SimplifyOptions, VertexDataAdapter};

use crate::report;

/// Each file with the bytes of one level from gltfpack 1.3 (`-cc`, then Brotli) and from Draco 1.5,
/// and meshoptimizer 1.3's error at each of [`PERCENTS`], as the corpus gives them.
const PUBLIC_MESHES: [(&str, [f64; 2], [f64; 3]); 7] = [
    ("suzanne.obj", [3236.0, 1884.0], [1.842, 4.081, 12.337]),
    ("cow.obj", [15_191.0, 10_766.0], [0.394, 0.833, 2.606]),
    ("spot/spot_triangulated.obj", [16_071.0, 15_224.0], [0.380, 0.929, 3.177]),
    ("viking_room/viking_room.obj", [15_587.0, 15_965.0], [0.692, 1.731, 6.428]),
    ("kaykit-hexagon/building_castle_blue.obj", [18_909.0, 26_251.0], [0.441, 1.297, 3.659]),
    ("fandisk.obj", [26_071.0, 16_232.0], [0.020, 0.033, 0.086]),
    ("stanford-bunny.obj", [135_897.0, 82_357.0], [0.072, 0.137, 0.396]),
];

const PERCENTS: [f32; 3] = [50.0, 30.0, 10.0];
const TIMED_PERCENTS: [f32; 7] = [100.0, 70.0, 50.0, 30.0, 10.0, 3.0, 1.0];
const SAMPLES: usize = 30_000;

pub(crate) fn run() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus/meshes");
    if corpus.is_dir() {
        public_meshes(&corpus);
    } else {
        println!("SKIPPED: the public meshes, since ../shared/corpus is absent");
    }
}

fn public_meshes(corpus: &Path) {
    // For each mesh: ours, then what it is held against.
    let (mut errors, mut bytes, mut times) = (Vec::new(), Vec::new(), Vec::new());
    for (file, [gltfpack, draco], published) in PUBLIC_MESHES {
        let (mesh, name) = (
            Model::read(&corpus.join(file)).unwrap().mesh,
            Path::new(file).file_stem().unwrap().display(),
        );
        let (chain, peer) = (LodChain::build(&mesh, &Lod::default(), |_| {}), Peer::new(&mesh));
        let (whole, [min, max]) = (TriangleBvh::of_mesh(&mesh), mesh.bounds());
        let error_of = |surface: TriangleBvh| {
            f64::from(surface.rms_distance(&whole, SAMPLES)) / min.distance(max) * 1000.0
        };
        for (percent, published) in PERCENTS.into_iter().zip(published) {
            let rank = Lod::USUAL_LEVELS.iter().position(|&usual| usual == percent).unwrap();
            let level = chain.links.len() - 1 - rank;
            let ours = error_of(TriangleBvh::of_level(&chain.decode(level)));
            let theirs = error_of(
                peer.surface(&mesh, &peer.simplify(&peer.indices, chain.links[level].triangles)),
            );
            report(
                &format!("{name}: error at {percent}%"),
                ours,
                "‰",
                Some((theirs, "meshopt", 1.3)),
            );
            errors.push([ours, theirs, published]);
        }
        let total = chain.links.iter().map(|link| link.bytes.len()).sum::<usize>() as f64;
        report(
            &format!("{name}: all levels"),
            total,
            "B",
            Some((gltfpack, "gltfpack, one level", f64::MAX)),
        );
        report(
            &format!("{name}: base"),
            chain.links[0].bytes.len() as f64,
            "B",
            Some((2000.0, "budget", 1.0)),
        );
        bytes.push([total, gltfpack, draco]);
        let [ours, theirs] = fastest_ms(&mesh, &peer);
        report(
            &format!("{name}: simplify and encode"),
            ours,
            "ms",
            Some((theirs, "meshopt, simplify alone", f64::MAX)),
        );
        times.push([ours, theirs, theirs]);
    }
    let summaries = [
        ("error", &errors, "‰", 1, "meshopt", 1.0),
        ("error", &errors, "‰", 2, "meshopt, as published", 1.0),
        ("time", &times, "ms", 1, "meshopt", 2.5),
        ("bytes", &bytes, "B", 1, "gltfpack", 1.2),
        ("bytes", &bytes, "B", 2, "Draco (an aim)", f64::MAX),
    ];
    for (what, rows, unit, column, peer, allowed) in summaries {
        let mean = |column: usize| {
            (rows.iter().map(|row| row[column].ln()).sum::<f64>() / rows.len() as f64).exp()
        };
        report(
            &format!("meshes, geometric mean of {what}"),
            mean(0),
            unit,
            Some((mean(column), peer, allowed)),
        );
    }
}

/// Ours and the peer's, in turns. The peer makes each level from the one before, its quickest way.
fn fastest_ms(mesh: &Mesh, peer: &Peer) -> [f64; 2] {
    let lod = Lod { levels: TIMED_PERCENTS.to_vec(), ..Lod::default() };
    let ours = || drop(LodChain::build(mesh, &lod, |_| {}));
    let theirs = || {
        let counts = TIMED_PERCENTS[1..]
            .iter()
            .map(|percent| (mesh.triangles.len() as f32 * percent / 100.0) as usize);
        counts.fold(peer.indices.clone(), |finer, triangles| peer.simplify(&finer, triangles));
    };
    let time = |work: &dyn Fn()| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64() * 1000.0
    };
    (0..15).fold([f64::MAX; 2], |[a, b], _| [a.min(time(&ours)), b.min(time(&theirs))])
}

/// A mesh as meshoptimizer takes it: one vertex for each place and texture coordinate.
#[derive(Default)]
struct Peer {
    corners: Vec<Corner>,
    positions: Vec<[f32; 3]>,
    uvs: Vec<f32>,
    indices: Vec<u32>,
}

impl Peer {
    fn new(mesh: &Mesh) -> Self {
        let (mut peer, mut numbers) = (Self::default(), HashMap::new());
        for corner in mesh.triangles.iter().flat_map(|triangle| triangle.corners) {
            let position = mesh.positions[corner.position as usize].as_vec3().to_array();
            let key = (position.map(f32::to_bits), corner.uv.to_array().map(f32::to_bits));
            peer.indices.push(*numbers.entry(key).or_insert_with(|| {
                peer.corners.push(corner);
                peer.positions.push(position);
                peer.uvs.extend(corner.uv.to_array());
                peer.corners.len() as u32 - 1
            }));
        }
        if peer.corners.iter().all(|corner| corner.uv == peer.corners[0].uv) {
            peer.uvs.clear();
        }
        peer
    }

    fn simplify(&self, indices: &[u32], triangles: usize) -> Vec<u32> {
        let vertices =
            VertexDataAdapter::new(meshopt::typed_to_bytes(&self.positions), 12, 0).unwrap();
        if self.uvs.is_empty() {
            return meshopt::simplify(
                indices,
                &vertices,
                triangles * 3,
                f32::MAX,
                SimplifyOptions::None,
                None,
            );
        }
        let (locks, options) = (vec![false; self.positions.len()], SimplifyOptions::Permissive);
        meshopt::simplify_with_attributes_and_locks(
            indices,
            &vertices,
            &self.uvs,
            &[1.0; 2],
            8,
            &locks,
            triangles * 3,
            f32::MAX,
            options,
            None,
        )
    }

    fn surface(&self, mesh: &Mesh, indices: &[u32]) -> TriangleBvh {
        let triangles = indices.as_chunks().0.iter().map(|indices: &[u32; 3]| {
            mesh.places(&Triangle {
                corners: indices.map(|index| self.corners[index as usize]),
                material: 0,
            })
        });
        let origin = mesh.bounds()[0];
        TriangleBvh::new(
            triangles.map(|places| places.map(|place| (place - origin).as_vec3a())).collect(),
        )
    }
}
