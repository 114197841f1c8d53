//! The equations of the manufactured problem, on Symbolica's atoms.

use symbolica::atom::{Atom, AtomCore, AtomView};

use super::atoms::{Symbols, product, raise, sum};
use super::task::{Contact, Derived, DerivedLayer, Face, Failure, Material, Outcome, Task, Trace};
use super::tidy::{Tidy, has_decimals};
use crate::formula::{Axis, Expr};

/// The largest atom that is worth evaluating, at some hundreds of thousands of operations.
const LARGEST_BYTES: usize = 2 << 20;
/// The largest atom that anyone will read, and so is worth shortening.
const READABLE_BYTES: usize = 1 << 10;

pub(super) fn derive(task: &Task, symbols: &mut Symbols) -> Outcome {
    symbols.forget_parameters();
    let mut calculus = Calculus { task, symbols, decimals: false };
    let layers: Vec<_> =
        (0..task.layers.len()).map(|index| calculus.layer(index)).collect::<Outcome<_>>()?;
    let sides: Vec<Side> = task.layers.iter().zip(&layers).collect();
    let jumps = (task.interfaces.iter().zip(sides.windows(2)))
        .map(|(contact, pair)| calculus.jumps(contact, pair[0], pair[1]))
        .collect::<Outcome<_>>()?;
    let values = (task.faces.iter())
        .map(|face| {
            sides[face.layers.clone()].iter().map(|&side| calculus.value(face, side)).collect()
        })
        .collect::<Outcome<_>>()?;
    Ok(Derived { layers, jumps, values })
}

type Side<'a> = (&'a Material, &'a DerivedLayer);

struct Calculus<'a> {
    task: &'a Task,
    symbols: &'a mut Symbols,
    /// Whether the formulas now in hand were typed with decimals.
    decimals: bool,
}

impl Calculus<'_> {
    /// f = div(β grad u) − σu, where the divergence of a radial flux q is q′ + m q/r.
    fn layer(&mut self, index: usize) -> Outcome<DerivedLayer> {
        let Material { u, beta, sigma } = &self.task.layers[index];
        self.decimals = [u, beta, sigma].into_iter().any(has_decimals);
        let [u, beta, sigma] = [u, beta, sigma].map(|expr| self.symbols.atom(expr, None));
        let reaction = -product(&[sigma, u.clone()]);
        let m = i64::from(self.task.radial_power);

        let mut terms = vec![reaction.clone()];
        let mut gradient = Vec::new();
        let mut curvature = Atom::new();
        for &axis in &Axis::ALL[..self.task.dimensions] {
            let slope = self.derivative(&u, axis)?;
            let bend = self.derivative(&slope, axis)?;
            terms.push(product(&[self.derivative(&beta, axis)?, slope.clone()]));
            terms.push(product(&[beta.clone(), bend.clone()]));
            if m > 0 {
                let over_r = raise(&Atom::var(self.symbols.coordinate(axis)), &Atom::num(-1_i64));
                terms.push(product(&[Atom::num(m), beta.clone(), slope.clone(), over_r]));
            }
            gradient.push(self.finish(&slope)?);
            if axis == self.task.normal {
                curvature = bend;
            }
        }

        let mut f_on_axis = None;
        if index == 0 && self.task.has_axis {
            // Where u′(0) = 0, u′/r tends to u″(0).
            let diffusion = product(&[Atom::num(m + 1), beta, curvature.clone()]);
            let limit = self.finish(&sum(&[diffusion, reaction]))?;
            let limit = self.symbols.atom(&limit, Some((Axis::X, &Atom::new())));
            f_on_axis = Some(self.finish(&limit)?);
        }
        let (curvature, f) = (self.finish(&curvature)?, self.finish(&sum(&terms))?);
        Ok(DerivedLayer { gradient, curvature, f, f_on_axis })
    }

    /// J = u⁺ − K u⁻ − R (βu_n)⁻ and v = (βu_n)⁺ − (βu_n)⁻.
    fn jumps(&mut self, contact: &Contact, left: Side, right: Side) -> Outcome<[Expr; 2]> {
        let constants = [&contact.at, &contact.partition, &contact.resistance];
        self.decimals = constants.into_iter().any(has_decimals);
        let [at, partition, resistance] = constants.map(|expr| self.symbols.atom(expr, None));
        let [u_left, flux_left] = self.traces(left, self.task.normal, &at);
        let [u_right, flux_right] = self.traces(right, self.task.normal, &at);
        let jump = sum(&[
            u_right,
            -product(&[partition, u_left]),
            -product(&[resistance, flux_left.clone()]),
        ]);
        Ok([self.finish(&jump)?, self.finish(&sum(&[flux_right, -flux_left]))?])
    }

    /// u, or β ∂u/∂n + h u.
    fn value(&mut self, face: &Face, side: Side) -> Outcome<Expr> {
        self.decimals = has_decimals(&face.at);
        let at = self.symbols.atom(&face.at, None);
        let [u, flux] = self.traces(side, face.axis, &at);
        let value = match &face.trace {
            Trace::Value => u,
            Trace::Flux(h) => {
                self.decimals |= has_decimals(h);
                let h = self.symbols.atom(h, Some((face.axis, &at)));
                sum(&[if face.upper { flux } else { -flux }, product(&[h, u])])
            }
            Trace::Nothing => Atom::new(),
        };
        self.finish(&value)
    }

    /// u and β ∂u/∂axis on the plane `axis = at`.
    fn traces(&mut self, (material, derived): Side, axis: Axis, at: &Atom) -> [Atom; 2] {
        self.decimals |= has_decimals(&material.u) || has_decimals(&material.beta);
        let [u, beta, slope] = [&material.u, &material.beta, &derived.gradient[axis as usize]]
            .map(|expr| self.symbols.atom(expr, Some((axis, at))));
        [u, product(&[beta, slope])]
    }

    fn derivative(&self, atom: &Atom, axis: Axis) -> Outcome<Atom> {
        let derivative = atom.derivative(self.symbols.coordinate(axis));
        check_size(&derivative)?;
        Ok(derivative)
    }

    /// The shorter of the atom as it is and with its brackets multiplied out.
    fn finish(&self, atom: &Atom) -> Outcome<Expr> {
        let bytes = check_size(atom)?;
        let tidy = Tidy { symbols: self.symbols, decimals: self.decimals };
        let plain = tidy.expr(atom.as_view())?;
        if bytes <= READABLE_BYTES {
            let opened = open_brackets(atom.as_view());
            if opened != *atom
                && let Ok(opened) = tidy.expr(opened.as_view())
                && leaves(&opened) < leaves(&plain)
            {
                return Ok(opened);
            }
        }
        Ok(plain)
    }
}

fn check_size(atom: &Atom) -> Outcome<usize> {
    let bytes = atom.as_view().get_byte_size();
    if bytes > LARGEST_BYTES { Err(Failure::FormulaTooLarge) } else { Ok(bytes) }
}

/// Multiplies out each product with a single sum in it, so that like terms meet. A full expansion
/// would also open (x − 1000)^4, whose terms cancel in floating point.
fn open_brackets(view: AtomView) -> Atom {
    match view {
        AtomView::Add(terms) => sum(&terms.iter().map(open_brackets).collect::<Vec<_>>()),
        AtomView::Mul(factors) => {
            let (sums, rest): (Vec<_>, Vec<_>) =
                factors.iter().partition(|factor| matches!(factor, AtomView::Add(_)));
            let [AtomView::Add(terms)] = sums[..] else { return view.to_owned() };
            let rest = product(&rest.iter().map(AtomView::to_owned).collect::<Vec<_>>());
            let open =
                |term: AtomView| open_brackets(product(&[rest.clone(), term.to_owned()]).as_view());
            sum(&terms.iter().map(open).collect::<Vec<_>>())
        }
        _ => view.to_owned(),
    }
}

fn leaves(expr: &Expr) -> usize {
    expr.children().map(leaves).sum::<usize>().max(1)
}
