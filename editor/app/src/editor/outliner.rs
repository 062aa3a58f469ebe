//! The list of all that the scene holds.

use egui::{
    Align, Button, Key, Layout, Popup, RichText, ScrollArea, TextEdit, Ui, UiBuilder, vec2,
};

use super::action::Action;
use super::command;
use super::document::{EditorScene, EntityId};
use super::icons::{self, Icon};
use super::plugin::{AddButton, EntityKind, Listing, Section};
use super::registry::{self, EntityRef};
use super::selection::Picking;
use super::state::EditorState;

const ROW_HEIGHT: f32 = 20.0;
const ROW_GAP: f32 = 1.0;

/// There is one for each entity, so they are cheap, and only those in sight get widgets.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
enum Row {
    Entity(EntityId),
    /// With the title of its section.
    Heading(&'static str),
}

#[derive(Default)]
pub(super) struct Outliner {
    filter: String,
    /// What is being renamed, and the name so far.
    renaming: Option<(EntityId, String)>,
    /// What was selected when it last looked. Anything new is brought into sight.
    followed: Option<EntityId>,
}

impl Outliner {
    pub(super) fn rename(&mut self, entity: EntityRef) {
        *self = Self { renaming: Some((entity.id, entity.label())), ..Self::default() };
    }

    /// `folded` has the titles of the sections that are folded.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        state: &EditorState,
        folded: &mut Vec<String>,
        actions: &mut Vec<Action>,
    ) {
        let field = ui.add(
            TextEdit::singleline(&mut self.filter).hint_text("Filter").desired_width(f32::INFINITY),
        );
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Filter the outliner"));

        let active = state.selection.active();
        let is_new = self.followed.replace(active) != Some(active);
        if is_new {
            folded.retain(|title| section_of(registry::kind_of(active)) != Some(title));
            self.renaming.take_if(|(id, _)| *id != active);
        }
        let rows = self.rows(state.scene(), folded);
        let revealed =
            if is_new { rows.iter().position(|&row| row == Row::Entity(active)) } else { None };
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
                        Row::Entity(id) => self.entity_row(ui, state, id, &rows, actions),
                        Row::Heading(title) => heading(ui, state, title, folded, actions),
                    }
                }
            },
        );
    }

    fn rows(&self, scene: &EditorScene, folded: &[String]) -> Vec<Row> {
        let filter = self.filter.trim().to_lowercase();
        let rows_of = |kinds: Vec<_>| {
            let passes = |entity: &EntityRef| {
                filter.is_empty() || entity.label().to_lowercase().contains(&filter)
            };
            registry::entities(scene, kinds).filter(passes).map(|entity| Row::Entity(entity.id))
        };
        let top = registry::kinds().filter(|kind| matches!(kind.info().listing, Listing::Top));
        let mut rows: Vec<Row> = rows_of(top.collect()).collect();
        for (_, &Section { title, .. }) in registry::sections() {
            rows.push(Row::Heading(title));
            if !filter.is_empty() || folded.iter().all(|folded| folded != title) {
                rows.extend(rows_of(kinds_in(title)));
            }
            rows.pop_if(|last| !filter.is_empty() && *last == Row::Heading(title));
        }
        rows
    }

    /// Adds its widgets from the right.
    fn entity_row(
        &mut self,
        ui: &mut Ui,
        state: &EditorState,
        id: EntityId,
        rows: &[Row],
        actions: &mut Vec<Action>,
    ) {
        if self.renaming.as_ref().is_some_and(|(renamed, _)| *renamed == id) {
            return self.name_field(ui, actions);
        }
        let Some(entity) = registry::entity(state.scene(), id) else { return };
        let (name, hidden, is_selected) =
            (entity.label(), entity.is_hidden(), state.selection.contains(id));
        if let Some(hidden) = hidden
            && (hidden || is_selected || ui.rect_contains_pointer(ui.max_rect()))
        {
            let (icon, verb) = if hidden { (Icon::EyeOff, "Show") } else { (Icon::Eye, "Hide") };
            let eye = icons::button(ui, icon, &format!("{verb} {name}"), ROW_HEIGHT, false)
                .on_hover_text(verb);
            actions.extend(eye.clicked().then_some(Action::Hide(Some(id))));
        }
        let faint = |text: RichText, is_faint: bool| {
            if is_faint && !is_selected { text.weak() } else { text }
        };
        let atoms = (
            faint(icons::glyph(entity.kind.icon(entity.index), 12.0), true),
            faint(RichText::new(&name), hidden == Some(true)),
        );
        let row = filling(
            ui,
            if section_of(entity.kind).is_some() { 14.0 } else { 0.0 },
            Button::selectable(is_selected, atoms),
        );
        let row = icons::named(row, &name);
        if row.clicked() || row.secondary_clicked() && !is_selected {
            actions.push(picking(ui.input(|input| input.modifiers), state, id, rows));
        }
        if row.double_clicked() && is_selected {
            actions.push(Action::Frame);
        }
        if entity.has_name() {
            row.context_menu(|ui| context_menu(ui, hidden, actions));
        }
    }

    fn name_field(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Some((renamed, name)) = &mut self.renaming else { return };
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
            actions.extend(is_kept.then(|| Action::Renamed(*renamed, name.trim().into())));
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

/// The title of the section that lists a kind.
fn section_of(kind: &dyn EntityKind) -> Option<&'static str> {
    match kind.info().listing {
        Listing::Section(Section { title, .. }) | Listing::Under(title) => Some(title),
        Listing::Top | Listing::Heading(_) => None,
    }
}

fn kinds_in(title: &str) -> Vec<&'static dyn EntityKind> {
    registry::kinds().filter(|&kind| section_of(kind) == Some(title)).collect()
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

/// Among placed entities, Ctrl adds one or takes it away, and Shift adds all that are listed between
/// it and the active one.
fn picking(
    modifiers: egui::Modifiers,
    state: &EditorState,
    clicked: EntityId,
    rows: &[Row],
) -> Action {
    // Rows can be folded or filtered away, so the ends are compared by their places in the whole list.
    let place = |id| {
        registry::is_placed(id)
            .then(|| (registry::kind_of(id).info().order, state.scene().index_of(id)))
    };
    match (place(state.selection.active()), place(clicked)) {
        (_, Some(_)) if modifiers.command => Action::Pick(vec![clicked], Picking::Toggle),
        (Some(from), Some(to)) if modifiers.shift => {
            let between = rows.iter().filter_map(|row| match *row {
                Row::Entity(id) => {
                    (from.min(to)..=from.max(to)).contains(&place(id)?).then_some(id)
                }
                Row::Heading(_) => None,
            });
            Action::Pick(between.chain([clicked]).collect(), Picking::Also)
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

/// Adds its widgets from the right.
fn heading(
    ui: &mut Ui,
    state: &EditorState,
    title: &'static str,
    folded: &mut Vec<String>,
    actions: &mut Vec<Action>,
) {
    let scene = state.scene();
    if let Some((kind, section)) = registry::sections().find(|(_, section)| section.title == title)
    {
        add_button(ui, scene, kind, section, actions);
    }
    let is_own = |kind: &&dyn EntityKind| matches!(kind.info().listing, Listing::Heading(own) if own == title);
    let own =
        registry::entities(scene, registry::kinds().find(is_own)).next().map(|entity| entity.id);
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        let is_folded = folded.iter().any(|folded| folded == title);
        let (icon, verb) =
            if is_folded { (Icon::ChevronRight, "Unfold") } else { (Icon::ChevronDown, "Fold") };
        let mut folds =
            icons::button(ui, icon, &format!("{verb} {title}"), ROW_HEIGHT - 2.0, false).clicked();
        let is_selected = own == Some(state.selection.active());
        let text = if is_selected { RichText::new(title) } else { RichText::new(title).strong() };
        let count: usize = kinds_in(title).iter().map(|kind| (kind.storage().count)(scene)).sum();
        let count = RichText::new(if is_folded { count.to_string() } else { String::new() }).weak();
        let row =
            icons::named(filling(ui, 0.0, Button::selectable(is_selected, (text, count))), title);
        match own {
            Some(id) => actions.extend(row.clicked().then_some(Action::Select(id))),
            None => folds |= row.clicked(),
        }
        if folds {
            folded.retain(|other| other != title);
            folded.extend((!is_folded).then(|| title.into()));
        }
    });
}

fn add_button(
    ui: &mut Ui,
    scene: &EditorScene,
    kind: &dyn EntityKind,
    section: &Section,
    actions: &mut Vec<Action>,
) {
    let has_room = (kind.storage().count)(scene) < kind.info().most;
    let add = ui.add_enabled_ui(has_room, |ui| {
        icons::button(ui, Icon::Plus, section.add_name, ROW_HEIGHT, false)
    });
    let add = add.inner.on_hover_text(section.add_name);
    match section.add_button {
        AddButton::RunsFirst if add.clicked() => {
            actions.extend(kind.add_commands(scene).into_iter().next().map(|first| first.action));
        }
        AddButton::RunsFirst => {}
        AddButton::ListsAll => {
            Popup::menu(&add).show(|ui| command::entries(ui, kind.add_commands(scene), actions));
        }
        AddButton::Opens(menu) => _ = Popup::menu(&add).show(|ui| menu(ui, actions)),
    }
}
