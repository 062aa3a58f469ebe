//! Gets a GL context from the system, with or without a window.
#![expect(unsafe_code, reason = "glutin cannot check the raw handles that it is given")]

use std::sync::Arc;

use anyhow::{Context as _, Result, anyhow};
use farfield_engine::Gpu;
use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, NotCurrentContext, PossiblyCurrentContext, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

/// A window whose context is current. Its fields drop in the order that the system needs.
pub(super) struct Canvas {
    pub(super) gpu: Gpu,
    pub(super) gl: Arc<glow::Context>,
    pub(super) surface: Surface<WindowSurface>,
    pub(super) context: PossiblyCurrentContext,
    pub(super) window: Window,
}

/// What [`DisplayBuilder::build`] gives.
pub(super) type Built = Result<(Option<Window>, Config), Box<dyn std::error::Error>>;

impl Canvas {
    /// `build` is [`DisplayBuilder::build`] with an event loop, whose type glutin keeps private.
    pub(super) fn new(
        attributes: winit::window::WindowAttributes,
        build: impl FnOnce(
            DisplayBuilder,
            ConfigTemplateBuilder,
            fn(Box<dyn Iterator<Item = Config> + '_>) -> Config,
        ) -> Built,
    ) -> Result<Self> {
        let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
        let template =
            ConfigTemplateBuilder::new().with_depth_size(0).with_stencil_size(0).with_alpha_size(0);
        let (window, config) = build(builder, template, |configs| {
            // The world is drawn off the screen, so the window needs no samples of its own.
            configs.min_by_key(Config::num_samples).expect("glutin offers at least one")
        })
        .map_err(|cause| anyhow!("no OpenGL window: {cause}"))?;
        let window = window.context("no window was made")?;

        let context = create(&config, Some(window.window_handle()?.as_raw()))?;
        // SAFETY: the window outlives the surface.
        let surface = unsafe {
            config.display().create_window_surface(
                &config,
                &window.build_surface_attributes(Default::default())?,
            )?
        };
        let context = context.make_current(&surface)?;
        let gl = load(&config.display());
        Ok(Self { gpu: Gpu::new(gl.clone()), gl, surface, context, window })
    }
}

/// A current context on a graphics device, which needs no display.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub(super) fn without_display() -> Result<(Gpu, PossiblyCurrentContext)> {
    use glutin::api::egl;

    let on_device = |device: egl::device::Device| -> Result<_> {
        // SAFETY: there is no native display to outlive.
        let display = Display::Egl(unsafe { egl::display::Display::with_device(&device, None)? });
        let template = ConfigTemplateBuilder::new()
            .with_surface_type(glutin::config::ConfigSurfaceTypes::empty());
        // SAFETY: the template names no window.
        let config = unsafe { display.find_configs(template.build())? }
            .next()
            .context("the device has no configuration")?;
        let NotCurrentContext::Egl(context) = create(&config, None)? else {
            return Err(anyhow!("the context is not EGL's"));
        };
        let context = PossiblyCurrentContext::Egl(context.make_current_surfaceless()?);
        Ok((Gpu::new(load(&display)), context))
    };
    let attempts = egl::device::Device::query_devices()?.map(on_device);
    let mut failure = anyhow!("EGL lists no device");
    for attempt in attempts {
        match attempt {
            Ok(found) => return Ok(found),
            Err(cause) => failure = cause,
        }
    }
    Err(failure)
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub(super) fn without_display() -> Result<(Gpu, PossiblyCurrentContext)> {
    Err(anyhow!("this system has no EGL"))
}

/// Desktop GL where there is one, as the editor has, and else GLES2.
fn create(config: &Config, window: Option<RawWindowHandle>) -> Result<NotCurrentContext> {
    let attempt = |api| {
        let attributes = ContextAttributesBuilder::new().with_context_api(api).build(window);
        // SAFETY: the window, if there is one, outlives the context.
        unsafe { config.display().create_context(config, &attributes) }
    };
    Ok(attempt(ContextApi::OpenGl(None))
        .or_else(|_| attempt(ContextApi::Gles(Some(Version::new(2, 0)))))?)
}

fn load(display: &Display) -> Arc<glow::Context> {
    // SAFETY: the caller has just made a context of this display current.
    Arc::new(unsafe {
        glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
    })
}
