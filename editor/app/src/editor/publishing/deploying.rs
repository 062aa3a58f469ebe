//! The part of the Sharing window that puts the site on the web.

use egui::{Align, Button, Grid, Layout, TextEdit, Ui};
use farfield_deploy::DEFAULT_BRANCH;

use super::public::{PublicSite, embed_code};
use super::{Publication, copy_button};
use crate::editor::action::{Action, Sharing};
use crate::editor::log::Log;

pub(super) fn ui(
    ui: &mut Ui,
    public: &mut PublicSite,
    shown: &Publication,
    log: &mut Log,
    actions: &mut Vec<Action>,
) {
    ui.strong("On the web");
    if shown.all_names.len() > 1 {
        let names = shown.all_names.join(", ");
        ui.label(format!("Deploy makes your site public, with every scene in it: {names}."));
    }
    let mut is_changed = settings_ui(ui, public);
    ui.horizontal(|ui| {
        let deploy = ui.add_enabled(!public.target.trim().is_empty(), Button::new("Deploy"));
        let hint = "Sends what is new of every scene that you have published";
        if deploy.on_hover_text(hint).on_disabled_hover_text("Say where to send it first").clicked()
        {
            actions.push(Action::Share(Sharing::Deploy));
        }
        let current = shown.versions.iter().find(|version| version.is_current);
        match public.deployed(&shown.name).map(|scene| scene.version) {
            None => ui.weak("This scene has not been deployed."),
            Some(Some(number)) if current.is_some_and(|current| current.number != number) => ui
                .colored_label(
                    ui.visuals().warn_fg_color,
                    format!("Visitors still get version {number}."),
                ),
            Some(_) => ui.weak("The host has the current version."),
        }
    });
    let prunes = ui.checkbox(&mut public.prunes, "Remove there what I have removed here");
    is_changed |=
        prunes.on_hover_text("Only files that an earlier deploy put there are removed").changed();
    if is_changed && let Err(error) = public.save() {
        log.error(&error);
    }
    match &public.failure {
        Some(failure) => {
            ui.colored_label(ui.visuals().error_fg_color, format!("Not deployed: {failure}"));
        }
        None => {
            for warning in public.warnings() {
                ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {warning}"));
            }
        }
    }
    let Some(link) = shown.public_link(public) else { return };
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            copy_button(ui, "Copy public link", &link, log);
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.hyperlink(&link));
        });
    });
    let code = embed_code(&link, &shown.title);
    ui.horizontal(|ui| {
        let label = ui.label("Embed code");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            copy_button(ui, "Copy embed code", &code, log);
            ui.add(TextEdit::singleline(&mut &*code).code_editor().desired_width(f32::INFINITY))
                .labelled_by(label.id)
                .on_hover_text("Paste this into a page's HTML. It shows the world at 16:9, up to 960 pixels wide");
        });
    });
}

/// Returns whether the user has finished changing one of them.
fn settings_ui(ui: &mut Ui, public: &mut PublicSite) -> bool {
    let (mut is_changed, is_git) = (false, public.is_git());
    Grid::new("public site").num_columns(2).show(ui, |ui| {
        let mut field = |label: &str, text: &mut String, example: &str, help: &str| {
            let label = ui.label(label).on_hover_text(help);
            let edit = TextEdit::singleline(text).id_salt(example).hint_text(example);
            let edit = ui.add(edit.desired_width(f32::INFINITY)).labelled_by(label.id);
            is_changed |= edit.on_hover_text(help).lost_focus();
            ui.end_row();
        };
        field(
            "Send to",
            &mut public.target,
            "s3://BUCKET/PATH, or a git URL",
            "A bucket's keys come from ~/.aws or the environment, and git signs in as it does in a terminal",
        );
        if is_git {
            field("Branch", &mut public.branch, DEFAULT_BRANCH, "The branch that the Pages host serves");
        }
        field(
            "Public address",
            &mut public.address,
            "optional: https://example.com/worlds/",
            "Where visitors find the site, if that is not the bucket's own address or that of GitHub Pages",
        );
    });
    is_changed
}
