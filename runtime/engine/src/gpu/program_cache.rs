use farfield_shaders::{Flags, Shader};

use super::{Gpu, GpuError, Program};

/// The variants that have been needed so far, by their two stages and their flags. Only those are compiled, and the
/// driver does that while frames go on.
#[derive(Default)]
pub struct ProgramCache {
    entries: Vec<Entry>,
    /// Added to every variant that is asked for.
    pub(crate) shared_flags: Flags,
    /// The shell's clock in this frame.
    now_ms: f64,
}

struct Entry {
    shader: Shader,
    program: Program,
    started_ms: f64,
    /// When it was found to be linked. `None` until then.
    ready_ms: Option<f64>,
}

/// One of the programs in a [`ProgramCache`].
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProgramId(usize);

impl ProgramCache {
    /// Starts to compile the variant if it is new. Until that is ready, another stands in which differs only in
    /// [`Flags::OPTIONAL`], if there is one.
    pub(crate) fn request(
        &mut self,
        gpu: &Gpu,
        shader: &Shader,
    ) -> Result<Option<ProgramId>, GpuError> {
        let index = self.find_or_start(gpu, shader)?;
        let Entry { shader, ready_ms, .. } = self.entries[index];
        let ready_but_for = |flags: Flags| {
            self.entries.iter().position(|entry| {
                entry.ready_ms.is_some() && entry.shader.with(flags).is(&shader.with(flags))
            })
        };
        let found = ready_ms.map(|_| index).or_else(|| ready_but_for(Flags::OPTIONAL));
        // What is on screen must not vanish because of an edit, so an editor waits.
        #[cfg(not(target_arch = "wasm32"))]
        if found.is_none() && ready_but_for(Flags::OPTIONAL.and(Flags::SET_BY_EDITS)).is_some() {
            return self.wait_for(gpu, &shader).map(Some);
        }
        Ok(found.map(ProgramId))
    }

    /// Compiles the variant if it is new, and waits for that.
    pub fn wait_for(&mut self, gpu: &Gpu, shader: &Shader) -> Result<ProgramId, GpuError> {
        let index = self.find_or_start(gpu, shader)?;
        self.entries[index].finish(gpu, &|| self.now_ms)?;
        Ok(ProgramId(index))
    }

    /// Flags that the shader does not test make no new variant.
    fn find_or_start(&mut self, gpu: &Gpu, shader: &Shader) -> Result<usize, GpuError> {
        let flags = shader.flags.and(self.shared_flags).within(gpu.shaders.flags_of(shader));
        let shader = Shader { flags, ..*shader };
        if let Some(index) = self.entries.iter().position(|entry| entry.shader.is(&shader)) {
            return Ok(index);
        }
        let (program, started_ms) = (Program::start(gpu, &shader)?, self.now_ms);
        self.entries.push(Entry { shader, program, started_ms, ready_ms: None });
        Ok(self.entries.len() - 1)
    }

    /// Takes in the programs that the driver has finished, at that time of the shell's clock. A driver that cannot
    /// tell without waiting has had since the last frame, and is waited for. Returns whether there were any.
    pub(crate) fn poll(&mut self, gpu: &Gpu, now_ms: &dyn Fn() -> f64) -> Result<bool, GpuError> {
        let before = self.pending();
        for entry in self.entries.iter_mut().filter(|entry| entry.ready_ms.is_none()) {
            if !gpu.can.parallel_compile || entry.program.is_complete() {
                entry.finish(gpu, now_ms)?;
            }
        }
        self.now_ms = now_ms();
        Ok(self.pending() < before)
    }

    /// How many are being compiled.
    pub(crate) fn pending(&self) -> usize {
        self.entries.iter().filter(|entry| entry.ready_ms.is_none()).count()
    }

    /// For each program that is ready: the name of its fragment stage, and the milliseconds from the frame that
    /// started it until it was found to be ready.
    pub(crate) fn compile_times_ms(&self) -> impl Iterator<Item = (&'static str, f64)> {
        (self.entries.iter())
            .filter_map(|entry| Some((entry.shader.fragment, entry.ready_ms? - entry.started_ms)))
    }

    /// A program that is ready.
    pub fn get(&mut self, ProgramId(index): ProgramId) -> &mut Program {
        &mut self.entries[index].program
    }
}

impl Entry {
    fn finish(&mut self, gpu: &Gpu, now_ms: &dyn Fn() -> f64) -> Result<(), GpuError> {
        if self.ready_ms.is_none() {
            self.program.finish(gpu, &self.shader)?;
            self.ready_ms = Some(now_ms());
        }
        Ok(())
    }
}
