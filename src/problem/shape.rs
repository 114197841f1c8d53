//! Where the interfaces lie. A flat one is the level set of its coordinate less its position.

use super::field::point_at;
use super::{Problem, SolveError};

/// The step of a difference of φ, as a part of the domain.
const STEP: f64 = 1e-6;

impl Problem {
    /// Whether any interface is a level set.
    pub(crate) fn is_curved(&self) -> bool {
        self.interfaces.iter().any(|interface| interface.curve.is_some())
    }

    /// Fills `levels` with an interface's φ.
    pub(crate) fn levels(&self, interface: usize, points: [&[f64]; 3], levels: &mut [f64]) {
        let interface = &self.interfaces[interface];
        match &interface.curve {
            Some(curve) => {
                curve.level_set.fill(points, levels);
                // A polar shape may read 0/0 at its centre, where only its sign matters.
                for (index, level) in levels.iter_mut().enumerate().filter(|(_, it)| it.is_nan()) {
                    let mut point = point_at(points, index);
                    for (coordinate, [start, end]) in point.iter_mut().zip(&self.domain) {
                        *coordinate +=
                            (STEP * (end - start)).copysign(start + end - 2.0 * *coordinate);
                    }
                    *level = curve.level_set.at(point);
                }
            }
            None => (levels.iter_mut().enumerate()).for_each(|(index, level)| {
                *level = point_at(points, index)[self.normal] - interface.at
            }),
        }
    }

    /// An interface's φ at one point.
    pub(crate) fn level(&self, interface: usize, [x, y, z]: [f64; 3]) -> f64 {
        let mut level = [0.0];
        self.levels(interface, [&[x], &[y], &[z]], &mut level);
        level[0]
    }

    /// The layer of each of `count` points: the first whose interface has φ ≤ 0, or else the last.
    pub(crate) fn layers_of(&self, points: [&[f64]; 3], count: usize) -> Vec<usize> {
        if !self.is_curved() {
            let layer = |index| self.layer_at(point_at(points, index)[self.normal]);
            return (0..count).map(layer).collect();
        }
        self.classify(points, count).0
    }

    /// The index of the layer that holds a point. An interface belongs to the layer before it.
    pub fn layer_of(&self, [x, y, z]: [f64; 3]) -> usize {
        self.layers_of([&[x], &[y], &[z]], 1)[0]
    }

    /// As `layers_of`, unless a φ that decides it is not a number.
    pub(crate) fn defined_layers_of(
        &self,
        points: [&[f64]; 3],
        count: usize,
    ) -> Result<Vec<usize>, SolveError> {
        let (layers, undefined) = self.classify(points, count);
        match undefined.into_iter().find(|&(interface, index)| layers[index] > interface) {
            None => Ok(layers),
            Some((interface, index)) => Err(SolveError::Invalid(format!(
                "the level set of interface {} is NaN at {}; it must be a number",
                interface + 1,
                self.describe(point_at(points, index))
            ))),
        }
    }

    /// The layers, and each interface and point at which φ is not a number.
    fn classify(&self, points: [&[f64]; 3], count: usize) -> (Vec<usize>, Vec<(usize, usize)>) {
        let (mut layers, mut levels) = (vec![self.interfaces.len(); count], vec![0.0; count]);
        let mut undefined = Vec::new();
        for interface in (0..self.interfaces.len()).rev() {
            self.levels(interface, points, &mut levels);
            for (index, (layer, level)) in layers.iter_mut().zip(&levels).enumerate() {
                if *level <= 0.0 {
                    *layer = interface;
                } else if level.is_nan() {
                    undefined.push((interface, index));
                }
            }
        }
        (layers, undefined)
    }

    /// The gradient of an interface's φ, by central differences.
    pub(crate) fn level_gradient(&self, interface: usize, point: [f64; 3]) -> [f64; 3] {
        self.differences(interface, point, STEP)
    }

    fn differences(&self, interface: usize, point: [f64; 3], step: f64) -> [f64; 3] {
        std::array::from_fn(|axis| {
            let Some([start, end]) = self.domain.get(axis) else { return 0.0 };
            let [mut before, mut after] = [point; 2];
            before[axis] -= step * (end - start);
            after[axis] += step * (end - start);
            (self.level(interface, after) - self.level(interface, before))
                / (after[axis] - before[axis])
        })
    }

    /// The unit normal at a point of an interface. It points into the later layer.
    pub(crate) fn normal_at(&self, interface: usize, point: [f64; 3]) -> [f64; 3] {
        match &self.interfaces[interface].curve {
            None => std::array::from_fn(|axis| f64::from(axis == self.normal)),
            Some(curve) if curve.normal.is_empty() => {
                let [x, y, z] = self.level_gradient(interface, point);
                [x, y, z].map(|component| component / x.hypot(y).hypot(z))
            }
            Some(curve) => std::array::from_fn(|axis| {
                curve.normal.get(axis).map_or(0.0, |component| component.at(point))
            }),
        }
    }

    /// The same, unless there is none.
    pub(crate) fn defined_normal_at(
        &self,
        interface: usize,
        point: [f64; 3],
    ) -> Result<[f64; 3], SolveError> {
        let length = |[x, y, z]: [f64; 3]| x.hypot(y).hypot(z);
        let (normal, curve) = (self.normal_at(interface, point), &self.interfaces[interface].curve);
        let cause = if curve.as_ref().is_some_and(|curve| curve.normal.is_empty()) {
            // Where the gradient vanishes or is infinite, a difference depends on its step.
            let [near, far] =
                [STEP, 4.0 * STEP].map(|step| length(self.differences(interface, point, step)));
            if (0.4..2.5).contains(&(far / near)) {
                return Ok(normal);
            }
            "its level set's gradient must be finite and not 0 there".into()
        } else if (length(normal) - 1.0).abs() < 1e-6 {
            return Ok(normal);
        } else {
            format!("the one given has the length {}, not 1", length(normal))
        };
        let (number, place) = (interface + 1, self.locate(point));
        Err(SolveError::Invalid(format!("interface {number} has no unit normal {place}: {cause}")))
    }
}
