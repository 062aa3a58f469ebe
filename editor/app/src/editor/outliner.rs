//! The list of all that the scene holds.

use egui::{Align, Button, Layout, Popup, RichText, Role, ScrollArea, Ui, WidgetInfo};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Material, Scene};
use farfield_formats::world::{Ground, Layer, SCATTER_LAYERS, Sky, Surface, Terrain, Zone};

use super::action::{Action, Purpose, Selection, Target};
use super::edit::Edit;
use super::inspector::BUILT_IN;
use super::material::free_name;
use crate::placement::stem_of;

const ROW_HEIGHT: f32 = 20.0;

/// A row. There is one for each object, so they are cheap, and only those in sight get a widget.
enum Row {
    Item { selection: Selection, nested: bool },
    Group(Group),
}

#[derive(Clone, Copy)]
enum Group {
    Skies,
    Terrain,
    Features,
    Ground,
    Scatter,
    Materials,
    Views,
    Objects,
}

pub(super) fn ui(
    ui: &mut Ui,
    scene: &Scene,
    selected: Selection,
    controls: &Controls,
    actions: &mut Vec<Action>,
) {
    let top = |selection| [Row::Item { selection, nested: false }];
    let group = |group, count, select: fn(usize) -> Selection| {
        [Row::Group(group)].into_iter().chain(
            (0..count).map(move |index| Row::Item { selection: select(index), nested: true }),
        )
    };
    let rows: Vec<Row> = (top(Selection::Scene).into_iter())
        .chain(top(Selection::Planet))
        .chain(top(Selection::Sea))
        .chain(group(Group::Skies, scene.skies.len(), Selection::Sky))
        .chain(group(Group::Terrain, scene.terrain.layers.len(), Selection::Layer))
        .chain(group(Group::Features, scene.features.len(), Selection::Feature))
        .chain(group(Group::Ground, scene.ground.zones.len() + 1, Selection::Surface))
        .chain(group(Group::Scatter, scene.scatter.len(), Selection::Scatter))
        .chain(group(Group::Materials, scene.materials.len(), Selection::Material))
        .chain(group(Group::Views, scene.views.len(), Selection::View))
        .chain(group(Group::Objects, scene.objects.len(), Selection::Object))
        .collect();

    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = ROW_HEIGHT;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        ROW_HEIGHT,
        rows.len(),
        |ui, in_sight| {
            for row in &rows[in_sight] {
                ui.horizontal(|ui| match *row {
                    Row::Item { selection, nested } => {
                        ui.add_space(if nested { 14.0 } else { 0.0 });
                        item(ui, scene, selection, selected, actions);
                    }
                    Row::Group(group) => heading(ui, (scene, controls), group, selected, actions),
                });
            }
        },
    );
}

/// What the outliner and the inspector call it.
pub(super) fn name_of(scene: &Scene, selection: Selection) -> String {
    let or_else =
        |name: &str, fallback: String| if name.is_empty() { fallback } else { name.into() };
    match selection {
        Selection::Scene => "Scene".into(),
        Selection::Terrain => "Terrain".into(),
        Selection::Planet => "Planet".into(),
        Selection::Sea => "Sea".into(),
        Selection::Sky(index) => or_else(&scene.skies[index].name, format!("Sky {}", index + 1)),
        Selection::Layer(index) => {
            or_else(&scene.terrain.layers[index].name, format!("Layer {}", index + 1))
        }
        Selection::Feature(index) => {
            or_else(&scene.features[index].name, format!("Feature {}", index + 1))
        }
        Selection::Scatter(index) => {
            or_else(&scene.scatter[index].name, format!("Scatter {}", index + 1))
        }
        Selection::Material(index) => scene.materials[index].name.clone(),
        Selection::View(index) => or_else(&scene.views[index].name, format!("View {}", index + 1)),
        Selection::Object(index) => {
            or_else(&scene.objects[index].name, stem_of(&scene.objects[index].model))
        }
        Selection::Surface(index) => match scene.ground.zones.get(index) {
            Some(Zone { surface: Surface { material: Some(name), .. }, .. }) => {
                format!("Zone {}: {name}", index + 1)
            }
            Some(zone) if zone.surface.image.is_some() => format!("Zone {}: picture", index + 1),
            Some(zone) => format!("Zone {}: {:?}", index + 1, zone.surface.pattern),
            None => "Cliffs".into(),
        },
    }
}

fn item(
    ui: &mut Ui,
    scene: &Scene,
    selection: Selection,
    selected: Selection,
    actions: &mut Vec<Action>,
) {
    let mut name = RichText::new(name_of(scene, selection));
    name = match selection {
        Selection::Scene | Selection::Planet | Selection::Terrain | Selection::Sea => name.strong(),
        Selection::Layer(index) if !scene.terrain.layers[index].enabled => name.strikethrough(),
        Selection::Feature(index) if scene.features[index].hidden => name.strikethrough(),
        Selection::Scatter(index) if scene.scatter[index].hidden => name.strikethrough(),
        _ => name,
    };
    let button = Button::selectable(selection == selected, name).truncate();
    let response =
        ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| ui.add(button)).inner;
    if response.clicked() {
        actions.push(Action::Select(selection));
    }
    if response.double_clicked() {
        actions.push(Action::Frame);
    }
}

fn heading(
    ui: &mut Ui,
    (scene, controls): (&Scene, &Controls),
    group: Group,
    selected: Selection,
    actions: &mut Vec<Action>,
) {
    let (title, addition, has_room) = match group {
        Group::Terrain => {
            ("Terrain", "Add a layer", scene.terrain.layers.len() < *Terrain::LAYERS.end())
        }
        Group::Ground => {
            ("Ground", "Add a zone", scene.ground.zones.len() < *Ground::<AssetPath>::ZONES.end())
        }
        Group::Features => {
            ("Features", "Add a feature", scene.features.len() < *Scene::FEATURES.end())
        }
        Group::Materials => {
            ("Materials", "Add a material", scene.materials.len() < *Scene::MATERIALS.end())
        }
        Group::Scatter => {
            ("Scatter", "Add plants or rocks", scene.scatter.len() < *SCATTER_LAYERS.end())
        }
        Group::Skies => ("Skies", "Add a sky", scene.skies.len() < *Sky::STATES.end()),
        Group::Views => ("Views", "Save this view", true),
        Group::Objects => ("Objects", "Import a model", true),
    };
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let add = ui.add_enabled(has_room, Button::new("+").small()).on_hover_text(addition);
        add.widget_info(|| WidgetInfo::labeled(Role::Button, has_room, addition));
        match group {
            Group::Features => {
                drop(Popup::menu(&add).show(|ui| super::tools::add_menu(ui, actions)));
            }
            Group::Materials => {
                drop(Popup::menu(&add).show(|ui| material_menu(ui, scene, actions)));
            }
            Group::Scatter => {
                drop(Popup::menu(&add).show(|ui| super::scatter::add_menu(ui, scene, actions)));
            }
            Group::Skies => drop(Popup::menu(&add).show(|ui| super::sky::add_menu(ui, actions))),
            _ if add.clicked() => actions.extend(add_to(group, addition, scene, controls)),
            _ => {}
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| match group {
            Group::Terrain => item(ui, scene, Selection::Terrain, selected, actions),
            _ => {
                ui.add_space(ui.spacing().button_padding.x);
                ui.strong(title);
            }
        });
    });
}

fn material_menu(ui: &mut Ui, scene: &Scene, actions: &mut Vec<Action>) {
    for (kind, name) in BUILT_IN.into_iter().cycle().skip(1).take(BUILT_IN.len()) {
        let name = kind.map_or("Plain", |_| name);
        if ui.button(name).clicked() {
            let name = free_name(scene, name);
            let material = match kind {
                Some(kind) => Material::built_in(name, kind),
                None => Material { name, ..Material::default() },
            };
            actions.push(Action::edit(
                "Add a material",
                Edit::Materials([scene.materials.clone(), vec![material]].concat()),
            ));
            actions.push(Action::Select(Selection::Material(scene.materials.len())));
        }
    }
    if ui.button("From a picture…").clicked() {
        actions.push(Action::Choose(Purpose::Picture(Target::ByName)));
    }
}

fn add_to(group: Group, label: &str, scene: &Scene, controls: &Controls) -> Vec<Action> {
    let (edit, added) = match group {
        Group::Features | Group::Scatter | Group::Materials | Group::Skies => return Vec::new(),
        Group::Objects => return vec![Action::Choose(Purpose::Import)],
        Group::Terrain => {
            let (mut terrain, index) = (scene.terrain.clone(), scene.terrain.layers.len());
            let variation = terrain
                .layers
                .iter()
                .map(|layer| layer.variation.wrapping_add(1))
                .max()
                .unwrap_or(0);
            terrain.layers.push(Layer {
                name: format!("Layer {}", index + 1),
                variation,
                resolution_m: 800.0,
                height_m: 50.0,
                ..Layer::default()
            });
            (Edit::Terrain(terrain), Selection::Layer(index))
        }
        Group::Ground => {
            // The top zone had no border until now: it gets one above the border below it.
            let (mut ground, index) = (scene.ground.clone(), scene.ground.zones.len());
            let below_m = index.checked_sub(2).map_or(0.0, |below| ground.zones[below].top_m);
            ground.zones[index - 1].top_m = ground.zones[index - 1].top_m.min(below_m + 300.0);
            ground.zones.push(Zone::default());
            (Edit::Ground(ground), Selection::Surface(index))
        }
        Group::Views => {
            let mut names = (scene.views.len() + 1..).map(|number| format!("View {number}"));
            let name = names
                .find(|name| scene.views.iter().all(|view| view.name != *name))
                .unwrap_or_default();
            (
                Edit::Views([scene.views.clone(), vec![controls.view(name)]].concat()),
                Selection::View(scene.views.len()),
            )
        }
    };
    vec![Action::edit(label, edit), Action::Select(added)]
}
