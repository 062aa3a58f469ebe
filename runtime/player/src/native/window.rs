//! The native player's window.

use std::time::Instant;

use anyhow::{Result, ensure};
use farfield_formats::stream::Manifest;
use glutin_winit::GlWindow;
use image::RgbaImage;
use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::keyboard::{Key, NamedKey};
use winit::window::WindowId;

use super::session::{PlayOptions, Session};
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
    let (watched, herald) = (source.clone(), events.create_proxy());
    std::thread::spawn(move || {
        watched.watch(shown, |world| herald.send_event(News::Version(world.map(Box::new))).is_ok());
    });
    let mut app = App {
        waiting: Some(world),
        waker: events.create_proxy(),
        source,
        options,
        session: None,
        outcome: Ok(None),
    };
    events.run_app(&mut app)?;
    app.outcome
}

enum News {
    WorkIsDone,
    Version(Result<Box<Manifest>>),
}

struct App {
    /// Until the system lets a window open.
    waiting: Option<Manifest>,
    waker: EventLoopProxy<News>,
    source: Source,
    options: PlayOptions,
    session: Option<Session>,
    outcome: Result<Option<RgbaImage>>,
}

impl App {
    fn finish(&mut self, events: &ActiveEventLoop, outcome: Result<Option<RgbaImage>>) {
        (self.outcome, self.session) = (outcome, None);
        events.exit();
    }

    fn loader(&self) -> Loader {
        let waker = self.waker.clone();
        // Sending fails only once the window has closed.
        let wake = move || _ = waker.send_event(News::WorkIsDone);
        // A screenshot is for a script, which must not wait for good.
        match self.options.capture {
            true => Loader::new(self.source.clone().blobs(), wake),
            false => Loader::new(self.source.clone().blobs_in_one_try(), wake).retrying(),
        }
    }
}

impl ApplicationHandler<News> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(world) = self.waiting.take() else { return };
        match Session::open(events, world, self.loader(), &self.options) {
            Ok(session) => self.session.insert(session).follow(&self.source, &self.options),
            Err(cause) => self.finish(events, Err(cause)),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, news: News) {
        let Some(mut session) = self.session.take() else { return };
        if let News::Version(world) = news
            && let Err(cause) = world.and_then(|world| session.replace(*world, self.loader()))
        {
            eprintln!("warning: the new version cannot be shown: {cause:#}");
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
        if session.input.observe(&event, session.gl.window.inner_size().height) {
            session.gl.window.request_redraw();
        }
        match event {
            WindowEvent::CloseRequested
            | WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key: Key::Named(NamedKey::Escape), .. },
                ..
            } => {
                self.finish(events, Ok(None));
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
                Ok(None) => {}
                outcome => self.finish(events, outcome),
            },
            _ => {}
        }
    }
}
