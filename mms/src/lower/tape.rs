//! A graph as a list of steps, each with a register that is reused once its value is dead.

use super::graph::{Graph, TIME, UNKNOWN};
use super::op::{Id, Op};
use crate::formula::{Expr, Function, Pair};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Instruction {
    Constant(f64),
    /// x, y, z, t or u.
    Coordinate(usize),
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerPower(i32),
    Power,
    Call(Function),
    Pair(Pair),
    Choose,
    /// The sine. It also writes the next step, which is a `PairedCos`.
    SinCos,
    PairedCos,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) instruction: Instruction,
    /// Earlier steps. Those that the instruction does not take are 0.
    pub(super) operands: [u32; 3],
    /// The coordinates that the value depends on: bit 0 is x.
    pub(super) axes: u8,
    /// Where a block of values goes. It is never the register of an operand.
    pub(super) register: u32,
}

/// One or more formulas, with each part that they share computed once.
#[derive(Clone, Debug)]
pub(super) struct Tape {
    pub(super) steps: Box<[Step]>,
    /// For each formula, the step that gives it. No later step takes its register.
    pub(super) results: Box<[u32]>,
    pub(super) registers: usize,
}

impl Tape {
    pub(super) fn new(formulas: &[&Expr]) -> Self {
        let mut graph = Graph::folding();
        let roots: Vec<Id> = formulas.iter().map(|formula| graph.insert(formula)).collect();
        let mut writer = Writer {
            uses: graph.uses(&roots),
            places: vec![None; graph.len()],
            steps: Vec::with_capacity(graph.len()),
            free: Vec::new(),
            registers: 0,
            graph: &graph,
        };
        for (id, op) in graph.iter() {
            if writer.uses[id.index()] > 0 && writer.places[id.index()].is_none() {
                writer.write(id, op);
            }
        }
        let results = roots.iter().map(|&root| writer.place(root)).collect();
        Self { steps: writer.steps.into(), results, registers: writer.registers as usize }
    }
}

struct Writer<'a> {
    graph: &'a Graph,
    /// For each operation, the uses that are still to come.
    uses: Vec<u32>,
    /// For each operation, its step.
    places: Vec<Option<u32>>,
    steps: Vec<Step>,
    free: Vec<u32>,
    registers: u32,
}

impl Writer<'_> {
    fn write(&mut self, id: Id, op: Op) {
        if let Some([sin, cos]) = self.sin_cos_pair(op) {
            self.append(sin, Instruction::SinCos);
            self.append(cos, Instruction::PairedCos);
            self.release_operands(sin);
            self.release_operands(cos);
            return;
        }
        let instruction = match op {
            Op::Number(_) | Op::Pi | Op::Parameter(_) => {
                Instruction::Constant(self.graph.evaluate(op, [0.0; 4], |_| f64::NAN))
            }
            Op::Coordinate(axis) => Instruction::Coordinate(axis as usize),
            Op::Time => Instruction::Coordinate(TIME),
            Op::Unknown => Instruction::Coordinate(UNKNOWN),
            Op::Negate(_) => Instruction::Negate,
            Op::Add(..) => Instruction::Add,
            Op::Subtract(..) => Instruction::Subtract,
            Op::Multiply(..) => Instruction::Multiply,
            Op::Divide(..) => Instruction::Divide,
            Op::IntegerPower(_, exponent) => Instruction::IntegerPower(exponent),
            Op::Power(..) => Instruction::Power,
            Op::Call(function, _) => Instruction::Call(function),
            Op::Pair(pair, ..) => Instruction::Pair(pair),
            Op::Choose { .. } => Instruction::Choose,
        };
        self.append(id, instruction);
        self.release_operands(id);
    }

    /// The sine and cosine of one argument, if `op` is one of them and both are needed.
    fn sin_cos_pair(&self, op: Op) -> Option<[Id; 2]> {
        let Op::Call(Function::Sin | Function::Cos, argument) = op else { return None };
        let needed = |function| {
            self.graph.find(Op::Call(function, argument)).filter(|id| self.uses[id.index()] > 0)
        };
        Some([needed(Function::Sin)?, needed(Function::Cos)?])
    }

    fn append(&mut self, id: Id, instruction: Instruction) {
        let mut operands = [0; 3];
        for (slot, operand) in operands.iter_mut().zip(self.graph[id].operands()) {
            *slot = self.place(operand);
        }
        let register = if self.has_register(id) { self.allocate() } else { 0 };
        self.places[id.index()] = Some(self.steps.len() as u32);
        self.steps.push(Step { instruction, operands, axes: self.graph.axes(id), register });
    }

    fn allocate(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| {
            self.registers += 1;
            self.registers - 1
        })
    }

    fn release_operands(&mut self, id: Id) {
        for operand in self.graph[id].operands() {
            self.uses[operand.index()] -= 1;
            if self.uses[operand.index()] == 0 && self.has_register(operand) {
                self.free.push(self.steps[self.place(operand) as usize].register);
            }
        }
    }

    /// Constants are one number, and coordinates are read where the caller has them.
    fn has_register(&self, id: Id) -> bool {
        self.graph.axes(id) != 0
            && !matches!(self.graph[id], Op::Coordinate(_) | Op::Time | Op::Unknown)
    }

    fn place(&self, id: Id) -> u32 {
        self.places[id.index()].expect("operands come before their users")
    }
}
