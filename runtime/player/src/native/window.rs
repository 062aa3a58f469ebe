//! The native player's window.

use std::num::NonZeroU32;

use anyhow::{Result, bail, ensure};
use farfield_engine::{Controls, Engine, Rect, Screen, SkyChoice, Tick};
use farfield_formats::stream::Manifest;
use farfield_formats::world::View;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use glutin_winit::GlWindow;
use image::RgbaImage;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use super::context::Canvas;
use super::input::Gatherer;
use super::offscreen::read_picture;
use super::{Blobs, Loader, has_display, steady_clock_ms};

/// How [`play`] begins and ends.
#[derive(Clone, Debug)]
pub struct PlayOptions {
    /// The window's title.
    pub title: String,
    /// The window's size.
    pub size_px: [u32; 2],
    /// Where to start.
    pub view: View,
    /// Close as soon as the picture is final, and return it.
    pub capture: bool,
}

/// Plays a world in a window until that is closed.
pub fn play(world: Manifest, blobs: Blobs, options: PlayOptions) -> Result<Option<RgbaImage>> {
    ensure!(
        has_display(),
        "there is no display to open a window on; `farfield render` draws without one"
    );
    let events = EventLoop::with_user_event().build()?;
    let mut app = App {
        waiting: Some((world, blobs, events.create_proxy())),
        options,
        session: None,
        outcome: Ok(None),
    };
    events.run_app(&mut app)?;
    app.outcome
}

struct App {
    /// Until the system lets a window open.
    waiting: Option<(Manifest, Blobs, EventLoopProxy<()>)>,
    options: PlayOptions,
    session: Option<Session>,
    outcome: Result<Option<RgbaImage>>,
}

impl App {
    fn finish(&mut self, events: &ActiveEventLoop, outcome: Result<Option<RgbaImage>>) {
        (self.outcome, self.session) = (outcome, None);
        events.exit();
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some((world, blobs, waker)) = self.waiting.take() else { return };
        // Sending fails only once the window has closed.
        let loader = Loader::new(blobs, move || _ = waker.send_event(()));
        match Session::open(events, world, loader, &self.options) {
            Ok(session) => self.session = Some(session),
            Err(cause) => self.finish(events, Err(cause)),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.session.iter().for_each(|session| session.gl.window.request_redraw());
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
                session.press(event.logical_key.to_text().unwrap_or_default(), &self.options);
            }
            WindowEvent::Resized(_) => {
                session.gl.window.resize_surface(&session.gl.surface, &session.gl.context);
            }
            WindowEvent::RedrawRequested => match session.frame(&self.options) {
                Ok(None) => {}
                outcome => self.finish(events, outcome),
            },
            _ => {}
        }
    }
}

/// The GL objects come first, so that they are dropped while their context lives.
struct Session {
    engine: Engine,
    screen: Screen,
    gl: Canvas,
    loader: Loader,
    controls: Controls,
    views: Vec<View>,
    /// How many states the sky has.
    skies: usize,
    input: Gatherer,
    /// When the last frame began, if this one follows straight on.
    last_frame_ms: Option<f64>,
    shows_figures: bool,
}

impl Session {
    fn open(
        events: &ActiveEventLoop,
        world: Manifest,
        loader: Loader,
        options: &PlayOptions,
    ) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title(&options.title)
            .with_inner_size(PhysicalSize::<u32>::from(options.size_px));
        let gl = Canvas::new(attributes, |builder, template, pick| {
            builder.build(events, template, pick)
        })?;
        // A driver that cannot wait for the screen still plays.
        _ = gl.surface.set_swap_interval(&gl.context, SwapInterval::Wait(NonZeroU32::MIN));
        gl.window.request_redraw();

        let (mut controls, views) = (Controls::new(&world), world.views.clone());
        controls.go_to(&options.view);
        let (skies, mut engine) = (world.skies.len(), Engine::new(gl.gpu.clone(), world)?);
        // A picture that keeps changing is never final.
        engine.play_day(engine.plays_day() && !options.capture);
        Ok(Self {
            engine,
            screen: Screen::new(&gl.gpu)?,
            gl,
            loader,
            controls,
            views,
            skies,
            input: Gatherer::default(),
            last_frame_ms: None,
            shows_figures: false,
        })
    }

    fn press(&mut self, key: &str, options: &PlayOptions) {
        match key {
            "c" | "C" => self.controls.mode = self.controls.mode.next(),
            "k" | "K" => {
                let next = if let SkyChoice::State(index) = self.engine.sky() {
                    (index + 1) % self.skies
                } else {
                    0
                };
                self.engine.play_day(false);
                self.engine.show_sky(SkyChoice::State(next), true);
            }
            "t" | "T" => self.engine.play_day(!self.engine.plays_day()),
            "h" | "H" => {
                self.shows_figures = !self.shows_figures;
                self.gl.window.set_title(&options.title);
            }
            _ => {
                let view = key
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| self.views.get(number.checked_sub(1)?));
                view.into_iter().for_each(|view| self.controls.go_to(view));
            }
        }
    }

    /// Returns the picture once it is final, if that was asked for.
    fn frame(&mut self, options: &PlayOptions) -> Result<Option<RgbaImage>> {
        let (now_ms, size_px) = (steady_clock_ms(), <[u32; 2]>::from(self.gl.window.inner_size()));
        let elapsed_ms = self.last_frame_ms.map_or(16.0, |last_ms| now_ms - last_ms);
        let moving = self.controls.update(&self.input.take(), elapsed_ms as f32 / 1000.0);

        self.loader.deliver(&mut self.engine);
        self.controls.follow(&mut self.engine);

        let drafts = self.gl.gpu.is_software();
        let time_s = if options.capture { 0.0 } else { now_ms / 1000.0 };
        let tick = Tick {
            camera: self.controls.camera,
            size_px,
            time_s,
            drafts,
            now_ms: &steady_clock_ms,
        };
        let quality = self.engine.update(&tick)?;
        self.loader.dispatch(&mut self.engine);
        if let Some(quality) = quality {
            let size = size_px.map(|side| side / quality.shrink());
            self.screen.redraw(size, !drafts, |rect| self.engine.draw(rect))?;
        }
        self.screen.show(Rect { corner: [0; 2], size: size_px });
        for message in self.engine.take_messages() {
            if options.capture {
                bail!(message);
            }
            eprintln!("warning: {message}");
        }

        let stats = self.engine.stats();
        if options.capture && stats.pending == 0 {
            return read_picture(&self.gl.gpu, size_px).map(Some);
        }
        self.gl.surface.swap_buffers(&self.gl.context)?;
        if self.shows_figures {
            self.gl.window.set_title(&format!(
                "{:.0} fps, {elapsed_ms:.1} ms | {} triangles in {} draws | {:.1} kB | tiles: {} loading, {} preparing, {} paused",
                1000.0 / elapsed_ms,
                stats.triangles,
                stats.draw_calls,
                self.loader.fetched_bytes() as f64 / 1000.0,
                stats.tiles_loading,
                stats.tiles_preparing,
                stats.tiles_paused,
            ));
        }
        let changing = moving || stats.pending > 0 || self.engine.is_animated();
        self.last_frame_ms = changing.then_some(now_ms);
        if changing {
            self.gl.window.request_redraw();
        }
        Ok(None)
    }
}
