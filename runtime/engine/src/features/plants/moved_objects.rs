//! Where an edit has moved the objects that plants keep off. Only an editor's engine meets such edits.

use farfield_formats::features::footprints::Footprint;
use farfield_formats::features::models::Model;
use farfield_formats::stream::Manifest;
use farfield_world::features::footprints::clearing_of;
use farfield_world::space::{Bounds, Space};

/// The objects as they were at the last look.
#[derive(Default)]
pub(super) struct MovedObjects {
    edition: Option<u32>,
    models: Vec<Model>,
    footprints: Vec<Footprint>,
}

impl MovedObjects {
    /// Boxes in `space` around all that has come, gone or moved since the last call.
    pub(super) fn take(&mut self, world: &Manifest, edition: u32, space: &Space) -> Vec<Bounds> {
        if self.edition.replace(edition) == Some(edition) || world.scatter_layers.is_empty() {
            return Vec::new();
        }
        let before = (std::mem::take(&mut self.models), std::mem::take(&mut self.footprints));
        (self.models, self.footprints) = (world.models.clone(), world.footprints.clone());
        let [before, now] =
            [(&before.0[..], &before.1[..]), (&world.models[..], &world.footprints[..])];
        [(before, now), (now, before)]
            .into_iter()
            .flat_map(|(own, other)| only_in(own, other, space))
            .collect()
    }
}

type Objects<'a> = (&'a [Model], &'a [Footprint]);

/// For each model of `own`, a box around its instances that `other` lacks.
fn only_in<'a>(
    own: Objects<'a>,
    other: Objects<'a>,
    space: &'a Space,
) -> impl Iterator<Item = Bounds> + 'a {
    own.1.iter().enumerate().filter_map(move |(index, footprint)| {
        let model = &own.0[footprint.model as usize];
        let twin = other
            .1
            .get(index)
            .filter(|twin| *twin == footprint)
            .map(|twin| &other.0[twin.model as usize]);
        let known =
            twin.filter(|twin| twin.bounds == model.bounds).map_or(&[][..], |twin| &twin.instances);
        let new = model
            .instances
            .iter()
            .enumerate()
            .filter(|(at, instance)| known.get(*at) != Some(instance));
        let boxes = new.map(|(_, instance)| {
            let (centre_m, radius_m) = clearing_of(model, &space.show(instance), 0.0);
            Bounds { min: centre_m, max: centre_m }.widened(radius_m)
        });
        boxes.reduce(|a, b| a.and(&b))
    })
}
