//! Coarser networks, with every other line along the layers and every node across them.
//!
//! The lines with odd indices stay. A line that goes puts its two links on that axis in series,
//! and shares its other conductances between its neighbours in proportion to those links.

use super::network::Network;
use super::shape::{Place, Shape, moved};
use crate::solver::memory::zeros;

/// An axis is halved unless the other is much finer, and so much more strongly coupled.
pub(super) fn axes_to_halve(counts: [usize; 2], spacings: [f64; 2]) -> [bool; 2] {
    [0, 1].map(|axis| {
        counts[axis] > 1 && (counts[1 - axis] == 1 || spacings[axis] < 1.42 * spacings[1 - axis])
    })
}

/// The part of a line that goes which falls to a neighbour, from its links toward and away from it.
#[inline(always)]
pub(super) fn weight(toward: f64, away: f64) -> f64 {
    toward / (toward + away)
}

impl Network {
    /// The links of a line that goes, toward the line with the index `kept` and away from it.
    #[inline(always)]
    pub fn toward(&self, gone: Place, kept: usize, axis: usize, len: usize) -> [&[f64]; 2] {
        let [before, after] = self.beside(gone, axis);
        let (toward, away) = if kept < gone[axis] { (before, after) } else { (after, before) };
        [&toward[..len], &away[..len]]
    }

    /// Multiplies `values` by the weights that a line which goes gives to the line `kept`.
    #[inline(always)]
    fn apportion(&self, gone: Place, kept: usize, axis: usize, values: &mut [f64]) {
        let [toward, away] = self.toward(gone, kept, axis, values.len());
        for ((value, &toward), &away) in values.iter_mut().zip(toward).zip(away) {
            *value *= weight(toward, away);
        }
    }

    pub fn halved(&self, axis: usize) -> Self {
        let counts = self.shape.counts;
        let shape = Shape { counts: moved(counts, axis, counts[axis] / 2), ..self.shape };
        let mut along = vec![Vec::new(); self.along.len()];
        for (other, links) in along.iter_mut().enumerate() {
            *links = if other == axis {
                self.in_series(shape, axis)
            } else {
                self.in_parallel(shape, axis)
            };
        }
        let (across, shunts) = self.merged_lines(shape, axis);
        Self { shape, across, along, shunts, ground: self.ground.clone() }
    }

    /// The fine line that a coarse one keeps, and those on each side that go.
    #[inline(always)]
    fn family(&self, coarse: Place, axis: usize) -> (Place, impl Iterator<Item = Place>) {
        let kept = moved(coarse, axis, 2 * coarse[axis] + 1);
        (kept, self.shape.neighbours(kept, axis).into_iter().flatten())
    }

    /// The coarse links on the halved axis.
    fn in_series(&self, coarse: Shape, axis: usize) -> Vec<f64> {
        let shape = coarse.of_links(axis);
        let mut links = zeros(shape.size());
        shape.update(
            &mut links,
            #[inline(always)]
            |first, batch| {
                for (index, links) in (first..).zip(batch.chunks_exact_mut(shape.len)) {
                    let place = shape.place_in_order(index);
                    let gone = moved(place, axis, 2 * place[axis]);
                    links.copy_from_slice(self.before(gone, axis));
                    if gone[axis] < self.shape.counts[axis] {
                        self.apportion(gone, gone[axis] + 1, axis, links);
                    }
                }
            },
        );
        links
    }

    /// The coarse links on the other axis along the layers. Each takes the mean weight of its ends.
    fn in_parallel(&self, coarse: Shape, axis: usize) -> Vec<f64> {
        let (other, shape) = (1 - axis, coarse.of_links(1 - axis));
        let mut links = zeros(shape.size());
        shape.update(
            &mut links,
            #[inline(always)]
            |first, batch| {
                let mut part = vec![0.0; shape.len];
                for (index, links) in (first..).zip(batch.chunks_exact_mut(shape.len)) {
                    let (kept, others) = self.family(shape.place_in_order(index), axis);
                    links.copy_from_slice(self.before(kept, other));
                    let ends =
                        [kept[other].saturating_sub(1), kept[other].min(coarse.counts[other] - 1)];
                    for gone in others {
                        for end in ends {
                            part.copy_from_slice(self.before(gone, other));
                            self.apportion(moved(gone, other, end), kept[axis], axis, &mut part);
                            links
                                .iter_mut()
                                .zip(&part)
                                .for_each(|(link, part)| *link += 0.5 * part);
                        }
                    }
                }
            },
        );
        links
    }

    /// The coarse links across the layers, and the coarse shunts.
    fn merged_lines(&self, shape: Shape, axis: usize) -> (Vec<f64>, Vec<f64>) {
        let len = shape.len;
        let mut across = zeros((len + 1) * shape.lines());
        let mut shunts = zeros(if self.shunts.is_empty() { 0 } else { shape.size() });
        let mut shunt_batches = shunts.chunks_mut(len * shape.batch());
        shape.spread(
            across
                .chunks_mut((len + 1) * shape.batch())
                .map(|across| (across, shunt_batches.next())),
            #[inline(always)]
            |first, (across, shunts)| {
                let mut weights = vec![0.0; len + 2];
                let mut shunt_lines = shunts.unwrap_or_default().chunks_exact_mut(len);
                for (slot, across) in (first..).zip(across.chunks_exact_mut(len + 1)) {
                    let (kept, others) = self.family(shape.place(slot), axis);
                    let shunts = shunt_lines.next().unwrap_or_default();
                    across.copy_from_slice(self.across(self.shape.slot(kept)));
                    shunts.copy_from_slice(&self.shunts(self.shape.slot(kept))[..shunts.len()]);
                    for gone in others {
                        weights.fill(1.0);
                        self.apportion(gone, kept[axis], axis, &mut weights[1..=len]);
                        (weights[0], weights[len + 1]) = (weights[1], weights[len]);
                        let (slot, ends) =
                            (self.shape.slot(gone), weights.iter().zip(&weights[1..]));
                        for ((sum, link), (left, right)) in
                            across.iter_mut().zip(self.across(slot)).zip(ends)
                        {
                            *sum += 0.5 * (left + right) * link;
                        }
                        for ((sum, shunt), weight) in
                            shunts.iter_mut().zip(self.shunts(slot)).zip(&weights[1..])
                        {
                            *sum += weight * shunt;
                        }
                    }
                }
            },
        );
        (across, shunts)
    }
}
