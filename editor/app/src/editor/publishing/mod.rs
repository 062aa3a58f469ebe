//! The Publish button: bakes the scene into the user's site, serves that, and looks after its versions.

mod server;
mod sharing;

use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use egui::mutex::Mutex;
use farfield_bake::{Billing, History, Library, Oven, THUMBNAIL_FILE, Version, zip_site};

use super::Environment;
use super::action::{Job, Sharing};
use super::document::Document;
use super::log::Log;
use super::status::Activity;
use super::task::Task;
use crate::site::{self, human_bytes};
use server::ServerProcess;

/// How many of the newest versions a pruning leaves.
const KEPT_VERSIONS: usize = 3;

struct Publication {
    link: String,
    /// Whether other computers can open it.
    is_shared: bool,
    versions: Vec<Version>,
}

#[derive(Clone, Copy, PartialEq)]
enum Chore {
    Publishing,
    Sharing,
}

#[derive(Default)]
pub(super) struct Publisher {
    server: Arc<Mutex<Option<ServerProcess>>>,
    /// It ends with a note for the log.
    running: Option<(Chore, Task<(Publication, String)>)>,
    shown: Option<Publication>,
    shows_sharing: bool,
}

/// What the publisher works on.
#[derive(Clone, Copy)]
pub(super) struct Desk<'a> {
    pub(super) ctx: &'a egui::Context,
    pub(super) document: &'a Document,
    pub(super) environment: &'a Environment,
}

impl Publisher {
    /// Publishes the scene as it is on screen, saved or not. It may get a new picture, which the scene's folder keeps.
    pub(super) fn publish(&mut self, desk: Desk, paint: Library, draws_picture: bool) {
        let Desk { document, environment, .. } = desk;
        let (scene, folder, name) =
            (document.scene().clone(), document.folder().to_owned(), document.name.clone());
        let Environment { site, program, .. } = environment.clone();
        self.run(desk, Chore::Publishing, self.is_shared(), move |oven| {
            let baking = Oven { progress: &|share| (oven.progress)(share / 2.0), ..oven };
            let baked = paint.complete(&scene, &folder, baking)?;
            let billing =
                Billing { name: &name, title: &scene.title, source: Some(&folder), site_url: None };
            let publish = || {
                site::publish(&baked, &site, billing, &|share| (oven.progress)(0.5 + share / 2.0))
            };
            let (published, place) = (publish()?, site.join(&name));
            if draws_picture {
                draw_picture(&program, &place, &folder.join(THUMBNAIL_FILE))?;
                publish()?;
            }
            let [scene_size, player_size] =
                [published.scene_bytes, published.player_bytes].map(human_bytes);
            Ok(format!(
                "Published {scene_size} of scene and {player_size} of player, in {}",
                place.display()
            ))
        });
    }

    pub(super) fn share(&mut self, desk: Desk, sharing: Sharing) -> Result<()> {
        let site = desk.environment.site.clone();
        let history = History::of(&site, &desk.document.name)?;
        ensure!(!history.versions()?.is_empty(), "this scene has not been published yet");
        self.shows_sharing = true;
        let shares = if let Sharing::OnLan(shares) = sharing { shares } else { self.is_shared() };
        self.run(desk, Chore::Sharing, shares, move |oven| {
            Ok(match sharing {
                Sharing::Show | Sharing::OnLan(_) if shares => {
                    "Everyone on this network can open the site".into()
                }
                Sharing::Show | Sharing::OnLan(_) => "Only this computer can open the site".into(),
                Sharing::RollBack(number) => {
                    format!("The link now plays version {}", history.roll_back(Some(number))?)
                }
                Sharing::Prune => format!("Freed {}", human_bytes(history.prune(KEPT_VERSIONS)?)),
                Sharing::Zip(file) => {
                    let file =
                        if file.extension().is_some() { file } else { file.with_extension("zip") };
                    format!(
                        "Wrote {} ({})",
                        file.display(),
                        human_bytes(zip_site(&site, &file, oven.progress)?)
                    )
                }
            })
        });
        Ok(())
    }

    /// Does `work` in the background, and then sees to it that the site is served.
    fn run(
        &mut self,
        Desk { ctx, document, environment }: Desk,
        chore: Chore,
        shares: bool,
        work: impl FnOnce(Oven) -> Result<String> + Send + 'static,
    ) {
        let (server, name, own) = (self.server.clone(), document.name.clone(), environment.clone());
        let work = move |oven: Oven| {
            let (note, history) = (work(oven)?, History::of(&own.site, &name)?);
            let link = ServerProcess::ensure(&mut server.lock(), &own, shares)? + &history.link();
            Ok((Publication { link, is_shared: shares, versions: history.versions()? }, note))
        };
        self.running = Some((chore, Task::baking(ctx, &environment.cache, work)));
    }

    fn is_shared(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.is_shared)
    }

    pub(super) fn activity(&self) -> Option<Activity> {
        let (chore, task) = self.running.as_ref()?;
        let what = if *chore == Chore::Publishing { "Publishing" } else { "Updating the site" };
        Some(Activity { job: Job::Publish, what: what.into(), percent: task.percent() })
    }

    /// The version that was published before stays.
    pub(super) fn cancel(&mut self) {
        // The work may yet open the server to the network, and nothing would show that.
        if self.running.take().is_some_and(|(chore, _)| chore == Chore::Sharing) {
            (self.server, self.shown) = (Arc::default(), None);
        }
    }

    /// The site is shared only while the editor shows that it is.
    pub(super) fn hide_link(&mut self) {
        if self.is_shared() {
            self.server = Arc::default();
        }
        (self.shown, self.shows_sharing) = (None, false);
    }

    fn take_outcome(&mut self, log: &mut Log) {
        match Task::finished(&mut self.running) {
            Some((_, Ok((publication, note)))) => {
                log.note(note);
                self.shown = Some(publication);
            }
            Some((_, Err(error))) => log.error(&error),
            None => {}
        }
    }
}

/// In another process, which can have a GL context of its own.
fn draw_picture(program: &Path, published: &Path, file: &Path) -> Result<()> {
    let mut command = Command::new(program);
    command.arg("render").arg(published).arg("--size=800x450").arg("--out").arg(file);
    let output = command.output().context("the picture was not drawn")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}
