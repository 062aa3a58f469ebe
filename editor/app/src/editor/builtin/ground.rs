//! What covers the terrain: zones by height, and cliffs by slope.

use anyhow::Result;
use farfield_formats::document::{AssetPath, PaintedSurface, Scene};
use farfield_formats::world::{self, ALTITUDE_M, Ground};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::imports::ImportedFiles;
use crate::editor::log::Log;
use crate::editor::plugin::{
    Entity, EntityKind, InspectorContext, KindInfo, Listing, Plugin, kind,
};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};
use crate::editor::state::EditorState;
use crate::editor::surface_fields::{Surface, texture};

type Zone = world::Zone<AssetPath>;

/// The section of the outliner, which the painted surfaces have too.
const SECTION: &str = "Ground";

pub(super) struct GroundPlugin;

impl Plugin for GroundPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Zone>(), kind::<Surface>()]
    }

    fn adopt(&self, file: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let (Some(path), Some(target)) = (file.picture(), file.request.target) else {
            return Ok(false);
        };
        let laid = |surface: &Surface| Surface {
            image: Some(path.clone()),
            material: None,
            ..surface.clone()
        };
        let edit = if let Some(zone) = state.scene().get::<Zone>(target) {
            Edit::replace(target, Zone { surface: laid(&zone.surface), ..zone.clone() })
        } else if let Some(cliff) = state.scene().get::<Surface>(target) {
            set!(ground.cliff = laid(cliff))
        } else if let Some(painted) = state.scene().get::<PaintedSurface>(target) {
            Edit::replace(
                target,
                PaintedSurface { surface: laid(&painted.surface), ..painted.clone() },
            )
        } else {
            return Ok(false);
        };
        state.apply("Picture", edit)?;
        log.note(format!("Laid {path} on the ground"));
        Ok(true)
    }
}

impl Stored for Zone {
    fn all(scene: &Scene) -> &[Self] {
        &scene.ground.zones
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.ground.zones)
    }
}

impl Entity for Zone {
    const INFO: &KindInfo = &KindInfo {
        fewest: *Ground::<AssetPath>::ZONES.start(),
        most: *Ground::<AssetPath>::ZONES.end(),
        listing: Listing::Under(SECTION),
        takes_images: true,
        ..KindInfo::single("Zone", Icon::LandPlot, 40)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |zone| {
            if cx.index + 1 == cx.scene.ground.zones.len() {
                grid.note("The highest zone reaches the peaks.");
            } else {
                grid.number(
                    ("Top", "Where the next zone begins"),
                    field!(zone.top_m),
                    ALTITUDE_M,
                    Unit::Metres,
                );
                grid.number(
                    ("Blend", "How far that border wanders up and down"),
                    field!(zone.blend_m),
                    Zone::BLEND_M,
                    Unit::Metres,
                );
            }
            texture(grid, &mut zone.surface, cx, after);
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("Ground zone", Action::run(|state, _| add_zone(state)))]
    }

    fn label(&self, index: usize) -> String {
        let cover = match &self.surface {
            Surface { material: Some(name), .. } => name.clone(),
            Surface { image: Some(_), .. } => "picture".into(),
            Surface { pattern, .. } => format!("{pattern:?}"),
        };
        format!("Zone {}: {cover}", index + 1)
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.surface.uses(file)
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Surface>()
    }
}

/// As an entity, a surface is the cliffs.
impl Stored for Surface {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.ground.cliff)
    }
}

impl Entity for Surface {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under(SECTION),
        takes_images: true,
        ..KindInfo::single("Cliffs", Icon::LandPlot, 41)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let ground = edited(&cx.scene.ground, |ground| {
            grid.number(
                ("From slope", "Ground steeper than this is cliff, at any height"),
                field!(ground.cliff_slope_deg),
                Ground::<AssetPath>::CLIFF_SLOPE_DEG,
                Unit::Degrees,
            );
        });
        let cliff = edited(self, |cliff| texture(grid, cliff, cx, after));
        (ground.map(|ground| set!(ground.cliff_slope_deg = ground.cliff_slope_deg)))
            .or(cliff.map(|cliff| set!(ground.cliff = cliff)))
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.image.as_ref() == Some(file)
    }
}

fn add_zone(state: &mut EditorState) -> Result<()> {
    // The top zone is split in two that look alike, so that nothing changes until one of them is edited.
    let (scene, zones) = (state.scene(), &state.scene().ground.zones);
    let top = zones.len() - 1;
    let below_m = top.checked_sub(1).map_or(0.0, |below| zones[below].top_m);
    let bordered = Zone { top_m: zones[top].top_m.min(below_m + 300.0), ..zones[top].clone() };
    let edits = vec![
        Edit::replace(scene.ids::<Zone>()[top], bordered),
        Edit::append(scene, vec![zones[top].clone()]),
    ];
    state.add("Add a zone", Edit::Together(edits))
}
