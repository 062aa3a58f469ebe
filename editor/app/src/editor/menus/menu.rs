//! The menu bar.

use egui::{Align, Button, Layout, MenuBar, Ui, vec2};

use super::{Menu, MenuContext};
use crate::editor::action::{Action, PlayMode, WindowAction};
use crate::editor::command::entries;
use crate::editor::icons::{self, Icon};
use crate::editor::key_names;
use crate::editor::panes::Workspace;
use crate::editor::project::Project;
use crate::editor::theme::primary_button;

pub(in crate::editor) fn menu_bar(
    ui: &mut Ui,
    menu_context: MenuContext,
    actions: &mut Vec<Action>,
) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.set_min_height(24.0);
        for menu in Menu::ALL {
            if menu_context.project.is_some() || matches!(menu, Menu::File | Menu::Window) {
                ui.menu_button(format!("{menu:?}"), |ui| {
                    entries(ui, menu.commands(menu_context), actions);
                });
            }
        }
        let Some(project) = menu_context.project else { return };
        ui.add(egui::Separator::default().spacing(18.0));
        for workspace in Workspace::ALL {
            let tab = ui.selectable_label(
                menu_context.preferences.workspace == workspace,
                format!("{workspace:?}"),
            );
            let name = format!("{workspace:?} workspace");
            if icons::named(tab, &name).on_hover_text(name).clicked() {
                actions.push(Action::Window(WindowAction::Workspace(workspace)));
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            buttons(ui, project, menu_context.is_publishing, actions);
        });
    });
}

/// Adds the bar's buttons from the right.
fn buttons(ui: &mut Ui, project: &Project, is_publishing: bool, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 6.0;
    let publish =
        ui.add_enabled(!is_publishing, primary_button("Publish").min_size(vec2(84.0, 24.0)));
    if publish.on_hover_text("Bake the scene, serve it, and show its link").clicked() {
        actions.push(Action::Publish { draws_frame: false });
    }
    let has_views = project.state.scene().views.len() > 1;
    for (mode, icon, name, help) in [
        (PlayMode::Play, Icon::Play, "Play", "Try the scene as a visitor. F5"),
        (PlayMode::Tour, Icon::Route, "Tour", "Fly through the saved views. F6"),
    ] {
        let is_on = project.is_playing(mode);
        let (icon, name) = if is_on { (Icon::Square, "Stop") } else { (icon, name) };
        let button =
            Button::selectable(is_on, (icons::glyph(icon, 13.0), name)).min_size(vec2(0.0, 24.0));
        let button =
            icons::named(ui.add_enabled(mode == PlayMode::Play || has_views, button), name);
        if button
            .on_hover_text(help)
            .on_disabled_hover_text("A tour takes two saved views")
            .clicked()
        {
            actions.push(Action::TogglePlayMode(mode));
        }
    }
    if icons::button(ui, Icon::Search, "Search", 24.0, false)
        .on_hover_text(key_names::localised("Search commands. Ctrl+K"))
        .clicked()
    {
        actions.push(Action::Window(WindowAction::Search));
    }
    ui.centered_and_justified(|ui| {
        ui.add(egui::Label::new(egui::RichText::new(project.caption()).weak()).truncate())
    });
}
