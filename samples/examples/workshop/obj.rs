//! Writes Wavefront OBJ in few bytes, since the files are embedded in the editor.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use anyhow::Result;
use glam::Vec3;

use crate::material::{LIBRARY, Material, Smoothing};
use crate::mesh::{Mesh, weld};

/// Returns the number of triangles.
pub(crate) fn write(mesh: &Mesh, file: &Path) -> Result<usize> {
    let mut faces: Vec<_> = mesh.faces.iter().collect();
    faces.sort_by_key(|face| (face.material, face.smoothing));

    let (mut vertices, mut uvs) = (Table::default(), Table::default());
    let (mut body, mut triangles) = (String::new(), 0);
    for run in faces.chunk_by(|a, b| (a.material, a.smoothing) == (b.material, b.smoothing)) {
        writeln!(body, "usemtl {:?}", run[0].material)?;
        match run[0].smoothing {
            Smoothing::Flat => writeln!(body, "s off")?,
            Smoothing::Group(group) => writeln!(body, "s {group}")?,
        }
        for face in run {
            // Quads lose a corner at the tips of cones and bevels.
            let mut corners = face.corners.clone();
            corners.dedup_by_key(|corner| weld(corner.position));
            corners.pop_if(|last| weld(last.position) == weld(face.corners[0].position));
            if corners.len() < 3 {
                continue;
            }
            triangles += corners.len() - 2;
            body.push('f');
            for corner in corners {
                let tint = corner.tint.min(Vec3::ONE);
                let numbers = [corner.position.to_array(), tint.to_array()].concat();
                let uv = if face.material == Material::Plain { [0.0; 2] } else { corner.uv.into() };
                write!(body, " {}/{}", vertices.index("v", &numbers, 2), uvs.index("vt", &uv, 3))?;
            }
            body.push('\n');
        }
    }
    fs::write(file, format!("mtllib {LIBRARY}\n{}{}{body}", vertices.text, uvs.text))?;
    Ok(triangles)
}

/// Numbered statements. Those that read the same are one, which welds the mesh.
#[derive(Default)]
struct Table {
    text: String,
    indices: HashMap<String, usize>,
}

impl Table {
    fn index(&mut self, keyword: &str, numbers: &[f32], decimals: i32) -> usize {
        let scale = 10_f32.powi(decimals);
        // Adding zero turns -0 into 0.
        let short = |number: &f32| format!(" {}", (number * scale).round() / scale + 0.0);
        let numbers: String = numbers.iter().map(short).collect();
        let line = format!("{keyword}{}\n", numbers.replace(" 0.", " ."));
        let next = self.indices.len() + 1;
        *self.indices.entry(line).or_insert_with_key(|line| {
            self.text.push_str(line);
            next
        })
    }
}
