//! `farfield lod`: one model's chain, with no scene.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use farfield_bake::{LodChain, Model, level_as_obj};
use farfield_formats::document::{self, write_atomically};
use rayon::prelude::*;
use serde::Serialize;

use super::arguments::Lod;
use super::{print, warn, with_bake_context};

#[derive(Serialize)]
struct ChainReport {
    /// From the finest on.
    levels: Vec<LevelReport>,
    /// Of the whole stream.
    bytes: usize,
    /// Simplifying and encoding, without reading or writing files.
    build_ms: f64,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct LevelReport {
    /// `None` for a level past those that were asked for.
    obj: Option<String>,
    stream: String,
    vertices: usize,
    triangles: usize,
    bytes: usize,
    error: f32,
}

pub(super) fn lod(
    Lod { model: file, out, levels, metric, normal_guard, json }: &Lod,
) -> Result<()> {
    let mut lod =
        document::Lod { levels: levels.clone(), metric: *metric, normal_guard: *normal_guard };
    lod.levels.sort_by(|a, b| b.total_cmp(a));
    lod.levels.dedup();
    lod.validate().map_err(|invalid| anyhow::anyhow!("--{invalid}"))?;

    let (chain, build_ms, warnings) = with_bake_context("Simplifying", |context| {
        let (Model { mesh, warnings, .. }, started) = (Model::read(file)?, Instant::now());
        let chain = LodChain::build(&mesh, &lod, context.progress);
        anyhow::Ok((chain, started.elapsed().as_secs_f64() * 1000.0, warnings))
    })?;
    let levels =
        chain.links.iter().enumerate().rev().enumerate().map(|(rank, (index, link))| LevelReport {
            obj: (lod.levels.is_empty() || rank < lod.levels.len()).then(|| obj_name(rank)),
            stream: stream_name(index),
            vertices: link.vertices,
            triangles: link.triangles,
            bytes: link.bytes.len(),
            error: link.error,
        });
    let bytes = chain.links.iter().map(|link| link.bytes.len()).sum();
    let report = ChainReport { levels: levels.collect(), bytes, build_ms, warnings };
    write_chain(&chain, &report.levels, file, out)?;
    print(&report, *json, describe_chain)
}

fn obj_name(rank: usize) -> String {
    format!("lod{rank}.obj")
}

fn stream_name(index: usize) -> String {
    format!("stream/{index:02}.ffm")
}

fn write_chain(chain: &LodChain, levels: &[LevelReport], model: &Path, out: &Path) -> Result<()> {
    // What an earlier, longer chain left there would be taken for a part of this one.
    let earlier: Vec<_> = (0..64)
        .flat_map(|index| [obj_name(index), stream_name(index)])
        .map(|name| out.join(name))
        .collect();
    let model = model.canonicalize().ok();
    if let Some(same) =
        earlier.iter().find(|file| model.is_some() && file.canonicalize().ok() == model)
    {
        bail!("{}: the model itself would be replaced: give --out another folder", same.display());
    }
    for file in earlier.iter().filter(|file| file.is_file()) {
        fs::remove_file(file).with_context(|| file.display().to_string())?;
    }

    let write = |name: &str, bytes: &[u8]| {
        write_atomically(&out.join(name), bytes)
            .with_context(|| out.join(name).display().to_string())
    };
    // Two at a time, since each takes several times the memory of its triangles.
    let indexed: Vec<_> = levels.iter().rev().enumerate().rev().collect();
    indexed.chunks(2).try_for_each(|pair| {
        pair.par_iter().try_for_each(|&(index, level)| {
            write(&level.stream, &chain.links[index].bytes)?;
            level
                .obj
                .iter()
                .try_for_each(|name| write(name, level_as_obj(&chain.decode(index)).as_bytes()))
        })
    })
}

fn describe_chain(report: &ChainReport) {
    warn(&report.warnings);
    println!("{:<10}{:>10}{:>11}{:>10}{:>12}", "", "vertices", "triangles", "bytes", "error");
    for LevelReport { obj, vertices, triangles, bytes, error, .. } in &report.levels {
        println!(
            "{:<10}{vertices:>10}{triangles:>11}{bytes:>10}{error:>12.3e}",
            obj.as_deref().unwrap_or("")
        );
    }
    println!("{} bytes in all, built in {:.0} ms", report.bytes, report.build_ms);
}
