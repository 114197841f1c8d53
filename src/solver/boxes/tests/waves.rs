//! Manufactured problems whose data follow from u in closed form.

use quickcheck::{Arbitrary, Gen};

use crate::solver::{Axis, Boundary, Face, Field, Interface, Layer, Manufactured, Problem};

type Point = [f64; 3];

/// A layer with `u = level + height Π sin(k x + phase)` and `β = beta exp(growth · x)`.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub level: f64,
    pub height: f64,
    pub k: Point,
    pub phase: Point,
    pub beta: f64,
    pub growth: Point,
    /// σ over β.
    pub decay: f64,
}

impl Wave {
    pub fn new(beta: f64, growth: Point) -> Self {
        Self {
            level: 0.0,
            height: 1.0,
            k: [3.0, 2.0, 1.0],
            phase: [0.3, 0.5, 0.7],
            beta,
            growth,
            decay: 0.0,
        }
    }

    /// u, or its derivative on one axis, less the level.
    fn swing(&self, point: Point, derivative: Option<usize>) -> f64 {
        let factor = |axis: usize| {
            let angle = self.k[axis] * point[axis] + self.phase[axis];
            if derivative == Some(axis) { self.k[axis] * angle.cos() } else { angle.sin() }
        };
        self.height * (0..3).map(factor).product::<f64>()
    }

    pub fn u(&self, point: Point) -> f64 {
        self.level + self.swing(point, None)
    }

    fn beta(&self, point: Point) -> f64 {
        self.beta * (0..3).map(|axis| self.growth[axis] * point[axis]).sum::<f64>().exp()
    }

    pub fn flux(&self, point: Point, axis: usize) -> f64 {
        self.beta(point) * self.swing(point, Some(axis))
    }

    fn f(&self, point: Point, dimensions: usize) -> f64 {
        let term = |axis: usize| {
            self.growth[axis] * self.swing(point, Some(axis))
                - self.k[axis].powi(2) * self.swing(point, None)
        };
        self.beta(point) * ((0..dimensions).map(term).sum::<f64>() - self.decay * self.u(point))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub at: f64,
    pub partition: f64,
    pub resistance: f64,
}

impl Contact {
    pub fn perfect(at: f64) -> Self {
        Self { at, partition: 1.0, resistance: 0.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub domain: Vec<[f64; 2]>,
    pub normal: usize,
    pub waves: Vec<Wave>,
    pub contacts: Vec<Contact>,
    /// Robin's h on each face, or `None` for Dirichlet.
    pub faces: [Option<f64>; 6],
}

fn field(varies: [bool; 3], function: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Field {
    Field::over_slices(varies, move |points, values| {
        for (index, value) in values.iter_mut().enumerate() {
            *value = function(crate::problem::point_at(points, index));
        }
    })
}

impl Stack {
    /// The unit square or cube with Dirichlet faces, cut at x = 1/3.
    pub fn pair(dimensions: usize, left: Wave, right: Wave) -> Self {
        let (domain, contacts) = (vec![[0.0, 1.0]; dimensions], vec![Contact::perfect(1.0 / 3.0)]);
        Self { domain, normal: 0, waves: vec![left, right], contacts, faces: [None; 6] }
    }

    pub fn manufactured(&self) -> Manufactured {
        self.build(false)
    }

    /// The same problem, which does not let on that β is constant along any axis.
    pub fn disguised(&self) -> Manufactured {
        self.build(true)
    }

    fn build(&self, disguised: bool) -> Manufactured {
        const ALL: [bool; 3] = [true; 3];
        let (dimensions, normal) = (self.domain.len(), self.normal);
        let layer = |wave: Wave| {
            let varies = wave.growth.map(|growth| disguised || growth != 0.0);
            let layer = Layer::new(field(varies, move |p| wave.beta(p)))
                .source(field(ALL, move |p| wave.f(p, dimensions)));
            if wave.decay == 0.0 {
                layer
            } else {
                layer.sigma(field(varies, move |p| wave.decay * wave.beta(p)))
            }
        };
        let mut problem = Problem::new(&self.domain, layer(self.waves[0]))
            .normal([Axis::X, Axis::Y, Axis::Z][normal]);
        for (&Contact { at, partition, resistance }, pair) in
            self.contacts.iter().zip(self.waves.windows(2))
        {
            let (left, right) = (pair[0], pair[1]);
            let interface = Interface::at(at)
                .partition(partition)
                .resistance(resistance)
                .jump(field(ALL, move |p| {
                    right.u(p) - partition * left.u(p) - resistance * left.flux(p, normal)
                }))
                .flux_jump(field(ALL, move |p| right.flux(p, normal) - left.flux(p, normal)));
            problem = problem.then(interface, layer(right));
        }
        for (index, (face, transfer)) in Face::ALL.into_iter().zip(self.faces).enumerate() {
            let outward = [-1.0, 1.0][index % 2];
            let value = |&wave: &Wave| {
                field(ALL, move |p| {
                    transfer
                        .map_or(wave.u(p), |h| outward * wave.flux(p, index / 2) + h * wave.u(p))
                })
            };
            let boundary = transfer.map_or(Boundary::dirichlet(0.0), |h| Boundary::robin(h, 0.0));
            problem = problem.boundary(face, boundary.by_layer(self.waves.iter().map(value)));
        }
        Manufactured::new(problem, self.waves.iter().map(|&wave| field(ALL, move |p| wave.u(p))))
            .unwrap()
    }

    /// Makes the problem one for the direct solver.
    pub fn separable(mut self) -> Self {
        for axis in (0..3).filter(|&axis| axis != self.normal) {
            self.waves.iter_mut().for_each(|wave| wave.growth[axis] = 0.0);
            self.faces[2 * axis..][..2].iter_mut().flatten().for_each(|h| *h = 0.0);
        }
        self
    }
}

/// Interfaces lie at thirds of the box, or just after, so N and 4N cells give them equal phases.
impl Arbitrary for Stack {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut random = fastrand::Rng::with_seed(u64::arbitrary(source));
        let dimensions = random.usize(2..=3);
        let normal = random.usize(..dimensions);
        let mut faces =
            [(); 6].map(|()| [None, Some(0.0), Some(0.5 + 5.0 * random.f64())][random.usize(..3)]);
        faces[2 * normal + random.usize(..2)] = [None, Some(2.0)][random.usize(..2)];
        let mut within = |low: f64, high: f64| low + (high - low) * random.f64();
        let domain: Vec<_> =
            (0..dimensions).map(|_| [within(-0.5, 0.0), within(0.5, 1.0)]).collect();
        let [start, end] = domain[normal];
        let mut contacts = Vec::new();
        for (part, chance) in [(1.0 / 3.0, 0.9), (1.0 / 3.0 + 1e-5, 0.4), (2.0 / 3.0, 0.5)] {
            if within(0.0, 1.0) < chance {
                let (partition, resistance) = (within(-1.0, 1.0).exp(), within(-0.2, 0.2).max(0.0));
                contacts.push(Contact { at: start + part * (end - start), partition, resistance });
            }
        }
        let wave = |_| Wave {
            level: within(-1.0, 1.0),
            height: within(0.5, 2.0),
            k: [(); 3].map(|()| within(1.0, 3.0)),
            phase: [(); 3].map(|()| within(0.3, 2.8)),
            beta: within(-3.0, 3.0).exp(),
            growth: [(); 3].map(|()| within(-1.5, 1.5)),
            decay: within(-3.0, 3.0).max(0.0),
        };
        Self { waves: (0..=contacts.len()).map(wave).collect(), domain, normal, contacts, faces }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut simpler = Vec::new();
        for index in 0..self.contacts.len() {
            let mut stack = self.clone();
            stack.contacts.remove(index);
            stack.waves.remove(index + 1);
            simpler.push(stack);
        }
        for face in (0..6).filter(|&face| self.faces[face].is_some()) {
            let mut stack = self.clone();
            stack.faces[face] = None;
            simpler.push(stack);
        }
        Box::new(simpler.into_iter())
    }
}
