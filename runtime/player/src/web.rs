//! The engine's face to `web/player.ts`, which owns the page, the network and the workers.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::mem::ManuallyDrop;
use std::sync::Arc;

use farfield_engine::{
    Controls, Engine, Gpu, Input, Lane, Quality, Rect, Reply, Request, SkyChoice, Tick, Ticket,
    Work,
};
use farfield_formats::stream::Manifest;
use farfield_formats::world::View;
use farfield_world::Job;
use glam::{vec2, vec3};
use wasm_bindgen::prelude::*;
use web_sys::WebGlRenderingContext;

/// A third of the size of the standard library's.
#[global_allocator]
static ALLOCATOR: rlsf::GlobalTlsf = rlsf::GlobalTlsf::new();

#[wasm_bindgen(typescript_custom_section)]
const HOST: &str = "
export interface Host {
  addView(name: string): void;
  addSky(name: string, hasHour: boolean): void;
  fetch(ticket: number, path: string, isImage: boolean): void;
  run(ticket: number, job: Uint8Array): void;
  cancel(ticket: number): void;
  report(message: string): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Host")]
    pub type Host;

    #[wasm_bindgen(method, js_name = addView)]
    fn add_view(host: &Host, name: &str);
    #[wasm_bindgen(method, js_name = addSky)]
    fn add_sky(host: &Host, name: &str, has_hour: bool);
    #[wasm_bindgen(method)]
    fn fetch(host: &Host, ticket: u32, path: &str, is_image: bool);
    /// `job` is a view of wasm memory, and good only during the call.
    #[wasm_bindgen(method)]
    fn run(host: &Host, ticket: u32, job: &[u8]);
    #[wasm_bindgen(method)]
    fn cancel(host: &Host, ticket: u32);
    #[wasm_bindgen(method)]
    fn report(host: &Host, message: &str);

    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

/// What a worker does with each message. The result is empty if the message is not a job.
#[wasm_bindgen(js_name = runJob)]
pub fn run_job(message: &[u8]) -> Vec<u8> {
    Job::decode(message).map(|job| job.run()).unwrap_or_default()
}

#[wasm_bindgen]
pub struct Player {
    /// These last as long as the page, and the code that would free them is left out.
    engine: ManuallyDrop<Engine>,
    controls: ManuallyDrop<Controls>,
    views: &'static [View],
    host: Host,
    restless: bool,
}

#[wasm_bindgen]
impl Player {
    #[wasm_bindgen(constructor)]
    pub fn new(gl: WebGlRenderingContext, manifest: &[u8], host: Host) -> Result<Player, String> {
        let world = Manifest::decode(manifest).map_err(|error| error.reason())?;
        let (controls, views) =
            (ManuallyDrop::new(Controls::new(&world)), &*world.views.clone().leak());
        views.iter().for_each(|view| host.add_view(&view.name));
        world.skies.iter().for_each(|sky| host.add_sky(&sky.name, sky.hour.is_some()));
        #[expect(
            clippy::arc_with_non_send_sync,
            reason = "eframe hands the engine its context in an Arc"
        )]
        let gpu = Gpu::new(Arc::new(glow::Context::from_webgl1_context(gl)));
        let engine = ManuallyDrop::new(Engine::new(gpu, world).map_err(|error| error.0)?);
        Ok(Self { engine, controls, views, host, restless: false })
    }

    /// The arguments are the fields of [`Input`].
    #[expect(
        clippy::too_many_arguments,
        reason = "plain numbers cross from JavaScript with no glue"
    )]
    pub fn steer(
        &mut self,
        elapsed_s: f32,
        turn_x: f32,
        turn_y: f32,
        pan_x: f32,
        pan_y: f32,
        zoom: f32,
        right: f32,
        up: f32,
        forward: f32,
        steer: f32,
        boost: bool,
    ) {
        let (turn, pan, travel) =
            (vec2(turn_x, turn_y), vec2(pan_x, pan_y), vec3(right, up, forward));
        self.restless =
            self.controls.update(&Input { turn, pan, zoom, travel, steer, boost }, elapsed_s);
    }

    /// Streams. Returns how many times smaller than this size to draw, or zero not to draw.
    pub fn update(
        &mut self,
        width: u32,
        height: u32,
        time_s: f64,
        drafts: bool,
    ) -> Result<u32, String> {
        self.controls.follow(&mut self.engine);
        let tick = Tick {
            camera: self.controls.camera,
            size_px: [width, height],
            time_s,
            drafts,
            now_ms: &now,
        };
        let quality = self.engine.update(&tick).map_err(|error| error.0)?;
        self.engine
            .take_cancelled()
            .into_iter()
            .for_each(|Ticket(ticket)| self.host.cancel(ticket));
        self.engine.take_messages().iter().for_each(|message| self.host.report(message));
        self.restless |= self.engine.stats().pending > 0 || self.engine.is_animated();
        Ok(quality.map_or(0, Quality::shrink))
    }

    pub fn draw(&mut self, width: u32, height: u32) {
        self.engine.draw(Rect { corner: [0; 2], size: [width, height] });
    }

    /// Whether the next frame may differ even without input.
    pub fn restless(&self) -> bool {
        self.restless
    }

    /// Passes the most urgent fetch, or job, to the host. False if there is none.
    #[wasm_bindgen(js_name = startNext)]
    pub fn start_next(&mut self, job: bool) -> bool {
        let request = self.engine.next_request(if job { Lane::Compute } else { Lane::Network });
        let Some(Request { ticket: Ticket(ticket), work }) = request else { return false };
        match work {
            Work::Fetch(blob) => self.host.fetch(ticket, &blob.path(), false),
            Work::FetchImage(blob) => self.host.fetch(ticket, &blob.path(), true),
            Work::Run(job) => self.host.run(ticket, &job.encode()),
        }
        true
    }

    /// `image_width` is zero unless the bytes are pixels.
    pub fn deliver(&mut self, ticket: u32, bytes: Vec<u8>, image_width: u32) {
        let reply = if image_width == 0 {
            Reply::Bytes(bytes)
        } else {
            Reply::Image { width: image_width, rgba: bytes }
        };
        self.engine.deliver(Ticket(ticket), reply);
    }

    pub fn fail(&mut self, ticket: u32, why: String) {
        self.engine.deliver(Ticket(ticket), Reply::Failed(why));
    }

    #[wasm_bindgen(js_name = goToView)]
    pub fn go_to_view(&mut self, index: usize) {
        if let Some(view) = self.views.get(index) {
            self.controls.go_to(view);
            self.controls.follow(&mut self.engine);
        }
    }

    /// The index of the sky's state, or -1 at some hour of the day.
    pub fn sky(&self) -> i32 {
        if let SkyChoice::State(index) = self.engine.sky() { index as i32 } else { -1 }
    }

    /// Stops the day too.
    #[wasm_bindgen(js_name = showSky)]
    pub fn show_sky(&mut self, index: usize, blends: bool) {
        self.engine.play_day(false);
        self.engine.show_sky(SkyChoice::State(index), blends);
    }

    #[wasm_bindgen(js_name = playsDay)]
    pub fn plays_day(&self) -> bool {
        self.engine.plays_day()
    }

    #[wasm_bindgen(js_name = playDay)]
    pub fn play_day(&mut self, plays: bool) {
        self.engine.play_day(plays);
    }

    /// An index into `CameraMode::ALL`.
    pub fn mode(&self) -> usize {
        self.controls.mode as usize
    }

    #[wasm_bindgen(js_name = nextMode)]
    pub fn next_mode(&mut self) {
        self.controls.mode = self.controls.mode.next();
    }

    /// In the order of `STAT_NAMES` in `hud.ts`.
    pub fn stats(&self) -> Vec<f64> {
        let stats = self.engine.stats();
        let counts = [
            stats.frames,
            stats.pending,
            stats.triangles,
            stats.draw_calls,
            stats.plants,
            stats.tiles_loading,
            stats.tiles_preparing,
            stats.tiles_paused,
            stats.tiles_ready,
            stats.terrain_bytes as u32,
        ];
        counts.into_iter().map(f64::from).chain([stats.streaming_ms.into()]).collect()
    }
}
