//! The equations of the manufactured problem, on Symbolica's atoms.

use symbolica::atom::{Atom, AtomCore};

use super::algebra::{dot, product, reciprocal, sum};
use super::atoms::{Plane, Symbols};
use super::failure::Outcome;
use super::joining;
use super::workings::Workings;
use crate::derive::task::{
    Beta, Contact, Derived, DerivedFace, DerivedInterface, DerivedLayer, Face, Material, Shape,
    Solution, Task, Traces,
};
use crate::formula::{Axis, Expr};

pub(super) fn derive(task: &Task, symbols: &mut Symbols) -> Outcome {
    symbols.forget_parameters();
    let mut calculus = Calculus { task, work: Workings::new(symbols, task.dimensions) };
    let solution = match task.no_jumps {
        true => joining::solution(&mut calculus.work, task)?,
        false => task.given(),
    };
    let materials: Vec<Material> =
        task.layers.iter().zip(&solution).map(|(layer, own)| layer.along(&own.u)).collect();
    let layers: Vec<DerivedLayer> = (materials.iter().zip(solution).enumerate())
        .map(|(index, (material, solution))| calculus.layer(index, material, solution))
        .collect::<Outcome<_>>()?;
    let sides: Vec<Side> = materials.iter().zip(&layers).collect();
    let interfaces = (task.interfaces.iter().zip(sides.windows(2)))
        .map(|(contact, pair)| calculus.interface(contact, pair[0], pair[1]))
        .collect::<Outcome<_>>()?;
    let faces =
        task.faces.iter().map(|face| calculus.face(face, &sides)).collect::<Outcome<_>>()?;
    let starts = materials.iter().filter_map(|layer| Some((&layer.u, task.start.as_ref()?)));
    let initial = starts.map(|(u, start)| calculus.initial(u, start)).collect::<Outcome<_>>()?;
    Ok(Derived { layers, traces: Traces { interfaces, faces, initial } })
}

/// β g · d: the flux in the direction d, where the gradient is g.
pub(super) fn flux(beta: &Beta<Atom>, gradient: &[Atom], direction: &[Atom]) -> Atom {
    match beta {
        Beta::Scalar(beta) => product(&[beta.clone(), dot(gradient, direction)]),
        Beta::Tensor(rows) => {
            dot(&rows.iter().map(|row| dot(row, gradient)).collect::<Vec<_>>(), direction)
        }
    }
}

pub(super) fn unit(axis: Axis) -> Vec<Atom> {
    Axis::ALL.map(|other| Atom::num(i64::from(other == axis))).into()
}

/// Whether the flux in `direction` holds the slope along an axis. The others need not be worked out.
pub(super) fn counts(beta: &Beta<Atom>, direction: &[Atom], axis: usize) -> bool {
    !flux(beta, &unit(Axis::ALL[axis]), direction).is_zero()
}

type Side<'a> = (&'a Material, &'a DerivedLayer);

/// An interface or a face, whose unit normal is `direction` times `scale`.
struct Surface {
    plane: Option<(Axis, Atom)>,
    direction: Vec<Atom>,
    scale: Atom,
}

struct Calculus<'a> {
    task: &'a Task,
    work: Workings<'a>,
}

impl Calculus<'_> {
    /// f = div(β grad u) − σu − w·∇u − c ∂u/∂t, less u div w in conservative form. The divergence of
    /// a radial q is q′ + m q/r.
    fn layer(
        &mut self,
        index: usize,
        layer: &Material,
        solution: Solution,
    ) -> Outcome<DerivedLayer> {
        let (task, work) = (self.task, &mut self.work);
        let [u] = work.start([&layer.u]);
        let beta = layer.beta.map(|entry| work.take(entry, None));
        let [sigma, capacity] = [&layer.sigma, &layer.capacity].map(|it| work.take(it, None));
        let velocity: Vec<Atom> = layer.velocity.iter().map(|it| work.take(it, None)).collect();
        let rate = work.derivative(&u, work.symbols.time())?;
        let gradient = work.gradient(&u)?;
        let sinks = sum(&[
            -product(&[sigma, u.clone()]),
            -product(&[capacity, rate.clone()]),
            -dot(&velocity, &gradient),
        ]);
        let m = i64::from(task.radial_power);

        let (mut terms, mut on_axis) = (vec![sinks.clone()], Vec::new());
        let mut curvature = Atom::new();
        for (axis, place) in Axis::ALL.into_iter().zip(0..task.dimensions) {
            let (along, direction) = (work.symbols.coordinate(axis), unit(axis));
            let bend = |(other, slope)| match counts(&beta, &direction, other) {
                true => work.derivative(slope, along),
                false => Ok(Atom::new()),
            };
            let bends: Vec<Atom> = gradient.iter().enumerate().map(bend).collect::<Outcome<_>>()?;
            terms.push(flux(&beta.map(|entry| entry.derivative(along)), &gradient, &direction));
            on_axis = vec![flux(&beta, &bends, &direction)];
            let mut radial = vec![flux(&beta, &gradient, &direction)];
            if let Some(speed) = velocity.get(place).filter(|_| layer.conservative) {
                on_axis.push(-product(&[work.derivative(speed, along)?, u.clone()]));
                radial.push(-product(&[speed.clone(), u.clone()]));
            }
            terms.extend_from_slice(&on_axis);
            if m > 0 {
                let over_r = reciprocal(&Atom::var(along));
                terms.extend(
                    radial.into_iter().map(|q| product(&[Atom::num(m), q, over_r.clone()])),
                );
            }
            if axis == task.normal {
                curvature = bends[place].clone();
            }
        }

        let mut f_on_axis = None;
        if index == 0 && task.has_axis {
            // Where u′ and w vanish on the axis, u′/r tends to u″, and w/r to w′.
            let spread = product(&[Atom::num(m + 1), sum(&on_axis)]);
            let limit = work.finish(&sum(&[spread, sinks]))?;
            let limit = work.atom(&limit, Some((work.symbols.coordinate(Axis::X), &Atom::new())));
            f_on_axis = Some(work.finish(&limit)?);
        }
        Ok(DerivedLayer {
            solution,
            gradient: gradient.iter().map(|slope| work.finish(slope)).collect::<Outcome<_>>()?,
            curvature: work.finish(&curvature)?,
            rate: work.finish(&rate)?,
            f: work.finish(&sum(&terms))?,
            f_on_axis,
        })
    }

    fn initial(&mut self, u: &Expr, start: &Expr) -> Outcome<Expr> {
        let [start] = self.work.start([start]);
        let initial = self.work.take(u, Some((self.work.symbols.time(), &start)));
        self.work.finish(&initial)
    }

    /// J = u⁺ − K u⁻ − R (βu_n)⁻ and v = (βu_n)⁺ − (βu_n)⁻.
    fn interface(
        &mut self,
        contact: &Contact,
        left: Side,
        right: Side,
    ) -> Outcome<DerivedInterface> {
        let surface = self.surface(&contact.shape)?;
        let [partition, resistance] = [&contact.partition, &contact.resistance]
            .map(|coefficient| self.take_on(&surface, &coefficient.with_u(&left.0.u)));
        let normal = self.normal(&surface)?;
        if self.task.no_jumps {
            let zero = || Expr::number(0.0);
            return Ok(DerivedInterface { normal, jump: zero(), flux_jump: zero() });
        }
        let [u_left, flux_left] = self.traces(left, &surface);
        let [u_right, flux_right] = self.traces(right, &surface);
        let jump = sum(&[
            u_right,
            -product(&[partition, u_left]),
            -product(&[resistance, flux_left.clone(), surface.scale.clone()]),
        ]);
        let flux_jump = product(&[sum(&[flux_right, -flux_left]), surface.scale]);
        let (jump, flux_jump) = (self.work.finish(&jump)?, self.work.finish(&flux_jump)?);
        Ok(DerivedInterface { normal, jump, flux_jump })
    }

    /// u, or β ∂u/∂n + h u.
    fn face(&mut self, face: &Face, sides: &[Side]) -> Outcome<DerivedFace> {
        let surface = self.surface(&face.shape)?;
        let (normal, decimals) = (self.normal(&surface)?, self.work.decimals);
        let value = |&layer: &usize| {
            self.work.decimals = decimals;
            let [mut value, flux] = self.traces(sides[layer], &surface);
            if let Some(h) = &face.h {
                let h = self.take_on(&surface, &h.with_u(&sides[layer].0.u));
                let flux = product(&[flux, surface.scale.clone()]);
                value = sum(&[if face.upper { flux } else { -flux }, product(&[h, value])]);
            }
            self.work.finish(&value)
        };
        Ok(DerivedFace { normal, values: face.layers.iter().map(value).collect::<Outcome<_>>()? })
    }

    /// Takes a shape in hand. For a level set, n = ∇φ/|∇φ|.
    fn surface(&mut self, shape: &Shape) -> Outcome<Surface> {
        let (Shape::Plane(_, formula) | Shape::LevelSet(formula)) = shape;
        let [formula] = self.work.start([formula]);
        if let Shape::Plane(axis, _) = *shape {
            let scale = Atom::num(1_i64);
            return Ok(Surface { plane: Some((axis, formula)), direction: unit(axis), scale });
        }
        let direction = self.work.direction_of_gradient(&formula)?;
        let scale = self.work.symbols.over_root(&dot(&direction, &direction));
        Ok(Surface { plane: None, direction, scale })
    }

    /// The normal of a level set.
    fn normal(&self, surface: &Surface) -> Outcome<Vec<Expr>> {
        let parts = surface.direction.iter().filter(|_| surface.plane.is_none());
        parts
            .map(|part| self.work.finish(&product(&[part.clone(), surface.scale.clone()])))
            .collect()
    }

    fn plane<'p>(&self, surface: &'p Surface) -> Plane<'p> {
        surface.plane.as_ref().map(|(axis, at)| (self.work.symbols.coordinate(*axis), at))
    }

    fn take_on(&mut self, surface: &Surface, expr: &Expr) -> Atom {
        self.work.take(expr, self.plane(surface))
    }

    /// u and β ∇u · `direction`.
    fn traces(&mut self, (material, derived): Side, surface: &Surface) -> [Atom; 2] {
        let (plane, work) = (self.plane(surface), &mut self.work);
        let u = work.take(&material.u, plane);
        let beta = material.beta.map(|entry| work.take(entry, plane));
        let slope = |(axis, slope)| match counts(&beta, &surface.direction, axis) {
            true => work.atom(slope, plane),
            false => Atom::new(),
        };
        let gradient: Vec<Atom> = derived.gradient.iter().enumerate().map(slope).collect();
        [u, flux(&beta, &gradient, &surface.direction)]
    }
}
