//! Starts Chromium, and keeps it for the next test. `CHROME` names the program, or it is on PATH.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use headless_chrome::browser::context::Context;
use headless_chrome::protocol::cdp::Emulation::SetDeviceMetricsOverride;
use headless_chrome::{Browser, LaunchOptions, Tab};
use serde_json::{from_value, json};
use tempfile::TempDir;

/// How long anything in a browser may take.
pub(super) const PATIENCE: Duration = Duration::from_secs(240);

/// The software renderer that a browser draws WebGL with.
#[derive(Clone, Copy)]
pub(crate) enum Renderer {
    /// Chromium's own. It shades a pixel even if the depth test then drops it.
    SwiftShader,
    /// Mesa's, which needs a display. It tests depth first, as a graphics card does.
    Llvmpipe,
}

impl Renderer {
    fn flags(self) -> [&'static str; 4] {
        let [back_end, permit] = match self {
            Self::SwiftShader => ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
            Self::Llvmpipe => ["--use-angle=gl", "--ignore-gpu-blocklist"],
        };
        [back_end, permit, "--disable-quic", "--disable-component-update"]
    }
}

/// The browsers that no test is using. Each serves one page at a time, since tabs compete for the focus.
static POOL: Mutex<Vec<Process>> = Mutex::new(Vec::new());

struct Process {
    browser: Browser,
    _watchdog: Watchdog,
    _profile: TempDir,
}

/// A static is never dropped. So a shell waits for its input to close, which happens however the tests
/// end, and then ends the browser and removes its profile.
struct Watchdog(Child);

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// A browser that one page has to itself. Its tabs are closed when it is dropped.
pub(super) struct Chromium {
    /// `None` only while it is dropped.
    process: Option<Process>,
    returns_to_pool: bool,
    tabs: RefCell<Vec<Arc<Tab>>>,
}

impl Chromium {
    pub(super) fn start(renderer: Renderer) -> Self {
        Self { process: Some(launch(renderer)), returns_to_pool: false, tabs: RefCell::default() }
    }

    pub(super) fn from_pool() -> Self {
        let idle = POOL.lock().unwrap().pop();
        // The connection to a browser closes when it has been idle for long.
        let process = idle
            .filter(|idle| idle.browser.get_version().is_ok())
            .unwrap_or_else(|| launch(Renderer::SwiftShader));
        Self { process: Some(process), returns_to_pool: true, tabs: RefCell::default() }
    }

    fn browser(&self) -> &Browser {
        &self.process.as_ref().unwrap().browser
    }

    /// A tab of that size in pixels, in a new private window.
    pub(super) fn open_window(&self, size: (u32, u32)) -> Arc<Tab> {
        resized(self.open_in(&self.browser().new_context().unwrap()), size)
    }

    /// A tab of that size in pixels, which keeps files and compiled code in the profile's caches on disk.
    pub(super) fn open_with_profile(&self, size: (u32, u32)) -> Arc<Tab> {
        resized(self.browser().new_tab().unwrap(), size)
    }

    /// Another tab in the window of `tab`.
    pub(super) fn open_beside(&self, tab: &Tab) -> Arc<Tab> {
        self.open_in(&Context::new(self.browser(), tab.get_browser_context_id().unwrap().unwrap()))
    }

    fn open_in(&self, context: &Context) -> Arc<Tab> {
        let tab = context.new_tab().unwrap();
        self.tabs.borrow_mut().push(tab.clone());
        tab
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        let process = self.process.take();
        // A test that failed may have left the browser in any state.
        let is_fit = self.returns_to_pool
            && !std::thread::panicking()
            && self.tabs.get_mut().iter().all(|tab| tab.close_target().is_ok());
        if is_fit {
            POOL.lock().unwrap().extend(process);
        }
    }
}

pub(super) fn resized(tab: Arc<Tab>, size: (u32, u32)) -> Arc<Tab> {
    let screen =
        json!({ "width": size.0, "height": size.1, "deviceScaleFactor": 1, "mobile": false });
    tab.call_method(from_value::<SetDeviceMetricsOverride>(screen).unwrap()).unwrap();
    tab
}

fn launch(renderer: Renderer) -> Process {
    let profile = tempfile::tempdir().unwrap();
    let browser = Browser::new(LaunchOptions {
        // As root, Chromium starts only without its sandbox.
        sandbox: !is_root(),
        enable_gpu: true,
        args: renderer.flags().map(OsStr::new).into(),
        process_envs: Some([("LIBGL_ALWAYS_SOFTWARE".into(), "1".into())].into()),
        user_data_dir: Some(profile.path().into()),
        idle_browser_timeout: PATIENCE,
        ..LaunchOptions::default()
    });
    let browser = browser.expect("Chromium starts");
    let watchdog = Command::new("sh")
        .args(["-c", r#"read -r _; kill -9 "$0"; sleep 1; rm -rf "$1""#])
        .arg(browser.get_process_id().unwrap().to_string())
        .arg(profile.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .map(Watchdog);
    Process { browser, _watchdog: watchdog.unwrap(), _profile: profile }
}

fn is_root() -> bool {
    let id = Command::new("id").arg("-u").output();
    id.is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}
