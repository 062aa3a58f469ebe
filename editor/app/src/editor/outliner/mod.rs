//! The list of all that the scene holds.

mod rows;

use std::collections::HashSet;

use egui::{
    Align, Button, CursorIcon, Key, Layout, Popup, Rect, Response, RichText, ScrollArea, Sense,
    Separator, StrokeKind, TextEdit, Ui, UiBuilder, vec2,
};
use farfield_formats::document::{Group, GroupTree};

use super::action::{Action, Grouping};
use super::document::EntityId;
use super::icons::{self, Icon};
use super::plugin::{AddButton, EntityKind, Listing, Section};
use super::registry::{self, EntityRef};
use super::selection::Picking;
use super::state::EditorState;
use super::theme::ACCENT;
use super::{command, hierarchy};
use rows::{Row, Rows};

const ROW_HEIGHT: f32 = 20.0;
const ROW_GAP: f32 = 1.0;
const SEPARATOR: f32 = 7.0;

/// How far each level of the tree is indented, which is the room of a fold button.
const INDENT: f32 = 20.0;
/// The section that has the lower part of the panel to itself, so that it is always in sight.
const PINNED: &str = "Objects";
/// The share of the height that it keeps when both parts need more than they have.
const PINNED_SHARE: f32 = 0.45;

/// A row that dragged rows can be dropped on.
struct DropTarget {
    rect: Rect,
    /// `None` takes them out of their groups.
    group: Option<EntityId>,
}

#[derive(Default)]
pub(super) struct Outliner {
    filter: String,
    /// What is being renamed, and the name so far.
    renaming: Option<(EntityId, String)>,
    /// What was selected when it last looked. Anything new is brought into sight.
    followed: Option<EntityId>,
    /// The groups whose members are listed.
    open: HashSet<EntityId>,
}

struct RowContext<'a> {
    state: &'a EditorState,
    /// The titles of the sections that are folded.
    folded: &'a mut Vec<String>,
    actions: &'a mut Vec<Action>,
    /// What is to be brought into sight.
    revealed: Option<EntityId>,
    /// The row that the pointer holds.
    dragged: Option<(EntityId, Response)>,
    targets: Vec<DropTarget>,
}

impl Outliner {
    pub(super) fn rename(&mut self, entity: EntityRef) {
        (self.renaming, self.filter, self.followed) =
            (Some((entity.id, entity.label())), String::new(), None);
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

        let (scene, active) = (state.scene(), state.selection.active());
        let is_new = self.followed.replace(active) != Some(active);
        if is_new {
            let around = hierarchy::groups_around(scene, &GroupTree::of(scene), active);
            let section =
                registry::section_of(registry::kind_of(*around.last().unwrap_or(&active)));
            folded.retain(|title| section != Some(title));
            self.open.extend(around);
            self.renaming.take_if(|(id, _)| *id != active);
        }
        let (mut upper, mut pinned) = (Vec::new(), Vec::new());
        let listing = Rows::of(scene, &self.filter, &self.open);
        listing.add_top(&mut upper);
        for (_, &Section { title, .. }) in registry::sections() {
            listing.add_section(
                title,
                folded.iter().any(|folded| folded == title),
                if title == PINNED { &mut pinned } else { &mut upper },
            );
        }
        ui.spacing_mut().item_spacing = vec2(2.0, ROW_GAP);
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        ui.spacing_mut().button_padding = vec2(4.0, 1.0);
        let (height, needed) =
            (ui.available_height(), |rows: &[Row]| rows.len() as f32 * (ROW_HEIGHT + ROW_GAP));
        let upper_height =
            needed(&upper).min(height - needed(&pinned).min(height * PINNED_SHARE) - SEPARATOR);
        let mut cx = RowContext {
            state,
            folded,
            actions,
            revealed: is_new.then_some(active),
            dragged: None,
            targets: Vec::new(),
        };
        self.list(
            ui,
            ScrollArea::vertical().id_salt("upper").max_height(upper_height),
            &upper,
            &mut cx,
        );
        ui.add(Separator::default().spacing(SEPARATOR - 2.0 * ROW_GAP));
        self.list(ui, ScrollArea::vertical().id_salt("pinned"), &pinned, &mut cx);
        drop_row(ui, cx);
    }

    /// Only the rows that are in sight get widgets.
    fn list(&mut self, ui: &mut Ui, area: ScrollArea, rows: &[Row], cx: &mut RowContext) {
        let revealed =
            cx.revealed.and_then(|id| rows.iter().position(|row| row.entity() == Some(id)));
        let area = area.auto_shrink(false).min_scrolled_height(0.0).animated(false);
        area.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, in_sight| {
            if let Some(index) = revealed {
                let down = (index as f32 - in_sight.start as f32) * (ROW_HEIGHT + ROW_GAP);
                ui.scroll_to_rect(
                    Rect::from_min_size(ui.cursor().min + vec2(0.0, down), vec2(1.0, ROW_HEIGHT)),
                    None,
                );
            }
            for &row in &rows[in_sight] {
                let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                let place =
                    UiBuilder::new().max_rect(rect).layout(Layout::right_to_left(Align::Center));
                let ui = &mut ui.new_child(place.id_salt(row));
                match row {
                    Row::Entity { id, depth } => self.entity_row(ui, id, depth, rows, cx),
                    Row::Heading(title) => {
                        heading(ui, cx.state, title, cx.folded, cx.actions);
                        cx.targets
                            .extend((title == PINNED).then_some(DropTarget { rect, group: None }));
                    }
                }
            }
        });
    }

    /// Adds its widgets from the right.
    fn entity_row(
        &mut self,
        ui: &mut Ui,
        id: EntityId,
        depth: u8,
        rows: &[Row],
        RowContext { state, actions, dragged, targets, .. }: &mut RowContext,
    ) {
        if self.renaming.as_ref().is_some_and(|(renamed, _)| *renamed == id) {
            return self.name_field(ui, actions);
        }
        let Some(entity) = registry::entity(state.scene(), id) else { return };
        let (name, hidden, is_selected) =
            (entity.label(), entity.is_hidden(), state.selection.contains(id));
        let shows_eye =
            hidden == Some(true) || is_selected || ui.rect_contains_pointer(ui.max_rect());
        // The scope is there with or without the eye, or the row would get another id as a drag leaves it.
        ui.scope(|ui| {
            let Some(hidden) = hidden.filter(|_| shows_eye) else { return };
            let (icon, verb) = if hidden { (Icon::EyeOff, "Show") } else { (Icon::Eye, "Hide") };
            let eye = icons::button(ui, icon, &format!("{verb} {name}"), ROW_HEIGHT, false)
                .on_hover_text(verb);
            actions.extend(eye.clicked().then_some(Action::Hide(Some(id))));
        });
        let faint = |text: RichText, is_faint: bool| {
            if is_faint && !is_selected { text.weak() } else { text }
        };
        let atoms = (
            faint(icons::glyph(entity.kind.icon(entity.index), 12.0), true),
            faint(RichText::new(&name), hidden == Some(true)),
        );
        let row = ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let has_arrow = id.is::<Group>();
            ui.add_space(INDENT * f32::from(depth - u8::from(has_arrow)));
            if has_arrow
                && fold_button(ui, &name, !self.open.contains(&id), ROW_HEIGHT - 2.0)
                && !self.open.remove(&id)
            {
                self.open.insert(id);
            }
            filling(ui, Button::selectable(is_selected, atoms).sense(Sense::click_and_drag()))
        });
        let row = icons::named(row.inner, &name);
        if (row.dragged() || row.drag_stopped()) && entity.can_join() {
            *dragged = Some((id, row.clone()));
        }
        targets.extend(
            id.is::<Group>().then_some(DropTarget { rect: row.interact_rect, group: Some(id) }),
        );
        if row.clicked() || row.secondary_clicked() && !is_selected {
            actions.push(picking(ui.input(|input| input.modifiers), state, id, rows));
        }
        if row.double_clicked() && is_selected {
            actions.push(Action::Frame);
        }
        if entity.has_name() {
            row.context_menu(|ui| context_menu(ui, entity, actions));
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

/// A button that takes the rest of its row.
fn filling(ui: &mut Ui, button: Button) -> Response {
    ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| ui.add(button.truncate())).inner
}

/// Whether it was clicked.
fn fold_button(ui: &mut Ui, name: &str, is_folded: bool, size: f32) -> bool {
    let (icon, verb) =
        if is_folded { (Icon::ChevronRight, "Unfold") } else { (Icon::ChevronDown, "Fold") };
    icons::button(ui, icon, &format!("{verb} {name}"), size, false).clicked()
}

/// Marks the target that a row is dragged over, and puts that row into it when it is let go. A selected row brings the others.
fn drop_row(ui: &Ui, RowContext { state, actions, dragged, targets, .. }: RowContext) {
    let Some(((id, row), at)) = dragged.zip(ui.ctx().pointer_interact_pos()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    let ids = if state.selection.contains(id) { state.selection.all() } else { vec![id] };
    let is_open = |target: &DropTarget| {
        target.rect.contains(at) && target.group.is_none_or(|group| !ids.contains(&group))
    };
    if let Some(DropTarget { rect, group }) = targets.into_iter().find(is_open) {
        ui.painter().rect_stroke(rect, 3, (1.5, ACCENT), StrokeKind::Inside);
        actions.extend(row.drag_stopped().then_some(Action::Grouping(Grouping::Move(ids, group))));
    }
}

/// Among placed entities, Ctrl adds one or takes it away, and Shift adds all that are listed between
/// it and the active one.
fn picking(
    modifiers: egui::Modifiers,
    state: &EditorState,
    clicked: EntityId,
    rows: &[Row],
) -> Action {
    let active = state.selection.active();
    if !registry::is_placed(clicked) {
        return Action::Select(clicked);
    }
    if modifiers.command {
        return Action::Pick(vec![clicked], Picking::Toggle);
    }
    if !modifiers.shift || !registry::is_placed(active) {
        return Action::Select(clicked);
    }
    let listed: Vec<_> =
        rows.iter().filter_map(|row| row.entity()).filter(|&id| registry::is_placed(id)).collect();
    // The active one may be folded or filtered away. It then counts as being where its list has it.
    let order = |id| (registry::kind_of(id).info().order, state.scene().index_of(id));
    let row_of = |id| listed.iter().position(|&other| other == id);
    let to = row_of(clicked).unwrap_or_default();
    let from = row_of(active).unwrap_or_else(|| {
        let before = listed.iter().take_while(|&&id| order(id) < order(active)).count();
        if before > to { before - 1 } else { before }
    });
    Action::Pick(
        listed[from.min(to)..=from.max(to)].iter().copied().chain([clicked]).collect(),
        Picking::Also,
    )
}

fn context_menu(ui: &mut Ui, entity: EntityRef, actions: &mut Vec<Action>) {
    let hiding =
        entity.is_hidden().map(|hidden| (if hidden { "Show" } else { "Hide" }, Action::Hide(None)));
    let usual =
        [("Rename", Action::Rename), ("Copy", Action::Copy), ("Duplicate", Action::Duplicate)];
    let grouping = [
        entity.can_join().then_some(("Group", Grouping::Group)),
        entity.id.is::<Group>().then_some(("Ungroup", Grouping::Ungroup)),
        entity.group().map(|_| ("Take out of its group", Grouping::Move(vec![entity.id], None))),
    ];
    let grouping =
        grouping.into_iter().flatten().map(|(label, change)| (label, Action::Grouping(change)));
    for (label, action) in
        usual.into_iter().chain(grouping).chain(hiding).chain([("Delete", Action::Delete)])
    {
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
    if let Some((_, section)) = registry::sections().find(|(_, section)| section.title == title) {
        add_button(ui, state, section, actions);
    }
    let is_own = |kind: &&dyn EntityKind| matches!(kind.info().listing, Listing::Heading(own) if own == title);
    let own =
        registry::entities(scene, registry::kinds().find(is_own)).next().map(|entity| entity.id);
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        let is_folded = folded.iter().any(|folded| folded == title);
        let mut folds = fold_button(ui, title, is_folded, ROW_HEIGHT - 2.0);
        let is_selected = own == Some(state.selection.active());
        let text = if is_selected { RichText::new(title) } else { RichText::new(title).strong() };
        let count: usize =
            registry::kinds_in(title).iter().map(|kind| (kind.storage().count)(scene)).sum();
        let count = RichText::new(if is_folded { count.to_string() } else { String::new() }).weak();
        let row = icons::named(filling(ui, Button::selectable(is_selected, (text, count))), title);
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

fn add_button(ui: &mut Ui, state: &EditorState, section: &Section, actions: &mut Vec<Action>) {
    let has_room =
        |kind: &&dyn EntityKind| (kind.storage().count)(state.scene()) < kind.info().most;
    let has_room = registry::kinds_in(section.title).iter().any(has_room);
    let add = ui.add_enabled_ui(has_room, |ui| {
        icons::button(ui, Icon::Plus, section.add_name, ROW_HEIGHT, false)
    });
    let (add, commands) =
        (add.inner.on_hover_text(section.add_name), || registry::add_commands(section, state));
    match section.add_button {
        AddButton::RunsFirst if add.clicked() => {
            actions.extend(commands().into_iter().next().map(|first| first.action));
        }
        AddButton::RunsFirst => {}
        AddButton::ListsAll => {
            _ = Popup::menu(&add).show(|ui| command::entries(ui, commands(), actions));
        }
        AddButton::Opens(menu) => _ = Popup::menu(&add).show(|ui| menu(ui, actions)),
    }
}
