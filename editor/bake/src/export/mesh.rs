//! Writes triangles as OBJ or as binary glTF.

use std::fmt::Write;

use glam::{DVec3, Vec3};

pub(super) struct Mesh {
    /// A glTF's vertices count from here, and its node moves them: f32 could not hold a region far away.
    pub(super) origin_m: DVec3,
    pub(super) positions_m: Vec<DVec3>,
    pub(super) triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub(super) fn obj(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::from("o terrain\ns 1\n");
        for position_m in &self.positions_m {
            writeln!(text, "v {} {} {}", position_m.x, position_m.y as f32, position_m.z)?;
        }
        for [a, b, c] in &self.triangles {
            writeln!(text, "f {} {} {}", a + 1, b + 1, c + 1)?;
        }
        Ok(text)
    }

    fn normals(&self) -> Vec<Vec3> {
        let mut sums = vec![Vec3::ZERO; self.positions_m.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|index| self.positions_m[index as usize]);
            triangle
                .iter()
                .for_each(|&index| sums[index as usize] += (b - a).cross(c - a).as_vec3());
        }
        sums.into_iter().map(|sum| sum.normalize_or(Vec3::Y)).collect()
    }

    pub(super) fn glb(&self) -> Vec<u8> {
        let (count, mut data, mut min, mut max) =
            (self.positions_m.len(), Vec::new(), Vec3::MAX, Vec3::MIN);
        for (position_m, normal) in self.positions_m.iter().zip(self.normals()) {
            let offset_m = (position_m - self.origin_m).as_vec3();
            (min, max) = (min.min(offset_m), max.max(offset_m));
            data.extend(
                [offset_m, normal].iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes),
            );
        }
        let vertex_bytes = data.len();
        data.extend(self.triangles.iter().flatten().flat_map(|index| index.to_le_bytes()));

        const FLOAT: u32 = 5126;
        const UNSIGNED_INT: u32 = 5125;
        let index_bytes = data.len() - vertex_bytes;
        let mut json = serde_json::json!({
        "asset": { "version": "2.0", "generator": "Farfield" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "terrain", "mesh": 0, "translation": self.origin_m.to_array() }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1 }, "indices": 2 }] }],
        "buffers": [{ "byteLength": data.len() }],
        "bufferViews": [
            { "buffer": 0, "byteLength": vertex_bytes, "byteStride": 24 },
            { "buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes },
        ],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "count": count, "type": "VEC3", "min": min.to_array(), "max": max.to_array() },
            { "bufferView": 0, "byteOffset": 12, "componentType": FLOAT, "count": count, "type": "VEC3" },
            { "bufferView": 1, "componentType": UNSIGNED_INT, "count": index_bytes / 4, "type": "SCALAR" },
        ],
    })
    .to_string()
    .into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');

        let word = |number: usize| (number as u32).to_le_bytes();
        let header =
            [*b"glTF", word(2), word(28 + json.len() + data.len()), word(json.len()), *b"JSON"];
        [header.as_flattened(), &json, &word(data.len()), b"BIN\0", &data].concat()
    }
}
