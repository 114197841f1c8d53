//! Linear and quadratic triangles on an irregular mesh that is fitted to one interface, and random
//! problems for them. They share no code with our solver.

use fastrand::Rng;
use jumpwise::solver::{Manufactured, Problem};
use jumpwise::study::Computed;

use super::Point;
use crate::curved::exact::Exact;
use crate::curved::jet::formula;
use crate::curved::random::{between, smooth};

/// Dunavant's rule of degree 4: a barycentric coordinate that comes twice, and its weight.
const TRIANGLE: [[f64; 2]; 2] = [
    [0.445_948_490_915_965, 0.223_381_589_678_011],
    [0.091_576_213_509_771, 0.109_951_743_655_322],
];
/// Gauss's three points on [0, 1], with their weights.
const EDGE: [[f64; 2]; 3] =
    [[0.112_701_665_379_258, 5.0 / 18.0], [0.5, 8.0 / 18.0], [0.887_298_334_620_742, 5.0 / 18.0]];
/// A vertex moves by up to this share of a cell along each axis.
const JITTER: f64 = 0.22;

/// Two layers in [−1, 1]², which meet at `x = middle + depth sin(2y + phase)`.
pub struct Wavy {
    pub manufactured: Manufactured,
    shape: [f64; 3],
    seed: u64,
}

/// The nodes, row by row, and the triangles with their layers.
struct Mesh {
    side: usize,
    /// The column of nodes on the interface.
    column: usize,
    nodes: Vec<Point>,
    triangles: Vec<(Vec<usize>, usize)>,
}

impl Wavy {
    /// Half are flat. The contrasts go from 1e-3 to 1e3, and both u and its flux jump.
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let depth = if rng.bool() { between(&mut rng, 0.05, 0.2) } else { 0.0 };
        let (middle, phase) = (between(&mut rng, -0.4, 0.4), between(&mut rng, 0.0, 6.3));
        let contrast = 10f64.powf(between(&mut rng, -3.0, 3.0));
        let [left, right] = [contrast, 1.0].map(|scale| smooth(&mut rng, scale));
        let level_set = formula!(|x, y, _| x - middle - depth * (2.0 * y + phase).sin());
        let mut exact = Exact::new(2, level_set, left, right);
        exact.contacts[0].at = (depth == 0.0).then_some(middle);
        for piece in &mut exact.pieces {
            piece.sigma = if rng.bool() { between(&mut rng, 0.0, 5.0) } else { 0.0 };
        }
        Self { manufactured: exact.manufactured(), shape: [middle, depth, phase], seed }
    }

    fn curve(&self, y: f64) -> f64 {
        self.shape[0] + self.shape[1] * (2.0 * y + self.shape[2]).sin()
    }

    /// A grid with its vertices moved and its cells halved at random.
    fn mesh(&self, n: usize, degree: usize) -> Mesh {
        let mut rng = Rng::with_seed(self.seed << 16 | n as u64);
        let split = (0.5 * (self.shape[0] + 1.0) * n as f64).round() as usize;
        let (side, column) = (degree * n + 1, degree * split);
        let mut nodes = vec![[0.0; 2]; side * side];
        for (i, j) in (0..=n).flat_map(|j| (0..=n).map(move |i| (i, j))) {
            let mut moved = |index: usize, is_held: bool| {
                index as f64 + if is_held { 0.0 } else { between(&mut rng, -JITTER, JITTER) }
            };
            let (s, t) = (moved(i, [0, split, n].contains(&i)), moved(j, [0, n].contains(&j)));
            let y = 2.0 * t / n as f64 - 1.0;
            let (end, cells) =
                if i <= split { (-1.0, -(split as f64)) } else { (1.0, (n - split) as f64) };
            let x = self.curve(y) + (end - self.curve(y)) * ((s - split as f64) / cells);
            nodes[degree * (i + side * j)] = [x.clamp(-1.0, 1.0), y];
        }
        let mut triangles = Vec::new();
        for (i, j) in (0..n).flat_map(|j| (0..n).map(move |i| (i, j))) {
            let [a, b, c, d] =
                [0, 1, side + 1, side].map(|offset| degree * (i + side * j + offset));
            for corners in if rng.bool() { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
            {
                let mut own = corners.to_vec();
                for edge in (0..3).filter(|_| degree == 2) {
                    let [from, to] = [edge, (edge + 1) % 3].map(|corner| corners[corner]);
                    let [x, y] = [0, 1].map(|axis| 0.5 * (nodes[from][axis] + nodes[to][axis]));
                    let middle = (from + to) / 2;
                    nodes[middle] = [if middle % side == column { self.curve(y) } else { x }, y];
                    own.push(middle);
                }
                triangles.push((own, usize::from(i >= split)));
            }
        }
        Mesh { side, column, nodes, triangles }
    }

    /// u at the nodes, and twice on the interface. `beta_factor` multiplies β in the first layer.
    pub fn solve(&self, n: usize, degree: usize, beta_factor: f64) -> Computed {
        let (problem, exact) = (self.manufactured.problem(), self.manufactured.exact());
        let mesh @ Mesh { side, column, nodes, triangles } = &self.mesh(n, degree);
        let at = |node: usize| [nodes[node][0], nodes[node][1], 0.0];
        let is_given =
            |node: usize| [node % side, node / side].iter().any(|&it| it == 0 || it + 1 == *side);
        // The unknown on the interface is u⁻.
        let jump = |node: usize, layer: usize| match layer == 1 && node % side == *column {
            true => problem.interfaces()[0].jump.at(at(node)),
            false => 0.0,
        };
        let given = |node: usize| exact[usize::from(node % side > *column)].at(at(node));
        let mut system = Banded::new(nodes.len(), degree * (side + 1));
        system.right = flux_jump_load(problem, mesh, degree);
        for (own, layer) in triangles {
            let corners: Vec<Point> = own.iter().map(|&node| nodes[node]).collect();
            let (matrix, load) = element(problem, *layer, &corners, [beta_factor, 1.0][*layer]);
            for (row, &node) in own.iter().enumerate().filter(|it| !is_given(*it.1)) {
                system.right[node] += load[row];
                for (&other, entry) in own.iter().zip(matrix[row]) {
                    system.right[node] -= entry * jump(other, *layer);
                    match is_given(other) {
                        true => system.right[node] -= entry * given(other),
                        false => system.add(node, other, entry),
                    }
                }
            }
        }
        for node in (0..nodes.len()).filter(|&node| is_given(node)) {
            system.add(node, node, 1.0);
            system.right[node] = given(node);
        }
        let u = system.solve();
        let twins = (*column..nodes.len()).step_by(*side).map(|node| (node, 1));
        let all: Vec<(usize, usize)> =
            twins.chain((0..nodes.len()).map(|node| (node, 0))).collect();
        let coordinates =
            [0, 1].map(|axis| all.iter().map(|&(node, _)| nodes[node][axis]).collect());
        let values = all.iter().map(|&(node, layer)| u[node] + jump(node, layer));
        Computed::at_points(coordinates.into(), values.collect())
    }
}

/// Each shape function of a triangle with `count` nodes, and its derivatives along two edges.
fn shapes(count: usize, at: [f64; 3]) -> Vec<[f64; 3]> {
    let linear = [[at[0], -1.0, -1.0], [at[1], 1.0, 0.0], [at[2], 0.0, 1.0]];
    if count == 3 {
        return linear.into();
    }
    let product =
        |[a, ax, ay]: [f64; 3], [b, bx, by]: [f64; 3]| [a * b, ax * b + a * bx, ay * b + a * by];
    let corner = |[a, ax, ay]: [f64; 3]| product([a, ax, ay], [2.0 * a - 1.0, 2.0 * ax, 2.0 * ay]);
    let middle = |edge: usize| product(linear[edge], linear[(edge + 1) % 3]).map(|it| 4.0 * it);
    linear.map(corner).into_iter().chain((0..3).map(middle)).collect()
}

/// The place of a point of a triangle, and its derivatives along two edges.
fn mapped(nodes: &[Point], shapes: &[[f64; 3]]) -> [Point; 3] {
    let sum = |part: usize, axis: usize| {
        nodes.iter().zip(shapes).map(|(at, it)| at[axis] * it[part]).sum()
    };
    [0, 1, 2].map(|part| [sum(part, 0), sum(part, 1)])
}

/// `∫ β ∇u·∇w + σ u w` and `−∫ f w`.
fn element(
    problem: &Problem,
    layer: usize,
    nodes: &[Point],
    beta_factor: f64,
) -> ([[f64; 6]; 6], [f64; 6]) {
    let (layer, mut matrix, mut load) = (&problem.layers()[layer], [[0.0; 6]; 6], [0.0; 6]);
    for ([twice, weight], odd) in
        TRIANGLE.into_iter().flat_map(|rule| (0..3).map(move |odd| (rule, odd)))
    {
        let shapes = shapes(
            nodes.len(),
            [0, 1, 2].map(|it| if it == odd { 1.0 - 2.0 * twice } else { twice }),
        );
        let [[x, y], [xs, ys], [xt, yt]] = mapped(nodes, &shapes);
        let area = xs * yt - xt * ys;
        assert!(area > 0.0, "a triangle is inside out");
        let [beta, sigma, f] = [&layer.beta, &layer.sigma, &layer.f]
            .map(|it| 0.5 * weight * area * it.at([x, y, 0.0]));
        let jets: Vec<[f64; 3]> = shapes
            .iter()
            .map(|[w, s, t]| [*w, (yt * s - ys * t) / area, (xs * t - xt * s) / area])
            .collect();
        for (row, [w, wx, wy]) in jets.iter().enumerate() {
            load[row] -= f * w;
            for (entry, [u, ux, uy]) in matrix[row].iter_mut().zip(&jets) {
                *entry += beta_factor * beta * (ux * wx + uy * wy) + sigma * u * w;
            }
        }
    }
    (matrix, load)
}

/// `−∫ v w` along the interface.
fn flux_jump_load(problem: &Problem, mesh: &Mesh, degree: usize) -> Vec<f64> {
    let mut load = vec![0.0; mesh.nodes.len()];
    for from in (mesh.column..mesh.nodes.len() - mesh.side).step_by(degree * mesh.side) {
        let to = from + degree * mesh.side;
        // As the first edge of a triangle, on which the other nodes have no say.
        let own = &[from, to, from, (from + to) / 2, from, from][..3 * degree];
        let nodes: Vec<Point> = own.iter().map(|&node| mesh.nodes[node]).collect();
        for [s, weight] in EDGE {
            let shapes = shapes(own.len(), [1.0 - s, s, 0.0]);
            let [[x, y], [xs, ys], _] = mapped(&nodes, &shapes);
            let strength =
                weight * xs.hypot(ys) * problem.interfaces()[0].flux_jump.at([x, y, 0.0]);
            own.iter().zip(shapes).for_each(|(&node, shape)| load[node] -= strength * shape[0]);
        }
    }
    load
}

/// A symmetric system. Each row holds its diagonal and what lies right of it.
struct Banded {
    rows: Vec<Vec<f64>>,
    right: Vec<f64>,
}

impl Banded {
    fn new(size: usize, width: usize) -> Self {
        Self { rows: vec![vec![0.0; width + 1]; size], right: Vec::new() }
    }

    fn add(&mut self, row: usize, column: usize, entry: f64) {
        if column >= row {
            self.rows[row][column - row] += entry;
        }
    }

    fn solve(self) -> Vec<f64> {
        let Self { mut rows, right: mut u } = self;
        for pivot in 0..u.len() {
            let (above, below) = rows.split_at_mut(pivot + 1);
            let own = &above[pivot];
            for (offset, row) in (1..own.len()).zip(below) {
                let factor = own[offset] / own[0];
                row.iter_mut()
                    .zip(&own[offset..])
                    .for_each(|(entry, term)| *entry -= factor * term);
                u[pivot + offset] -= factor * u[pivot];
            }
        }
        for (node, row) in rows.iter().enumerate().rev() {
            let known: f64 = row[1..].iter().zip(&u[node + 1..]).map(|(entry, u)| entry * u).sum();
            u[node] = (u[node] - known) / row[0];
        }
        u
    }
}
