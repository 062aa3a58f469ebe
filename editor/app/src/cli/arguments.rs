use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;
use farfield_bake::ImportKind;
use farfield_engine::Quality;
use farfield_formats::document::{Metric, Role, Up};
use farfield_formats::features::modifiers::{ByteOrder, HeightEncoding, RawLayout, RawSample};
use farfield_formats::world::Site;
use farfield_samples::Sample;

use crate::placement::LengthUnit;

const MAX_IMAGE_SIDE: u32 = 16_384;

/// Shape a world, publish it, and share a link that opens in about a second.
///
/// A SCENE is a scene's folder, or its scene.ron.
#[derive(Parser)]
#[command(name = "farfield", version, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    /// Opens this scene in the editor. Without one, the editor shows the samples
    pub(super) scene: Option<PathBuf>,
    #[command(subcommand)]
    pub(super) command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Starts a scene
    New(New),
    /// Adds a model, placed in the first view, a heightmap, a texture or a saved sky
    Import(Import),
    /// Validates a scene and its assets
    Check(Check),
    /// Bakes a scene into a site folder
    Publish(Publish),
    /// Lists the versions of a published scene
    Versions(Versions),
    /// Has a published scene's link play another of its versions
    Rollback(Rollback),
    /// Removes a published scene's old versions, and the files that only they use
    Prune(Prune),
    /// Packs a site, or one of its scenes, into one file
    Zip(Zip),
    /// Sends a site to S3-compatible storage or to a git branch, and prints its links
    Deploy(Deploy),
    /// Serves a site and prints its URL
    Serve(Serve),
    /// Plays a published scene in a window
    Play(Play),
    /// Draws one fully loaded frame, with no window
    Render(Render),
    /// Flies a fixed path through a scene, and reports how long its frames take
    Bench(Bench),
    /// Shows what is read from a model, a heightmap or a texture
    Inspect(Inspect),
    /// Simplifies a model, and writes its stream and each level
    Lod(Lod),
    /// Writes terrain as a heightmap or a mesh
    Export(Export),
    /// Prints the script that completes these commands in a shell
    Completions { shell: Shell },
}

#[derive(Args)]
pub(super) struct New {
    /// The folder that gets the scene.ron
    pub(super) dir: PathBuf,
    /// Starts from a sample or a preset
    #[arg(long, value_name = "SAMPLE", value_parser = PossibleValuesParser::new(Sample::all().map(|sample| sample.name)))]
    pub(super) from: Option<String>,
}

#[derive(Args)]
pub(super) struct Import {
    pub(super) scene: PathBuf,
    /// Models (glTF, GLB, FBX, OBJ, COLLADA, PLY, STL), heightmaps (GeoTIFF, ASC, XYZ, BIL, HGT, PNG, EXR, raw),
    /// textures (PNG, JPEG, WebP, TGA, BMP, TIFF, EXR, HDR, KTX2), sounds, skies, tracks and places (GPX, GeoJSON), or zips and folders of them
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) reading: Reading,
    /// A heightmap's north-west corner and its width, in metres [default: under the first view]
    #[arg(long, value_name = "X,Z,SIZE", allow_hyphen_values = true, value_parser = region)]
    pub(super) region: Option<[f64; 3]>,
    /// The heights that a heightmap's lowest and highest value stand for, in metres
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    pub(super) range: Option<[f32; 2]>,
    /// The width of the band around a heightmap in which it blends into the ground, in metres
    #[arg(long, value_name = "METRES")]
    pub(super) edge: Option<f32>,
    /// Fits the land around a heightmap, the sea, the zones and the first view to it, as it does unasked for a map with coordinates in a new scene
    #[arg(long)]
    pub(super) fit_world: bool,
    /// Never fits the world to a heightmap
    #[arg(long, conflicts_with = "fit_world")]
    pub(super) keep_world: bool,
    /// The EPSG code of a heightmap's coordinate system, if its file names none
    #[arg(long, value_name = "CODE")]
    pub(super) epsg: Option<u16>,
    /// The axis that points up in the model [default: as its file states, or else guessed from how it stands]
    #[arg(long, value_parser = one_of([("y", Up::Y), ("z", Up::Z)]))]
    pub(super) up: Option<Up>,
    /// What one unit of the model is [default: as its file states, or else guessed from its size]
    #[arg(long)]
    pub(super) unit: Option<LengthUnit>,
    /// Scales the model to show well in the first view, whatever its size
    #[arg(long, conflicts_with = "unit")]
    pub(super) fit: bool,
    /// Makes an object of each part of a kit
    #[arg(long)]
    pub(super) split: bool,
    /// Lays the texture on a zone of the ground, counted from 1, or on the cliffs
    #[arg(long, value_name = "NUMBER|cliff", value_parser = zone)]
    pub(super) zone: Option<Zone>,
    /// The material that gets the texture. It is added if it is new [default: by the file's name]
    #[arg(long, value_name = "NAME", conflicts_with = "zone")]
    pub(super) material: Option<String>,
    /// Which of its maps the texture is [default: by the file's name, and else colour]
    #[arg(long, conflicts_with = "zone", value_parser = one_of(Role::ALL.map(|role| (role.name(), role))))]
    pub(super) map: Option<Role>,
    /// The texture is a depth map: heights, with white low
    #[arg(long, conflicts_with_all = ["zone", "map"])]
    pub(super) depth: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Zone {
    Number(usize),
    Cliff,
}

#[derive(Args)]
pub(super) struct Inspect {
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) reading: Reading,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

/// How to read a file, where that cannot be told from it.
#[derive(Args)]
pub(super) struct Reading {
    /// What the file is [default: by its name and content; a grey picture is a heightmap, unless it is named as a texture]
    #[arg(long = "as", value_name = "KIND", value_parser = one_of([("model", ImportKind::Model), ("heightmap", ImportKind::Heightmap), ("texture", ImportKind::Image), ("sound", ImportKind::Sound), ("drape", ImportKind::Drape)]))]
    kind: Option<ImportKind>,
    /// For a heightmap with no header: the samples in a row
    #[arg(long, value_name = "N")]
    width: Option<u32>,
    /// For a heightmap with no header: the type of a sample
    #[arg(long, value_name = "TYPE", value_parser = one_of([("u8", RawSample::U8), ("u16", RawSample::U16), ("i16", RawSample::I16), ("f32", RawSample::F32)]))]
    sample: Option<RawSample>,
    /// For a heightmap with no header: the order of a sample's bytes
    #[arg(long, value_name = "ORDER", value_parser = one_of([("little", ByteOrder::Little), ("big", ByteOrder::Big)]))]
    byte_order: Option<ByteOrder>,
    /// For a heightmap that is a colour picture: how its colours stand for heights
    #[arg(long, value_parser = one_of([("terrain-rgb", HeightEncoding::TerrainRgb), ("terrarium", HeightEncoding::Terrarium)]))]
    encoding: Option<HeightEncoding>,
}

impl Reading {
    pub(super) fn layout(&self) -> RawLayout {
        RawLayout {
            width: self.width,
            sample: self.sample,
            order: self.byte_order,
            encoding: self.encoding,
        }
    }

    /// Only a heightmap has an encoding.
    pub(super) fn kind(&self) -> Option<ImportKind> {
        self.kind.or(self.encoding.map(|_| ImportKind::Heightmap))
    }
}

#[derive(Args)]
pub(super) struct Lod {
    /// An OBJ, glTF or GLB file
    pub(super) model: PathBuf,
    /// Gets stream/, and lod0.obj (the finest), lod1.obj and so on
    #[arg(short, long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// The share of the triangles in each OBJ, in percent. The stream always goes on to about 100
    /// triangles [default: 100,70,50,30,10, and those further levels too]
    #[arg(long, value_name = "PERCENT,...", value_delimiter = ',')]
    pub(super) levels: Vec<f32>,
    /// What decides which edge goes next
    #[arg(long, default_value = "quadric", value_parser = one_of([("quadric", Metric::Quadric), ("curvature", Metric::Curvature)]))]
    pub(super) metric: Metric,
    /// Never joins two vertices that face more than 90° apart, which keeps thin parts
    #[arg(long)]
    pub(super) normal_guard: bool,
    /// Prints the table as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Check {
    pub(super) scene: PathBuf,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Publish {
    pub(super) scene: PathBuf,
    /// The site's folder. The scene plays at SITE/NAME/
    #[arg(short, long, value_name = "SITE")]
    pub(super) out: PathBuf,
    /// The scene's folder in the site, which is the last part of its link [default: its own folder's name]
    #[arg(long)]
    pub(super) name: Option<String>,
    /// Where the site will be on the web. Most link previews show the scene's picture only with this
    #[arg(long, value_name = "URL")]
    pub(super) site_url: Option<String>,
}

#[derive(Args)]
pub(super) struct Versions {
    /// The scene's folder in a site
    #[arg(value_name = "SITE/NAME")]
    pub(super) published: PathBuf,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Rollback {
    /// The scene's folder in a site
    #[arg(value_name = "SITE/NAME")]
    pub(super) published: PathBuf,
    /// [default: the one before the current]
    #[arg(long, value_name = "VERSION")]
    pub(super) to: Option<u32>,
}

#[derive(Args)]
pub(super) struct Prune {
    /// The scene's folder in a site
    #[arg(value_name = "SITE/NAME")]
    pub(super) published: PathBuf,
    /// How many of the newest versions stay. The current one always does
    #[arg(long, value_name = "N", default_value = "3")]
    pub(super) keep: NonZeroUsize,
}

#[derive(Args)]
pub(super) struct Zip {
    /// A folder made by `publish`, or one scene's folder in it. A scene is packed with its page at the
    /// root, as itch.io takes it
    #[arg(value_name = "SITE|SITE/NAME")]
    pub(super) site: PathBuf,
    #[arg(short, long, value_name = "OUT.zip")]
    pub(super) out: PathBuf,
}

#[derive(Args)]
pub(super) struct Deploy {
    /// A folder made by `publish`
    pub(super) site: PathBuf,
    /// s3://BUCKET/PATH, or a git URL. For a bucket, the keys come from AWS_ACCESS_KEY_ID and
    /// AWS_SECRET_ACCESS_KEY or from ~/.aws, and AWS_ENDPOINT_URL names a host other than Amazon
    pub(super) target: String,
    /// The git branch that gets the site [default: gh-pages]
    #[arg(long)]
    pub(super) branch: Option<String>,
    /// Where visitors will find the site [default: the bucket's own address, or that of GitHub's or
    /// Codeberg's Pages]
    #[arg(long, value_name = "URL")]
    pub(super) site_url: Option<String>,
    /// Also removes the files that earlier deploys put there, and that the site no longer has
    #[arg(long)]
    pub(super) prune: bool,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Serve {
    /// A folder made by `publish` [default: the samples]
    pub(super) site: Option<PathBuf>,
    /// The address to listen on; 0.0.0.0 opens the site to the LAN
    #[arg(long, default_value = "127.0.0.1")]
    pub(super) host: String,
    /// 0 takes any free port
    #[arg(long, default_value_t = 8080)]
    pub(super) port: u16,
    /// Sends everything over one slow line: 2 or 2mbit is 2 Mbit/s, and 500kbit a quarter of that
    #[arg(long, value_name = "RATE", num_args = 0..=1, default_missing_value = "2", value_parser = bits_per_s)]
    pub(super) throttle: Option<f64>,
    /// How long each reply on that line takes to begin
    #[arg(long, value_name = "MS", default_value_t = 100, requires = "throttle")]
    pub(super) latency: u16,
    /// Lets pages on other origins embed the site's worlds
    #[arg(long)]
    pub(super) cors: bool,
    /// Runs as the editor's own server. That ends with its standard input, so that it never outlives the editor, and
    /// on loopback it refuses a foreign Host
    #[arg(long = "until-input-ends", hide = true)]
    pub(super) is_the_editors: bool,
}

#[derive(Args)]
pub(super) struct Play {
    /// A scene's link, or its folder in a site
    pub(super) url_or_folder: String,
    #[command(flatten)]
    pub(super) frame: FrameOptions,
    /// Saves the window's picture once it is fully loaded, and closes
    #[arg(long, value_name = "OUT.png")]
    pub(super) screenshot: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Render {
    /// A scene, or its folder in a site
    pub(super) scene: PathBuf,
    /// A .png or a .jpg
    #[arg(short, long, value_name = "OUT.png")]
    pub(super) out: PathBuf,
    /// Looks at the object of this name from close by. Of several, it takes the last
    #[arg(long, value_name = "NAME")]
    pub(super) object: Option<String>,
    #[command(flatten)]
    pub(super) frame: FrameOptions,
}

#[derive(Args)]
pub(super) struct Bench {
    /// A scene, its folder in a site, or its link [default: the sample valley]
    pub(super) scene: Option<PathBuf>,
    #[command(flatten)]
    pub(super) frame: FrameOptions,
    /// The level of quality. Low draws half the width and half the height
    #[arg(long, default_value = "high", value_parser = one_of([("low", Quality::Low), ("medium", Quality::Medium), ("high", Quality::High)]))]
    pub(super) quality: Quality,
    /// Into how many frames the path is cut [default: 360, or 12 without a graphics card]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub(super) frames: Option<u32>,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct FrameOptions {
    /// One of the scene's saved views [default: the first]
    #[arg(long, value_name = "NAME")]
    pub(super) view: Option<String>,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub(super) size: [u32; 2],
}

#[derive(Args)]
pub(super) struct Export {
    pub(super) scene: PathBuf,
    /// Heights (.r32, .r16, .png) or a mesh (.obj, .glb)
    #[arg(short, long)]
    pub(super) out: PathBuf,
    /// The square's lowest corner and its side, in metres. Without it, a whole planet
    #[arg(long, value_name = "X,Z,SIZE", allow_hyphen_values = true, value_parser = region)]
    pub(super) region: Option<[f64; 3]>,
    /// On a planet, the latitude and longitude that the region counts from. Its home by default
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = site, requires = "region")]
    pub(super) site: Option<Site>,
    /// Along each side; the first and the last lie on the edges. For a whole planet: from pole to
    /// pole, or along each edge of its cube
    #[arg(long, value_name = "N")]
    pub(super) samples: usize,
    /// Write the height of the sea, lakes and rivers in the place of the ground, with NaN where it is dry (.r32 only)
    #[arg(long)]
    pub(super) water: bool,
}

fn numbers<T: std::str::FromStr, const N: usize>(text: &str, separator: char) -> Option<[T; N]> {
    text.split(separator)
        .map(|number| number.trim().parse().ok())
        .collect::<Option<Vec<T>>>()?
        .try_into()
        .ok()
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let sides = numbers(&text.to_lowercase(), 'x')
        .filter(|sides| sides.iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)));
    sides.ok_or_else(|| {
        format!("expected a size such as 1280x720, each side from 1 to {MAX_IMAGE_SIDE}")
    })
}

fn region(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text, ',').ok_or("expected three numbers, such as -512,-512,1024")
}

fn site(text: &str) -> Result<Site, &'static str> {
    let in_range = |[north, east]: &[f32; 2]| {
        Site::LATITUDE_DEG.contains(north) && Site::LONGITUDE_DEG.contains(east)
    };
    numbers(text, ',')
        .filter(in_range)
        .map(Site)
        .ok_or("expected a latitude and a longitude in degrees, such as 48.5,-12")
}

fn range(text: &str) -> Result<[f32; 2], &'static str> {
    numbers(text, ',').ok_or("expected two numbers, such as 0,1200")
}

/// Takes one of these words, for the value beside it.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(word, _)| word)).try_map(move |given| {
        choices
            .iter()
            .find(|(word, _)| *word == given)
            .map(|(_, value)| *value)
            .ok_or("it is none of them")
    })
}

fn zone(text: &str) -> Result<Zone, &'static str> {
    if text == "cliff" {
        Ok(Zone::Cliff)
    } else {
        text.parse().map(Zone::Number).or(Err("expected a number or `cliff`"))
    }
}

fn bits_per_s(text: &str) -> Result<f64, String> {
    let text = text.to_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = match unit.trim_end_matches("/s") {
        "" | "m" | "mbit" | "mbps" => Some(1e6),
        "k" | "kbit" | "kbps" => Some(1e3),
        _ => None,
    };
    let rate = number.trim().parse::<f64>().ok().zip(unit).map(|(number, unit)| number * unit);
    rate.filter(|rate| (1e3..=1e12).contains(rate))
        .ok_or_else(|| "it must be a rate of 1kbit or more, such as 2, 2mbit or 500kbit".into())
}
