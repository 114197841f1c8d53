//! The values that each exported name must have, from our kernels.

use fastrand::Rng;
use jumpwise_mms::model::{BoundaryKind, Geometry, Layer};
use jumpwise_mms::{Expr, Kernel, Model};

/// Where in a layer the samples lie. The last one is on the next interface.
const FRACTIONS: [f64; 4] = [0.013, 0.37, 0.81, 1.0];

/// One function at some points, or one constant.
pub struct Probe {
    pub name: String,
    /// Each has any u, an entry for each dimension and then any time, or none for a constant.
    pub points: Vec<Vec<f64>>,
    expected: Vec<f64>,
}

impl Probe {
    /// The values that `exact` gives.
    pub fn known(name: &str, points: &[&[f64]], exact: impl Fn(&[f64]) -> f64) -> Self {
        let expected = points.iter().map(|point| exact(point)).collect();
        Self { name: name.into(), points: points.iter().map(|p| p.to_vec()).collect(), expected }
    }

    fn new(model: &Model, name: String, expr: &Expr, mut points: Vec<Vec<f64>>) -> Self {
        let column = |axis| points.iter().map(|p| p.get(axis).copied().unwrap_or(0.0)).collect();
        let columns: [Vec<f64>; 3] = [0, 1, 2].map(column);
        let mut expected = vec![0.0; points.len()];
        let time = model.time.map(|[start, end]| start + 0.6 * (end - start));
        let columns = columns.each_ref().map(Vec::as_slice);
        Kernel::new(expr).fill_at_time(columns, time.unwrap_or(0.0), &mut expected);
        points.iter_mut().for_each(|point| point.extend(time));
        Self { name, points, expected }
    }

    /// Each point as x, y, z, t and u.
    pub fn whole_points(&self, model: &Model) -> impl Iterator<Item = [f64; 5]> {
        let mut places: Vec<_> = (0..model.domain.len()).chain(model.time.map(|_| 3)).collect();
        if self.points[0].len() > places.len() {
            places.insert(0, 4);
        }
        self.points.iter().map(move |point| {
            let mut whole = [0.0; 5];
            places.iter().zip(point).for_each(|(&place, &value)| whole[place] = value);
            whole
        })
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
    pub fn check(&self, model: &str, least_scale: f64, printed: &mut impl Iterator<Item = f64>) {
        let scale = self.expected.iter().fold(least_scale, |scale, value| value.abs().max(scale));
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

/// Some of a scatter of points that lie in a layer between level sets, and on the `face` if any.
fn scattered(model: &Model, layer: usize, face: Option<usize>) -> Vec<Vec<f64>> {
    let mut random = Rng::with_seed(1);
    let point = |_| {
        let mut point = [0.0; 3];
        for (coordinate, [low, high]) in point.iter_mut().zip(&model.domain) {
            *coordinate = low + (high - low) * random.f64();
        }
        if let Some(face) = face {
            point[face / 2] = model.domain[face / 2][face % 2];
        }
        let level_sets = model.interfaces.iter().flat_map(|interface| &interface.level_set);
        let found = level_sets.take_while(|set| set.formula.value_at(point) > 0.0).count();
        (found == layer).then(|| point[..model.domain.len()].to_vec())
    };
    (0..1000).filter_map(point).take(FRACTIONS.len()).collect()
}

fn samples(model: &Model, layer: usize, face: Option<usize>) -> Vec<Vec<f64>> {
    if model.is_curved() {
        return scattered(model, layer, face);
    }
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
fn layered(model: &Model, name: &str, formulas: Vec<&Expr>, face: Option<usize>) -> Vec<Probe> {
    let piece = |(layer, expr)| {
        Probe::new(model, format!("{name}_{}", layer + 1), expr, samples(model, layer, face))
    };
    let mut probes: Vec<_> = formulas.into_iter().enumerate().map(piece).collect();
    probes.retain(|probe| !probe.points.is_empty());
    let points = probes.iter().flat_map(|probe| probe.points.clone()).collect();
    let expected = probes.iter().flat_map(|probe| probe.expected.clone()).collect();
    probes.push(Probe { name: name.into(), points, expected });
    probes
}

pub fn of(model: &Model) -> Vec<Probe> {
    let field = |name: &str, pick: &dyn Fn(&Layer) -> Option<&Expr>| {
        let formulas: Option<Vec<_>> = model.layers.iter().map(pick).collect();
        // `known` has the values of those that take u.
        let formulas = formulas.filter(|all| !all.iter().any(|expr| expr.depends_on_u()));
        formulas.map_or(Vec::new(), |formulas| layered(model, name, formulas, None))
    };
    let constant = |name, value| Probe { name, points: vec![Vec::new()], expected: vec![value] };
    let single = |name, expr| Probe::new(model, name, expr, samples(model, 0, None));

    let mut probes = field("u", &|layer| Some(&layer.exact.as_ref()?.u));
    probes.extend(field("beta", &|layer| layer.tensor.is_none().then_some(&layer.beta)));
    probes.extend(field("sigma", &|layer| Some(&layer.sigma)));
    probes.extend(field("f", &|layer| Some(&layer.f)));
    if let Some([start, end]) = model.time {
        probes.extend([constant("t_start".into(), start), constant("t_end".into(), end)]);
        probes.extend(field("capacity", &|layer| Some(&layer.capacity)));
        probes.extend(field("initial", &|layer| layer.initial.as_ref()));
        probes.extend(field("du_dt", &|layer| Some(&layer.exact.as_ref()?.rate)));
    }
    let names = [if model.geometry == Geometry::Cartesian { "x" } else { "r" }, "y", "z"];
    for (axis, (name, &[low, high])) in names.iter().zip(&model.domain).enumerate() {
        probes
            .extend([constant(format!("{name}_min"), low), constant(format!("{name}_max"), high)]);
        let [slope, flux] = [format!("du_d{name}"), format!("flux_{name}")];
        probes.extend(field(&slope, &|layer| Some(&layer.exact.as_ref()?.gradient[axis])));
        probes.extend(field(&flux, &|layer| Some(&layer.exact.as_ref()?.flux[axis])));
    }
    probes.extend(
        model.layers[0].f_on_axis.iter().map(|f| Probe::new(model, "f".into(), f, vec![vec![0.0]])),
    );
    for (number, interface) in (1..).zip(&model.interfaces) {
        probes.push(match &interface.level_set {
            Some(level_set) => single(format!("level_set_{number}"), &level_set.formula),
            None => constant(format!("interface_{number}"), interface.at),
        });
        for (name, value) in
            [("partition", interface.partition), ("resistance", interface.resistance)]
        {
            probes.extend(value.is_finite().then(|| constant(format!("{name}_{number}"), value)));
        }
        probes.extend([
            single(format!("jump_{number}"), &interface.jump),
            single(format!("flux_jump_{number}"), &interface.flux_jump),
        ]);
    }
    for (index, boundary) in
        model.boundaries.iter().enumerate().filter(|it| !it.1.is_rim() && !it.1.is_outside)
    {
        let name = format!("boundary_{}", boundary.face);
        if index / 2 == model.normal as usize && !model.is_curved() {
            probes.push(single(name, &boundary.values[0]));
        } else {
            probes.extend(layered(model, &name, boundary.values.iter().collect(), Some(index)));
        }
        if let BoundaryKind::Robin(h) = &boundary.kind
            && !h.depends_on_u()
        {
            probes.push(single(format!("robin_h_{}", boundary.face), h));
        }
    }
    probes
}
