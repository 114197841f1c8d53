//! Command-line flags → [`Case`].

use super::Case;
use super::changes::definition;
use super::coefficients::{self, Coefficients};
use super::layout::unit_interval;
use super::parameters;
use super::parts::{fixed, interval, read_time, within};
use super::stated::{Shape, StatedInterface, StatedLayer};
use super::steps::without_step;
use super::study::StudySettings;
use super::typed::{Formula, Typed};
use crate::formula::{Axis, Scope, first_index};
use crate::model::{Coefficient, Geometry};
use crate::{Error, Place};

/// A two-layer problem on an interval, a rectangle or a box, with Dirichlet boundaries.
///
/// What is left out comes from the paper's Example 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flags {
    /// `--u-left`, by default `sin(5x)`.
    pub u_left: Option<String>,
    /// `--u-right`, by default `cos(3x)`.
    pub u_right: Option<String>,
    /// `--beta-left`, by default `1 + x^2`.
    pub beta_left: Option<String>,
    /// `--beta-right`, by default `log(2 + x)`.
    pub beta_right: Option<String>,
    /// `--sigma`, for each layer without a σ of its own; by default 0.
    pub sigma: Option<String>,
    /// `--sigma-left`.
    pub sigma_left: Option<String>,
    /// `--sigma-right`.
    pub sigma_right: Option<String>,
    /// `--alpha`, by default `1/3`.
    pub alpha: Option<String>,
    /// Each `--param`, such as `k=5`.
    pub params: Vec<String>,
    /// `--level-set`, in place of `alpha`. Left is where it is ≤ 0, and each β is 1 by default.
    pub level_set: Option<String>,
    /// Each `--domain`, such as `-1,1`: one for all axes, or one for each. By default `0,1`.
    pub domain: Vec<String>,
    /// `--end-time`. The default u's then have the factors `cos(3t)` and `exp(t)`.
    pub end_time: Option<String>,
    /// `--capacity-left`, by default 1.
    pub capacity_left: Option<String>,
    /// `--capacity-right`, by default 1.
    pub capacity_right: Option<String>,
    /// `--no-jumps`.
    pub no_jumps: bool,
    /// `--within`. The domain is the part of the box where this is ≤ 0.
    pub within: Option<String>,
}

impl Case {
    /// The problem that the flags state. Errors give the flag's name as their origin.
    pub fn from_flags(flags: &Flags) -> Result<Self, Error> {
        let is_curved = flags.level_set.is_some() || flags.within.is_some();
        let mut case = flags.read(if is_curved { 2 } else { 0 })?;
        // In 3D a bare r has a z too.
        if is_curved && case.dimensions() == 3 {
            case = flags.read(3)?;
        }
        case.check_layout()?;
        Ok(case)
    }
}

impl Flags {
    fn read(&self, polar: usize) -> Result<Case, Error> {
        let fields = [
            &self.u_left,
            &self.u_right,
            &self.beta_left,
            &self.beta_right,
            &self.sigma,
            &self.sigma_left,
            &self.sigma_right,
            &self.capacity_left,
            &self.capacity_right,
            &self.level_set,
            &self.within,
        ];
        let texts = fields.into_iter().flatten().chain(&self.params).map(String::as_str);
        let scope = Scope {
            dimensions: 3,
            polar,
            time: self.end_time.is_some(),
            first_index: first_index(
                texts,
                Some(self.domain.len().min(3)).filter(|&axes| axes > 1),
            ),
            from_flags: true,
            ..Scope::default()
        };
        let definitions: Vec<_> =
            self.params.iter().map(|text| definition(text)).collect::<Result<_, _>>()?;
        let parameters = parameters::resolve(&definitions, &scope)?;
        let values = parameters::sorted(parameters::values(&parameters));
        let formulas = parameters::formulas(&parameters);
        let scope = Scope { parameters: &values, formulas: &formulas, ..scope };

        let mut domain: Vec<_> =
            self.domain.iter().map(|text| side(text, &scope)).collect::<Result<_, _>>()?;
        if let Some(excess) = self.domain.get(3) {
            return Err(Error::new("a problem has at most three axes")
                .at(Typed::flag("--domain", excess).place));
        }
        let common = if domain.len() == 1 { domain.remove(0) } else { unit_interval() };
        let scope = Scope { dimensions: if domain.is_empty() { 3 } else { domain.len() }, ..scope };
        let mut case = Case {
            name: if *self == Self::default() { "example-1" } else { "command-line" }.to_owned(),
            description: None,
            reference: None,
            geometry: Geometry::Cartesian,
            normal: Axis::X,
            domain,
            within: (self.within.as_ref())
                .map(|text| within(Typed::flag("--within", text), &scope))
                .transpose()?,
            time: read_time(None, self.end_time.as_deref(), &scope)?,
            no_jumps: self.no_jumps,
            curves: None,
            touching: None,
            layers: vec![self.layer(0, &scope)?, self.layer(1, &scope)?],
            interfaces: vec![StatedInterface::new(self.shape(&scope)?)],
            parameters,
            faces: Default::default(),
            rim: None,
            study: StudySettings::default(),
        };
        case.infer_domain(common);
        Ok(case)
    }

    /// The left layer, 0, or the right one.
    fn layer(&self, index: usize, scope: &Scope) -> Result<StatedLayer, Error> {
        let name = |stem: &str| format!("--{stem}-{}", ["left", "right"][index]);
        let own = |stem, texts: [&Option<String>; 2]| {
            texts[index].as_ref().map(|text| Typed::flag(&name(stem), text))
        };
        let default_u = match scope.time {
            true => ["sin(5x) cos(3t)", "cos(3x) exp(t)"][index],
            false => ["sin(5x)", "cos(3x)"][index],
        };
        // log(2 + x) would vanish on the usual square around a circle.
        let default_beta =
            if self.level_set.is_some() { "1" } else { ["1 + x^2", "log(2 + x)"][index] };
        let u =
            own("u", [&self.u_left, &self.u_right]).unwrap_or(Typed::flag(&name("u"), default_u));
        let beta = own("beta", [&self.beta_left, &self.beta_right])
            .unwrap_or(Typed::flag(&name("beta"), default_beta));
        let sigma = own("sigma", [&self.sigma_left, &self.sigma_right])
            .or(self.sigma.as_ref().map(|text| Typed::flag("--sigma", text)));
        let capacity = own("capacity", [&self.capacity_left, &self.capacity_right]);
        if let Some(capacity) = capacity.as_ref().filter(|_| !scope.time) {
            return Err(Error::new("a capacity needs a problem in time")
                .at(capacity.place.clone())
                .with_help("add --end-time T"));
        }

        let (place, u) = (u.place.clone(), u.parse(scope)?);
        let mut stated = Coefficients::default();
        let rows = [Coefficient::BETA, Coefficient::SIGMA, Coefficient::CAPACITY];
        for (of, typed) in rows.into_iter().zip([Some(beta), sigma, capacity]) {
            if let Some(typed) = typed {
                stated.add(of, "", coefficients::parse(of, typed, scope)?);
            }
        }
        Ok(StatedLayer { u: Some(u), ..StatedLayer::new(place, stated) })
    }

    fn shape(&self, scope: &Scope) -> Result<Shape, Error> {
        let alpha = Typed::flag("--alpha", self.alpha.as_deref().unwrap_or("1/3"));
        let Some(level_set) = &self.level_set else {
            fixed(&alpha, scope)?;
            return alpha.constant("α", scope).map(Shape::At);
        };
        if self.alpha.is_some() {
            return Err(
                Error::new("the interface takes --alpha or --level-set, not both").at(alpha.place)
            );
        }
        without_step(fixed(&Typed::flag("--level-set", level_set), scope)?).map(Shape::LevelSet)
    }
}

/// The interval in a `--domain`, whose ends may hold commas of their own within brackets.
fn side(text: &str, scope: &Scope) -> Result<[Formula; 2], Error> {
    let place = |span| Place::new("--domain", text, span);
    let margin = usize::from(text.starts_with('[') && text.ends_with(']'));
    let (start, end) = (margin, text.len() - margin);
    let mut depth = 0;
    let commas = text[start..end].char_indices().filter(|&(_, character)| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        character == ',' && depth == 0
    });
    let [(comma, _)] = commas.collect::<Vec<_>>()[..] else {
        return Err(Error::new("an axis needs its two ends")
            .at(place(0..text.len()))
            .with_help("write --domain -1,1 once for all axes, or once for each"));
    };
    let spans = [start..start + comma, start + comma + 1..end];
    let ends = spans.map(|span| Typed { text: text[span.clone()].to_owned(), place: place(span) });
    interval(ends, place(0..text.len()), scope)
}
