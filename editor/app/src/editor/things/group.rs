use farfield_formats::document::Scene;
use serde::{Deserialize, Serialize};

use crate::editor::action::Selection;

/// The things of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(in crate::editor) enum Group {
    Skies,
    Terrain,
    Features,
    Ground,
    Scatter,
    Materials,
    Views,
    Objects,
}

impl Group {
    pub(in crate::editor) const ALL: [Self; 8] = [
        Self::Skies,
        Self::Terrain,
        Self::Features,
        Self::Ground,
        Self::Scatter,
        Self::Materials,
        Self::Views,
        Self::Objects,
    ];

    pub(in crate::editor) fn members(
        self,
        scene: &Scene,
    ) -> impl ExactSizeIterator<Item = Selection> + use<> {
        let (count, member): (_, fn(usize) -> Selection) = match self {
            Self::Skies => (scene.skies.len(), Selection::Sky),
            Self::Terrain => (scene.terrain.layers.len(), Selection::Layer),
            Self::Features => (scene.features.len(), Selection::Feature),
            Self::Ground => (scene.ground.zones.len() + 1, Selection::Surface),
            Self::Scatter => (scene.scatter.len(), Selection::Scatter),
            Self::Materials => (scene.materials.len(), Selection::Material),
            Self::Views => (scene.views.len(), Selection::View),
            Self::Objects => (scene.objects.len(), Selection::Object),
        };
        (0..count).map(member)
    }
}
