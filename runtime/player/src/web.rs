//! The engine's face to `web/session.ts`. JavaScript owns the page, the network and the workers.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::mem::ManuallyDrop;

use farfield_engine::gpu::WebGl;
use farfield_engine::{Gpu, Input, Lane, Quality, Rect, Reply, Request, Ticket, Work};
use farfield_formats::stream::{DecodeError, Manifest};
use farfield_formats::world::{Drawing, Site};
use farfield_formats::{hook, wire};
use farfield_shaders::Library;
use farfield_world::Job;
use glam::{dvec3, vec2, vec3};
use wasm_bindgen::prelude::*;
use web_sys::ImageBitmap;

use crate::playback::Playback;
use crate::quality::{CHOICES, DynamicResolution};
use crate::web_calls;

/// A third of the size of the standard library's.
#[global_allocator]
static ALLOCATOR: rlsf::GlobalTlsf = rlsf::GlobalTlsf::new();

#[wasm_bindgen(typescript_custom_section)]
const HOST: &str = "
export interface Host {
  addView(name: string): void;
  addSky(name: string): void;
  fetch(ticket: number, path: string, isImage: boolean): void;
  run(ticket: number, job: Uint8Array): void;
  cancel(ticket: number): void;
  report(message: string): void;
  beginSpan(name: string): void;
  addProgram(name: string, compileMs: number): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Host")]
    pub type Host;

    #[wasm_bindgen(method, js_name = addView)]
    fn add_view(host: &Host, name: &str);
    #[wasm_bindgen(method, js_name = addSky)]
    fn add_sky(host: &Host, name: &str);
    #[wasm_bindgen(method)]
    fn fetch(host: &Host, ticket: u32, path: &str, is_image: bool);
    /// `job` is a view of wasm memory, and good only during the call.
    #[wasm_bindgen(method)]
    fn run(host: &Host, ticket: u32, job: &[u8]);
    #[wasm_bindgen(method)]
    fn cancel(host: &Host, ticket: u32);
    #[wasm_bindgen(method)]
    fn report(host: &Host, message: &str);
    #[wasm_bindgen(method, js_name = beginSpan)]
    fn begin_span(host: &Host, name: &str);
    #[wasm_bindgen(method, js_name = addProgram)]
    fn add_program(host: &Host, name: &str, compile_ms: f64);

    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

/// What a worker does with each message. The result is empty if the message is not a job.
#[wasm_bindgen(js_name = runJob)]
pub fn run_job(message: &[u8]) -> Vec<u8> {
    Job::run_message(message).unwrap_or_default()
}

#[wasm_bindgen]
pub struct Player {
    /// It lasts as long as the module's instance, and the code that would free it is left out.
    playback: ManuallyDrop<Playback>,
    host: Host,
    shaders: &'static Library,
    has_day: bool,
}

#[wasm_bindgen]
impl Player {
    /// Each of the `lost_contexts` so far lowers the best automatic quality, and halves the memory.
    #[wasm_bindgen(constructor)]
    pub fn new(
        gl: WebGl,
        manifest: &[u8],
        shaders: &[u8],
        host: Host,
        is_phone: bool,
        lost_contexts: u32,
    ) -> Result<Player, String> {
        let shaders: &Library =
            Box::leak(Box::new(wire::decode(shaders, 1).ok_or(DecodeError::Damaged.reason())?));
        let mut world = Manifest::decode(manifest).map_err(|error| error.reason())?;
        let memory_mb = &mut world.drawing.memory_mb;
        *memory_mb = (*memory_mb >> lost_contexts.min(2)).max(*Drawing::MEMORY_MB.start());
        world.views.iter().for_each(|view| host.add_view(&view.name));
        world.skies.iter().for_each(|sky| host.add_sky(&sky.name));
        let has_day = world.skies.iter().filter(|sky| sky.hour.is_some()).count() > 1;
        let gpu = Gpu::new(gl, shaders);
        let mut playback = ManuallyDrop::new(Playback::new(gpu, world).map_err(|error| error.0)?);
        playback.resolution = DynamicResolution::up_to(match u32::from(is_phone) + lost_contexts {
            0 => Quality::High,
            1 => Quality::Medium,
            _ => Quality::Low,
        });
        Ok(Self { playback, host, shaders, has_day })
    }

    /// Call it once the deferred module has been linked in. False if `manifest` or its `shaders` are damaged.
    #[wasm_bindgen(js_name = readDeferred)]
    pub fn read_deferred(&mut self, manifest: &[u8], shaders: &[u8]) -> bool {
        let read = hook!(Navigation, {
            let Playback { engine, controls, .. } = &mut *self.playback;
            self.shaders.deferred.set(wire::decode(shaders, 1)?).ok()?;
            engine.read_deferred(manifest).ok().map(|()| controls.set_world(engine.world()))
        });
        read.flatten().is_some()
    }

    /// See [`web_calls`].
    pub fn call(&mut self, call: usize, numbers: &[f64]) -> Vec<f64> {
        hook!(Navigation, web_calls::answer(&mut self.playback, call, numbers)).unwrap_or_default()
    }

    /// The arguments are the fields of [`Input`]. True if the camera has moved.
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
        jump: bool,
    ) -> bool {
        let (rotation, pan, travel) =
            (vec2(turn_x, turn_y), vec2(pan_x, pan_y), vec3(right, up, forward));
        self.playback.steer(&Input { rotation, pan, zoom, travel, steer, boost, jump }, elapsed_s)
    }

    /// Takes in what has arrived, and decides what to want.
    pub fn stream(
        &mut self,
        width: u32,
        height: u32,
        drafts: bool,
        is_stalled: bool,
    ) -> Result<(), String> {
        self.playback.engine.set_stalled(is_stalled);
        self.playback.stream([width, height], drafts, &now).map_err(|error| error.0)
    }

    /// Returns the width and height to draw at, or nothing if the picture stays.
    pub fn prepare(&mut self) -> Result<Vec<f64>, String> {
        let size = self.playback.prepare(&now).map_err(|error| error.0)?;
        let engine = &mut self.playback.engine;
        engine.take_cancelled().into_iter().for_each(|Ticket(ticket)| self.host.cancel(ticket));
        engine.take_messages().iter().for_each(|message| self.host.report(message));
        Ok(size.map_or(Vec::new(), |size| size.map(f64::from).into()))
    }

    pub fn draw(&mut self, width: u32, height: u32) {
        let rect = Rect { corner: [0; 2], size: [width, height] };
        self.playback.engine.draw_timed(rect, &|name| self.host.begin_span(name));
    }

    /// Gives the host each program that has been linked.
    #[wasm_bindgen(js_name = listPrograms)]
    pub fn list_programs(&self) {
        self.playback
            .engine
            .compile_times_ms()
            .for_each(|(name, ms)| self.host.add_program(name, ms));
    }

    /// When the next frame is due, as `NextFrame` in `stage.ts` counts.
    #[wasm_bindgen(js_name = nextFrame)]
    pub fn next_frame(&self) -> u8 {
        self.playback.next_frame() as u8
    }

    /// Whether frames should be multisampled.
    #[wasm_bindgen(js_name = isOnHigh)]
    pub fn is_on_high(&self) -> bool {
        self.playback.setting().quality == Quality::High
    }

    /// Passes the most urgent fetch, or job, to the host. False if there is none.
    #[wasm_bindgen(js_name = startNext)]
    pub fn start_next(&mut self, job: bool) -> bool {
        let request =
            self.playback.engine.next_request(if job { Lane::Compute } else { Lane::Network });
        let Some(Request { ticket: Ticket(ticket), work }) = request else { return false };
        match work {
            Work::Fetch(blob) => self.host.fetch(ticket, &blob.path(), false),
            Work::FetchImage(blob) => self.host.fetch(ticket, &blob.path(), true),
            Work::Run(job) => self.host.run(ticket, &job.encode()),
        }
        true
    }

    pub fn deliver(&mut self, ticket: u32, bytes: Vec<u8>) {
        self.playback.engine.deliver(Ticket(ticket), Reply::Bytes(bytes));
    }

    #[wasm_bindgen(js_name = deliverImage)]
    pub fn deliver_image(&mut self, ticket: u32, image: ImageBitmap) {
        self.playback.engine.deliver(Ticket(ticket), Reply::Image(image));
    }

    pub fn fail(&mut self, ticket: u32, why: String) {
        self.playback.engine.deliver(Ticket(ticket), Reply::Failed(why));
    }

    #[wasm_bindgen(js_name = goToView)]
    pub fn go_to_view(&mut self, index: usize) {
        self.playback.go_to_view(index);
    }

    /// The index of the sky's state, or -1 at some hour of the day.
    pub fn sky(&self) -> i32 {
        self.playback.sky().map_or(-1, |index| index as i32)
    }

    #[wasm_bindgen(js_name = showSky)]
    pub fn show_sky(&mut self, index: usize, blends: bool) {
        self.playback.show_sky(index, blends);
    }

    /// The hour of the day, or -1 in one of the sky's states.
    pub fn hour(&self) -> f32 {
        self.playback.hour().unwrap_or(-1.0)
    }

    #[wasm_bindgen(js_name = showHour)]
    pub fn show_hour(&mut self, hour: f32) -> bool {
        self.playback.show_hour(hour)
    }

    #[wasm_bindgen(js_name = hasDay)]
    pub fn has_day(&self) -> bool {
        self.has_day
    }

    #[wasm_bindgen(js_name = playsDay)]
    pub fn plays_day(&self) -> bool {
        self.playback.engine.plays_day()
    }

    #[wasm_bindgen(js_name = playDay)]
    pub fn play_day(&mut self, plays: bool) {
        self.playback.engine.play_day(plays);
    }

    pub fn tours(&self) -> bool {
        self.playback.visit.is_touring()
    }

    pub fn tour(&mut self, tours: bool) {
        let Playback { visit, controls, .. } = &mut *self.playback;
        if tours {
            visit.play_tour();
        } else if hook!(Navigation, visit.end_tour(controls)).is_none() {
            visit.tour = None;
        }
    }

    /// An index into `CHOICES`.
    pub fn quality(&self) -> usize {
        CHOICES.iter().take_while(|&&choice| choice != self.playback.quality).count()
    }

    #[wasm_bindgen(js_name = setQuality)]
    pub fn set_quality(&mut self, index: usize) {
        if let Some(&quality) = CHOICES.get(index) {
            self.playback.quality = quality;
        }
    }

    pub fn camera(&self) -> Vec<f64> {
        self.playback.camera().into()
    }

    #[wasm_bindgen(js_name = setCamera)]
    pub fn set_camera(&mut self, numbers: &[f64]) -> bool {
        self.playback.set_camera(numbers)
    }

    #[wasm_bindgen(js_name = heightAt)]
    pub fn height_at(&self, x: f64, z: f64, latitude: f32, longitude: f32) -> f64 {
        let floor = self.playback.controls.floor();
        let there = floor.space().moved_to(Site([latitude, longitude]));
        floor.height_m(floor.space().adopt_place(&there, dvec3(x, 0.0, z)))
    }

    /// X, Y, Z, distance, latitude and longitude of the floor at a point of the screen. Nothing for the sky.
    pub fn pick(&self, right: f32, up: f32, aspect: f32) -> Vec<f64> {
        let controls = &self.playback.controls;
        let (floor, ray) =
            (controls.floor(), controls.camera.fitted_to(aspect).ray(vec2(right, up), aspect));
        let Some(distance_m) = floor.along(&ray) else { return Vec::new() };
        let mut named = self.playback.name_point(&ray, distance_m);
        named[1] = floor.height_m(floor.space().unbend(ray.at(distance_m)));
        named.into()
    }

    /// In the order of `STATS` in `world.ts`.
    pub fn stats(&self) -> Vec<f64> {
        let stats = self.playback.engine.stats();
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
            stats.memory_bytes as u32,
        ];
        counts.into_iter().map(f64::from).chain([stats.streaming_ms.into()]).collect()
    }
}
