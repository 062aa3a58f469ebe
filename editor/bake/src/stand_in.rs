//! What the editor shows in the place of a file that cannot be read.

use std::sync::{Arc, LazyLock};

use farfield_formats::document::Lod;
use glam::{DVec3, Vec2, Vec3};

use crate::asset::Content;
use crate::model::{WHITE, plain};
use crate::texture::{Picture, Treatment, stand_in};
use crate::{Asset, BakeContext, BakedModel, Cache, Corner, Mesh, Source, Triangle};

const SIDE_M: f64 = 4.0;

static PICTURE: LazyLock<Asset> = LazyLock::new(|| {
    let texture = Cache::default().texture(&[Some(stand_in()), None], Treatment::Opaque);
    Asset::of(Content::Picture(texture), Vec::new())
});

static MODEL: LazyLock<Asset> = LazyLock::new(|| {
    let mut material = plain(WHITE);
    material.maps.colour = Some(Arc::new(Picture::Missing));
    let context = BakeContext { cache: &Cache::default(), progress: &|_| {} };
    let (model, _) = BakedModel::of(&cube(), vec![material], &Lod::default(), context);
    Asset::of(Content::Model(Arc::new(model)), Vec::new())
});

/// A chequered box or picture. Other maps, and the ground, do without.
pub(crate) fn stand_in_for(source: &Source) -> Option<&'static Asset> {
    match source {
        Source::Model(_) => Some(&MODEL),
        Source::Picture(_) => Some(&PICTURE),
        Source::Map(recipe) if recipe.treatment.is_colour() => Some(&PICTURE),
        Source::Map(_) | Source::Heightmap(..) | Source::Paint(_) => None,
    }
}

/// It stands on the origin.
fn cube() -> Mesh {
    let position = |corner: u32| {
        let [x, y, z] = [0, 1, 2].map(|axis| f64::from(corner >> axis & 1));
        DVec3::new(x - 0.5, y, z - 0.5) * SIDE_M
    };
    let mut triangles = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let corner = |[u, v]: [u32; 2]| {
            let [along, across] = if side == 1 { [u, v] } else { [v, u] };
            Corner {
                position: side << axis | along << ((axis + 1) % 3) | across << ((axis + 2) % 3),
                normal: Vec3::AXES[axis] * (side as f32 * 2.0 - 1.0),
                uv: Vec2::new(u as f32, v as f32) / 2.0,
                colour: WHITE.0,
            }
        };
        let halves = [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]];
        triangles.extend(halves.map(|half| Triangle { corners: half.map(corner), material: 0 }));
    }
    Mesh { positions: (0..8).map(position).collect(), triangles, has_authored_normals: true }
}
