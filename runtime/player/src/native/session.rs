//! A world in an open window: its keys and its frames.

use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use farfield_engine::{Quality, Rect, Screen};
use farfield_formats::stream::Manifest;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use image::RgbaImage;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::context::Canvas;
use super::input::Gatherer;
use super::link::{self, name_of};
use super::offscreen::read_image;
use super::overlay::Overlay;
use super::presenter::Notice;
use super::{Blobs, Loader, Source, steady_clock_ms};
use crate::playback::{NextFrame, Playback};
use crate::quality::{CHOICES, IDLE_FRAME_S};
use crate::visit::Arrival;

/// How [`play`](super::play) begins and ends.
#[derive(Clone, Debug)]
pub struct PlayOptions {
    /// The window's title.
    pub title: String,
    /// The window's size.
    pub size_px: [u32; 2],
    /// The name of the view to start at, whatever the link says.
    pub view: Option<String>,
    /// Close as soon as the picture is final, and return it.
    pub capture: bool,
}

/// The GL objects come first, so that they are dropped while their context lives.
pub(super) struct Session {
    playback: Playback,
    screen: Screen,
    overlay: Option<Overlay>,
    pub(super) gl: Canvas,
    input: Gatherer,
    loader: Loader,
    /// How the visit is to begin, until it has.
    arrival: Option<Arrival>,
    /// The name of the scene that an action has asked for.
    pub(super) wanted_scene: Option<String>,
    /// When the last frame began, if this one follows straight on.
    last_frame_ms: Option<f64>,
    /// When the next frame is due, if it is not at once.
    pub(super) idle_frame_at: Option<Instant>,
    /// Whether the window is hidden. It then draws nothing.
    pub(super) is_occluded: bool,
    shows_figures: bool,
}

/// Where a world comes from.
pub(super) struct Supply {
    pub(super) loader: Loader,
    /// For the words, pictures and sounds. It waits for a host that is down.
    pub(super) blobs: Blobs,
    /// Asks for a frame, from any thread.
    pub(super) wake: Box<dyn Fn() + Send + Sync>,
}

fn overlay_for(
    world: &Manifest,
    canvas: &Canvas,
    blobs: Blobs,
    wake: Box<dyn Fn() + Send + Sync>,
) -> Result<Option<Overlay>> {
    world
        .annotations
        .text
        .map(|annotations| Overlay::new(canvas, annotations, blobs, wake))
        .transpose()
}

impl Session {
    pub(super) fn open(
        events: &ActiveEventLoop,
        world: Manifest,
        Supply { loader, blobs, wake }: Supply,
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

        let overlay = overlay_for(&world, &gl, blobs, wake)?;
        let mut playback = Playback::new(gl.gpu.clone(), world)?;
        // A picture that keeps changing is never final.
        let plays_day = playback.engine.plays_day() && !options.capture;
        playback.engine.play_day(plays_day);
        playback.is_paused = options.capture;
        Ok(Self {
            playback,
            screen: Screen::new(&gl.gpu)?,
            gl,
            input: Gatherer::default(),
            loader,
            overlay,
            arrival: None,
            wanted_scene: None,
            last_frame_ms: None,
            idle_frame_at: None,
            is_occluded: false,
            shows_figures: false,
        })
    }

    /// Takes what a link asks for, and warns of what this world does not have.
    pub(super) fn follow(&mut self, source: &Source, options: &PlayOptions) {
        for complaint in link::follow(&mut self.playback, source, options.view.as_deref()) {
            eprintln!("warning: {complaint}");
        }
        self.playback.quality = self.playback.quality.or(options.capture.then_some(Quality::High));
        let is_deep_link =
            options.view.as_deref().or(source.wish("view")).or(source.wish("camera")).is_some();
        // A screenshot is of the place, and is neither greeted nor led away.
        self.arrival = Some(Arrival { resumes: options.capture, is_deep_link });
    }

    /// Goes over to another world, and returns the playback of the last.
    pub(super) fn open_other(
        &mut self,
        world: Manifest,
        Supply { loader, blobs, wake }: Supply,
    ) -> Result<Playback> {
        let overlay = overlay_for(&world, &self.gl, blobs, wake)?;
        let last =
            std::mem::replace(&mut self.playback, Playback::new(self.gl.gpu.clone(), world)?);
        (self.overlay, self.loader, self.arrival) = (overlay, loader, Some(Arrival::default()));
        self.playback.go_to_view(0);
        (self.playback.quality, self.playback.is_paused) = (last.quality, last.is_paused);
        Ok(last)
    }

    /// Goes over to another version, with the same camera and sky.
    pub(super) fn replace(&mut self, world: Manifest, supply: Supply) -> Result<()> {
        let last = self.open_other(world, supply)?;
        let playback = &mut self.playback;
        playback.set_camera(&last.camera());
        let name = last.sky().map(|index| &last.engine.world().skies[index].name);
        if let Some(index) =
            playback.engine.world().skies.iter().position(|sky| Some(&sky.name) == name)
        {
            playback.show_sky(index, false);
        }
        if let Some(hour) = last.hour() {
            playback.show_hour(hour);
        }
        playback.engine.play_day(last.engine.plays_day());
        playback.resolution = last.resolution;
        self.arrival = Some(Arrival { resumes: true, is_deep_link: false });
        Ok(())
    }

    /// Passes an event of the window to the overlay, and unless that takes it, to the camera.
    pub(super) fn observe(&mut self, event: &WindowEvent) {
        let window = &self.gl.window;
        let is_taken = self.overlay.as_mut().is_some_and(|overlay| overlay.observe(window, event));
        if !is_taken && self.input.observe(event, window.inner_size().height) {
            window.request_redraw();
        }
    }

    /// Returns whether a card was open.
    pub(super) fn close_card(&mut self) -> bool {
        self.overlay.as_mut().is_some_and(Overlay::close_card)
    }

    /// Starts the visit once its words have come, since its first action may be to show some.
    fn start_when_ready(&mut self, options: &PlayOptions) -> Result<()> {
        if let Some(Err(cause)) = self.overlay.as_mut().map(Overlay::poll) {
            ensure!(!options.capture, cause);
            eprintln!("warning: the world's words could not be loaded: {cause:#}");
        }
        if !self.overlay.as_ref().is_some_and(Overlay::is_loading)
            && let Some(arrival) = self.arrival.take()
        {
            self.playback.with_visit(&mut |visit, venue| visit.start(venue, arrival));
        }
        Ok(())
    }

    fn paint_overlay(&mut self) {
        let Some(overlay) = &mut self.overlay else {
            // With no words or sounds, there is nothing to present.
            return drop(self.playback.visit.take_events());
        };
        for notice in overlay.paint(&self.gl.window, &mut self.playback) {
            match notice {
                Notice::OpenScene(name) => self.wanted_scene = Some(name),
                Notice::Warning(why) => eprintln!("warning: {why}"),
            }
        }
    }

    /// The keys are those of the web player.
    pub(super) fn press(&mut self, key: char, source: &Source, options: &PlayOptions) {
        let Self { playback, gl: Canvas { window, .. }, .. } = self;
        let (views, skies) =
            (playback.engine.world().views.len(), playback.engine.world().skies.len());
        window.request_redraw();
        match key.to_ascii_uppercase() {
            'C' => playback.controls.step_mode(),
            'K' => playback.show_sky(playback.sky().map_or(0, |sky| (sky + 1) % skies), true),
            'T' => playback.engine.play_day(!playback.engine.plays_day()),
            'R' => playback.visit.toggle_tour(&mut playback.controls),
            key @ (',' | '.') => playback.visit.step_tour(&mut playback.controls, key == '.'),
            'I' => self.overlay.iter_mut().for_each(Overlay::show_about),
            'G' => {
                let index = CHOICES.iter().position(|&choice| choice == playback.quality);
                playback.quality = CHOICES[index.map_or(0, |index| (index + 1) % CHOICES.len())];
                window.set_title(&format!(
                    "{} (quality: {})",
                    options.title,
                    name_of(playback.quality)
                ));
            }
            'F' => {
                window.set_fullscreen(window.fullscreen().xor(Some(Fullscreen::Borderless(None))));
            }
            'L' => println!("{}#{}", source.link(), link::fragment_of(playback)),
            'H' => {
                self.shows_figures = !self.shows_figures;
                window.set_title(&options.title);
            }
            'V' => {
                playback.go_to_view(playback.visit.view.map_or(0, |view| view + 1) % views.max(1));
            }
            '0' => playback.go_to_view(0),
            key @ '1'..='9' => playback.go_to_view(key as usize - '1' as usize),
            _ => {}
        }
    }

    /// Returns the picture once it is final, if that was asked for.
    pub(super) fn frame(&mut self, options: &PlayOptions) -> Result<Option<RgbaImage>> {
        self.idle_frame_at = None;
        if self.is_occluded && !options.capture {
            self.last_frame_ms = None;
            return Ok(None);
        }
        let began = Instant::now();
        let (now_ms, size_px) = (steady_clock_ms(), <[u32; 2]>::from(self.gl.window.inner_size()));
        let elapsed_ms = self.last_frame_ms.map_or(16.0, |last_ms| now_ms - last_ms);
        self.start_when_ready(options)?;
        let input = self.input.take(self.playback.controls.mode);
        self.playback.steer(&input, elapsed_ms as f32 / 1000.0);
        self.loader.deliver(&mut self.playback.engine);

        let drafts = self.gl.gpu.is_software();
        self.playback.stream(size_px, drafts, &steady_clock_ms)?;
        let drawn_px = self.playback.prepare(&steady_clock_ms)?;
        let is_multisampled = !drafts && self.playback.setting().quality == Quality::High;
        let engine = &mut self.playback.engine;
        self.loader.dispatch(engine);
        if let Some(drawn_px) = drawn_px {
            self.screen.redraw(drawn_px, is_multisampled, |rect| engine.draw(rect))?;
        }
        self.screen.show(Rect { corner: [0; 2], size: size_px });
        for message in engine.take_messages() {
            if options.capture {
                bail!(message);
            }
            eprintln!("warning: {message}");
        }

        for why in self.loader.take_warnings() {
            eprintln!("warning: {why}; trying again");
        }

        let stats = engine.stats();
        self.paint_overlay();
        if options.capture && stats.pending == 0 && self.arrival.is_none() {
            return read_image(&self.gl.gpu, size_px).map(Some);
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
        let next = self.playback.next_frame();
        self.last_frame_ms = (next != NextFrame::Never).then_some(now_ms);
        match next {
            NextFrame::Never => {}
            NextFrame::AtIdleRate => {
                self.idle_frame_at = Some(began + Duration::from_secs_f32(IDLE_FRAME_S));
            }
            NextFrame::AtOnce => self.gl.window.request_redraw(),
        }
        Ok(None)
    }
}
