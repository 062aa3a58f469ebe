//! A page in Chromium, and what it has complained of.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use farfield_player::WebPlayer;
use farfield_world::Job;
use headless_chrome::Tab;
use headless_chrome::protocol::cdp::Runtime::ConsoleAPICalledEventTypeOption;
use headless_chrome::protocol::cdp::types::Event;
use headless_chrome::protocol::cdp::{Log, Page as PageDomain};
use serde::de::DeserializeOwned;

pub(crate) use super::browsers::Renderer;
use super::browsers::{Chromium, PATIENCE, resized};

/// A prelude that fills `marks` with a [`Mark`] for the first picture, the first with ground, and the full one. It calls
/// `window.onstage`, if there is one, with the times so far as soon as each is reached.
pub(crate) const STOPWATCH: &str = "{
    window.marks = [];
    // A request is one trip deeper than any that had ended when it began.
    const tripsBy = (ms) => {
        const [page, files] = ['navigation', 'resource'].map((type) => performance.getEntriesByType(type));
        const done = [...page, ...files].filter((entry, index, all) =>
            entry.responseEnd <= ms && all.findIndex(({name}) => name == entry.name) == index);
        for (const entry of done) {
            entry.trips = 1 + Math.max(0, ...done.map((other) => other.responseEnd <= entry.startTime && other.trips || 0));
        }
        return Math.max(...done.map((entry) => entry.trips));
    };
    const times = [];
    const noteTimes = () => {
        const stats = window.farfield?.stats();
        // The sky, and each sun or moon in it, takes two triangles.
        const stages = [stats?.frames > 0, stats?.triangles > 1000, stats?.pending === 0];
        while (stages[times.length]) {
            times.push(performance.now());
            window.onstage?.(times);
        }
    };
    // A timer is a second late when the next frame has to wait for GL, so times are also noted right after each frame.
    const {clear} = WebGLRenderingContext.prototype;
    WebGLRenderingContext.prototype.clear = function (mask) {
        clear.call(this, mask);
        queueMicrotask(noteTimes);
    };
    // Bytes and trips wait for the timer, since the browser lists a download a moment after it has ended.
    const timer = setInterval(() => {
        noteTimes();
        for (const ms of times.slice(marks.length)) {
            marks.push({ms, bytes: farfield.stats().bytes, trips: tripsBy(performance.now())});
        }
        if (marks.length == 3) clearInterval(timer);
    }, 5);
}";

/// Hides that WebGL is emulated here, so that the player does what it does on a graphics card.
pub(crate) const POSE_AS_GRAPHICS_CARD: &str = "{
    const gl = WebGLRenderingContext.prototype, ask = gl.getParameter;
    gl.getParameter = function (name) { return name == 0x9246 ? 'a card' : ask.call(this, name); };
}";

/// What a visit had taken when a picture was handed to GL.
#[derive(Debug, serde::Deserialize)]
pub(crate) struct Mark {
    pub(crate) ms: f64,
    pub(crate) bytes: f64,
    pub(crate) trips: f64,
}

/// A tab in a window of its own, which shares no cache and no storage with any other.
pub(crate) struct Page {
    pub(crate) tab: Arc<Tab>,
    complaints: Arc<Mutex<Vec<String>>>,
    browser: Chromium,
}

impl Page {
    /// In a browser that an earlier test may have used. `size` is the page's, in pixels.
    pub(crate) fn new(size: (u32, u32)) -> Self {
        let browser = Chromium::from_pool();
        Self::of(browser.open_window(size), browser)
    }

    /// In a browser that has compiled no shader and no module yet, as a first visit finds it.
    pub(crate) fn in_new_browser(size: (u32, u32)) -> Self {
        Self::drawn_by(Renderer::SwiftShader, size)
    }

    /// In a new browser with that renderer.
    pub(crate) fn drawn_by(renderer: Renderer, size: (u32, u32)) -> Self {
        let browser = Chromium::start(renderer);
        Self::of(browser.open_with_profile(size), browser)
    }

    fn of(tab: Arc<Tab>, browser: Chromium) -> Self {
        let complaints = Arc::new(Mutex::new(Vec::new()));
        let heard = complaints.clone();
        let listener =
            Arc::new(move |event: &Event| heard.lock().unwrap().extend(complaint(event)));
        tab.set_default_timeout(PATIENCE)
            .enable_log()
            .unwrap()
            .enable_runtime()
            .unwrap()
            .add_event_listener(listener)
            .unwrap();
        Self { tab, complaints, browser }
    }

    pub(crate) fn resize(&self, size: (u32, u32)) {
        resized(self.tab.clone(), size);
    }

    /// Opens another tab in front of this one, which is hidden until it is activated again.
    pub(crate) fn hide(&self) {
        self.browser.open_beside(&self.tab).activate().unwrap();
    }

    /// `prelude` runs before any script of the page.
    pub(crate) fn open(&self, url: &str, prelude: &str) {
        self.begin_to_open(url, prelude);
        self.wait_for("window.farfield");
    }

    /// As [`Self::open`], but does not wait for a player.
    pub(crate) fn begin_to_open(&self, url: &str, prelude: &str) {
        let script = PageDomain::AddScriptToEvaluateOnNewDocument {
            source: prelude.into(),
            world_name: None,
            include_command_line_api: None,
            run_immediately: None,
        };
        self.tab.call_method(script).unwrap();
        self.tab.navigate_to(url).unwrap();
    }

    /// The value of an expression, which may `await`.
    pub(crate) fn eval<T: DeserializeOwned>(&self, expression: &str) -> T {
        let result = self
            .tab
            .evaluate(&format!("(async () => JSON.stringify({expression}))()"), true)
            .unwrap();
        let json = result.value.as_ref().and_then(|value| value.as_str());
        serde_json::from_str(json.unwrap_or_else(|| panic!("{result:?}"))).unwrap()
    }

    pub(crate) fn wait_for(&self, condition: &str) {
        let began = Instant::now();
        // While a page is being replaced, asking it anything fails.
        while self
            .tab
            .evaluate(&format!("!!({condition})"), false)
            .ok()
            .and_then(|result| result.value)
            != Some(true.into())
        {
            assert!(
                began.elapsed() < PATIENCE,
                "`{condition}` never held; {:?}",
                self.complaints()
            );
            std::thread::sleep(Duration::from_millis(40));
        }
    }

    pub(crate) fn wait_until_loaded(&self) {
        self.wait_for("farfield.stats().frames > 0 && farfield.stats().pending == 0");
    }

    /// Errors, exceptions and WebGL's warnings so far.
    pub(crate) fn complaints(&self) -> Vec<String> {
        self.complaints.lock().unwrap().clone()
    }

    /// Defines `runJob(index)` in the page. It gives one of `jobs` to a worker that runs `player`,
    /// and resolves to the `result` and the `ms` that the worker took over it.
    pub(crate) fn lend_worker(&self, player: WebPlayer, jobs: &[Job]) {
        let messages: Vec<_> = jobs.iter().map(Job::encode).collect();
        let linked = player.link().unwrap();
        let modules = [linked.module, linked.deferred_module];
        let setup = "
            const loaded = (ending) => performance.getEntriesByType('resource').find((entry) => entry.name.endsWith(ending)).name;
            const timed = `
                import '${loaded('.js')}';
                const serve = onmessage, send = postMessage;
                let began;
                onmessage = (event) => { began = performance.now(); serve(event); };
                postMessage = (result, options) => send({result, ms: performance.now() - began}, options);`;
            const worker = new Worker(URL.createObjectURL(new Blob([timed], {type: 'text/javascript'})), {type: 'module'});
            worker.postMessage(await Promise.all(modules.map((module) => WebAssembly.compile(new Uint8Array(module)))));
            window.runJob = (index) => new Promise((resolve) => {
                worker.onmessage = ({data}) => resolve(data);
                worker.postMessage(new Uint8Array(messages[index]));
            });";
        self.eval::<bool>(&format!(
            "await (async (modules, messages) => {{ {setup} return true; }})({modules:?}, {messages:?})"
        ));
    }
}

fn complaint(event: &Event) -> Option<String> {
    match event {
        Event::RuntimeExceptionThrown(thrown) => {
            Some(format!("{:?}", thrown.params.exception_details))
        }
        Event::RuntimeConsoleAPICalled(call)
            if call.params.Type == ConsoleAPICalledEventTypeOption::Error =>
        {
            Some(format!(
                "{:?}",
                call.params.args.iter().map(|argument| &argument.value).collect::<Vec<_>>()
            ))
        }
        Event::LogEntryAdded(added) => {
            let Log::LogEntry { level, text, .. } = &added.params.entry;
            (*level == Log::LogEntryLevel::Error || text.contains("INVALID_")).then(|| text.clone())
        }
        _ => None,
    }
}
