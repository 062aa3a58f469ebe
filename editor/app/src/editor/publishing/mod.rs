//! The Publish button: bakes the scene into the user's site, serves that, and looks after its versions.

mod deploying;
mod public;
mod server;
mod sharing;

use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use farfield_bake::{
    BakeContext, History, Library, Listing, PageSettings, THUMBNAIL_FILE, THUMBNAIL_PX, Version,
    zip_scene, zip_site,
};

use super::Environment;
use super::action::{Sharing, ZipScope};
use super::document::Document;
use super::log::Log;
use super::task::{Activity, Task, TaskKind};
use crate::site::{self, human_bytes};
use public::{Deployment, PublicSite};
use server::{ServerProcess, USUAL_PORT};

/// How many of the newest versions a pruning leaves.
const KEPT_VERSIONS: usize = 3;

const DEPLOYING: &str = "Deploying";

/// A scene in the user's site.
#[derive(Default)]
struct Publication {
    name: String,
    title: String,
    /// Its address relative to the site's.
    path: String,
    /// On the editor's own server.
    link: String,
    versions: Vec<Version>,
    /// The names of all scenes in the site.
    all_names: Vec<String>,
}

impl Publication {
    fn public_link(&self, public: &PublicSite) -> Option<String> {
        public.link(&self.name, &self.path)
    }
}

/// What work on the site ends with.
struct Outcome {
    publication: Publication,
    /// One that it had to start. It ends with the work, if that is cancelled.
    server: Option<ServerProcess>,
    report: Report,
}

/// What work on the site has to tell.
#[derive(Default)]
struct Report {
    note: String,
    warnings: Vec<String>,
    deployed: Option<Deployment>,
}

impl Report {
    fn of(note: impl Into<String>, warnings: impl IntoIterator<Item = String>) -> Self {
        Self { note: note.into(), warnings: warnings.into_iter().collect(), deployed: None }
    }
}

#[derive(Default)]
pub(super) struct Publisher {
    server: Option<ServerProcess>,
    /// With what the status bar calls it.
    running: Option<(&'static str, Task<Outcome>)>,
    shown: Option<Publication>,
    shows_sharing: bool,
    public: PublicSite,
}

/// What the publisher works on.
#[derive(Clone, Copy)]
pub(super) struct PublishContext<'a> {
    pub(super) ctx: &'a egui::Context,
    pub(super) document: &'a Document,
    pub(super) environment: &'a Environment,
}

impl Publisher {
    /// `home` is the folder of the editor's preferences.
    pub(super) fn new(home: &Path) -> Self {
        Self { public: PublicSite::load(home), ..Self::default() }
    }

    /// Publishes the scene as it is on screen, saved or not. It may get a new picture, which the scene's folder keeps.
    pub(super) fn publish(
        &mut self,
        context: PublishContext,
        paint: Library,
        draws_frame: bool,
    ) -> Result<()> {
        let PublishContext { document, environment, .. } = context;
        let (scene, folder, name) =
            (document.scene().clone(), document.folder().to_owned(), document.name.clone());
        let Environment { site, program, .. } = environment.clone();
        let site_url = self.public.site_url();
        self.run(context, "Publishing", self.is_shared(), move |context| {
            let baking =
                BakeContext { progress: &|share| (context.progress)(share / 2.0), ..context };
            let baked = paint.complete(&scene, &folder, baking)?;
            let page_settings = PageSettings {
                name: &name,
                title: &scene.title,
                source: Some(&folder),
                site_url: site_url.as_deref(),
            };
            let writing =
                BakeContext { progress: &|share| (context.progress)(0.5 + share / 2.0), ..context };
            let publish = || site::publish(&baked, &site, page_settings, writing);
            let (published, place) = (publish()?, site.join(&name));
            if draws_frame {
                draw_picture(&program, &place, &folder.join(THUMBNAIL_FILE))?;
                publish()?;
            }
            let [scene_size, player_size] =
                [published.scene_bytes, published.player_bytes].map(human_bytes);
            let note = format!(
                "Published {scene_size} of scene and {player_size} of player, in {}",
                place.display()
            );
            let warning = published.takeover.map(|takeover| {
                let what = site::describe_takeover(&name, takeover);
                format!(
                    "{what}. To have both, save this one under another name and publish each again"
                )
            });
            Ok(Report::of(note, warning))
        })
    }

    pub(super) fn share(&mut self, context: PublishContext, sharing: Sharing) -> Result<()> {
        let site = context.environment.site.clone();
        let history = History::of(&site, &context.document.name)?;
        ensure!(!history.versions()?.is_empty(), "this scene has not been published yet");
        self.shows_sharing = true;
        let shares = if let Sharing::OnLan(shares) = sharing { shares } else { self.is_shared() };
        let public = self.public.clone();
        let what = if matches!(sharing, Sharing::Deploy) { DEPLOYING } else { "Updating the site" };
        self.run(context, what, shares, move |context| {
            let note = match sharing {
                Sharing::Show | Sharing::OnLan(_) if shares => {
                    "Everyone on this network can open the site".into()
                }
                Sharing::Show | Sharing::OnLan(_) => "Only this computer can open the site".into(),
                Sharing::RollBack(number) => {
                    format!("The link now plays version {}", history.roll_back(Some(number))?)
                }
                Sharing::Prune => format!("Freed {}", human_bytes(history.prune(KEPT_VERSIONS)?)),
                Sharing::Zip(scope, file) => {
                    return zip(scope, &site, &history, &file, context.progress);
                }
                Sharing::Deploy => return deploy(&site, &public, context.progress),
            };
            Ok(Report::of(note, None))
        })
    }

    /// Does `work` in the background, and then sees to it that the site is served.
    fn run(
        &mut self,
        PublishContext { ctx, document, environment }: PublishContext,
        what: &'static str,
        shares: bool,
        work: impl FnOnce(BakeContext) -> Result<Report> + Send + 'static,
    ) -> Result<()> {
        let host = server::host(shares)?;
        // A new server takes the port of the last, so that open players find it.
        let port = self.server.as_ref().map_or(USUAL_PORT, |server| server.port);
        self.server.take_if(|server| server.is_shared != shares || !server.is_running());
        let (needs_server, name, own) =
            (self.server.is_none(), document.name.clone(), environment.clone());
        let title = Some(&document.scene().title)
            .filter(|title| !title.is_empty())
            .unwrap_or(&name)
            .clone();
        let work = move |context: BakeContext| {
            let (report, history) = (work(context)?, History::of(&own.site, &name)?);
            // Work that has been cancelled stops here, and opens no port.
            (context.progress)(1.0);
            let server =
                needs_server.then(|| ServerProcess::start(&own, port, shares)).transpose()?;
            let address = SocketAddr::new(host, server.as_ref().map_or(port, |server| server.port));
            let (path, versions) = (history.link(), history.versions()?);
            let link = format!("http://{address}/{path}");
            let scenes = Listing::of(&own.site)?.into_scenes();
            let all_names = scenes.into_iter().map(|scene| scene.name).collect();
            Ok(Outcome {
                publication: Publication { name, title, path, link, versions, all_names },
                server,
                report,
            })
        };
        self.running = Some((what, Task::baking(ctx, &environment.cache, work)));
        Ok(())
    }

    fn is_shared(&self) -> bool {
        self.server.as_ref().is_some_and(|server| server.is_shared)
    }

    pub(super) fn activity(&self) -> Option<Activity> {
        let (what, task) = self.running.as_ref()?;
        Some(Activity { kind: TaskKind::Publish, what: (*what).into(), percent: task.percent() })
    }

    /// The version that was published before stays.
    pub(super) fn cancel(&mut self, log: &mut Log) {
        if self.running.take().is_some() {
            log.note("Cancelled publishing");
        }
    }

    /// The site is shared only while the editor shows that it is.
    pub(super) fn hide_link(&mut self, log: &mut Log) {
        self.cancel(log);
        self.server.take_if(|server| server.is_shared);
        (self.shown, self.shows_sharing) = (None, false);
    }

    fn take_outcome(&mut self, log: &mut Log) {
        let finished = Task::finished(&mut self.running);
        if let Some((DEPLOYING, outcome)) = &finished {
            // Each try takes the place of the last among the problems.
            let failure = outcome.as_ref().err().map(|error| format!("{error:#}"));
            let earlier = std::mem::replace(&mut self.public.failure, failure);
            log.failures.retain(|text| Some(text) != earlier.as_ref());
        }
        match finished {
            Some((_, Ok(Outcome { publication, server, report }))) => {
                log.note(report.note);
                report.warnings.iter().for_each(|warning| log.warning(warning));
                if let Some(deployment) = report.deployed {
                    self.public.last = deployment;
                    self.public.save().unwrap_or_else(|error| log.error(&error));
                }
                self.server = server.or(self.server.take());
                self.shown = Some(publication);
            }
            Some((_, Err(error))) => log.error(&error),
            None => {}
        }
        // Work that was to replace the server has failed, or has been cancelled.
        if self.server.is_none() && self.running.is_none() {
            self.shown = None;
        }
    }
}

fn zip(
    scope: ZipScope,
    site: &Path,
    history: &History,
    file: &Path,
    progress: &dyn Fn(f32),
) -> Result<Report> {
    let file = if file.extension().is_some() { file.into() } else { file.with_extension("zip") };
    let archive = match scope {
        ZipScope::Site => zip_site(site, &file, progress),
        ZipScope::Scene => zip_scene(history, &file, progress),
    }?;
    let note = format!("Wrote {} ({})", file.display(), human_bytes(archive.bytes));
    Ok(Report::of(note, site::crowding_of(archive)))
}

fn deploy(site: &Path, public: &PublicSite, progress: &dyn Fn(f32)) -> Result<Report> {
    let deploy = public.deploy()?;
    let deployed = farfield_deploy::deploy(site, &deploy, progress)?;
    let note = site::describe_deploy(&deploy.target, &deployed);
    Ok(Report {
        note,
        warnings: deployed.warnings.clone(),
        deployed: Some(Deployment::new(&deploy.target, deployed)),
    })
}

fn copy_button(ui: &mut egui::Ui, label: &str, text: &str, log: &mut Log) {
    if ui.button(label).clicked() {
        ui.ctx().copy_text(text.into());
        log.note(if text.starts_with('<') { "Copied the embed code" } else { "Copied the link" });
    }
}

/// In another process, which can have a GL context of its own.
fn draw_picture(program: &Path, published: &Path, file: &Path) -> Result<()> {
    let ([width, height], mut command) = (THUMBNAIL_PX, Command::new(program));
    command
        .arg("render")
        .arg(published)
        .arg(format!("--size={width}x{height}"))
        .arg("--out")
        .arg(file);
    let output = command.output().context("the picture was not drawn")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use farfield_bake::Cache;

    use super::*;

    #[test]
    fn hiding_the_link_cancels_sharing_that_is_still_starting() {
        let ((go_on, told), (opened, news)) = (channel::<()>(), channel::<()>());
        let task = Task::baking(&egui::Context::default(), &Cache::default(), move |context| {
            _ = told.recv();
            (context.progress)(1.0);
            opened.send(())?;
            let publication = Publication::default();
            Ok(Outcome { publication, server: None, report: Report::default() })
        });
        let mut publisher = Publisher { running: Some(("Sharing", task)), ..Publisher::default() };
        publisher.hide_link(&mut Log::default());
        drop(go_on);
        assert!(news.recv().is_err() && publisher.activity().is_none());
    }
}
