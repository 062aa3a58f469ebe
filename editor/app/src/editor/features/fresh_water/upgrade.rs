//! Turns the painted rivers of older scenes into rivers with water of their own.

use anyhow::{Result, ensure};
use farfield_formats::document::{Modifier, River, Scene};
use farfield_formats::features::modifiers::{PathKind, Shape};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::state::EditorState;

/// `None` for any modifier but a painted river.
fn upgraded(modifier: &Modifier) -> Option<River> {
    let Shape::Path(path) = &modifier.shape else { return None };
    (path.kind == PathKind::River).then(|| River {
        name: modifier.name.clone(),
        hidden: modifier.hidden,
        site_deg: modifier.site_deg,
        points_m: path.points_m.iter().map(|&[x, _, z]| [x, z]).collect(),
        widths_m: path.widths_m.iter().map(|&width_m| River::of_width(width_m).width_m).collect(),
        ..River::of_width(path.width_m)
    })
}

/// Upgrades the painted rivers whose ids are chosen, in one step.
fn upgrade(state: &mut EditorState, is_chosen: impl Fn(EntityId) -> bool) -> Result<()> {
    let (scene, first) = (state.scene(), state.scene().rivers.len());
    let chosen = scene.entries::<Modifier>().filter(|(id, _)| is_chosen(*id));
    let (ids, rivers): (Vec<_>, Vec<_>) =
        chosen.filter_map(|(id, modifier)| Some((id, upgraded(modifier)?))).unzip();
    ensure!(
        first + rivers.len() <= *River::COUNT.end(),
        "A scene may have {} rivers",
        River::COUNT.end()
    );
    state.apply(
        "Upgrade a river",
        Edit::Together(vec![Edit::Remove(ids), Edit::append(scene, rivers)]),
    )?;
    if let Some(&id) = state.scene().ids::<River>().get(first) {
        state.selection.select(id);
    }
    Ok(())
}

/// It is offered only while the scene has a painted river.
pub(super) fn command(scene: &Scene) -> Option<Command> {
    let has_any = scene.features.iter().any(|modifier| upgraded(modifier).is_some());
    has_any.then(|| {
        Command::new("Upgrade painted rivers", Action::run(|state, _| upgrade(state, |_| true)))
    })
}

/// Shows nothing for any modifier but a painted river.
pub(in crate::editor::features) fn offer_upgrade(
    grid: &mut PropertyGrid,
    modifier: &Modifier,
    id: EntityId,
    after: &mut Vec<Action>,
) {
    if upgraded(modifier).is_some() {
        grid.note("This river is painted on the ground. An upgrade gives it a bed and flowing water, and changes the ground along it.");
        let action = || Action::run(move |state, _| upgrade(state, |own| own == id));
        after.extend(grid.buttons([("Upgrade this river", true)]).map(|_| action()));
    }
}
