//! Studies on the user's own meshes and domains.

mod domains;
mod elements;
mod equation;
mod meshes;
mod rates;
mod results;

use fastrand::Rng;
use jumpwise::solver::{Boundary, Face, Field, Interface, Layer, Manufactured, Problem};
use jumpwise::study::{Computed, Study};

type Point = [f64; 2];

const SQUARE: [[f64; 2]; 2] = [[-1.0, 1.0]; 2];

fn u([x, y]: Point) -> f64 {
    (2.0 * x + y).sin()
}

fn field(function: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Field {
    Field::of_xyz(move |x, y, _| function([x, y]))
}

/// A layer in which `u` is the solution.
fn layer(beta: f64, sigma: f64) -> Layer {
    Layer::new(beta).sigma(sigma).source(field(move |at| -(5.0 * beta + sigma) * u(at)))
}

fn square(first: Layer) -> Problem {
    let faces = [Face::Left, Face::Right, Face::Bottom, Face::Top].into_iter();
    let held = |problem: Problem, face| problem.boundary(face, Boundary::dirichlet(field(u)));
    faces.fold(Problem::new(&SQUARE, first), held)
}

/// A circle of this radius and β in the square, whose own β is 1.
fn inclusion(radius: f64, beta: f64) -> Problem {
    let slope = |[x, y]: Point| (2.0 * x + y).cos() * (2.0 * x + y) / x.hypot(y);
    let circle = Interface::level_set(field(move |[x, y]| x.hypot(y) - radius));
    let circle = circle.flux_jump(field(move |at| (1.0 - beta) * slope(at)));
    square(layer(beta, 0.0)).then(circle, layer(1.0, 0.0))
}

fn manufactured(problem: Problem) -> Manufactured {
    let layers = problem.layers().len();
    Manufactured::new(problem, vec![field(u); layers]).unwrap()
}

/// A point somewhere in each of n × n cells of the square.
fn scattered(n: usize) -> Vec<Point> {
    let mut rng = Rng::with_seed(n as u64);
    let mut place = |cell: usize| 2.0 * (cell as f64 + 0.2 + 0.6 * rng.f64()) / n as f64 - 1.0;
    (0..n * n).map(|cell| [place(cell % n), place(cell / n)]).collect()
}

/// The output of a solver that is off by `error`.
fn output(points: impl IntoIterator<Item = Point>, error: impl Fn(Point) -> f64) -> Computed {
    let points: Vec<Point> = points.into_iter().collect();
    let coordinates = [0, 1].map(|axis| points.iter().map(|at| at[axis]).collect());
    Computed::at_points(coordinates.into(), points.iter().map(|&at| u(at) + error(at)).collect())
}

/// An error of this order, on a mesh of n cells a side.
fn of_order(order: i32, n: usize) -> impl Fn(Point) -> f64 {
    move |[x, _]| (2.0 + x) * (n as f64).powi(-order)
}

fn three_meshes() -> Study {
    Study::new().grids([16, 32, 64]).without_probes().without_diagnosis()
}
