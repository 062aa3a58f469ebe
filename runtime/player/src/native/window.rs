//! The native player's window.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use farfield_formats::stream::{BlobId, Manifest};
use glutin_winit::GlWindow;
use image::RgbaImage;
use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::keyboard::{Key, NamedKey};
use winit::window::WindowId;

use super::session::{PlayOptions, Session, Supply};
use super::{Loader, Source, has_display};

/// Plays a scene in a window until that is closed, and goes over to each new version.
pub fn play(source: Source, options: PlayOptions) -> Result<Option<RgbaImage>> {
    let shown = source.pointer()?.manifest;
    let world = source.manifest_named(shown)?;
    ensure!(
        has_display(),
        "there is no display to open a window on; `farfield render` draws without one"
    );
    let events = EventLoop::with_user_event().build()?;
    let mut app = App {
        waiting: Some(world),
        waker: events.create_proxy(),
        source,
        options,
        watching: Arc::default(),
        session: None,
        outcome: Ok(None),
    };
    app.watch(shown);
    events.run_app(&mut app)?;
    app.outcome
}

enum News {
    WorkIsDone,
    Version(Result<Box<Manifest>>),
    Scene(Result<Box<OtherScene>>),
}

/// One that an action has asked for.
struct OtherScene {
    name: String,
    source: Source,
    /// Of its manifest.
    id: BlobId,
    world: Manifest,
}

struct App {
    /// Until the system lets a window open.
    waiting: Option<Manifest>,
    waker: EventLoopProxy<News>,
    source: Source,
    options: PlayOptions,
    /// The thread that watches `source` for versions ends when this is dropped.
    watching: Arc<()>,
    session: Option<Session>,
    outcome: Result<Option<RgbaImage>>,
}

impl App {
    fn finish(&mut self, events: &ActiveEventLoop, outcome: Result<Option<RgbaImage>>) {
        (self.outcome, self.session) = (outcome, None);
        events.exit();
    }

    fn supply(&self) -> Supply {
        let waker = self.waker.clone();
        // Sending fails only once the window has closed.
        let wake = move || _ = waker.send_event(News::WorkIsDone);
        let blobs = self.source.clone().blobs();
        // A screenshot is for a script, which must not wait for good.
        let loader = match self.options.capture {
            true => Loader::new(blobs.clone(), wake.clone()),
            false => Loader::new(self.source.clone().blobs_in_one_try(), wake.clone()).retrying(),
        };
        Supply { loader, blobs, wake: Box::new(wake) }
    }

    /// Has the source's versions after `shown` told of, until the window goes to another scene.
    fn watch(&mut self, shown: BlobId) {
        self.watching = Arc::default();
        let (source, herald, watching) =
            (self.source.clone(), self.waker.clone(), Arc::downgrade(&self.watching));
        let tell = move |world: Result<Manifest>| {
            watching.strong_count() > 0
                && herald.send_event(News::Version(world.map(Box::new))).is_ok()
        };
        std::thread::spawn(move || source.watch(shown, tell));
    }

    /// Fetches the scene of that name in the same site, while this one goes on playing.
    fn fetch_scene(&self, name: String) {
        let (source, herald) = (self.source.beside(&name), self.waker.clone());
        std::thread::spawn(move || {
            let found = || {
                let source = source.context("no scene can have that name")?;
                let id = source.pointer()?.manifest;
                Ok(Box::new(OtherScene {
                    name: name.clone(),
                    id,
                    world: source.manifest_named(id)?,
                    source,
                }))
            };
            let scene: Result<_> = found();
            _ = herald.send_event(News::Scene(
                scene.with_context(|| format!("the scene {name:?} cannot be opened")),
            ));
        });
    }

    fn go_to_scene(
        &mut self,
        session: &mut Session,
        OtherScene { name, source, id, world }: OtherScene,
    ) -> Result<()> {
        self.source = source;
        self.watch(id);
        session.gl.window.set_title(&name);
        self.options.title = name;
        session.open_other(world, self.supply()).map(drop)
    }
}

impl ApplicationHandler<News> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(world) = self.waiting.take() else { return };
        match Session::open(events, world, self.supply(), &self.options) {
            Ok(session) => self.session.insert(session).follow(&self.source, &self.options),
            Err(cause) => self.finish(events, Err(cause)),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, news: News) {
        let Some(mut session) = self.session.take() else { return };
        let outcome = match news {
            News::WorkIsDone => Ok(()),
            News::Version(world) => world
                .and_then(|world| session.replace(*world, self.supply()))
                .context("the new version cannot be shown"),
            News::Scene(scene) => scene.and_then(|scene| self.go_to_scene(&mut session, *scene)),
        };
        if let Err(cause) = outcome {
            eprintln!("warning: {cause:#}");
        }
        let session = self.session.insert(session);
        if session.idle_frame_at.is_none() {
            session.gl.window.request_redraw();
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(session) = &mut self.session else { return };
        if session.idle_frame_at.take_if(|at| *at <= Instant::now()).is_some() {
            session.gl.window.request_redraw();
        }
        events.set_control_flow(
            session.idle_frame_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(session) = &mut self.session else { return };
        session.observe(&event);
        match event {
            WindowEvent::CloseRequested => self.finish(events, Ok(None)),
            WindowEvent::KeyboardInput {
                event:
                    KeyEvent { logical_key: Key::Named(NamedKey::Escape), state, repeat: false, .. },
                ..
            } => {
                let ends_visit = state.is_pressed() && !session.close_card();
                if ends_visit {
                    self.finish(events, Ok(None));
                }
            }
            WindowEvent::KeyboardInput { event, .. }
                if event.state.is_pressed() && !event.repeat =>
            {
                for key in event.logical_key.to_text().unwrap_or_default().chars() {
                    session.press(key, &self.source, &self.options);
                }
            }
            WindowEvent::Resized(_) => {
                session.gl.window.resize_surface(&session.gl.surface, &session.gl.context);
                session.gl.window.request_redraw();
            }
            WindowEvent::Occluded(is_occluded) => {
                session.is_occluded = is_occluded;
                session.gl.window.request_redraw();
            }
            WindowEvent::RedrawRequested => match session.frame(&self.options) {
                Ok(None) => {
                    if let Some(name) = session.wanted_scene.take() {
                        self.fetch_scene(name);
                    }
                }
                outcome => self.finish(events, outcome),
            },
            _ => {}
        }
    }
}
