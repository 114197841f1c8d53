//! How a box of unknowns is stored, and how it is shared among threads.

use std::ops::Range;

use crate::solver::{memory, parallel};

/// Slots in one thread's job. A fixed size keeps sums independent of the number of threads.
const JOB: usize = 1 << 12;

/// Fewer slots than this are not worth waking other threads for.
const PARALLEL_FROM: usize = 8 * JOB;

/// Steps along x, y and z.
pub(crate) type Offset = [isize; 3];

/// One step along an axis.
pub(crate) fn unit(axis: usize) -> Offset {
    std::array::from_fn(|other| isize::from(other == axis))
}

/// The unknowns, inside a rim one slot thick whose values are given. x varies fastest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    pub dimensions: usize,
    /// The slots on each axis, with the rim. An axis that the problem lacks has one.
    pub sides: [usize; 3],
}

impl Lattice {
    pub fn size(self) -> usize {
        self.sides.iter().product()
    }

    pub fn zeros(self) -> Vec<f64> {
        memory::zeros(self.size())
    }

    pub fn stride(self, axis: usize) -> usize {
        self.sides[..axis].iter().product()
    }

    pub fn slot(self, [i, j, k]: [usize; 3]) -> usize {
        i + self.sides[0] * (j + self.sides[1] * k)
    }

    pub fn place(self, slot: usize) -> [usize; 3] {
        let row = slot / self.sides[0];
        [slot % self.sides[0], row % self.sides[1], row / self.sides[1]]
    }

    /// How many slots on an offset leads.
    pub fn shift(self, [i, j, k]: Offset) -> isize {
        i + self.sides[0] as isize * (j + self.sides[1] as isize * k)
    }

    /// The offsets to a slot's 8 or 26 neighbours.
    pub fn offsets(self) -> impl Iterator<Item = Offset> {
        let all = (0..27).map(|index| [index % 3 - 1, index / 3 % 3 - 1, index / 9 - 1]);
        all.filter(move |&offset| offset != [0; 3] && (self.dimensions == 3 || offset[2] == 0))
    }

    /// The places of the unknowns on an axis.
    pub fn inner(self, axis: usize) -> Range<usize> {
        if axis < self.dimensions { 1..self.sides[axis] - 1 } else { 0..1 }
    }

    pub fn is_inner(self, place: [usize; 3]) -> bool {
        (0..3).all(|axis| self.inner(axis).contains(&place[axis]))
    }

    /// Whether the row along x at these places in y and z holds unknowns.
    pub fn is_inner_row(self, [j, k]: [usize; 2]) -> bool {
        self.inner(1).contains(&j) && self.inner(2).contains(&k)
    }

    pub fn unknowns(self) -> usize {
        (0..3).map(|axis| self.inner(axis).len()).product()
    }

    /// The slots from the first unknown to the last. Each has all its neighbours in storage.
    pub fn span(self) -> Range<usize> {
        let margin = (0..self.dimensions).map(|axis| self.stride(axis)).sum();
        if self.unknowns() == 0 { 0..0 } else { margin..self.size() - margin }
    }

    /// Works through the span in pieces, and passes each piece's first slot.
    pub fn update<Out: Send>(
        self,
        values: &mut [f64],
        work: impl Fn(usize, &mut [f64]) -> Out + Sync,
    ) -> Vec<Out> {
        let span = self.span();
        self.run(
            values[span.clone()].chunks_mut(JOB),
            #[inline(always)]
            |index, piece| work(span.start + index * JOB, piece),
        )
    }

    /// Works through every row along x, the rim's too, and passes its places in y and z.
    pub fn update_rows<Value: Send, Out: Send>(
        self,
        values: &mut [Value],
        work: impl Fn([usize; 2], &mut [Value]) -> Out + Sync,
    ) -> Vec<Out> {
        let [len, height, _] = self.sides;
        let rows = JOB.div_ceil(len);
        let jobs = self.run(
            values.chunks_mut(rows * len),
            #[inline(always)]
            |index, piece| {
                let mut outs = Vec::with_capacity(rows);
                for (row, values) in (index * rows..).zip(piece.chunks_exact_mut(len)) {
                    outs.push(work([row % height, row / height], values));
                }
                outs
            },
        );
        jobs.into_iter().flatten().collect()
    }

    /// Runs numbered jobs in vector registers, on every core if the lattice is large.
    pub fn run<Job: Send, Out: Send>(
        self,
        jobs: impl Iterator<Item = Job>,
        work: impl Fn(usize, Job) -> Out + Sync,
    ) -> Vec<Out> {
        parallel::run(self.size() >= PARALLEL_FROM, jobs, work)
    }

    pub fn in_pool<Out: Send>(self, work: impl FnOnce() -> Out + Send) -> Out {
        parallel::in_pool(self.size() >= PARALLEL_FROM, work)
    }
}

/// The inner product with the first of `others`.
#[inline(always)]
pub(crate) fn dot(values: &[f64], others: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<16>();
    let (other_groups, other_rest) = others[..values.len()].as_chunks::<16>();
    let mut sums = [0.0; 16];
    for (group, others) in groups.iter().zip(other_groups) {
        for lane in 0..16 {
            sums[lane] += group[lane] * others[lane];
        }
    }
    let mut sum = sums.iter().sum();
    for (value, other) in rest.iter().zip(other_rest) {
        sum += value * other;
    }
    sum
}

/// Adds `factor` times the first of `terms`.
#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
