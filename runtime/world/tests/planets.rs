//! Planets: where their nodes and places lie, and that nothing shows where two tiles meet.
#![cfg(test)]

use std::collections::HashMap;

use farfield_formats::features::modifiers::{BakedModifier, Path, Shape, Stamp};
use farfield_formats::features::planets::{Sphere, Tessellation};
use farfield_formats::world::{Area, Basis, Erosion, Layer, Site, Terrain};
use farfield_world::features::planets::Globe;
use farfield_world::space::{Node, Ray, Space, cube};
use farfield_world::tile::{BrushDelta, CELLS, LIGHT_SIDE, SIDE, Tile, TileMaps};
use farfield_world::{Generator, Land};
use glam::{DVec2, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const EARTH: Option<Sphere> = Some(Sphere { radius_m: 6_371_000.0, roughness: 1.0 });
const CORNER: Site = Site([35.264_39, 45.0]);
const EDGE: Site = Site([10.0, -135.0]);
const POLES: [Site; 2] = [Site([90.0, 0.0]), Site([-90.0, 20.0])];

fn hills(basis: Basis) -> Land {
    let layer =
        Layer { basis, height_m: 700.0, erosion: Some(Erosion::default()), ..Layer::default() };
    Land { sphere: EARTH, terrain: Terrain { seed: 3, layers: vec![layer] }, ..Land::default() }
}

fn with(
    mut land: Land,
    site_deg: Site,
    shape: Shape<farfield_formats::features::modifiers::raster::RasterPyramid>,
) -> Land {
    land.modifiers.push(BakedModifier {
        site_deg,
        bumps: Vec::new(),
        shape,
        replaces: false,
        overlay: None,
    });
    land
}

fn up_in(node: Node, column: usize, row: usize) -> DVec3 {
    cube::direction(
        cube::face_of(node),
        cube::on_face(node, DVec2::new(column as f64, row as f64) / CELLS as f64),
    )
}

fn key(up: DVec3) -> [u64; 3] {
    (up + 0.0).to_array().map(f64::to_bits)
}

/// The nodes of a level that come within 20 m of a site.
fn nodes_around(site: Site, level: u8) -> Vec<Node> {
    let space = Space::at(EARTH, site);
    let around = (0..16).map(|step| DVec2::from_angle(f64::from(step) * 0.4) * 20.0);
    let mut nodes: Vec<_> =
        around.map(|way| space.node_under(DVec3::new(way.x, 0.0, way.y), level)).collect();
    nodes.sort();
    nodes.dedup();
    nodes
}

/// Holds every tile to its neighbours along their edges. Returns how many points are shared, and the mean
/// difference of their light, out of 255.
fn compare_edges(land: &Land, nodes: &[Node], to_sun: DVec3) -> (usize, f64) {
    let (generator, mut known) = (Generator::of(land), HashMap::new());
    let (mut shared, mut light_apart) = (0, 0.0);
    for &node in nodes {
        let tile = Tile::generate(&generator, node, None, to_sun.as_vec3().into());
        let border = (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE));
        for (column, row) in border.filter(|(column, row)| column % CELLS == 0 || row % CELLS == 0)
        {
            let up = up_in(node, column, row);
            let south = cube::FACES[cube::face_of(node)].x_axis.cross(up).normalize();
            let [x, z, ..] =
                tile.surface[row * SIDE + column].map(|byte| f64::from(byte) / 127.5 - 1.0);
            let normal = up.cross(south) * x + south * z + up * (1.0 - x * x - z * z).sqrt();
            let light = (column % 2 + row % 2 == 0)
                .then(|| tile.light.texels()[row / 2 * LIGHT_SIDE + column / 2]);
            let here = (tile.heights.at(column, row), normal, light);
            if let Some((height_m, other, other_light)) = known.insert(key(up), here) {
                assert_eq!(height_m, here.0, "at {column}, {row} of {node:?}");
                let apart_deg = other.angle_between(normal).to_degrees();
                // A normal's Y is found from its other two bytes, so a steep one is coarser.
                assert!(
                    apart_deg * normal.dot(up) < 1.5,
                    "{apart_deg}° at {column}, {row} of {node:?}"
                );
                let apart = light
                    .zip(other_light)
                    .map(|(a, b)| (0..4).map(|at| a[at].abs_diff(b[at])).max().unwrap());
                (shared, light_apart) =
                    (shared + 1, light_apart + 2.0 * f64::from(apart.unwrap_or(0)));
            }
        }
    }
    (shared, light_apart / shared as f64)
}

#[test]
fn heights_normals_and_light_agree_at_tile_edges_cube_edges_corners_and_poles() {
    for basis in [Basis::Simplex, Basis::Perlin, Basis::DiamondSquare, Basis::Craters] {
        for (site, tiles) in [(CORNER, 3), (EDGE, 2), (POLES[0], 4), (POLES[1], 4)] {
            let (nodes, to_sun) = (
                nodes_around(site, 11),
                Space::at(EARTH, site).axes() * DVec3::new(0.6, 0.3, 0.74),
            );
            let (shared, light_apart) = compare_edges(&hills(basis), &nodes, to_sun);
            assert!(
                nodes.len() == tiles && shared >= (tiles - 1) * SIDE,
                "{site:?}: {shared} of {nodes:?}"
            );
            assert!(light_apart < 4.0, "{basis:?} at {site:?}: {light_apart}");
        }
    }
}

#[test]
fn the_six_roots_close() {
    for basis in [Basis::Simplex, Basis::DiamondSquare] {
        let mut land = hills(basis);
        (land.terrain.layers[0].resolution_m, land.terrain.layers[0].height_m) = (2e6, 9000.0);
        let (shared, _) = compare_edges(&land, &[0, 1, 2, 3, 4, 5].map(cube::root), DVec3::X);
        assert_eq!(shared, 12 * (SIDE - 2) + 8 * 2);
    }
}

#[test]
fn a_stamp_stays_round_and_whole_over_a_corner_of_the_cube() {
    let stamp = Shape::Stamp(Stamp { ruggedness: 0.0, ..Stamp::default() });
    let road = Shape::Path(Path {
        points_m: vec![[-900.0, 0.0, 300.0], [900.0, 0.0, 200.0]],
        ..Path::default()
    });
    let land = with(with(hills(Basis::Simplex), CORNER, stamp.clone()), Site([35.26, 45.0]), road);
    compare_edges(&land, &nodes_around(CORNER, 12), DVec3::X);

    let (bare, space) = (Generator::of(&hills(Basis::Simplex)), Space::at(EARTH, CORNER));
    let stamped = Generator::of(&with(hills(Basis::Simplex), CORNER, stamp));
    let rise_m = |way: DVec2| {
        let up = [space.axes() * space.up_at(way)];
        stamped.sample_toward(&up, 0.0).heights_m[0] - bare.sample_toward(&up, 0.0).heights_m[0]
    };
    assert!(rise_m(DVec2::ZERO) > 480.0);
    for way in (0..12).map(|step| DVec2::from_angle(f64::from(step) * 0.5)) {
        assert!(
            (rise_m(way * 500.0) - 162.3).abs() < 0.1 && rise_m(way * 1001.0) == 0.0,
            "{}",
            rise_m(way * 500.0)
        );
    }
}

#[test]
fn a_brush_delta_shows_what_the_next_tile_will_have() {
    let bare = hills(Basis::Simplex);
    let stamped =
        with(bare.clone(), CORNER, Shape::Stamp(Stamp { ruggedness: 0.0, ..Stamp::default() }));
    let [before, after] = [&bare, &stamped].map(|land| Generator::of(land).at_site(CORNER));
    let delta = BrushDelta::between(&before, &after, Area::around(DVec2::ZERO, 1000.0));
    for node in nodes_around(CORNER, 11) {
        let [mut tile, truth] =
            [&before, &after].map(|ground| Tile::generate(ground, node, None, [1.0, 0.0, 0.0]));
        assert_ne!(tile.heights, truth.heights);
        let Tile { heights, surface, paint, .. } = &mut tile;
        BrushDelta::apply_all(
            [&delta].into_iter(),
            TileMaps { node, heights, surface, paint },
            0.0,
        );
        for (column, row) in (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE)) {
            let is_inside = column % CELLS != 0 && row % CELLS != 0;
            let [lean, true_lean] =
                [&tile, &truth].map(|tile| tile.surface[row * SIDE + column][0]);
            assert!((tile.heights.at(column, row) - truth.heights.at(column, row)).abs() < 3.0);
            assert!(!is_inside || lean.abs_diff(true_lean) < 8);
        }
    }
}

#[test]
fn a_ray_meets_the_ground_of_a_tile() {
    let (generator, node) =
        (Generator::of(&hills(Basis::Simplex)).at_site(EDGE), nodes_around(EDGE, 13)[0]);
    let (tile, space) =
        (Tile::generate(&generator, node, None, [1.0, 0.0, 0.0]), generator.space());
    let ray = Ray { origin: space.position_m(node, [0.4, 0.7], 5000.0), direction: DVec3::NEG_Y };
    let place_m =
        space.unbend(ray.at(tile.heights.cast(space, node, node, &ray).unwrap().distance_m));
    assert!((place_m.y - f64::from(generator.height_at(place_m.x, place_m.z))).abs() < 1.5);
}

#[test]
fn fixed_meshes_are_closed_and_face_outwards() {
    use Tessellation::*;
    for (mesh, triangles) in [(Cube(3), 768), (Icosphere(3), 1280), (LatLong(3), 960)] {
        let (globe, mut edges) = (Globe::of(mesh).unwrap(), Vec::new());
        for [a, b, c] in
            globe.triangles.iter().map(|triangle| triangle.map(|index| globe.vertices[index]))
        {
            assert!(
                (b - a).cross(c - a).normalize().dot(a) > 0.9 && (a.length() - 1.0).abs() < 1e-12,
                "{mesh:?}"
            );
            edges.extend([[a, b], [b, c], [c, a]].map(|edge| edge.map(key)));
        }
        assert!(
            globe.triangles.len() == triangles
                && edges.iter().all(|&[a, b]| edges.contains(&[b, a])),
            "{mesh:?}"
        );
    }
    let finest = *Tessellation::HALVINGS.end();
    assert!(
        [Cube, Icosphere, LatLong].iter().all(|mesh| Globe::of(mesh(finest))
            .unwrap()
            .vertices
            .len()
            <= 1 << 16)
    );
}

prop_compose! {
    fn any_site()(north in Site::LATITUDE_DEG, east in Site::LONGITUDE_DEG) -> Site {
        Site([north, east])
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_place_is_the_same_from_any_site(from in any_site(), to in any_site(), place in prop::array::uniform3(-1e5..1e5_f64)) {
        let ([from, to], place_m) = ([from, to].map(|site| Space::at(EARTH, site)), DVec3::from(place));
        let there_m = to.adopt_place(&from, place_m);
        prop_assert!((there_m.y - place_m.y).abs() < 1e-3 && from.adopt_place(&to, there_m).distance(place_m) < 0.01);
        let named = from.moved_to(from.site_under(from.bend(place_m)));
        prop_assert!(named.adopt_place(&from, place_m).with_y(0.0).length() < 10.0);
    }

    #[test]
    fn a_node_holds_its_points_and_knows_its_neighbours(site in any_site(), seen_from in any_site(), level in 0..18_u8, shares in prop::array::uniform2(0.001..0.999_f64)) {
        let (node, space) = (Space::at(EARTH, site).node_under(DVec3::ZERO, level), Space::at(EARTH, seen_from));
        let point_m = space.position_m(node, shares, 300.0);
        prop_assert_eq!(space.node_under(point_m, level), node);
        prop_assert_eq!(space.bounds(node, [299.0, 301.0]).distance_to(point_m), 0.0);
        let place_m = space.unbend(point_m);
        prop_assert!(place_m.length() > 5e7 || space.area_of(node).meets(&Area::around(DVec2::new(place_m.x, place_m.z), 0.0)));
        prop_assert!(space.neighbours(node).iter().all(|&next| next != node && space.neighbours(next).contains(&node)));
    }
}
