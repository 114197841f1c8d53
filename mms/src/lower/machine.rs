//! Runs a tape over slices of points, a block for each instruction.

use std::cell::RefCell;

use pulp::{Arch, Simd, WithSimd};

use super::math;
use super::tape::{Instruction, Step, Tape};

/// Points in a block. A dozen registers of this size fit in the first-level cache.
const BLOCK: usize = 256;

/// Writes each of the tape's results to its slice of `values`.
pub(super) fn run(tape: &Tape, arch: Arch, points: [&[f64]; 5], values: &mut [&mut [f64]]) {
    let count = values.first().map_or(0, |values| values.len());
    assert!(values.iter().all(|values| values.len() == count), "the values must pair up");
    if count > 0 {
        SCRATCH.with_borrow_mut(|scratch| arch.dispatch(Fill { tape, points, values, scratch }));
    }
}

#[repr(align(64))]
struct Register([f64; BLOCK]);

/// Working memory. It grows to suit the largest tape that its thread has run.
struct Scratch {
    /// For each step, its value if all points share it.
    shared: Vec<f64>,
    /// A register is taken out while it is written, so that the others can be read.
    registers: Vec<Option<Box<Register>>>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> =
        const { RefCell::new(Scratch { shared: Vec::new(), registers: Vec::new() }) };
}

impl Scratch {
    #[inline(always)]
    fn take(&mut self, step: &Step) -> Box<Register> {
        self.registers[step.register as usize].take().unwrap_or_else(new_register)
    }
}

#[cold]
fn new_register() -> Box<Register> {
    Box::new(Register([0.0; BLOCK]))
}

#[derive(Clone, Copy)]
enum Operand<'a> {
    Shared(f64),
    Block(&'a [f64]),
}

struct Fill<'a, 'b> {
    tape: &'a Tape,
    points: [&'a [f64]; 5],
    values: &'a mut [&'b mut [f64]],
    scratch: &'a mut Scratch,
}

// Everything below is inlined into `with_simd`, which pulp compiles once for each instruction set.
impl WithSimd for Fill<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { tape, points, values, scratch } = self;
        let (steps, results, count) = (&*tape.steps, &*tape.results, values[0].len());
        let named = results.iter().fold(0, |axes, &result| axes | steps[result as usize].axes);
        let mut varying = 0;
        for (axis, coordinates) in points.iter().enumerate() {
            if named & (1 << axis) != 0 && coordinates.len() != 1 {
                assert_eq!(coordinates.len(), count, "coordinates and values must pair up");
                varying |= 1 << axis;
            }
        }

        if scratch.shared.len() < steps.len() {
            scratch.shared.resize(steps.len(), 0.0);
        }
        run_shared::<S>(steps, varying, points, &mut scratch.shared);
        if varying == 0 {
            for (values, &result) in values.iter_mut().zip(results) {
                values.fill(scratch.shared[result as usize]);
            }
            return;
        }

        if scratch.registers.len() < tape.registers {
            scratch.registers.resize_with(tape.registers, || None);
        }
        // Nothing reads the last step, so it can write its result in place.
        let last = steps.len() - 1;
        let in_place = (results.iter().position(|&result| result as usize == last))
            .filter(|_| steps[last].runs_over(varying));
        for start in (0..count).step_by(BLOCK) {
            let block = Block { steps, varying, points, start, len: BLOCK.min(count - start) };
            let range = start..start + block.len;
            block.run::<S>(scratch, in_place.map(|index| &mut values[index][range.clone()]));
            for (index, &result) in results.iter().enumerate() {
                match in_place.filter(|_| result as usize == last) {
                    Some(written) if written == index => {}
                    Some(written) => {
                        let (before, own) = values.split_at_mut(index);
                        own[0][range.clone()].copy_from_slice(&before[written][range.clone()]);
                    }
                    None => match block.operand(result, scratch) {
                        Operand::Shared(value) => values[index][range.clone()].fill(value),
                        Operand::Block(block) => {
                            values[index][range.clone()].copy_from_slice(block)
                        }
                    },
                }
            }
        }
    }
}

impl Step {
    /// Whether it has a pass of its own over each block.
    #[inline(always)]
    fn runs_over(&self, varying: u8) -> bool {
        self.axes & varying != 0
            && !matches!(self.instruction, Instruction::Coordinate(_) | Instruction::PairedCos)
    }
}

/// Runs the steps that depend on no varying coordinate.
#[inline(always)]
fn run_shared<S: Simd>(steps: &[Step], varying: u8, points: [&[f64]; 5], shared: &mut [f64]) {
    for (index, step) in steps.iter().enumerate() {
        if step.axes & varying != 0 {
            continue;
        }
        let (a, b) = (shared[step.operands[0] as usize], shared[step.operands[1] as usize]);
        let mut value = [0.0];
        match step.instruction {
            Instruction::Constant(constant) => value[0] = constant,
            Instruction::Coordinate(axis) => value[0] = points[axis][0],
            Instruction::PairedCos => continue,
            Instruction::Choose if a <= 0.0 => value[0] = b,
            Instruction::Choose => value[0] = shared[step.operands[2] as usize],
            Instruction::SinCos => {
                math::sin_cos::<S>(&[a], &mut value, &mut shared[index + 1..index + 2]);
            }
            other => apply::<S>(other, Operand::Block(&[a]), Operand::Shared(b), &mut value),
        }
        shared[index] = value[0];
    }
}

struct Block<'a> {
    steps: &'a [Step],
    varying: u8,
    points: [&'a [f64]; 5],
    start: usize,
    len: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    fn run<S: Simd>(&self, scratch: &mut Scratch, mut last: Option<&mut [f64]>) {
        let mut passes = 0;
        for (index, step) in self.steps.iter().enumerate() {
            if !step.runs_over(self.varying) {
                continue;
            }
            self.fetch_ahead(passes);
            passes += 1;
            let mut register = scratch.take(step);
            let out = match &mut last {
                Some(values) if index + 1 == self.steps.len() => &mut **values,
                _ => &mut register.0[..self.len],
            };
            if step.instruction == Instruction::SinCos {
                let paired = &self.steps[index + 1];
                let mut cos = scratch.take(paired);
                let angles = self.operand(step.operands[0], scratch).block();
                math::sin_cos::<S>(angles, out, &mut cos.0[..self.len]);
                scratch.registers[paired.register as usize] = Some(cos);
            } else if step.instruction == Instruction::Choose {
                let [gap, within, beyond] = step.operands.map(|at| self.operand(at, scratch));
                for (index, out) in out.iter_mut().enumerate() {
                    *out = if gap.at(index) <= 0.0 { within.at(index) } else { beyond.at(index) };
                }
            } else {
                let a = self.operand(step.operands[0], scratch);
                let b = self.operand(step.operands[1], scratch);
                apply::<S>(step.instruction, a, b, out);
            }
            scratch.registers[step.register as usize] = Some(register);
        }
    }

    /// Asks for a quarter of the next block's coordinates. The processor does not read ahead
    /// while the passes work on registers, so the first pass would otherwise wait for memory.
    #[inline(always)]
    fn fetch_ahead(&self, quarter: usize) {
        let start = self.start + BLOCK + quarter * BLOCK / 4;
        for coordinates in self.points.iter().filter(|_| quarter < 4) {
            let part = coordinates.get(start..start + BLOCK / 4).unwrap_or_default();
            part.iter().step_by(8).for_each(prefetch);
        }
    }

    #[inline(always)]
    fn operand(&self, index: u32, scratch: &'a Scratch) -> Operand<'a> {
        let step = &self.steps[index as usize];
        if step.axes & self.varying == 0 {
            return Operand::Shared(scratch.shared[index as usize]);
        }
        Operand::Block(match step.instruction {
            Instruction::Coordinate(axis) => &self.points[axis][self.start..][..self.len],
            _ => {
                let register = scratch.registers[step.register as usize].as_ref();
                &register.expect("an operand is written before it is read").0[..self.len]
            }
        })
    }
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn prefetch(value: &f64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch changes nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
}

impl<'a> Operand<'a> {
    #[inline(always)]
    fn block(self) -> &'a [f64] {
        match self {
            Self::Block(values) => values,
            Self::Shared(_) => unreachable!("a step varies only if an operand does"),
        }
    }

    #[inline(always)]
    fn at(self, index: usize) -> f64 {
        match self {
            Self::Block(values) => values[index],
            Self::Shared(value) => value,
        }
    }
}

/// Runs one instruction. `a` is a block unless the instruction takes a `b` that is one.
#[inline(always)]
fn apply<S: Simd>(instruction: Instruction, a: Operand, b: Operand, out: &mut [f64]) {
    match instruction {
        Instruction::Negate => math::map(a.block(), out, |a| -a),
        Instruction::Add => combine(a, b, out, |a, b| a + b),
        Instruction::Subtract => combine(a, b, out, |a, b| a - b),
        Instruction::Multiply => combine(a, b, out, |a, b| a * b),
        Instruction::Divide => combine(a, b, out, |a, b| a / b),
        Instruction::IntegerPower(2) => math::map(a.block(), out, |a| a * a),
        Instruction::IntegerPower(n) => math::map(a.block(), out, |a| math::small_power(a, n)),
        Instruction::Power => power::<S>(a, b, out),
        Instruction::Call(function) => math::call::<S>(function, a.block(), out),
        Instruction::Pair(pair) => combine(a, b, out, |a, b| pair.apply(a, b)),
        Instruction::Choose
        | Instruction::Constant(_)
        | Instruction::Coordinate(_)
        | Instruction::SinCos
        | Instruction::PairedCos => unreachable!("the callers run these"),
    }
}

#[inline(always)]
fn combine(a: Operand, b: Operand, out: &mut [f64], f: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (Operand::Block(a), Operand::Block(b)) => {
            for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                *out = f(a, b);
            }
        }
        (Operand::Shared(a), b) => math::map(
            b.block(),
            out,
            #[inline(always)]
            |b| f(a, b),
        ),
        (Operand::Block(a), Operand::Shared(b)) => math::map(
            a,
            out,
            #[inline(always)]
            |a| f(a, b),
        ),
    }
}

#[inline(always)]
fn power<S: Simd>(base: Operand, exponent: Operand, out: &mut [f64]) {
    combine(
        base,
        exponent,
        out,
        #[inline(always)]
        |x, y| math::power_or_nan::<S>(x, y),
    );
    if math::any_nan(out) {
        for (index, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
            *out = math::any_power(base.at(index), exponent.at(index));
        }
    }
}
