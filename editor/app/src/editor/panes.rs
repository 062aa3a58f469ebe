//! The panels of the window, and the workspaces that arrange them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Workspace {
    #[default]
    Terrain,
    Sky,
    Materials,
    Models,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Pane {
    Viewport,
    Outliner,
    Inspector,
    Assets,
    History,
    Budget,
    Problems,
    Messages,
}

impl Workspace {
    pub(super) const ALL: [Self; 4] = [Self::Terrain, Self::Sky, Self::Materials, Self::Models];
}

impl Pane {
    /// The panes that can be closed.
    pub(super) const PANELS: [Self; 7] = [
        Self::Outliner,
        Self::Inspector,
        Self::Assets,
        Self::History,
        Self::Budget,
        Self::Problems,
        Self::Messages,
    ];

    pub(super) fn title(self) -> String {
        if self == Self::Viewport { "3D view".into() } else { format!("{self:?}") }
    }
}
