//! What an object is made of: a material for each of its model's own, and for each part that is to differ.

use std::collections::BTreeSet;

use egui::{CollapsingHeader, RichText, TextEdit};
use farfield_bake::{BakedModel, Part};
use farfield_formats::document::{Material, Object};

use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId};
use crate::editor::icons;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{PropertyGrid, choice_field, name_options};
use crate::editor::references::material_names;
use crate::names::free_name;

/// The part that the pointer is over in the inspector, which the viewport draws a box around.
#[derive(Default)]
pub(super) struct HoveredPart(pub(super) Option<Part>);

pub(super) fn materials(
    grid: &mut PropertyGrid,
    object: &mut Object,
    model: &BakedModel,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("Materials");
    let names = material_names(cx.scene);
    let options = name_options("Its own", names.iter());
    let mut seen = BTreeSet::new();
    for slot in model.slots.iter().filter(|slot| seen.insert(&slot.name)) {
        let before = object.materials.remove(&slot.name);
        let mut chosen = before.as_ref();
        grid.row((&slot.name, "A material of the model's file"), |ui| {
            let field = choice_field(ui, ui.available_width() - 46.0, &mut chosen, &options);
            let edit = ui
                .button("Edit")
                .on_hover_text("A model's own material is first copied into the scene");
            if icons::named(edit, &format!("Edit {}", slot.name)).clicked() {
                after.extend(match chosen {
                    Some(name) => cx.scene.find::<Material>(name).map(Action::Select),
                    None => Some(copy_material(cx.id, slot.name.clone())),
                });
            }
            field
        });
        object.materials.extend(chosen.map(|name| (slot.name.clone(), name.clone())));
    }
    if model.parts.len() > 1 || !object.part_materials.is_empty() {
        grid.ui.add_space(8.0);
        let heading = CollapsingHeader::new(RichText::new("Materials of parts").strong());
        let shown = heading.default_open(!object.part_materials.is_empty()).show_unindented(
            grid.ui,
            |ui| {
                let mut inner = PropertyGrid { ui, changed: None };
                (part_materials(&mut inner, object, model, cx).cloned(), inner.changed)
            },
        );
        let (hovered, changed) = shown.body_returned.unwrap_or_default();
        grid.changed = changed.or(grid.changed.take());
        if cx.state.resources.get().and_then(|HoveredPart(part)| part.as_ref()) != hovered.as_ref()
        {
            after
                .push(Action::change(|state| state.resources.get_mut::<HoveredPart>().0 = hovered));
        }
    }
}

/// A row for each part whose name passes the filter. Returns the one that the pointer is over.
fn part_materials<'a>(
    grid: &mut PropertyGrid,
    object: &mut Object,
    model: &'a BakedModel,
    cx: InspectorContext,
) -> Option<&'a Part> {
    const MOST_ROWS: usize = 30;
    if cx.scene.materials.is_empty() {
        grid.note("Add a material to the scene, and any part can have it.");
    }
    let options =
        name_options("As above", cx.scene.materials.iter().map(|material| &material.name));
    let id = grid.ui.scope_id().with("part filter");
    let mut filter: String = grid.ui.data(|data| data.get_temp(id)).unwrap_or_default();
    if model.parts.len() > MOST_ROWS {
        let hint = format!("Filter the {} parts by name", model.parts.len());
        let field = grid.ui.add(TextEdit::singleline(&mut filter).hint_text(hint));
        grid.ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Filter the parts"));
        grid.ui.data_mut(|data| data.insert_temp(id, filter.clone()));
    } else {
        filter.clear();
    }
    let (mut hovered, filter) = (None, filter.to_lowercase());
    for part in
        model.parts.iter().filter(|part| part.name.to_lowercase().contains(&filter)).take(MOST_ROWS)
    {
        let (before, top) = (object.part_materials.remove(&part.name), grid.ui.cursor().top());
        let (mut chosen, label) = (before.as_ref(), "  ".repeat(part.depth.min(4)) + &part.name);
        grid.row((&label, "A part of the model. Its material covers all that is in it"), |ui| {
            choice_field(ui, ui.available_width(), &mut chosen, &options)
        });
        object.part_materials.extend(chosen.map(|name| (part.name.clone(), name.clone())));
        let row = grid.ui.min_rect().with_min_y(top);
        hovered = hovered.or(grid.ui.rect_contains_pointer(row).then_some(part));
    }
    hovered
}

/// Gives the scene the material that an object's file has in a slot, and has the object use that.
fn copy_material(id: EntityId, slot: String) -> Action {
    Action::run(move |state, _| {
        let scene = state.scene();
        let Some(mut object) = scene.get::<Object>(id).cloned() else { return Ok(()) };
        let mut material =
            state.preview.library.copy_material(&object.model, &slot, state.document.folder())?;
        material.name = free_name(&material.name, |name| scene.material(name).is_some());
        object.materials.insert(slot, material.name.clone());
        let edits = vec![Edit::append(scene, vec![material]), Edit::replace(id, object)];
        state.add("Edit material", Edit::Together(edits))
    })
}
