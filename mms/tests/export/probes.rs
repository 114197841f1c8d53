//! The values that each exported name must have, from our kernels.

use jumpwise_mms::model::{BoundaryKind, Geometry, Layer};
use jumpwise_mms::{Expr, Kernel, Model};

/// Where in a layer the samples lie. The last one is on the next interface.
const FRACTIONS: [f64; 4] = [0.013, 0.37, 0.81, 1.0];

/// One function at some points, or one constant.
pub struct Probe {
    name: String,
    /// Each has one entry for each dimension, or none for a constant.
    points: Vec<Vec<f64>>,
    expected: Vec<f64>,
}

impl Probe {
    fn new(name: String, expr: &Expr, points: Vec<Vec<f64>>) -> Self {
        let column = |axis| points.iter().map(|p| p.get(axis).copied().unwrap_or(0.0)).collect();
        let columns: [Vec<f64>; 3] = [0, 1, 2].map(column);
        let mut expected = vec![0.0; points.len()];
        Kernel::new(expr).fill(columns.each_ref().map(Vec::as_slice), &mut expected);
        Self { name, points, expected }
    }

    fn call(&self, arguments: impl Iterator<Item = String>) -> String {
        match arguments.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => self.name.clone(),
            arguments => format!("{}({arguments})", self.name),
        }
    }

    /// One `statement` for the call at each point.
    pub fn each(&self, statement: impl Fn(String) -> String) -> String {
        let calls = self.points.iter().map(|p| self.call(p.iter().map(|c| format!("{c:?}"))));
        calls.map(statement).collect::<Vec<_>>().join("\n")
    }

    /// One call for all points, with an `array` for each coordinate.
    pub fn on_arrays(&self, array: impl Fn(Vec<f64>) -> String) -> String {
        let axes = 0..self.points[0].len();
        self.call(axes.map(|axis| array(self.points.iter().map(|point| point[axis]).collect())))
    }

    /// Takes this probe's values from `printed` and compares them.
    pub fn check(&self, model: &str, printed: &mut impl Iterator<Item = f64>) {
        let scale = self.expected.iter().fold(0.0, |scale, value| value.abs().max(scale));
        for (point, expected) in self.points.iter().zip(&self.expected) {
            let found = printed.next().expect("a value for each point");
            let name = &self.name;
            assert!(
                (found - expected).abs() <= 1e-12 * scale,
                "{model}: {name} at {point:?} is {found:e}, not {expected:e}"
            );
        }
    }
}

fn samples(model: &Model, layer: usize) -> Vec<Vec<f64>> {
    let normal = model.normal as usize;
    let mut region = model.domain.clone();
    if layer > 0 {
        region[normal][0] = model.interfaces[layer - 1].at;
    }
    if let Some(interface) = model.interfaces.get(layer) {
        region[normal][1] = interface.at;
    }
    let point = |index: usize| {
        let coordinate = |(axis, &[low, high]): (usize, &[f64; 2])| {
            let across = if axis == normal { 1.0 } else { 0.7 - 0.1 * axis as f64 };
            high - (high - low) * (1.0 - across * FRACTIONS[index])
        };
        region.iter().enumerate().map(coordinate).collect()
    };
    (0..FRACTIONS.len()).map(point).collect()
}

/// The probes of `name_1`, `name_2`, … and of the piecewise `name`.
fn layered(model: &Model, name: &str, formulas: Vec<&Expr>) -> Vec<Probe> {
    let piece =
        |(layer, expr)| Probe::new(format!("{name}_{}", layer + 1), expr, samples(model, layer));
    let mut probes: Vec<_> = formulas.into_iter().enumerate().map(piece).collect();
    let points = probes.iter().flat_map(|probe| probe.points.clone()).collect();
    let expected = probes.iter().flat_map(|probe| probe.expected.clone()).collect();
    probes.push(Probe { name: name.into(), points, expected });
    probes
}

pub fn of(model: &Model) -> Vec<Probe> {
    let field = |name: &str, pick: &dyn Fn(&Layer) -> Option<&Expr>| {
        let formulas: Option<Vec<_>> = model.layers.iter().map(pick).collect();
        formulas.map_or(Vec::new(), |formulas| layered(model, name, formulas))
    };
    let constant = |name, value| Probe { name, points: vec![Vec::new()], expected: vec![value] };
    let single = |name, expr| Probe::new(name, expr, samples(model, 0));

    let mut probes = field("u", &|layer| Some(&layer.exact.as_ref()?.u));
    probes.extend(field("beta", &|layer| Some(&layer.beta)));
    probes.extend(field("sigma", &|layer| Some(&layer.sigma)));
    probes.extend(field("f", &|layer| Some(&layer.f)));
    let names = [if model.geometry == Geometry::Cartesian { "x" } else { "r" }, "y", "z"];
    for (axis, (name, &[low, high])) in names.iter().zip(&model.domain).enumerate() {
        probes
            .extend([constant(format!("{name}_min"), low), constant(format!("{name}_max"), high)]);
        let name = format!("du_d{name}");
        probes.extend(field(&name, &|layer| Some(&layer.exact.as_ref()?.gradient[axis])));
    }
    probes.extend(
        model.layers[0].f_on_axis.iter().map(|f| Probe::new("f".into(), f, vec![vec![0.0]])),
    );
    for (number, interface) in (1..).zip(&model.interfaces) {
        probes.extend([
            constant(format!("interface_{number}"), interface.at),
            constant(format!("partition_{number}"), interface.partition),
            constant(format!("resistance_{number}"), interface.resistance),
            single(format!("jump_{number}"), &interface.jump),
            single(format!("flux_jump_{number}"), &interface.flux_jump),
        ]);
    }
    for (index, boundary) in model.boundaries.iter().enumerate() {
        let name = format!("boundary_{}", boundary.face);
        if index / 2 == model.normal as usize {
            probes.push(single(name, &boundary.values[0]));
        } else {
            probes.extend(layered(model, &name, boundary.values.iter().collect()));
        }
        if let BoundaryKind::Robin(h) = &boundary.kind {
            probes.push(single(format!("robin_h_{}", boundary.face), h));
        }
    }
    probes
}
