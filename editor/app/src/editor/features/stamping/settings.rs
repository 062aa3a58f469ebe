//! The Stamp tool's fields. They are no part of the scene, so they are changed in place.

use egui::Ui;
use farfield_formats::document::{AssetPath, Group, Primitive};

use super::subject::Subject;
use super::tool::{Stamper, USUAL_RANDOM_DEG, USUAL_RANDOM_SIZE};
use super::{stamp_model, stamp_prefab};
use crate::editor::action::Action;
use crate::editor::document::EntityId;
use crate::editor::property_grid::{Field, PropertyGrid, Unit};
use crate::editor::state::EditorState;
use crate::editor::templates;
use crate::placement::stem_of;

#[derive(Clone, Copy, PartialEq)]
enum Choice<'a> {
    Model(&'a AssetPath),
    Prefab(EntityId),
}

pub(super) fn ui(ui: &mut Ui, state: &mut EditorState, actions: &mut Vec<Action>) {
    ui.push_id("stamp", |ui| fields(&mut PropertyGrid { ui, changed: None }, state, actions));
    ui.add_space(14.0);
}

fn fields(grid: &mut PropertyGrid, state: &mut EditorState, actions: &mut Vec<Action>) {
    grid.ui.heading("Stamp");
    let models: Vec<_> = templates::model_files(state)
        .into_iter()
        .chain(Primitive::ALL.map(Primitive::path))
        .collect();
    let prefabs = state
        .scene()
        .entries::<Group>()
        .map(|(id, group)| (Choice::Prefab(id), group.name.clone()));
    let names: Vec<_> =
        prefabs.chain(models.iter().map(|path| (Choice::Model(path), stem_of(path)))).collect();
    let options: Vec<_> = names.iter().map(|(choice, name)| (*choice, name.as_str())).collect();

    let stamper = state.resources.get_mut::<Stamper>();
    let Some(subject) = stamper.subject.clone() else { return };
    let before = match &subject {
        Subject::Object(object) => Choice::Model(&object.model),
        Subject::Prefab(id) => Choice::Prefab(*id),
    };
    let mut chosen = before;
    grid.choice(
        ("What", "A group's copies follow every later change to it"),
        &mut chosen,
        &options,
    );
    grid.number(
        ("Facing", "A drag in the view sets it too"),
        &mut stamper.turn_deg,
        -180.0..=180.0,
        Unit::Degrees,
    );
    if !subject.is_primitive() {
        let caption = ("Random turn", "How far each may turn either way. Snapping turns this off");
        grid.number(
            caption,
            Field::new(&mut stamper.random_deg, USUAL_RANDOM_DEG),
            0.0..=180.0,
            Unit::Degrees,
        );
        let caption =
            ("Random size", "By what share each may be larger or smaller. Snapping turns this off");
        grid.number(
            caption,
            Field::new(&mut stamper.random_size, USUAL_RANDOM_SIZE),
            0.0..=0.8,
            Unit::Plain,
        );
    }
    if let Some(Subject::Object(object)) = &mut stamper.subject {
        grid.switch(
            ("Level under each", "Each copy flattens the ground under it"),
            &mut object.levels_ground,
        );
    }
    match chosen {
        _ if chosen == before => {}
        Choice::Prefab(id) => actions.push(stamp_prefab(id)),
        Choice::Model(path) => actions.push(stamp_model(path.clone())),
    }
}
