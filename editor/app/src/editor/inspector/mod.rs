//! The fields of what is selected. Each panel changes a copy, and the difference becomes an edit.

mod brush;
mod feature;
mod field;
mod form;
mod ground;
mod material;
mod model;
mod palette;
mod placed;
mod planet;
mod scatter;
mod sky;
mod terrain;

use std::collections::BTreeSet;

use egui::{Align, Layout, ScrollArea, Ui};
use farfield_bake::{Brush, Library};
use farfield_engine::Controls;
use farfield_formats::document::Scene;
use farfield_formats::world::{Cracks, Drawing};

use super::action::{Action, Selection};
use super::document::Edit;
use super::things::{can_remove, name_of};
use field::field;
use form::Unit;
pub(super) use form::{Form, another_seed, colour_field};
pub(super) use material::{BUILT_IN, METHODS};
pub(super) use palette::gradient;

pub(super) struct Subject<'a> {
    pub(super) scene: &'a Scene,
    pub(super) selection: Selection,
    /// While that is an object: it, and those that are selected with it.
    pub(super) objects: &'a BTreeSet<usize>,
    pub(super) controls: &'a Controls,
    pub(super) library: &'a Library,
    pub(super) inspects_levels: bool,
}

/// The brush is no part of the scene, so it is changed in place. Returns whether it was.
pub(super) fn brush_ui(ui: &mut Ui, brush: &mut Brush, scene: &Scene) -> bool {
    let changed = ui.push_id("brush", |ui| {
        let mut form = Form { ui, changed: None };
        brush::fields(&mut form, brush, scene);
        form.changed.is_some()
    });
    ui.add_space(14.0);
    changed.inner
}

pub(super) fn ui(ui: &mut Ui, subject: &Subject, actions: &mut Vec<Action>) {
    let Subject { scene, selection, .. } = *subject;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if can_remove(scene, selection) && ui.button("Remove").clicked() {
                actions.push(Action::Delete);
            }
            let name = match subject.objects.len() {
                0 | 1 => name_of(scene, selection),
                count => format!("{count} objects"),
            };
            let heading = egui::Label::new(egui::RichText::new(name).heading()).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(heading));
        });
    });
    ui.separator();
    // Each thing has fields of its own: text that is being typed must not move on to the next.
    ScrollArea::vertical().id_salt(selection).auto_shrink(false).show(ui, |ui| {
        ui.push_id(selection, |ui| {
            let (mut form, mut after) = (Form { ui, changed: None }, Vec::new());
            let edit = fields(&mut form, subject, &mut after);
            actions.extend(form.changed.zip(edit).map(|(label, edit)| Action::Edit(label, edit)));
            actions.append(&mut after);
        });
    });
}

/// The edit that the user made, if any. `after` takes what is to be done once it is applied.
fn fields(form: &mut Form, subject: &Subject, after: &mut Vec<Action>) -> Option<Edit> {
    let scene = subject.scene;
    match subject.selection {
        Selection::Scene => {
            let title = edited(&scene.title, |title| {
                form.text(("Title", "Heads the published page"), title);
            });
            let ground = edited(&scene.ground, |ground| {
                form.colour(("Roads", "The colour of every road"), field!(ground.road));
            });
            let drawing = edited(&scene.drawing, |drawing| drawing_fields(form, drawing));
            title.map(Edit::Title).or(ground.map(Edit::Ground)).or(drawing.map(Edit::Drawing))
        }
        Selection::Planet => planet::fields(form, subject, after),
        Selection::Terrain => terrain::whole(form, scene, after),
        Selection::Layer(index) => {
            edited(&scene.terrain, |terrain| terrain::layer(form, terrain, index, after))
                .map(Edit::Terrain)
        }
        Selection::Feature(index) => edited(&scene.features, |features| {
            feature::fields(form, features, index, subject, after);
        })
        .map(Edit::Features),
        Selection::Surface(index) => {
            edited(&scene.ground, |ground| ground::surface(form, ground, index, scene, after))
                .map(Edit::Ground)
        }
        Selection::Scatter(index) => {
            edited(&scene.scatter, |layers| scatter::fields(form, &mut layers[index], scene, after))
                .map(Edit::Scatter)
        }
        Selection::Material(index) => material::fields(form, subject, index, after),
        Selection::Sea => edited(&scene.sea, |sea| ground::sea(form, sea)).map(Edit::Sea),
        Selection::Sky(index) => sky::fields(form, scene, index, after),
        Selection::View(index) => {
            edited(&scene.views, |views| placed::view(form, views, index, subject, after))
                .map(Edit::Views)
        }
        Selection::Object(index) => {
            let file = &scene.objects[index].model;
            // Beside the levels, only what changes them is of use.
            let object = edited(&scene.objects[index], |object| {
                if !subject.inspects_levels {
                    placed::object(form, object, subject, after);
                }
            });
            form.section("Levels of detail");
            if !subject.inspects_levels && form.buttons([("Inspect levels", true)]).is_some() {
                after.push(Action::InspectLevels);
            }
            let lod = edited(&scene.lod_of(file), |lod| model::lod(form, lod));
            object
                .map(|object| placed::with_the_others(index, object, subject))
                .or(lod.map(|lod| Edit::Lod(file.clone(), lod)))
        }
    }
}

/// Lets `change` work on a copy, and returns that if it came out different.
fn edited<T: Clone + PartialEq>(original: &T, change: impl FnOnce(&mut T)) -> Option<T> {
    let mut copy = original.clone();
    change(&mut copy);
    (copy != *original).then_some(copy)
}

fn drawing_fields(form: &mut Form, drawing: &mut Drawing) {
    form.section("Drawing");
    form.number(
        ("View distance", "How far the terrain is drawn"),
        field!(drawing.view_distance_m),
        Drawing::VIEW_DISTANCE_M,
        Unit::Metres,
    );
    form.number(
        (
            "Pixel error",
            "How far the drawn ground may lie from the true one. Less takes more triangles",
        ),
        field!(drawing.pixel_error),
        Drawing::PIXEL_ERROR,
        Unit::Pixels,
    );
    form.number(
        (
            "Model error",
            "How far a drawn model may lie from the true one. Less fetches and draws finer levels",
        ),
        field!(drawing.model_error),
        Drawing::MODEL_ERROR,
        Unit::Pixels,
    );
    let cracks = [
        (Cracks::Skirts, "Skirts, with morphing"),
        (Cracks::Stitches, "Stitches"),
        (Cracks::Open, "None"),
    ];
    form.choice(
        ("Crack fixing", "How patches of different detail are joined"),
        field!(drawing.cracks),
        &cracks,
    );
    form.number(
        (
            "Tile memory",
            "What a player may fill with terrain. More allows sharper ground on large screens",
        ),
        field!(drawing.memory_mb),
        Drawing::MEMORY_MB,
        Unit::Megabytes,
    );
}
