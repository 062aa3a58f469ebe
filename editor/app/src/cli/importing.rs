//! The commands that read a model, a heightmap or a texture.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use farfield_bake::{Heightmap, Imported, Kind, Library, Model, Source, Whereabouts, picture_size};
use farfield_engine::Controls;
use farfield_formats::document::{Role, SKY_ENDING, Scene, scene_folder};
use farfield_formats::world::{Shape, Sky};
use farfield_world::Floor;
use serde::Serialize;

use super::arguments::{Import, Inspect, Reading, Zone};
use super::{print, warn, with_oven};
use crate::map_names::MapName;
use crate::names::add_skies;
use crate::placement::{Up, lay_heightmap, place};

fn kind_of(file: &Path, reading: &Reading) -> Result<Kind> {
    reading
        .kind
        .map_or_else(|| Kind::of(file).map_err(|error| anyhow!("{error}. Or say so with --as")), Ok)
}

/// Adds how to settle the doubt about a heightmap with no header.
fn with_advice(error: farfield_bake::Error) -> anyhow::Error {
    let advice = if error.asks_for_layout() {
        ". Say which with --width, --sample or --byte-order"
    } else {
        ""
    };
    anyhow!("{error}{advice}")
}

pub(super) fn import(arguments: &Import) -> Result<()> {
    let Import { scene, file, reading, region, range, zone, material, map, depth, .. } = arguments;
    let folder = scene_folder(scene);
    let mut scene = Scene::load(folder)?;
    if Source::ends_in(file, &[SKY_ENDING]) {
        add_skies(&mut scene.skies, Sky::load_all(file)?);
        scene.save(folder)?;
        println!("Added the sky {:?}", scene.skies[scene.skies.len() - 1].name);
        return Ok(());
    }
    let zones = scene.ground.zones.len();
    let surface = zone.map(|zone| match zone {
        Zone::Number(number) => number
            .checked_sub(1)
            .filter(|&index| index < zones)
            .with_context(|| format!("--zone must be from 1 to {zones}, or `cliff`")),
        Zone::Cliff => Ok(zones),
    });
    let surface = surface.transpose()?;
    let mut name = MapName::of(file);
    let is_of_a_material =
        Source::ends_in(file, Source::PICTURE_ENDINGS) && name.is_surely_a_map(&scene.materials);
    let is_said = material.is_some() || map.is_some() || *depth;
    name.material = material.clone().unwrap_or(name.material);
    name.role = map.or(depth.then_some(Role::Height)).or(name.role);
    name.is_depth |= *depth;
    let kind = if surface.is_some()
        || is_said
        || is_of_a_material && region.is_none() && range.is_none()
    {
        reading.kind.unwrap_or(Kind::Picture)
    } else {
        kind_of(file, reading)?
    };
    let said = Whereabouts { region_m: *region, heights_m: *range, layout: reading.layout() };
    let said = if kind == Kind::Heightmap { said.or_noted_for(file)? } else { said };

    let imported = with_oven("Importing", |oven| {
        farfield_bake::import(folder, file, (kind, said.layout), oven)
    })
    .map_err(with_advice)?;
    warn(&imported.asset.warnings);
    let path = imported.source.path();
    let report = match surface.and_then(|index| scene.ground.surface_mut(index)) {
        _ if kind != Kind::Picture => put_in_view(&mut scene, folder, &imported, said, arguments),
        Some(surface) => {
            (surface.image, surface.material) = (Some(path.clone()), None);
            format!("Laid {path} on the ground")
        }
        None => {
            name.add_to(&mut scene.materials, path.clone());
            let role = name.role.unwrap_or(Role::Colour).name();
            format!("Added {path} as the {role} map of the material {:?}", name.material)
        }
    };
    scene.save(folder)?;
    println!("{report}");
    Ok(())
}

/// Adds a model or a heightmap to the scene, and says where.
fn put_in_view(
    scene: &mut Scene,
    folder: &Path,
    Imported { source, asset }: &Imported,
    said: Whereabouts,
    Import { up, unit, edge, .. }: &Import,
) -> String {
    // What is there already only tells the newcomer where to stand, so a file that fails is no matter.
    let (mut library, path) = (Library::default(), source.path());
    let others =
        with_oven("Baking", |oven| Library::bake_each(library.lacking(scene), folder, oven));
    library
        .assets
        .extend(others.into_iter().filter_map(|(source, asset)| Some((source, asset.ok()?))));
    let baked = library.assemble(scene);
    let mut controls = Controls::new(&baked.manifest);
    controls.follow_floor(Floor::new(&baked.land, scene.sea));

    let mut report = String::new();
    if let Some(model) = asset.as_model() {
        let up = up.unwrap_or_else(|| Up::guess(path, model.bounds));
        let object = place(path, model.bounds, (up, *unit), &controls, &baked.manifest);
        let turned = if up == Up::Z { ", with its Z axis up" } else { "" };
        report = format!("Placed {path} in the first view at scale {}{turned}", object.scale);
        scene.objects.push(object);
    }
    if let Some(heights) = asset.as_heightmap() {
        let mut feature = lay_heightmap(path, heights, said, &controls, scene);
        if let Shape::Heightmap(map) = &mut feature.shape {
            map.edge_m = edge.unwrap_or(map.edge_m);
            let [x, z] = [0, 1].map(|axis| map.at_m[axis] - f64::from(map.size_m[axis]) / 2.0);
            let ([width, length], [low, high]) = (map.size_m, map.heights_m);
            report = format!(
                "Laid {path} from corner ({x}, {z}) over {width} x {length} m, with heights from {low} m to {high} m"
            );
        }
        scene.features.push(feature);
    }
    report
}

#[derive(Serialize)]
struct ModelReport {
    triangles: usize,
    area: f64,
    bounds: [[f64; 3]; 2],
    materials: usize,
    textures: usize,
    normals: bool,
    colours: bool,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct TextureReport {
    width: u32,
    height: u32,
}

#[derive(Serialize)]
struct HeightmapReport {
    width: usize,
    height: usize,
    min: f32,
    max: f32,
    spacing_m: Option<[f64; 2]>,
    warnings: Vec<String>,
}

pub(super) fn inspect(Inspect { file, reading, json }: &Inspect) -> Result<()> {
    match kind_of(file, reading)? {
        Kind::Model => print(&read_model(file)?, *json, describe_model),
        Kind::Heightmap => {
            let layout = Whereabouts { layout: reading.layout(), ..Whereabouts::default() }
                .or_noted_for(file)?
                .layout;
            let Heightmap { width, height, range: [min, max], spacing_m, warnings, .. } =
                Heightmap::read(file, layout).map_err(with_advice)?;
            print(
                &HeightmapReport { width, height, min, max, spacing_m, warnings },
                *json,
                |report| {
                    warn(&report.warnings);
                    let spacing = spacing_m
                        .map(|[x, z]| format!(", {x:.2} x {z:.2} m apart"))
                        .unwrap_or_default();
                    println!(
                        "A heightmap of {width} x {height} samples{spacing}, from {min} to {max}"
                    );
                },
            )
        }
        Kind::Picture => {
            let [width, height] = picture_size(file)?;
            print(&TextureReport { width, height }, *json, |_| {
                println!("A texture of {width} x {height}");
            })
        }
    }
}

fn read_model(file: &Path) -> Result<ModelReport> {
    let mut model = Model::read(file)?;
    let (textures, mesh) = (model.count_textures(), &model.mesh);
    let mut corners = mesh.triangles.iter().flat_map(|triangle| triangle.corners);
    Ok(ModelReport {
        triangles: mesh.triangles.len(),
        area: mesh.area(),
        bounds: mesh.bounds().map(Into::into),
        materials: model.materials(),
        textures,
        normals: mesh.has_authored_normals,
        colours: corners.any(|corner| corner.colour != [u8::MAX; 3]),
        warnings: model.warnings,
    })
}

fn describe_model(report: &ModelReport) {
    warn(&report.warnings);
    let [min, max] = report.bounds.map(|corner| corner.map(|axis| axis as f32));
    println!("triangles  {}", report.triangles);
    println!("area       {}", report.area as f32);
    println!("bounds     {min:?} to {max:?}");
    println!("materials  {}", report.materials);
    println!("textures   {}", report.textures);
    println!("normals    {}", if report.normals { "in the file" } else { "from the faces" });
    println!(
        "colours    {}",
        if report.colours { "on the vertices" } else { "none on the vertices" }
    );
}
