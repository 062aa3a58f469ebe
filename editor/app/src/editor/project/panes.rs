//! The docked panels of an open scene.

use egui::{Id, Ui, WidgetText};
use egui_dock::{DockArea, DockState, TabStyle, TabViewer};

use super::Project;
use crate::editor::action::Action;
use crate::editor::layout::Layout;
use crate::editor::log::Log;
use crate::editor::panes::Pane;
use crate::editor::plugin::ViewContext;
use crate::editor::preferences::Preferences;
use crate::editor::snapping::Snapping;
use crate::editor::theme::Theme;
use crate::editor::viewport::{Backdrop, ToolInput};
use crate::editor::{history_panel, inspector, problems, registry, theme};

/// With this much height, the Assets panel need not make way for the view above it.
const TALL_WINDOW: f32 = 900.0;

struct Panes<'a> {
    project: &'a mut Project,
    folded: &'a mut Vec<String>,
    snapping: &'a mut Snapping,
    log: &'a mut Log,
    actions: &'a mut Vec<Action>,
}

impl Project {
    pub(in crate::editor) fn ui(
        &mut self,
        ui: &mut Ui,
        preferences: &mut Preferences,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        let mut snapping = preferences.snapping;
        let Layout { dock, folded } = preferences.layout_mut();
        for (_, leaf) in dock.iter_leaves_mut() {
            leaf.tab_bar_hidden = leaf.tabs == [Pane::Viewport];
        }
        let wants_height = std::mem::take(&mut self.state.viewport.wants_height);
        let folds_assets = wants_height && ui.available_height() < TALL_WINDOW;
        fold_assets(dock, folds_assets);
        DockArea::new(dock)
            .tab_context_menus(false)
            .style(theme::dock_style(ui.style()))
            .hidable_tab_bars(true)
            .show_leaf_close_all_buttons(false)
            .show_leaf_collapse_buttons(false)
            .show_inside(
                ui,
                &mut Panes { project: self, folded, snapping: &mut snapping, log, actions },
            );
        // The layout that is remembered has nothing folded.
        fold_assets(dock, false);
        if self.state.viewport.wants_height != wants_height {
            ui.ctx().request_repaint();
        }
        preferences.snapping = snapping;
    }

    /// Call it before any panel. In the translucent theme, the world is then drawn under them all.
    pub(in crate::editor) fn lay_backdrop(&mut self, ui: &Ui, theme: Theme) {
        // Laying it fills the window with the panels' colour, which every theme wants.
        let backdrop = Backdrop::lay(ui);
        self.state.viewport.backdrop = (theme == Theme::Translucent).then_some(backdrop);
    }

    /// Only the world.
    pub(in crate::editor) fn bare_ui(&mut self, ui: &mut Ui, log: &mut Log) {
        self.state.viewport.backdrop = None;
        if !self.play_mode_ui(ui, log) {
            self.state.viewport.ui(ui, ToolInput { hint: Some(""), has_left_button: false }, log);
        }
    }

    /// The scene view, or what play mode or the selected entity shows in its place.
    fn viewport_ui(
        &mut self,
        ui: &mut Ui,
        snapping: &mut Snapping,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        if self.play_mode_ui(ui, log) {
            return;
        }
        let kind = registry::active(&self.state).kind;
        let (view, resources) = &mut ViewContext::split(&mut self.state, log, actions);
        if !kind.view(ui, view, resources) {
            self.scene_view.ui(ui, &mut self.state, snapping, log, actions);
        }
    }
}

/// Folds the Assets panel down to its tab, or unfolds it.
fn fold_assets(dock: &mut DockState<Pane>, is_folded: bool) {
    for (_, leaf) in dock.iter_leaves_mut() {
        leaf.collapsed = is_folded && leaf.tabs.get(leaf.active.0) == Some(&Pane::Assets);
    }
}

impl TabViewer for Panes<'_> {
    type Tab = Pane;

    fn id(&mut self, pane: &mut Pane) -> Id {
        Id::unique("pane").with(*pane)
    }

    fn title(&mut self, pane: &mut Pane) -> WidgetText {
        pane.title().into()
    }

    fn ui(&mut self, ui: &mut Ui, pane: &mut Pane) {
        let Self { project, folded, snapping, log, actions } = self;
        let ui = &mut ui
            .new_child(egui::UiBuilder::new().layout(egui::Layout::top_down(egui::Align::LEFT)));
        let state = &project.state;
        match pane {
            Pane::Viewport => project.viewport_ui(ui, snapping, log, actions),
            Pane::Inspector => inspector::ui(ui, &mut project.state, actions),
            Pane::Outliner => project.outliner.ui(ui, state, folded, actions),
            Pane::Assets => project.assets.ui(ui, state, &project.cache, actions),
            Pane::History => history_panel::ui(ui, &state.document.history, actions),
            Pane::Budget => project.budget.ui(ui, &state.document, &state.preview, log, actions),
            Pane::Problems => problems::ui(ui, &project.problems(), log, actions),
            Pane::Messages => log.ui(ui),
        }
    }

    fn is_closeable(&self, pane: &Pane) -> bool {
        *pane != Pane::Viewport
    }

    fn allowed_in_windows(&self, pane: &mut Pane) -> bool {
        *pane != Pane::Viewport
    }

    fn clear_background(&self, pane: &Pane) -> bool {
        *pane != Pane::Viewport
    }

    fn scroll_bars(&self, _: &Pane) -> [bool; 2] {
        [false; 2]
    }

    fn tab_style_override(&self, pane: &Pane, style: &TabStyle) -> Option<TabStyle> {
        let mut style = style.clone();
        style.tab_body.inner_margin = egui::Margin::ZERO;
        (*pane == Pane::Viewport).then_some(style)
    }
}
