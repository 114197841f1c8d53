//! Derived data against finite differences of the typed formulas.

use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::case::tests::derived;
use crate::model::{BoundaryKind, Geometry, Layer, Model};

/// Bytes that choose a problem. A missing byte reads 0, the plainest choice, so they shrink well.
#[derive(Clone)]
struct Recipe(Vec<u8>);

impl Arbitrary for Recipe {
    fn arbitrary(source: &mut Gen) -> Self {
        Self((0..160).map(|_| u8::arbitrary(source)).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

impl std::fmt::Debug for Recipe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.case_file())
    }
}

struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    axes: &'a [&'a str],
}

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn pick<'t>(&mut self, options: &[&'t str]) -> &'t str {
        options[self.below(options.len())]
    }

    /// A formula that is smooth everywhere.
    fn formula(&mut self, depth: usize) -> String {
        if depth == 0 {
            let axis = self.pick(self.axes);
            return format!("({}*{axis})", self.pick(&["1", "0.7", "k", "(-2/3)", "(pi/4)"]));
        }
        let shape = self.pick(&[
            "A",
            "A + B",
            "A - B",
            "A*B",
            "A/(2 + B^2)",
            "A^3",
            "sin(A)*B",
            "cos(A)",
            "exp(-A^2)",
            "log(2 + A^2)",
            "sqrt(1 + A^2)",
            "(1 + A^2)^k",
            "tanh(A)",
            "atan(A)",
            "erf(A)",
            "1/(1 + exp(A))",
            "asinh(A)",
            "2^A",
        ]);
        let [a, b] = [(); 2].map(|()| self.formula(depth - 1));
        format!("({})", shape.replace('A', &a).replace('B', &b))
    }
}

impl Recipe {
    fn case_file(&self) -> String {
        let mut choose = Choices { bytes: self.0.iter(), axes: &[] };
        let shapes = [
            ("cartesian", 1),
            ("cylindrical", 1),
            ("spherical", 1),
            ("cartesian", 2),
            ("cartesian", 3),
        ];
        let (geometry, dimensions) = shapes[choose.below(shapes.len())];
        choose.axes = &["x", "y", "z"][..dimensions];
        let normal = choose.pick(choose.axes);
        let mut text =
            format!("geometry = '{geometry}'\nnormal = '{normal}'\nparameters.k = 0.6\n");
        for axis in choose.axes {
            text += &format!("domain.{axis} = [0.25, '4/3']\n");
        }
        for face in &["left", "right", "bottom", "top", "back", "front"][..2 * dimensions] {
            let kind = choose.pick(&["'dirichlet'", "'neumann'", "'robin', h = '1 + x'"]);
            text += &format!("boundary.{face} = {{ kind = {kind} }}\n");
        }
        for at in &["'1/2'", "0.9"][..choose.below(3)] {
            let (k, r) = (choose.pick(&["1", "2.5", "'k'"]), choose.pick(&["0", "0.05"]));
            text += &format!("[[interface]]\nat = {at}\npartition = {k}\nresistance = {r}\n");
        }
        for _ in 0..=text.matches("[[interface]]").count() {
            let [u, beta, sigma] = [2, 1, 0].map(|depth| choose.formula(depth));
            text += &format!("[[layer]]\nu = '{u}'\nbeta = '2 + sin{beta}'\nsigma = '{sigma}^2'\n");
        }
        text
    }
}

/// A sixth-order central difference.
fn difference(g: impl Fn([f64; 3]) -> f64, point: [f64; 3], axis: usize) -> f64 {
    const STEP: f64 = 1e-3;
    let across = |steps: f64| {
        let [mut ahead, mut behind] = [point; 2];
        ahead[axis] += steps * STEP;
        behind[axis] -= steps * STEP;
        g(ahead) - g(behind)
    };
    (45.0 * across(1.0) - 9.0 * across(2.0) + across(3.0)) / (60.0 * STEP)
}

fn u(layer: &Layer, point: [f64; 3]) -> f64 {
    layer.exact.as_ref().unwrap().u.value_at(point)
}

fn flux(layer: &Layer, point: [f64; 3], axis: usize) -> f64 {
    layer.beta.value_at(point) * difference(|point| u(layer, point), point, axis)
}

fn agree(derived: f64, numerical: f64) -> bool {
    (derived - numerical).abs() <= 1e-7 * (1.0 + numerical.abs())
}

const POINT: [f64; 3] = [0.61, 0.83, 0.47];

fn on_plane(axis: usize, at: f64) -> [f64; 3] {
    let mut point = POINT;
    point[axis] = at;
    point
}

fn source_agrees(model: &Model) -> bool {
    let area = |point: [f64; 3]| match model.geometry {
        Geometry::Cartesian => 1.0,
        Geometry::Cylindrical => point[0],
        Geometry::Spherical => point[0] * point[0],
    };
    model.layers.iter().all(|layer| {
        let outflow =
            |axis| difference(|point| area(point) * flux(layer, point, axis), POINT, axis);
        let divergence = (0..model.domain.len()).map(outflow).sum::<f64>() / area(POINT);
        agree(layer.f.value_at(POINT), divergence - layer.sigma.value_at(POINT) * u(layer, POINT))
    })
}

// Jumps and boundary values are evaluated off their plane, since they must not name its coordinate.
fn jumps_agree(model: &Model) -> bool {
    let normal = model.normal as usize;
    model.interfaces.iter().zip(model.layers.windows(2)).all(|(law, sides)| {
        let point = on_plane(normal, law.at);
        let [left, right] = [0, 1].map(|side| flux(&sides[side], point, normal));
        let jump =
            u(&sides[1], point) - law.partition * u(&sides[0], point) - law.resistance * left;
        agree(law.jump.value_at(POINT), jump) && agree(law.flux_jump.value_at(POINT), right - left)
    })
}

fn boundary_values_agree(model: &Model) -> bool {
    model.boundaries.iter().enumerate().all(|(face, boundary)| {
        let (axis, end) = (face / 2, face % 2);
        let point = on_plane(axis, model.domain[axis][end]);
        let layers = match (axis == model.normal as usize, end) {
            (false, _) => &model.layers[..],
            (true, 0) => &model.layers[..1],
            (true, _) => &model.layers[model.layers.len() - 1..],
        };
        let expected = layers.iter().map(|layer| {
            let outward = [-1.0, 1.0][end] * flux(layer, point, axis);
            match boundary.kind {
                BoundaryKind::Dirichlet => u(layer, point),
                BoundaryKind::Robin(_) => outward + (1.0 + point[0]) * u(layer, point),
                _ => outward,
            }
        });
        boundary.values.len() == layers.len()
            && boundary
                .values
                .iter()
                .zip(expected)
                .all(|(value, to)| agree(value.value_at(POINT), to))
    })
}

fn check(seed: u64, property: fn(Recipe) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, seed)).tests(100).quickcheck(property);
}

#[test]
fn derived_sources_agree_with_differences() {
    check(1, |recipe| source_agrees(&derived(&recipe.case_file())));
}

#[test]
fn derived_jumps_agree_with_differences() {
    check(2, |recipe| jumps_agree(&derived(&recipe.case_file())));
}

#[test]
fn derived_boundary_values_agree_with_differences() {
    check(3, |recipe| boundary_values_agree(&derived(&recipe.case_file())));
}

#[test]
fn the_case_for_solve_holds_the_same_data() {
    check(4, |recipe| {
        let original = derived(&recipe.case_file());
        let text = crate::case::model_to_toml(&original);
        let mut model = crate::Case::parse("again", &text).unwrap().as_stated().unwrap();
        for (layer, original) in model.layers.iter_mut().zip(original.layers) {
            layer.exact = original.exact;
        }
        source_agrees(&model) && jumps_agree(&model) && boundary_values_agree(&model)
    });
}
