//! Random 1D problems whose coefficients depend on u, differentiated by hand, and a plain solver for
//! them that shares no code with ours.

use fastrand::Rng;
use jumpwise::problem::{Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem};

/// A function of a problem, x and t.
type Datum<P> = Box<dyn Fn(&P, f64, f64) -> f64 + Send + Sync>;

/// `scale u^power exp(growth u) (1 + bend u²)`, for u > 0.
#[derive(Clone, Copy, Debug)]
struct Law {
    scale: f64,
    power: f64,
    growth: f64,
    bend: f64,
}

impl Law {
    const fn constant(scale: f64) -> Self {
        Self { scale, power: 0.0, growth: 0.0, bend: 0.0 }
    }

    fn at(self, u: f64) -> f64 {
        let power = if self.power == 0.0 { 1.0 } else { u.powf(self.power) };
        let growth = if self.growth == 0.0 { 1.0 } else { (self.growth * u).exp() };
        self.scale * power * growth * (1.0 + self.bend * u * u)
    }

    fn slope(self, u: f64) -> f64 {
        self.at(u)
            * (self.power / u + self.growth + 2.0 * self.bend * u / (1.0 + self.bend * u * u))
    }

    fn field(self) -> Field {
        Field::of_u(move |u, _, _| self.at(u))
    }
}

/// u is `level + (1 + t/2 − 0.3 sin 3t) height cos(k x + phase)`, and stays between 0.8 and 5.2.
#[derive(Clone, Copy, Debug)]
struct Slab {
    wave: [f64; 4],
    beta: Law,
    sigma: Law,
    capacity: Law,
}

impl Slab {
    /// u, u_x, u_xx and u_t.
    fn jet(self, x: f64, t: f64) -> [f64; 4] {
        let [level, height, k, phase] = self.wave;
        let (size, rate) = (1.0 + 0.5 * t - 0.3 * (3.0 * t).sin(), 0.5 - 0.9 * (3.0 * t).cos());
        let (sin, cos) = (k * x + phase).sin_cos();
        let own = height * size;
        [level + own * cos, -own * k * sin, -own * k * k * cos, height * rate * cos]
    }

    fn u(self, x: f64, t: f64) -> f64 {
        self.jet(x, t)[0]
    }

    fn flux(self, x: f64, t: f64) -> f64 {
        self.beta.at(self.u(x, t)) * self.jet(x, t)[1]
    }
}

#[derive(Clone, Debug)]
pub struct Wall {
    /// The power of r in the area.
    curvature: i32,
    pub in_time: bool,
    /// The faces and the interfaces.
    bounds: Vec<f64>,
    slabs: Vec<Slab>,
    /// K and R.
    contacts: Vec<[Law; 2]>,
    /// h, unless the end is Dirichlet.
    ends: [Option<Law>; 2],
}

impl Wall {
    pub fn random(rng: &mut Rng, in_time: bool) -> Self {
        let mut within = |low: f64, high: f64| low + (high - low) * rng.f64();
        let (curvature, layers) = (within(-1.0, 3.0).max(0.0) as i32, within(1.0, 4.0) as usize);
        let start = if within(0.0, 1.0) < 0.5 { 0.0 } else { 0.5 };
        let on_axis = curvature > 0 && start == 0.0;
        let mut bounds: Vec<f64> = (0..=layers)
            .map(|k| start + (k as f64 + within(-0.25, 0.25)) / layers as f64)
            .collect();
        (bounds[0], bounds[layers]) = (start, start + 1.0);
        let mut slabs = Vec::new();
        for index in 0..layers {
            let plain = Law::constant(10_f64.powf(within(-1.5, 1.5)));
            let beta = match within(0.0, 3.0) as u8 {
                0 => Law { bend: within(0.1, 1.0), ..plain },
                1 => Law { growth: within(0.15, 0.6).copysign(within(-1.0, 1.0)), ..plain },
                _ => Law { power: within(0.5, 2.0).copysign(within(-1.0, 2.0)), ..plain },
            };
            let phase = if on_axis && index == 0 { 0.0 } else { within(0.0, 6.3) };
            slabs.push(Slab {
                wave: [within(2.3, 3.7), within(0.3, 1.0), within(1.0, 6.0), phase],
                beta,
                sigma: Law {
                    power: 2.0,
                    ..Law::constant(plain.scale * within(-1.0, 1.0).max(0.0))
                },
                capacity: Law {
                    bend: within(0.0, 0.2),
                    ..Law::constant(plain.scale * within(0.5, 3.0))
                },
            });
        }
        let contact = |slab: &Slab| {
            let partition =
                Law { power: within(0.0, 2.0).floor(), ..Law::constant(within(0.3, 1.5)) };
            let resistance = within(-0.1, 0.1).max(0.0) / slab.beta.at(3.0);
            [partition, Law { growth: -0.1, ..Law::constant(resistance) }]
        };
        let contacts = slabs[..layers - 1].iter().map(contact).collect();
        let mut ends = [slabs[0], slabs[layers - 1]].map(|slab| {
            let radiating =
                Law { power: 3.0, ..Law::constant(slab.beta.at(3.0) * within(0.03, 0.3)) };
            (within(0.0, 1.0) < 0.5).then_some(radiating)
        });
        if on_axis || within(0.0, 1.0) < 0.15 {
            ends[0] = Some(Law::constant(0.0));
        }
        Self { curvature, in_time, bounds, slabs, contacts, ends }
    }

    fn f(&self, layer: usize, x: f64, t: f64) -> f64 {
        let slab = self.slabs[layer];
        let [u, slope, second, rate] = slab.jet(x, t);
        let spreading = f64::from(self.curvature) * if x > 0.0 { slope / x } else { second };
        slab.beta.at(u) * (second + spreading) + slab.beta.slope(u) * slope * slope
            - slab.sigma.at(u) * u
            - f64::from(self.in_time) * slab.capacity.at(u) * rate
    }

    /// J and v.
    fn jumps(&self, index: usize, t: f64) -> [f64; 2] {
        let (x, [k, r]) = (self.bounds[index + 1], self.contacts[index]);
        let [(u, flux), (plus, after)] =
            [index, index + 1].map(|it| (self.slabs[it].u(x, t), self.slabs[it].flux(x, t)));
        [plus - k.at(u) * u - r.at(u) * flux, after - flux]
    }

    fn value(&self, face: usize, t: f64) -> f64 {
        let (slab, x) =
            (self.slabs[face * self.contacts.len()], self.bounds[face * self.slabs.len()]);
        let u = slab.u(x, t);
        self.ends[face].map_or(u, |h| [-1.0, 1.0][face] * slab.flux(x, t) + h.at(u) * u)
    }

    pub fn manufactured(&self) -> Manufactured {
        let field = |datum: Datum<Self>| {
            let wall = self.clone();
            let field = Field::of_xyzt(move |x, _, _, t| datum(&wall, x, t));
            if self.in_time { field } else { field.at_time(0.0) }
        };
        let layer = |index: usize| {
            let Slab { beta, sigma, capacity, .. } = self.slabs[index];
            let f = field(Box::new(move |wall, x, t| wall.f(index, x, t)));
            Layer::new(beta.field()).sigma(sigma.field()).capacity(capacity.field()).source(f)
        };
        let geometry = [Geometry::Cartesian, Geometry::Cylindrical, Geometry::Spherical];
        let mut problem = Problem::new(&[[self.bounds[0], self.bounds[0] + 1.0]], layer(0))
            .geometry(geometry[self.curvature as usize]);
        for (index, [k, r]) in self.contacts.iter().enumerate() {
            let [jump, v] =
                [0, 1].map(|it| field(Box::new(move |wall, _, t| wall.jumps(index, t)[it])));
            let law = Interface::at(self.bounds[index + 1]).law(k.field(), r.field());
            problem = problem.then(law.jump(jump).flux_jump(v), layer(index + 1));
        }
        for (side, face) in [Face::Left, Face::Right].into_iter().enumerate() {
            let value = field(Box::new(move |wall, _, t| wall.value(side, t)));
            problem = problem.boundary(
                face,
                match self.ends[side] {
                    Some(h) => Boundary::robin(h.field(), value),
                    None => Boundary::dirichlet(value),
                },
            );
        }
        let exact = self.slabs.iter().map(|&slab| field(Box::new(move |_, x, t| slab.u(x, t))));
        Manufactured::new(if self.in_time { problem.during(0.0, 1.0) } else { problem }, exact)
            .unwrap()
    }

    /// The scheme on `n` cells, by BDF2 from the exact u if there are `steps`. A cell takes Simpson's
    /// mean of β between its nodes' U, or with the defect the β of its left node alone.
    pub fn solve(&self, n: usize, steps: usize, defect: bool) -> Vec<f64> {
        let (h, dt) = (1.0 / n as f64, 1.0 / steps.max(1) as f64);
        let x = |i: usize| self.bounds[0] + i as f64 * h;
        let layers: Vec<usize> = (0..=n)
            .map(|i| self.bounds[1..self.slabs.len()].partition_point(|&at| at < x(i)))
            .collect();
        let exact = |t: f64| (0..=n).map(|i| self.slabs[layers[i]].u(x(i), t)).collect::<Vec<_>>();
        let meets = |i: usize| {
            if layers[i] == layers[i + 1] { x(i) + 0.5 * h } else { self.bounds[layers[i + 1]] }
        };
        let walls: Vec<f64> = [x(0)].into_iter().chain((0..n).map(meets)).chain([x(n)]).collect();
        let (area, power) = (|r: f64| r.powi(self.curvature), self.curvature + 1);
        let (mut before, mut u) = (exact(-dt), exact(0.0));
        for step in usize::from(steps > 0)..=steps {
            let t = step as f64 * dt;
            let past: Vec<f64> =
                u.iter().zip(&before).map(|(u, before)| (4.0 * u - before) / 3.0).collect();
            let inside = |i: usize| if area(x(i)) == 0.0 { 0.25 * h } else { x(i) };
            let f: Vec<f64> = (0..=n).map(|i| self.f(layers[i], inside(i), t)).collect();
            let residual = |u: &[f64]| {
                let loss = |i: usize| {
                    let Slab { sigma, capacity, .. } = self.slabs[layers[i]];
                    let storing = if steps > 0 {
                        capacity.at(u[i]) * 1.5 * (u[i] - past[i]) / dt
                    } else {
                        0.0
                    };
                    let volume =
                        (walls[i + 1].powi(power) - walls[i].powi(power)) / f64::from(power);
                    (sigma.at(u[i]) * u[i] + storing + f[i]) * volume
                };
                let mut losses: Vec<f64> = (0..=n).map(loss).collect();
                for i in 0..n {
                    let [left, middle, right] = [u[i], 0.5 * (u[i] + u[i + 1]), u[i + 1]]
                        .map(|u| self.slabs[layers[i]].beta.at(u));
                    let beta = if defect { left } else { (left + 4.0 * middle + right) / 6.0 };
                    let [q, v] = match layers[i] == layers[i + 1] {
                        true => [beta * (u[i + 1] - u[i]) / h, 0.0],
                        false => self.cut(layers[i], [x(i), x(i + 1)], [u[i], u[i + 1]], t),
                    };
                    losses[i] -= area(walls[i + 1]) * q;
                    losses[i + 1] += area(walls[i + 1]) * (q + v);
                }
                for (face, i) in [0, n].into_iter().enumerate() {
                    let value = self.value(face, t);
                    let robin = |h: Law| losses[i] + area(x(i)) * (h.at(u[i]) * u[i] - value);
                    losses[i] = self.ends[face].map_or(u[i] - value, robin);
                }
                losses
            };
            let next = newton(exact(t), residual);
            before = std::mem::replace(&mut u, next);
        }
        u
    }

    /// q and v in a cut cell.
    fn cut(&self, index: usize, x: [f64; 2], u: [f64; 2], t: f64) -> [f64; 2] {
        let (at, [k, r], [jump, v]) =
            (self.bounds[index + 1], self.contacts[index], self.jumps(index, t));
        let [left, right] =
            [0, 1].map(|it| (x[it] - at).abs() / self.slabs[index + it].beta.at(u[it]));
        let misfit = |q: f64| {
            let minus = u[0] + q * left;
            k.at(minus) * minus + r.at(minus) * q + jump + (q + v) * right - u[1]
        };
        let (mut q, nudge) = (self.slabs[index].flux(at, t), 1e-6 / (left + right + r.scale));
        for _ in 0..5 {
            q -= misfit(q) * nudge / (misfit(q + nudge) - misfit(q));
        }
        [q, v]
    }
}

/// With a tridiagonal Jacobian from three differences.
fn newton(mut u: Vec<f64>, residual: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let n = u.len();
    for _ in 0..12 {
        let mut change = residual(&u);
        let columns = [0, 1, 2].map(|colour| {
            let nudged: Vec<f64> =
                (0..n).map(|i| u[i] + 1e-7 * f64::from(i % 3 == colour)).collect();
            residual(&nudged).iter().zip(&change).map(|(a, b)| (a - b) / 1e-7).collect::<Vec<_>>()
        });
        let entry = |row: usize, column: usize| columns[column % 3][row];
        let mut pivots = vec![entry(0, 0)];
        for i in 1..n {
            let factor = entry(i, i - 1) / pivots[i - 1];
            pivots.push(entry(i, i) - factor * entry(i - 1, i));
            change[i] -= factor * change[i - 1];
        }
        for i in (0..n).rev() {
            let known = if i + 1 < n { entry(i, i + 1) * change[i + 1] } else { 0.0 };
            change[i] = (change[i] - known) / pivots[i];
            u[i] -= change[i];
        }
        if change.iter().all(|change| change.abs() < 1e-9) {
            break;
        }
    }
    u
}
