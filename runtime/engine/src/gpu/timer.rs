use glow::{HasContext, TIME_ELAPSED};

use super::Gpu;

/// Times spans of GL's work on the graphics card itself, one after another.
pub struct Timer<Label> {
    gpu: Gpu,
    spans: Vec<(Label, glow::Query)>,
}

impl<Label> Timer<Label> {
    /// `None` if the context has no timer queries.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let version = gpu.gl.version();
        let has_queries = !version.is_embedded && (version.major, version.minor) >= (3, 3);
        has_queries.then(|| Self { gpu: gpu.clone(), spans: Vec::new() })
    }

    /// Ends the span that is running, and begins another.
    pub fn begin(&mut self, label: Label) {
        let gl = &self.gpu.gl;
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let Ok(query) = gl.create_query() else { return };
            if !self.spans.is_empty() {
                gl.end_query(TIME_ELAPSED);
            }
            gl.begin_query(TIME_ELAPSED, query);
            self.spans.push((label, query));
        }
    }

    /// Ends the last span, and waits for the milliseconds of each.
    pub fn finish(self) -> Vec<(Label, f64)> {
        let gl = &self.gpu.gl;
        if !self.spans.is_empty() {
            // SAFETY: see the note on the `gpu` module.
            unsafe { gl.end_query(TIME_ELAPSED) };
        }
        // SAFETY: see the note on the `gpu` module.
        let read = |(label, query)| unsafe {
            let nanoseconds = gl.get_query_parameter_u64(query, glow::QUERY_RESULT);
            gl.delete_query(query);
            (label, nanoseconds as f64 / 1e6)
        };
        self.spans.into_iter().map(read).collect()
    }
}
