//! `farfield inspect`: says what an import would read, with no scene.

use std::path::Path;

use anyhow::{Context, Result};
use farfield_bake::{
    Geometry, Georeference, Heightmap, ImportHints, ImportPlan, ModelSummary, TextureMap,
    VectorMap, image_size, is_container, read_sound,
};
use farfield_formats::document::{Role, Up};
use farfield_formats::features::modifiers::RawLayout;
use serde::Serialize;

use super::arguments::Inspect;
use super::importing::with_advice;
use super::{print, warn};
use crate::placement::LengthUnit;

#[derive(Serialize)]
#[serde(untagged)]
enum Report {
    Model(Box<ModelReport>),
    Heightmap(HeightmapReport),
    Texture(TextureReport),
    Sound { seconds: f32, rate: u32 },
    VectorMap { lines: usize, points: usize, areas: usize, warnings: Vec<String> },
}

/// One of the several things in a folder or a zip.
#[derive(Serialize)]
struct FileReport {
    file: String,
    #[serde(flatten)]
    report: Report,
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
    instances: usize,
    parts: Vec<String>,
    lights: usize,
    unit_m: f32,
    up: Up,
    /// Whether the unit and the up axis are a guess.
    guessed: bool,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct TextureReport {
    width: u32,
    height: u32,
    /// Only for a picture that is named as a map.
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    maps: Vec<&'static str>,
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
    let hints =
        ImportHints { kind: reading.kind(), layout: reading.layout(), ..ImportHints::default() };
    let plan = ImportPlan::of(std::slice::from_ref(file), hints).map_err(with_advice)?;
    let tidy = |text: &str| plan.scratch.tidy(text);
    let mut reports =
        reports_of(&plan, file, hints.layout).map_err(|error| with_advice(error.renamed(tidy)))?;
    for FileReport { file, report } in &mut reports {
        *file = tidy(file);
        report.warnings_mut().iter_mut().for_each(|warning| *warning = tidy(warning));
    }
    let set_notes = plan.texture_sets.iter().flat_map(|set| &set.notes);
    plan.notes.iter().chain(set_notes).for_each(|note| eprintln!("note: {note}"));
    if reports.len() > 1 {
        return print(&reports, *json, |reports| {
            for FileReport { file, report } in reports {
                println!("{file}");
                report.describe();
            }
        });
    }
    let only = reports.pop().with_context(|| {
        format!("{}: it is no model, texture, heightmap or sound", file.display())
    })?;
    print(&only.report, *json, Report::describe)
}

fn reports_of(
    plan: &ImportPlan,
    given: &Path,
    layout: RawLayout,
) -> farfield_bake::Result<Vec<FileReport>> {
    let mut maps: Vec<_> = plan.texture_sets.iter().flat_map(|set| set.maps.clone()).collect();
    // A picture that no material would use still has a size.
    if maps.is_empty() && !plan.texture_sets.is_empty() && !is_container(given) {
        maps.push(TextureMap::of(given, &[]));
    }
    let models = plan.models.iter().map(|file| (file, model(file)));
    let heightmaps = plan.heightmaps.iter().map(|file| (file, heightmap(file, layout)));
    let textures = maps.iter().map(|map| (&map.file, texture(map)));
    let sounds = plan.sounds.iter().map(|file| (file, sound(file)));
    let drapes = plan.drapes.iter().map(|file| (file, drape(file)));
    let vector_maps = plan.vector_maps.iter().map(|file| (file, vector_map(file)));
    let all =
        models.chain(heightmaps).chain(textures).chain(sounds).chain(drapes).chain(vector_maps);
    all.map(|(file, report)| Ok(FileReport { file: file.display().to_string(), report: report? }))
        .collect()
}

fn model(file: &Path) -> farfield_bake::Result<Report> {
    let summary = ModelSummary::read(file)?;
    Ok(Report::Model(Box::new(ModelReport {
        triangles: summary.triangles,
        area: summary.area,
        bounds: summary.bounds.map(Into::into),
        materials: summary.materials,
        textures: summary.textures,
        normals: summary.has_normals,
        colours: summary.has_colours,
        instances: summary.instances,
        parts: summary.pieces,
        lights: summary.lights.len(),
        unit_m: summary.conventions.unit_m,
        up: summary.conventions.up,
        guessed: !summary.conventions.are_stated,
        warnings: summary.warnings,
    })))
}

fn heightmap(file: &Path, layout: RawLayout) -> farfield_bake::Result<Report> {
    let layout = Georeference { layout, ..Georeference::default() }.or_noted_for(file)?.layout;
    let Heightmap { width, height, range: [min, max], spacing_m, warnings, .. } =
        Heightmap::read(file, layout)?;
    Ok(Report::Heightmap(HeightmapReport { width, height, min, max, spacing_m, warnings }))
}

fn texture(map: &TextureMap) -> farfield_bake::Result<Report> {
    let [width, height] = image_size(&map.file)?;
    let roles = if map.is_surely_a_map(&[]) { map.roles() } else { Vec::new() };
    let material = roles.first().map(|_| map.material.clone());
    let maps = roles.into_iter().map(Role::name).collect();
    Ok(Report::Texture(TextureReport { width, height, material, maps }))
}

fn drape(file: &Path) -> farfield_bake::Result<Report> {
    let [width, height] = image_size(file)?;
    Ok(Report::Texture(TextureReport { width, height, material: None, maps: Vec::new() }))
}

fn vector_map(file: &Path) -> farfield_bake::Result<Report> {
    let VectorMap { features, warnings, .. } = VectorMap::read(file)?;
    let count = |is_one: fn(&Geometry) -> bool| {
        features.iter().filter(|feature| is_one(&feature.geometry)).count()
    };
    Ok(Report::VectorMap {
        lines: count(|geometry| matches!(geometry, Geometry::Line(_))),
        points: count(|geometry| matches!(geometry, Geometry::Point(_))),
        areas: count(|geometry| matches!(geometry, Geometry::Polygon(_))),
        warnings,
    })
}

fn sound(file: &Path) -> farfield_bake::Result<Report> {
    read_sound(file).map(|clip| Report::Sound { seconds: clip.duration_s(), rate: clip.rate })
}

impl Report {
    fn warnings_mut(&mut self) -> &mut [String] {
        match self {
            Self::Model(model) => &mut model.warnings,
            Self::Heightmap(heightmap) => &mut heightmap.warnings,
            Self::VectorMap { warnings, .. } => warnings,
            Self::Texture(_) | Self::Sound { .. } => &mut [],
        }
    }

    fn describe(&self) {
        match self {
            Self::Model(model) => model.describe(),
            Self::Heightmap(HeightmapReport { width, height, min, max, spacing_m, warnings }) => {
                warn(warnings);
                let spacing = spacing_m
                    .map(|[x, z]| format!(", {x:.2} x {z:.2} m apart"))
                    .unwrap_or_default();
                println!("A heightmap of {width} x {height} samples{spacing}, from {min} to {max}");
            }
            Self::Texture(TextureReport { width, height, material, maps }) => {
                println!("A texture of {width} x {height}");
                if let Some(material) = material {
                    println!("It is the {} map of the material {material:?}", maps.join(", "));
                }
            }
            Self::VectorMap { lines, points, areas, warnings } => {
                warn(warnings);
                println!("lines   {lines}\npoints  {points}\nareas   {areas}");
            }
            Self::Sound { seconds, rate } => {
                println!("A sound of {seconds:.1} s, with {rate} samples a second");
            }
        }
    }
}

impl ModelReport {
    fn describe(&self) {
        /// More names of parts than this would fill a screen.
        const MOST_NAMES: usize = 12;
        warn(&self.warnings);
        let [min, max] = self.bounds.map(|corner| corner.map(|axis| axis as f32));
        println!("triangles  {}", self.triangles);
        println!("area       {}", self.area as f32);
        println!("bounds     {min:?} to {max:?}");
        println!("materials  {}", self.materials);
        println!("textures   {}", self.textures);
        println!("normals    {}", if self.normals { "in the file" } else { "from the faces" });
        println!(
            "colours    {}",
            if self.colours { "on the vertices" } else { "none on the vertices" }
        );
        let unit = LengthUnit::of(self.unit_m).map_or("", LengthUnit::name).to_lowercase();
        let source = if self.guessed { "a guess" } else { "as the file states" };
        println!("unit       {unit} with {:?} up, {source}", self.up);
        println!("lights     {}", self.lights);
        println!("instances  {}", self.instances);
        let more = if self.parts.len() > MOST_NAMES { ", …" } else { "" };
        match &self.parts[..self.parts.len().min(MOST_NAMES)] {
            [] => println!("parts      1"),
            names => println!("parts      {}: {}{more}", self.parts.len(), names.join(", ")),
        }
    }
}
