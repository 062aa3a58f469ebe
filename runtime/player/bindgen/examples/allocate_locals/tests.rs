use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wasm_encoder::{BlockType, Function, FunctionSection, Instruction, TypeSection};
use wasmparser::{Operator, Payload};

use super::*;

const PARAMETERS: u32 = 2;
const LOCALS: u32 = 6;

/// Conditions are left to chance, so that every way through a program is taken.
#[derive(Clone, Debug)]
enum Statement {
    Read(u32),
    Write(u32),
    Block(Vec<Statement>),
    Loop(Vec<Statement>),
    If([Vec<Statement>; 2]),
    /// To one of these depths, or onward if `is_optional`.
    Branch {
        depths: Vec<u32>,
        is_optional: bool,
    },
}

fn any_program() -> impl Strategy<Value = Vec<Statement>> {
    let leaf = prop_oneof![
        4 => (0..LOCALS).prop_map(Statement::Read),
        4 => (0..LOCALS).prop_map(Statement::Write),
        1 => (0..3_u32).prop_map(|depth| Statement::Branch { depths: vec![depth], is_optional: true }),
        1 => prop::collection::vec(0..3_u32, 1..3).prop_map(|depths| Statement::Branch { depths, is_optional: false }),
    ];
    let statement = leaf.prop_recursive(3, 60, 6, |inner| {
        let list = || prop::collection::vec(inner.clone(), 0..6);
        prop_oneof![
            list().prop_map(Statement::Block),
            list().prop_map(Statement::Loop),
            [list(), list()].prop_map(Statement::If)
        ]
    });
    // With these two and the function, every depth has its block.
    prop::collection::vec(statement, 1..10)
        .prop_map(|all| vec![Statement::Loop(vec![Statement::Block(all)]), Statement::Read(2)])
}

fn compile(program: &[Statement], code: &mut Function) {
    let nested = |begin: Instruction, inner: &[Statement], code: &mut Function| {
        compile(inner, code.instruction(&begin));
    };
    for statement in program {
        match statement {
            Statement::Read(local) => _ = code.instructions().local_get(*local).drop(),
            Statement::Write(local) => _ = code.instructions().i32_const(0).local_set(*local),
            Statement::Block(inner) => nested(Instruction::Block(BlockType::Empty), inner, code),
            Statement::Loop(inner) => nested(Instruction::Loop(BlockType::Empty), inner, code),
            Statement::If([then, otherwise]) => {
                code.instructions().i32_const(0);
                nested(Instruction::If(BlockType::Empty), then, code);
                if !otherwise.is_empty() {
                    nested(Instruction::Else, otherwise, code);
                }
            }
            Statement::Branch { depths, is_optional } => match (&depths[..], is_optional) {
                (&[depth], true) => _ = code.instructions().i32_const(0).br_if(depth),
                (&[depth], false) => _ = code.instructions().br(depth),
                _ => _ = code.instructions().i32_const(0).br_table(depths[1..].to_vec(), depths[0]),
            },
        }
        if matches!(statement, Statement::Block(_) | Statement::Loop(_) | Statement::If(_)) {
            code.instructions().end();
        }
    }
}

fn module_of(program: &[Statement]) -> Vec<u8> {
    let (mut types, mut body) =
        (TypeSection::new(), Function::new([(LOCALS - PARAMETERS, ValType::I32)]));
    types.ty().function([ValType::I32; PARAMETERS as usize], []);
    compile(program, &mut body);
    body.instructions().end();
    let mut module = Module::new();
    module
        .section(&types)
        .section(FunctionSection::new().function(0))
        .section(CodeSection::new().function(&body));
    module.finish()
}

/// The local of each read and write of a module's one function.
fn locals_of(module: &[u8]) -> Vec<u32> {
    let mut payloads = Parser::new(0).parse_all(module);
    let body = payloads.find_map(|payload| {
        if let Ok(Payload::CodeSectionEntry(body)) = payload { Some(body) } else { None }
    });
    let locals = body.unwrap().get_operators_reader().unwrap().into_iter().filter_map(|operator| {
        match operator.unwrap() {
            Operator::LocalGet { local_index } | Operator::LocalSet { local_index } => {
                Some(local_index)
            }
            _ => None,
        }
    });
    locals.collect()
}

fn renumber(program: &mut [Statement], locals: &mut dyn Iterator<Item = u32>) {
    for statement in program {
        match statement {
            Statement::Read(local) | Statement::Write(local) => *local = locals.next().unwrap(),
            Statement::Block(inner) | Statement::Loop(inner) => renumber(inner, locals),
            Statement::If(arms) => arms.iter_mut().for_each(|arm| renumber(arm, locals)),
            Statement::Branch { .. } => {}
        }
    }
}

/// Each argument and each write has a value of its own.
struct Machine<'a> {
    choices: &'a [usize],
    values: [u32; 128],
    next_value: u32,
    read: Vec<u32>,
}

impl Machine<'_> {
    /// What a program reads, until it ends or the choices do.
    fn trace(program: &[Statement], choices: &[usize]) -> Vec<u32> {
        let values =
            std::array::from_fn(
                |local| if local < PARAMETERS as usize { local as u32 + 1 } else { 0 },
            );
        let mut machine = Machine { choices, values, next_value: PARAMETERS + 1, read: Vec::new() };
        _ = machine.run(program);
        machine.read
    }

    fn choose(&mut self, count: usize) -> Result<usize, u32> {
        self.choices.split_off_first().map(|choice| choice % count).ok_or(u32::MAX)
    }

    /// The error is the depth of a branch out of the program.
    fn run(&mut self, program: &[Statement]) -> Result<(), u32> {
        let leave = |outcome: Result<(), u32>| {
            outcome.or_else(|depth| depth.checked_sub(1).map_or(Ok(()), Err))
        };
        for statement in program {
            match statement {
                Statement::Read(local) => self.read.push(self.values[*local as usize]),
                Statement::Write(local) => {
                    (self.values[*local as usize], self.next_value) =
                        (self.next_value, self.next_value + 1);
                }
                Statement::Block(inner) => leave(self.run(inner))?,
                Statement::Loop(inner) => loop {
                    match self.run(inner) {
                        Err(0) => {}
                        outcome => break leave(outcome)?,
                    }
                },
                Statement::If(arms) => {
                    let arm = self.choose(2)?;
                    leave(self.run(&arms[arm]))?;
                }
                Statement::Branch { depths, is_optional } => {
                    let way = self.choose(depths.len() + usize::from(*is_optional))?;
                    depths.get(way).map_or(Ok(()), |&depth| Err(depth))?;
                }
            }
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_read_gets_the_value_that_it_got_before(program in any_program(), choices in prop::collection::vec(0..6_usize, 200)) {
        let (mut renumbered, locals) = (program.clone(), locals_of(&rewrite(&module_of(&program)).unwrap()));
        renumber(&mut renumbered, &mut locals.into_iter());
        for choices in choices.chunks(20) {
            prop_assert_eq!(Machine::trace(&renumbered, choices), Machine::trace(&program, choices));
        }
    }
}

#[test]
fn values_that_are_never_live_together_share_a_local() {
    let program: Vec<_> =
        (0..LOCALS).flat_map(|local| [Statement::Write(local), Statement::Read(local)]).collect();
    let locals = locals_of(&rewrite(&module_of(&program)).unwrap());
    assert_eq!(locals, [locals[0]; 2 * LOCALS as usize]);
}
