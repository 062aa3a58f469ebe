use farfield_shaders::{Flags, Shader};

use super::{Gpu, GpuError, Program};

/// The variants that have been needed so far, by their two stages and their flags. Only those are compiled.
#[derive(Default)]
pub struct ProgramCache {
    programs: Vec<(Shader, Program)>,
    /// Added to every variant that is asked for.
    pub(crate) shared_flags: Flags,
}

/// One of the programs in a [`ProgramCache`].
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ProgramId(usize);

impl ProgramCache {
    /// Compiles the variant if it is new. Flags that the shader does not test make no new variant.
    pub fn need(&mut self, gpu: &Gpu, shader: &Shader) -> Result<ProgramId, GpuError> {
        let flags = shader.flags.and(self.shared_flags).within(gpu.shaders.flags_of(shader));
        let is_same = |(known, _): &(Shader, Program)| {
            known.flags == flags
                && known.fragment == shader.fragment
                && known.vertex == shader.vertex
        };
        let index = self.programs.iter().position(is_same).unwrap_or(self.programs.len());
        if index == self.programs.len() {
            let shader = Shader { flags, ..*shader };
            self.programs.push((shader, Program::new(gpu, &shader)?));
        }
        Ok(ProgramId(index))
    }

    /// A program that has been needed.
    pub fn get(&mut self, ProgramId(index): ProgramId) -> &mut Program {
        &mut self.programs[index].1
    }
}
