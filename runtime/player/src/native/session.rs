//! A world in an open window: its keys and its frames.

use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use farfield_engine::{Quality, Rect, Screen, Tour};
use farfield_formats::stream::Manifest;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use image::RgbaImage;
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::context::Canvas;
use super::input::Gatherer;
use super::offscreen::read_image;
use super::{Loader, Source, steady_clock_ms};
use crate::playback::{NextFrame, Playback};
use crate::quality::{CHOICES, IDLE_FRAME_S};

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
    pub(super) gl: Canvas,
    pub(super) input: Gatherer,
    loader: Loader,
    skies: Vec<String>,
    /// The index of the view that was gone to last.
    view: usize,
    /// When the last frame began, if this one follows straight on.
    last_frame_ms: Option<f64>,
    /// When the next frame is due, if it is not at once.
    pub(super) idle_frame_at: Option<Instant>,
    /// Whether the window is hidden. It then draws nothing.
    pub(super) is_occluded: bool,
    shows_figures: bool,
}

fn sky_names(world: &Manifest) -> Vec<String> {
    world.skies.iter().map(|sky| sky.name.clone()).collect()
}

/// What links, reports and the window's title call a choice of quality.
pub(super) fn name_of(choice: Option<Quality>) -> String {
    choice.map_or("auto".into(), |quality| format!("{quality:?}").to_lowercase())
}

impl Session {
    pub(super) fn open(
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

        let (skies, mut playback) = (sky_names(&world), Playback::new(gl.gpu.clone(), world)?);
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
            skies,
            view: 0,
            last_frame_ms: None,
            idle_frame_at: None,
            is_occluded: false,
            shows_figures: false,
        })
    }

    /// Takes what a link asks for, as far as this world has it.
    pub(super) fn follow(&mut self, source: &Source, options: &PlayOptions) {
        let name = options.view.as_deref().or(source.wish("view"));
        let views = &self.playback.views;
        self.view = views.iter().position(|view| Some(&*view.name) == name).unwrap_or(0);
        self.playback.go_to_view(self.view);
        if options.view.is_none()
            && let Some(camera) = source.wish("camera")
        {
            let numbers = camera.split(',').map(|number| number.parse().unwrap_or(f64::NAN));
            self.playback.set_camera(&numbers.collect::<Vec<_>>());
        }
        self.show_sky_named(source.wish("sky"));
        let is_wished =
            |choice: &Option<Quality>| source.wish("quality") == Some(&name_of(*choice));
        let wished = CHOICES.into_iter().find(is_wished).flatten();
        self.playback.quality = wished.or(options.capture.then_some(Quality::High));
    }

    /// Goes over to another version, with the same camera and sky.
    pub(super) fn replace(&mut self, world: Manifest, loader: Loader) -> Result<()> {
        let (sky, skies) = (self.sky_name().map(String::from), sky_names(&world));
        let last =
            std::mem::replace(&mut self.playback, Playback::new(self.gl.gpu.clone(), world)?);
        (self.skies, self.loader) = (skies, loader);
        self.playback.go_to_view(0);
        self.playback.set_camera(&last.camera());
        self.show_sky_named(sky.as_deref());
        self.playback.engine.play_day(last.engine.plays_day());
        (self.playback.quality, self.playback.is_paused) = (last.quality, last.is_paused);
        self.playback.resolution = last.resolution;
        Ok(())
    }

    fn sky_name(&self) -> Option<&str> {
        Some(self.skies.get(self.playback.sky()?)?)
    }

    fn show_sky_named(&mut self, name: Option<&str>) {
        if let Some(index) = self.skies.iter().position(|sky| Some(&**sky) == name) {
            self.playback.show_sky(index, false);
        }
    }

    /// The keys are those of the web player.
    pub(super) fn press(&mut self, key: char, source: &Source, options: &PlayOptions) {
        let Self { playback, gl: Canvas { window, .. }, .. } = self;
        match key.to_ascii_uppercase() {
            'C' => playback.controls.mode = playback.controls.mode.next(),
            'K' => playback
                .show_sky(playback.sky().map_or(0, |sky| (sky + 1) % self.skies.len()), true),
            'T' => playback.engine.play_day(!playback.engine.plays_day()),
            'R' => playback.tour = playback.tour.xor(Some(Tour::default())),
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
            'L' => {
                let camera = playback.camera().map(|number| number.to_string()).join(",");
                let sky =
                    form_urlencoded::byte_serialize(self.sky_name().unwrap_or_default().as_bytes());
                println!("{}#camera={camera}&sky={}", source.link(), sky.collect::<String>());
            }
            'H' => {
                self.shows_figures = !self.shows_figures;
                window.set_title(&options.title);
            }
            key @ ('V' | '1'..='9') => {
                let next = (self.view + 1) % playback.views.len().max(1);
                self.view = key.to_digit(10).map_or(next, |number| number as usize - 1);
                playback.go_to_view(self.view);
            }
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
        if options.capture && stats.pending == 0 {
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
