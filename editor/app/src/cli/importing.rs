//! The commands that read a model, a heightmap, a texture or a sound.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use farfield_bake::{
    Georeference, Heightmap, ImportKind, Imported, Library, Model, PendingImport, Source,
    image_size, read_sound,
};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Role, SKY_ENDING, Scene, Sound, scene_folder};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Sky;
use farfield_world::Floor;
use serde::Serialize;

use super::arguments::{Import, Inspect, Reading, Zone};
use super::{print, warn, with_bake_context};
use crate::map_names::MapName;
use crate::names::{add_skies, free_name};
use crate::placement::{Up, lay_heightmap, place, stem_of};

fn kind_of(file: &Path, reading: &Reading) -> Result<ImportKind> {
    reading.kind.map_or_else(
        || ImportKind::of(file).map_err(|error| anyhow!("{error}. Or say so with --as")),
        Ok,
    )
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
    ensure!(region.is_none_or(|[.., size_m]| size_m > 0.0), "--region needs a SIZE over zero");
    let folder = scene_folder(scene);
    // An import takes time, so this copy only guides it. The edit is made on the scene as it is by then.
    let earlier = Scene::load(folder)?;
    if Source::ends_in(file, &[SKY_ENDING]) {
        return import_skies(folder, file);
    }
    let surface = zone.map(|zone| surface_of(&earlier, zone)).transpose()?;
    let mut name = MapName::of(file);
    let is_of_a_material =
        Source::ends_in(file, Source::IMAGE_ENDINGS) && name.is_surely_a_map(&earlier.materials);
    let is_said = material.is_some() || map.is_some() || *depth;
    name.material = material.clone().unwrap_or(name.material);
    name.role = map.or(depth.then_some(Role::Height)).or(name.role);
    name.is_depth |= *depth;
    let kind = if surface.is_some()
        || is_said
        || is_of_a_material && region.is_none() && range.is_none()
    {
        reading.kind.unwrap_or(ImportKind::Image)
    } else {
        kind_of(file, reading)?
    };
    let said = Georeference { region_m: *region, heights_m: *range, layout: reading.layout() };
    let said = if kind == ImportKind::Heightmap { said.or_noted_for(file)? } else { said };

    let pending = with_bake_context("Importing", |context| {
        PendingImport::read(file, kind, said.layout, context)
    })
    .map_err(with_advice)?;
    let mut library = Library::default();
    if matches!(kind, ImportKind::Model | ImportKind::Heightmap) {
        bake_lacking(&mut library, &earlier, folder);
    }
    let (report, Imported { source, asset }, copies) =
        Scene::update(folder, |scene| -> Result<_> {
            let surface = zone.map(|zone| surface_of(scene, zone)).transpose()?;
            let (imported, copies) = pending.copy_into(folder)?;
            let report = if kind == ImportKind::Image {
                add_image(scene, imported.source.path(), surface, &name)
            } else if kind == ImportKind::Sound {
                add_sound(scene, imported.source.path())
            } else {
                bake_lacking(&mut library, scene, folder);
                put_in_view(scene, &mut library, &imported, said, arguments)
            };
            Ok((report, imported, copies))
        })
        .with_context(|| format!("{} was not imported", file.display()))?;
    copies.keep();
    warn(&asset.warnings);
    warn(asset.as_heightmap().and_then(|map| map.size_warning(source.path(), said)).as_slice());
    println!("{report}");
    Ok(())
}

fn import_skies(folder: &Path, file: &Path) -> Result<()> {
    let skies = Sky::load_all(file)?;
    let name = Scene::update(folder, |scene| -> Result<_> {
        add_skies(&mut scene.skies, skies.clone());
        Ok(scene.skies[scene.skies.len() - 1].name.clone())
    })?;
    println!("Added the sky {name:?}");
    Ok(())
}

/// The index of the ground's surface that `--zone` names.
fn surface_of(scene: &Scene, zone: Zone) -> Result<usize> {
    let zones = scene.ground.zones.len();
    match zone {
        Zone::Number(number) => number
            .checked_sub(1)
            .filter(|&index| index < zones)
            .with_context(|| format!("--zone must be from 1 to {zones}, or `cliff`")),
        Zone::Cliff => Ok(zones),
    }
}

/// Lays a picture on a surface of the ground, or else makes it a map of a material, and says which.
fn add_image(
    scene: &mut Scene,
    path: &AssetPath,
    surface: Option<usize>,
    name: &MapName,
) -> String {
    if let Some(surface) = surface.and_then(|index| scene.ground.surface_mut(index)) {
        (surface.image, surface.material) = (Some(path.clone()), None);
        return format!("Laid {path} on the ground");
    }
    name.add_to(&mut scene.materials, path.clone());
    let role = name.role.unwrap_or(Role::Colour).name();
    format!("Added {path} as the {role} map of the material {:?}", name.material)
}

fn add_sound(scene: &mut Scene, path: &AssetPath) -> String {
    let name =
        free_name(&stem_of(path), |name| scene.sounds.iter().any(|sound| sound.name == name));
    let report = format!("Added {path} as the sound {name:?}, which is heard everywhere");
    scene.sounds.push(Sound::of(name, path.clone()));
    report
}

/// What is in the scene already only tells the newcomer where to stand, so a file that fails is no matter.
fn bake_lacking(library: &mut Library, scene: &Scene, folder: &Path) {
    let baked = with_bake_context("Baking", |context| {
        Library::bake_each(library.lacking(scene), folder, context)
    });
    library
        .assets
        .extend(baked.into_iter().filter_map(|(source, asset)| Some((source, asset.ok()?))));
}

/// Adds a model or a heightmap to the scene, and says where.
fn put_in_view(
    scene: &mut Scene,
    library: &mut Library,
    Imported { source, asset }: &Imported,
    said: Georeference,
    Import { up, unit, edge, .. }: &Import,
) -> String {
    let path = source.path();
    let baked = library.assemble(scene);
    let mut controls = Controls::new(&baked.manifest);
    controls.follow_floor(Floor::new(&baked.land, scene.sea));

    let mut report = String::new();
    if let Some(model) = asset.as_model() {
        let up = up.unwrap_or_else(|| Up::guess(path, model.bounds));
        let object = place(path, model.bounds, up, *unit, &controls, &baked.manifest);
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
struct SoundReport {
    seconds: f32,
    rate: u32,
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
        ImportKind::Model => print(&read_model(file)?, *json, describe_model),
        ImportKind::Heightmap => {
            let layout = Georeference { layout: reading.layout(), ..Georeference::default() }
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
        ImportKind::Sound => {
            let clip = read_sound(file)?;
            print(&SoundReport { seconds: clip.duration_s(), rate: clip.rate }, *json, |report| {
                println!(
                    "A sound of {:.1} s, with {} samples a second",
                    report.seconds, report.rate
                );
            })
        }
        ImportKind::Image | ImportKind::Picture => {
            let [width, height] = image_size(file)?;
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
