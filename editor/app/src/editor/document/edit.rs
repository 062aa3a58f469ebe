//! Edits are values. Panels make them, and only the document applies them.

use std::mem::{discriminant, swap};

use farfield_formats::document::{AssetPath, Lod, Material, Modifier, Object, Scatter, Scene};
use farfield_formats::features::planets::Planet;
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{Day, Drawing, Ground, Sky, Terrain, View};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::editor) enum Edit {
    Title(String),
    /// The terrain too, since its continents grow with the radius.
    Planet(Option<Planet>, Terrain),
    Terrain(Terrain),
    Features(Vec<Modifier>),
    Ground(Ground<AssetPath>),
    Scatter(Vec<Scatter>),
    Sea(Option<Sea>),
    Skies(Vec<Sky>),
    Day(Day),
    Drawing(Drawing),
    Views(Vec<View>),
    Materials(Vec<Material>),
    Lod(AssetPath, Lod),
    /// Each takes the place of the object of its index.
    Objects(Vec<(usize, Object)>),
    /// With the indices that they are to have, from low to high.
    AddObjects(Vec<(usize, Object)>),
    /// From low to high.
    RemoveObjects(Vec<usize>),
    /// Replaces everything.
    Scene(Box<Scene>),
    /// One step of the history, applied in order.
    Together(Vec<Edit>),
}

impl Edit {
    /// Returns the edit that undoes this one.
    pub(in crate::editor) fn apply(mut self, scene: &mut Scene) -> Self {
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
            Self::Objects(objects) => {
                objects
                    .iter_mut()
                    .for_each(|(index, object)| swap(object, &mut scene.objects[*index]));
            }
            Self::AddObjects(added) => {
                let mut kept = std::mem::take(&mut scene.objects).into_iter();
                let mut indices = Vec::new();
                for (index, object) in added.drain(..) {
                    scene.objects.extend(kept.by_ref().take(index - scene.objects.len()));
                    scene.objects.push(object);
                    indices.push(index);
                }
                scene.objects.extend(kept);
                return Self::RemoveObjects(indices);
            }
            Self::RemoveObjects(indices) => {
                let all = std::mem::take(&mut scene.objects).into_iter().enumerate();
                let (removed, kept): (Vec<_>, Vec<_>) =
                    all.partition(|(index, _)| indices.binary_search(index).is_ok());
                scene.objects = kept.into_iter().map(|(_, object)| object).collect();
                return Self::AddObjects(removed);
            }
            Self::Scene(whole) => swap(&mut **whole, scene),
            Self::Together(edits) => {
                *edits = edits.drain(..).map(|edit| edit.apply(scene)).collect();
                edits.reverse();
            }
        }
        self
    }

    /// Puts them after the scene's last.
    pub(in crate::editor) fn append(
        scene: &Scene,
        objects: impl IntoIterator<Item = Object>,
    ) -> Self {
        Self::AddObjects((scene.objects.len()..).zip(objects).collect())
    }

    /// The objects that it would change or remove, if it concerns only objects.
    pub(super) fn objects(&self) -> Option<Vec<usize>> {
        match self {
            Self::Objects(objects) => Some(objects.iter().map(|(index, _)| *index).collect()),
            Self::RemoveObjects(indices) => Some(indices.clone()),
            Self::AddObjects(_) => Some(Vec::new()),
            _ => None,
        }
    }

    /// Whether both set the same thing, so that undoing the first undoes the two.
    pub(in crate::editor) fn overwrites(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Objects(own), Self::Objects(others)) => {
                own.iter().map(|(index, _)| index).eq(others.iter().map(|(index, _)| index))
            }
            (Self::Lod(model, _), Self::Lod(other, _)) => model == other,
            (
                Self::AddObjects(_) | Self::RemoveObjects(_) | Self::Scene(_) | Self::Together(_),
                _,
            ) => false,
            _ => discriminant(self) == discriminant(earlier),
        }
    }
}
