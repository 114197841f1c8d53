//! Random 1D manufactured problems, differentiated by hand so that they owe nothing to Symbolica.

use fastrand::Rng;
use jumpwise::solver::{Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem};
use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Sine { k: f64, shift: f64 },
    Exponential { k: f64 },
    Quartic([f64; 5]),
    Rational { k: f64, centre: f64 },
}

impl Shape {
    pub fn line(value: f64, slope: f64) -> Self {
        Self::Quartic([value, slope, 0.0, 0.0, 0.0])
    }

    /// The value and two derivatives.
    pub fn jet(self, x: f64) -> [f64; 3] {
        match self {
            Self::Sine { k, shift } => {
                let (sin, cos) = (k * x + shift).sin_cos();
                [sin, k * cos, -k * k * sin]
            }
            Self::Exponential { k } => [1.0, k, k * k].map(|factor| factor * (k * x).exp()),
            Self::Quartic([a, b, c, d, e]) => [
                a + x * (b + x * (c + x * (d + x * e))),
                b + x * (2.0 * c + x * (3.0 * d + x * 4.0 * e)),
                2.0 * c + x * (6.0 * d + x * 12.0 * e),
            ],
            Self::Rational { k, centre } => {
                let t = x - centre;
                let u = 1.0 / (1.0 + k * t * t);
                [u, -2.0 * k * t * u * u, 2.0 * k * u * u * (4.0 * k * t * t * u - 1.0)]
            }
        }
    }
}

/// β is `scale (1 + bend x²)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    pub u: Shape,
    pub scale: f64,
    pub bend: f64,
    pub sigma: f64,
}

impl Slab {
    pub fn u(self, x: f64) -> f64 {
        self.u.jet(x)[0]
    }

    pub fn beta(self, x: f64) -> f64 {
        self.scale * (1.0 + self.bend * x * x)
    }

    pub fn flux(self, x: f64) -> f64 {
        self.beta(x) * self.u.jet(x)[1]
    }

    pub fn f(self, x: f64) -> f64 {
        let [u, slope, curvature] = self.u.jet(x);
        self.beta(x) * curvature + 2.0 * self.scale * self.bend * x * slope - self.sigma * u
    }

    /// The amplitude of f, where u is the amplitude of a wave along the layers.
    pub fn f_of_wave(self, x: f64, squared_wavenumber: f64) -> f64 {
        self.f(x) - squared_wavenumber * self.beta(x) * self.u(x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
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

/// A problem on [0, 1]. An end is Robin with this h, or else Dirichlet.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    pub slabs: Vec<Slab>,
    pub contacts: Vec<Contact>,
    pub ends: [Option<f64>; 2],
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn slab(rng: &mut Rng) -> Slab {
    let u = match rng.u8(..4) {
        0 => Shape::Sine { k: between(rng, 1.0, 10.0), shift: between(rng, 0.0, 6.3) },
        1 => Shape::Exponential { k: between(rng, 0.5, 3.0) * if rng.bool() { 1.0 } else { -1.0 } },
        2 => Shape::Quartic(std::array::from_fn(|_| between(rng, -2.0, 2.0))),
        _ => Shape::Rational { k: between(rng, 1.0, 20.0), centre: rng.f64() },
    };
    let bend = if rng.bool() { between(rng, -0.5, 3.0) } else { 0.0 };
    let sigma = if rng.bool() { between(rng, 0.0, 3.0) } else { 0.0 };
    Slab { u, scale: 10f64.powf(between(rng, -3.0, 3.0)), bend, sigma }
}

fn position(rng: &mut Rng) -> f64 {
    let parts = rng.u8(2..=10);
    if rng.u8(..5) == 0 {
        f64::from(rng.u8(1..parts)) / f64::from(parts)
    } else {
        between(rng, 0.1, 0.9)
    }
}

impl Stack {
    /// One perfect contact, Dirichlet ends, and contrasts up to 1e6.
    pub fn simple(rng: &mut Rng) -> Self {
        Self {
            slabs: vec![slab(rng), slab(rng)],
            contacts: vec![Contact::perfect(position(rng))],
            ends: [None; 2],
        }
    }

    /// Up to three interfaces with K and R, and ends of every kind.
    pub fn layered(rng: &mut Rng) -> Self {
        let mut positions: Vec<f64> = (0..rng.u8(1..=3)).map(|_| position(rng)).collect();
        positions.sort_by(f64::total_cmp);
        positions.dedup();
        let contact = |at| Contact {
            at,
            partition: if rng.bool() { 10f64.powf(between(rng, -0.7, 0.7)) } else { 1.0 },
            resistance: if rng.bool() { 10f64.powf(between(rng, -3.0, 0.0)) } else { 0.0 },
        };
        let contacts: Vec<Contact> = positions.into_iter().map(contact).collect();
        let mut ends =
            [(); 2].map(|()| [None, Some(0.0), Some(between(rng, 0.1, 10.0))][rng.usize(..3)]);
        if ends == [Some(0.0); 2] {
            ends[rng.usize(..2)] = None;
        }
        Self { slabs: (0..=contacts.len()).map(|_| slab(rng)).collect(), contacts, ends }
    }

    /// The paper's Example 2, with β = 1.5 | 3 and the interface anywhere.
    pub fn example(alpha: f64) -> Self {
        let slab =
            |k, shift, scale| Slab { u: Shape::Sine { k, shift }, scale, bend: 0.0, sigma: 0.0 };
        let slabs = vec![slab(5.0, 0.0, 1.5), slab(3.0, std::f64::consts::FRAC_PI_2, 3.0)];
        Self { slabs, contacts: vec![Contact::perfect(alpha)], ends: [None; 2] }
    }

    pub fn with_slabs(mut self, change: impl Fn(usize, Slab) -> Slab) -> Self {
        self.slabs =
            self.slabs.iter().enumerate().map(|(index, &slab)| change(index, slab)).collect();
        self
    }

    /// J and v at an interface.
    pub fn jumps(&self, index: usize) -> [f64; 2] {
        let (Contact { at, partition, resistance }, left, right) =
            (self.contacts[index], self.slabs[index], self.slabs[index + 1]);
        [
            right.u(at) - partition * left.u(at) - resistance * left.flux(at),
            right.flux(at) - left.flux(at),
        ]
    }

    pub fn end_value(&self, side: usize) -> f64 {
        let (slab, x, outward) =
            [(self.slabs[0], 0.0, -1.0), (self.slabs[self.contacts.len()], 1.0, 1.0)][side];
        self.ends[side].map_or(slab.u(x), |h| outward * slab.flux(x) + h * slab.u(x))
    }

    pub fn manufactured(&self) -> Manufactured {
        self.on_shell(Geometry::Cartesian, 0.0)
    }

    /// The same u and β, moved to [inner, inner + 1] in any geometry.
    pub fn on_shell(&self, geometry: Geometry, inner: f64) -> Manufactured {
        let power = [Geometry::Cartesian, Geometry::Cylindrical, Geometry::Spherical]
            .iter()
            .position(|&g| g == geometry)
            .unwrap() as f64;
        let layer = |slab: Slab| {
            let f = move |r: f64| {
                slab.f(r - inner) + if power > 0.0 { power * slab.flux(r - inner) / r } else { 0.0 }
            };
            Layer::new(move |r: f64| slab.beta(r - inner)).sigma(slab.sigma).source(f)
        };
        let mut problem =
            Problem::new(&[[inner, inner + 1.0]], layer(self.slabs[0])).geometry(geometry);
        for (index, contact) in self.contacts.iter().enumerate() {
            let [jump, flux_jump] = self.jumps(index);
            let interface = Interface::at(inner + contact.at)
                .partition(contact.partition)
                .resistance(contact.resistance);
            problem = problem
                .then(interface.jump(jump).flux_jump(flux_jump), layer(self.slabs[index + 1]));
        }
        for (side, face) in [Face::Left, Face::Right].into_iter().enumerate() {
            let value = self.end_value(side);
            problem = problem.boundary(
                face,
                self.ends[side].map_or(Boundary::dirichlet(value), |h| Boundary::robin(h, value)),
            );
        }
        Manufactured::new(
            problem,
            self.slabs.iter().map(|&slab| Field::from(move |r: f64| slab.u(r - inner))),
        )
        .unwrap()
    }

    /// Stacks with one feature less.
    fn simpler(&self, least_contacts: usize) -> impl Iterator<Item = Self> + use<> {
        let mut shorter = self.clone();
        if shorter.contacts.len() > least_contacts {
            shorter.contacts.pop();
            shorter.slabs.pop();
        }
        let original = self.clone();
        [
            shorter,
            Self { ends: [None; 2], ..self.clone() },
            Self {
                contacts: self
                    .contacts
                    .iter()
                    .map(|contact| Contact::perfect(contact.at))
                    .collect(),
                ..self.clone()
            },
            self.clone().with_slabs(|_, slab| Slab { sigma: 0.0, ..slab }),
            self.clone().with_slabs(|_, slab| Slab { bend: 0.0, ..slab }),
            self.clone().with_slabs(|index, slab| Slab { scale: 1.0 + index as f64, ..slab }),
        ]
        .into_iter()
        .filter(move |stack| *stack != original)
    }
}

impl Arbitrary for Stack {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self::layered(&mut seeded(generator))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.simpler(0))
    }
}

#[derive(Clone, Debug)]
pub struct Simple(pub Stack);

impl Arbitrary for Simple {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self(Stack::simple(&mut seeded(generator)))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.simpler(1).map(Self))
    }
}

/// quickcheck favours extreme numbers, so two draws make the seed.
fn seeded(generator: &mut Gen) -> Rng {
    Rng::with_seed(u64::arbitrary(generator) ^ u64::arbitrary(generator).rotate_left(17))
}
