//! Faces of very many corners, and vertices of very many faces.

use std::f64::consts::TAU;
use std::fmt::Write;

use farfield_bake::{LodChain, Mesh, Model, TriangleBvh};
use farfield_formats::document::Lod;
use glam::{DVec2, dvec2};

use crate::{TestFolder, faces};

fn around(count: usize, radius: impl Fn(usize) -> f64) -> impl DoubleEndedIterator<Item = DVec2> {
    (0..count).map(move |at| DVec2::from_angle(at as f64 / count as f64 * TAU) * radius(at))
}

/// An OBJ of one face, which is on its first line.
fn polygon(corners: &[DVec2]) -> String {
    let mut text = String::from("f");
    (1..=corners.len()).for_each(|index| write!(text, " {index}").unwrap());
    corners.iter().for_each(|DVec2 { x, y }| write!(text, "\nv {x} {y} 0").unwrap());
    text
}

#[test]
fn a_concave_face_of_very_many_corners_is_covered_once() {
    const COUNT: usize = 30_000;
    let star: Vec<_> = around(COUNT, |at| [1.0, 2.0][at % 2]).collect();
    let teeth = (0..COUNT).rev().map(|at| dvec2((at / 2) as f64, [9e3, 1e3, 1e3, 9e3][at % 4]));
    let comb = [DVec2::ZERO, DVec2::X * 15e3].into_iter().chain(teeth).collect();
    let coil = |offset: f64| {
        let turns = (0..COUNT / 2).map(|at| at as f64 / 1000.0);
        turns.map(move |turns| DVec2::from_angle(turns * TAU) * (offset + turns))
    };
    let spiral = coil(1.5).chain(coil(1.0).rev()).collect();
    let with_hole = (star.iter().copied().chain([star[0], DVec2::X * 0.5]))
        .chain(around(COUNT / 2, |_| 0.5).rev())
        .collect();
    let doubled = star.iter().flat_map(|&corner| [corner; 2]).collect();
    let clockwise = star.iter().copied().rev().collect();

    let dir = TestFolder::new();
    for (index, corners) in [star, comb, spiral, with_hole, doubled, clockwise].iter().enumerate() {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let area = edges.map(|(from, to)| from.perp_dot(*to)).sum::<f64>() / 2.0;
        let mesh = dir.mesh_of(&dir.write("a.obj", polygon(corners)));
        assert!(
            (mesh.area() / area.abs() - 1.0).abs() < 1e-9,
            "{index}: {} for {area}",
            mesh.area()
        );
        assert!(faces(&mesh).all(|normal| f64::from(normal.z) * area >= 0.0), "{index}");
    }
}

#[test]
fn a_face_of_very_many_corners_that_crosses_itself_all_over_is_refused() {
    let scattered = (0..30_000_u32).map(|at| {
        let bytes = *blake3::hash(&at.to_le_bytes()).as_bytes();
        DVec2::from([0, 2].map(|at| f64::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]))))
    });
    let dir = TestFolder::new();
    let file = dir.write("a.obj", format!("f 1 2 3\n{}", polygon(&scattered.collect::<Vec<_>>())));
    let error = Model::read(&file).unwrap_err().to_string();
    assert!(error.contains("a.obj:2: a face of 30000 corners crosses itself"), "{error}");
}

/// `count` triangles, each of the corners that `face` names. Vertices 1 and 2 are on the axis, and
/// `face` gets the numbers of one on the rim and of the next.
fn wheel(count: usize, face: impl Fn(usize, usize) -> [usize; 3]) -> Mesh {
    let mut text = String::from("v 0 0 0\nv 0 0 1\n");
    for (at, DVec2 { x, y }) in around(count, |_| 1.0).enumerate() {
        let [a, b, c] = face(at + 3, (at + 1) % count + 3);
        writeln!(text, "v {x} {y} 0.5\nf {a} {b} {c}").unwrap();
    }
    let dir = TestFolder::new();
    dir.mesh_of(&dir.write("a.obj", text))
}

#[test]
fn an_edge_of_thousands_of_triangles_is_split_and_keeps_them_all() {
    let mesh = wheel(8000, |rim, _| [1, 2, rim]);
    let chain = LodChain::build(&mesh, &Lod::default(), |_| {});
    let finest = chain.links.len() - 1;
    // Each end of the edge has a vertex for every 32 triangles.
    assert_eq!((chain.links[finest].triangles, chain.links[finest].vertices), (8000, 8000 + 500));
    assert!(chain.links[0].triangles <= 100);
    let level = chain.decode(finest);
    assert_eq!(level.triangles().count(), 8000);
    assert!(TriangleBvh::of_level(&level).rms_distance(&TriangleBvh::of_mesh(&mesh), 50) < 1e-4);
}

#[test]
fn the_tip_of_a_cone_of_thousands_of_triangles_stays_one_vertex() {
    let chain =
        LodChain::build(&wheel(20_000, |rim, next| [2, rim, next]), &Lod::default(), |_| {});
    assert_eq!(chain.links.last().unwrap().vertices, 20_001);
}
