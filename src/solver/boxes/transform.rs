//! Sine and cosine transforms: the eigenvectors of the second difference along one axis.
//!
//! Values continue oddly past a Dirichlet end and evenly past a Neumann end, so one Fourier
//! transform of a whole period serves all four pairs of ends. It takes two real rows at once.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::grid::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Toward {
    Modes,
    Nodes,
}

pub(super) struct Transform {
    fft: Arc<dyn Fft<f64>>,
    cells: usize,
    fixed: [bool; 2],
    /// The number of unknowns, and of modes.
    count: usize,
}

impl Transform {
    pub fn new(span: &Span, planner: &mut FftPlanner<f64>) -> Self {
        let (cells, fixed) = (span.ticks.cells, span.fixed);
        let period = if fixed[0] == fixed[1] { 2 * cells } else { 4 * cells };
        Self { fft: planner.plan_fft_forward(period), cells, fixed, count: span.free().len() }
    }

    /// The factor by which a transform to modes and back multiplies.
    pub fn period(&self) -> usize {
        self.fft.len()
    }

    /// Where the first node or mode lies in a period, and the step to the next.
    fn layout(&self, of: Toward) -> (usize, usize) {
        match of {
            Toward::Modes if self.fixed[0] != self.fixed[1] => (1, 2),
            _ => (usize::from(self.fixed[0]), 1),
        }
    }

    /// Of the negated second difference, with unit spacing.
    pub fn eigenvalue(&self, mode: usize) -> f64 {
        let (first, step) = self.layout(Toward::Modes);
        (2.0 * (PI * (first + step * mode) as f64 / self.period() as f64).sin()).powi(2)
    }

    /// Transforms every row of `values`, whose entries lie `stride` apart.
    #[inline(always)]
    pub fn apply(&self, toward: Toward, values: &mut [f64], stride: usize) {
        let (period, count, rows) = (self.period(), self.count, values.len() / self.count);
        let from = if toward == Toward::Modes { Toward::Nodes } else { Toward::Modes };
        let ((first_in, step_in), (first_out, step_out)) = (self.layout(from), self.layout(toward));
        let [start_sign, end_sign] = self.fixed.map(|fixed| if fixed { -1.0 } else { 1.0 });
        let mut wave = vec![Complex64::ZERO; period];
        let mut scratch = vec![Complex64::ZERO; self.fft.get_inplace_scratch_len()];
        for row in (0..rows).step_by(2) {
            let [a, b] = [row, (row + 1).min(rows - 1)]
                .map(|row| row / stride * stride * count + row % stride);
            wave[..=period / 2].fill(Complex64::ZERO);
            for i in 0..count {
                wave[first_in + step_in * i] =
                    Complex64::new(values[a + stride * i], values[b + stride * i]);
            }
            if from == Toward::Nodes && period > 2 * self.cells {
                reflect(&mut wave[..=2 * self.cells], self.cells, end_sign);
            }
            reflect(&mut wave[1..], period / 2 - 1, start_sign);
            self.fft.process_with_scratch(&mut wave, &mut scratch);
            for i in 0..count {
                let Complex64 { re, im } = wave[first_out + step_out * i];
                // An odd wave's transform carries a factor −i.
                (values[b + stride * i], values[a + stride * i]) =
                    if self.fixed[0] { (re, -im) } else { (im, re) };
            }
        }
    }
}

/// Mirrors the entries before `centre` onto those after it.
#[inline(always)]
fn reflect(wave: &mut [Complex64], centre: usize, sign: f64) {
    let (before, after) = wave.split_at_mut(centre);
    for (image, value) in after[1..].iter_mut().zip(before.iter().rev()) {
        *image = value * sign;
    }
}
