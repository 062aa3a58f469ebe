//! The docked panels of an open scene.

use egui::{Id, Ui, WidgetText};
use egui_dock::{DockArea, TabStyle, TabViewer};

use super::Project;
use crate::editor::action::{Action, Selection};
use crate::editor::layout::{Layout, Pane};
use crate::editor::log::Log;
use crate::editor::outliner::Listing;
use crate::editor::preferences::Preferences;
use crate::editor::things::Group;
use crate::editor::tools::{Mode, Snapping};
use crate::editor::{inspector, problems, steps, theme};

struct Panes<'a> {
    project: &'a mut Project,
    folded: &'a mut Vec<Group>,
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
        preferences.snapping = snapping;
    }

    fn inspector_ui(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let scene = self.document.scene();
        let paints = self.tools.mode == Mode::Brush && !matches!(self.selection, Selection::Sky(_));
        if paints && inspector::brush_ui(ui, &mut self.tools.brush, scene) {
            self.tools.keep_radius();
        }
        let subject = inspector::Subject {
            scene,
            selection: self.selection,
            objects: &self.objects,
            controls: &self.viewport.controls,
            library: &self.preview.library,
            inspects_levels: self.levels.is_some(),
        };
        inspector::ui(ui, &subject, actions);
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
        let scene = project.document.scene();
        match pane {
            Pane::Viewport => project.stage_ui(ui, snapping, log, actions),
            Pane::Inspector => project.inspector_ui(ui, actions),
            Pane::Outliner => {
                let listing =
                    Listing { scene, selection: project.selection, objects: &project.objects };
                project.outliner.ui(ui, listing, folded, actions);
            }
            Pane::Assets => project.assets.ui(
                ui,
                (&project.document, &project.preview),
                &project.cache,
                actions,
            ),
            Pane::History => steps::ui(ui, &project.document.history, actions),
            Pane::Budget => project.budget.ui(ui, scene, &project.preview, log, actions),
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
