//! Tiles against the generator that they are cut from.
#![cfg(test)]

use farfield_formats::world::{Basis, Erosion, Fractal, Layer, Pattern, Terrain};
use farfield_world::sky::direction;
use farfield_world::space::{Node, Ray};
use farfield_world::tile::{
    CELLS, LIGHT_SIDE, LightMap, SIDE, TexelGround, Tile, TileJob, TileWork,
};
use farfield_world::{Generator, Grid, Job, pattern};
use glam::{DVec3, dvec3};

const NODE: Node = Node { level: 4, x: -3, z: 490 };
const TO_SUN: [f32; 3] = [0.6, 0.0, -0.8];

fn mountains(basis: Basis) -> Terrain {
    let erosion = Some(Erosion::default());
    Terrain {
        seed: 3,
        layers: vec![Layer {
            basis,
            fractal: Fractal::Ridged,
            levels: 6,
            erosion,
            ..Layer::default()
        }],
    }
}

fn tile(terrain: &Terrain, node: Node) -> Tile {
    Tile::generate(&Generator::new(terrain), node, None, TO_SUN)
}

#[test]
fn tiles_meet_their_neighbours_and_their_parents_exactly() {
    for basis in [Basis::Simplex, Basis::Perlin, Basis::DiamondSquare] {
        let ([_, east, _, south], terrain) = (NODE.neighbours(), mountains(basis));
        let [own, east, south, last_child] =
            [NODE, east, south, NODE.children()[3]].map(|node| tile(&terrain, node));
        for step in 0..SIDE {
            assert_eq!(own.heights.at(CELLS, step), east.heights.at(0, step));
            assert_eq!(own.heights.at(step, CELLS), south.heights.at(step, 0));
            assert_eq!(own.surface[step * SIDE + CELLS], east.surface[step * SIDE]);
            assert_eq!(
                own.heights.at(128 + step / 2, 200),
                last_child.heights.at(step / 2 * 2, 144)
            );
        }
    }
}

#[test]
fn a_job_crosses_to_a_worker_and_its_result_comes_back_whole() {
    let terrain = mountains(Basis::Simplex);
    let run = |work| {
        let job = Job::from(TileJob {
            work,
            land: terrain.clone().into(),
            node: NODE,
            to_sun: TO_SUN,
            sea_level_m: None,
            canopy: Default::default(),
        });
        Job::run_message(&job.encode()).unwrap()
    };
    let (expected, bytes) = (tile(&terrain, NODE), run(TileWork::Tile));
    assert!(Tile::from_bytes(&bytes).unwrap() == expected);
    assert!(Tile::from_bytes(&bytes[..bytes.len() - 4]).is_none());
    assert!(LightMap::from_bytes(&run(TileWork::Light)).unwrap() == expected.light);
}

#[test]
fn a_patch_knows_how_far_it_strays() {
    let heights = tile(&mountains(Basis::Simplex), NODE).heights;
    // The middle of each cell's diagonal is one of the samples that it skips.
    let strays = (0..32 * 32).map(|cell: usize| {
        let at = |offset: usize| heights.at(cell % 32 * 8 + offset, cell / 32 * 8 + offset);
        ((at(0) + at(8)) / 2.0 - at(4)).abs()
    });
    let (at_middles, error_m) = (strays.fold(0.0, f32::max), heights.error_m(NODE, NODE));
    assert!(
        (at_middles - 1e-3..2.0 * at_middles).contains(&error_m),
        "{error_m} against {at_middles}"
    );
    assert_eq!(heights.error_m(NODE, NODE.children()[0].children()[1].children()[2]), 0.0);
}

#[test]
fn a_ray_finds_the_triangle_that_a_search_of_all_finds() {
    let heights = tile(&mountains(Basis::Simplex), NODE).heights;
    let corner = |x: usize, z: usize| {
        NODE.position_m([x as f64 / 256.0, z as f64 / 256.0], heights.at(x, z))
    };
    let mut hits = 0;
    for index in 0..24 {
        let aim = dvec3(
            f64::from(index % 5) - 2.0,
            -0.2 * f64::from(index % 7),
            f64::from(index % 3) - 1.0,
        );
        let ray = Ray {
            origin: corner(100, 130) + DVec3::Y * 60.0,
            direction: aim.normalize_or(DVec3::NEG_Y),
        };
        let cells = (0..CELLS * CELLS).map(|cell| (cell % CELLS, cell / CELLS));
        let triangles = cells.flat_map(|(x, z)| {
            [corner(x + 1, z), corner(x, z + 1)]
                .map(|third| [corner(x, z), corner(x + 1, z + 1), third])
        });
        let expected = triangles.filter_map(|triangle| ray.meets(triangle)).reduce(f64::min);
        let hit = heights.cast(&Default::default(), NODE, NODE, &ray);
        assert_eq!(hit.map(|hit| hit.distance_m), expected, "{aim}");
        hits += hit
            .iter()
            .filter(|hit| hit.cell.level == NODE.level + 8 && hit.cell.ancestor(NODE.level) == NODE)
            .count();
    }
    assert!(hits > 10);
}

#[test]
fn horizons_agree_with_marching_towards_the_sun_from_any_side() {
    let generator = Generator::new(&mountains(Basis::Simplex));
    let ground = TexelGround::new(&generator, NODE);
    for bearing_deg in [0.0, 33.0, 90.0, 135.0, 200.0, 290.0] {
        let to_sun = direction(bearing_deg, 0.0);
        let light = LightMap::new(&generator, &ground, None, Some([to_sun.x, 0.0, to_sun.z]));
        let errors = (0..LIGHT_SIDE * LIGHT_SIDE).step_by(131).map(|texel| {
            let at = NODE.position_m(
                [texel % LIGHT_SIDE, texel / LIGHT_SIDE].map(|steps| steps as f64 / 128.0),
                0.0,
            );
            let height_m = |distance_m: f32| {
                let there = at + (to_sun * distance_m).as_dvec3();
                generator.height_at(there.x, there.z)
            };
            let rises = (1..500)
                .map(|step| (height_m(step as f32 * 16.0) - height_m(0.0)) / (step as f32 * 16.0));
            (rises.fold(0.0, f32::max).atan().sin() - f32::from(light.texels()[texel][0]) / 255.0)
                .abs()
        });
        let errors: Vec<f32> = errors.collect();
        let mean = errors.iter().sum::<f32>() / errors.len() as f32;
        assert!(mean < 0.02, "from {bearing_deg}° the sine is off by {mean} on average");
    }
}

#[test]
fn neighbours_agree_on_the_light_along_their_border_from_any_side() {
    let generator = Generator::new(&mountains(Basis::Simplex));
    let [own, east, south] = [(0, 0), (1, 0), (0, 1)]
        .map(|(x, z)| TexelGround::new(&generator, Node { x: NODE.x + x, z: NODE.z + z, ..NODE }));
    let last = LIGHT_SIDE - 1;
    for bearing_deg in [0.0, 33.0, 65.0, 140.0, 200.0, 290.0] {
        let to_sun = direction(bearing_deg, 0.0);
        let light = |ground| LightMap::new(&generator, ground, None, Some(to_sun.into()));
        for (other, along, across) in [(&east, LIGHT_SIDE, 1), (&south, 1, LIGHT_SIDE)] {
            // Across the sun's way, one tile has all of the ground that the other samples in ever sparser rows.
            let runs_sunward = (across == 1) == (to_sun.z.abs() > to_sun.x.abs());
            let (own, other) = (light(&own), light(other));
            for (channel, most) in [(0, if runs_sunward { 1.0 } else { 6.0 }), (1, 2.0)] {
                let step = |at: usize| {
                    let here = own.texels()[at * along + last * across][channel];
                    f32::from(here.abs_diff(other.texels()[at * along][channel]))
                };
                let mean = (0..LIGHT_SIDE).map(step).sum::<f32>() / LIGHT_SIDE as f32;
                assert!(
                    mean < most,
                    "from {bearing_deg}°, channel {channel} steps by {mean} of 255"
                );
            }
        }
    }
}

#[test]
fn hollows_see_less_sky_and_the_sea_fills_them() {
    let generator = Generator::new(&mountains(Basis::Simplex));
    let corner = NODE.position_m([0.0; 2], 0.0);
    let heights = generator
        .sample(&Grid { origin_m: [corner.x, corner.z], step_m: 16.0, count: [LIGHT_SIDE; 2] })
        .heights_m;
    let by_height = |a: &usize, b: &usize| heights[*a].total_cmp(&heights[*b]);
    let [lowest, highest] =
        [(0..heights.len()).min_by(by_height), (0..heights.len()).max_by(by_height)]
            .map(Option::unwrap);
    let open_sky = |sea_level_m, texel: usize| {
        LightMap::new(&generator, &TexelGround::new(&generator, NODE), sea_level_m, Some(TO_SUN))
            .texels()[texel][1]
    };
    assert!(open_sky(None, lowest) + 15 < open_sky(None, highest));
    assert_eq!(open_sky(Some(2000.0), lowest), 255);
}

#[test]
fn generated_textures_repeat_without_a_seam() {
    use Pattern::*;
    for texels in [Sand, Grass, Scree, Snow, Rock, Strata]
        .map(pattern::surface)
        .into_iter()
        .chain([pattern::noise()])
    {
        for (along, across) in [(1, pattern::SIDE), (pattern::SIDE, 1)] {
            let tone =
                |line: usize, step: usize| texels[line % pattern::SIDE * across + step * along][0];
            let jump = |line| {
                (0..pattern::SIDE)
                    .map(|step| u32::from(tone(line, step).abs_diff(tone(line + 1, step))))
                    .sum::<u32>()
            };
            let inner = (0..pattern::SIDE - 1).map(jump).max().unwrap();
            assert!(inner > 0 && jump(pattern::SIDE - 1) <= inner * 5 / 4);
        }
    }
}

#[test]
fn a_generator_that_remembers_gives_the_same_bits() {
    let plain = Generator::new(&mountains(Basis::DiamondSquare));
    let remembering = plain.clone().remembering();
    let lattices = [([-36.0, 8.0], 4.0), ([-28.0, -4.0], 4.0), ([1e6, -0.5], 0.5)];
    for (origin_m, step_m) in
        lattices.into_iter().chain([([0.3, 0.0], 4.0), ([3.0, 6.0], 3.0), ([0.0; 2], 0.0)])
    {
        let grid = Grid { origin_m, step_m, count: [37, 20] };
        assert!(remembering.sample(&grid) == plain.sample(&grid), "{grid:?}");
    }
}
