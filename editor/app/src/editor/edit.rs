//! Edits are values. Panels make them, and only the document applies them.

use std::mem::{discriminant, swap};

use farfield_formats::document::{AssetPath, Feature, Lod, Material, Object, Scatter, Scene};
use farfield_formats::world::{Day, Drawing, Ground, Planet, Sea, Sky, Terrain, View};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edit {
    Title(String),
    /// The terrain too, since its continents grow with the radius.
    Planet(Option<Planet>, Terrain),
    Terrain(Terrain),
    Features(Vec<Feature>),
    Ground(Ground<AssetPath>),
    Scatter(Vec<Scatter>),
    Sea(Option<Sea>),
    Skies(Vec<Sky>),
    Day(Day),
    Drawing(Drawing),
    Views(Vec<View>),
    Materials(Vec<Material>),
    Lod(AssetPath, Lod),
    Object(usize, Object),
    AddObject(usize, Object),
    RemoveObject(usize),
    /// One step of the history, applied in order.
    Together(Vec<Edit>),
}

impl Edit {
    /// Returns the edit that undoes this one.
    pub(super) fn apply(mut self, scene: &mut Scene) -> Self {
        match &mut self {
            Self::Title(title) => swap(title, &mut scene.title),
            Self::Planet(planet, terrain) => {
                swap(planet, &mut scene.planet);
                swap(terrain, &mut scene.terrain);
            }
            Self::Terrain(terrain) => swap(terrain, &mut scene.terrain),
            Self::Features(features) => swap(features, &mut scene.features),
            Self::Ground(ground) => swap(ground, &mut scene.ground),
            Self::Scatter(layers) => swap(layers, &mut scene.scatter),
            Self::Sea(sea) => swap(sea, &mut scene.sea),
            Self::Skies(skies) => swap(skies, &mut scene.skies),
            Self::Day(day) => swap(day, &mut scene.day),
            Self::Drawing(drawing) => swap(drawing, &mut scene.drawing),
            Self::Views(views) => swap(views, &mut scene.views),
            Self::Materials(materials) => swap(materials, &mut scene.materials),
            Self::Lod(model, lod) => {
                let new = std::mem::replace(lod, scene.lods.remove(model).unwrap_or_default());
                scene.lods.extend((new != Lod::default()).then(|| (model.clone(), new)));
            }
            Self::Object(index, object) => swap(object, &mut scene.objects[*index]),
            Self::AddObject(index, object) => {
                scene.objects.insert(*index, object.clone());
                return Self::RemoveObject(*index);
            }
            Self::RemoveObject(index) => {
                return Self::AddObject(*index, scene.objects.remove(*index));
            }
            Self::Together(edits) => {
                *edits = edits.drain(..).map(|edit| edit.apply(scene)).collect();
                edits.reverse();
            }
        }
        self
    }

    /// Whether both set the same thing, so that undoing the first undoes the two.
    pub(super) fn overwrites(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Object(index, _), Self::Object(other, _)) => index == other,
            (Self::Lod(model, _), Self::Lod(other, _)) => model == other,
            (Self::AddObject(..) | Self::RemoveObject(_) | Self::Together(_), _) => false,
            _ => discriminant(self) == discriminant(earlier),
        }
    }
}
