//! Makes the models and textures of the `models` sample, the same on every run:
//!
//! `cargo run -p farfield-samples --example workshop`
//!
//! Models are in metres with Y up. They stand on the origin, and reach below it so that they can
//! be set on uneven ground.

mod arch;
mod lighthouse;
mod masonry;
mod material;
mod mesh;
mod noise;
mod obj;
mod occlusion;
mod plants;
mod rigging;
mod rocks;
mod ruin;
mod shapes;
mod ship;
mod textures;

use std::fs;
use std::path::Path;

use anyhow::Result;

fn main() -> Result<()> {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("models/assets");
    fs::create_dir_all(&assets)?;
    material::write_library(&assets)?;

    // With each model, the distance at which one part of it still shades another.
    for (name, mut mesh, reach_m) in [
        ("ruin", ruin::build(), 12.0),
        ("lighthouse", lighthouse::build(), 4.0),
        ("ship", ship::build(), 3.5),
        ("stack", rocks::stack(), 6.0),
        ("sea-arch", rocks::sea_arch(), 10.0),
        ("boulder", rocks::boulder(), 1.5),
    ] {
        occlusion::bake(&mut mesh, reach_m);
        let triangles = obj::write(&mesh, &assets.join(name).with_extension("obj"))?;
        println!("{name}: {triangles} triangles");
    }
    Ok(())
}
