//! The Publish button: bakes the scene into the user's site, and serves that.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use egui::mutex::Mutex;
use egui::{OpenUrl, Ui};
use farfield_bake::{Library, Oven};

use super::Environment;
use super::action::Job;
use super::document::Document;
use super::log::Log;
use super::status::Activity;
use super::task::Task;
use crate::site::{self, human_bytes};

/// Tried first, so that links stay the same from one day to the next.
const USUAL_PORT: u16 = 4780;

/// The server runs apart from the editor: whatever a visitor sends it, no work is lost.
struct ServerProcess {
    child: Child,
    url: String,
}

impl ServerProcess {
    fn start(environment: &Environment) -> Result<Self> {
        for port in [USUAL_PORT, 0] {
            let mut command = Command::new(&environment.program);
            command.arg("serve").arg(&environment.site).args([
                "--port",
                &port.to_string(),
                "--until-input-ends",
            ]);
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(if port == 0 {
                Stdio::inherit()
            } else {
                Stdio::null()
            });
            let mut server = Self {
                child: command.spawn().context("the server did not start")?,
                url: String::new(),
            };
            BufReader::new(server.child.stdout.take().context("the server has no output")?)
                .read_line(&mut server.url)?;
            server.url.truncate(server.url.trim_end().len());
            if !server.url.is_empty() {
                return Ok(server);
            }
        }
        bail!(
            "the server stopped at once; `farfield serve {}` will say why",
            environment.site.display()
        )
    }

    fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }
}

impl Drop for ServerProcess {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

struct Publication {
    link: String,
    summary: String,
}

#[derive(Default)]
pub(super) struct Publisher {
    server: Arc<Mutex<Option<ServerProcess>>>,
    running: Option<((), Task<Publication>)>,
    shown: Option<Publication>,
}

impl Publisher {
    /// Publishes the scene as it is on screen, saved or not.
    pub(super) fn start(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        paint: Library,
        environment: &Environment,
    ) {
        let (scene, folder, name) =
            (document.scene().clone(), document.folder().to_owned(), document.name.clone());
        let (server, environment) = (self.server.clone(), environment.clone());
        let cache = environment.cache.clone();
        let work = move |oven: Oven| {
            let published = site::publish(
                &scene,
                &paint.complete(
                    &scene,
                    &folder,
                    Oven { progress: &|share| (oven.progress)(share / 2.0), ..oven },
                )?,
                &name,
                &environment.site,
                &|share| (oven.progress)(0.5 + share / 2.0),
            )?;
            let alive = server
                .lock()
                .take()
                .and_then(|mut process| process.is_running().then_some(process));
            let process = alive.map_or_else(|| ServerProcess::start(&environment), Ok)?;
            let link = format!("{}{}", server.lock().insert(process).url, published.link);
            let [scene_size, player_size] =
                [published.scene_bytes, published.player_bytes].map(human_bytes);
            let place = environment.site.join(name);
            Ok(Publication {
                link,
                summary: format!(
                    "{scene_size} of scene and {player_size} of player, in {}",
                    place.display()
                ),
            })
        };
        (self.shown, self.running) = (None, Some(((), Task::baking(ctx, &cache, work))));
    }

    pub(super) fn activity(&self) -> Option<Activity> {
        let ((), task) = self.running.as_ref()?;
        Some(Activity { job: Job::Publish, what: "Publishing".into(), percent: task.percent() })
    }

    /// The version that was published before stays.
    pub(super) fn cancel(&mut self) {
        self.running = None;
    }

    pub(super) fn hide_link(&mut self) {
        self.shown = None;
    }

    /// The bar with the link, once there is one.
    pub(super) fn ui(&mut self, ui: &mut Ui, log: &mut Log) {
        match Task::finished(&mut self.running) {
            Some(((), Ok(publication))) => {
                log.note(format!("Published {}", publication.summary));
                self.shown = Some(publication);
            }
            Some(((), Err(error))) => log.error(&error),
            None => {}
        }
        let Some(Publication { link, .. }) = &self.shown else { return };
        let frame = egui::Frame::side_top_panel(ui.style())
            .fill(
                ui.visuals()
                    .panel_fill
                    .to_opaque()
                    .lerp_to_gamma(egui::Color32::from_rgb(0x20, 0xb0, 0x60), 0.2),
            )
            .inner_margin(7);
        let row = |ui: &mut Ui| {
            ui.strong("Your world is at");
            ui.hyperlink(link);
            if ui.button("Open in browser").clicked() {
                ui.ctx().open_url(OpenUrl::new_tab(link));
            }
            if ui.button("Copy link").clicked() {
                ui.ctx().copy_text(link.clone());
                log.note("Copied the link");
            }
            ui.weak("It plays on this computer while the editor is open.");
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.button("Close").clicked()
            })
            .inner
        };
        if egui::Panel::top("link").frame(frame).show(ui, |ui| ui.horizontal(row).inner).inner {
            self.hide_link();
        }
    }
}
