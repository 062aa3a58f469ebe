//! A level as an OBJ file, for other programs to measure or use.

use std::fmt::Write;

use farfield_formats::features::models::mesh::{Level, Shape};
use rustc_hash::FxHashMap;

/// The level in the model's own coordinates. Its materials are named by their index.
pub fn level_as_obj(level: &Level) -> String {
    let shapes = || level.parts.iter().flat_map(|part| &part.vertices).map(|vertex| &vertex.fine);
    let first_uv = shapes().next().map(|shape| shape.uv);
    let has_uvs = shapes().any(|shape| Some(shape.uv) != first_uv);
    let has_colours = shapes().any(|shape| shape.colour() != [u8::MAX; 3]);
    // Enough to tell any two steps of the finest grid apart.
    let extent = shapes().flat_map(|shape| shape.position).fold(f32::MIN_POSITIVE, f32::max);
    let decimals = (7.0 - extent.log10().floor()).max(0.0) as usize;

    let [mut places, mut uvs, mut normals] = [Table::default(), Table::default(), Table::default()];
    let mut corner_text = |shape: &Shape| {
        let ([x, y, z], [r, g, b]) = (shape.position.map(f32::to_bits), shape.colour());
        let place = places.number([x, y, z, u32::from_le_bytes([r, g, b, 0])], |text| {
            let [x, y, z] =
                [0, 1, 2].map(|axis| level.origin[axis] + f64::from(shape.position[axis]));
            write!(text, "v {x:.decimals$} {y:.decimals$} {z:.decimals$}")?;
            if has_colours {
                for channel in shape.colour() {
                    write!(text, " {:.4}", f32::from(channel) / 255.0)?;
                }
            }
            Ok(())
        });
        let ([u, v], [x, y, z]) = (shape.uv, shape.normal());
        let normal = normals.number([x, y, z, 0.0].map(f32::to_bits), |text| {
            write!(text, "vn {x:.3} {y:.3} {z:.3}")
        });
        if !has_uvs {
            return format!(" {place}//{normal}");
        }
        let uv = uvs
            .number([u, v, 0.0, 0.0].map(f32::to_bits), |text| write!(text, "vt {u} {}", 1.0 - v));
        format!(" {place}/{uv}/{normal}")
    };

    let has_materials = level.parts.iter().any(|part| part.material > 0);
    let mut faces = String::new();
    for part in &level.parts {
        if has_materials {
            faces += &format!("usemtl material{}\n", part.material);
        }
        let corners: Vec<String> =
            part.vertices.iter().map(|vertex| corner_text(&vertex.fine)).collect();
        for triangle in part.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| corners[usize::from(index)].as_str());
            faces.extend(["f", a, b, c, "\n"]);
        }
    }
    [places.text, uvs.text, normals.text, faces].concat()
}

/// Lines of one kind, each written once.
#[derive(Default)]
struct Table {
    text: String,
    numbers: FxHashMap<[u32; 4], usize>,
}

impl Table {
    /// Counted from 1.
    fn number(
        &mut self,
        key: [u32; 4],
        write: impl FnOnce(&mut String) -> std::fmt::Result,
    ) -> usize {
        let next = self.numbers.len() + 1;
        *self.numbers.entry(key).or_insert_with(|| {
            write(&mut self.text).expect("a String takes any text");
            self.text.push('\n');
            next
        })
    }
}
