//! Assembles one block of the line, and eliminates its inner nodes by cyclic reduction.
//!
//! Eliminating a node between conductances a and b, with shunt s, leaves the conductance `ab/d`
//! and hands `a/d` and `b/d` of its shunt and source to its neighbours, where `d = a + b + s`.
//! Nothing is subtracted, and rounding grows only with the logarithm of the length.

use super::Block;
use super::chain::Node;
use crate::solver::flux_law::Line;
use crate::solver::sample::Quantity;
use crate::solver::{SolveError, vectorised};

/// A block, seen from its end nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reduced {
    pub conductance: f64,
    pub ends: [Node; 2],
    pub negative_shunt: bool,
}

/// Nodes, and the conductances between them.
#[derive(Default)]
pub(super) struct Rungs {
    pub conductances: Vec<f64>,
    pub shunts: Vec<f64>,
    pub sources: Vec<f64>,
    positions: Vec<f64>,
}

/// One halving. Its odd nodes are `from_left U_left + from_right U_right + own`.
#[derive(Default)]
struct Level {
    rungs: Rungs,
    from_left: Vec<f64>,
    from_right: Vec<f64>,
    own: Vec<f64>,
    values: Vec<f64>,
}

/// Working space for one block at a time.
#[derive(Default)]
pub(super) struct Ladder {
    levels: Vec<Level>,
}

impl Rungs {
    fn resize(&mut self, nodes: usize) {
        self.conductances.resize(nodes - 1, 0.0);
        self.shunts.resize(nodes, 0.0);
        self.sources.resize(nodes, 0.0);
    }

    #[inline(always)]
    pub fn assemble(&mut self, line: Line<'_>, block: &Block) -> Result<(), SolveError> {
        let (mesh, len) = (line.mesh, block.nodes.len());
        let run = &mesh.runs[block.run];
        self.resize(len);
        self.positions.resize(len, 0.0);
        let Self { conductances, shunts, sources, positions } = self;

        mesh.midpoints(run, block.nodes.start, &mut positions[1..]);
        line.conductances(run.layer, &positions[1..], conductances)?;

        mesh.positions(run, block.nodes.start, positions);
        if block.run == 0 && block.nodes.start == 0 && line.problem.touches_axis() {
            // A derived f reads 0/0 on the axis, so take it just inside the first volume.
            positions[0] = 0.5 * mesh.reach(run, 0)[1];
        }
        line.sample(Quantity::Sigma(run.layer), positions, shunts)?;
        line.sample(Quantity::Source(run.layer), positions, sources)?;

        let (h, volumes) = (mesh.ticks.h, positions);
        volumes
            .iter_mut()
            .for_each(|position| *position = mesh.geometry.volume(*position - 0.5 * h, h));
        for k in [0, len - 1] {
            volumes[k] = mesh.volume(run, block.nodes.start + k);
        }
        for ((shunt, source), volume) in shunts.iter_mut().zip(sources).zip(volumes) {
            *shunt *= *volume;
            *source *= -*volume;
        }
        Ok(())
    }

    /// Lyapunov's inequality, with room to spare: the inner nodes alone are positive definite.
    fn cannot_resonate(&self) -> bool {
        let inner = self.shunts.get(1..self.conductances.len()).unwrap_or_default();
        let pull: f64 = inner.iter().map(|shunt| -shunt.min(0.0)).sum();
        pull == 0.0
            || pull * self.conductances.iter().map(|conductance| conductance.recip()).sum::<f64>()
                < 1.0
    }
}

impl Level {
    #[inline(always)]
    fn halve_into(&mut self, coarse: &mut Rungs) {
        let Self { rungs: fine, from_left, from_right, own, .. } = self;
        let (pairs, odd_link) = fine.conductances.as_chunks::<2>();
        let count = pairs.len();
        coarse.resize(count + odd_link.len() + 1);
        for weights in [&mut *from_left, &mut *from_right, &mut *own] {
            weights.resize(count, 0.0);
        }
        let (from_left, from_right, own) =
            (&mut from_left[..count], &mut from_right[..count], &mut own[..count]);
        let (shunts, sources) =
            (&fine.shunts.as_chunks::<2>().0[..count], &fine.sources.as_chunks::<2>().0[..count]);
        let conductances = &mut coarse.conductances[..count];
        for k in 0..count {
            let [a, b] = pairs[k];
            let per_total = (a + b + shunts[k][1]).recip();
            (from_left[k], from_right[k], own[k]) =
                (a * per_total, b * per_total, sources[k][1] * per_total);
            conductances[k] = a * (b * per_total);
        }
        for (fine, coarse) in
            [(&fine.shunts, &mut coarse.shunts), (&fine.sources, &mut coarse.sources)]
        {
            let pairs = &fine.as_chunks::<2>().0[..count];
            for ((coarse, [kept, gone]), weight) in coarse.iter_mut().zip(pairs).zip(&*from_left) {
                *coarse = kept + weight * gone;
            }
            coarse[count..].copy_from_slice(&fine[2 * count..]);
            for ((coarse, [_, gone]), weight) in coarse[1..].iter_mut().zip(pairs).zip(&*from_right)
            {
                *coarse += weight * gone;
            }
        }
        coarse.conductances[count..].copy_from_slice(odd_link);
    }

    #[inline(always)]
    fn interpolate(&mut self, coarse: &[f64]) {
        let count = self.own.len();
        self.values.resize(self.rungs.shunts.len(), 0.0);
        let (pairs, rest) = self.values.split_at_mut(2 * count);
        let (left, right) = (&coarse[..count], &coarse[1..=count]);
        let (from_left, from_right) = (&self.from_left[..count], &self.from_right[..count]);
        for (k, pair) in pairs.as_chunks_mut::<2>().0[..count].iter_mut().enumerate() {
            *pair = [left[k], from_left[k] * left[k] + from_right[k] * right[k] + self.own[k]];
        }
        rest.copy_from_slice(&coarse[count..]);
    }
}

impl Ladder {
    /// `None` if σ is so negative that elimination within the block would be unsafe.
    pub fn reduce(&mut self, line: Line<'_>, block: &Block) -> Result<Option<Reduced>, SolveError> {
        vectorised(
            #[inline(always)]
            || {
                let depth = self.descend(line, block)?;
                let (first, last) = (&self.levels[0].rungs, &self.levels[depth].rungs);
                let negative_shunt =
                    first.shunts.iter().fold(false, |any, &shunt| any | (shunt < 0.0));
                let ends = [0, last.conductances.len()]
                    .map(|k| Node { shunt: last.shunts[k], source: last.sources[k] });
                let conductance = last.conductances.first().copied().unwrap_or(0.0);
                Ok((!negative_shunt || first.cannot_resonate()).then_some(Reduced {
                    conductance,
                    ends,
                    negative_shunt,
                }))
            },
        )
    }

    /// The values at all of a block's nodes, from those at its ends.
    pub fn fill_in(
        &mut self,
        line: Line<'_>,
        block: &Block,
        ends: [f64; 2],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        if values.len() <= 2 {
            values.copy_from_slice(&ends[..values.len()]);
            return Ok(());
        }
        vectorised(
            #[inline(always)]
            || {
                let depth = self.descend(line, block)?;
                let mut coarse: &[f64] = &ends;
                for level in self.levels[..depth].iter_mut().rev() {
                    level.interpolate(coarse);
                    coarse = &level.values;
                }
                values.copy_from_slice(coarse);
                let finite = coarse.iter().fold(true, |all, value| all & value.is_finite());
                if finite { Ok(()) } else { Err(SolveError::Overflow) }
            },
        )
    }

    /// Assembles the block and halves it until only its ends are left. Gives that level's index.
    #[inline(always)]
    fn descend(&mut self, line: Line<'_>, block: &Block) -> Result<usize, SolveError> {
        let depth = (block.nodes.len() - 1).next_power_of_two().ilog2() as usize;
        self.levels.resize_with(self.levels.len().max(depth + 1), Level::default);
        self.levels[0].rungs.assemble(line, block)?;
        for level in 0..depth {
            let (fine, coarse) = self.levels.split_at_mut(level + 1);
            fine[level].halve_into(&mut coarse[0].rungs);
        }
        Ok(depth)
    }
}
