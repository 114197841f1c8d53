//! Which layer's exact values each of a solver's points is compared with.

use super::points::Points;
use crate::solver::{Problem, SolveError};

/// Points evaluated at a time, so that they stay in cache.
const STRETCH: usize = 2048;

pub(super) struct Sides {
    /// The points of each layer that are off its interfaces.
    by_layer: Vec<Vec<usize>>,
    /// The points on an interface, each after that interface. They may belong to either side:
    /// solvers differ on which side owns them, and on the order of two copies, and each is right.
    pub on_interfaces: Vec<(usize, usize)>,
}

/// The points within `reach` of an interface, each after that interface.
pub(super) fn near_interfaces(
    problem: &Problem,
    points: &Points,
    reach: f64,
) -> Vec<(usize, usize)> {
    if problem.is_curved() {
        let near = |interface: usize| {
            let distances = points.distances(|at, levels| problem.levels(interface, at, levels));
            (distances.into_iter().enumerate())
                .filter(|(_, far)| far.abs() <= reach)
                .map(move |(index, _)| (interface, index))
        };
        return (0..problem.interfaces.len()).flat_map(near).collect();
    }
    let near = |(index, &position): (usize, &f64)| {
        let next = problem.layer_at(position - reach);
        (problem.interfaces.get(next)?.at <= position + reach).then_some((next, index))
    };
    points.coordinates[problem.normal].iter().enumerate().filter_map(near).collect()
}

impl Sides {
    pub fn new(problem: &Problem, points: &Points) -> Self {
        let slack = match problem.is_curved() {
            true => points.slack_on_curves(problem),
            false => points.slack(problem, problem.normal),
        };
        let on_interfaces = near_interfaces(problem, points, slack);
        let mut layers: Vec<Option<usize>> =
            problem.layers_of(points.slices(), points.len()).into_iter().map(Some).collect();
        on_interfaces.iter().for_each(|&(_, index)| layers[index] = None);
        let mut by_layer = vec![Vec::new(); problem.layers.len()];
        for (index, layer) in layers.into_iter().enumerate() {
            layer.into_iter().for_each(|layer| by_layer[layer].push(index));
        }
        Self { by_layer, on_interfaces }
    }

    /// Which layers hold a point.
    pub fn in_layers(&self) -> Vec<bool> {
        self.by_layer.iter().map(|points| !points.is_empty()).collect()
    }

    /// Each point's layer, with its `computed` values less the exact ones. There is a list for each
    /// component: u, and then any derivatives. `exact` fills in one component of one layer.
    pub fn errors(
        &self,
        points: &Points,
        computed: &[&[f64]],
        exact: impl Fn(usize, usize, [&[f64]; 3], &mut [f64]) -> Result<(), SolveError>,
    ) -> Result<(Vec<usize>, Vec<Vec<f64>>), SolveError> {
        let against = |layer: usize, indices: &[usize]| {
            let [x, y, z] = points.slices().map(|all| match all {
                [shared] => vec![*shared],
                _ => indices.iter().map(|&index| all[index]).collect(),
            });
            let component = |(component, computed): (usize, &&[f64])| {
                let mut errors = vec![0.0; indices.len()];
                exact(layer, component, [&x, &y, &z], &mut errors)?;
                errors
                    .iter_mut()
                    .zip(indices)
                    .for_each(|(error, &at)| *error = computed[at] - *error);
                Ok(errors)
            };
            computed.iter().enumerate().map(component).collect::<Result<Vec<_>, SolveError>>()
        };
        let mut layers = vec![0; points.len()];
        let mut errors = vec![vec![0.0; points.len()]; computed.len()];
        let mut store = |layer: usize, indices: &[usize], found: Vec<Vec<f64>>| {
            indices.iter().for_each(|&index| layers[index] = layer);
            for (errors, found) in errors.iter_mut().zip(found) {
                indices.iter().zip(found).for_each(|(&index, error)| errors[index] = error);
            }
        };
        for (layer, indices) in self.by_layer.iter().enumerate() {
            for indices in indices.chunks(STRETCH) {
                store(layer, indices, against(layer, indices)?);
            }
        }
        // A jump in u tells the side. Without one, the gradient does.
        let size = |errors: &[Vec<f64>]| {
            errors[0][0].abs() + points.h * errors[1..].iter().map(|it| it[0].abs()).sum::<f64>()
        };
        for &(interface, index) in &self.on_interfaces {
            // One side's formula may be undefined a little way into the other.
            let (layer, found) = match [0, 1].map(|side| against(interface + side, &[index])) {
                [Ok(left), Ok(right)] if size(&right) < size(&left) => (interface + 1, right),
                [Ok(left), _] => (interface, left),
                [Err(_), right] => (interface + 1, right?),
            };
            store(layer, &[index], found);
        }
        Ok((layers, errors))
    }
}
