//! The discrete operator, as conductances. Its diagonal is never formed.

use super::shape::{Place, Shape, moved, row};
use crate::solver::largest;

/// Lines of nodes, linked to their neighbours and shunted to ground. The links beyond the
/// outermost nodes go to ground too: they stand for the Dirichlet and Robin faces.
pub(super) struct Network {
    pub shape: Shape,
    /// By slot: the link before each node of a line, and the one after its last.
    pub across: Vec<f64>,
    /// For each axis along the layers, the links before each line, in the order of their places.
    pub along: Vec<Vec<f64>>,
    /// By slot. Empty where σ = 0.
    pub shunts: Vec<f64>,
    /// A line of zeros.
    pub ground: Vec<f64>,
}

/// A network with its data. The flux through a cut is `conductance (right − left − offset)`.
pub(super) struct System {
    pub network: Network,
    pub sources: Vec<f64>,
    /// The links of a line that cross an interface.
    pub cuts: Vec<usize>,
    /// By slot, one for each cut. Folded into the sources, they would swamp them where β is large.
    pub offsets: Vec<f64>,
}

impl Network {
    #[inline(always)]
    pub fn across(&self, slot: usize) -> &[f64] {
        row(&self.across, self.shape.len + 1, slot)
    }

    #[inline(always)]
    pub fn shunts(&self, slot: usize) -> &[f64] {
        if self.shunts.is_empty() { &self.ground } else { row(&self.shunts, self.shape.len, slot) }
    }

    /// The links on an axis into the line at `place`, which may be one past the last.
    #[inline(always)]
    pub fn before(&self, [j, k]: Place, axis: usize) -> &[f64] {
        row(&self.along[axis], self.shape.len, j + self.shape.of_links(axis).counts[0] * k)
    }

    /// The links on an axis before and after a line.
    #[inline(always)]
    pub fn beside(&self, place: Place, axis: usize) -> [&[f64]; 2] {
        [self.before(place, axis), self.before(moved(place, axis, place[axis] + 1), axis)]
    }

    /// The links on an axis before and after a line, and the values beyond them, which are in the
    /// array of the other colour.
    #[inline(always)]
    pub fn ties<'a>(
        &'a self,
        place: Place,
        axis: usize,
        others: &'a [f64],
        len: usize,
    ) -> [&'a [f64]; 4] {
        let [a, b] = self.beside(place, axis);
        let mut ties = [a, b, &self.ground, &self.ground];
        for (values, neighbour) in ties[2..].iter_mut().zip(self.shape.neighbours(place, axis)) {
            if let Some(neighbour) = neighbour {
                *values = row(others, len, self.shape.rank(neighbour));
            }
        }
        [&ties[0][..len], &ties[1][..len], &ties[2][..len], &ties[3][..len]]
    }

    /// Sets `sums` to `start` plus what the neighbouring lines would send into a line held at 0.
    #[inline(always)]
    pub fn pull(&self, place: Place, others: &[f64], start: &[f64], sums: &mut [f64]) {
        let len = sums.len();
        let ([a, b, u, v], start) = (self.ties(place, 0, others, len), &start[..len]);
        if self.along.len() == 1 {
            for i in 0..len {
                sums[i] = start[i] + (a[i] * u[i] + b[i] * v[i]);
            }
        } else {
            let [c, d, w, x] = self.ties(place, 1, others, len);
            for i in 0..len {
                sums[i] = start[i] + (a[i] * u[i] + b[i] * v[i]) + (c[i] * w[i] + d[i] * x[i]);
            }
        }
    }

    /// What flows into each node of a line, as differences of fluxes. `fluxes` is working space.
    #[inline(always)]
    pub fn gains(
        &self,
        slot: usize,
        values: &[f64],
        (cuts, offsets): (&[usize], &[f64]),
        fluxes: &mut [f64],
        gains: &mut [f64],
    ) {
        let len = gains.len();
        let (own, across) = (row(values, len, slot), &self.across(slot)[..=len]);
        let (fluxes, shunts) = (&mut fluxes[..=len], &self.shunts(slot)[..len]);
        for (((flux, link), left), right) in
            fluxes[1..].iter_mut().zip(&across[1..]).zip(own).zip(&own[1..])
        {
            *flux = link * (right - left);
        }
        (fluxes[0], fluxes[len]) = (across[0] * own[0], -across[len] * own[len - 1]);
        for (&cut, offset) in cuts.iter().zip(offsets) {
            let value = |node: usize| own.get(node).unwrap_or(&0.0);
            fluxes[cut] = across[cut] * (value(cut) - value(cut.wrapping_sub(1)) - offset);
        }
        let (into, out_of) = (&fluxes[..len], &fluxes[1..][..len]);
        for i in 0..len {
            gains[i] = out_of[i] - into[i] - shunts[i] * own[i];
        }
        let (reds, blacks) = values.split_at(self.shape.reds() * len);
        let (place, others) =
            (self.shape.place(slot), if slot < self.shape.reds() { blacks } else { reds });
        for axis in 0..self.along.len() {
            let [a, b, before, after] = self.ties(place, axis, others, len);
            for i in 0..len {
                gains[i] += a[i] * (before[i] - own[i]) + b[i] * (after[i] - own[i]);
            }
        }
    }

    /// Whether no node is tied to ground.
    pub fn floats(&self) -> bool {
        let Shape { len, counts } = self.shape;
        let open = |links: &[f64]| links.iter().all(|&link| link == 0.0);
        (0..self.shape.lines()).all(|slot| {
            let (place, across) = (self.shape.place(slot), self.across(slot));
            open(&[across[0], across[len]])
                && open(self.shunts(slot))
                && (0..self.along.len()).all(|axis| {
                    let [before, after] = self.beside(place, axis);
                    (place[axis] > 0 || open(before))
                        && (place[axis] + 1 < counts[axis] || open(after))
                })
        })
    }
}

impl System {
    /// Each node's imbalance. Gives the largest.
    pub fn residual(&self, values: &[f64], residual: &mut [f64]) -> f64 {
        let Self { network, sources, cuts, offsets } = self;
        let len = network.shape.len;
        largest(&network.shape.update_in_order(
            residual,
            #[inline(always)]
            |lines| {
                let (mut fluxes, mut most) = (vec![0.0; len + 1], 0.0);
                for (slot, line) in lines {
                    network.gains(
                        slot,
                        values,
                        (cuts, row(offsets, cuts.len(), slot)),
                        &mut fluxes,
                        line,
                    );
                    for (gain, source) in line.iter_mut().zip(row(sources, len, slot)) {
                        *gain += source;
                    }
                    most = largest(&[most, largest(line)]);
                }
                most
            },
        ))
    }
}
