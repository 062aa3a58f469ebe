use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use farfield_formats::document::Metric;
use farfield_samples::Sample;

use crate::placement::{LengthUnit, Up};

const MAX_PICTURE_SIDE: u32 = 16_384;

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
    /// Adds a model, placed in the first view, or a texture
    Import(Import),
    /// Validates a scene and its assets
    Check(Check),
    /// Bakes a scene into a site folder
    Publish(Publish),
    /// Serves a site and prints its URL
    Serve(Serve),
    /// Plays a published scene in a window
    Play(Play),
    /// Draws one fully loaded frame, with no window
    Render(Render),
    /// Shows what is read from a model or a texture
    Inspect(Inspect),
    /// Simplifies a model, and writes its stream and each level
    Lod(Lod),
    /// Writes terrain as a heightmap or a mesh
    Export(Export),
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
    /// An OBJ, glTF or GLB model, or a PNG, JPEG, TGA, BMP or WebP texture
    pub(super) file: PathBuf,
    /// The axis that points up in the model [default: guessed from how it stands]
    #[arg(long)]
    pub(super) up: Option<Up>,
    /// What one unit of the model is [default: a scale at which it shows well]
    #[arg(long)]
    pub(super) unit: Option<LengthUnit>,
    /// Lays the texture on a zone of the ground, counted from 1, or on the cliffs
    #[arg(long, value_name = "NUMBER|cliff", value_parser = zone)]
    pub(super) zone: Option<Zone>,
}

#[derive(Clone, Copy)]
pub(super) enum Zone {
    Number(usize),
    Cliff,
}

#[derive(Args)]
pub(super) struct Inspect {
    pub(super) file: PathBuf,
    /// What the file is [default: what its name ends in]
    #[arg(long = "as", value_name = "KIND")]
    pub(super) kind: Option<Kind>,
    /// Prints the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Kind {
    Model,
    Texture,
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
    #[arg(long, default_value = "quadric", ignore_case = true, value_parser = PossibleValuesParser::new(["quadric", "curvature"]).map(metric))]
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
    /// The site's folder. The scene plays at SITE/NAME/, NAME being its own folder's name
    #[arg(short, long, value_name = "SITE")]
    pub(super) out: PathBuf,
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
    /// Ends with its standard input, so that it never outlives the editor that started it
    #[arg(long, hide = true)]
    pub(super) until_input_ends: bool,
}

#[derive(Args)]
pub(super) struct Play {
    /// A scene's link, or its folder in a site
    pub(super) url_or_folder: String,
    #[command(flatten)]
    pub(super) picture: Picture,
    /// Saves the window's picture once it is fully loaded, and closes
    #[arg(long, value_name = "OUT.png")]
    pub(super) screenshot: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Render {
    pub(super) scene: PathBuf,
    /// A .png or a .jpg
    #[arg(short, long, value_name = "OUT.png")]
    pub(super) out: PathBuf,
    #[command(flatten)]
    pub(super) picture: Picture,
}

#[derive(Args)]
pub(super) struct Picture {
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
    /// The square's lowest corner and its side, in metres
    #[arg(long, value_name = "X,Z,SIZE", allow_hyphen_values = true, value_parser = region)]
    pub(super) region: [f64; 3],
    /// Along each side; the first and the last lie on the edges
    #[arg(long, value_name = "N")]
    pub(super) samples: usize,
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
        .filter(|sides| sides.iter().all(|side| (1..=MAX_PICTURE_SIDE).contains(side)));
    sides.ok_or_else(|| {
        format!("expected a size such as 1280x720, each side from 1 to {MAX_PICTURE_SIDE}")
    })
}

fn region(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text, ',').ok_or("expected three numbers, such as -512,-512,1024")
}

fn metric(name: String) -> Metric {
    if name.eq_ignore_ascii_case("curvature") { Metric::Curvature } else { Metric::Quadric }
}

fn zone(text: &str) -> Result<Zone, &'static str> {
    if text == "cliff" {
        Ok(Zone::Cliff)
    } else {
        text.parse().map(Zone::Number).or(Err("expected a number or `cliff`"))
    }
}
