//! The list of all that the scene holds.

use std::collections::BTreeSet;

use egui::{
    Align, Button, Key, Layout, Popup, RichText, ScrollArea, TextEdit, Ui, UiBuilder, vec2,
};
use farfield_formats::document::Scene;

use super::action::{Action, Addition, Picking, Purpose, Selection};
use super::commands;
use super::icons::{self, Icon};
use super::things::{self, Group};

const ROW_HEIGHT: f32 = 20.0;
const ROW_GAP: f32 = 1.0;

/// There is one for each object, so they are cheap, and only those in sight get widgets.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
enum Row {
    Item(Selection, Option<Group>),
    Heading(Group),
}

#[derive(Default)]
pub(super) struct Outliner {
    filter: String,
    /// What is being renamed, and the name so far.
    renaming: Option<(Selection, String)>,
    /// What was selected when it last looked. Anything new is brought into sight.
    followed: Option<Selection>,
}

/// What it lists.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub(super) scene: &'a Scene,
    pub(super) selection: Selection,
    pub(super) objects: &'a BTreeSet<usize>,
}

impl Listing<'_> {
    fn is_selected(&self, thing: Selection) -> bool {
        thing == self.selection
            || matches!(thing, Selection::Object(index) if self.objects.contains(&index))
    }
}

impl Outliner {
    pub(super) fn rename(&mut self, scene: &Scene, thing: Selection) {
        *self = Self { renaming: Some((thing, things::name_of(scene, thing))), ..Self::default() };
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        listing: Listing,
        folded: &mut Vec<Group>,
        actions: &mut Vec<Action>,
    ) {
        let field = ui.add(
            TextEdit::singleline(&mut self.filter).hint_text("Filter").desired_width(f32::INFINITY),
        );
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Filter the outliner"));

        let is_new = self.followed.replace(listing.selection) != Some(listing.selection);
        if is_new {
            folded.retain(|group| {
                group.members(listing.scene).all(|member| member != listing.selection)
            });
            self.renaming.take_if(|(thing, _)| *thing != listing.selection);
        }
        let rows = self.rows(listing.scene, folded);
        let revealed = rows.iter().position(|row| {
            is_new && matches!(row, Row::Item(thing, _) if *thing == listing.selection)
        });
        ui.spacing_mut().item_spacing = vec2(2.0, ROW_GAP);
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        ui.spacing_mut().button_padding = vec2(4.0, 1.0);
        ScrollArea::vertical().auto_shrink(false).animated(false).show_rows(
            ui,
            ROW_HEIGHT,
            rows.len(),
            |ui, in_sight| {
                if let Some(index) = revealed {
                    let down = (index as f32 - in_sight.start as f32) * (ROW_HEIGHT + ROW_GAP);
                    ui.scroll_to_rect(
                        egui::Rect::from_min_size(
                            ui.cursor().min + vec2(0.0, down),
                            vec2(1.0, ROW_HEIGHT),
                        ),
                        None,
                    );
                }
                for &row in &rows[in_sight] {
                    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                    let place = UiBuilder::new()
                        .max_rect(rect)
                        .layout(Layout::right_to_left(Align::Center));
                    let ui = &mut ui.new_child(place.id_salt(row));
                    match row {
                        Row::Item(thing, group) => {
                            self.item(ui, listing, (thing, group), &rows, actions);
                        }
                        Row::Heading(group) => heading(ui, listing, group, folded, actions),
                    }
                }
            },
        );
    }

    fn rows(&self, scene: &Scene, folded: &[Group]) -> Vec<Row> {
        let filter = self.filter.trim().to_lowercase();
        let passes = |thing: &Selection| {
            filter.is_empty() || things::name_of(scene, *thing).to_lowercase().contains(&filter)
        };
        let single =
            [Selection::Scene, Selection::Planet, Selection::Sea].into_iter().filter(passes);
        let mut rows: Vec<Row> = single.map(|thing| Row::Item(thing, None)).collect();
        for group in Group::ALL {
            rows.push(Row::Heading(group));
            if !filter.is_empty() || !folded.contains(&group) {
                rows.extend(
                    group.members(scene).filter(passes).map(|thing| Row::Item(thing, Some(group))),
                );
            }
            rows.pop_if(|last| !filter.is_empty() && *last == Row::Heading(group));
        }
        rows
    }

    /// From the right.
    fn item(
        &mut self,
        ui: &mut Ui,
        listing: Listing,
        (thing, group): (Selection, Option<Group>),
        rows: &[Row],
        actions: &mut Vec<Action>,
    ) {
        if self.renaming.as_ref().is_some_and(|(renamed, _)| *renamed == thing) {
            return self.name_field(ui, actions);
        }
        let (name, hidden) =
            (things::name_of(listing.scene, thing), things::is_hidden(listing.scene, thing));
        if let Some(hidden) = hidden.filter(|&hidden| {
            hidden || listing.is_selected(thing) || ui.rect_contains_pointer(ui.max_rect())
        }) {
            let (icon, verb) = if hidden { (Icon::EyeOff, "Show") } else { (Icon::Eye, "Hide") };
            let eye = icons::button(ui, icon, &format!("{verb} {name}"), ROW_HEIGHT, false)
                .on_hover_text(verb);
            actions.extend(eye.clicked().then_some(Action::Hide(Some(thing))));
        }
        let icon = match (thing, group) {
            (Selection::View(0), _) => Icon::Flag,
            (_, Some(group)) => look_of(group).0,
            (Selection::Planet, _) => Icon::Globe,
            (Selection::Sea, _) => Icon::Droplets,
            _ => Icon::Settings2,
        };
        let is_selected = listing.is_selected(thing);
        let faint = |text: RichText, is_faint: bool| {
            if is_faint && !is_selected { text.weak() } else { text }
        };
        let atoms = (
            faint(icons::glyph(icon, 12.0), true),
            faint(RichText::new(&name), hidden == Some(true)),
        );
        let row = filling(
            ui,
            if group.is_some() { 14.0 } else { 0.0 },
            Button::selectable(is_selected, atoms),
        );
        let row = icons::named(row, &name);
        if row.clicked() || row.secondary_clicked() && !is_selected {
            actions.push(picking(
                ui.input(|input| input.modifiers),
                listing.selection,
                thing,
                rows,
            ));
        }
        if row.double_clicked() && is_selected {
            actions.push(Action::Frame);
        }
        if things::is_named(thing) {
            row.context_menu(|ui| context_menu(ui, hidden, actions));
        }
    }

    fn name_field(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Some((thing, name)) = &mut self.renaming else { return };
        let id = ui.scope_id().with("renaming");
        let is_new = !ui.memory(|memory| memory.had_focus_last_frame(id) || memory.has_focus(id));
        let mut field = TextEdit::singleline(name)
            .id(id)
            .desired_width(f32::INFINITY)
            .margin(vec2(4.0, 1.0))
            .show(ui);
        ui.ctx().accesskit_node_builder(id, |node| node.set_label("New name"));
        if field.response.lost_focus() {
            let is_kept = !ui.input(|input| input.key_pressed(Key::Escape));
            actions.extend(is_kept.then(|| Action::Renamed(*thing, name.trim().into())));
            self.renaming = None;
        } else if is_new {
            field.response.request_focus();
            field
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), id);
        }
    }
}

/// The icon of its members, and the name of its + button.
fn look_of(group: Group) -> (Icon, &'static str) {
    match group {
        Group::Skies => (Icon::Sun, "Add a sky"),
        Group::Terrain => (Icon::Layers, "Add a layer"),
        Group::Features => (Icon::Mountain, "Add a feature"),
        Group::Ground => (Icon::LandPlot, "Add a zone"),
        Group::Scatter => (Icon::TreePine, "Add plants or rocks"),
        Group::Materials => (Icon::Palette, "Add a material"),
        Group::Views => (Icon::Camera, "Save this view"),
        Group::Objects => (Icon::Box, "Import a model"),
    }
}

/// A button that takes the rest of its row.
fn filling(ui: &mut Ui, indent: f32, button: Button) -> egui::Response {
    let rest = |ui: &mut Ui| {
        ui.add_space(indent);
        ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| ui.add(button.truncate()))
            .inner
    };
    ui.with_layout(Layout::left_to_right(Align::Center), rest).inner
}

/// Ctrl adds an object or takes it away, and Shift takes all that are listed between it and the last.
fn picking(
    modifiers: egui::Modifiers,
    last: Selection,
    clicked: Selection,
    rows: &[Row],
) -> Action {
    match (last, clicked) {
        (_, Selection::Object(index)) if modifiers.command => {
            Action::SelectObjects(vec![index], Picking::Toggle)
        }
        (Selection::Object(from), Selection::Object(to)) if modifiers.shift => {
            let between = rows.iter().filter_map(|row| match *row {
                Row::Item(Selection::Object(index), _) => {
                    (from.min(to)..=from.max(to)).contains(&index).then_some(index)
                }
                _ => None,
            });
            Action::SelectObjects(between.chain([to]).collect(), Picking::Also)
        }
        _ => Action::Select(clicked),
    }
}

fn context_menu(ui: &mut Ui, hidden: Option<bool>, actions: &mut Vec<Action>) {
    let hiding = hidden.map(|hidden| (if hidden { "Show" } else { "Hide" }, Action::Hide(None)));
    let usual =
        [("Rename", Action::Rename), ("Copy", Action::Copy), ("Duplicate", Action::Duplicate)];
    for (label, action) in usual.into_iter().chain(hiding).chain([("Delete", Action::Delete)]) {
        actions.extend(ui.button(label).clicked().then_some(action));
    }
}

/// From the right.
fn heading(
    ui: &mut Ui,
    listing: Listing,
    group: Group,
    folded: &mut Vec<Group>,
    actions: &mut Vec<Action>,
) {
    let (scene, addition) = (listing.scene, look_of(group).1);
    let add = ui.add_enabled_ui(commands::has_room(group, scene), |ui| {
        icons::button(ui, Icon::Plus, addition, ROW_HEIGHT, false)
    });
    let add = add.inner.on_hover_text(addition);
    let only = match group {
        Group::Terrain => Some(Action::Add(Addition::Layer)),
        Group::Ground => Some(Action::Add(Addition::Zone)),
        Group::Views => Some(Action::Add(Addition::View)),
        Group::Objects => Some(Action::Choose(Purpose::Import)),
        Group::Skies | Group::Features | Group::Scatter | Group::Materials => None,
    };
    match only {
        Some(action) => actions.extend(add.clicked().then_some(action)),
        None if group == Group::Skies => {
            drop(Popup::menu(&add).show(|ui| super::sky::add_menu(ui, actions)));
        }
        None => drop(
            Popup::menu(&add)
                .show(|ui| commands::entries(ui, &commands::of_group(group, scene), actions)),
        ),
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        let (title, is_folded) = (format!("{group:?}"), folded.contains(&group));
        let (icon, verb) =
            if is_folded { (Icon::ChevronRight, "Unfold") } else { (Icon::ChevronDown, "Fold") };
        let mut folds =
            icons::button(ui, icon, &format!("{verb} {title}"), ROW_HEIGHT - 2.0, false).clicked();
        let is_selected = group == Group::Terrain && listing.selection == Selection::Terrain;
        let text = if is_selected { RichText::new(&title) } else { RichText::new(&title).strong() };
        let count = RichText::new(if is_folded {
            group.members(scene).len().to_string()
        } else {
            String::new()
        })
        .weak();
        let row =
            icons::named(filling(ui, 0.0, Button::selectable(is_selected, (text, count))), &title);
        match group {
            Group::Terrain => {
                actions.extend(row.clicked().then_some(Action::Select(Selection::Terrain)));
            }
            _ => folds |= row.clicked(),
        }
        if folds {
            folded.retain(|&other| other != group);
            folded.extend((!is_folded).then_some(group));
        }
    });
}
