//! How the lines of unknowns are stored, and how they are shared among threads.

use crate::solver::{PARALLEL_FROM, memory, parallel};

/// Lines whose recurrences run side by side, which hides the latency of each.
pub(super) const ABREAST: usize = 4;

/// Values in one thread's job. A fixed size keeps sums independent of the number of threads.
const BATCH_VALUES: usize = 1 << 13;

/// A line's index on each of the two axes along the layers.
pub(super) type Place = [usize; 2];

/// The two colours of a chequerboard of lines. A line's neighbours all have the other colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Colour {
    Red,
    Black,
}

/// A block of lines across the layers. Each has a slot in storage, and the red ones come first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// Unknowns on each line.
    pub len: usize,
    /// Lines on each axis along the layers.
    pub counts: [usize; 2],
}

impl Shape {
    pub fn lines(self) -> usize {
        self.counts[0] * self.counts[1]
    }

    pub fn size(self) -> usize {
        self.len * self.lines()
    }

    /// Coarse grids keep the lines with odd indices, and this parity makes those red.
    fn red_parity(self) -> usize {
        usize::from(self.counts[0] == 1 || self.counts[1] == 1)
    }

    pub fn reds(self) -> usize {
        (self.lines() + 1 - self.red_parity()) / 2
    }

    pub fn colour(self, [j, k]: Place) -> Colour {
        if (j + k) % 2 == self.red_parity() { Colour::Red } else { Colour::Black }
    }

    /// A line's position among those of its colour.
    pub fn rank(self, [j, k]: Place) -> usize {
        (j + self.counts[0] * k) / 2
    }

    pub fn slot(self, place: Place) -> usize {
        self.rank(place) + if self.colour(place) == Colour::Red { 0 } else { self.reds() }
    }

    #[inline(always)]
    pub fn place(self, slot: usize) -> Place {
        let (colour, rank) =
            slot.checked_sub(self.reds()).map_or((Colour::Red, slot), |rank| (Colour::Black, rank));
        match self.place_in_order(2 * rank) {
            place if self.colour(place) == colour => place,
            [j, k] if j + 1 < self.counts[0] => [j + 1, k],
            [_, k] => [0, k + 1],
        }
    }

    /// The place of a line that is counted with the first axis fastest.
    pub fn place_in_order(self, index: usize) -> Place {
        [index % self.counts[0], index / self.counts[0]]
    }

    /// The lines before and after this one on an axis.
    #[inline(always)]
    pub fn neighbours(self, place: Place, axis: usize) -> [Option<Place>; 2] {
        let at = place[axis];
        [
            (at > 0).then(|| moved(place, axis, at - 1)),
            (at + 1 < self.counts[axis]).then(|| moved(place, axis, at + 1)),
        ]
    }

    /// The shape of the links on an axis: one before each line, and one after the last.
    pub fn of_links(self, axis: usize) -> Self {
        Self { counts: moved(self.counts, axis, self.counts[axis] + 1), ..self }
    }

    /// Lines in one job.
    pub fn batch(self) -> usize {
        (BATCH_VALUES / self.len).max(1).next_multiple_of(ABREAST)
    }

    /// Runs a job for each batch of lines, in vector registers. It gets its first line's number.
    pub fn spread<Job: Send, Out: Send>(
        self,
        jobs: impl Iterator<Item = Job>,
        work: impl Fn(usize, Job) -> Out + Sync,
    ) -> Vec<Out> {
        let batch = self.batch();
        self.run(
            jobs,
            #[inline(always)]
            |index, job| work(index * batch, job),
        )
    }

    /// [`Self::spread`] over the lines of one array.
    pub fn update<Out: Send>(
        self,
        values: &mut [f64],
        work: impl Fn(usize, &mut [f64]) -> Out + Sync,
    ) -> Vec<Out> {
        self.spread(values.chunks_mut(self.batch() * self.len), work)
    }

    /// Like [`Self::update`], but a job gets lines of both colours, with their slots, about in the
    /// order of their places. What neighbours share is then read from memory once.
    pub fn update_in_order<Out: Send>(
        self,
        values: &mut [f64],
        work: impl Fn(Vec<(usize, &mut [f64])>) -> Out + Sync,
    ) -> Vec<Out> {
        let (reds, blacks) = values.split_at_mut(self.reds() * self.len);
        let mut colours = [reds, blacks].map(|lines| lines.chunks_mut(self.batch() * self.len));
        let batches = std::iter::from_fn(|| {
            let batch = colours.each_mut().map(|batches| batches.next().unwrap_or_default());
            batch.iter().any(|lines| !lines.is_empty()).then_some(batch)
        });
        self.spread(
            batches,
            #[inline(always)]
            |first, batch| {
                let [mut reds, mut blacks] = batch.map(|lines| lines.chunks_exact_mut(self.len));
                let mut lines = Vec::with_capacity(reds.len() + blacks.len());
                for rank in first..first + reds.len().max(blacks.len()) {
                    lines.extend(reds.next().map(|line| (rank, line)));
                    lines.extend(blacks.next().map(|line| (self.reds() + rank, line)));
                }
                work(lines)
            },
        )
    }

    /// `values = keep × values + terms`.
    pub fn combine(self, values: &mut [f64], keep: f64, terms: &[f64]) {
        self.update(
            values,
            #[inline(always)]
            |first, batch| {
                for (value, term) in batch.iter_mut().zip(&terms[first * self.len..]) {
                    *value = keep * *value + term;
                }
            },
        );
    }

    /// Zeros that are read before they are written. Until its first write a page is shared, and
    /// ending that would interrupt every core.
    pub fn zeros(self) -> Vec<f64> {
        let mut values = memory::zeros(self.size());
        self.update(&mut values, |_, batch| std::hint::black_box(batch).fill(0.0));
        values
    }

    pub fn in_pool<Out: Send>(self, work: impl FnOnce() -> Out + Send) -> Out {
        parallel::in_pool(self.size() >= PARALLEL_FROM, work)
    }

    /// Runs numbered jobs in vector registers, on every core if the block is large.
    pub fn run<Job: Send, Out: Send>(
        self,
        jobs: impl Iterator<Item = Job>,
        work: impl Fn(usize, Job) -> Out + Sync,
    ) -> Vec<Out> {
        parallel::run(self.size() >= 4 * BATCH_VALUES, jobs, work)
    }
}

/// `place` with another index on one axis.
#[inline(always)]
pub(super) fn moved([j, k]: Place, axis: usize, index: usize) -> Place {
    if axis == 0 { [index, k] } else { [j, index] }
}

/// One of the rows of `len` values that make up an array.
#[inline(always)]
pub(super) fn row(values: &[f64], len: usize, index: usize) -> &[f64] {
    &values[index * len..][..len]
}

/// The inner product of `unit × flows` with the first of `values`.
#[inline(always)]
pub(super) fn dot(flows: &[f64], unit: f64, values: &[f64]) -> f64 {
    let (flows, last_flows) = flows.as_chunks::<16>();
    let (values, last_values) = values.split_at(16 * flows.len());
    let mut sums = [0.0; 16];
    for (flows, values) in flows.iter().zip(values.as_chunks::<16>().0) {
        for lane in 0..16 {
            sums[lane] += flows[lane] * unit * values[lane];
        }
    }
    let last = last_flows.iter().zip(last_values).map(|(flow, value)| flow * unit * value);
    sums.into_iter().chain(last).sum()
}
