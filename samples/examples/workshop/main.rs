//! Makes the models, textures and sounds of the `models` or the `materials` sample, the same on every run:
//!
//! `cargo run -p farfield-samples --example workshop -- SAMPLE`
//!
//! Models are in metres with Y up. They stand on the origin, and reach below it so that they can
//! be set on uneven ground.

mod arch;
mod courtyard;
mod furniture;
mod lighthouse;
mod masonry;
mod material;
mod mesh;
mod noise;
mod obj;
mod occlusion;
mod plants;
mod reliefs;
mod rigging;
mod rocks;
mod ruin;
mod shapes;
mod ship;
mod sounds;
mod textures;

use std::fs;
use std::path::Path;

use anyhow::{Result, bail};

use mesh::Mesh;

fn main() -> Result<()> {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR"));
    match std::env::args().nth(1).as_deref() {
        Some("models") => {
            write(&samples.join("models/assets"), material::write_library, coast())?;
            sounds::write(&samples.join("models/assets"))
        }
        Some("materials") => {
            write(&samples.join("materials/assets"), reliefs::write_library, court())
        }
        _ => bail!("name the sample to make: models or materials"),
    }
}

/// A model's name, and the distance at which one part of it still shades another.
type Piece = (&'static str, Mesh, f32);

fn coast() -> Vec<Piece> {
    vec![
        ("ruin", ruin::build(), 12.0),
        ("lighthouse", lighthouse::build(), 4.0),
        ("ship", ship::build(), 3.5),
        ("stack", rocks::stack(), 6.0),
        ("sea-arch", rocks::sea_arch(), 10.0),
        ("boulder", rocks::boulder(), 1.5),
    ]
}

fn court() -> Vec<Piece> {
    vec![
        ("courtyard", courtyard::build(), 3.0),
        ("fountain", furniture::fountain(), 0.6),
        ("panel", furniture::panel(), 0.01),
        ("barrel", furniture::barrel(), 0.1),
        ("lantern", furniture::lantern(), 0.01),
        ("planter", furniture::planter(), 0.5),
        ("rock", furniture::rock(), 0.1),
    ]
}

fn write(assets: &Path, write_library: fn(&Path) -> Result<()>, models: Vec<Piece>) -> Result<()> {
    fs::create_dir_all(assets)?;
    write_library(assets)?;
    for (name, mut mesh, reach_m) in models {
        occlusion::bake(&mut mesh, reach_m);
        let triangles = obj::write(&mesh, &assets.join(name).with_extension("obj"))?;
        println!("{name}: {triangles} triangles");
    }
    Ok(())
}
