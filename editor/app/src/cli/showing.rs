//! The commands that show a scene: in a browser, in a window, as a picture or in a benchmark.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use farfield_bake::{Baked, History, Owner, PageSettings, PlacedObject, THUMBNAIL_FILE};
use farfield_engine::{Controls, instance_bounds};
use farfield_formats::document::{GroupTree, Object, Scene, scene_folder, write_atomically};
use farfield_formats::stream::{Manifest, POINTER_FILE};
use farfield_formats::world::View;
use farfield_player::{BenchOptions, Blobs, Offscreen, PlayOptions, Source};
use farfield_samples::Sample;
use farfield_server::{Options, Server, Throttle};
use farfield_world::Floor;
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, RgbaImage};

use super::arguments::{Bench, Play, Render, Serve};
use super::{bake, print, with_bake_context};
use crate::placement::stem_of;
use crate::site;

pub(super) fn serve(
    Serve { site, host, port, throttle, latency, cors, is_the_editors }: &Serve,
) -> Result<()> {
    let site = site.clone().map_or_else(publish_samples, Ok)?;
    let latency = Duration::from_millis((*latency).into());
    let options = Options {
        throttle: throttle.map(|bits_per_s| Throttle { bits_per_s, latency }),
        cors: *cors,
        checks_host: *is_the_editors,
        ..Options::default()
    };
    let server = Server::bind(&site, host, *port, options)?;
    // The address stands alone on standard output, for scripts.
    println!("{}", server.url());
    if *is_the_editors {
        std::thread::spawn(|| {
            std::process::exit(io::copy(&mut io::stdin(), &mut io::sink()).is_err().into())
        });
    } else {
        eprintln!("Serving {}. Press Ctrl-C to stop.", site.display());
    }
    server.run()
}

/// Into the user's cache: a server ends by being killed, and would leave a temporary folder behind.
fn publish_samples() -> Result<PathBuf> {
    let scratch = tempfile::tempdir().context("no temporary folder")?;
    let cache = dirs::cache_dir().map(|cache| cache.join("farfield/samples")).filter(|site| {
        std::fs::create_dir_all(site).is_ok() && tempfile::tempfile_in(site).is_ok()
    });
    let site = cache.map_or_else(|| tempfile::tempdir().map(tempfile::TempDir::keep), Ok)?;
    for sample in Sample::all() {
        let folder = scratch.path().join(sample.name);
        sample.write_into(&folder)?;
        let scene = Scene::load(&folder)?;
        std::fs::write(folder.join(THUMBNAIL_FILE), sample.thumbnail)?;
        let page_settings = PageSettings {
            name: sample.name,
            title: &scene.title,
            source: Some(&folder),
            site_url: None,
        };
        let baked = bake(&scene, &folder)?;
        with_bake_context("Publishing", |context| {
            site::publish(&baked, &site, page_settings, context)
        })?;
        History::of(&site, sample.name)?.prune(2)?;
    }
    Ok(site)
}

pub(super) fn play(Play { url_or_folder, frame, screenshot }: &Play) -> Result<()> {
    let output = screenshot.as_deref().map(ImageFile::new).transpose()?;
    let source = Source::new(url_or_folder);
    if let Some(name) = &frame.view {
        choose_view(&source.manifest()?, Some(name)).with_context(|| url_or_folder.clone())?;
    }
    let options = PlayOptions {
        title: format!("{url_or_folder} - Farfield"),
        size_px: frame.size,
        view: frame.view.clone(),
        capture: output.is_some(),
    };
    let captured = farfield_player::play(source, options)?;
    output.map_or(Ok(()), |output| {
        output.write(captured.context("the window was closed before the picture had loaded")?)
    })
}

pub(super) fn render(Render { scene, out, object, frame }: &Render) -> Result<()> {
    let (output, in_scene) = (ImageFile::new(out)?, || scene.display().to_string());
    let (view, (world, blobs)) = if let Some(name) = object {
        let document = Scene::load(scene_folder(scene))?;
        let baked = bake(&document, scene_folder(scene))?;
        let from = choose_view(&baked.manifest, frame.view.as_deref()).with_context(in_scene)?;
        (close_view(&document, &baked, name, from).with_context(in_scene)?, serve_baked(baked))
    } else {
        let (world, blobs) = open(scene)?;
        (choose_view(&world, frame.view.as_deref()).with_context(in_scene)?, (world, blobs))
    };
    output.write(Offscreen::new()?.render(world, blobs, &view, frame.size)?)
}

/// The last object of that name, or else all that a group, a copy of a prefab or a repeat of that name shows.
fn objects_named<'a>(scene: &Scene, baked: &'a Baked, name: &str) -> Vec<&'a PlacedObject> {
    let owners = scene.objects.iter().map(|_| None).chain(baked.owners.iter().map(Some));
    let all = scene.objects.iter().chain(&baked.copies).zip(owners).zip(&baked.placed);
    let shown: Vec<_> = all
        .filter_map(|((object, owner), placed)| Some((object, owner, placed.as_ref()?)))
        .collect();
    let is_named = |object: &Object, owner: Option<&Owner>| {
        object.name == name
            || owner.is_none() && object.name.is_empty() && stem_of(&object.model) == name
    };
    if let Some(&(.., placed)) = shown.iter().rfind(|(object, owner, _)| is_named(object, *owner)) {
        return vec![placed];
    }
    let groups = GroupTree::of(scene);
    let is_part = |object: &Object, owner: Option<&Owner>| match owner {
        Some(&Owner::Prefab(index)) => scene.prefabs[index].name == name,
        Some(&Owner::Road(index)) => scene.features[index].name == name,
        Some(&Owner::Repeat(index)) => scene.repeats[index].name == name,
        None => groups.around(object.group.as_deref()).any(|group| group.name == name),
    };
    shown
        .into_iter()
        .filter(|(object, owner, _)| is_part(object, *owner))
        .map(|(.., placed)| placed)
        .collect()
}

/// A view of what has that name, with the heading and the sky of `from`.
fn close_view(scene: &Scene, baked: &Baked, name: &str, from: View) -> Result<View> {
    let mut controls =
        Controls::new(&Manifest { views: vec![from.clone()], ..baked.manifest.clone() });
    controls.follow_floor(Floor::new(&baked.land, scene.sea));
    let each = objects_named(scene, baked, name)
        .into_iter()
        .map(|placed| instance_bounds(placed.bounds, &controls.space().show(&placed.instance)));
    let bounds = each
        .reduce(|all, bounds| all.and(&bounds))
        .with_context(|| format!("no object that shows is called {name:?}"))?;
    let size_m = bounds.min.distance(bounds.max);
    controls.look_at(bounds.centre(), size_m * 1.4);
    // A camera keeps off the ground, so a small thing takes a longer lens.
    let filling_deg =
        2.0 * (size_m * 0.6).atan2(controls.camera.eye_m.distance(bounds.centre())).to_degrees();
    let fov_deg = (filling_deg as f32).clamp(*View::FOV_DEG.start(), *View::FOV_DEG.end());
    Ok(View { sky: from.sky, fov_deg, ..controls.view(name.into()) })
}

pub(super) fn bench(Bench { scene, frame, quality, frames, json }: &Bench) -> Result<()> {
    let link =
        scene.as_ref().and_then(|scene| scene.to_str()).filter(|scene| Source::is_link(scene));
    let (world, blobs) = match (link.map(Source::new), scene) {
        (Some(source), _) => (source.manifest()?, source.blobs()),
        (None, Some(scene)) => open(scene)?,
        (None, None) => {
            let folder = tempfile::tempdir().context("no temporary folder")?;
            Sample::named("valley").context("the sample is missing")?.write_into(folder.path())?;
            open(folder.path())?
        }
    };
    let view = choose_view(&world, frame.view.as_deref())?;
    let options = BenchOptions { view, size_px: frame.size, quality: *quality, frames: *frames };
    print(&Offscreen::new()?.bench(world, blobs, &options)?, *json, |report| print!("{report}"))
}

/// A scene's folder in a site, or else a scene, which is baked.
fn open(scene: &Path) -> Result<(Manifest, Blobs)> {
    let folder = scene_folder(scene);
    if folder.join(POINTER_FILE).is_file() {
        let source = Source::folder(folder);
        return Ok((source.manifest()?, source.blobs()));
    }
    Ok(serve_baked(bake(&Scene::load(folder)?, folder)?))
}

fn serve_baked(baked: Baked) -> (Manifest, Blobs) {
    let blob = move |id| Ok(baked.blobs.get(&id).context("it was not baked")?.to_vec());
    (baked.manifest, Arc::new(blob))
}

fn choose_view(world: &Manifest, name: Option<&str>) -> Result<View> {
    let Some(name) = name else { return Ok(world.start_view()) };
    let names: Vec<_> = world.views.iter().map(|view| &view.name).collect();
    world
        .views
        .iter()
        .find(|view| view.name == name)
        .cloned()
        .with_context(|| format!("there is no view {name:?}; the views are {names:?}"))
}

/// A place to save a picture, checked before the slow work of drawing it.
struct ImageFile<'a> {
    path: &'a Path,
    format: ImageFormat,
}

impl<'a> ImageFile<'a> {
    fn new(path: &'a Path) -> Result<Self> {
        let format = ImageFormat::from_path(path)
            .ok()
            .filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg));
        Ok(Self {
            path,
            format: format.with_context(|| {
                format!("{}: the name must end in .png or .jpg", path.display())
            })?,
        })
    }

    fn write(&self, frame: RgbaImage) -> Result<()> {
        let (frame, mut bytes) = (DynamicImage::from(frame).into_rgb8(), Cursor::new(Vec::new()));
        match self.format {
            ImageFormat::Jpeg => {
                frame.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 88))?;
            }
            format => frame.write_to(&mut bytes, format)?,
        }
        write_atomically(self.path, bytes.get_ref())
            .with_context(|| self.path.display().to_string())
    }
}
