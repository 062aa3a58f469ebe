//! A uniformity analysis, after that of WGSL: it finds derivatives that are taken where neighbouring pixels may have gone
//! different ways, which GLSL ES leaves undefined. A mipmapped `texture2D` takes derivatives.
//!
//! It reads ANGLE's ESSL output, which has one statement on each line, braces around every block, brackets around every
//! operation, and `_u` before every name of ours. It errs towards a complaint: a condition counts as uniform only if it
//! has nothing but uniforms, constants and loop counters in it.

use std::collections::HashSet;

/// `read_level_0` has a bias that reaches level 0 whatever the derivatives are.
const IGNORES_DERIVATIVES: &str = "_uread_level_0";

#[derive(Default)]
struct Block<'a> {
    is_loop: bool,
    /// Whether only some pixels run it.
    is_divergent: bool,
    /// Its first statement that takes derivatives. In a loop that is run again after a later `break`.
    first_derivative: Option<&'a str>,
}

#[derive(Default)]
struct Analysis<'a> {
    uniforms: HashSet<&'a str>,
    /// The functions that take derivatives, and those that may discard.
    differentiating: HashSet<&'a str>,
    discarding: HashSet<&'a str>,
    function: &'a str,
    /// The blocks that are open, from the function's body inwards.
    blocks: Vec<Block<'a>>,
    /// The block that the next brace opens.
    next: Block<'a>,
    was_last_block_divergent: bool,
    faults: Vec<String>,
}

/// Describes each statement of a fragment shader whose derivatives may be undefined.
pub(crate) fn undefined_derivatives(essl: &str) -> Vec<String> {
    let mut analysis = Analysis::default();
    analysis.differentiating.extend(["texture2D", "texture2DProj", "dFdx", "dFdy", "fwidth"]);
    analysis.discarding.insert("discard");
    for line in essl.lines().map(str::trim) {
        if analysis.blocks.is_empty() { analysis.declare(line) } else { analysis.run(line) }
    }
    analysis.faults
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

fn first_name(text: &str) -> &str {
    words(text).find(|word| word.starts_with("_u")).unwrap_or("main")
}

/// The operands that `?:`, `&&` and `||` evaluate only sometimes. Each runs to the operation's closing bracket.
fn short_circuited(statement: &str) -> impl Iterator<Item = &str> {
    let operators = ["?", "&&", "||"].into_iter();
    operators.flat_map(|operator| statement.match_indices(operator)).map(|(start, _)| {
        let mut depth = 0;
        let rest = &statement[start..];
        let end = rest.find(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            depth < 0
        });
        &rest[..end.unwrap_or(rest.len())]
    })
}

impl<'a> Analysis<'a> {
    fn declare(&mut self, line: &'a str) {
        if line.starts_with("uniform ") {
            self.uniforms.insert(first_name(line));
        } else if line.ends_with("){") {
            self.function = first_name(line.split('(').next().unwrap().rsplit(' ').next().unwrap());
            self.blocks.push(Block::default());
        }
    }

    fn run(&mut self, line: &'a str) {
        if self.takes_derivatives(line) {
            self.note_derivative(line);
        }
        let keyword = words(line).next().unwrap_or_default();
        match (line, keyword) {
            ("{", _) => self.blocks.push(std::mem::take(&mut self.next)),
            ("}", _) => self.was_last_block_divergent = self.blocks.pop().unwrap().is_divergent,
            (_, "if") => self.next.is_divergent = !self.is_uniform(line),
            (_, "else") => self.next.is_divergent = self.was_last_block_divergent,
            (_, "for") => {
                // WebGL allows only loops that count from one constant to another.
                self.uniforms.insert(first_name(line));
                self.next.is_loop = true;
            }
            (_, "break" | "continue") if self.is_divergent() => {
                self.diverge_from(self.blocks.iter().rposition(|block| block.is_loop).unwrap());
            }
            (_, "return") if self.is_divergent() => self.diverge_from(0),
            _ => {}
        }
        if words(line).any(|word| self.discarding.contains(word)) {
            self.discarding.insert(self.function);
            self.diverge_from(0);
        }
    }

    fn is_divergent(&self) -> bool {
        self.blocks.iter().any(|block| block.is_divergent)
    }

    fn is_uniform(&self, condition: &str) -> bool {
        let mut variables =
            words(condition).filter(|word| word.starts_with("_u") || word.starts_with("gl_"));
        variables.all(|variable| self.uniforms.contains(variable))
    }

    fn takes_derivatives(&self, code: &str) -> bool {
        self.function != IGNORES_DERIVATIVES
            && words(code).any(|word| self.differentiating.contains(word))
    }

    fn note_derivative(&mut self, line: &'a str) {
        if self.is_divergent() || short_circuited(line).any(|code| self.takes_derivatives(code)) {
            self.complain(line);
        }
        self.differentiating.insert(self.function);
        for block in &mut self.blocks {
            block.first_derivative.get_or_insert(line);
        }
    }

    /// Some pixels leave the block at that depth, and with it all those inside.
    fn diverge_from(&mut self, depth: usize) {
        let mut repeated = None;
        for block in &mut self.blocks[depth..] {
            if block.is_loop && !block.is_divergent {
                repeated = repeated.or(block.first_derivative);
            }
            block.is_divergent = true;
        }
        if let Some(line) = repeated {
            self.complain(line);
        }
    }

    fn complain(&mut self, line: &str) {
        let fault = format!("in {}, only some pixels take derivatives: {line}", self.function);
        self.faults.push(fault.replace("_u", ""));
    }
}
