//! The commands that show a scene: in a browser, in a window or as a picture.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use farfield_formats::document::{Scene, scene_folder, write_atomically};
use farfield_formats::stream::Manifest;
use farfield_formats::world::View;
use farfield_player::{Offscreen, PlayOptions, Source};
use farfield_samples::Sample;
use farfield_server::Server;
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, RgbaImage};

use super::arguments::{Play, Render, Serve};
use super::bake;
use crate::site;

pub(super) fn serve(Serve { site, host, port, until_input_ends }: &Serve) -> Result<()> {
    let site = site.clone().map_or_else(publish_samples, Ok)?;
    let server = Server::bind(&site, host, *port)?;
    // The address stands alone on standard output, for scripts.
    println!("{}", server.url());
    if *until_input_ends {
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
        site::publish(&scene, &bake(&scene, &folder)?, sample.name, &site, &|_| {})?;
    }
    Ok(site)
}

pub(super) fn play(Play { url_or_folder, picture, screenshot }: &Play) -> Result<()> {
    let output = screenshot.as_deref().map(PictureFile::new).transpose()?;
    let source = Source::new(url_or_folder);
    let world = source.manifest()?;
    let options = PlayOptions {
        title: format!("{url_or_folder} - Farfield"),
        size_px: picture.size,
        view: choose_view(&world, picture.view.as_deref())
            .with_context(|| url_or_folder.clone())?,
        capture: output.is_some(),
    };
    let captured = farfield_player::play(world, source.blobs(), options)?;
    output.map_or(Ok(()), |output| {
        output.write(captured.context("the window was closed before the picture had loaded")?)
    })
}

pub(super) fn render(Render { scene, out, picture }: &Render) -> Result<()> {
    let (output, folder) = (PictureFile::new(out)?, scene_folder(scene));
    let baked = bake(&Scene::load(folder)?, folder)?;
    let view = choose_view(&baked.manifest, picture.view.as_deref())
        .with_context(|| scene.display().to_string())?;
    let blobs = Arc::new(move |id| Ok(baked.blobs.get(&id).context("it was not baked")?.to_vec()));
    output.write(Offscreen::new()?.render(baked.manifest, blobs, &view, picture.size)?)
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
struct PictureFile<'a> {
    path: &'a Path,
    format: ImageFormat,
}

impl<'a> PictureFile<'a> {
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

    fn write(&self, picture: RgbaImage) -> Result<()> {
        let (picture, mut bytes) =
            (DynamicImage::from(picture).into_rgb8(), Cursor::new(Vec::new()));
        match self.format {
            ImageFormat::Jpeg => {
                picture.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 88))?;
            }
            format => picture.write_to(&mut bytes, format)?,
        }
        write_atomically(self.path, bytes.get_ref())
            .with_context(|| self.path.display().to_string())
    }
}
