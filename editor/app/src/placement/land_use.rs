//! The kinds of area to start from, each with its surface and its plants.

use std::collections::{BTreeMap, BTreeSet};

use farfield_bake::Library;
use farfield_formats::document::{Modifier, Scatter, Scene};
use farfield_formats::features::areas::{Planting, Polygon, Rows};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::features::plants::{Kind, Plant, Rules, SCATTER_LAYERS};
use farfield_formats::world::Srgb;
use glam::DVec2;

use super::NewSurface;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LandUse {
    Field,
    Orchard,
    Forest,
    Meadow,
    Square,
    Clearing,
    /// Houses and yards, as a map shows them.
    Settlement,
    Water,
}

/// A scatter layer that grows only where it is put.
struct Crop {
    name: &'static str,
    plant: Plant,
    per_hectare: f32,
}

const WHEAT: Crop = Crop {
    name: "Wheat",
    plant: Plant {
        height_m: 0.95,
        angle_deg: 8.0,
        droop: 0.08,
        spread: 0.4,
        colour: Srgb::hex(0xc0_a254),
        ..Plant::GRASS
    },
    per_hectare: 60_000.0,
};
const FRUIT_TREES: Crop = Crop {
    name: "Fruit trees",
    plant: Plant { height_m: 4.5, spread: 0.55, leaf_size: 0.22, ..Plant::BROADLEAF },
    per_hectare: 280.0,
};
const WOODLAND: Crop = Crop { name: "Woodland", plant: Plant::BROADLEAF, per_hectare: 180.0 };

impl LandUse {
    /// Those that the Add menu offers.
    pub(crate) const DRAWN: [Self; 6] =
        [Self::Field, Self::Orchard, Self::Forest, Self::Meadow, Self::Square, Self::Clearing];

    /// By the tags of OpenStreetMap, or else by the words of a name.
    pub(super) fn of(name: &str, tags: &BTreeMap<String, String>) -> Self {
        const WORDS: [(LandUse, &[&str]); 6] = [
            (LandUse::Water, &["water", "lake", "pond", "reservoir", "basin"]),
            (LandUse::Forest, &["forest", "wood", "woods", "woodland"]),
            (LandUse::Orchard, &["orchard", "vineyard"]),
            (LandUse::Field, &["farmland", "field", "crop", "allotments"]),
            (LandUse::Square, &["square", "pedestrian", "marketplace"]),
            (
                LandUse::Settlement,
                &["residential", "industrial", "commercial", "farmyard", "parking", "building"],
            ),
        ];
        let of_tags = tags.iter().flat_map(|(key, value)| [key.as_str(), value]);
        let words = of_tags
            .chain(name.split(|letter: char| !letter.is_alphabetic()))
            .map(str::to_lowercase);
        let mut known =
            words.filter_map(|word| WORDS.iter().find(|(_, words)| words.contains(&word.as_str())));
        known.next().map_or(Self::Meadow, |(land_use, _)| *land_use)
    }

    /// An area through those corners. The scene gets the surface and the scatter layer that it lacks, if it has room for them.
    pub(crate) fn area(
        self,
        name: String,
        points_m: Vec<[f64; 2]>,
        scene: &mut Scene,
        library: &Library,
    ) -> Modifier {
        let mut layer = |crop: Crop| crop.layer_in(scene, library);
        let (surface, plants, spacing_m) = match self {
            Self::Field => {
                (Some("Straw"), layer(WHEAT).map_or(Planting::Clear, Planting::Only), Some(1.2))
            }
            Self::Orchard => (
                Some("Lawn"),
                layer(FRUIT_TREES).map_or(Planting::Clear, Planting::Only),
                Some(7.0),
            ),
            Self::Forest => {
                (Some("Forest floor"), layer(WOODLAND).map_or(Planting::Keep, Planting::Add), None)
            }
            Self::Meadow => (Some("Lawn"), Planting::Keep, None),
            Self::Square => (Some("Cobbles"), Planting::Clear, None),
            Self::Clearing => (None, Planting::Clear, None),
            Self::Settlement => (Some("Gravel"), Planting::Clear, None),
            Self::Water => (Some("Open water"), Planting::Clear, None),
        };
        if let Some(new) = surface.and_then(|name| NewSurface::named(name, scene, library)) {
            new.add_to(scene);
        }
        let mut polygon = Polygon { points_m, plants, ..Polygon::default() };
        polygon.rows =
            spacing_m.map(|spacing_m| Rows { spacing_m, turn_deg: Self::rows_deg(&polygon) });
        let surface = surface.filter(|name| scene.surface_named(name).is_some()).map(String::from);
        Modifier { surface, ..Modifier::of(name, Shape::Area(polygon)) }
    }

    /// The turn of rows that run along the longest side.
    pub(crate) fn rows_deg(polygon: &Polygon) -> f32 {
        let corners = polygon.points_m.iter().map(|&point_m| DVec2::from(point_m));
        let sides = corners.clone().zip(corners.cycle().skip(1)).map(|(from, to)| to - from);
        let longest = sides.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
        (longest.x.atan2(-longest.y).to_degrees().round().rem_euclid(180.0) + 0.0) as f32
    }
}

impl Crop {
    /// The id of the scene's layer of that name, which is added if need be.
    fn layer_in(self, scene: &mut Scene, library: &Library) -> Option<u8> {
        let Self { name, plant, per_hectare } = self;
        if let Some(layer) = scene.scatter.iter().find(|layer| layer.name == name) {
            return Some(layer.id);
        }
        let id = *free_layer_ids(scene, library)
            .first()
            .filter(|_| scene.scatter.len() < *SCATTER_LAYERS.end())?;
        let rules =
            Rules { per_hectare, cover: 0.0, sizes: [0.85, 1.15], tint: 0.25, ..Rules::default() };
        scene.scatter.push(Scatter {
            name: name.into(),
            id,
            hidden: false,
            solid: true,
            kind: Kind::Plant(plant),
            rules,
        });
        Some(id)
    }
}

/// The ids that no scatter layer has. Those that a removed layer has left strokes or areas for come last.
pub(crate) fn free_layer_ids(scene: &Scene, library: &Library) -> Vec<u8> {
    let paintings =
        scene.features.iter().filter_map(|modifier| library.painting(modifier.shape.file()?));
    let planted = scene.features.iter().filter_map(|modifier| {
        let Shape::Area(Polygon { plants: Planting::Add(id) | Planting::Only(id), .. }) =
            modifier.shape
        else {
            return None;
        };
        Some(id)
    });
    let used: BTreeSet<u8> =
        paintings.flat_map(|painting| painting.scattered_layers()).chain(planted).collect();
    let mut free: Vec<_> =
        (0..=u8::MAX).filter(|&id| scene.scatter.iter().all(|layer| layer.id != id)).collect();
    free.sort_by_key(|id| used.contains(id));
    free
}
