//! Random problems, as case files.

use quickcheck::{Arbitrary, Gen, QuickCheck};

/// Every coordinate of a point within the first layer of a curved problem.
pub(super) const CENTRE: f64 = 0.8;

/// Bytes that choose a problem. A missing byte reads 0, the plainest choice, so they shrink well.
#[derive(Clone, Debug)]
pub(super) struct Recipe(Vec<u8>);

impl Arbitrary for Recipe {
    fn arbitrary(source: &mut Gen) -> Self {
        Self((0..320).map(|_| u8::arbitrary(source)).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

/// Tries `count` recipes, or as many as `JUMPWISE_PROBLEMS` says. `JUMPWISE_SEED` draws others, so
/// that a long run can go in parts, between which other programs get their turn at Symbolica.
pub(super) fn check(seed: u64, count: u64, property: fn(Recipe)) {
    let asked = |name| std::env::var(name).ok().and_then(|number| number.parse::<u64>().ok());
    let count = asked("JUMPWISE_PROBLEMS").unwrap_or(count);
    let seed = seed + 100 * asked("JUMPWISE_SEED").unwrap_or(0);
    QuickCheck::new().rng(Gen::from_size_and_seed(100, seed)).tests(count).quickcheck(property);
}

/// Formulas that are smooth everywhere, in terms of two others.
const FORMS: [&str; 18] = [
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
];

/// Closed shapes that lie from 0.1 to 0.3 from the centre. R is the distance from it.
const SHAPES: [&str; 5] = [
    "R^2 - 1/16",
    "R - 1/4",
    "R^2 + (x - c)^2 + (x - c)(y - c) - 1/16",
    "exp(x) (R^2 - k/10)",
    "R^2 - 1/16 + sin(5x) cos(3y)/50",
];
const FLOWER: &str = "r(c, c) - 1/4 - sin(3 theta(c, c))/30";
/// The coefficients of a tilted plane.
const TILTS: [&str; 10] = ["1", "-1", "1/2", "-2/3", "0.3", "-1.7", "k", "3/7", "sqrt(2)", "2.5"];
/// Domains that lie from 0.47 to 0.53 from the centre.
const RIMS: [&str; 3] = ["R - 1/2", "R^2 + (x - c)(y - c)/9 - 0.25", "max(R - 0.52, 0.31 - x)"];

pub(super) struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    variables: Vec<&'static str>,
}

impl Choices<'_> {
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    pub(super) fn pick<'t>(&mut self, options: &[&'t str]) -> &'t str {
        options[self.below(options.len())]
    }

    fn formula(&mut self, depth: usize) -> String {
        if depth == 0 {
            let variable = self.pick(&self.variables.clone());
            return format!("({}*{variable})", self.pick(&["1", "0.7", "k", "(-2/3)", "(pi/4)"]));
        }
        let form = self.pick(&FORMS);
        let [a, b] = [(); 2].map(|()| self.formula(depth - 1));
        format!("({})", form.replace('A', &a).replace('B', &b))
    }

    /// A factor from 1 to 2 for a coefficient: mostly 1, or else one that varies, perhaps with u.
    fn factor(&mut self) -> String {
        match self.below(5) {
            3 => format!("(1 + (sin{})^2)", self.formula(0)),
            4 => format!("(1 + tanh(u/2 + {})^2)", self.formula(0)),
            _ => "1".to_owned(),
        }
    }

    fn list(&mut self, count: usize, mut entry: impl FnMut(&mut Self, usize) -> String) -> String {
        format!("[{}]", (0..count).map(|index| entry(self, index)).collect::<Vec<_>>().join(", "))
    }

    /// A scalar, a diagonal, or a tensor whose diagonal outweighs the rest.
    fn beta(&mut self, dimensions: usize, depth: usize) -> String {
        let scalar =
            |choose: &mut Self| format!("'(2 + sin{})*{}'", choose.formula(depth), choose.factor());
        match self.below(4) {
            2 if dimensions > 1 => self.list(dimensions, |choose, _| scalar(choose)),
            3 if dimensions > 1 => {
                let off = [(); 3].map(|()| format!("'cos{}*{}/5'", self.formula(0), self.factor()));
                self.list(dimensions, |choose, row| {
                    choose.list(dimensions, |choose, column| match row == column {
                        true => scalar(choose),
                        false => off[row + column - 1].clone(),
                    })
                })
            }
            _ => scalar(self),
        }
    }

    /// A case file whose interfaces have these `shapes`, and whose u has this `depth`.
    fn case_file(&mut self, dimensions: usize, shapes: &[String], depth: usize) -> String {
        self.variables = ["x", "y", "z"][..dimensions].to_vec();
        let normal = self.pick(&self.variables.clone());
        let mut text = format!("normal = '{normal}'\nparameters = {{ k = 0.6, c = {CENTRE} }}\n");
        for axis in &self.variables {
            text += &format!("domain.{axis} = [0.25, '4/3']\n");
        }
        let mut faces =
            ["left", "right", "bottom", "top", "back", "front"][..2 * dimensions].to_vec();
        if dimensions > 1 && self.below(4) == 3 {
            text += &format!("domain.within = '{}'\n", self.pick(&RIMS));
            faces = vec!["rim"];
        }
        let is_in_time = self.below(3) == 2;
        if is_in_time {
            text += "time = { start = 0.2, end = 1 }\n";
            self.variables.push("t");
        }
        for face in faces {
            let robin = format!("'robin', h = '(1 + x)*{}'", self.factor());
            let kind = self.pick(&["'dirichlet'", "'neumann'", &robin]);
            text += &format!("boundary.{face} = {{ kind = {kind} }}\n");
        }
        for shape in shapes {
            let [k, r] = [self.pick(&["1", "2.5", "k"]), self.pick(&["0", "0.05"])]
                .map(|size| format!("'{size}*{}'", self.factor()));
            text += &format!("[[interface]]\n{shape}\npartition = {k}\nresistance = {r}\n");
        }
        for _ in 0..=shapes.len() {
            let (u, beta) = (self.formula(depth), self.beta(dimensions, depth - 1));
            let sigma = format!("{}^2*{}", self.formula(0), self.factor());
            text += &format!("[[layer]]\nu = '{u}'\nbeta = {beta}\nsigma = '{sigma}'\n");
            if is_in_time {
                text += &format!("capacity = 'exp{}*{}'\n", self.formula(0), self.factor());
            }
            if self.below(3) == 2 {
                let velocity =
                    self.list(dimensions, |it, _| format!("'{}*{}'", it.formula(0), it.factor()));
                text += &format!("velocity = {velocity}\nconservative = {}\n", self.below(2) == 1);
            }
        }
        text.replace('R', if dimensions == 2 { "r(c, c)" } else { "r(c, c, c)" })
    }
}

impl Recipe {
    pub(super) fn choices(&self) -> Choices<'_> {
        Choices { bytes: self.0.iter(), variables: Vec::new() }
    }

    /// Up to three flat layers, in any geometry.
    pub(super) fn flat(&self) -> String {
        let mut choose = self.choices();
        let spaces = [
            ("cartesian", 1),
            ("cylindrical", 1),
            ("spherical", 1),
            ("cartesian", 2),
            ("cartesian", 3),
        ];
        let (geometry, dimensions) = spaces[choose.below(spaces.len())];
        let planes = ["at = '1/2'", "at = 0.9"].map(String::from);
        let count = choose.below(3);
        format!("geometry = '{geometry}'\n{}", choose.case_file(dimensions, &planes[..count], 2))
    }

    /// An inclusion, perhaps within a second one or beside a plane.
    pub(super) fn curved(&self, most_dimensions: usize) -> String {
        let mut choose = self.choices();
        let dimensions = if choose.below(4) == 3 { most_dimensions } else { 2 };
        let is_flower = dimensions == 2 && choose.below(5) == 4;
        let inner = if is_flower { FLOWER } else { choose.pick(&SHAPES) };
        let outer = choose.pick(&["", "", "level_set = 'R^2 - 1/5'", "at = 1.25"]);
        let shapes = [format!("level_set = '{inner}'"), outer.into()];
        choose.case_file(dimensions, &shapes[..1 + usize::from(!outer.is_empty())], 1)
    }

    /// Two layers on either side of a plane that lies in any direction.
    pub(super) fn tilted(&self, most_dimensions: usize) -> String {
        let mut choose = self.choices();
        let dimensions = most_dimensions.min(2 + choose.below(2));
        let terms = ["x", "y", "z"].map(|axis| format!("({})({axis} - c)", choose.pick(&TILTS)));
        let plane = format!("level_set = '{} - 0.11'", terms[..dimensions].join(" + "));
        choose.case_file(dimensions, &[plane], 1)
    }
}
